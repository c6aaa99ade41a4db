"""The questions of `reparto init`. Each answer is stored at once, so a power cut loses none."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import typer

from bot.cli import sheets
from bot.cli.checkup import places
from bot.depot import COMMAND_LINE, clock, controls, members, settings
from bot.depot.home import Home, checked_token
from bot.depot.state import Depot
from bot.importing.files import template
from bot.language import Language, Refusal, Text, _, joined, lines
from bot.link.greeting import Greeting, greet
from bot.parsing import words
from storage import network
from storage import settings as stored
from storage.people import DISPATCHER

CTRL_V = "\x16"  # what a hidden prompt gets in the classic Windows console


def write_template(folder: Path, language: Language) -> Path:
    """Writes the blank workbook, never over one that somebody may have filled in. Returns its path."""
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / _("reparto-template.xlsx").render(language)
    if not path.exists():
        path.write_bytes(template(language))
    return path


def learn_bot_name(home: Home, depot: Depot) -> bool:
    """Links and QR codes need it. Returns whether it is known."""
    with suppress(Refusal):
        return bool(stored.note(depot.db, "bot_name")) or _learn(depot, greet(home.token(), depot.clock))
    return False


def _learn(depot: Depot, greeting: Greeting) -> bool:
    """The time too: an invitation dated by a slow clock would have expired already."""
    if greeting.difference is not None:
        clock.remember(depot.db, greeting.difference)
    if greeting.outcome == "accepted":
        stored.put_note(depot.db, "bot_name", greeting.detail)
    return greeting.outcome == "accepted"


def _require_half_of_day(typed: str) -> None:
    """Plans are made at dawn in some depots and at dusk in others, so a bare 5 could be either."""
    if (early := words.clock_time(typed)) and words.could_be_afternoon(typed):
        late = early.replace(hour=early.hour + 12)
        raise Refusal(_("Is that {early} or {late}? Write one of the two.", early=early, late=late))


class FirstRun:
    def __init__(self, home: Home, depot: Depot) -> None:
        self.home, self.depot = home, depot

    def ask_all(self) -> None:
        """Goes through the questions of the guided `init`."""
        self._setting("language", lines("Idioma / Language (es, en)"))
        self.home.store_language(self.depot.settings.language)
        self._say(_("Enter keeps the answer in brackets, or leaves a question for later."))
        self._ask(_("Bot token from @BotFather (hidden as you type)"), self._take_token, hidden=True)
        self._setting("timezone", _("Time zone"))
        self._setting("depot", _("The depot's place, as LAT,LON"))
        self._setting("departure", _("When do the trucks leave?"))
        self._setting("cutoff", _("When should the plan be made?"))
        self._setting("working_days", _("On which days do the trucks go out? Such as Monday to Saturday"))
        self._setting("selling_days", _("On which days do the stations sell?"))
        self._policy()
        self._files()
        self._invite()

    def _say(self, text: Text) -> None:
        print(text.render(self.depot.settings.language))

    def _ask(
        self, question: Text, take: Callable[[str], object], default: str = "", hidden: bool = False
    ) -> bool:
        """Asks until the answer is taken. Returns False if it was left as it is."""
        prompt = question.render(self.depot.settings.language)
        while (
            answer := typer.prompt(prompt, default, hide_input=hidden, show_default=bool(default)).strip()
        ) != default:
            try:
                take(answer)
            except Refusal as refusal:
                self._say(refusal.text)
            else:
                return True
        return False

    def _setting(self, key: str, question: Text) -> None:
        def shown() -> str:
            now = self.depot.settings
            return settings.shown(now, key, now.language) if getattr(now, key) is not None else ""

        def take(answer: str) -> None:
            if key == "cutoff":
                _require_half_of_day(answer)
            self._change(key, answer)
            if shown() != answer:
                print(f"  = {shown()}")

        self._ask(question, take, shown())

    def _change(self, key: str, typed: str) -> None:
        with self.depot.db.transaction():
            controls.change_setting(self.depot, COMMAND_LINE, key, typed)

    def _agrees(self, question: Text, default: bool) -> bool:
        answers = [default]

        def take(answer: str) -> None:
            if (meant := {"y": True, "s": True, "n": False}.get(words.fold(answer)[:1])) is None:
                raise Refusal(_("Answer yes or no."))
            answers.append(meant)

        self._ask(question, take, (_("yes") if default else _("no")).render(self.depot.settings.language))
        return answers[-1]

    def _policy(self) -> None:
        """Enter keeps the policy as it is, which in a new depot is look-ahead."""
        now = self.depot.settings
        if now.method != "search":
            return
        self._say(
            _(
                "Look-ahead is recommended: it plans the coming days together, so trucks go fuller to fewer "
                "stations, which saves fuel, and in a shortage the stations take turns. "
                "Without it, every station is topped up to its target each day."
            )
        )
        wanted = self._agrees(_("Use look-ahead?"), now.policy == "look-ahead")
        policy = "look-ahead" if wanted else "top-up"
        if policy != now.policy:
            self._change("policy", policy)

    def _take_token(self, typed: str) -> None:
        if not (token := typed.replace(CTRL_V, "")):
            raise Refusal(_("Ctrl+V does not paste here. Paste with the right mouse button."))
        greeting = greet(checked_token(token), self.depot.clock)
        if greeting.outcome == "wrong token":
            raise Refusal(_("Telegram does not accept that token. Copy it again from @BotFather."))
        self.home.store_token(token)
        stored.put_note(self.depot.db, "bot_name", "")
        if not _learn(self.depot, greeting):
            self._say(
                _(
                    "Telegram cannot be reached now, so the token is stored unchecked. "
                    "`reparto doctor` says why."
                )
            )

    def _files(self) -> None:
        while self._ask(_("A spreadsheet of stations, trucks or distances to import"), self._import):
            pass
        if network.stations(self.depot.db) and network.trucks(self.depot.db):
            return
        if self._agrees(_("Write a template here to fill in?"), default=True):
            path = write_template(Path.cwd(), self.depot.settings.language)
            self._say(_("Fill in {path}, then send it to the bot or run `reparto import` on it.", path=path))

    def _import(self, typed: str) -> None:
        path = Path(typed.strip("'\"")).expanduser()  # a file dragged onto the terminal comes in quotes
        if not path.is_file():
            raise Refusal(_("There is no file {path}.", path=path))
        self._say(sheets.load(self.depot, [path]))

    def _invite(self) -> None:
        learn_bot_name(self.home, self.depot)
        invitation = members.invite(self.depot, DISPATCHER)
        self._say(lines("", _("The database is {path}", path=self.home.database)))
        if lacking := self._lacking():
            self._say(lines(_("Still missing:"), *(joined("", ["• ", text]) for text in lacking)))
            self._say(_("`reparto doctor` checks again. The bot is started with `reparto run`."))
        else:
            self._say(_("Ready. Start the bot with `reparto run`."))
        self._say(_("`reparto invite all` prints the stations' and the drivers' invitations."))
        self._say(_("The dispatcher joins by sending the bot this message:"))
        print(f"/start {invitation.code}")
        if invitation.link:
            self._say(_("or by opening {link}", link=invitation.link))

    def _lacking(self) -> list[Text]:
        lacking = [finding.text for finding in places(self.depot) if finding.verdict != "ok"]
        try:
            self.home.token()
        except Refusal as refusal:
            return [refusal.text, *lacking]
        return lacking
