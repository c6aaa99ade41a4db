"""Every command and button in one table, from which the menus and `/help` are made."""

from collections.abc import Callable
from dataclasses import replace

from bot.chat import answers, claims, conversation, driver, gate, marks, menus, station
from bot.chat.command import Command
from bot.chat.conversation import Conversation
from bot.chat.office import commands as office
from bot.chat.office import files, review, say
from bot.chat.office import status as office_status
from bot.chat.reply import still_stands
from bot.chat.turn import Incomplete, Turn
from bot.language import LANGUAGES, Language, Refusal, Text, _, joined, lines
from bot.mail import Button, Letter, Tap
from bot.parsing import words
from bot.wording import station_status, status
from storage import network, people
from storage.people import Role

EVERYONE: tuple[Role, ...] = ("dispatcher", "station", "driver")
_ANSWERING = ("yes", "no")
_LANGUAGE_NAMES: dict[Language, tuple[str, ...]] = {
    "es": ("es", "espanol", "spanish"),
    "en": ("en", "english", "ingles"),
}


def run(turn: Turn, command: Command) -> None:
    """Run a command. If it lacks something, say so and take the person's next message as the rest."""
    if not turn.has(*command.about):
        raise Refusal(_("That command is for another role. /help shows what you can send."))
    if (turn.is_edit and not command.tells_a_fact) or (turn.is_forwarded and command.english != "stock"):
        # It may be an old one, so it must not set anything going.
        raise Refusal(_("I did nothing with that. Please send it as a new message."))
    if command.english not in _ANSWERING and not turn.is_edit:
        conversation.cut_thread(turn)
        if command.english != "undo":  # which may be meant for the prompt
            conversation.drop_prompt(turn)
    if command.private and turn.chat != turn.person.id:
        turn.reply(_("I have answered you in private."))
        turn = replace(turn, chat=turn.person.id)
    try:
        with turn.depot.db.transaction():
            command.handler(turn)
    except Refusal as refusal:
        turn.reply(lines(refusal.text, still_stands(turn)))
        if turn.is_edit:
            return
        if isinstance(refusal, claims.Unbelievable):
            conversation.await_figure(turn, refusal.gap)
        elif _lacks_arguments(turn, command, refusal):
            conversation.await_arguments(turn, command.english)


def _lacks_arguments(turn: Turn, command: Command, refusal: Refusal) -> bool:
    if turn.arguments:
        return isinstance(refusal, Incomplete) and command.tells_a_fact
    return not (command.acts_at_once or command.english in (*_ANSWERING, "undo", "confirm"))


def show_help(turn: Turn, opening: Text | None = None) -> None:
    """The first page of help, for this person's roles."""
    menus.show(turn, _usable(turn), opening)


def set_menu(turn: Turn) -> None:
    """Give Telegram this person's menu."""
    menus.set_menu(turn, _usable(turn))


def _usable(turn: Turn) -> list[Command]:
    return [command for command in COMMANDS if command.help_for(turn)]


def _answer_with(word: str) -> Callable[[Turn], None]:
    """`/yes` and `/no`. What follows may choose among the answers: `/no another`."""

    def handler(turn: Turn) -> None:
        state = Conversation(turn)
        if not (answers.typed(turn, state, f"{word} {turn.arguments}") or answers.typed(turn, state, word)):
            raise Refusal(answers.nothing_asked(state))

    return handler


def _status(turn: Turn) -> None:
    if turn.has("dispatcher"):
        office_status.show(turn)
        return
    for station_id in turn.subjects("station"):
        turn.reply(station_status.of_station(turn.depot, network.station(turn.depot.db, station_id)))
    for truck in turn.subjects("driver"):
        turn.reply(status.of_truck(turn.depot, truck))


def _undo(turn: Turn) -> None:
    """With a stop's number it unmarks that stop; alone, it takes back the last thing told."""
    is_figure_awaited = Conversation(turn).awaits("figure")
    conversation.drop_prompt(turn)
    if turn.arguments and turn.has("driver", "dispatcher"):
        marks.undo(turn)
    elif is_figure_awaited:
        turn.reply(_("All right, I have changed nothing."))
    else:
        claims.undo(turn)


def _by_post(at_station: Callable[[Turn], None], on_truck: Callable[[Turn], None]) -> Callable[[Turn], None]:
    """A command of both posts. Whoever could mean either means the station, unless they name a truck."""

    def handler(turn: Turn) -> None:
        names_a_truck = words.fold(turn.arguments).startswith(("truck ", "camion "))
        only_drives = not turn.has("station", "dispatcher")
        if only_drives or (names_a_truck and turn.has("driver", "dispatcher")):
            on_truck(turn)
        else:
            at_station(turn)

    return handler


def _received(turn: Turn) -> None:
    """From a driver, "recibido" says that the route has come."""
    if turn.has("station", "dispatcher"):
        station.received(turn)
    else:
        driver.confirm(turn)


def _fact(
    english: str, spanish: str, handler: Callable[[Turn], None], in_menu: bool = True, **about: Text | None
) -> Command:
    """A command that tells what happened. A dispatcher may send any of them for somebody who phones in."""
    roles = {role: about.get(role) for role in EVERYONE if role in about or role == "dispatcher"}
    is_private = "station" not in about
    return Command(english, spanish, handler, roles, is_private, in_menu, tells_a_fact=True)


def _language(turn: Turn) -> None:
    for language, spellings in _LANGUAGE_NAMES.items():
        if words.fold(turn.arguments) in spellings:
            _speak(turn, language)
            return
    buttons = [Button(name, Tap("language", n)) for n, name in enumerate(("Español", "English"))]
    turn.reply(Letter(lines("Español: /idioma es", "English: /language en"), [buttons]))


