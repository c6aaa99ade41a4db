"""Daily use, learned from a station's counts and deliveries."""

import math
from collections.abc import Sequence
from itertools import pairwise
from statistics import NormalDist, median
from typing import NamedTuple

from planner.stock import Entry

HISTORY_DAYS = 42
HALF_LIFE_DAYS = 10
SHORTEST_DAYS = 0.3  # between closer counts, miscounts drown the sales
LONGEST_DAYS = 7  # a longer silence may hide a closure
ENOUGH_DAYS, ENOUGH_INTERVALS = 5, 3
IMPOSSIBLE_TIMES_USUAL = 4
USUAL_VARIATION = 0.25
USUAL_VARIATION_WEIGHT = 4  # in intervals
QUEUE_DAYS = 0.5  # empty for so long, a station has a queue
LONG_QUEUE_DAYS = 2  # empty for so long, a station takes a second day to serve its queue
_ROUNDS = 4
_NORMAL = NormalDist()


class Use(NamedTuple):
    daily: float
    variation: float = USUAL_VARIATION  # standard deviation of a day's use, over its mean
    learned: bool = False


class _Interval(NamedTuple):
    """From one count to the next."""

    entries: Sequence[Entry]  # the first count, and the deliveries and losses
    days: float
    sold: int
    weight: float
    ran_out: bool

    def selling_days(self, daily: float) -> float:
        """Leaves out the time spent empty, waiting for a truck."""
        stock = idle = 0.0
        for earlier, later in pairwise(self.entries):
            stock += earlier.units - daily * (later.day - earlier.day)
            if stock < 0:
                stock, idle = 0, idle - stock / daily
        return max(self.days - idle, SHORTEST_DAYS)

    def demand(self, daily: float, days: float) -> float:
        """After a sell-out, the demand to be expected given that it was at least what was sold."""
        if not self.ran_out or not daily:
            return self.sold
        mean, spread = daily * days, USUAL_VARIATION * daily * math.sqrt(days)
        z = min((self.sold - mean) / spread, 5)
        return max(self.sold, mean + spread * _NORMAL.pdf(z) / _NORMAL.cdf(-z))


def learn(entries: Sequence[Entry], imported: float) -> Use:
    every = _intervals(entries)
    intervals = _possible(_without_rushes(every), imported)
    whole = [interval for interval in intervals if not interval.ran_out]
    if not _enough(whole):  # mean sales are a lower bound, which can only raise the figure
        every = _possible(every, imported)
        floor = round(_pooled(every, 0), 1) if _enough(every) else 0
        return Use(floor, learned=True) if floor > imported else Use(imported)
    daily = _pooled(whole, 0)
    for _ in range(_ROUNDS):
        guess, daily = daily, _pooled(intervals, daily)
        if math.isclose(guess, daily, rel_tol=1e-4):
            break
    return Use(round(daily, 1), _variation(whole, daily), learned=True)


def _intervals(entries: Sequence[Entry]) -> list[_Interval]:
    """Walks backwards, so that of two close counts the later one, perhaps a correction, is used."""
    counts = [index for index, entry in enumerate(entries) if entry.counted]
    intervals, end = [], counts[-1] if counts else 0
    for start in reversed(counts):
        first, last = entries[start], entries[end]
        if last.day - first.day >= SHORTEST_DAYS:
            supply, sold = [first], first.units - last.units
            for entry in entries[start + 1 : end]:
                if not entry.counted:
                    supply.append(entry)
                    sold += entry.units
            weight = 0.5 ** ((entries[counts[-1]].day - last.day) / HALF_LIFE_DAYS)
            intervals.append(_Interval(supply, last.day - first.day, sold, weight, last.units == 0))
            end = start
    return intervals


def _without_rushes(intervals: Sequence[_Interval]) -> list[_Interval]:
    """A station that has stood empty first serves the queue that has formed, which is no ordinary day."""
    ordinary, queue_days = [], 0.0
    for interval in reversed(intervals):
        first, *movements = interval.entries
        if not first.units:
            queue_days += movements[0].day - first.day if movements else 0
        if queue_days < (LONG_QUEUE_DAYS if first.units else QUEUE_DAYS):
            ordinary.append(interval)
        if first.units:
            queue_days = 0
        elif interval.ran_out:
            queue_days += interval.days
    return ordinary


def _possible(intervals: Sequence[_Interval], imported: float) -> list[_Interval]:
    sound = [interval for interval in intervals if interval.sold >= 0 and interval.days <= LONGEST_DAYS]
    usual = median([interval.sold / interval.days for interval in sound if interval.sold] or [0])
    most = IMPOSSIBLE_TIMES_USUAL * max(usual, imported)
    return [interval for interval in sound if interval.sold <= most * max(interval.days, 1)]


def _enough(intervals: Sequence[_Interval]) -> bool:
    return len(intervals) >= ENOUGH_INTERVALS and sum(interval.days for interval in intervals) >= ENOUGH_DAYS


def _pooled(intervals: Sequence[_Interval], daily: float) -> float:
    """Demand over selling time. Both depend on the rate being sought, so `daily` is the last guess."""
    demand = days = 0.0
    for interval in intervals:
        selling = interval.selling_days(daily)
        demand += interval.weight * interval.demand(daily, selling)
        days += interval.weight * selling
    return demand / days


def _variation(intervals: Sequence[_Interval], daily: float) -> float:
    squares, weight = USUAL_VARIATION_WEIGHT * USUAL_VARIATION**2, float(USUAL_VARIATION_WEIGHT)
    for interval in intervals if daily else ():
        days = interval.selling_days(daily)
        squares += interval.weight * (interval.sold / daily - days) ** 2 / days
        weight += interval.weight
    return round(min(math.sqrt(squares / weight), 1), 2)
