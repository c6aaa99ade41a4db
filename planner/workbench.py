"""A plan taken apart, so that `edits` can take a station's units off it and put them back elsewhere."""

import copy
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple, Self

from planner.checker import TOLERANCE_LITRES, TOLERANCE_MINUTES, Fault, deadlines, faults
from planner.plan import Plan
from planner.problem import MOST_UNITS, Problem, or_endless
from planner.roads import DEPOT, Roads
from planner.tours import Drop, Tour, build_plan, litres_burnt, timetable, tour_km, tours_of

_LIMITS = ("no_truck", "hours", "shift", "fuel")  # a spot that fails on a later one came nearer to working


class Position(NamedTuple):
    trip: int  # from 0; one past the truck's last makes a new trip
    stop: int  # from 0, among that trip's other stops

    def later(self, trips: int) -> "Position":
        return Position(self.trip + trips, self.stop)


class _Spot(NamedTuple):
    truck: int
    tour: Tour  # with the units in it
    units: int
    km: float  # added


class Workbench:
    """Stations and trucks go by their index in the problem. A trip that is emptied keeps its place."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem, self.roads, self.original = problem, Roads.of(problem), plan
        knows_litres = problem.knows_litres
        self._rates = [truck.litres_per_100km or 1 if knows_litres else 1 for truck in problem.trucks]
        self.wanted = self._wanted()
        self.deadlines = deadlines(problem, plan)
        self.tours = tours_of(problem, plan)
        self.most_litres = max(or_endless(problem.fuel_litres), self._litres())
        self.tours = [
            [
                [drop._replace(stage=None) for drop in trip if self._admits(drop.station, truck)]
                for trip in tour
            ]
            for truck, tour in enumerate(self.tours)
        ]
        self.trim(self.wanted)
        self._old_faults = faults(problem, self.roads, self.plan())

    def _wanted(self) -> list[int]:
        """Look-ahead chose its own quantities, and they stand."""
        problem, meant = self.problem, self.original.delivered()
        meant.update({gap.station: gap.units for gap in self.original.unserved})
        return [
            problem.need(station)
            if self.original.policy == "top-up" or station.ordered_units is not None
            else min(meant[station.id], problem.room(station))
            for station in problem.stations
        ]

    def plan(self) -> Plan:
        old, tours = self.original, [_driven(tour) for tour in self.tours]
        plan = build_plan(self.problem, self.roads, tours, self.wanted, "search", old.policy)
        served, lacks_fuel = plan.delivered(), any(gap.reason == "fuel" for gap in plan.unserved)
        skipped = {
            station: days for station, days in (old.next_visit_days or {}).items() if not served[station]
        }
        carried_over = {
            "next_visit_days": None if old.next_visit_days is None else skipped,
            "coming": old.coming,
            "short_day": old.short_day,
            "litres_short": old.litres_short if lacks_fuel and plan.unserved == old.unserved else None,
        }
        return plan.model_copy(update=carried_over)

    def new_faults(self, plan: Plan) -> list[Fault]:
        return [fault for fault in faults(self.problem, self.roads, plan) if fault not in self._old_faults]

    def copy(self) -> Self:
        """Tours are replaced and never changed, so the two can share them."""
        twin = copy.copy(self)
        twin.tours = list(self.tours)
        return twin

    def without(self, number: int) -> Self:
        twin = self.copy()
        twin.take(number)
        return twin

    def number(self, station: str) -> int:
        return [other.id for other in self.problem.stations].index(station)

    def admitted(self, number: int) -> list[int]:
        return [truck for truck in range(len(self.tours)) if self._admits(number, truck)]

    def carriers(self, number: int) -> list[int]:
        return sorted({truck for truck, _position, _drop in self._drops(number)})

    def delivered(self, number: int) -> int:
        return sum(drop.units for _truck, _position, drop in self._drops(number))

    def position(self, number: int, truck: int) -> Position:
        return next(position for its_truck, position, _drop in self._drops(number) if its_truck == truck)

    def units_left(self) -> int:
        """At the depot."""
        stock = self.problem.depot_stock
        return MOST_UNITS if stock is None else max(0, stock - self._units())

    def is_within_supply(self) -> bool:
        enough_fuel = self._litres() <= or_endless(self.problem.fuel_litres)
        return enough_fuel and self._units() <= or_endless(self.problem.depot_stock)

    def cost(self) -> float:
        return sum(
            self._rates[truck] * tour_km(self.roads, _driven(tour)) for truck, tour in enumerate(self.tours)
        )

    def take(self, number: int, keep: int = 0) -> None:
        """Its largest drops are the ones kept."""
        drops = sorted(self._drops(number), key=lambda found: -found[2].units)
        left: dict[tuple[int, Position], int] = {}
        for truck, position, drop in drops:
            left[truck, position] = min(keep, drop.units)
            keep -= left[truck, position]
        for (truck, position), units in sorted(left.items(), reverse=True):
            self.tours[truck] = _with(self.tours[truck], position, Drop(number, units), replacing=True)

    def trim(self, most: Sequence[int]) -> None:
        units: Counter[int] = Counter()
        for drop in (drop for tour in self.tours for trip in tour for drop in trip):
            units[drop.station] += drop.units
        for number in (number for number in units if units[number] > most[number]):
            self.take(number, keep=most[number])

    def enlarge(self, number: int, units: int) -> bool:
        """Adds them all to a stop that it has already, if one can take them."""
        if units <= 0:
            return True
        spots = (spot for truck in self.carriers(number) for spot in self._enlarged(number, units, truck))
        whole = [spot for spot in spots if spot.units == units <= self.units_left()]
        return isinstance(self._take_best(whole), int)

    def put(self, number: int, units: int, trucks: Sequence[int]) -> Fault | None:
        """In as few pieces as can be. Returns the limit that kept any out; the rest stay in."""
        while units > 0:
            if not (piece := min(units, self.units_left())):
                return Fault("depot_stock")
            spots = [spot for truck in trucks for spot in self._spots(number, piece, truck)]
            spots.sort(key=lambda spot: (spot.units < piece, self._rates[spot.truck] * spot.km / spot.units))
            if isinstance(placed := self._take_best(spots), Fault):
                return placed
            units -= placed
        return None

    def put_at(self, number: int, units: int, truck: int, position: Position) -> Fault | None:
        """A delivery too large for one trip fills that one, and the rest goes where it costs least."""
        tour, capacity = [*self.tours[truck], []], self.problem.trucks[truck].capacity
        trip = min(position.trip, len(tour) - 1)
        piece = min(units, capacity - _load(tour[trip]))
        if piece < units and (units <= capacity or piece < self.problem.least_drop):
            return Fault("load", self.problem.trucks[truck].id)
        if units > self.units_left():
            return Fault("depot_stock")
        tour = _with(tour, Position(trip, position.stop), Drop(number, piece))
        km = tour_km(self.roads, _driven(tour)) - tour_km(self.roads, _driven(self.tours[truck]))
        placed = self._take_best([_Spot(truck, tour, piece, km)])
        return placed if isinstance(placed, Fault) else self.put(number, units - piece, [truck])

    def _take_best(self, spots: Sequence[_Spot]) -> int | Fault:
        """The first that keeps every limit, or a later one as large that makes no urgent station wait."""
        nearest, fallback, litres = Fault("no_truck"), None, self._litres()
        for spot in spots:
            if fallback and spot.units < fallback.units:
                break
            verdict = self._judge(spot, litres)
            if isinstance(verdict, Fault):
                nearest = max(nearest, verdict, key=lambda fault: _LIMITS.index(fault.rule))
            elif verdict:
                fallback = spot
                break
            else:
                fallback = fallback or spot
        if fallback is None:
            return nearest
        self.tours[fallback.truck] = fallback.tour
        return fallback.units

    def _judge(self, spot: _Spot, litres: float) -> Fault | bool:
        """The limit that it breaks, or else whether the urgent stations are still served in time."""
        if litres + spot.km * self._rates[spot.truck] / 100 > self.most_litres + TOLERANCE_LITRES / 2:
            return Fault("fuel")
        problem, truck, tour = self.problem, self.problem.trucks[spot.truck], _driven(spot.tour)
        starts, home = timetable(problem, self.roads, truck, tour)
        first: dict[str, float] = {}
        for trip, minutes in zip(tour, starts, strict=True):
            for drop, minute in zip(trip, minutes, strict=True):
                station = problem.stations[drop.station]
                first.setdefault(station.id, minute)
                if minute > or_endless(station.closes_minute) + TOLERANCE_MINUTES:
                    return Fault("hours", station.id)
        if home > or_endless(problem.shift_minutes) + TOLERANCE_MINUTES:
            return Fault("shift", truck.id)
        return all(minute <= self.deadlines.get(station, minute) for station, minute in first.items())

    def _spots(self, number: int, units: int, truck: int) -> Iterator[_Spot]:
        tour, km, place = self.tours[truck], self.roads.km, number + 1
        yield from self._enlarged(number, units, truck)
        for index, trip in enumerate(tour):
            piece = self._piece(units, truck, trip)
            if piece and all(drop.station != number for drop in trip):
                legs = pairwise([DEPOT, *(drop.station + 1 for drop in trip), DEPOT])
                for stop, (before, after) in enumerate(legs):
                    detour = float(km[before, place] + km[place, after] - km[before, after])
                    yield _Spot(truck, _with(tour, Position(index, stop), Drop(number, piece)), piece, detour)
        piece = self._piece(units, truck, []) or min(units, self.problem.trucks[truck].capacity)
        round_trip = self.roads.trip_km([place])
        for index in reversed(range(len(tour) + 1)):
            new_tour = [*tour[:index], [Drop(number, piece)], *tour[index:]]
            yield _Spot(truck, new_tour, piece, round_trip)

    def _enlarged(self, number: int, units: int, truck: int) -> Iterator[_Spot]:
        tour = self.tours[truck]
        for position, drop in _found(tour, number):
            if piece := self._piece(units, truck, tour[position.trip]):
                larger = Drop(number, drop.units + piece)
                yield _Spot(truck, _with(tour, position, larger, replacing=True), piece, 0)

    def _piece(self, units: int, truck: int, trip: list[Drop]) -> int:
        """What that trip can take, with neither it nor the remainder too small to be worth a stop."""
        room, least = self.problem.trucks[truck].capacity - _load(trip), self.problem.least_drop
        piece = units if units <= room else min(room, units - least)
        return piece if piece == units or piece >= least else 0

    def _drops(self, number: int) -> Iterator[tuple[int, Position, Drop]]:
        return ((truck, *found) for truck, tour in enumerate(self.tours) for found in _found(tour, number))

    def _admits(self, number: int, truck: int) -> bool:
        return self.problem.stations[number].admits(self.problem.trucks[truck].id)

    def _units(self) -> int:
        return sum(_load(trip) for tour in self.tours for trip in tour)

    def _litres(self) -> float:
        if self.problem.fuel_litres is None:
            return 0
        return litres_burnt(self.problem, self.roads, [_driven(tour) for tour in self.tours])


def _found(tour: Tour, number: int) -> list[tuple[Position, Drop]]:
    return [
        (Position(index, stop), drop)
        for index, trip in enumerate(tour)
        for stop, drop in enumerate(trip)
        if drop.station == number
    ]


def _with(tour: Tour, position: Position, drop: Drop, replacing: bool = False) -> Tour:
    """A copy. A drop of no units is left out."""
    trip, stop = tour[position.trip], position.stop
    changed = [*trip[:stop], *([drop] if drop.units else []), *trip[stop + replacing :]]
    return [*tour[: position.trip], changed, *tour[position.trip + 1 :]]


def _driven(tour: Tour) -> Tour:
    return [trip for trip in tour if trip]


def _load(trip: list[Drop]) -> int:
    return sum(drop.units for drop in trip)