def _speak(turn: Turn, language: Language) -> None:
    turn = replace(turn, person=replace(turn.person, language=language, language_chosen=True))
    people.put(turn.depot.db, turn.person)
    set_menu(turn)
    turn.reply(_("From now on I will write to you in English."))


def _for_all(about: Text | None) -> dict[Role, Text | None]:
    return dict.fromkeys(EVERYONE, about)


COMMANDS = (
    Command(
        "status",
        "estado",
        _status,
        {
            "dispatcher": _("who has reported, who is running out, how the trucks are doing"),
            "station": _("your last count and your next delivery"),
            "driver": _("how far along you are"),
        },
    ),
    *office.DAILY,
    Command(
        "say",
        "avisar",
        say.say,
        {"dispatcher": _("write to everyone, or to one: /say drivers …")},
        private=True,
    ),
    _fact(
        "stock",
        "existencia",
        station.stock,
        dispatcher=_("report for a station: /stock 16 120"),
        station=_("report your count: /stock 120"),
    ),
    _fact("received", "recibido", _received, station=_("say how many arrived: /received 80"), driver=None),
    Command(
        "route",
        "ruta",
        driver.route,
        {"driver": _("your route"), "dispatcher": _("a truck's route: /route 3")},
        private=True,
    ),
    Command("confirm", "confirmar", driver.confirm, {"driver": _("say that you have your route")}),
    _fact(
        "done",
        "hecho",
        marks.done,
        driver=_("mark a stop: /done 3, or /done 3 80 if you left 80"),
        dispatcher=_("mark a stop for a driver: /done truck 3 1"),
    ),
    _fact("skip", "saltar", marks.skip, driver=_("a stop you could not make: /skip 3 closed")),
    _fact(
        "delivered",
        "entregue",
        marks.delivered,
        driver=_("a delivery by station, on the route or not: /delivered 16 80"),
    ),
    _fact(
        "empties",
        "vacios",
        _by_post(station.empties, marks.collected),
        station=_("the empties that you hold: /empties 85"),
        driver=_("the empties collected at your last stop: /empties 95"),
    ),
    _fact(
        "lost",
        "merma",
        _by_post(station.lost, marks.lost),
        station=_("full ones that left unsold: /lost 2 leaking"),
        driver=_("full ones that left unsold: /lost 2 leaking"),
    ),
    _fact(
        "lent",
        "preste",
        station.lent,
        station=_("full ones handed to another station: /lent 16 20"),
        dispatcher=_("a loan from one station to another: /lent 12 16 20"),
        in_menu=False,
    ),
    _fact(
        "loaded",
        "cargue",
        gate.loaded,
        driver=_("full ones taken on at the depot: /loaded 364"),
        dispatcher=_("what a truck took on: /loaded truck 3 364"),
        in_menu=False,
    ),
    _fact(
        "back",
        "regrese",
        gate.back,
        driver=_("full ones and empties brought back: /back 12 300 km 45 litres 18"),
        dispatcher=_("what a truck brought back: /back truck 3 12 300 km 45 litres 18"),
    ),
    _fact(
        "sold",
        "vendi",
        gate.sold,
        driver=_("left with somebody who is no station: /sold 10 Martí school"),
        in_menu=False,
    ),
    _fact(
        "handed",
        "pase",
        gate.handed,
        driver=_("moved to another truck: /handed 5 120"),
        dispatcher=_("moved from one truck to another: /handed truck 3 5 120"),
        in_menu=False,
    ),
    _fact(
        "filled", "llenado", gate.filled, dispatcher=_("what the plant filled: /filled 3000"), in_menu=False
    ),
    _fact(
        "yard",
        "patio",
        gate.yard,
        dispatcher=_("full ones and empties counted in the yard: /yard 2400 900"),
        in_menu=False,
    ),
    Command("undo", "deshacer", _undo, _for_all(_("take back the last thing that you told me"))),
    Command(
        "report",
        "informe",
        review.report,
        {"dispatcher": _("the last seven days as a PDF, or others: /report last month")},
        private=True,
    ),
    Command(
        "history",
        "historial",
        review.history,
        {"dispatcher": _("a station's counts, deliveries and days empty: /history 16")},
        private=True,
        in_menu=False,
    ),
    *office.OTHERS,
    Command(
        "template",
        "plantilla",
        files.template,
        {"dispatcher": _("a spreadsheet to fill in")},
        private=True,
        in_menu=False,
    ),
    Command("language", "idioma", _language, _for_all(joined("", ["Español / English"]))),
    Command(
        "help", "ayuda", lambda turn: menus.show_named(turn, _usable(turn)), _for_all(_("what you can send"))
    ),
    Command("yes", "si", _answer_with("yes"), _for_all(None)),
    Command("no", "no", _answer_with("no"), _for_all(None)),
)
BY_NAME = {name: command for command in COMMANDS for name in (command.english, command.spanish)}
BY_NAME |= {"existencias": BY_NAME["stock"], "vacias": BY_NAME["empties"], "hecha": BY_NAME["done"]}
BY_NAME["boletin"] = BY_NAME["bulletin"]

TAPS: dict[str, Callable[[Turn, Tap], None]] = {
    "answer": answers.tap,
    "confirm": driver.tap_confirm,
    "done": marks.tap,
    "skip": marks.tap,
    "help": lambda turn, tap: menus.show_subject(turn, _usable(turn), tap.subject),
    "language": lambda turn, tap: _speak(turn, LANGUAGES[tap.subject % len(LANGUAGES)]),
}
