"""A station's stock between counts. Time runs in selling days, which stand still at night."""

from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from typing import NamedTuple

SellingDay = Callable[[datetime], float]


class Count(NamedTuple):
    at: datetime
    units: int


class Delivery(NamedTuple):
    at: datetime  # it had arrived by then
    units: int
    earliest: datetime  # and not before then


class Entry(NamedTuple):
    day: float
    units: int
    counted: bool  # a count replaces the stock; a delivery adds to it


def ledger(
    counts: Sequence[Count], deliveries: Iterable[Delivery], daily_use: float, selling_day: SellingDay
) -> list[Entry]:
    """Counts and deliveries in the order in which they really happened.

    Trucks run early and drivers confirm late, so a count can already include a delivery that
    is dated after it. The count itself tells: it is nearer to the stock with or without.
    """
    entries: list[Entry] = []
    waiting = sorted(deliveries)
    since = 0  # index of the last count
    for count in counts:
        day = selling_day(count.at)
        while waiting and waiting[0].at < count.at:
            arrived = waiting.pop(0)
            entries.append(Entry(selling_day(arrived.at), arrived.units, counted=False))
        while waiting and waiting[0].earliest <= count.at:
            without = stock_on(day, entries[since:], daily_use)
            if count.units < without + waiting[0].units / 2:
                break
            entries.append(Entry(day, waiting.pop(0).units, counted=False))
        since = len(entries)
        entries.append(Entry(day, count.units, counted=True))
    return entries + [Entry(selling_day(late.at), late.units, counted=False) for late in waiting]


def stock_on(day: float, entries: Sequence[Entry], daily_use: float) -> float:
    """The last count, plus deliveries since, minus use since. An empty station sells nothing."""
    stock, then = 0.0, entries[0].day if entries else day
    for entry in entries:
        stock = entry.units + (0 if entry.counted else max(0, stock - daily_use * (entry.day - then)))
        then = entry.day
    return max(0, stock - daily_use * max(0, day - then))
