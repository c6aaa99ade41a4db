"""What the past days mean for the next plan: who went where, who went out, and who was promised what."""

from collections import Counter
from datetime import date
from typing import Any

from bot.books.stock import History
from bot.depot.calendar import DAY
from bot.depot.state import Depot
from planner.problem import RECENT_DAYS
from storage import deliveries, people, plans, promises
from storage.people import Post

USUAL_OF = 3  # deliveries: one odd day does not change a station's usual truck
WEEK = 7 * DAY


class Habits:
    """The past as it bears on one day's plan, in the problem's fields."""

    def __init__(self, depot: Depot, day: date) -> None:
        self.depot, self.day = depot, day
        self.departure = depot.calendar.departure(day)
        outings = deliveries.outings(depot.db, day - WEEK, day - DAY)
        self.days_out = Counter(truck for _day, truck in outings)
        self.promised = {promise.station: promise for promise in reversed(promises.standing(depot.db, day))}
        self.days_known = 0
        earlier = [issue for issue in plans.since(depot.db, day - RECENT_DAYS * DAY) if issue.day < day]
        if earlier and depot.settings.policy == "look-ahead":
            self.days_known = (day - earlier[0].day).days

    def of_truck(self, truck: str) -> dict[str, Any]:
        """Whether it has a driver, and how much it has worked lately."""
        has_driver = bool(people.reachable(self.depot.db, Post("driver", truck)))
        return {"has_driver": has_driver, "days_out": self.days_out[truck]}

    def of_station(self, past: History) -> dict[str, Any]:
        """Its usual truck, what it has had lately, and the day that it was told."""
        made = sorted((d for d in past.made if d.day < self.day), key=lambda delivery: delivery.day)
        habits: dict[str, Any] = {}
        trucks = Counter([delivery.truck for delivery in reversed(made) if delivery.truck][:USUAL_OF])
        if trucks:
            habits["usual_truck"] = trucks.most_common(1)[0][0]
        if self.days_known:
            units: Counter[int] = Counter()
            for delivery in made:
                units[(self.day - delivery.day).days] += delivery.expected
            habits["recent_units"] = [units[ago] for ago in range(self.days_known, 0, -1)]
            habits["recent_dry_days"] = past.dry_between(
                self.departure - self.days_known * DAY, self.departure
            )
        if promise := self.promised.get(past.station.id):
            habits["expected_day"] = (promise.day - self.day).days
            habits["told_days_ago"] = max(0, round((self.departure - promise.made_at) / DAY, 5))
        return habits
