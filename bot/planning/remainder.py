"""What is left of a day whose trucks are out: what each station is owed, and when each truck is free.

Ordinary sales must not call the trucks back everywhere, so each station is still owed what the morning's
plan meant it to have. Only a newer count changes that, from a station running out or still waiting.
"""

from collections import Counter
from collections.abc import Sequence
from datetime import date, datetime
from typing import NamedTuple

from bot.books.progress import Progress
from bot.books.stock import OVERDUE, History
from bot.depot.calendar import MINUTE
from bot.depot.state import Depot
from bot.parsing import skips
from bot.planning import archive
from bot.planning.day_problem import ONE_DAY, within
from bot.planning.loads import GasOut
from planner import Problem
from planner.problem import Station, Truck
from storage import choices, plans, routes
from storage.deliveries import Delivery
from storage.routes import IssuedStop


class Debt(NamedTuple):
    """How one station stands."""

    stock: int  # with the day's deliveries made
    owed: int


class Remainder:
    """Splits a begun day into what is done or under way, and what can still be planned."""

    def __init__(self, depot: Depot, day: date, leaves_at: datetime, underway: dict[str, Progress]) -> None:
        self.depot, self.day, self.leaves_at, self.underway = depot, day, leaves_at, underway
        self.morning: dict[str, Debt] = {}
        self.ordered: set[str] = set()  # in the morning's plan
        self.news_after = depot.calendar.cutoff(day)
        if issue := plans.at_departure(depot.db, day):
            self.news_after = min(self.news_after, issue.issued_at)
            day_plan = archive.load(depot, issue)
            meant = day_plan.plan.delivered()
            meant.update({gap.station: gap.units for gap in day_plan.plan.unserved})
            self.morning = {s.id: Debt(s.stock, meant[s.id]) for s in day_plan.problem.stations}
            self.ordered = {s.id for s in day_plan.problem.stations if s.ordered_units is not None}

        begun = {stop.id for way in underway.values() for stop in way.stops}
        orders = choices.of_day(depot.db, day).orders
        self.awaited: Counter[str] = Counter()  # by station, its stops that have not set out, orders aside
        self.let_down: set[str] = set()  # the stations whose truck has dropped out
        for stop in routes.of_days(depot.db, day, day):
            if stop.is_lost and stop.units:
                self.let_down.add(stop.station)
            elif stop.id not in begun and stop.station not in orders:
                self.awaited[stop.station] += stop.units

    def split(
        self, problem: Problem, histories: list[History], working: set[str], gas: GasOut
    ) -> tuple[Problem, Problem]:
        """The whole day's problem, for the PDF, and the part that is still to be solved."""
        as_it_began, as_it_stands = [], []
        for station, past in zip(problem.stations, histories, strict=True):
            stock, owed = self._debt(problem, station, past)
            on_stops = sum(d.expected for d in self._todays(past) if isinstance(d, IssuedStop))
            as_it_began.append(station.model_copy(update={"stock": max(0, stock - on_stops)}))
            now: dict[str, object] = {"stock": stock, "owed_units": owed}
            if on_stops:
                now["dry_days"] = 0
            if station.ordered_units is not None:
                now["ordered_units"] = owed
            as_it_stands.append(within(station, working).model_copy(update=now))

        rest = ONE_DAY | {
            "stations": tuple(as_it_stands),
            "trucks": tuple(self._when_ready(truck) for truck in problem.trucks if truck.id in working),
        }
        if problem.depot_stock is not None:
            rest["depot_stock"] = max(0, problem.depot_stock - gas.gone) + gas.spare_units
        if problem.fuel_litres is not None:
            rest["fuel_litres"] = max(0, problem.fuel_litres - litres_begun(problem, self.underway))
        return problem.model_copy(update={"stations": tuple(as_it_began)}), problem.model_copy(update=rest)

    def _todays(self, past: History) -> list[Delivery]:
        """Its kept stops, made or still to come, and whatever came unplanned."""
        return [delivery for delivery in past.deliveries if delivery.day == self.day]

    def _debt(self, problem: Problem, station: Station, past: History) -> Debt:
        todays, morning = self._todays(past), self.morning.get(station.id)
        come = sum(delivery.expected for delivery in todays)
        unseen = [d for d in todays if isinstance(d, IssuedStop) and d.is_due and d not in past.made]
        stock = station.stock if morning is None else morning.stock + come

        if past.station.closed:
            return Debt(stock, 0)
        if station.ordered_units is not None:
            return Debt(stock, max(0, station.ordered_units - come))
        if _turned_away(past, self.day):
            return Debt(stock, 0)

        if morning is None:
            owed = problem.need(station)
        else:
            meant = morning.owed
            if station.id in self.ordered:  # the order has been taken back
                meant = problem.need(station.model_copy(update={"stock": morning.stock}))
            owed = max(0, meant - _settled(todays))
            count = self._newer_count(past, todays)
            if count is not None and (count < station.daily_use or owed):
                coming = sum(stop.units for stop in unseen if not self._is_long_over(stop.truck))
                stock = past.last_count_and_movements() + coming
                owed = problem.need(station.model_copy(update={"stock": stock}))
            elif not come:  # a revision may have promised more than the morning's plan did
                owed = max(owed, self.awaited[station.id])

        if 0 < owed < problem.least_drop and station.id in self.let_down and not come:
            owed = problem.least_drop  # another truck is worth sending only with that much
        if station.capacity:  # whatever may still be on its way has to fit too
            room = station.capacity - station.stock - sum(stop.units for stop in unseen)
            owed = max(0, min(owed, room))
        return Debt(stock, owed)

    def _newer_count(self, past: History, todays: Sequence[Delivery]) -> int | None:
        """One that neither the morning's plan nor a driver who skipped the station could know of."""
        skipped_at = [d.confirmed_at for d in todays if d.arrived == 0 and d.confirmed_at]
        if past.last is None or not past.reported_since(max([self.news_after, *skipped_at])):
            return None
        return past.last.units

    def _is_long_over(self, truck: str) -> bool:
        """A truck whose driver marks nothing, and which should have been home long ago."""
        way = self.underway[truck]
        is_marking = any(stop.delivered is not None for stop in way.stops)
        return not is_marking and way.kept[-1].home_at + OVERDUE < self.depot.now

    def _when_ready(self, truck: Truck) -> Truck:
        """With the minute at which it can leave loaded. One with another trip to make is loading already."""
        way = self.underway.get(truck.id, Progress())
        ready_at = way.next_leaves_at
        if ready_at is None:
            home_at = max([self.depot.now, *(trip.home_at for trip in way.kept)])
            ready_at = home_at + self.depot.settings.reload_minutes * MINUTE
        return truck.model_copy(update={"ready_minute": max(0, (ready_at - self.leaves_at) / MINUTE)})


def litres_begun(problem: Problem, underway: dict[str, Progress]) -> float:
    """The fuel that is burnt, or about to be, on the trips that have left."""
    rates = {truck.id: truck.litres_per_100km or 0 for truck in problem.trucks}
    return sum(trip.km * rates[truck] / 100 for truck, way in underway.items() for trip in way.kept)


def _turned_away(past: History, day: date) -> bool:
    """A driver found it shut or full that day, and it has not been heard from since."""
    for delivery in past.deliveries:
        if delivery.day != day or delivery.delivered != 0 or skips.is_the_trucks_trouble(delivery.note):
            continue
        if delivery.delivered_at is None or not past.reported_since(delivery.delivered_at):
            return True
    return False


def _settled(deliveries: Sequence[Delivery]) -> int:
    """The units that it is owed no more. A station that took only part of its load did not want the rest."""
    settled = 0
    for delivery in deliveries:
        if delivery.arrived and not skips.is_short_aboard(delivery.note):
            settled += max(delivery.units, delivery.expected)
        else:
            settled += delivery.expected
    return settled
