"""The dispatcher and the depot: pins, daily use, places and settings."""

from typing import Any

from bot import mail
from bot.books.stock import history
from bot.chat.incoming import Location
from bot.chat.office.phrases import AUTO, replan_hint, subject_and_value
from bot.chat.places import point_of
from bot.chat.turn import Turn
from bot.depot import controls, names, settings
from bot.language import Refusal, Text, _, joined, lines
from bot.mail import Letter
from bot.parsing import words
from bot.wording.cautions import caution
from bot.wording.quantities import USE_SOURCES
from storage import network
from storage.people import Post
from storage.questions import Question


def pin(turn: Turn) -> None:
    """`/pin STATION TRUCK|none`"""
    db, (typed, value) = turn.depot.db, subject_and_value(turn)
    if not typed:
        raise Refusal(_("So that only truck 3 serves station 16: /pin 16 3\nTo free it: /pin 16 none"))
    found = names.find_station(db, typed)
    pinned = None if words.fold(value) in words.NOTHING else names.find_truck(db, value)
    controls.pin(turn.depot, turn.author, found, pinned)
    label = names.label(found)
    said = (
        _("Only truck {truck} will serve {station}.", truck=pinned.id, station=label)
        if pinned
        else _("{station} is no longer pinned to a truck.", station=label)
    )
    turn.reply(lines(said, replan_hint(turn.depot)))


def use(turn: Turn) -> None:
    """`/use [STATION FIGURE|auto]`"""
    depot, (typed, value) = turn.depot, subject_and_value(turn)
    how = _("To fix a station's daily use: /use 16 90\nTo let it be learned: /use 16 auto")
    if not turn.arguments:
        turn.reply(
            lines(
                names.listing((_use_line(turn, s.id) for s in network.stations(depot.db)), 200, "\n"), "", how
            )
        )
    elif not typed or names.exactly(network.stations(depot.db), turn.arguments):
        turn.reply(lines(_use_line(turn, names.find_station(depot.db, turn.arguments).id), "", how))
    elif (figure := words.decimal(value)) is None and words.fold(value) not in AUTO:
        raise Refusal(how)
    else:
        found = names.find_station(depot.db, typed)
        controls.fix_use(depot, turn.author, found, figure)
        turn.reply(_use_line(turn, found.id))


def _use_line(turn: Turn, station_id: str) -> Text:
    past = history(turn.depot, network.station(turn.depot.db, station_id), turn.depot.now)
    source = USE_SOURCES[past.use_source]
    return _(
        "{station}: {use} a day ({source})",
        station=names.label(past.station),
        use=float(past.use.daily),
        source=source,
    )


def setting(turn: Turn) -> None:
    """`/set [KEY [VALUE]]`"""
    typed_key, _space, typed = " ".join(turn.words).partition(" ")
    if not typed_key:
        shown = (_setting_line(turn, key) for key in settings.KEYS if key != "osrm_url")
        turn.reply(joined("\n\n", [*shown, _("To change one: /set cutoff 17:30")]))
        return
    if (key := settings.key_named(typed_key)) == "osrm_url":  # it makes this computer call another
        raise Refusal(_("The road server can only be set on the computer that runs the bot."))
    if typed:
        controls.change_setting(turn.depot, turn.author, key, typed)
    line = joined(" ", ["✅" if typed else None, _setting_line(turn, key)])
    turn.reply(lines(line, caution(turn.depot, key)))


def _setting_line(turn: Turn, key: str) -> Text:
    value = settings.shown(turn.depot.settings, key, turn.person.language)
    return lines(joined(" ", [settings.name_of(key), value]), settings.KEYS[key].meaning)


def location(turn: Turn, shared: Location) -> None:
    """Asks whether a shared location is the depot's."""
    point = point_of(shared)
    text = _(
        "📍 Is this the depot's place? If it is a station's, type /station ID {point}",
        point="{},{}".format(*point),
    )
    question = turn.question("place", "depot's place", [{"station": None, "point": point}])
    turn.reply(mail.yes_or_no(turn.depot, question, text, _("Yes, the depot")))


def answer_place(turn: Turn, _question: Question, option: dict[str, Any]) -> None:
    """Stores the place that was asked about."""
    lat, lon = option["point"]
    if option["station"] is None:
        controls.change_setting(turn.depot, turn.author, "depot", f"{lat:f},{lon:f}")
        turn.reply(_("📍 The depot's place is stored."))
    else:
        place(turn, network.station(turn.depot.db, option["station"]), (lat, lon))


def place(turn: Turn, found: network.StationRecord, point: tuple[float, float]) -> None:
    """Stores a station's place, and tells its staff."""
    controls.set_place(turn.depot, turn.author, found, point)
    news = _("📍 The new place of {station} is stored.", station=names.label(found))
    turn.reply(news)
    mail.tell(turn.depot, Post("station", found.id), Letter(news))
