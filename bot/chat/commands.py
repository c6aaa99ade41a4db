"""Every command and button in one table, from which the menus and `/help` are made."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from bot import mail
from bot.chat import answers, claims, driver, marks, station
from bot.chat.command import Command
from bot.chat.office import commands as office
from bot.chat.office import files, review, say
from bot.chat.turn import Turn
from bot.language import LANGUAGES, Language, Text, _, joined, lines
from bot.mail import Button, Letter, Tap
from bot.parsing import words
from bot.wording import station_status, status
from storage import network, people
from storage.people import Role

EVERYONE: tuple[Role, ...] = ("dispatcher", "station", "driver")
_LANGUAGE_NAMES: dict[Language, tuple[str, ...]] = {
    "es": ("es", "espanol", "spanish"),
    "en": ("en", "english", "ingles"),
}


def show_help(turn: Turn, opening: Text | None = None) -> None:
    lead = _("Each day, send how many full cylinders you have. The number alone is enough: 120")
    rows = [_help_line(turn, *row) for row in sorted(_usable(turn), key=lambda row: not row[0].in_menu)]
    files = _("To load stations, trucks or distances, send the spreadsheet here.")
    place = _("To set your station's place, share its location here (📎).")
    other = _("Anything else that you send, photos and voice notes too, goes to the dispatcher.")
    parts = [
        opening,
        lead if turn.has("station") else None,
        lines(*rows),
        None if turn.has("dispatcher") else other,
    ]
    turn.reply(
        joined("\n\n", [*parts, files if turn.has("dispatcher") else place if turn.has("station") else None])
    )


def set_menu(turn: Turn) -> None:
    language, chat = turn.person.language, turn.person.id
    entries = [
        {"command": command.name(language), "description": about.render(language)}
        for command, about in _usable(turn)
        if command.in_menu and not command.acts_at_once
    ]
    scope = {"type": "chat", "chat_id": chat}
    mail.call_quietly(turn.depot, chat, "setMyCommands", commands=entries, scope=scope)


def _usable(turn: Turn) -> Iterator[tuple[Command, Text]]:
    for command in COMMANDS:
        if abouts := [about for role, about in command.about.items() if about and turn.has(role)]:
            yield command, abouts[0]


def _help_line(turn: Turn, command: Command, about: Text) -> Text:
    """With a space after its slash, a command is still read but cannot be sent by a slip of the finger."""
    return joined(" – ", [f"/{' ' * command.acts_at_once}{command.name(turn.person.language)}", about])


def _status(turn: Turn) -> None:
    if turn.has("dispatcher"):
        turn.reply(status.of_depot(turn.depot))
        return
    for station_id in turn.subjects("station"):
        turn.reply(station_status.of_station(turn.depot, network.station(turn.depot.db, station_id)))
    for truck in turn.subjects("driver"):
        turn.reply(status.of_truck(turn.depot, truck))


def _undo(turn: Turn) -> None:
    """With a stop's number it unmarks that stop; alone, it takes back the last thing told."""
    (marks.undo if turn.arguments and turn.has("driver", "dispatcher") else claims.undo)(turn)


def _by_post(at_station: Callable[[Turn], None], on_truck: Callable[[Turn], None]) -> Callable[[Turn], None]:
    def handler(turn: Turn) -> None:
        is_named = words.fold(turn.arguments).startswith(("truck ", "camion "))
        is_truck = turn.has("driver", "dispatcher") and (is_named or not turn.has("station", "dispatcher"))
        (on_truck if is_truck else at_station)(turn)

    return handler


def _received(turn: Turn) -> None:
    """From a driver, "recibido" says that the route has come."""
    (station.received if turn.has("station", "dispatcher") else driver.confirm)(turn)


def _fact(english: str, spanish: str, handler: Callable[[Turn], None], **about: Text | None) -> Command:
    """A command that tells what happened. A dispatcher may send any of them for somebody who phones in."""
    roles = {role: about.get(role) for role in EVERYONE if role in about or role == "dispatcher"}
    is_private = "station" not in about
    return Command(english, spanish, handler, roles, is_private, tells_a_fact=True)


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
    Command("help", "ayuda", show_help, _for_all(_("what you can send"))),
    Command("yes", "si", answers.yes, _for_all(None)),
    Command("no", "no", answers.no, _for_all(None)),
)
BY_NAME = {name: command for command in COMMANDS for name in (command.english, command.spanish)}
BY_NAME |= {"existencias": BY_NAME["stock"], "vacias": BY_NAME["empties"], "hecha": BY_NAME["done"]}

TAPS: dict[str, Callable[[Turn, Tap], None]] = {
    "answer": answers.tap,
    "confirm": driver.tap_confirm,
    "done": marks.tap,
    "skip": marks.tap,
    "language": lambda turn, tap: _speak(turn, LANGUAGES[tap.subject % len(LANGUAGES)]),
}
