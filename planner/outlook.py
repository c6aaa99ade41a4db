"""How one station stands for the week's departures, if it sells as usual."""

import math

from planner.problem import Problem
from planner.roads import DEPOT, Roads

ARRIVAL_DAYS = 0.2  # how far into its selling day a station typically sees the truck
SAFE_DEVIATIONS = 1.3  # how far above its mean a skipped station's use may run
FURTHEST_DAYS = 365


class Outlook:
    """Days count from today's departure."""

    def __init__(self, problem: Problem, roads: Roads, number: int) -> None:
        station = problem.stations[number]
        self.problem, self.station, self.departures = problem, station, problem.departures()
        self.full = station.capacity or problem.target(station.daily_use)
        soonest = max(station.opens_minute or 0, float(roads.minutes(DEPOT, number + 1)))
        self.arrival_days = min(1, max(ARRIVAL_DAYS, soonest / (60 * problem.selling_hours)))

    def selling_days(self, first: int, until: int) -> int:
        """How many there are from the first day to the eve of the other."""
        if self.station.selling_days is None:
            return until - first
        return sum(map(self.station.sells_on, range(first, until)))

    def sold_by(self, day: int) -> float:
        """Its usual sales from today until that day's departure."""
        return self.station.daily_use * self.selling_days(0, day)

    def is_open(self, day: int) -> bool:
        """Whether it takes, that day, deliveries that nobody ordered."""
        return self.station.daily_use > 0 and self.station.sells_on(day)

    def order_on(self, day: int) -> int | None:
        """The dispatcher's order for that day, if there is one."""
        if day == 0:
            return self.station.ordered_units
        return self.problem.choices_on(day).orders.get(self.station.id)

    def safe_stock(self, days: int, age_days: float = 0) -> float:
        """Enough for so many selling days and until the next truck arrives, even if sales run high."""
        days_unserved = days + self.arrival_days
        doubt_days = SAFE_DEVIATIONS * self.station.use_variation * math.sqrt(days_unserved + age_days)
        return self.station.daily_use * (days_unserved + doubt_days)

    def lack_on(self, day: int) -> int:
        """What it must have had by that departure to last until the next that finds it selling."""
        last = self.departures[-1]
        later = (d for d in (*self.departures, *range(last + 1, last + 8)) if d > day)
        following = next((d for d in later if self.station.sells_on(d)), last + 1)
        age_days = self.station.count_age_days if day == 0 else 0
        safe = self.safe_stock(self.selling_days(day, following), age_days)
        return math.ceil(self.sold_by(day) + safe - self.station.stock)

    def room_today(self) -> int:
        """The most that it may get today."""
        if self.station.fixed_units is None and not self.is_open(0):
            return 0
        return self.problem.room(self.station)

    def owed_today(self) -> int:
        """Nothing if it can wait. Otherwise what it lacks, as far as it has room."""
        if self.station.fixed_units is not None:
            return self.station.fixed_units
        return max(0, min(self.room_today(), self.lack_on(0)))

    def days_lasting(self, stock: int) -> int:
        """Selling days until, with that stock, it can wait no longer."""
        spare_days = (stock - self.safe_stock(1)) / self.station.daily_use
        return math.floor(min(max(spare_days, 0) + 1, FURTHEST_DAYS))


def outlooks(problem: Problem, roads: Roads) -> list[Outlook]:
    """One for each station."""
    return [Outlook(problem, roads, number) for number in range(len(problem.stations))]
