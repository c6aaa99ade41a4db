"""What each truck took from the depot, and where it has gone."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, datetime

from bot.depot.state import Depot
from storage import deliveries, facts, routes
from storage.routes import Trip


@dataclass
class Cargo:
    loaded: int = 0  # on the trips that have left
    delivered: int = 0  # by the driver's word where there is one, on the route or off it
    lost: int = 0
    due: int = 0  # for the unmarked stops of those trips
    told_leftover: int | None = None

    @property
    def aboard(self) -> int:
        return max(0, self.loaded - self.delivered - self.lost)

    @property
    def leftover(self) -> int:
        """What no stop is waiting for, and so comes back."""
        return max(0, self.aboard - self.due)


def of_fleet(depot: Depot, day: date) -> dict[str, Cargo]:
    """By truck; one that took nothing has an empty cargo."""
    db, fleet = depot.db, defaultdict[str, Cargo](Cargo)
    for truck, units in routes.stranded(db, day).items():
        if truck:
            fleet[truck].loaded += units
    for truck, route in routes.of_day(db, day).items():
        for trip in (trip for trip in route.trips if has_left(trip, depot.now)):
            fleet[truck].loaded += trip.load
            fleet[truck].due += sum(stop.units for stop in trip.stops if stop.is_due)
    for delivery in (*routes.of_days(db, day, day), *deliveries.extras(db, day, day)):
        if delivery.truck:
            fleet[delivery.truck].delivered += (
                (delivery.received or 0) if delivery.delivered is None else delivery.delivered
            )
    for loss in facts.of_days(db, "lost", day, day):
        if loss.truck:
            fleet[loss.truck].lost += loss.units
    for told in facts.of_days(db, "leftover", day, day):
        fleet[told.truck or ""].told_leftover = told.units
    return fleet


def has_left(trip: Trip, now: datetime) -> bool:
    """By a mark, or by the timetable unless its stops had lapsed by then."""
    if any(stop.confirmed_at for stop in trip.stops):
        return True
    return trip.leaves_at <= now and any(
        stop.lapsed_at is None or trip.leaves_at <= stop.lapsed_at for stop in trip.stops
    )
