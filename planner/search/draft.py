"""A schedule being edited, which knows in constant time where one more visit would fit."""

from collections.abc import Iterable
from copy import copy
from itertools import groupby
from typing import NamedTuple, Self

import numpy as np

from planner.roads import DEPOT
from planner.search.sector import (
    LEEWAY_MINUTES,
    RELOAD_KM,
    STOP_KM,
    Schedule,
    Score,
    Sector,
    Shift,
    Trips,
    Visit,
)

HOME = Visit(DEPOT, 0)


class Line(NamedTuple):
    """One shift's visits in a row, with HOME before, between and after its trips."""

    visits: list[Visit]
    places: list[int]
    earliest: list[float]  # when each visit starts
    latest: list[float]  # when it could start without making a later one late
    open_trips: list[tuple[int, int, int]]  # for those with room: first index, closing HOME, spare units
    cost_km: float
    on_time: bool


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
        self.closes = [
            [sector.latest(Visit(p, 0, u)) for u in (False, True)] for p in range(len(self.orders))
        ]
        self.lines = [self._line(s, _in_a_row(trips)) for s, trips in zip(self.shifts, schedule, strict=True)]
        self.units = [0] * len(self.orders)
        self.unanswered = {place for place, order in enumerate(self.orders) if order.urgent_units}
        self.stock = sector.stock_units
        for line in self.lines:
            for visit in line.visits:
                self._count(visit)

    def copy(self) -> Self:
        twin = copy(self)
        twin.lines, twin.units, twin.unanswered = self.lines[:], self.units[:], set(self.unanswered)
        return twin

    def schedule(self) -> Schedule:
        return [
            [list(trip) for away, trip in groupby(line.visits, key=HOME.__ne__) if away]
            for line in self.lines
        ]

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

    def _splice(self, number: int, start: int, end: int, visits: Iterable[Visit]) -> None:
        old = self.lines[number].visits
        self.lines[number] = self._line(self.shifts[number], [*old[:start], *visits, *old[end:]])

    def _count(self, visit: Visit) -> None:
        self.units[visit.place] += visit.units
        self.stock -= visit.units
        if visit.urgent:
            self.unanswered.discard(visit.place)

    def _line(self, shift: Shift, visits: list[Visit]) -> Line:
        km, places, open_trips = self.km, [DEPOT], []
        cost_km, here, first, spare = 0.0, DEPOT, 1, shift.capacity
        for place, units, _ in visits[1:]:
            cost_km += km[here][place] + (STOP_KM if place else RELOAD_KM * (first > 1))
            spare -= units
            if not place:
                if spare:
                    open_trips.append((first, len(places), spare))
                first, spare = len(places) + 1, shift.capacity
            places.append(place)
            here = place
        if not self.timed:
            return Line(visits, places, [], [], open_trips, cost_km, True)
        earliest, latest, on_time = self._times(shift, visits, places)
        return Line(visits, places, earliest, latest, open_trips, cost_km, on_time)

    def _times(
        self, shift: Shift, visits: list[Visit], places: list[int]
    ) -> tuple[list[float], list[float], bool]:
        legs, opens, closes, size = self.legs, self.opens, self.closes, len(places)
        clock, limit = shift.ready - self.sector.reload_minutes, shift.due  # the first load is already on
        earliest, latest, on_time = [clock] * size, [limit] * size, True
        for index in range(1, size):
            place = places[index]
            clock += legs[places[index - 1]][place]
            earliest[index] = clock = clock if clock > opens[place] else opens[place]
        for index in range(size - 1, 0, -1):
            if earliest[index] > limit + LEEWAY_MINUTES:
                on_time = False
            place, _, urgent = visits[index - 1]
            limit -= legs[place][places[index]]
            latest[index - 1] = limit = limit if limit < closes[place][urgent] else closes[place][urgent]
        return earliest, latest, on_time


def _in_a_row(trips: Trips) -> list[Visit]:
    return [HOME, *(visit for trip in trips for visit in (*trip, HOME))]
