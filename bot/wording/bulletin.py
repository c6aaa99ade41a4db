"""The day's public note: which points get gas, and which are expected next. It holds nothing internal."""

from collections import defaultdict
from datetime import date

from bot.depot import names
from bot.depot.state import Depot
from bot.language import Refusal, Text, _, joined, lines
from bot.planning import desk
from storage import network, promises, routes


def bulletin(depot: Depot, day: date) -> Text:
    """Ready to forward. It tells only what has been promised: never a draft, a forecast or an order."""
    expected: dict[date, set[str]] = defaultdict(set)
    for promise in promises.standing(depot.db, day):
        expected[promise.day].add(promise.station)

    if desk.is_out(depot, day):
        served = {stop.station for stop in routes.of_days(depot.db, day, day) if stop.is_due or stop.arrived}
        that_day = _("No point gets gas that day.")
        if points := _points(depot, served):
            that_day = _listed(_("These points get gas:"), points)
    elif not depot.calendar.is_working(day):
        that_day = _("There are no deliveries that day.")
    elif desk.awaits_gas(depot, day):
        that_day = _("It is not known yet which points will get gas.")
    elif points := _points(depot, expected[day]):
        that_day = _listed(_("Expected, and still to be confirmed:"), points)
    else:
        raise Refusal(_("No plan is out for {day}, so there is nothing to publish yet.", day=day))

    later = []
    for later_day, stations in sorted(expected.items()):
        if later_day > day and (points := _points(depot, stations)):
            later.append(joined(": ", [later_day, joined(", ", points)]))
    what_next = _("No day is known yet for the other points.")
    if later:
        what_next = lines(_("Expected next:"), *later, what_next)
    return joined("\n\n", [_("📣 Gas deliveries · {day}", day=day), that_day, what_next])


def _listed(heading: Text, points: list[Text | str]) -> Text:
    return joined("\n• ", [heading, *points])


def _points(depot: Depot, stations: set[str]) -> list[Text | str]:
    """Those that sell to the public, in the depot's order, which tells nothing of routes or stocks."""
    points: list[Text | str] = []
    for station in network.stations(depot.db):
        if station.id in stations and not station.closed and not station.takes_only_orders:
            points.append(names.clip(station.name) if station.name else names.label(station))
    return points
