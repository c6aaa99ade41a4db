"""What stations and dispatchers are told of a plan."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date

from bot.depot import names
from bot.depot.calendar import DAY
from bot.depot.state import Depot
from bot.language import Text, _, joined, lines, ngettext
from bot.planning.day_plan import DayPlan
from bot.planning.habits import expected_days
from bot.wording import findings
from bot.wording.quantities import cylinders
from planner.plan import Departure
from planner.timing import trip_times
from storage.network import Station
from storage.routes import Stop

MOST_TRUCKS = 30


class StationNotices:
    def __init__(self, depot: Depot, day: date, day_plan: DayPlan) -> None:
        self.depot, self.day, self.day_plan = depot, day, day_plan
        self.unserved = {entry.station: entry for entry in day_plan.plan.unserved}
        self.planned = {station.id: station for station in day_plan.problem.stations}
        self.expected = expected_days(day_plan)

    def of(self, station: Station, due: Sequence[Stop], changed: bool = False) -> Text:
        heading = joined(" · ", [names.label(station), self.day])
        notice = _("⚠️ The plan has changed.") if changed else None
        if not due:
            return lines(notice, heading, self._why_none(station), self._next_visit(station))
        short = self.unserved.get(station.id)
        return lines(
            notice,
            heading,
            *map(self._arrival, due),
            _(
                "That is {units} fewer than you need: {reason}.",
                units=short.units,
                reason=findings.reason_text(short.reason),
            )
            if short
            else None,
            _("When they arrive, send /received {units}", units=due[0].units)
            if len(due) == 1
            else _("Confirm each load as it arrives, like this: /received {units}", units=due[0].units),
            self._next_visit(station),
        )

    def _arrival(self, stop: Stop) -> Text:
        time = self.depot.calendar.local(stop.due_at)
        return _(
            "🚚 {cylinders} about {time}, on truck {truck}.",
            cylinders=cylinders(stop.units),
            time=time,
            truck=stop.truck,
        )

    def _why_none(self, station: Station) -> Text:
        if short := self.unserved.get(station.id):
            return _("Sorry, no truck is coming: {reason}.", reason=findings.reason_text(short.reason))
        if station.closed:
            return _("No truck is coming: the station is marked as closed.")
        if (planned := self.planned.get(station.id)) is None:
            return _(
                "No truck is coming: we have no road to your station. Please share its location here (📎)."
            )
        if planned.ordered_units == 0:
            left_out = _("No truck is coming: the dispatcher has left you out that day.")
            return left_out if planned.sells_on(0) else _("No truck is coming: you do not open that day.")
        visit = self.expected.get(station.id)
        selling_days = sum(map(planned.sells_on, range((visit - self.day).days if visit else 1)))
        if self.day_plan.plan.policy == "look-ahead" and planned.days_of_cover() < selling_days:
            return _("Sorry, no truck is coming: it is not your turn yet.")
        return (
            _("No truck is coming: your stock should last.")
            if visit
            else _("No truck is coming: you have enough for now.")
        )

    def _next_visit(self, station: Station) -> Text | None:
        if station.closed or (visit := self.expected.get(station.id)) is None:
            return None
        return _("Expect the next one on {day}.", day=self.depot.calendar.next_working(visit - DAY))


def title(day_plan: DayPlan) -> Text:
    if day_plan.revision is None:
        return _("📝 DRAFT for {day}. Drivers and stations do not have it.", day=day_plan.day)
    return _("📋 Plan for {day}, revision {revision}", day=day_plan.day, revision=day_plan.revision)


def shortfall(day_plan: DayPlan) -> Text | None:
    labels = {s.id: s.name or _("Station {id}", id=s.id) for s in day_plan.problem.stations}
    rows = [
        _(
            "⚠️ {station} stays {units} short: {reason}.",
            station=labels[gap.station],
            units=gap.units,
            reason=findings.reason_text(gap.reason),
        )
        for gap in day_plan.plan.unserved
    ]
    return names.listing(rows, 10, "\n") if rows else None


def summary(day_plan: DayPlan) -> Text:
    heading = lines(title(day_plan), _totals(day_plan), findings.saving(day_plan))
    return joined("\n\n", [heading, _litres(day_plan), *_concerns(day_plan), week(day_plan)])


def revision_summary(day_plan: DayPlan, urgent: Mapping[str, int]) -> Text:
    """Of the stations, it names only those that are running out now. `urgent` has their present stocks."""
    stations = tuple(
        station.model_copy(update={"stock": urgent[station.id]} if station.id in urgent else {"daily_use": 0})
        for station in day_plan.problem.stations
    )
    now = replace(
        day_plan, problem=day_plan.problem.model_copy(update={"stations": stations}), silent=frozenset()
    )
    return joined("\n\n", [lines(title(day_plan), _totals(day_plan)), _litres(day_plan), *_concerns(now)])


def _totals(day_plan: DayPlan) -> Text:
    plan = day_plan.plan
    totals = [
        cylinders(plan.units),
        ngettext("{n} station", "{n} stations", len(+plan.delivered())),
        ngettext("{n} truck", "{n} trucks", len(plan.routes)),
        _("{km} km", km=float(plan.km)),
    ]
    return joined(" · ", totals)


def _concerns(day_plan: DayPlan) -> list[Text]:
    return [joined(" ", ["⚠️", concern]) for concern in findings.attention(day_plan)]


def _litres(day_plan: DayPlan) -> Text | None:
    """By truck, since that is how fuel is issued."""
    problem, plan = day_plan.problem, day_plan.plan
    if not (problem.knows_litres and plan.routes):
        return None
    rates = {truck.id: truck.litres_per_100km or 0 for truck in problem.trucks}
    burnt = {
        truck: sum(trip.km for trip in trips) * rates[truck] / 100
        for truck, trips in trip_times(problem, plan).items()
    }
    total = float(sum(burnt.values()))
    heading = (
        _("⛽ Fuel, estimated: {litres} L", litres=total)
        if problem.fuel_litres is None
        else _(
            "⛽ Fuel, estimated: {litres} L of the {most} L that there are",
            litres=total,
            most=float(problem.fuel_litres),
        )
    )
    rows = (
        _("Truck {truck}: {litres} L", truck=truck, litres=float(litres)) for truck, litres in burnt.items()
    )
    return lines(heading, names.listing(rows, MOST_TRUCKS, "\n"))


def week(day_plan: DayPlan) -> Text | None:
    """A line for each of look-ahead's coming departures."""

    def row(departure: Departure) -> Text:
        parts = [
            cylinders(sum(departure.stations.values())),
            ngettext("{n} station", "{n} stations", len(departure.stations)),
            _("{km} km", km=round(departure.km)),
            None if departure.litres is None else _("{litres} L", litres=round(departure.litres)),
            _("⚠️ supply falls short") if departure.days == day_plan.plan.short_day else None,
        ]
        return joined(": ", [findings.days_ahead(day_plan, departure.days), joined(" · ", parts)])

    coming = day_plan.plan.coming
    return lines(_("📅 The days after, as now expected:"), *map(row, coming)) if coming else None
