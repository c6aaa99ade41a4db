"""What is left of a day whose trucks are out.

Ordinary sales must not call the trucks back everywhere, so each station is still owed what the morning's
plan meant it to have. Only a newer count changes that, from a station running out or still waiting.
"""

from collections.abc import Sequence
from datetime import date, datetime
from typing import NamedTuple

from bot.books.progress import Progress
from bot.books.stock import OVERDUE, History
from bot.depot.calendar import MINUTE
from bot.depot.state import Depot
from bot.parsing import skips
from bot.planning import archive
from bot.planning.day_problem import within
from planner import Problem
from planner.problem import Station, Truck
from storage import plans, routes
from storage.deliveries import Delivery
from storage.routes import Stop

ANY_COVER_DAYS = 1000  # so that a station's capacity alone sets its need


class Due(NamedTuple):
    stock: int  # with the day's deliveries made
    owed: int


class Remainder:
    def __init__(self, depot: Depot, day: date, leaves_at: datetime, underway: dict[str, Progress]) -> None:
        self.depot, self.day, self.leaves_at, self.underway = depot, day, leaves_at, underway
        self.morning: dict[str, Due] = {}
        self.ordered: set[str] = set()  # in the morning's plan
        self.news_after = depot.calendar.cutoff(day)
        if issue := plans.at_departure(depot.db, day):
            self.news_after = min(self.news_after, issue.issued_at)
            day_plan = archive.load(depot, issue)
            meant = day_plan.plan.delivered()
            meant.update({gap.station: gap.units for gap in day_plan.plan.unserved})
            self.morning = {s.id: Due(s.stock, meant[s.id]) for s in day_plan.problem.stations}
            self.ordered = {s.id for s in day_plan.problem.stations if s.ordered_units is not None}

    def split(self, problem: Problem, histories: list[History], working: set[str]) -> tuple[Problem, Problem]:
        """The whole day's problem, for the PDF, and the part that is still to be solved."""
        pairs = zip(problem.stations, histories, strict=True)
        dues = [(station, past, self._due(problem, station, past)) for station, past in pairs]
        before = (
            station.model_copy(update={"stock": max(0, due.stock - _on_stops(self._todays(past)))})
            for station, past, due in dues
        )
        rest = {
            "cover_days": ANY_COVER_DAYS,
            "stations": tuple(_needing(within(station, working), due) for station, _past, due in dues),
            "trucks": tuple(self._when_ready(truck) for truck in problem.trucks if truck.id in working),
            "depot_stock": None
            if problem.depot_stock is None
            else max(0, problem.depot_stock - self._given()),
            "fuel_litres": None
            if problem.fuel_litres is None
            else max(0, problem.fuel_litres - litres_begun(problem, self.underway)),
        }
        return problem.model_copy(update={"stations": tuple(before)}), problem.model_copy(update=rest)

    def _todays(self, past: History) -> list[Delivery]:
        """Its kept stops, made or still to come, and whatever came unplanned."""
        return [delivery for delivery in past.deliveries if delivery.day == self.day]

    def _due(self, problem: Problem, station: Station, past: History) -> Due:
        todays = self._todays(past)
        unseen = [d for d in todays if isinstance(d, Stop) and d.is_due and d not in past.made]
        morning, come = self.morning.get(station.id), sum(delivery.expected for delivery in todays)
        if station.ordered_units is not None:
            owed = 0 if past.station.closed else max(0, station.ordered_units - come)
            return Due(morning.stock + come if morning else station.stock, owed)
        if morning and station.id in self.ordered:  # the order has been taken back
            morning = morning._replace(owed=problem.need(station.model_copy(update={"stock": morning.stock})))
        if morning is None:
            due = Due(station.stock, problem.need(station))
        else:
            due = Due(morning.stock + come, max(0, morning.owed - _settled(todays)))
            news_after = max(
                [self.news_after, *filter(None, (d.confirmed_at for d in todays if d.arrived == 0))]
            )
            count = past.last.units if past.last and past.reported_since(news_after) else None
            if count is not None and (count < station.daily_use or due.owed):
                coming = sum(stop.units for stop in unseen if not self._is_long_over(stop.truck))
                stock = past.last_count_and_movements() + coming
                due = Due(stock, problem.need(station.model_copy(update={"stock": stock})))
        if station.capacity:  # whatever may still be on its way has to fit too
            room = station.capacity - station.stock - sum(stop.units for stop in unseen)
            due = due._replace(owed=max(0, min(due.owed, room)))
        return due._replace(owed=0) if past.station.closed or turned_away(past, self.day) else due

    def _is_long_over(self, truck: str) -> bool:
        """A truck whose driver marks nothing, and which should have been home long ago."""
        way = self.underway[truck]
        is_marking = any(stop.delivered is not None for stop in way.stops)
        return not is_marking and way.kept[-1].home_at + OVERDUE < self.depot.now

    def _given(self) -> int:
        """All that has left the depot today, delivered or not."""
        trucks = self.underway.values()
        trips = (trip for truck in trucks for trip in truck.kept)
        loaded = sum(max(trip.load, _on_stops(trip.stops)) for trip in trips)
        stranded = routes.stranded(self.depot.db, self.day).values()
        return loaded + sum(truck.stranded_units for truck in trucks) + sum(stranded)

    def _when_ready(self, truck: Truck) -> Truck:
        """One that had another trip to make is loading for it already."""
        way, now = self.underway.get(truck.id, Progress()), self.depot.now
        home_at = max(now, way.kept[-1].home_at) if way.kept else now
        ready_at = way.next_leaves_at or home_at + self.depot.settings.reload_minutes * MINUTE
        return truck.model_copy(update={"ready_minute": max(0, (ready_at - self.leaves_at) / MINUTE)})


def litres_begun(problem: Problem, underway: dict[str, Progress]) -> float:
    """Burnt, or about to be, on the trips that have left."""
    rates = {truck.id: truck.litres_per_100km or 0 for truck in problem.trucks}
    return sum(trip.km * rates[truck] / 100 for truck, way in underway.items() for trip in way.kept)


def turned_away(past: History, day: date) -> bool:
    """A driver found it shut or full that day, and it has not been heard from since."""
    return any(
        d.day == day
        and d.delivered == 0
        and not skips.is_the_trucks_trouble(d.note)
        and not (d.delivered_at and past.reported_since(d.delivered_at))
        for d in past.deliveries
    )


def _on_stops(deliveries: Sequence[Delivery]) -> int:
    return sum(delivery.expected for delivery in deliveries if isinstance(delivery, Stop))


def _settled(deliveries: Sequence[Delivery]) -> int:
    """A station that took only part of its load did not want the rest."""
    return sum(
        max(d.units, d.expected) if d.arrived and not skips.is_short_aboard(d.note) else d.expected
        for d in deliveries
    )


def _needing(station: Station, due: Due) -> Station:
    order = None if station.ordered_units is None else due.owed
    size = {"capacity": due.stock + due.owed} if due.owed else {"capacity": None, "daily_use": 0.0}
    return station.model_copy(update={"stock": due.stock, "ordered_units": order, **size})
