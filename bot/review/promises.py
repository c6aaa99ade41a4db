"""Whether trucks came at the time and on the day that stations were led to expect."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from itertools import groupby, pairwise
from operator import itemgetter
from statistics import median

from bot.depot.calendar import DAY
from bot.review.account import MarkTime
from bot.review.figures import ExpectedDays, Punctuality
from bot.review.mornings import Morning
from bot.review.period import Period

ON_TIME_MINUTES = 30
ONE_SITTING_SECONDS = 120  # no truck gets from one station to the next and unloads in less


def minutes_late(timings: Iterable[MarkTime]) -> dict[str, list[float]]:
    """By truck, how late each stop was made. Stops marked in one sitting say nothing of the time."""
    late: dict[str, list[float]] = {}
    for truck, of_truck in groupby(sorted(timings), key=itemgetter(0)):
        _trucks, times, minutes = zip(*of_truck, strict=True)
        gaps = [math.inf, *(later - earlier for earlier, later in pairwise(times)), math.inf]
        late[truck] = [
            delay
            for delay, (gap_before, gap_after) in zip(minutes, pairwise(gaps), strict=True)
            if min(gap_before, gap_after) >= ONE_SITTING_SECONDS
        ]
    return late


def punctuality(minutes: Sequence[float]) -> Punctuality | None:
    """Sums up how late some stops were. None if there are none."""
    if not minutes:
        return None
    early = sum(delay < -ON_TIME_MINUTES for delay in minutes)
    late = sum(delay > ON_TIME_MINUTES for delay in minutes)
    return Punctuality(len(minutes), round(median(minutes), 1), early, len(minutes) - early - late, late)


def expected_days(
    mornings: Iterable[Morning], delivery_days: Mapping[str, list[date]], over: Period
) -> ExpectedDays | None:
    """Holds each day that a station was given against its next delivery.

    A day counts once, from when it was first given, even if a later plan moved it.
    """
    awaited_since: dict[tuple[str, date], date] = {}
    for morning in mornings:
        served = {station for _truck, station in morning.planned}
        for station, day in morning.expected.items():
            if day in over:
                since = morning.day + DAY if station in served else morning.day
                awaited_since.setdefault((station, day), since)
    if not awaited_since:
        return None

    kept = earlier = later = 0
    for (station, day), since in awaited_since.items():
        days = delivery_days[station]
        following = bisect_left(days, since)
        if following == len(days) or days[following] > day:
            later += 1
        elif days[following] < day:
            earlier += 1
        else:
            kept += 1
    return ExpectedDays(kept, earlier, later)
