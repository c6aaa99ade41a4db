"""What there is to say about a plan, in the same words on paper, in the chat and on the terminal."""

import math
import sys
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from babel.numbers import format_decimal

from bot.language import Text, _, joined, ngettext
from bot.planning.day_plan import DayPlan
from bot.wording.computer import fallback_notice
from planner.plan import Reason

LONGEST_NAME = 40  # keeps a list of names inside one chat message
FEW_NAMES, FEW_CONCERNS = 3, 5

_REASONS: dict[Reason, Text] = {
    "depot_stock": _("the depot does not have enough stock"),
    "fuel": _("there is not enough fuel"),
    "shift": _("there is no time left in the trucks' shift"),
    "hours": _("no truck can arrive within opening hours"),
    "no_truck": _("no truck is available to go there"),
}


class Indicator(NamedTuple):
    label: Text
    value: Text


class Concern(NamedTuple):
    heading: Text
    names: Sequence[str]


def decimal(value: float, places: int) -> Text:
    """A figure with a fixed number of places, so that a column of them lines up."""
    return Text(lambda language: format_decimal(value, f"{0:.{places}f}", locale=language))


def ratio(part: float, whole: float, places: int) -> Text:
    """One figure over another, or a dash where that has no meaning."""
    return decimal(part / whole, places) if whole else joined("", ["–"])


def clipped(text: str, length: int = LONGEST_NAME) -> str:
    """The text on one line, and no longer than that."""
    text = " ".join(text.split())
    return text if len(text) <= length else text[: length - 1].rstrip() + "…"


def reason_text(reason: Reason) -> Text:
    """Why a need is not met."""
    return _REASONS[reason]


def about_litres(litres: float) -> Text:
    """Fuel, marked as an estimate."""
    return _("an estimated {litres} L of fuel", litres=decimal(litres, 1))


def date_ahead(day_plan: DayPlan, days: int) -> date | None:
    """The date so many days after the plan's. None if it has none, or a date with no year would mislead."""
    if day_plan.day is None or days > 300:
        return None
    return day_plan.day + timedelta(days=days)


def days_ahead(day_plan: DayPlan, days: int) -> Text:
    """A later day by its date, or for a plan with none by how far off it is."""
    if day := date_ahead(day_plan, days):
        return joined("", [day])
    return ngettext("in {n} day", "in {n} days", days) if days else _("this day")


def indicators(day_plan: DayPlan) -> list[Indicator]:
    """Table 1 of the paper, and the cylinders behind its tonnes."""
    problem, plan = day_plan.problem, day_plan.plan
    delivered = plan.delivered()
    before = sum(problem.need(station) > 0 for station in problem.stations)
    after = sum(problem.need(station) > delivered[station.id] for station in problem.stations)
    tonnes = plan.units * problem.unit_kg / 1000
    return [
        Indicator(_("Stations under target, before"), decimal(before, 0)),
        Indicator(_("Stations under target, after"), decimal(after, 0)),
        Indicator(_("Cylinders to deliver"), decimal(plan.units, 0)),
        Indicator(_("Load carried (t)"), decimal(tonnes, 1)),
        Indicator(_("Distance driven (km)"), decimal(plan.km, 1)),
        Indicator(_("Freight traffic (t/km)"), ratio(tonnes, plan.km, 2)),
    ]


def saving(day_plan: DayPlan) -> Text | None:
    """None where there is nothing to compare: the plan is the cascade's own, or nobody drives.

    "Cascade" means nothing to a dispatcher, so the method is named by what it does.
    """
    plan = day_plan.plan
    if plan.method == "cascade" or not plan.cascade_km or not plan.routes:
        return None
    saved = round(plan.cascade_km - plan.km, 1)
    if saved == 0:
        return _("Drives the same distance as a simple plan by urgency.")
    if saved < 0:
        return _(
            "Drives {km} km more than a simple plan by urgency, {why}.", km=-saved, why=_why_longer(day_plan)
        )
    if plan.policy == "look-ahead" and plan.next_visit_days:
        return _(
            "Drives {km} km less than a simple plan by urgency, leaving some stations for later.", km=saved
        )
    return _(
        "Saves {km} km ({percent}%) against the {cascade} km of a simple plan by urgency.",
        km=saved,
        percent=round(100 * saved / plan.cascade_km),
        cascade=plan.cascade_km,
    )


