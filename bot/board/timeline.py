"""Each truck's day along the clock: when its stops were planned, and when they were made."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal, NamedTuple

from bot.books import cargo, progress
from bot.depot import names
from bot.depot.calendar import Calendar
from bot.depot.state import Depot
from bot.language import Text, _, joined
from storage.network import Station
from storage.plans import IssuedPlan
from storage.routes import Route, Stop

HOUR = timedelta(hours=1)
MOST_TICKS = 7

Outcome = Literal["due", "done", "failed", "overdue"]


class Mark(NamedTuple):
    outcome: Outcome
    planned: str  # a percentage of the axis
    at: str  # when it was marked, or is now expected
    title: Text


class Row(NamedTuple):
    truck: str
    trips: list[tuple[str, str]]  # each from leaving to coming home
    marks: list[Mark]
    marked: int
    ahead: Text | None  # the next stop
    aboard: Text | None


@dataclass(frozen=True)
class Axis:
    begins: datetime
    ends: datetime

    def at(self, moment: datetime) -> str:
        return f"{100 * min(max((moment - self.begins) / (self.ends - self.begins), 0), 1):.2f}%"


class Timeline(NamedTuple):
    ticks: list[tuple[str, datetime]]
    now: str | None
    rows: list[Row]


def draw(
    depot: Depot, issue: IssuedPlan, fleet: Mapping[str, Route], by_id: Mapping[str, Station]
) -> Timeline:
    calendar, now, loads = depot.calendar, depot.now, cargo.of_fleet(depot, issue.day)
    trips = [trip for route in fleet.values() for trip in route.trips]
    marks = [min(s.confirmed_at, issue.ends_at) for trip in trips for s in trip.stops if s.confirmed_at]
    last = max([issue.leaves_at + 2 * HOUR, min(now, issue.ends_at), *marks, *(t.home_at for t in trips)])
    begins = issue.leaves_at - timedelta(minutes=calendar.local(issue.leaves_at).minute)
    hours = -((begins - last) // HOUR)
    axis = Axis(begins, begins + hours * HOUR)
    ticks = [begins + hour * HOUR for hour in range(0, hours + 1, 1 + hours // MOST_TICKS)]

    def row(route: Route) -> Row:
        late, stops = progress.overdue(depot, route), [s for s in route.stops if s.units or s.arrived]
        ahead, aboard = next((stop for stop in stops if stop.is_due), None), loads[route.truck].aboard
        marked = sum(stop.arrived is not None for stop in stops)
        return Row(
            route.truck,
            [(axis.at(trip.leaves_at), axis.at(trip.home_at)) for trip in route.trips],
            [_mark(calendar, axis, stop, by_id[stop.station], stop == late) for stop in stops],
            marked,
            _next(calendar, ahead, by_id[ahead.station])
            if ahead
            else _("finished")
            if marked == len(stops)
            else None,
            _("{units} aboard", units=aboard) if aboard else None,
        )

    return Timeline(
        [(axis.at(tick), calendar.local(tick)) for tick in ticks],
        axis.at(now) if axis.begins <= now <= axis.ends else None,
        list(map(row, fleet.values())),
    )


def _next(calendar: Calendar, stop: Stop, station: Station) -> Text:
    return _("next {station}, {time}", station=names.label(station), time=calendar.local(stop.due_at))


def _mark(calendar: Calendar, axis: Axis, stop: Stop, station: Station, is_late: bool) -> Mark:
    at = stop.confirmed_at or stop.due_at
    planned = _("{units} planned for {time}", units=stop.units, time=calendar.local(stop.planned_at))
    outcome: Outcome
    if stop.arrived:
        outcome, became = (
            "done",
            _("{units} delivered at {time}", units=stop.arrived, time=calendar.local(at)),
        )
    elif not stop.is_due:
        outcome, became = "failed", _("not delivered")
    else:
        outcome, became = "overdue" if is_late or stop.doubted else "due", None
    title = joined(" · ", [names.label(station), planned, became])
    return Mark(outcome, axis.at(stop.planned_at), axis.at(at), title)
