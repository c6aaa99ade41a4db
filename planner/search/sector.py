"""What the search works on: a whole day, or a part of one that a child can improve on its own."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

from planner.roads import DEPOT, Roads

# What a missing unit weighs on top of its own 1, while the station is under one and under two days of cover.
FIRST_DAY_WEIGHT = 1000
SECOND_DAY_WEIGHT = 3

# Tie-breaks: at equal km, fewer stops, and then an idle truck rather than a second trip.
STOP_KM = 1e-4
RELOAD_KM = 1e-6

LEEWAY_MINUTES = 1e-6  # the same times, added in another order, must stay on time


class Order(NamedTuple):
    """What one station asks of the day."""

    owed: int = 0  # delivered at any km, unless a limit prevents it
    most: int = 0
    worth_km: float = 0  # of each unit; decides how much goes there beyond what is owed
    least_drop: int = 1  # a stop that nothing is owed for leaves at least this much
    first_day: int = 0  # the part of `owed` that brings it to one day of cover
    second_day: int = 0
    urgent_units: int = 0  # one stop leaves at least this much...
    urgent_minute: float = math.inf  # ...by this minute
    opens: float = 0
    closes: float = math.inf
    barred: frozenset[int] = frozenset()  # trucks, by index

    def latest(self, urgent: bool) -> float:
        return min(self.closes, self.urgent_minute) if urgent else self.closes

    def shortfall(self, units: int) -> int:
        if units >= self.owed:
            return 0
        first, second = max(0, self.first_day - units), max(0, self.second_day - units)
        return self.owed - units + FIRST_DAY_WEIGHT * first + SECOND_DAY_WEIGHT * second

    def remainder(self, elsewhere: int, most: int) -> Self:
        """What is left to ask for once `elsewhere` units come by other means."""
        owed, first, second = (
            max(0, min(most, units - elsewhere)) for units in (self.owed, self.first_day, self.second_day)
        )
        return self._replace(owed=owed, most=most, first_day=first, second_day=second)


class Shift(NamedTuple):
    """A stretch of one truck's day, from leaving the depot loaded to being back."""

    truck: int
    capacity: int
    ready: float
    due: float


class Visit(NamedTuple):
    place: int
    units: int
    urgent: bool = False  # the stop that answers its order's `urgent_minute`


Trips = list[list[Visit]]  # one shift's
Schedule = list[Trips]  # one entry per shift


class Score(NamedTuple):
    """Lower is better, field by field: whom a schedule serves comes first, and km second."""

    urgent_missed: int
    units_under_floor: int
    shortfall: int
    cost_km: float


def visits_of(schedule: Schedule) -> Iterator[Visit]:
    return (visit for trips in schedule for trip in trips for visit in trip)


def units_by_place(schedule: Schedule) -> Counter[int]:
    units: Counter[int] = Counter()
    for visit in visits_of(schedule):
        units[visit.place] += visit.units
    return units


def load(trip: Sequence[Visit]) -> int:
    return sum(visit.units for visit in trip)


@dataclass(frozen=True)
class Sector:
    roads: Roads
    orders: Sequence[Order]  # by place; the depot's is blank
    shifts: Sequence[Shift]
    stop_minutes: float
    reload_minutes: float
    floor_units: int  # no fewer than the cascade delivers
    stock_units: int  # no more than the depot has

    def latest(self, visit: Visit) -> float:
        return self.orders[visit.place].latest(visit.urgent)

    def is_timed(self) -> bool:
        return any(shift.due < math.inf for shift in self.shifts) or any(
            order.closes < math.inf or order.urgent_units for order in self.orders if order.most
        )

    def wanting(self, schedule: Schedule) -> list[int]:
        """The places that could take more."""
        units = units_by_place(schedule)
        return [place for place, order in enumerate(self.orders) if units[place] < order.most]

    def km(self, schedule: Schedule) -> float:
        return sum(self.roads.trip_km([v.place for v in trip]) for trips in schedule for trip in trips)

    def score(self, schedule: Schedule) -> Score:
        units, visits = units_by_place(schedule), list(visits_of(schedule))
        answered = {visit.place for visit in visits if visit.urgent}
        reloads = sum(len(trips) - 1 for trips in schedule if trips)
        worth = sum(self.orders[place].worth_km * given for place, given in units.items())
        return Score(
            sum(1 for order in self.orders if order.urgent_units) - len(answered),
            max(0, self.floor_units - units.total()),
            sum(order.shortfall(units[place]) for place, order in enumerate(self.orders)),
            round(self.km(schedule) + STOP_KM * len(visits) + RELOAD_KM * reloads - worth, 7),
        )

    def drive(self, trip: Sequence[Visit], leaves: float) -> tuple[list[float], float]:
        """When each visit starts, and when the truck is back."""
        clock, here, starts = leaves, DEPOT, list[float]()
        for visit in trip:
            arrival = clock + float(self.roads.minutes(here, visit.place))
            starts.append(max(arrival, self.orders[visit.place].opens))
            clock, here = starts[-1] + self.stop_minutes, visit.place
        return starts, clock + float(self.roads.minutes(here, DEPOT))

    def allows(self, shift: Shift, trips: Trips) -> bool:
        leaves = shift.ready
        for trip in trips:
            starts, back = self.drive(trip, leaves)
            if load(trip) > shift.capacity or back > shift.due + LEEWAY_MINUTES:
                return False
            for visit, start in zip(trip, starts, strict=True):
                if (
                    start > self.latest(visit) + LEEWAY_MINUTES
                    or shift.truck in self.orders[visit.place].barred
                ):
                    return False
            leaves = back + self.reload_minutes
        return True
