"""Whether trucks came at the time and on the day that stations were led to expect."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from itertools import compress, groupby, pairwise
from operator import itemgetter
from statistics import median

from bot.depot.calendar import DAY
from bot.review.account import Mark
from bot.review.figures import ExpectedDays, Punctuality
from bot.review.mornings import Morning
from bot.review.period import Period

ON_TIME_MINUTES = 30
ONE_SITTING_SECONDS = 120  # no truck gets from one station to the next and unloads in less


def minutes_late(marks: Iterable[Mark]) -> dict[str, list[float]]:
    """By truck. Stops marked in one sitting say nothing of the time."""
    late: dict[str, list[float]] = {}
    for truck, some in groupby(sorted(marks), key=itemgetter(0)):
        _trucks, times, minutes = zip(*some, strict=True)
        apart = [True, *(later - at >= ONE_SITTING_SECONDS for at, later in pairwise(times)), True]
        late[truck] = list(compress(minutes, map(all, pairwise(apart))))
    return late


def punctuality(minutes: Sequence[float]) -> Punctuality | None:
    if not minutes:
        return None
    early, late = sum(m < -ON_TIME_MINUTES for m in minutes), sum(m > ON_TIME_MINUTES for m in minutes)
    return Punctuality(len(minutes), round(median(minutes), 1), early, len(minutes) - early - late, late)


def expected_days(
    mornings: Iterable[Morning], delivery_days: Mapping[str, list[date]], over: Period
) -> ExpectedDays | None:
    """Each day that a station was given counts once, from when it was first given, even if it was moved."""
    given: dict[tuple[str, date], date] = {}
    for morning in mornings:
        served = {station for _truck, station in morning.planned}
        for station, day in morning.expected.items():
            if day in over:
                given.setdefault((station, day), morning.day + DAY * (station in served))
    tally: Counter[int] = Counter()
    for (station, day), since in given.items():
        days = delivery_days[station]
        came = days[at] if (at := bisect_left(days, since)) < len(days) else date.max
        tally[(came > day) - (came < day)] += 1
    return ExpectedDays(kept=tally[0], earlier=tally[-1], later=tally[1]) if given else None
