"""What a revision changes, as facts: for its preview, its summary and its PDF."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal, NamedTuple

from bot.planning import demands
from bot.planning.day_plan import DayPlan
from bot.planning.draft import answers
from bot.planning.inputs import Inputs, as_seen
from bot.planning.kept import Draft
from bot.planning.loads import PickUp
from planner.problem import or_endless
from storage.routes import IssuedRoute, IssuedStop, NewStop

DRIVER_TOLERANCE = timedelta(minutes=10)  # a smaller shift in time is not worth a message
STATION_TOLERANCE = timedelta(minutes=30)

CauseOfCuts = Literal["less_gas", "order"]


class Difference(NamedTuple):
    """The units that a station has still to get, before and after."""

    station: str
    was: int
    now: int


class Delay(NamedTuple):
    """When a station's first truck comes, before and after."""

    station: str
    was: datetime
    now: datetime


@dataclass(frozen=True)
class Effects:
    """How a revision differs from the routes in force."""

    trucks: dict[str, list[Difference]]  # those whose route changes; an empty list is new times or order
    stations: list[Difference]  # those that get more or less, whichever truck brings it
    whole_routes: dict[str, str]  # by truck, the one that gets just what it loses
    pick_ups: list[PickUp]  # of the trucks whose route changes
    reloaded: list[str]  # the trucks whose pick-ups are not those in force
    km: float  # added
    litres: float | None
    delayed: list[Delay]  # of the urgent stations
    left_out: list[str]  # urgent stations that lose their truck, or newly want one and get none
    shorter: list[str]  # the stations that are left shorter than the plan in force leaves them
    skipped: list[str]  # by a driver, and sent no other truck


def of(before: Mapping[str, IssuedRoute], draft: Draft) -> Effects:
    """Holds a draft against the routes in force."""
    plan = draft.day_plan.plan
    changed, old, new = _changed_trucks(before, draft), {}, {}
    for truck in (*before, *draft.trips):
        stops = before[truck].stops if truck in before else []
        old[truck] = [stop for stop in stops if stop.arrived is None and stop.units]
        new[truck] = _still_due(stops, draft, truck)
    trucks = {truck: _differences(old[truck], new[truck]) for truck in changed}

    was_at = _first_times(old.values())
    now_at = _first_times(new[truck] if truck in changed else old[truck] for truck in new)
    shorter = [gap.station for gap in plan.unserved if gap.units > draft.were_short.get(gap.station, 0)]
    wanting = {*was_at, *shorter}
    delayed, left_out = [], []
    for station in draft.urgent:
        if station not in now_at:
            if station in wanting:
                left_out.append(station)
        elif station in was_at and now_at[station] > was_at[station] + STATION_TOLERANCE:
            delayed.append(Delay(station, was_at[station], now_at[station]))

    km = {truck: sum(trip.km for trip in route.trips) for truck, route in before.items()}
    litres = None
    if plan.litres is not None and km.keys() <= draft.consumptions.keys():
        litres = plan.litres - sum(driven * draft.consumptions[truck] / 100 for truck, driven in km.items())
    return Effects(
        trucks=trucks,
        stations=_differences(
            [stop for stops in old.values() for stop in stops], [stop for due in new.values() for stop in due]
        ),
        whole_routes=_whole_routes(trucks, new),
        pick_ups=[pick_up for pick_up in draft.pick_ups if pick_up.taker in trucks],
        reloaded=draft.reloaded,
        km=round(plan.km - sum(km.values()), 1),
        litres=litres,
        delayed=delayed,
        left_out=left_out,
        shorter=shorter,
        skipped=[station for station in _skipped(before) if station not in now_at],
    )


def cause_of_cuts(previous: DayPlan, revised: DayPlan) -> CauseOfCuts | None:
    """Why a revision has less gas for some stations, where that is plain."""
    if or_endless(revised.problem.depot_stock) < or_endless(previous.problem.depot_stock):
        return "less_gas"
    gains = revised.plan.delivered() - previous.plan.delivered()
    if any(station.goes_first and gains[station.id] for station in revised.problem.stations):
        return "order"
    return None


def matter(effects: Effects, draft: Draft) -> bool:
    """Whether they are worth troubling the drivers and stations with, when nobody has asked."""
    problem = draft.day_plan.problem
    if effects.trucks.keys() - {truck.id for truck in problem.trucks}:
        return True
    least = {station.id: demands.least_that_matters(problem, station) for station in problem.stations}
    return any(abs(now - was) >= least.get(station, 1) for station, was, now in effects.stations)


