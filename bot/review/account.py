"""What a report needs of one station's books. A year of all the books at once would fill the memory."""

from dataclasses import dataclass
from datetime import date

from bot.books.stock import LATE_TRUCK
from bot.depot.calendar import MINUTE
from bot.depot.state import Depot
from bot.review.drift import drift
from bot.review.figures import Dispute, Drift
from bot.review.period import Period
from bot.review.shelf import Supply, shelf_of
from storage.network import StationRecord
from storage.routes import IssuedStop

# A plain tuple, since there are tens of thousands and the garbage collector passes over them.
MarkTime = tuple[str, float, float]  # truck, timestamp, minutes after the planned time


@dataclass(frozen=True)
class Account:
    """One station's period, as its own counts and the words on its deliveries show it."""

    station: StationRecord
    timings: list[MarkTime]
    delivery_days: list[date]  # in order, from before the period to after it
    disputes: list[Dispute]
    unseen_stops: set[int]  # unmarked, and a count shows no sign of them
    supply: Supply | None
    empty_by_day: dict[date, float]
    drift: Drift | None
    last_count: date | None


def account_of(depot: Depot, station: StationRecord, period: Period) -> Account:
    """Reads the station's history, and keeps only what the report needs of it."""
    shelf = shelf_of(depot, station, period)
    past = shelf.past
    brought = [delivery for delivery in past.deliveries if delivery.day in period and not delivery.lender]
    stops = [delivery for delivery in brought if isinstance(delivery, IssuedStop)]
    made = {delivery.link for delivery in past.made}
    disputed = (delivery for delivery in brought if delivery.disputed)
    counted = (past.calendar.date_of(count.at) for count in reversed(past.counts))
    return Account(
        station,
        timings=[timing for stop in stops if stop.arrived and (timing := _timing(stop))],
        delivery_days=sorted(delivery.day for delivery in past.made if not delivery.lender),
        disputes=[Dispute(d.day, d.station, d.truck, d.delivered or 0, d.received or 0) for d in disputed],
        unseen_stops={stop.id for stop in stops if stop.is_due and stop.link not in made},
        supply=shelf.supply(period),
        empty_by_day=shelf.empty_by_day(period),
        drift=drift(depot, shelf, period),
        last_count=next((day for day in counted if day <= period.last), None),
    )


def _timing(stop: IssuedStop) -> MarkTime | None:
    """When the stop was marked. A mark long after the day's end says nothing of the time."""
    at = stop.confirmed_at
    if at is None or at > stop.day_ends_at + LATE_TRUCK:
        return None
    return stop.truck, at.timestamp(), (at - stop.planned_at) / MINUTE
