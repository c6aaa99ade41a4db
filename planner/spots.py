"""The places in one truck's tour where a delivery could be inserted, and the limits that a tour breaks."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from planner.checker import TOLERANCE_MINUTES, Fault
from planner.problem import Problem, Truck, or_endless
from planner.roads import DEPOT, Roads
from planner.tours import Drop, Tour, timetable


class Position(NamedTuple):
    """Where a stop is in its truck's day."""

    trip: int  # from 0; one past the truck's last makes a new trip
    stop: int  # from 0, among that trip's other stops

    def later(self, trips: int) -> "Position":
        """The same stop, in a day that has so many more trips before it."""
        return Position(self.trip + trips, self.stop)


class Insertion(NamedTuple):
    """One way to put some of a station's units on a truck."""

    truck: int
    tour: Tour  # with the units in it
    units: int
    km: float  # added


def insertions(problem: Problem, roads: Roads, truck: int, tour: Tour, wanted: Drop) -> Iterator[Insertion]:
    """Every way to take all or part of a drop: in a stop that it has, on a trip, or on a trip of its own."""
    yield from enlargements(problem, truck, tour, wanted)

    capacity, place = problem.trucks[truck].capacity, wanted.station + 1
    for index, trip in enumerate(tour):
        piece = _piece(wanted.units, capacity - load(trip), problem.least_drop)
        if not piece or any(drop.station == wanted.station for drop in trip):
            continue
        legs = pairwise([DEPOT, *(drop.station + 1 for drop in trip), DEPOT])
        for stop, (before, after) in enumerate(legs):
            detour = float(roads.km[before, place] + roads.km[place, after] - roads.km[before, after])
            longer = inserted(tour, Position(index, stop), Drop(wanted.station, piece))
            yield Insertion(truck, longer, piece, detour)

    piece = _piece(wanted.units, capacity, problem.least_drop)
    if not piece:  # a truck so small that it cannot help leaving a sliver
        piece = capacity
    round_trip = roads.trip_km([place])
    for index in reversed(range(len(tour) + 1)):
        longer = [*tour[:index], [Drop(wanted.station, piece)], *tour[index:]]
        yield Insertion(truck, longer, piece, round_trip)


def enlargements(problem: Problem, truck: int, tour: Tour, wanted: Drop) -> Iterator[Insertion]:
    """The ways to leave more at a stop that the truck makes already."""
    for position, drop in drops_at(tour, wanted.station):
        room = problem.trucks[truck].capacity - load(tour[position.trip])
        if piece := _piece(wanted.units, room, problem.least_drop):
            yield Insertion(truck, with_units(tour, position, drop.units + piece), piece, 0)


def _piece(units: int, room: int, least_drop: int) -> int:
    """What fits in that room, with neither it nor the remainder too small to be worth a stop."""
    if units <= room:
        return units
    piece = min(room, units - least_drop)
    return piece if piece >= least_drop else 0


class Timing(NamedTuple):
    """How a tour runs."""

    fault: Fault | None  # the first limit that it breaks
    first_minutes: dict[int, float]  # by station


def timing(problem: Problem, roads: Roads, truck: Truck, tour: Tour) -> Timing:
    """Holds a tour against the truck's capacity, the stations' hours and the shift."""
    tour = driven(tour)
    starts, home = timetable(problem, roads, truck, tour)
    faults = [Fault("load", truck.id) for trip in tour if load(trip) > truck.capacity]
    first_minutes: dict[int, float] = {}
    for trip, minutes in zip(tour, starts, strict=True):
        for drop, minute in zip(trip, minutes, strict=True):
            first_minutes.setdefault(drop.station, minute)
            station = problem.stations[drop.station]
            if minute > or_endless(station.closes_minute) + TOLERANCE_MINUTES:
                faults.append(Fault("hours", station.id))
    if tour and home > or_endless(problem.shift_minutes) + TOLERANCE_MINUTES:
        faults.append(Fault("shift", truck.id))
    return Timing(next(iter(faults), None), first_minutes)


def drops_at(tour: Tour, station: int) -> list[tuple[Position, Drop]]:
    """The tour's stops at one station, earliest first."""
    return [
        (Position(index, stop), drop)
        for index, trip in enumerate(tour)
        for stop, drop in enumerate(trip)
        if drop.station == station
    ]


def inserted(tour: Tour, position: Position, drop: Drop) -> Tour:
    """A copy with one more stop."""
    trip = list(tour[position.trip])
    trip.insert(position.stop, drop)
    return [*tour[: position.trip], trip, *tour[position.trip + 1 :]]


def with_units(tour: Tour, position: Position, units: int) -> Tour:
    """A copy in which one stop leaves that many. With none, the stop goes, and its trip keeps its place."""
    trip = list(tour[position.trip])
    if units:
        trip[position.stop] = Drop(trip[position.stop].station, units)
    else:
        del trip[position.stop]
    return [*tour[: position.trip], trip, *tour[position.trip + 1 :]]


def driven(tour: Tour) -> Tour:
    """Without the trips that have been emptied."""
    return [trip for trip in tour if trip]


def load(trip: list[Drop]) -> int:
    """The units that a trip carries."""
    return sum(drop.units for drop in trip)
