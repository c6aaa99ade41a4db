"""What stations and dispatchers are told of a plan."""

from collections.abc import Collection, Sequence
from datetime import date

from bot.depot import names
from bot.depot.calendar import DAY
from bot.depot.state import Depot
from bot.language import Text, _, joined, lines, ngettext
from bot.planning.day_plan import DayPlan
from bot.planning.effects import CauseOfCuts
from bot.planning.promises import later_days
from bot.wording import findings
from bot.wording.clock import as_typed
from bot.wording.quantities import cylinders
from planner.plan import Departure, Unserved
from planner.timing import trip_times
from storage.network import StationRecord
from storage.routes import IssuedStop

MOST_TRUCKS = 30
BRIEF_LINES, BRIEF_CHARACTERS = 12, 750  # about one screen of a small phone
MORE = _("The rest: /details")


class StationNotices:
    """What one plan means to each station."""

    def __init__(self, depot: Depot, day: date, day_plan: DayPlan, cause: CauseOfCuts | None = None) -> None:
        self.depot, self.day, self.day_plan, self.cause = depot, day, day_plan, cause
        self.unserved = {entry.station: entry for entry in day_plan.plan.unserved}
        self.planned = {station.id: station for station in day_plan.problem.stations}
        self.promised = later_days(day_plan)
        self.broken = {promise.station: promise for promise in day_plan.plan.broken_promises}

    def of(
        self, station: StationRecord, due: Sequence[IssuedStop], changed: bool = False, had: int = 0
    ) -> Text:
        """Its notice, given the stops that are due there and, in a revision, the units that it was told."""
        rows: list[Text | None] = [joined(" · ", [names.label(station), self.day])]
        units = sum(stop.units for stop in due)
        if changed and units == had:
            rows.insert(0, _("⚠️ The plan has changed. You get as many as before, at another time."))
        elif changed:
            rows.insert(0, _("⚠️ The plan has changed."))
        if self.day_plan.awaits_gas and not due:
            rows.append(_("It is not known yet how much gas there will be. You will hear as soon as it is."))
            return lines(*rows)

        rows += map(self._arrival, due)
        short = self.unserved.get(station.id)
        if not due:
            rows.append(self._why_none(station))
        elif short:
            reason = findings.reason_text(short.reason)
            rows.append(_("That is {units} fewer than you need: {reason}.", units=short.units, reason=reason))
        if short and short.reason == "depot_stock" and units < had:
            rows.append(self._why_fewer(had))
        if len(due) == 1:
            rows.append(_("When they arrive, send /received {units}", units=due[0].units))
        elif due:
            rows.append(
                _("Confirm each load as it arrives, like this: /received {units}", units=due[0].units)
            )
        return lines(*rows, self._broken_promise(station, bool(due)), self._next_visit(station, bool(due)))

    def _arrival(self, stop: IssuedStop) -> Text:
        time = self.depot.calendar.local(stop.due_at)
        return _(
            "🚚 {cylinders} about {time}, on truck {truck}.",
            cylinders=cylinders(stop.units),
            time=time,
            truck=stop.truck,
        )

    def _why_fewer(self, had: int) -> Text:
        if self.cause == "less_gas":
            return _("There is less gas to share than when you were told {units}.", units=had)
        if self.cause == "order":
            return _("You were told {units}, but a delivery with priority has had to go first.", units=had)
        return _("You were told {units}, and we cannot keep to it.", units=had)

    def _why_none(self, station: StationRecord) -> Text:
        if short := self.unserved.get(station.id):
            return _("Sorry, no truck is coming: {reason}.", reason=findings.reason_text(short.reason))
        if station.closed:
            return _("No truck is coming: the station is marked as closed.")
        if (planned := self.planned.get(station.id)) is None:
            return _(
                "No truck is coming: we have no road to your station. Please share its location here (📎)."
            )
        if station.takes_only_orders:
            return _("No truck is coming: there is no order for that day.")
        if planned.ordered_units == 0:
            if planned.sells_on(0):
                return _("No truck is coming: the dispatcher has left you out that day.")
            return _("No truck is coming: you do not open that day.")

        visit = self.promised.get(station.id)
        days_to_wait = 1 if visit is None else (visit - self.day).days
        selling_days = sum(map(planned.sells_on, range(days_to_wait)))
        if self.day_plan.plan.policy == "look-ahead" and planned.days_of_cover() < selling_days:
            return _("Sorry, no truck is coming: it is not your turn yet.")
        if visit:
            return _("No truck is coming: your stock should last.")
        return _("No truck is coming: you have enough for now.")

    def _broken_promise(self, station: StationRecord, is_served: bool) -> Text | None:
        broken = self.broken.get(station.id)
        if broken is None or is_served:
            return None
        return _(
            "We told you {day}, and cannot keep it: {reason}.",
            day=self.day + broken.days * DAY,
            reason=findings.reason_text(broken.reason),
        )

    def _next_visit(self, station: StationRecord, is_served: bool) -> Text | None:
        if station.closed or station.takes_only_orders:
            return None
        if visit := self.promised.get(station.id):
            return _("Expect the next one on {day}.", day=visit)
        is_waiting = self.day_plan.plan.policy == "look-ahead" or station.id in self.unserved
        if is_waiting and not is_served:
            return _("No day is known yet for your next delivery.")
        return None