def _why_longer(day_plan: DayPlan) -> Text:
    if any(unmet.reason == "depot_stock" for unmet in day_plan.plan.unserved):
        return _("to share out the shortage fairly")
    if day_plan.plan.policy == "look-ahead" and not day_plan.plan.unserved:
        return _("to spare trips on later days")
    return _("to deliver more or to put the most urgent first")


def attention(day_plan: DayPlan, most: int = 8) -> list[Text]:
    """One line per kind of concern, each naming at most `most` stations or trucks."""
    concerns = (*_unplanned(day_plan), *_unmet(day_plan), *_running_out(day_plan), _silent(day_plan))
    found = [*_orders_cut(day_plan), *_driverless(day_plan, most), *_worded(concerns, most)]
    found += _worded([_promises_broken(day_plan)], most)
    if day_plan.plan.short_day and (warning := shortfall(day_plan)):  # today's is listed already
        found.append(warning)
    return found + _search_failure(day_plan)


def main_concerns(day_plan: DayPlan) -> list[Text]:
    """The few that fit on a phone."""
    return decisions(day_plan)[:FEW_CONCERNS]


def decisions(day_plan: DayPlan) -> list[Text]:
    """Each kind of concern with a few names, those that call for a decision first."""
    found = [*_search_failure(day_plan), *_orders_cut(day_plan)[:2], *_driverless(day_plan, FEW_NAMES)]
    found += _the_empty(day_plan)
    others = (*_unplanned(day_plan), *_unmet(day_plan), _promises_broken(day_plan), _silent(day_plan))
    found += _worded(others, FEW_NAMES)
    if day_plan.plan.short_day and (warning := shortfall(day_plan)):
        found.append(warning)
    return found


def other_lists(day_plan: DayPlan) -> list[Text]:
    """With every name, the concerns that a table of the stations' stock and shortfall would not show."""
    concerns = [*_unplanned(day_plan), _promises_broken(day_plan)]
    if len({unmet.reason for unmet in day_plan.plan.unserved}) > 1:
        # The commonest reason is left out: it holds for whoever is short and not named.
        concerns += sorted(_unmet(day_plan), key=lambda concern: len(concern.names))[:-1]
    return [*_orders_cut(day_plan), *_worded(concerns, sys.maxsize)]


def _worded(concerns: Iterable[Concern], most: int) -> list[Text]:
    return [joined(": ", (heading, _stations(names, most))) for heading, names in concerns if names]


def _search_failure(day_plan: DayPlan) -> list[Text]:
    if not day_plan.plan.search_failure:
        return []
    return [fallback_notice(day_plan.plan.search_failure)]


def _driverless(day_plan: DayPlan, most: int) -> list[Text]:
    trucks = [route.truck for route in day_plan.plan.routes if route.truck in day_plan.driverless]
    if not trucks:
        return []
    named = _some(trucks, most)
    return [ngettext("No driver: truck {names}", "No driver: trucks {names}", len(trucks), names=named)]


def _the_empty(day_plan: DayPlan) -> list[Text]:
    """How many there are, and which of them get nothing, the longest dry first."""
    delivered = day_plan.plan.delivered()
    empty = [station for station in day_plan.problem.stations if station.daily_use and not station.stock]
    waiting = sorted((s for s in empty if not delivered[s.id]), key=lambda station: -station.dry_days)
    if not empty:
        return []
    if not waiting:
        return [
            ngettext(
                "{n} station is empty, and gets gas.", "{n} stations are empty, and all get gas.", len(empty)
            )
        ]
    heading = ngettext(
        "{n} empty station gets nothing, of {empty}",
        "{n} empty stations get nothing, of {empty}",
        len(waiting),
        empty=len(empty),
    )
    return _worded([Concern(heading, [station.label for station in waiting])], FEW_NAMES)


