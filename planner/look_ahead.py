"""What each station asks of the next seven departures, and what a unit left there saves after them."""

import math

import numpy as np

from planner.checker import deadlines
from planner.demand import Demand, any_trip_km, km_rates, within_reach
from planner.plan import Plan
from planner.problem import Problem, Station
from planner.roads import DEPOT, Roads
from planner.search.core.tables import NOBODY, Table
from planner.shortage import fair_shares
from planner.turns import is_lasting_shortage, short_day, take_turns

ARRIVAL_DAYS = 0.2  # how far into its selling day a station typically sees the truck
SAFE_DEVIATIONS = 1.3  # how far above its mean a skipped station's use may run
BUSY_DEVIATIONS = 2  # and a served one's, before its truck comes
DETOUR_SHARE = 0.7  # what a visit adds to a trip, over the distance to the three nearest places
MOVED_VISITS = 0.25  # what it costs to move a station's expected day, in such detours
LEAST_DROP_DAYS = 0.5
LEAST_DROP_UNITS = 5
OVER_IDEAL = 1.3  # what later deliveries really cost, over full trucks and such detours
DISCOUNT = 0.3  # what a departure counts for beside the one before it
FURTHEST_DAYS = 365


class Outlook:
    """How one station stands for the coming days, if it sells as usual."""

    def __init__(self, problem: Problem, roads: Roads, number: int) -> None:
        self.problem, self.station, self.departures = problem, problem.stations[number], problem.departures()
        station = self.station
        self.full = station.capacity or problem.target(station.daily_use)
        soonest = max(station.opens_minute or 0, float(roads.minutes(DEPOT, number + 1)))
        self.arrival_days = min(1, max(ARRIVAL_DAYS, soonest / (60 * problem.selling_hours)))

    def selling_days(self, first: int, until: int) -> int:
        if self.station.selling_days is None:
            return until - first
        return sum(map(self.station.sells_on, range(first, until)))

    def sold_by(self, day: int) -> float:
        return self.station.daily_use * self.selling_days(0, day)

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
        safe = self.safe_stock(self.selling_days(day, following), 0 if day else self.station.count_age_days)
        return math.ceil(self.sold_by(day) + safe - self.station.stock)

    def room_today(self) -> int:
        station = self.station
        wanted = station.fixed_units is not None or (station.daily_use and station.sells_on(0))
        return self.problem.room(station) if wanted else 0

    def owed_today(self) -> int:
        """Nothing if it can wait. Otherwise what it lacks, as far as it has room."""
        if self.station.fixed_units is not None:
            return self.station.fixed_units
        return max(0, min(self.room_today(), self.lack_on(0)))

    def days_lasting(self, stock: int) -> int:
        """Selling days until, with that stock, it can wait no longer."""
        spare_days = (stock - self.safe_stock(1)) / self.station.daily_use
        return math.floor(min(max(spare_days, 0) + 1, FURTHEST_DAYS))

    def write(self, wants: Table, room_today: int) -> None:
        station, owed, most = self.station, 0, 0
        for want, day in zip(wants, self.departures, strict=True):
            if day:
                want.most_that_day = self.full if station.daily_use and station.sells_on(day) else 0
                most = max(most, math.floor(self.sold_by(day)) + self.full - station.stock)
                owed = max(owed, min(self.lack_on(day), most, owed + want.most_that_day))
            else:
                want.most_that_day = most = room_today
                owed = min(self.owed_today(), most)
            want.owed, want.most = owed, most
            want.first_day, want.second_day = (
                min(owed, math.ceil(self.sold_by(day) + days * station.daily_use) - station.stock)
                for days in (1, 2)
            )
            want.least_drop = self._least_drop(day, owed, room_today)

    def _least_drop(self, day: int, owed: int, room_today: int) -> int:
        """A small station, or one that cannot wait, may still be filled."""
        problem, use = self.problem, self.station.daily_use
        if owed and not day:
            return min(problem.least_drop, room_today)
        least = max(problem.least_drop, LEAST_DROP_UNITS, math.ceil(LEAST_DROP_DAYS * use))
        return max(1, min(least, self.full, max(math.floor(use), 0 if day else room_today)))


def outlooks(problem: Problem, roads: Roads) -> list[Outlook]:
    return [Outlook(problem, roads, number) for number in range(len(problem.stations))]


def week_demand(problem: Problem, roads: Roads, cascade: Plan) -> Demand:
    """Each station is owed enough never to run dry. Any other unit is worth the km that it spares later."""
    departures, stations = problem.departures(), outlooks(problem, roads)
    demand = Demand.blank(problem, roads, len(departures))
    demand.days.weight = DISCOUNT ** np.arange(len(departures))
    rooms = within_reach(problem, roads, cascade, [outlook.room_today() for outlook in stations])
    rate = km_rates(problem).min(initial=1)
    for number, outlook in enumerate(stations):
        place, wants, station = demand.places[number], demand.wants[number], outlook.station
        outlook.write(wants, rooms[number])
        visit_km = rate * _detour_km(roads, number + 1) + problem.stop_km
        usual_drop = (
            max(1, station.daily_use * outlook.days_lasting(outlook.full)) if station.daily_use else 1
        )
        wants.worth_km = OVER_IDEAL * (place.haul_km + visit_km / usual_drop) * demand.days.weight
        told = station.expected_day
        place.expected_day = departures.index(told) if told in departures else NOBODY
        place.moved_km = MOVED_VISITS * visit_km
    demand.short_day = short_day(problem, demand)
    if is_lasting_shortage(problem, demand):
        take_turns(problem, demand, [[o.selling_days(0, day + 1) for day in departures] for o in stations])
    elif demand.wants.owed[:, 0].sum() > demand.days[0].stock:
        _share_today(problem, roads, demand)
    # Stations run lower than under top-up, so the truck must come in time for a busy day, not a usual one.
    demand.add_urgency(problem, deadlines(_on_a_busy_day(problem), cascade), cascade)
    return demand


def _share_today(problem: Problem, roads: Roads, demand: Demand) -> None:
    """A shortage that will pass is shared out as under top-up."""
    today = demand.wants[:, 0]
    needs = np.minimum([problem.need(station) for station in problem.stations], today.most_that_day)
    today.owed = fair_shares(problem.stations, needs.tolist(), int(demand.days[0].stock))
    today.first_day, today.second_day = np.minimum([today.first_day, today.second_day], today.owed)
    today.least_drop = np.where(today.owed, np.minimum(today.least_drop, today.owed), today.least_drop)
    today.worth_km = 0  # or a unit past a station's share would look better than one within another's
    demand.days[0].unit_km = any_trip_km(problem, roads)


def _detour_km(roads: Roads, place: int) -> float:
    return DETOUR_SHARE * float(np.sort(roads.km[place] + roads.km[:, place])[1:4].mean()) / 2


def _on_a_busy_day(problem: Problem) -> Problem:
    def busy(station: Station) -> Station:
        use = station.daily_use * (1 + BUSY_DEVIATIONS * station.use_variation)
        return station.model_copy(update={"daily_use": use})

    return problem.model_copy(update={"stations": tuple(map(busy, problem.stations))})