def title(day_plan: DayPlan) -> Text:
    """Its day and revision, or that it is a draft."""
    if day_plan.revision is None:
        return _("📝 DRAFT for {day}. Drivers and stations do not have it.", day=day_plan.day)
    return _("📋 Plan for {day}, revision {revision}", day=day_plan.day, revision=day_plan.revision)


def shortfall(day_plan: DayPlan, shorter: Collection[str]) -> Text | None:
    """Who stays short after a revision, in one line. `shorter` are those that it has left worse off."""
    gaps = day_plan.plan.unserved
    if not gaps:
        return None
    if len(gaps) == 1:
        return _gap(day_plan, gaps[0])
    figures = {
        "stations": len(gaps),
        "units": sum(gap.units for gap in gaps),
        "reason": joined("; ", map(findings.reason_text, dict.fromkeys(gap.reason for gap in gaps))),
    }
    if shorter:
        return _("⚠️ {stations} stations stay {units} short in all: {reason}.", **figures)
    return _("{stations} stations were short already, and still lack {units}: {reason}.", **figures)


def shortfall_in_full(day_plan: DayPlan, shorter: Collection[str]) -> Text | None:
    """A line for each station that a revision leaves worse off, and one for all the others."""
    gaps = day_plan.plan.unserved
    rows = [_gap(day_plan, gap) for gap in gaps if gap.station in shorter]
    if others := [gap for gap in gaps if gap.station not in shorter]:
        named = [joined("", [_label(day_plan, gap.station), " (", gap.units, ")"]) for gap in others]
        rows.append(_("Short already, and what each still lacks: {names}", names=names.listing(named)))
    return lines(*rows) if rows else None


def _gap(day_plan: DayPlan, gap: Unserved) -> Text:
    return ngettext(
        "⚠️ {station} stays {n} short: {reason}.",
        "⚠️ {station} stays {n} short: {reason}.",
        gap.units,
        station=_label(day_plan, gap.station),
        reason=findings.reason_text(gap.reason),
    )


def _label(day_plan: DayPlan, station: str) -> Text | str:
    name = next(other.name for other in day_plan.problem.stations if other.id == station)
    return name or _("Station {id}", id=station)


def unplanned_gas(day_plan: DayPlan) -> Text | None:
    """What is left of the day's figure, if that is enough for a stop."""
    problem = day_plan.problem
    if (
        problem.depot_stock is None
        or (left := problem.depot_stock - day_plan.plan.units) < problem.least_drop
    ):
        return None
    return _(
        "📦 On no route: {cylinders} of the day's gas. To place some: /give 16 100", cylinders=cylinders(left)
    )


