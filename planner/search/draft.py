"""A schedule being edited, which knows in constant time where one more visit would fit."""

from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import dataclass
from itertools import groupby
from typing import Self

import numpy as np

from planner.roads import DEPOT
from planner.search.sector import (
    LEEWAY_MINUTES,
    RELOAD_KM,
    STOP_KM,
    Order,
    Schedule,
    Score,
    Sector,
    Shift,
    Trips,
    Visit,
    load,
)

HOME = Visit(DEPOT, 0)


# A leg that a visit could go into: its two places, its km, and the index of the second place.
Gap = tuple[int, int, float, int]


@dataclass(slots=True)
class Line:
    """One shift's visits in a row, with HOME before, between and after its trips. Replaced, never edited."""

    visits: list[Visit]
    places: list[int]
    open_trips: list[tuple[int, list[Gap]]]  # the spare units and the gaps of each trip that is not full
    cost_km: float
    earliest: Sequence[float] = ()  # when each visit starts
    latest: Sequence[float] = ()  # when it could start without making a later one late
    on_time: bool = True


class Draft:
    def __init__(self, sector: Sector, schedule: Schedule) -> None:
        self.sector, self.orders, self.shifts = sector, sector.orders, sector.shifts
        self.timed = sector.is_timed()
        # Plain lists, as NumPy is slow one number at a time. A leg's minutes include the stay before it.
        stays = np.array([[sector.reload_minutes]] + [[sector.stop_minutes]] * (len(self.orders) - 1))
        self.km: list[list[float]] = sector.roads.km.tolist()
        self.km_to: list[list[float]] = sector.roads.km.T.tolist()
        self.legs: list[list[float]] = (sector.roads.minutes(slice(None), slice(None)) + stays).tolist()
        self.opens = [order.opens for order in self.orders]
        # Indexed by whether the visit is urgent.
        self.closes = [(order.latest(False), order.latest(True)) for order in self.orders]
        self.admitted = [_largest_first(self.shifts, order) for order in self.orders]
        self.lines = [self._line(s, _in_a_row(trips)) for s, trips in zip(self.shifts, schedule, strict=True)]
        self.units = [0] * len(self.orders)
        self.unanswered = {place for place, order in enumerate(self.orders) if order.urgent_units}
        self.stock = sector.stock_units
        for line in self.lines:
            for visit in line.visits:
                self._count(visit)
        self.strained = self.score().shortfall > 0  # the fleet may not manage all that is owed

    def copy(self) -> Self:
        twin = copy(self)
        twin.lines, twin.units, twin.unanswered = self.lines[:], self.units[:], set(self.unanswered)
        return twin

    def schedule(self) -> Schedule:
        return [self.trips(number) for number in range(len(self.lines))]

    def score(self) -> Score:
        """Equal to the sector's score of `schedule()`, and faster."""
        shortfall, cost_km = 0, sum([line.cost_km for line in self.lines])
        for order, units in zip(self.orders, self.units, strict=True):
            cost_km -= order.worth_km * units
            if units < order.owed:
                shortfall += order.shortfall(units)
        under_floor = self.sector.floor_units - (self.sector.stock_units - self.stock)
        return Score(len(self.unanswered), max(0, under_floor), shortfall, cost_km)

    def on_time(self) -> bool:
        """Taking a visit out can make a truck late, where a detour is quicker than the direct road."""
        return all(line.on_time for line in self.lines)

    def remove(self, places: set[int]) -> None:
        for number, line in enumerate(self.lines):
            if not places.isdisjoint(line.places):
                kept = [HOME]
                for visit in line.visits:
                    if visit.place not in places and (visit.place or kept[-1].place):
                        kept.append(visit)
                self.lines[number] = self._line(self.shifts[number], kept)
        for place in places:
            self.stock += self.units[place]
            self.units[place] = 0
            if self.orders[place].urgent_units:
                self.unanswered.add(place)

    def insert(self, number: int, index: int, visit: Visit) -> None:
        """Before the visit now at `index`, or merged with it if that is at the same place."""
        there = self.lines[number].visits[index]
        if there.place == visit.place:
            merged = Visit(visit.place, visit.units + there.units, visit.urgent or there.urgent)
            self._splice(number, index, index + 1, [merged])
        else:
            self._splice(number, index, index, [visit])
        self._count(visit)

    def add_trip(self, number: int, index: int, visit: Visit) -> None:
        """After the HOME at `index`."""
        self._splice(number, index + 1, index + 1, [visit, HOME])
        self._count(visit)

    def trips(self, number: int) -> Trips:
        return [list(trip) for away, trip in groupby(self.lines[number].visits, key=HOME.__ne__) if away]

    def reassign(self, work: dict[int, Trips]) -> None:
        """Deal the same trips anew among some lines, unless that would break a limit."""
        lines = {number: self._line(self.shifts[number], _in_a_row(trips)) for number, trips in work.items()}
        for number, line in lines.items():
            fits = all(load(trip) <= self.shifts[number].capacity for trip in work[number])
            truck = self.shifts[number].truck
            if not (fits and line.on_time) or any(truck in self.orders[p].barred for p in line.places):
                return
        for number, line in lines.items():
            self.lines[number] = line

    def _splice(self, number: int, start: int, end: int, visits: Iterable[Visit]) -> None:
        old = self.lines[number].visits
        self.lines[number] = self._line(self.shifts[number], [*old[:start], *visits, *old[end:]])

    def _count(self, visit: Visit) -> None:
        self.units[visit.place] += visit.units
        self.stock -= visit.units
        if visit.urgent:
            self.unanswered.discard(visit.place)

    def _line(self, shift: Shift, visits: list[Visit]) -> Line:
        km, places, open_trips, gaps = self.km, [DEPOT], [], []
        cost_km, here, index, spare = 0.0, DEPOT, 0, shift.capacity
        for place, units, _ in visits[1:]:
            index += 1
            gaps.append((here, place, leg_km := km[here][place], index))
            places.append(here := place)
            if place:
                cost_km += leg_km + STOP_KM
                spare -= units
                continue
            cost_km += leg_km if index == len(gaps) else leg_km + RELOAD_KM
            if spare:
                open_trips.append((spare, gaps))
            gaps, spare = [], shift.capacity
        line = Line(visits, places, open_trips, cost_km)
        if self.timed:
            self._time(shift, line)
        return line

    def _time(self, shift: Shift, line: Line) -> None:
        legs, opens, closes, places = self.legs, self.opens, self.closes, line.places
        clock, limit = shift.ready - self.sector.reload_minutes, shift.due  # the first load is already on
        line.earliest = earliest = [clock] * len(places)
        line.latest = latest = [limit] * len(places)
        for index in range(1, len(places)):
            place = places[index]
            clock += legs[places[index - 1]][place]
            earliest[index] = clock = clock if clock > opens[place] else opens[place]
        for index in range(len(places) - 1, 0, -1):
            if earliest[index] > limit + LEEWAY_MINUTES:
                line.on_time = False
            place, _, urgent = line.visits[index - 1]
            limit -= legs[place][places[index]]
            latest[index - 1] = limit = limit if limit < closes[place][urgent] else closes[place][urgent]


def _largest_first(shifts: Sequence[Shift], order: Order) -> list[int]:
    admitted = (number for number, shift in enumerate(shifts) if shift.truck not in order.barred)
    return sorted(admitted, key=lambda number: -shifts[number].capacity)


def _in_a_row(trips: Trips) -> list[Visit]:
    return [HOME, *(visit for trip in trips for visit in (*trip, HOME))]
