"""A station's stock between counts. Time runs in selling days, which stand still at night."""

import math
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from itertools import pairwise
from typing import Literal, NamedTuple

SellingDay = Callable[[datetime], float]
Evidence = Literal["told", "assumed", "doubted"]

BRISK_SALES = 2.5  # times the usual; a count that needs more than this speaks against an assumed delivery


class Count(NamedTuple):
    at: datetime
    units: int
    id: int = 0


class Transfer(NamedTuple):
    """A delivery, or with negative units a loss."""

    at: datetime  # when it most likely happened
    units: int
    earliest: datetime
    latest: datetime
    evidence: Evidence = "told"
    source: int = -1  # the caller's own reference


class Entry(NamedTuple):
    day: float
    units: int
    counted: bool  # a count replaces the stock; a movement adds to it
    source: int = -1


def ledger(
    counts: Sequence[Count], movements: Iterable[Transfer], daily_use: float, selling_day: SellingDay
) -> list[Entry]:
    """Counts and movements in the order in which they really happened, less those that did not.

    Trucks run early or late and people tell when they can, so a count may or may not include
    a movement near it. The count itself tells: it is nearer to the stock with or without.
    """
    entries: list[Entry] = []
    waiting = sorted(movements, key=lambda movement: (movement.earliest, movement.at))
    since = 0  # index of the last count

    def entry(movement: Transfer, by: float = math.inf) -> Entry:
        day = min(selling_day(movement.at), by)
        return Entry(max(day, entries[-1].day) if entries else day, movement.units, False, movement.source)

    for count in counts:
        day, later = selling_day(count.at), []
        while waiting and waiting[0].earliest <= count.at:
            moved = entry(movement := waiting.pop(0), by=day)
            if _came_before(count, day, entries[since:], movement, moved, daily_use):
                entries.append(moved)
            elif count.at < movement.latest:
                later.append(movement)
        waiting[:0] = later
        since = len(entries)
        entries.append(Entry(day, count.units, counted=True))
    for movement in sorted(waiting):
        if movement.evidence != "doubted":
            entries.append(entry(movement))
    return entries


def _came_before(
    count: Count, day: float, before: list[Entry], movement: Transfer, moved: Entry, daily_use: float
) -> bool:
    is_past = movement.latest <= count.at
    if is_past and movement.evidence == "told":
        return True
    without, with_it = stock_on(day, before, daily_use), stock_on(day, [*before, moved], daily_use)
    lean = abs(count.units - without) - abs(count.units - with_it)
    if movement.evidence == "doubted" or movement.units < 0:
        return lean > 0
    usual_sales = daily_use * (day - (before or [moved])[0].day)
    if not is_past and count.units > with_it + movement.units + usual_sales:
        return movement.at <= count.at  # far above either figure, the count tells nothing
    return lean >= 0 or (is_past and with_it - count.units < (BRISK_SALES - 1) * usual_sales)


def stock_on(day: float, entries: Sequence[Entry], daily_use: float) -> float:
    """The last count, plus movements since, minus use since. An empty station sells nothing."""
    stock, then = 0.0, entries[0].day if entries else day
    for entry in entries:
        left = 0 if entry.counted else max(0, stock - daily_use * (entry.day - then))
        stock, then = max(0, left + entry.units), entry.day
    return max(0, stock - daily_use * max(0, day - then))


def dry_days(day: float, entries: Sequence[Entry], daily_use: float) -> float:
    """How long the station has stood empty by then. A count of none does not start it anew."""
    had_gas = (i for i in reversed(range(len(entries))) if entries[i].counted and entries[i].units > 0)
    stock, dry_since = 0.0, None
    for entry, following in pairwise([*entries[next(had_gas, 0) :], Entry(math.inf, 0, counted=False)]):
        stock = entry.units if entry.counted else max(0, stock + entry.units)
        if stock > 0:
            dry_since = None
        elif dry_since is None:
            dry_since = entry.day
        sales = daily_use * max(0, min(following.day, day) - entry.day)
        if 0 < stock <= sales:
            dry_since = entry.day + stock / daily_use
        stock = max(0, stock - sales)
    return 0 if dry_since is None else max(0, day - dry_since)


def dry_between(start: float, end: float, entries: Sequence[Entry], daily_use: float) -> float:
    """How long it stood empty in all over that time, if it sold as usual whenever it had gas."""
    stock = dry = 0.0
    for entry, following in pairwise([*entries, Entry(math.inf, 0, counted=False)]):
        stock = entry.units if entry.counted else max(0, stock + entry.units)
        until = min(following.day, end)
        had_gas_to_the_end = following.counted and following.units > 0
        if daily_use and not had_gas_to_the_end:
            dry += max(0, until - max(start, entry.day + stock / daily_use))
        stock = max(0, stock - daily_use * max(0, until - entry.day))
    return dry


def sold_between(start: float, end: float, entries: Sequence[Entry], daily_use: float) -> float:
    """Between two counts the sales are known, and spread evenly. After the last they are estimated."""
    counts = [index for index, entry in enumerate(entries) if entry.counted]
    sold = 0.0
    for first, last in pairwise(counts):
        since, until = entries[first].day, entries[last].day
        if until > start and since <= end:
            share = (min(end, until) - max(start, since)) / (until - since) if until > since else 1
            sold += share * (sum(entry.units for entry in entries[first:last]) - entries[last].units)

    def since_last_count(day: float) -> float:
        so_far = [entry for entry in entries[counts[-1] :] if entry.day <= day] if counts else []
        return sum(entry.units for entry in so_far) - stock_on(day, so_far, daily_use)

    return max(0, sold + since_last_count(end) - since_last_count(start))
