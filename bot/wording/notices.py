"""What stations and dispatchers are told of a plan."""

from collections.abc import Sequence
from datetime import date, timedelta
from functools import cached_property

from bot.depot import names
from bot.depot.state import Depot
from bot.language import Text, _, joined, lines, ngettext
from bot.planning.day_plan import DayPlan
from bot.wording import findings
from bot.wording.quantities import cylinders
from storage.network import Station
from storage.routes import Stop


class StationNotices:
    def __init__(self, depot: Depot, day: date, day_plan: DayPlan) -> None:
        self.depot, self.day, self.day_plan = depot, day, day_plan
        self.unserved = {entry.station: entry for entry in day_plan.plan.unserved}

    @cached_property
    def planned(self) -> set[str]:
        return {station.id for station in self.day_plan.problem.stations}

    def of(self, station: Station, due: Sequence[Stop], changed: bool = False) -> Text:
        heading = joined(" · ", [names.label(station), self.day])
        notice = _("⚠️ The plan has changed.") if changed else None
        if not due:
            return lines(notice, heading, self._why_none(station))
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
        if station.id not in self.planned:
            return _(
                "No truck is coming: we have no road to your station. Please share its location here (📎)."
            )
        if days := (self.day_plan.plan.next_visit_days or {}).get(station.id):
            visit = self.depot.calendar.next_working(self.day + timedelta(days - 1))
            return _("No truck is coming: your stock should last. Expect the next one on {day}.", day=visit)
        return _("No truck is coming: you have enough for now.")


def title(day_plan: DayPlan) -> Text:
    if day_plan.revision is None:
        return _("📝 DRAFT for {day}. Nobody else has it; /send issues the plan.", day=day_plan.day)
    return _("📋 Plan for {day}, revision {revision}", day=day_plan.day, revision=day_plan.revision)


def shortfall(day_plan: DayPlan) -> Text | None:
    labels = {station.id: station.label for station in day_plan.problem.stations}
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
    plan = day_plan.plan
    totals = [
        cylinders(plan.units),
        ngettext("{n} station", "{n} stations", len(+plan.delivered())),
        ngettext("{n} truck", "{n} trucks", len(plan.routes)),
        _("{km} km", km=float(plan.km)),
    ]
    concerns = [joined(" ", ["⚠️", concern]) for concern in findings.attention(day_plan)]
    return joined(
        "\n\n", [lines(title(day_plan), joined(" · ", totals), findings.saving(day_plan)), *concerns]
    )
