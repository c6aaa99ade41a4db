"""Each truck's day along the clock: its trips, and each stop where it was made or is now expected."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal, NamedTuple

from bot.depot import names
from bot.depot.state import Depot
from bot.language import Text, _, joined
from bot.wording import truck_status
from bot.wording.truck_status import TruckStatus
from storage.network import StationRecord
from storage.plans import IssuedPlan
from storage.routes import IssuedStop

HOUR = timedelta(hours=1)
MOST_TICKS = 5

StopState = Literal["due", "done", "assumed", "failed", "overdue"]


class StopMark(NamedTuple):
    state: StopState
    at: str  # a percentage of the axis
    title: Text


class TruckLine(NamedTuple):
    status: TruckStatus
    trips: list[tuple[str, str]]  # each from leaving to coming home
    marks: list[StopMark]
    news: Text


@dataclass(frozen=True)
class Axis:
    begins: datetime
    ends: datetime

    def at(self, moment: datetime) -> str:
        """How far along the axis that moment lies, as a CSS percentage."""
        share = (moment - self.begins) / (self.ends - self.begins)
        return f"{100 * min(max(share, 0), 1):.2f}%"


class Timeline(NamedTuple):
    ticks: list[tuple[str, datetime]]
    now: str | None
    lines: list[TruckLine]


def draw(
    depot: Depot, issue: IssuedPlan, fleet: Sequence[TruckStatus], stations: Mapping[str, StationRecord]
) -> Timeline:
    """Lays the trucks' days along one axis of whole hours."""
    calendar, now = depot.calendar, depot.now
    moments = [issue.leaves_at + 2 * HOUR, min(now, issue.ends_at)]
    for status in fleet:
        moments += [trip.home_at for trip in status.route.trips] if status.route else []
        moments += [min(stop.confirmed_at, issue.ends_at) for stop in status.stops if stop.confirmed_at]
    begins = issue.leaves_at - timedelta(minutes=calendar.local(issue.leaves_at).minute)
    hours = -((begins - max(moments)) // HOUR)
    axis = Axis(begins, begins + hours * HOUR)
    ticks = [begins + hour * HOUR for hour in range(0, hours + 1, 1 + hours // MOST_TICKS)]

    lines = []
    for status in fleet:
        trips = status.route.trips if status.route else ()
        marks = [
            StopMark(
                state_of(status, stop, now),
                axis.at(stop.confirmed_at or stop.due_at),
                joined(
                    " · ", [names.label(stations[stop.station]), _planned(depot, stop), outcome(depot, stop)]
                ),
            )
            for stop in status.stops
        ]
        where = None
        if status.ahead and status.condition != "unconfirmed":
            where = truck_status.state(depot, status)
        news = joined(" · ", [where, truck_status.load(status)])
        lines.append(
            TruckLine(status, [(axis.at(t.leaves_at), axis.at(t.home_at)) for t in trips], marks, news)
        )
    return Timeline(
        [(axis.at(tick), calendar.local(tick)) for tick in ticks],
        axis.at(now) if axis.begins <= now <= axis.ends else None,
        lines,
    )


def state_of(status: TruckStatus, stop: IssuedStop, now: datetime) -> StopState:
    """Which shape a stop has."""
    if stop.arrived:
        return "done"
    if not stop.is_due:
        return "failed"
    if status.condition == "overdue" and stop == status.ahead:
        return "overdue"
    if stop.due_at < now and not stop.doubted:
        return "assumed"
    return "due"


def _planned(depot: Depot, stop: IssuedStop) -> Text:
    return _("{units} planned for {time}", units=stop.units, time=depot.calendar.local(stop.planned_at))


def outcome(depot: Depot, stop: IssuedStop) -> Text | None:
    """What became of a stop. None while it is still ahead."""
    note = f"“{stop.note}”" if stop.note else None
    if stop.arrived:
        time = depot.calendar.local(stop.confirmed_at or stop.due_at)
        return joined(" ", [_("{units} delivered at {time}", units=stop.arrived, time=time), note])
    if stop.covered_by:
        return _("brought by truck {truck}", truck=stop.covered_by)
    if stop.is_lost and depot.now < stop.due_at:
        return _("this truck will not go")
    if not stop.is_due:
        return joined(" ", [_("not delivered"), note])
    if stop.doubted:
        return _("the truck has not come")
    if stop.due_at < depot.now:
        return _("assumed, with no word")
    return None