def is_news(inputs: Inputs) -> bool:
    """Whether a limit, or some station's stock, is now much unlike what the plan in force was made on."""
    if inputs.previous is None or inputs.rest or inputs.day_plan.awaits_gas:
        return False
    if not answers(as_seen(inputs, inputs.previous), inputs.previous):
        return True
    pairs = zip(inputs.previous.problem.stations, inputs.problem.stations, strict=True)
    return any(demands.has_news(inputs.problem, was, now) for was, now in pairs)


def new_stops(before: Mapping[str, IssuedRoute], draft: Draft) -> dict[str, list[int]]:
    """By truck, the numbers of the stops that it did not have, or not with those units."""
    found: dict[str, list[int]] = {}
    for truck, trips in draft.trips.items():
        open_trips = _open_trips(before.get(truck), draft, truck)
        had = Counter((stop.station, stop.units) for trip in open_trips for stop in trip)
        stops = (stop for trip in trips for stop in trip.stops)
        for number, stop in enumerate(stops, len(draft.kept.get(truck, ())) + 1):
            had[stop.station, stop.units] -= 1
            if had[stop.station, stop.units] < 0:
                found.setdefault(truck, []).append(number)
    return found


def same_stops(old: Sequence[IssuedStop], new: Sequence[IssuedStop | NewStop], tolerance: timedelta) -> bool:
    """Whether they leave the same at the same stations, at nearly the same times."""
    if [(stop.station, stop.units) for stop in old] != [(stop.station, stop.units) for stop in new]:
        return False
    return all(abs(was.due_at - now.due_at) <= tolerance for was, now in zip(old, new, strict=True))


def _open_trips(route: IssuedRoute | None, draft: Draft, truck: str) -> list[list[IssuedStop]]:
    """The stops in force that the draft does not keep as they are."""
    if route is None:
        return []
    kept = draft.kept.get(truck, {})
    trips = [[stop for stop in trip.stops if stop.units != kept.get(stop.id, 0)] for trip in route.trips]
    return [trip for trip in trips if trip]


def _changed_trucks(before: Mapping[str, IssuedRoute], draft: Draft) -> list[str]:
    """In order of number. A truck that is out and only running late has no new route."""

    def is_same(truck: str) -> bool:
        old, new = _open_trips(before.get(truck), draft, truck), draft.trips.get(truck, [])
        if truck in draft.reloaded or len(old) != len(new):
            return False
        tolerance = timedelta.max if draft.kept.get(truck) else DRIVER_TOLERANCE
        return all(same_stops(was, now.stops, tolerance) for was, now in zip(old, new, strict=True))

    changed = [truck for truck in {**before, **draft.trips} if not is_same(truck)]
    return sorted(changed, key=lambda truck: (len(truck), truck))


def _whole_routes(trucks: dict[str, list[Difference]], due: Mapping[str, list[NewStop]]) -> dict[str, str]:
    def gains(truck: str) -> dict[str, int]:
        return {station: now - was for station, was, now in trucks[truck]}

    whole = {}
    for giver in (truck for truck in trucks if trucks[truck] and not due[truck]):
        given = {station: -units for station, units in gains(giver).items()}
        for taker in trucks:
            if gains(taker) == given:
                whole[giver] = taker
    return whole


def _still_due(stops: Sequence[IssuedStop], draft: Draft, truck: str) -> list[NewStop]:
    """The truck's stops to come under the draft: those kept, and then the new."""
    kept = draft.kept.get(truck, {})
    waiting = [stop for stop in stops if stop.arrived is None and kept.get(stop.id)]
    later = [stop for trip in draft.trips.get(truck, ()) for stop in trip.stops]
    return [*(NewStop(stop.station, kept[stop.id], stop.due_at) for stop in waiting), *later]


def _first_times(tours: Iterable[Sequence[IssuedStop | NewStop]]) -> dict[str, datetime]:
    stops = sorted((stop for tour in tours for stop in tour), key=lambda stop: stop.due_at, reverse=True)
    return {stop.station: stop.due_at for stop in stops}


def _differences(old: Sequence[IssuedStop], new: Sequence[NewStop]) -> list[Difference]:
    was, now = Counter[str](), Counter[str]()
    for units, stops in ((was, old), (now, new)):
        for stop in stops:
            units[stop.station] += stop.units
    return [
        Difference(station, was[station], now[station])
        for station in was | now
        if was[station] != now[station]
    ]


def _skipped(day: Mapping[str, IssuedRoute]) -> list[str]:
    stops = [stop for route in day.values() for stop in route.stops]
    served = {stop.station for stop in stops if stop.arrived}
    return list(dict.fromkeys(s.station for s in stops if s.arrived == 0 and s.station not in served))
