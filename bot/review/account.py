"""What a report needs of one station's books. A year of all the books at once would fill the memory."""

from dataclasses import dataclass
from datetime import date

from bot.books.stock import LATE_TRUCK
from bot.depot.calendar import MINUTE
from bot.depot.state import Depot
from bot.parsing import skips
from bot.review.drift import drift
from bot.review.figures import Dispute, Drift
from bot.review.period import Period
from bot.review.shelf import Supply, shelf_of
from bot.review.station import Visit, visits_of
from storage.network import Station
from storage.routes import Stop

# Plain tuples, since there are tens of thousands and the garbage collector passes over them.
Line = tuple[date, str | None, str | None, str, int]  # day, truck, station, a field of `Deliveries`, units
Mark = tuple[str, float, float]  # truck, timestamp, minutes after the planned time


@dataclass(frozen=True)
class Account:
    station: Station
    lines: list[Line]
    marks: list[Mark]
    trips: set[int]  # that reached it, if only to find it shut
    delivery_days: list[date]  # in order, from before the period to after it
    disputes: list[Dispute]
    supply: Supply | None
    drift: Drift | None
    last_count: date | None


def account_of(depot: Depot, station: Station, period: Period) -> Account:
    shelf = shelf_of(depot, station, period)
    past = shelf.past
    visits = visits_of(
        shelf, [delivery for delivery in past.deliveries if delivery.day in period and not delivery.lender]
    )
    stops = [(visit.delivery, visit.units) for visit in visits if isinstance(visit.delivery, Stop)]
    disputed = (visit.delivery for visit in visits if visit.delivery.disputed)
    counted = (past.calendar.date_of(count.at) for count in reversed(past.counts))
    return Account(
        station,
        lines=[_line(visit) for visit in visits if visit.units],
        marks=[mark for stop, units in stops if units and (mark := _mark(stop))],
        trips={stop.trip for stop, units in stops if units or _was_reached(stop)},
        delivery_days=sorted(delivery.day for delivery in past.made if not delivery.lender),
        disputes=[Dispute(d.day, d.station, d.truck, d.delivered or 0, d.received or 0) for d in disputed],
        supply=shelf.supply(period),
        drift=drift(depot, shelf, period),
        last_count=next((day for day in counted if day <= period.last), None),
    )


def _line(visit: Visit) -> Line:
    delivery = visit.delivery
    kind = visit.outcome if delivery.units else "unplanned"
    return delivery.day, delivery.truck, delivery.station, kind, visit.units


def _mark(stop: Stop) -> Mark | None:
    """One made long after the day's end says nothing of the time."""
    if (at := stop.confirmed_at) is None or at > stop.day_ends_at + LATE_TRUCK:
        return None
    return stop.truck, at.timestamp(), (at - stop.planned_at) / MINUTE


def _was_reached(stop: Stop) -> bool:
    return bool(stop.delivered) or (stop.delivered == 0 and not skips.is_the_trucks_trouble(stop.note))