def _promises_broken(day_plan: DayPlan) -> Concern:
    told = {promise.station for promise in day_plan.plan.broken_promises}
    names = [station.label for station in day_plan.problem.stations if station.id in told]
    return Concern(_("Told a day that cannot be kept"), names)


def _orders_cut(day_plan: DayPlan) -> list[Text]:
    delivered = day_plan.plan.delivered()
    return [
        _(
            "{station} was ordered {ordered}, and gets {units}.",
            station=clipped(s.label),
            ordered=s.ordered_units,
            units=delivered[s.id],
        )
        for s in day_plan.problem.stations
        if delivered[s.id] < (s.ordered_units or 0)
        and s.id in {gap.station for gap in day_plan.plan.unserved}
    ]


def _stations(names: Sequence[str], most: int) -> Text:
    if not names[0].isdigit():
        return _some(names, most)
    # A bare "16" would read as how many there are.
    return ngettext("station {names}", "stations {names}", len(names), names=_some(names, most))


def _some(names: Sequence[str], most: int) -> Text:
    shown = [clipped(name) for name in names[:most]]
    named = joined("; " if any("," in name for name in shown) else ", ", shown)
    return named if len(names) <= most else _("{names} and {n} more", names=named, n=len(names) - most)


def _unplanned(day_plan: DayPlan) -> Iterator[Concern]:
    for obstacle, heading in (
        ("no_place", _("Not planned, for lack of a location")),
        ("no_road", _("Not planned, for lack of a road")),
    ):
        yield Concern(heading, [name for name, cause in day_plan.unplanned.items() if cause == obstacle])


def _unmet(day_plan: DayPlan) -> Iterator[Concern]:
    labels = {station.id: station.label for station in day_plan.problem.stations}
    largest_first = sorted(day_plan.plan.unserved, key=lambda unmet: -unmet.units)
    for reason in _REASONS:
        short = [unmet for unmet in largest_first if unmet.reason == reason]
        heading = ngettext(
            "{n} cylinder short, because {reason}",
            "{n} cylinders short, because {reason}",
            sum(unmet.units for unmet in short),
            reason=_cause(day_plan, reason),
        )
        yield Concern(heading, [labels[unmet.station] for unmet in short])


def _cause(day_plan: DayPlan, reason: Reason) -> Text:
    if reason != "fuel" or not day_plan.plan.litres_short:
        return reason_text(reason)
    return ngettext(
        "{reason} (about {n} more litre would serve it)",
        "{reason} (about {n} more litres would serve it)",
        math.ceil(day_plan.plan.litres_short),
        reason=reason_text(reason),
    )


def shortfall(day_plan: DayPlan) -> Text | None:
    """The first day of look-ahead's week on which supply does not reach."""
    if (days := day_plan.plan.short_day) is None:
        return None
    return _("Gas or fuel first falls short: {day}.", day=days_ahead(day_plan, days))


def _running_out(day_plan: DayPlan) -> Iterator[Concern]:
    delivered = day_plan.plan.delivered()
    low = [station for station in day_plan.problem.stations if station.days_of_cover() < 1]
    low.sort(key=lambda station: station.days_of_cover())
    empty = [station.label for station in low if not station.stock]
    nearly = [station.label for station in low if station.stock]
    still = [station.label for station in low if station.days_of_cover(delivered[station.id]) < 1]
    yield Concern(_("Out of stock"), empty)
    yield Concern(_("Under one day of cover"), nearly)
    yield Concern(_("Still under one day after the deliveries"), still)


def _silent(day_plan: DayPlan) -> Concern:
    names = [station.label for station in day_plan.problem.stations if station.id in day_plan.silent]
    return Concern(_("No report, so planned on an estimate"), names)
