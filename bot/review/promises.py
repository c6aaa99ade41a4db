"""Whether trucks came at the time and on the day that stations were led to expect."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime, timedelta
from itertools import pairwise
from statistics import median

from bot.books.stock import LATE_TRUCK
from bot.depot.calendar import MINUTE
from bot.review.figures import ExpectedDays, Punctuality
from bot.review.mornings import Morning
from bot.review.period import Period
from bot.review.shelf import Shelf
from storage.deliveries import Delivery
from storage.routes import Stop

ON_TIME_MINUTES = 30
ONE_SITTING = timedelta(minutes=2)  # no truck gets from one station to the next and unloads in less


def minutes_late(deliveries: Iterable[Delivery]) -> dict[str, list[float]]:
    """By truck. Stops marked in one sitting, or long after the day's end, say nothing of the time."""
    marks: dict[str, list[tuple[datetime, Stop]]] = defaultdict(list)
    for stop in (delivery for delivery in deliveries if isinstance(delivery, Stop)):
        if stop.arrived and (at := stop.confirmed_at) and at <= stop.day_ends_at + LATE_TRUCK:
            marks[stop.truck].append((at, stop))
    return {truck: list(_timed(sorted(some, key=lambda mark: mark[0]))) for truck, some in marks.items()}


def _timed(marks: Sequence[tuple[datetime, Stop]]) -> Iterator[float]:
    together = {
        stop.id
        for (at, one), (next_at, other) in pairwise(marks)
        if next_at - at < ONE_SITTING
        for stop in (one, other)
    }
    return ((at - stop.planned_at) / MINUTE for at, stop in marks if stop.id not in together)


def punctuality(minutes: Sequence[float]) -> Punctuality | None:
    if not minutes:
        return None
    early, late = sum(m < -ON_TIME_MINUTES for m in minutes), sum(m > ON_TIME_MINUTES for m in minutes)
    return Punctuality(len(minutes), round(median(minutes), 1), early, len(minutes) - early - late, late)


def expected_days(
    mornings: Iterable[Morning], shelves: Mapping[str, Shelf], over: Period
) -> ExpectedDays | None:
    """Each day that a station was given counts once, from when it was first given, even if it was moved."""
    given: dict[tuple[str, date], date] = {}
    for morning in mornings:
        for station, day in morning.expected.items():
            if day in over:
                given.setdefault((station, day), morning.day)
    visits = {station: sorted(d.day for d in shelf.past.made) for station, shelf in shelves.items()}
    tally: Counter[int] = Counter()
    for (station, day), since in given.items():
        days = visits[station]
        came = days[at] if (at := bisect_left(days, since)) < len(days) else date.max
        tally[(came > day) - (came < day)] += 1
    return ExpectedDays(kept=tally[0], earlier=tally[-1], later=tally[1]) if given else None
