"""What a revision changes, as facts: for its preview, its summary and its PDF."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

from bot.planning.draft import Draft, answers
from bot.planning.inputs import Inputs, as_seen
from planner.problem import Problem, Station
from storage.routes import NewStop, Route, Stop

DRIVER_TOLERANCE = timedelta(minutes=10)  # a smaller shift in time is not worth a message
STATION_TOLERANCE = timedelta(minutes=30)
MATTERS_DAYS = 0.25  # of a station's use: a smaller change in its delivery is not worth a revision


class Difference(NamedTuple):
    station: str
    was: int
    now: int


class Delay(NamedTuple):
    station: str
    was: datetime
    now: datetime


@dataclass(frozen=True)
class Effects:
    trucks: dict[str, list[Difference]]  # those whose route changes; an empty list is new times or order
    km: float  # added
    litres: float | None
    delayed: list[Delay]  # of the urgent stations
    left_out: list[str]  # urgent stations that lose their truck or get none
    skipped: list[str]  # by a driver, and sent no other truck


def of(before: Mapping[str, Route], draft: Draft) -> Effects:
    plan, rates = draft.day_plan.plan, draft.consumptions
    old = {
        truck: [s for s in route.stops if s.arrived is None and s.units] for truck, route in before.items()
    }
    new = {truck: _still_due(before.get(truck), draft, truck) for truck in (*before, *draft.trips)}
    was_at, now_at = _first_times(old.values()), _first_times(new.values())
    wanted = was_at.keys() | {gap.station for gap in plan.unserved}
    km = {truck: sum(trip.km for trip in route.trips) for truck, route in before.items()}
    litres = sum(driven * rates.get(truck, 0) / 100 for truck, driven in km.items())
    return Effects(
        {truck: _differences(old.get(truck, []), new[truck]) for truck in changed_trucks(before, draft)},
        km=round(plan.km - sum(km.values()), 1),
        litres=None if plan.litres is None or km.keys() - rates.keys() else plan.litres - litres,
        delayed=[
            Delay(station, was_at[station], now_at[station])
            for station in draft.urgent
            if station in was_at
            and now_at.get(station, was_at[station]) > was_at[station] + STATION_TOLERANCE
        ],
        left_out=[station for station in draft.urgent if station in wanted and station not in now_at],
        skipped=[station for station in _skipped(before) if station not in now_at],
    )


def matter(effects: Effects, draft: Draft) -> bool:
    """Whether they are worth troubling the drivers and stations with, when nobody has asked."""
    problem, gained = draft.day_plan.problem, Counter[str]()
    for difference in (difference for truck in effects.trucks.values() for difference in truck):
        gained[difference.station] += difference.now - difference.was
    least = {s.id: _least(problem, s) for s in problem.stations}
    has_lost_a_truck = bool(effects.trucks.keys() - {truck.id for truck in problem.trucks})
    return has_lost_a_truck or any(abs(units) >= least.get(station, 1) for station, units in gained.items())


def is_news(inputs: Inputs) -> bool:
    """Whether a limit, or some station's stock, is now much unlike what the plan in force was made on."""
    if inputs.previous is None or inputs.rest:
        return False
    then, now = {s.id: s for s in inputs.previous.problem.stations}, inputs.problem
    return not answers(as_seen(inputs, inputs.previous), inputs.previous) or any(
        max(abs(then[s.id].stock - s.stock), abs(now.need(then[s.id]) - now.need(s))) >= _least(now, s)
        for s in now.stations
    )


def _least(problem: Problem, station: Station) -> float:
    return max(problem.least_drop, MATTERS_DAYS * station.daily_use)


def new_stops(before: Mapping[str, Route], draft: Draft) -> dict[str, list[int]]:
    """By truck, the numbers of the stops that it did not have, or not with those units."""
    found = {}
    for truck, trips in draft.trips.items():
        had = Counter(
            (stop.station, stop.units)
            for trip in open_trips(before.get(truck), draft, truck)[0]
            for stop in trip
        )
        stops, numbers = (stop for trip in trips for stop in trip.stops), []
        for number, stop in enumerate(stops, len(draft.kept.get(truck, ())) + 1):
            had[stop.station, stop.units] -= 1
            if had[stop.station, stop.units] < 0:
                numbers.append(number)
        if numbers:
            found[truck] = numbers
    return found


def open_trips(
    route: Route | None, draft: Draft, truck: str
) -> tuple[list[list[Stop]], list[tuple[NewStop, ...]]]:
    """What follows the kept stops: as it is, and as proposed."""
    kept, trips = draft.kept.get(truck, {}), route.trips if route else ()
    old = [[stop for stop in trip.stops if stop.units != kept.get(stop.id, 0)] for trip in trips]
    return [trip for trip in old if trip], [trip.stops for trip in draft.trips.get(truck, ())]


def changed_trucks(before: Mapping[str, Route], draft: Draft) -> list[str]:
    def is_same(truck: str) -> bool:
        old, new = open_trips(before.get(truck), draft, truck)
        return len(old) == len(new) and all(
            same_stops(*pair, DRIVER_TOLERANCE) for pair in zip(old, new, strict=True)
        )

    return [truck for truck in {**before, **draft.trips} if not is_same(truck)]


def same_stops(old: Sequence[Stop], new: Sequence[Stop | NewStop], tolerance: timedelta) -> bool:
    return len(old) == len(new) and all(
        (was.station, was.units) == (now.station, now.units) and abs(was.due_at - now.due_at) <= tolerance
        for was, now in zip(old, new, strict=True)
    )


def _still_due(route: Route | None, draft: Draft, truck: str) -> list[NewStop]:
    kept = draft.kept.get(truck, {})
    waiting = (stop for stop in (route.stops if route else ()) if stop.arrived is None and kept.get(stop.id))
    later = (stop for trip in draft.trips.get(truck, ()) for stop in trip.stops)
    return [*(NewStop(stop.station, kept[stop.id], stop.due_at) for stop in waiting), *later]


def _first_times(tours: Iterable[Sequence[Stop | NewStop]]) -> dict[str, datetime]:
    stops = sorted((stop for tour in tours for stop in tour), key=lambda stop: stop.due_at, reverse=True)
    return {stop.station: stop.due_at for stop in stops}


def _differences(old: Sequence[Stop], new: Sequence[NewStop]) -> list[Difference]:
    was, now = Counter[str](), Counter[str]()
    for units, stops in ((was, old), (now, new)):
        for stop in stops:
            units[stop.station] += stop.units
    return [
        Difference(station, was[station], now[station])
        for station in was | now
        if was[station] != now[station]
    ]


def _skipped(day: Mapping[str, Route]) -> list[str]:
    stops = [stop for route in day.values() for stop in route.stops]
    served = {stop.station for stop in stops if stop.arrived}
    return list(dict.fromkeys(s.station for s in stops if s.arrived == 0 and s.station not in served))
