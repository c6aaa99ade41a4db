"""Each truck's day, with what the pages say of it looked up and added up once."""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, timedelta
from functools import partial
from itertools import count
from typing import NamedTuple

from bot.planning.day_plan import DayPlan
from planner.plan import Route
from planner.problem import Station, Truck
from planner.roads import DEPOT, Roads


class Call(NamedTuple):
    number: int  # counted through the whole day, as the driver's chat does
    place: int
    station: Station
    units: int
    time: str
    empties: int | None  # to collect
    is_new: bool  # in this revision

    @property
    def urgent(self) -> bool:
        """Whether the station is under one day of cover."""
        return self.station.days_of_cover() < 1


class Load(NamedTuple):
    calls: list[Call]
    km: float
    leaves: str
    left_with: int | None  # None until it has left
    fetched: dict[str, int]  # by the other truck that it is taken off

    @property
    def units(self) -> int:
        """What the trip delivers."""
        return sum(call.units for call in self.calls)

    @property
    def is_new(self) -> bool:
        """Whether this revision gave it a new stop."""
        return any(call.is_new for call in self.calls)

    @property
    def loaded(self) -> int:
        """What it takes on at the depot. More than it delivers, if a stop was cut after it left."""
        return self.units - sum(self.fetched.values()) if self.left_with is None else self.left_with


class Run(NamedTuple):
    truck: str
    driver: str | None
    loads: list[Load]  # one per trip
    litres: float | None  # None unless every truck has a consumption


def runs_of(day_plan: DayPlan) -> list[Run]:
    """Each truck that has work, in the order of the plan."""
    problem, roads = day_plan.problem, Roads.of(day_plan.problem)
    places = {station.id: place for place, station in enumerate(problem.stations, 1)}
    trucks = {truck.id: truck for truck in problem.trucks}
    runs = []
    for route in day_plan.plan.routes:
        truck = trucks[route.truck]
        loads = list(_loads(day_plan, roads, places, truck, route))
        burnt = sum(load.km for load in loads) * (truck.litres_per_100km or 0) / 100
        runs.append(
            Run(truck.id, day_plan.drivers.get(truck.id), loads, burnt if problem.knows_litres else None)
        )
    return runs


def litres_of(runs: Sequence[Run]) -> float | None:
    """Their estimated fuel, if it is known."""
    litres = [run.litres for run in runs if run.litres is not None]
    return sum(litres) if litres else None


def _loads(
    day_plan: DayPlan, roads: Roads, places: dict[str, int], truck: Truck, route: Route
) -> Iterator[Load]:
    problem, clock = day_plan.problem, partial(_clock, day_plan.leaves_at)
    empties, taken = iter((day_plan.collect or {}).get(truck.id, ())), iter(day_plan.loaded.get(truck.id, ()))
    new, numbers, ready = day_plan.new_stops.get(truck.id, ()), count(1), truck.ready_minute
    for index, trip in enumerate(route.trips):
        if not trip:
            continue
        calls = []
        for stop, number in zip(trip, numbers, strict=False):
            place = places[stop.station]
            station = problem.stations[place - 1]
            calls.append(
                Call(
                    number, place, station, stop.units, clock(stop.minute), next(empties, None), number in new
                )
            )
        leaves = _leaves(calls[0].station, ready, roads.minutes(DEPOT, calls[0].place), trip[0].minute)
        km = roads.trip_km([call.place for call in calls])
        fetched = day_plan.fetched.get(truck.id, {}).get(index, {})
        yield Load(calls, km, clock(leaves), next(taken, None), fetched)
        back = problem.minutes_to_unload(trip[-1].units) + roads.minutes(calls[-1].place, DEPOT)
        ready = trip[-1].minute + back + problem.reload_minutes


def _leaves(first: Station, ready: float, drive: float, unloads: float) -> float:
    """As soon as it is ready, unless a revision has timed its first stop from another moment."""
    return ready if abs(first.unloading_minute(ready + drive) - unloads) < 1 else max(0, unloads - drive)


def _clock(leaves_at: datetime | None, minute: float) -> str:
    if leaves_at is None:
        return "+{}:{:02}".format(*divmod(int(minute), 60))
    # Minutes are added in UTC, where no clock change can swallow them.
    return f"{(leaves_at.astimezone(UTC) + timedelta(minutes=minute)).astimezone(leaves_at.tzinfo):%H:%M}"
