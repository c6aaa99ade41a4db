"""A station's books over a period: its stock at past moments, and how long it stood empty."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from bot.books.stock import History, history
from bot.depot.calendar import DAY
from bot.depot.state import Depot
from bot.review.period import Period
from planner.daily_use import HISTORY_DAYS
from planner.stock import Entry, stock_on
from storage.network import Station

LEAD_IN = timedelta(days=14)  # read before a period, for the stock that it began with


class Supply(NamedTuple):
    """In selling days and cylinders, over the time for which the stock is known."""

    days: float
    days_empty: float
    use: float  # what it would have sold if it had never run out
    unmet: float


@dataclass(frozen=True)
class Shelf:
    past: History
    now: datetime

    def closing_stock(self, day: date) -> int | None:
        """None before anything is known of the station."""
        moment, entries = self.past.selling_day(self._end(day)), self.past.entries
        end = bisect_right(entries, moment, key=lambda entry: entry.day)
        while end and (self._date_of(end - 1) or day) > day:  # the selling clock stands still overnight
            end -= 1
        if not end:
            return None
        count = bisect_right(self.counted, end - 1) - 1
        return round(stock_on(moment, entries[self.counted[max(count, 0)] : end], self._rate(count)))

    def supply(self, period: Period) -> Supply | None:
        past, since, until = self.past, self.past.calendar.departure(period.first), self._end(period.last)
        start, end = past.selling_day(min(since, until)), past.selling_day(until)
        if not past.entries or past.entries[0].day > end:
            return None
        days = end - max(start, past.entries[0].day)
        empty = sum(max(0, min(end, over) - max(start, out)) for out, over in self._empty_spells)
        use = past.use.daily * days
        # A queue that waited and was served later is no lost sale.
        unmet = min(past.use.daily * empty, max(0, use - past.sold(since, until))) if empty else 0
        return Supply(days, empty, use, unmet)

    @cached_property
    def counted(self) -> list[int]:
        """Where each count stands among the entries."""
        return [index for index, entry in enumerate(self.past.entries) if entry.counted]

    @cached_property
    def _empty_spells(self) -> list[tuple[float, float]]:
        entries = [*self.past.entries, Entry(self.past.selling_day(self.now), 0, counted=True)]
        spans = enumerate(pairwise([*self.counted, len(entries) - 1]))
        return [spell for n, (i, j) in spans for spell in _run_out(entries[i : j + 1], self._rate(n))]

    def _rate(self, count: int) -> float:
        """The daily use from that count on, slower or faster if the next count shows that it was."""
        use = self.past.use.daily
        if not 0 <= count < len(self.counted) - 1:
            return use
        *supply, last = self.past.entries[self.counted[count] : self.counted[count + 1] + 1]
        rates, sold = [], -last.units
        for entry in reversed(supply):  # had it been empty just before this entry
            sold += entry.units
            if entry.day < last.day:
                rates.append(sold / (last.day - entry.day))
        fastest = max([use, *rates[-1:]])
        return min(fastest, max([0, *rates])) if last.units else fastest

    def _date_of(self, index: int) -> date | None:
        entry, past = self.past.entries[index], self.past
        if entry.counted and past.counts:
            return past.calendar.date_of(past.counts[bisect_right(self.counted, index) - 1].at)
        return past.deliveries[entry.source].day if entry.source >= 0 else None

    def _end(self, day: date) -> datetime:
        return min(self.now, self.past.calendar.departure(day + DAY))


def _run_out(entries: Sequence[Entry], rate: float) -> Iterator[tuple[float, float]]:
    """From one count to the next."""
    for size, (entry, following) in enumerate(pairwise(entries), 1):
        stock = stock_on(entry.day, entries[:size], rate)
        if stock < rate * (following.day - entry.day) - 1e-6 or not stock:
            yield entry.day + (stock / rate if stock else 0), following.day


def shelf_of(depot: Depot, station: Station, period: Period) -> Shelf:
    """The books up to the first count after the period, so that its daily use is that of the time."""
    now, departure = depot.now, depot.calendar.departure
    end = min(now, departure(period.last + DAY))
    days = max(HISTORY_DAYS + (now - end).days, (now - departure(period.first) + LEAD_IN).days)
    past = history(depot, station, now, days)
    if last := next((count for count in past.counts if count.at > end + DAY), None):
        past = replace(
            past,
            counts=[count for count in past.counts if count.at <= last.at],
            deliveries=[d for d in past.deliveries if d.day <= last.at.date()],
            losses=[loss for loss in past.losses if loss.at <= last.at],
        )
    return Shelf(past, now)
