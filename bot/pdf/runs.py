"""Each truck's day, with what the pages say of it looked up and added up once."""

from datetime import UTC, datetime, timedelta
from itertools import count
from typing import NamedTuple

from bot.planning.day_plan import DayPlan
from planner.problem import Station
from planner.roads import Roads


class Call(NamedTuple):
    number: int  # counted through the whole day, as the driver's chat does
    place: int
    station: Station
    units: int
    time: str

    @property
    def urgent(self) -> bool:
        return self.station.days_of_cover() < 1


class Load(NamedTuple):
    calls: list[Call]
    km: float

    @property
    def units(self) -> int:
        return sum(call.units for call in self.calls)


class Run(NamedTuple):
    truck: str
    driver: str | None
    loads: list[Load]  # one per trip


def runs_of(day_plan: DayPlan) -> list[Run]:
    problem, roads = day_plan.problem, Roads.of(day_plan.problem)
    found = {station.id: (place, station) for place, station in enumerate(problem.stations, 1)}
    runs = []
    for route in day_plan.plan.routes:
        numbers, loads = count(1), []
        for trip in filter(None, route.trips):
            calls = [
                Call(next(numbers), *found[stop.station], stop.units, _clock(day_plan.leaves_at, stop.minute))
                for stop in trip
            ]
            loads.append(Load(calls, roads.trip_km([call.place for call in calls])))
        runs.append(Run(route.truck, day_plan.drivers.get(route.truck), loads))
    return runs


def _clock(leaves_at: datetime | None, minute: float) -> str:
    if leaves_at is None:
        return "+{}:{:02}".format(*divmod(int(minute), 60))
    # Minutes are added in UTC, where no clock change can swallow them.
    return f"{(leaves_at.astimezone(UTC) + timedelta(minutes=minute)).astimezone(leaves_at.tzinfo):%H:%M}"
