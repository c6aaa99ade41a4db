"""`/changes`: who changed what, and when, in the reader's language."""

from datetime import date
from typing import cast

from bot.chat.turn import Turn
from bot.depot import BOARD, COMMAND_LINE, members, names, settings
from bot.depot.state import Depot
from bot.language import Text, _, joined, lines
from storage.people import Post, Role
from storage.settings import LoggedChange, changes

MOST_CHANGES = 20

_AUTHORS = {COMMAND_LINE: _("command line"), BOARD: _("board")}
_KINDS = {
    "setting": _("setting"),
    "truck_off": _("truck out of service"),
    "truck_on": _("truck back in service"),
    "station_closed": _("station closed"),
    "station_open": _("station reopened"),
    "station_added": _("station added"),
    "station_retired": _("station retired"),
    "station_name": _("station's name"),
    "station_address": _("station's address"),
    "station_phone": _("station's phone"),
    "station_capacity": _("station's capacity"),
    "station_hours": _("opening hours"),
    "station_breaks": _("lunch break"),
    "station_days": _("selling days"),
    "station_priority": _("priority"),
    "truck_added": _("truck added"),
    "truck_retired": _("truck retired"),
    "truck_name": _("truck's name"),
    "truck_phone": _("driver's phone"),
    "truck_capacity": _("truck's capacity"),
    "truck_litres_per_100km": _("truck's litres per 100 km"),
    "move": _("truck for the day"),
    "position": _("order of stops"),
    "give": _("quantity for the day"),
    "trucks": _("trucks for the day"),
    "fuel": _("fuel for the day"),
    "depot_stock_reserve": _("cylinders that have to last"),
    "fuel_litres_reserve": _("litres that have to last"),
    "swap": _("route taken over"),
    "truck_driver": _("truck's driver"),
    "pin": _("pinned truck"),
    "use": _("daily use"),
    "place": _("place"),
    "depot_stock": _("depot stock"),
    "day_off": _("day off"),
    "day_on": _("day off cancelled"),
    "send": _("plan issued"),
    "replan": _("plan changed"),
    "say": _("message"),
    "import": _("import"),
    "joined": _("joined"),
    "removed": _("removed"),
}
_BY_DAY = ("depot_stock", "fuel", "trucks", "day_off", "day_on", "depot_stock_reserve", "fuel_litres_reserve")


def show(turn: Turn) -> None:
    """`/changes`"""
    turn.reply(
        joined("\n\n", (_entry(turn.depot, change) for change in changes(turn.depot.db, MOST_CHANGES)))
    )


def _entry(depot: Depot, change: LoggedChange) -> Text:
    at = depot.calendar.local(change.at)
    author = _AUTHORS.get(change.author, change.author)
    what = joined(" → ", _details(depot, change))
    return lines(
        joined(" · ", [at.date(), at, author]), joined(": ", [_KINDS.get(change.kind, change.kind), what])
    )


def _details(depot: Depot, change: LoggedChange) -> tuple[object, ...]:
    subject = change.subject
    value: Text | str | None = change.value or None
    if value == "none":
        value = _("none")
    match change.kind:
        case "setting":
            return settings.name_of(subject), settings.retold(subject, change.value)
        case "station_days" | "station_priority":
            alike = "selling_days" if change.kind == "station_days" else "approval"
            return names.label_of(depot.db, subject), settings.retold(alike, change.value)
        case kind if kind.startswith("station_") or kind in ("pin", "use", "place"):
            return names.label_of(depot.db, subject), value
        case "move" | "position" | "give":
            day, station = subject.split(" ", 1)
            return joined(", ", [date.fromisoformat(day), names.label_of(depot.db, station)]), value
        case kind if kind in _BY_DAY:
            return date.fromisoformat(subject), _("all") if value == "all" else value
        case "send" | "replan":
            return date.fromisoformat(subject), _("revision {number}", number=value)
        case "import":
            return (_("stations {stations}, trucks {trucks}", stations=subject, trucks=value),)
        case "joined":
            return (members.title(depot, Post(cast(Role, subject), change.value)),)
        case _:
            return subject, value