def summary(day_plan: DayPlan, most_named: int = 8) -> Text:
    """All that there is to say of a plan."""
    if day_plan.awaits_gas and day_plan.day:
        return lines(title(day_plan), ask_for_gas(day_plan.day))
    heading = lines(title(day_plan), totals(day_plan), findings.saving(day_plan))
    concerns = _marked(findings.attention(day_plan, most_named))
    return joined("\n\n", [heading, _litres(day_plan), *concerns, week(day_plan)])


def brief(day_plan: DayPlan) -> Text:
    """The summary if it is short. Otherwise the totals and what most needs a decision."""
    whole = summary(day_plan, most_named=names.MOST_NAMED)
    rows = [row for row in str(whole).splitlines() if row]
    if len(rows) <= BRIEF_LINES and sum(map(len, rows)) <= BRIEF_CHARACTERS:
        return whole
    heading = lines(title(day_plan), totals(day_plan), _total_litres(day_plan), findings.saving(day_plan))
    concerns = _marked(findings.main_concerns(day_plan))
    return joined("\n\n", [heading, lines(*concerns) if concerns else None, MORE])


def ask_for_gas(day: date) -> Text:
    """To the dispatchers, while a day's figure is unknown."""
    return _(
        "No truck has a route until you say how much gas there is: /depot 2000 {date}", date=as_typed(day)
    )


def totals(day_plan: DayPlan) -> Text:
    """Its cylinders, stations, trucks and km."""
    plan = day_plan.plan
    parts = [
        cylinders(plan.units),
        ngettext("{n} station", "{n} stations", len(+plan.delivered())),
        ngettext("{n} truck", "{n} trucks", len(plan.routes)),
        _("{km} km", km=float(plan.km)),
    ]
    return joined(" · ", parts)


def _marked(concerns: Sequence[Text]) -> list[Text]:
    return [joined(" ", ["⚠️", concern]) for concern in concerns]


def _total_litres(day_plan: DayPlan) -> Text | None:
    litres, most = day_plan.plan.litres, day_plan.problem.fuel_litres
    if litres is None or not day_plan.plan.routes:
        return None
    if most is None:
        return _("⛽ Fuel, estimated: {litres} L", litres=float(litres))
    return _(
        "⛽ Fuel, estimated: {litres} L of the {most} L that there are",
        litres=float(litres),
        most=float(most),
    )


def _litres(day_plan: DayPlan) -> Text | None:
    """By truck, since that is how fuel is issued."""
    if (total := _total_litres(day_plan)) is None:
        return None
    rates = {truck.id: truck.litres_per_100km or 0 for truck in day_plan.problem.trucks}
    rows = []
    for truck, trips in trip_times(day_plan.problem, day_plan.plan).items():
        litres = sum(trip.km for trip in trips) * rates[truck] / 100
        rows.append(_("Truck {truck}: {litres} L", truck=truck, litres=float(litres)))
    return lines(total, names.listing(rows, MOST_TRUCKS, "\n"))


def week(day_plan: DayPlan) -> Text | None:
    """A line for each of look-ahead's coming departures."""
    guessed = day_plan.problem.unknown_supply_days

    def row(departure: Departure) -> Text:
        parts = [
            cylinders(sum(departure.stations.values())),
            ngettext("{n} station", "{n} stations", len(departure.stations)),
            _("{km} km", km=round(departure.km)),
            None if departure.litres is None else _("{litres} L", litres=round(departure.litres)),
            _("a guess: its gas is not known") if departure.days in guessed else None,
            _("⚠️ supply falls short") if departure.days == day_plan.plan.short_day else None,
        ]
        return joined(": ", [findings.days_ahead(day_plan, departure.days), joined(" · ", parts)])

    coming = day_plan.plan.coming
    return lines(_("📅 The days after, as now expected:"), *map(row, coming)) if coming else None
