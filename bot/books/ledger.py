"""Every movement of a period, and the depot's balance."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from itertools import pairwise

from bot.books import cargo
from bot.books.movements import DEPOT, Movement, net_into, of_delivery, of_filling, of_loss, unexplained
from bot.depot.calendar import DAY
from bot.depot.state import Depot
from storage import deliveries
from storage.ledger import journal
from storage.ledger.statements import Filled, Lost, YardCounted


def movements(depot: Depot, first: date, last: date) -> list[Movement]:
    """Those of these working days, oldest first."""
    counts = _yard_counts(depot, last)
    if not counts or counts[-1].day < first:
        return _told(depot, first, last, depot.now)
    return [move for move in _with_yard(depot, counts, first, last) if move.day >= first]


def gone(depot: Depot, first: date, last: date) -> int:
    """The full cylinders that the depot and its trucks no longer have, once those days' plans are driven."""
    total = 0
    for move in _told(depot, first, last, after_work(depot, last)):
        if not move.empty and move.reason != "filled":
            was_ours, is_ours = (place.kind in ("depot", "truck") for place in (move.giver, move.taker))
            total += move.units * (was_ours - is_ours)
    return total


def after_work(depot: Depot, day: date) -> datetime:
    """A moment, now or to come, by which that day's trucks are home."""
    return max(depot.now, depot.calendar.departure(day + DAY))


def _told(depot: Depot, first: date, last: date, at: datetime) -> list[Movement]:
    """All but what counts of the yard show."""
    db, found = depot.db, deliveries.of_days(depot.db, first, last)
    moves: list[Movement] = []
    for load in cargo.among(depot, first, last, found, at):
        # A hand-over is in the cargoes of both trucks.
        moves += (m for m in load.movements if m.giver.kind != "truck" or m.giver.id == load.truck)
    for delivery in found:
        if delivery.truck is None:
            moves += of_delivery(delivery)
    moves += (of_loss(loss) for loss in journal.of_days(db, Lost, first, last) if loss.station)
    for filled in journal.of_days(db, Filled, first, last):
        moves += of_filling(filled)
    return sorted((move for move in moves if move.units), key=lambda move: move.at)


@dataclass(frozen=True)
class YardBalance:
    """The depot's full cylinders, or its empty ones, over a period.

    closing = opening + filled - out + back - unexplained
    """

    opening: int | None  # None until the yard has been counted
    filled: int  # negative for the empty ones
    out: int  # through the gate
    back: int
    unexplained: int  # missing at a count of the yard
    closing: int | None


@dataclass(frozen=True)
class DepotBalance:
    full: YardBalance
    empty: YardBalance
    has_fillings: bool  # whether anybody said what the plant filled in the period
    last_count: YardCounted | None  # by the period's end
    movements: list[Movement]  # all of the period's


def depot_balance(depot: Depot, first: date, last: date) -> DepotBalance:
    """If the yard was first counted within the period, its opening stock is worked back from that count."""
    counts = _yard_counts(depot, last)
    moves = _with_yard(depot, counts, first, last)
    within = [move for move in moves if first <= move.day <= last]

    def balance(empty: bool) -> YardBalance:
        these = [move for move in within if move.empty == empty]
        at_the_gate = [move for move in these if move.reason is None]
        opening = closing = None
        if counted := _figures(counts, empty):
            count, units = counted[-1]
            closing = units + net_into(DEPOT, (m for m in moves if not _is_before(m, count)), empty)
            opening = closing - net_into(DEPOT, these, empty)
        return YardBalance(
            opening,
            filled=net_into(DEPOT, (move for move in these if move.reason == "filled"), empty),
            out=sum(move.units for move in at_the_gate if move.giver == DEPOT),
            back=sum(move.units for move in at_the_gate if move.taker == DEPOT),
            unexplained=-net_into(DEPOT, (move for move in these if move.reason == "unexplained"), empty),
            closing=closing,
        )

    has_fillings = bool(journal.of_days(depot.db, Filled, first, last))
    return DepotBalance(balance(False), balance(True), has_fillings, counts[-1] if counts else None, within)


def missing_at(depot: Depot, count: YardCounted) -> tuple[int | None, int | None]:
    """How many full and empty ones that count lacks. None where there is no earlier figure to go by."""
    counts = [other for other in _yard_counts(depot, count.day) if other.order <= count.order]
    moves = _told(depot, _since(counts, count.day), count.day, depot.now)
    full, empty = (dict(_shortfalls(counts, count.day, moves, empty)) for empty in (False, True))
    return full.get(count), empty.get(count)


def _yard_counts(depot: Depot, last: date) -> list[YardCounted]:
    return sorted(journal.of_days(depot.db, YardCounted, date.min, last), key=lambda count: count.order)


def _figures(counts: Sequence[YardCounted], empty: bool) -> list[tuple[YardCounted, int]]:
    told = ((count, count.empties if empty else count.units) for count in counts)
    return [(count, units) for count, units in told if units is not None]


def _since(counts: Sequence[YardCounted], first: date) -> date:
    """The day from which movements are needed to check the counts of `first` and after."""
    days = [first]
    for empty in (False, True):
        days += [count.day for count, _units in _figures(counts, empty) if count.day < first][-1:]
    return min(days) - DAY if counts and first > date.min else first


def _with_yard(depot: Depot, counts: Sequence[YardCounted], first: date, last: date) -> list[Movement]:
    """From the last count before the period, with what each count in it leaves unexplained."""
    told = _told(depot, _since(counts, first), last, depot.now)
    shown = [
        replace(unexplained(DEPOT, missing, count.at, count.day, empty), statement=count.id)
        for empty in (False, True)
        for count, missing in _shortfalls(counts, first, told, empty)
        if missing
    ]
    return sorted([*told, *shown], key=lambda move: move.at)


def _shortfalls(
    counts: Sequence[YardCounted], first: date, moves: Sequence[Movement], empty: bool
) -> Iterator[tuple[YardCounted, int]]:
    at_the_depot = [move for move in moves if DEPOT in (move.giver, move.taker)]
    for (earlier, had), (count, has) in pairwise(_figures(counts, empty)):
        if count.day >= first:
            between = (m for m in at_the_depot if _is_before(m, count) and not _is_before(m, earlier))
            yield count, had + net_into(DEPOT, between, empty) - has


def _is_before(move: Movement, count: YardCounted) -> bool:
    """Within one second, statements are in the order in which they were stored."""
    return (move.at, move.statement) <= count.order
