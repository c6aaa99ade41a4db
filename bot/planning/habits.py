"""What the past days mean for the next plan: who went where, who went out, and who was promised what."""

from collections import Counter
from datetime import date
from typing import Any

from bot.books.stock import History
from bot.depot.calendar import DAY
from bot.depot.state import Depot
from bot.planning import archive
from bot.planning.day_plan import DayPlan
from planner.problem import RECENT_DAYS
from storage import people, plans, routes
from storage.people import Post

USUAL_OF = 3  # deliveries: one odd day does not change a station's usual truck
WEEK = 7 * DAY


class Habits:
    def __init__(self, depot: Depot, day: date) -> None:
        self.depot, self.day = depot, day
        self.looks_ahead = depot.settings.policy == "look-ahead"
        last_week = routes.of_days(depot.db, day - WEEK, day - DAY)
        outings = {(stop.truck, stop.day) for stop in last_week if not stop.is_lost}
        self.days_out = Counter(truck for truck, _day in outings)
        earlier = [issue for issue in plans.since(depot.db, day - RECENT_DAYS * DAY) if issue.day < day]
        self.days_known = (day - earlier[0].day).days if earlier else 0
        self.told = expected_days(archive.load(depot, earlier[-1])) if earlier and self.looks_ahead else {}

    def of_truck(self, truck: str) -> dict[str, Any]:
        has_driver = bool(people.reachable(self.depot.db, Post("driver", truck)))
        return {"has_driver": has_driver, "days_out": self.days_out[truck]}

    def of_station(self, past: History) -> dict[str, Any]:
        made = sorted((d for d in past.made if d.day < self.day), key=lambda delivery: delivery.day)
        trucks = Counter([delivery.truck for delivery in reversed(made) if delivery.truck][:USUAL_OF])
        habits: dict[str, Any] = {"usual_truck": trucks.most_common(1)[0][0] if trucks else None}
        if self.looks_ahead and self.days_known:
            units: Counter[int] = Counter()
            for delivery in made:
                units[(self.day - delivery.day).days] += delivery.expected
            habits["recent_units"] = [units[ago] for ago in range(self.days_known, 0, -1)]
        if (told := self.told.get(past.station.id)) and told >= self.day:
            habits["expected_day"] = (told - self.day).days
        return habits


def expected_days(day_plan: DayPlan) -> dict[str, date]:
    """By station, its first visit after that plan's day, as look-ahead sees it."""
    days = dict(day_plan.plan.next_visit_days or {})
    for departure in reversed(day_plan.plan.coming or ()):
        days |= dict.fromkeys(departure.stations, departure.days)
    return {station: day_plan.day + ahead * DAY for station, ahead in days.items() if ahead and day_plan.day}
