"""Empty cylinders. A full one is sold against an empty one, so sales add them and trucks take them."""

from collections.abc import Iterator, MutableMapping, Sequence
from datetime import datetime

from bot.books.stock import History
from bot.depot.state import Depot
from planner.plan import Stop
from storage.deliveries import Delivery
from storage.ledger import journal
from storage.ledger.statements import EmptiesCounted
from storage.routes import IssuedStop


def estimate(depot: Depot, past: History, at: datetime) -> int | None:
    """The empties at a station. None where none were ever reported."""
    if (last := journal.latest(depot.db, EmptiesCounted, past.station.id)) is None:
        return None
    taken = sum(collected(delivery) for delivery in past.made if _came_after(past, delivery, last.at))
    return max(0, round(last.units + past.sold(last.at, at) - taken))


def collected(delivery: Delivery) -> int:
    """The empties taken away: as many as were left, unless the driver says otherwise. A loan, none."""
    if delivery.collected is not None:
        return delivery.collected
    return 0 if delivery.lender else delivery.expected


def _came_after(past: History, delivery: Delivery, at: datetime) -> bool:
    """Empties are mostly told with a count, and the count shows which side of it a truck came."""
    count_times = [count.at for count in past.counts]
    if at in count_times:
        counts_before = 0
        for entry in past.entries:
            if entry.source >= 0 and past.deliveries[entry.source] is delivery:
                return at in count_times[:counts_before]
            counts_before += entry.counted
    told = delivery.confirmed_at
    if isinstance(delivery, IssuedStop) and (told is None or told > delivery.day_ends_at):
        return delivery.due_at > at
    return told is not None and told > at and delivery.day >= past.calendar.date_of(at)


def to_collect(trip: Sequence[Stop], capacity: int, held: MutableMapping[str, int]) -> Iterator[int]:
    """One for each full cylinder left, and a station's surplus while there is room. They come off `held`."""
    room = max(0, capacity - sum(stop.units for stop in trip))
    for stop in trip:
        surplus = min(room, max(0, held.get(stop.station, 0) - stop.units))
        room -= surplus
        held[stop.station] = held.get(stop.station, 0) - stop.units - surplus
        yield stop.units + surplus
