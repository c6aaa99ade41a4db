"""`/changes`: who changed what, and when, in the reader's language."""

from datetime import date
from typing import cast

from bot.chat.turn import Turn
from bot.depot import COMMAND_LINE, members, names, settings
from bot.depot.state import Depot
from bot.language import Text, _, joined, lines
from storage.people import Post, Role
from storage.settings import Change, changes

MOST_CHANGES = 20

_KINDS = {
    "setting": _("setting"),
    "truck_off": _("truck out of service"),
    "truck_on": _("truck back in service"),
    "station_closed": _("station closed"),
    "station_open": _("station reopened"),
    "pin": _("pinned truck"),
    "use": _("daily use"),
    "place": _("place"),
    "depot_stock": _("depot stock"),
    "day_off": _("day off"),
    "day_on": _("day off cancelled"),
    "send": _("plan issued"),
    "replan": _("plan changed"),
    "import": _("import"),
    "joined": _("joined"),
    "removed": _("removed"),
}


def show(turn: Turn) -> None:
    turn.reply(
        joined("\n\n", (_entry(turn.depot, change) for change in changes(turn.depot.db, MOST_CHANGES)))
    )


def _entry(depot: Depot, change: Change) -> Text:
    at = depot.calendar.local(change.at)
    author = _("command line") if change.author == COMMAND_LINE else change.author
    what = joined(" → ", _details(depot, change))
    return lines(joined(" · ", [at.date(), at, author]), joined(": ", [_KINDS[change.kind], what]))


def _details(depot: Depot, change: Change) -> tuple[object, ...]:
    subject, value = change.subject, _("none") if change.value == "none" else change.value or None
    match change.kind:
        case "setting":
            return settings.name_of(subject), settings.retold(subject, change.value)
        case "station_closed" | "station_open" | "pin" | "use" | "place":
            return names.label_of(depot.db, subject), value
        case "depot_stock" | "day_off" | "day_on":
            return date.fromisoformat(subject), value
        case "send" | "replan":
            return date.fromisoformat(subject), _("revision {number}", number=value)
        case "import":
            return (_("stations {stations}, trucks {trucks}", stations=subject, trucks=value),)
        case "joined":
            return (members.title(depot, Post(cast(Role, subject), change.value)),)
        case _:
            return subject, value
