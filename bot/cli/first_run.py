"""The questions of `reparto init`. Each answer is stored at once, so a power cut loses none."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import httpx
import typer

from bot.cli.checkup import bot_name, greet
from bot.cli.common import spreadsheets
from bot.depot import COMMAND_LINE, controls, members, settings
from bot.depot.home import Home, checked_token
from bot.depot.state import Depot
from bot.language import Language, Refusal, Text, _, joined
from bot.sheets import importing
from bot.sheets.files import template
from storage import network
from storage import settings as stored
from storage.people import DISPATCHER


def write_template(folder: Path, language: Language) -> Path:
    """Never over a file that somebody may have filled in."""
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / _("reparto-template.xlsx").render(language)
    if not path.exists():
        path.write_bytes(template(language))
    return path


def learn_bot_name(home: Home, depot: Depot) -> bool:
    """Links and QR codes need it. Returns whether it is known."""
    with suppress(Refusal, httpx.HTTPError):
        if not stored.note(depot.db, "bot_name") and (name := bot_name(greet(home.token()))):
            stored.put_note(depot.db, "bot_name", name)
    return bool(stored.note(depot.db, "bot_name"))


class FirstRun:
    def __init__(self, home: Home, depot: Depot) -> None:
        self.home, self.depot = home, depot

    def ask_all(self) -> None:
        self._setting("language", joined("", ["Idioma / Language (es, en)"]))
        self._say(_("Enter keeps the answer in brackets, or leaves a question for later."))
        self._ask(_("Bot token from @BotFather (hidden as you type)"), self._take_token, hidden=True)
        self._setting("timezone", _("Time zone"))
        self._setting("depot", _("The depot's place, as LAT,LON"))
        self._setting("departure", _("When do the trucks leave?"))
        self._setting("cutoff", _("When should the plan be made?"))
        self._setting("working_days", _("Working days, such as mon-sat"))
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
        def take(answer: str) -> None:
            with self.depot.db.transaction():
                controls.change_setting(self.depot, COMMAND_LINE, key, answer)

        now = self.depot.settings
        self._ask(
            question, take, settings.shown(now, key, now.language) if getattr(now, key) is not None else ""
        )

    def _take_token(self, token: str) -> None:
        name = None
        try:
            response = greet(checked_token(token))
        except httpx.HTTPError:
            self._say(_("Telegram cannot be reached now, so the token is stored unchecked."))
        else:
            if response.status_code in (401, 404):
                raise Refusal(_("Telegram does not accept that token. Copy it again from @BotFather."))
            name = bot_name(response)
        self.home.store_token(token)
        stored.put_note(self.depot.db, "bot_name", name or "")

    def _files(self) -> None:
        while self._ask(_("A spreadsheet of stations, trucks or distances to import"), self._import):
            pass
        if network.stations(self.depot.db) and network.trucks(self.depot.db):
            return
        language = self.depot.settings.language
        answer = typer.prompt(
            _("Write a template here to fill in?").render(language), _("yes").render(language)
        )
        if not answer.strip().lower().startswith("n"):
            path = write_template(Path.cwd(), language)
            self._say(_("Fill in {path}, then send it to the bot or run `reparto import` on it.", path=path))

    def _import(self, typed: str) -> None:
        path = Path(typed.strip("'\"")).expanduser()  # a file dragged onto the terminal comes in quotes
        if not path.is_file():
            raise Refusal(_("There is no file {path}.", path=path))
        self._say(importing.describe(importing.load(self.depot, spreadsheets([path]), COMMAND_LINE)))

    def _invite(self) -> None:
        learn_bot_name(self.home, self.depot)
        invitation = members.invite(self.depot, DISPATCHER)
        self._say(
            _(
                "\nReady. Start the bot with `reparto run`. "
                "`reparto invite all` prints everybody else's invitations."
            )
        )
        self._say(_("The dispatcher joins by sending the bot this message:"))
        print(f"/start {invitation.code}")
        if invitation.link:
            self._say(_("or by opening {link}", link=invitation.link))
