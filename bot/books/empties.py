"""Empty cylinders. A full one is sold against an empty one, so sales add them and trucks take them."""

from collections.abc import Iterator, MutableMapping, Sequence
from datetime import datetime

from bot.books.stock import History
from bot.depot.state import Depot
from planner.plan import Stop as PlannedStop
from storage.deliveries import Delivery
from storage.ledger import journal
from storage.ledger.statements import EmptiesCounted
from storage.routes import Stop


def estimate(depot: Depot, past: History, at: datetime) -> int | None:
    """None where none were ever reported."""
    if (last := journal.latest(depot.db, EmptiesCounted, past.station.id)) is None:
        return None
    taken = sum(collected(delivery) for delivery in past.made if _came_after(past, delivery, last.at))
    return max(0, round(last.units + past.sold(last.at, at) - taken))


def collected(delivery: Delivery) -> int:
    """As many as were left, unless the driver says otherwise. A loan brings none back."""
    if delivery.collected is not None:
        return delivery.collected
    return 0 if delivery.lender else delivery.expected


def _came_after(past: History, delivery: Delivery, at: datetime) -> bool:
    """Empties are mostly told with a count, and the count shows which side of it a truck came."""
    for index, entry in enumerate(past.entries):
        if entry.source >= 0 and past.deliveries[entry.source] is delivery:
            counts_before = sum(earlier.counted for earlier in past.entries[:index])
            if any(count.at == at for count in past.counts):
                return any(count.at == at for count in past.counts[:counts_before])
            break
    if isinstance(delivery, Stop) and not (
        delivery.confirmed_at and delivery.confirmed_at <= delivery.day_ends_at
    ):
        return delivery.due_at > at
    return delivery.day >= past.calendar.date_of(at) and (delivery.confirmed_at or at) > at


def to_collect(trip: Sequence[PlannedStop], capacity: int, held: MutableMapping[str, int]) -> Iterator[int]:
    """One for each full cylinder left, and a station's surplus while there is room. They come off `held`."""
    room = max(0, capacity - sum(stop.units for stop in trip))
    for stop in trip:
        surplus = min(room, max(0, held.get(stop.station, 0) - stop.units))
        room -= surplus
        held[stop.station] = held.get(stop.station, 0) - stop.units - surplus
        yield stop.units + surplus
