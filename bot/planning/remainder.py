"""What is left of a day whose trucks are out.

Ordinary sales must not call the trucks back everywhere, so each station is still owed what the morning's
plan meant it to have. Only a newer count changes that, from a station running out or still waiting.
"""

from collections import Counter
from datetime import date, datetime
from typing import NamedTuple

from bot.books.progress import Progress
from bot.books.stock import History
from bot.depot.calendar import MINUTE
from bot.depot.state import Depot
from bot.planning import archive
from bot.planning.day_problem import within
from planner import Problem
from planner.problem import Station, Truck
from storage import days, network, plans

ANY_COVER_DAYS = 1000  # so that a station's capacity alone sets its need


class Due(NamedTuple):
    stock: int  # with the kept stops made
    owed: int


class Remainder:
    def __init__(self, depot: Depot, day: date, leaves_at: datetime, underway: dict[str, Progress]) -> None:
        self.depot, self.day, self.leaves_at, self.underway = depot, day, leaves_at, underway
        self.kept_units: Counter[str] = Counter()
        for stop in (stop for truck in underway.values() for stop in truck.stops):
            self.kept_units[stop.station] += stop.expected
        self.morning: dict[str, Due] = {}
        self.news_after = depot.calendar.cutoff(day)
        if issue := plans.at_departure(depot.db, day):
            self.news_after = min(self.news_after, issue.issued_at)
            day_plan = archive.load(depot, issue)
            meant = day_plan.plan.delivered() + Counter(
                {gap.station: gap.units for gap in day_plan.plan.unserved}
            )
            self.morning = {s.id: Due(s.stock, meant[s.id]) for s in day_plan.problem.stations}

    def split(self, problem: Problem, histories: list[History]) -> tuple[Problem, Problem]:
        """The whole day's problem, for the PDF, and the part that is still to be solved."""
        dues = [(s, self._due(problem, s, past)) for s, past in zip(problem.stations, histories, strict=True)]
        before = (
            s.model_copy(update={"stock": max(0, due.stock - self.kept_units[s.id])}) for s, due in dues
        )
        working = {truck.id for truck in network.trucks(self.depot.db) if truck.in_service}
        rest = {
            "cover_days": ANY_COVER_DAYS,
            "stations": tuple(_needing(within(station, working), due) for station, due in dues),
            "trucks": tuple(self._when_ready(truck) for truck in problem.trucks if truck.id in working),
            "depot_stock": None
            if problem.depot_stock is None
            else max(0, problem.depot_stock - self._given()),
        }
        return problem.model_copy(update={"stations": tuple(before)}), problem.model_copy(update=rest)

    def _due(self, problem: Problem, station: Station, past: History) -> Due:
        if (morning := self.morning.get(station.id)) is None:
            due = Due(station.stock, problem.need(station))
        else:
            kept = self.kept_units[station.id]
            due = Due(morning.stock + kept, max(0, morning.owed - kept))
            count = past.last.stock if past.last and past.reported_since(self.news_after) else None
            if count is not None and (count < station.daily_use or due.owed):
                stock = past.last_count_and_deliveries()
                due = Due(stock, problem.need(station.model_copy(update={"stock": stock})))
        return due._replace(owed=0) if self._is_shut(past) else due

    def _is_shut(self, past: History) -> bool:
        """Closed, or skipped by a driver today and not heard from since."""
        skips = [
            s.confirmed_at for s in past.stops if s.day == self.day and s.delivered == 0 and s.confirmed_at
        ]
        return past.station.closed or bool(skips and not past.reported_since(max(skips)))

    def _given(self) -> int:
        """All that has left the depot today, delivered or not."""
        trucks = self.underway.values()
        loaded = sum(max(stop.units, stop.expected) for truck in trucks for stop in truck.stops)
        return (
            loaded
            + sum(truck.stranded_units for truck in trucks)
            + days.stranded_units(self.depot.db, self.day)
        )

    def _when_ready(self, truck: Truck) -> Truck:
        """One that had another trip to make is loading for it already."""
        way, now = self.underway.get(truck.id, Progress()), self.depot.now
        home_at = max(now, way.kept[-1].home_at) if way.kept else now
        ready_at = way.next_leaves_at or home_at + self.depot.settings.reload_minutes * MINUTE
        return truck.model_copy(update={"ready_minute": max(0, (ready_at - self.leaves_at) / MINUTE)})


def _needing(station: Station, due: Due) -> Station:
    size = {"capacity": due.stock + due.owed} if due.owed else {"capacity": None, "daily_use": 0.0}
    return station.model_copy(update={"stock": due.stock, **size})
