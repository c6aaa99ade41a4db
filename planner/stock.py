"""A station's stock between counts. Time runs in selling days, which stand still at night."""

import math
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from typing import NamedTuple

SellingDay = Callable[[datetime], float]


class Count(NamedTuple):
    at: datetime
    units: int


class Delivery(NamedTuple):
    at: datetime  # when it most likely arrived
    units: int
    earliest: datetime
    latest: datetime


class Entry(NamedTuple):
    day: float
    units: int
    counted: bool  # a count replaces the stock; a delivery adds to it


def ledger(
    counts: Sequence[Count], deliveries: Iterable[Delivery], daily_use: float, selling_day: SellingDay
) -> list[Entry]:
    """Counts and deliveries in the order in which they really happened.

    Trucks run early or late and drivers confirm when they can, so a count may or may not include
    a delivery near it. The count itself tells: it is nearer to the stock with or without.
    """
    entries: list[Entry] = []
    waiting = sorted(deliveries)
    since = 0  # index of the last count

    def arrival(delivery: Delivery, by: float = math.inf) -> Entry:
        day = min(selling_day(delivery.at), by)
        return Entry(max(day, entries[-1].day) if entries else day, delivery.units, counted=False)

    for count in counts:
        day = selling_day(count.at)
        while waiting and waiting[0].earliest <= count.at:
            arrived = arrival(waiting[0], by=day)
            if count.at < waiting[0].latest and not _shows(count, day, entries[since:], arrived, daily_use):
                break
            entries.append(arrived)
            del waiting[0]
        since = len(entries)
        entries.append(Entry(day, count.units, counted=True))
    return entries + [arrival(delivery) for delivery in waiting]


def _shows(count: Count, day: float, before: list[Entry], delivery: Entry, daily_use: float) -> bool:
    return 2 * count.units >= stock_on(day, before, daily_use) + stock_on(day, [*before, delivery], daily_use)


def stock_on(day: float, entries: Sequence[Entry], daily_use: float) -> float:
    """The last count, plus deliveries since, minus use since. An empty station sells nothing."""
    stock, then = 0.0, entries[0].day if entries else day
    for entry in entries:
        stock = entry.units + (0 if entry.counted else max(0, stock - daily_use * (entry.day - then)))
        then = entry.day
    return max(0, stock - daily_use * max(0, day - then))
