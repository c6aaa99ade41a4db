"""A station's books over a period: its stock at past moments, and how long it stood empty."""

import math
from bisect import bisect_right
from collections import defaultdict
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
from storage.network import StationRecord

LEAD_IN = timedelta(days=14)  # read before a period, for the stock that it began with
QUEUE_DEVIATIONS = 2  # sales further above the usual than this are a queue's, and no run of good days


class Supply(NamedTuple):
    """How well a station was supplied, in selling days and cylinders, while its stock is known."""

    days: float
    days_empty: float
    longest_wait: float  # from when it ran out, even before the period
    ends_empty: bool
    use: float  # at its daily use, had it never run out
    sold: float
    unmet: float


class Spell(NamedTuple):
    """A stretch with no stock, on the station's clock of selling days."""

    start: float
    end: float

    def within(self, start: float, end: float) -> float:
        """How much of it falls between those two moments."""
        return max(0, min(end, self.end) - max(start, self.start))


def share_supplied(supplies: Sequence[Supply]) -> float | None:
    """The part of the demand that was met. Demand is what was sold, and what was asked for in vain."""
    if not any(supply.use for supply in supplies):
        return None
    sold, unmet = sum(supply.sold for supply in supplies), sum(supply.unmet for supply in supplies)
    if not round(unmet):
        return 1.0
    return min(round(sold / (sold + unmet), 3), 0.999)  # never all, if anybody went without


@dataclass(frozen=True)
class ShelfHistory:
    """A station's history, read for past moments and not only for the present."""

    past: History
    now: datetime

    def closing_stock(self, day: date) -> int | None:
        """The stock at that day's end. None before anything is known of the station."""
        moment, entries = self.past.selling_day(self._end(day)), self.past.entries
        end = bisect_right(entries, moment, key=lambda entry: entry.day)
        while end and (self._date_of(end - 1) or day) > day:  # the selling clock stands still overnight
            end -= 1
        if not end:
            return None
        count = bisect_right(self.counted, end - 1) - 1
        return round(stock_on(moment, entries[self.counted[max(count, 0)] : end], self._rate(count)))

    def supply(self, period: Period) -> Supply | None:
        """What its customers got in the period. None if nothing is known of its stock by then."""
        past = self.past
        since, until = past.calendar.departure(period.first), self._end(period.last)
        start, end = past.selling_day(min(since, until)), past.selling_day(until)
        if not past.entries or past.entries[0].day > end:
            return None
        days = end - max(start, past.entries[0].day)
        spells = [spell for spell in self._spells if spell.within(start, end)]
        days_empty = sum(spell.within(start, end) for spell in spells)
        sold = past.sold(since, until) if past.use.daily else 0
        return Supply(
            days,
            days_empty,
            longest_wait=max((min(spell.end, end) - spell.start for spell in spells), default=0),
            ends_empty=any(spell.end >= end for spell in spells),
            use=past.use.daily * days,
            sold=sold,
            unmet=self._unmet(sold, max(0, days - days_empty), days_empty),
        )

    def empty_by_day(self, period: Period) -> dict[date, float]:
        """The part of each day for which it stood empty. Days with stock throughout are left out."""
        if not self._spells:
            return {}
        days, found = period.days, defaultdict[date, float](float)
        starts = [self.past.selling_day(self._end(day - DAY)) for day in (*days, period.last + DAY)]
        for spell in self._spells:
            first = max(0, bisect_right(starts, spell.start) - 1)
            for number in range(first, min(bisect_right(starts, spell.end), len(days))):
                if part := spell.within(starts[number], starts[number + 1]):
                    found[days[number]] += part
        return found

    def _unmet(self, sold: float, days_stocked: float, days_empty: float) -> float:
        """The daily use over the time empty, less what a queue bought afterwards."""
        use = self.past.use
        beyond_usual = sold - use.daily * days_stocked
        deviation = use.variation * use.daily * math.sqrt(days_stocked)
        queue = beyond_usual if beyond_usual > QUEUE_DEVIATIONS * deviation else 0
        return max(0, use.daily * days_empty - queue)

    @cached_property
    def counted(self) -> list[int]:
        """Where each count stands among the entries."""
        return [index for index, entry in enumerate(self.past.entries) if entry.counted]

    @cached_property
    def _spells(self) -> list[Spell]:
        """Every stretch with no stock, oldest first. A station that sells nothing keeps nobody waiting."""
        if not self.past.use.daily:
            return []
        entries = [*self.past.entries, Entry(self.past.selling_day(self.now), 0, counted=True)]
        spells: list[Spell] = []
        for count, (first, last) in enumerate(pairwise([*self.counted, len(entries) - 1])):
            for spell in _run_out(entries[first : last + 1], self._rate(count)):
                if spells and spell.start <= spells[-1].end:
                    spells[-1] = Spell(spells[-1].start, spell.end)
                else:
                    spells.append(spell)
        return spells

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


def _run_out(entries: Sequence[Entry], rate: float) -> Iterator[Spell]:
    """The stretches with no stock from one count to the next."""
    for size, (entry, following) in enumerate(pairwise(entries), 1):
        stock = stock_on(entry.day, entries[:size], rate)
        if not stock:
            yield Spell(entry.day, following.day)
        elif stock < rate * (following.day - entry.day) - 1e-6:
            yield Spell(entry.day + stock / rate, following.day)


def shelf_of(depot: Depot, station: StationRecord, period: Period) -> ShelfHistory:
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
    return ShelfHistory(past, now)
