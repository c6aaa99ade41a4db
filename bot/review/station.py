"""One station, day by day."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Literal

from bot.depot.state import Depot
from bot.review.period import Period
from bot.review.shelf import ShelfHistory, Supply, shelf_of
from storage import deliveries, routes
from storage.deliveries import Delivery
from storage.ledger.statements import Lost
from storage.network import StationRecord
from storage.routes import IssuedStop

Outcome = Literal[
    "confirmed",  # by the driver or the station
    "assumed",  # unmarked, and nothing speaks against it
    "pending",  # its time has not come
    "missed",  # skipped, lapsed, or unmarked with word against it
]


@dataclass(frozen=True)
class Visit:
    """A delivery, and what became of it."""

    delivery: Delivery
    outcome: Outcome
    units: int  # what the books take to have arrived


@dataclass(frozen=True)
class StationDay:
    """All that happened at a station on one day."""

    day: date
    counts: list[tuple[datetime, int]]  # at local times
    visits: list[Visit]
    losses: list[Lost]
    closing_stock: int | None  # an estimate; as of now for today; None before anything is known
    days_empty: float  # an estimate, from 0 to 1


@dataclass(frozen=True)
class StationHistory:
    """A station's days over a period, for `/history` and the board's chart."""

    station: StationRecord
    period: Period
    days: list[StationDay]  # every day of the period, oldest first
    daily_use: float
    supply: Supply | None
    last_count: tuple[datetime, int] | None  # by the period's end, however long before


def station_history(depot: Depot, station: StationRecord, period: Period) -> StationHistory:
    """Reads the station's books for the period."""
    shelf, calendar = shelf_of(depot, station, period), depot.calendar
    past = shelf.past
    stops = routes.at_station(depot.db, station.id, calendar.departure(period.first))
    visits = _visits(shelf, [*stops, *deliveries.extras(depot.db, period.first, period.last, station.id)])
    counts = [(calendar.local(count.at), count.units) for count in past.counts]

    def of_day(day: date) -> StationDay:
        supply = shelf.supply(Period(day, day))
        return StationDay(
            day,
            [(at, units) for at, units in counts if at.date() == day],
            [visit for visit in visits if visit.delivery.day == day],
            [loss for loss in past.losses if loss.day == day],
            shelf.closing_stock(day),
            supply.days_empty if supply else 0,
        )

    last = next((count for count in reversed(counts) if count[0].date() <= period.last), None)
    days = list(map(of_day, period.days))
    return StationHistory(station, period, days, past.use.daily, shelf.supply(period), last)


def _visits(shelf: ShelfHistory, some: list[Delivery]) -> list[Visit]:
    """What became of each of a station's deliveries. A stop that only holds its number is left out."""
    made = {delivery.link for delivery in shelf.past.made}

    def visit(delivery: Delivery) -> Visit:
        if arrived := delivery.arrived:
            return Visit(delivery, "confirmed", arrived)
        if delivery.link in made:
            return Visit(delivery, "assumed", delivery.units)
        is_ahead = isinstance(delivery, IssuedStop) and delivery.is_due and delivery.due_at >= shelf.now
        return Visit(delivery, "pending" if is_ahead else "missed", 0)

    return [visit(delivery) for delivery in some if delivery.units or delivery.confirmed_at]
