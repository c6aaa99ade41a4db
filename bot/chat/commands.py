"""Every command and button in one table, from which the menus and `/help` are made."""

from collections.abc import Callable
from dataclasses import replace

from bot import mail
from bot.chat import answers, driver, station
from bot.chat.command import Command
from bot.chat.office import commands as office
from bot.chat.turn import Turn
from bot.language import LANGUAGES, Language, Text, _, joined, lines
from bot.mail import Button, Letter, Tap
from bot.parsing import words
from bot.wording import status
from storage import network, people
from storage.people import Role

EVERYONE: tuple[Role, ...] = ("dispatcher", "station", "driver")
_LANGUAGE_NAMES: dict[Language, tuple[str, ...]] = {
    "es": ("es", "espanol", "spanish"),
    "en": ("en", "english", "ingles"),
}


def show_help(turn: Turn, opening: Text | None = None) -> None:
    lead = _("Each day, send how many full cylinders you have. The number alone is enough: 120")
    rows = [joined(" – ", [f"/{name}", about]) for name, about in _menu(turn)]
    files = _("To load stations, trucks or distances, send the spreadsheet here.")
    place = _("To set your station's place, share its location here (📎).")
    parts = [opening, lead if turn.has("station") else None, lines(*rows)]
    turn.reply(
        joined("\n\n", [*parts, files if turn.has("dispatcher") else place if turn.has("station") else None])
    )


def set_menu(turn: Turn) -> None:
    language, chat = turn.person.language, turn.person.id
    entries = [{"command": name, "description": about.render(language)} for name, about in _menu(turn)]
    mail.call_quietly(
        turn.depot, chat, "setMyCommands", commands=entries, scope={"type": "chat", "chat_id": chat}
    )


def _menu(turn: Turn) -> list[tuple[str, Text]]:
    menu = []
    for command in COMMANDS:
        if abouts := [about for role, about in command.about.items() if about and turn.has(role)]:
            menu.append((command.name(turn.person.language), abouts[0]))
    return menu


def _status(turn: Turn) -> None:
    if turn.has("dispatcher"):
        turn.reply(status.of_depot(turn.depot))
        return
    for station_id in turn.subjects("station"):
        turn.reply(status.of_station(turn.depot, network.station(turn.depot.db, station_id)))
    for truck in turn.subjects("driver"):
        turn.reply(status.of_truck(turn.depot, truck))


def _undo(turn: Turn) -> None:
    """A driver's stop has a number; a count has none."""
    is_stop = turn.has("driver", "dispatcher") and (turn.arguments or not turn.has("station", "dispatcher"))
    (driver.undo if is_stop else station.undo)(turn)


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
        "stock",
        "existencia",
        station.stock,
        {
            "dispatcher": _("report for a station: /stock 16 120"),
            "station": _("report your count: /stock 120"),
        },
    ),
    Command(
        "received",
        "recibido",
        station.received,
        {"station": _("say how many arrived: /received 80"), "dispatcher": None},
    ),
    Command(
        "route",
        "ruta",
        driver.route,
        {"driver": _("your route"), "dispatcher": _("a truck's route: /route 3")},
        private=True,
    ),
    Command("confirm", "confirmar", driver.confirm, {"driver": _("say that you have your route")}),
    Command(
        "done",
        "hecho",
        driver.done,
        {
            "driver": _("mark a stop: /done 3, or /done 3 80 if you left 80"),
            "dispatcher": _("mark a stop for a driver: /done truck 3 1"),
        },
        private=True,
    ),
    Command(
        "skip",
        "saltar",
        driver.skip,
        {"driver": _("a stop you could not make: /skip 3 closed"), "dispatcher": None},
        private=True,
    ),
    Command(
        "undo",
        "deshacer",
        _undo,
        {
            "dispatcher": _("take back your last count"),
            "station": _("take back your last count"),
            "driver": _("unmark a stop: /undo 3"),
        },
    ),
    *office.OTHERS,
    Command("language", "idioma", _language, _for_all(joined("", ["Español / English"]))),
    Command("help", "ayuda", show_help, _for_all(_("what you can send"))),
    Command("yes", "si", answers.yes, _for_all(None)),
    Command("no", "no", answers.no, _for_all(None)),
)
BY_NAME = {name: command for command in COMMANDS for name in (command.english, command.spanish)}
BY_NAME["existencias"] = BY_NAME["stock"]

TAPS: dict[str, Callable[[Turn, Tap], None]] = {
    "answer": answers.tap,
    "confirm": driver.tap_confirm,
    "done": driver.tap_done,
    "skip": driver.tap_skip,
    "language": lambda turn, tap: _speak(turn, LANGUAGES[tap.subject % len(LANGUAGES)]),
}
