"""A full cylinder is sold against an empty one, so a station's full plus empty ones should not change."""

from bisect import bisect_left
from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from bot.books import empties
from bot.books.stock import History
from bot.depot.calendar import DAY
from bot.depot.state import Depot
from bot.review.figures import Drift
from bot.review.period import Period
from bot.review.shelf import LEAD_IN, ShelfHistory
from storage import review

TOGETHER_DAYS = 0.05  # of selling; between counts further apart, sales would pass for drift


class _Stocktake(NamedTuple):
    number: int  # its place among the station's counts
    cylinders: int


def drift(depot: Depot, shelf: ShelfHistory, period: Period) -> Drift | None:
    """The change in a station's cylinders that nothing explains. None without two stocktakes.

    It runs from the last stocktake before the period, or else its first, to its last.
    """
    past, date_of = shelf.past, shelf.past.calendar.date_of
    taken = list(_stocktakes(depot, shelf, period))
    start, end = (
        bisect_left(taken, day, key=lambda each: date_of(past.counts[each.number].at))
        for day in (period.first, period.last + DAY)
    )
    if len(taken := taken[max(0, start - 1) : end]) < 2:
        return None
    before, after = taken[0], taken[-1]
    since, until = past.counts[before.number].at, past.counts[after.number].at
    between = past.entries[shelf.counted[before.number] : shelf.counted[after.number]]
    visits = [past.deliveries[entry.source] for entry in between if entry.source >= 0]
    visits += [
        d for d in past.deliveries if not d.expected and d.confirmed_at and since < d.confirmed_at <= until
    ]
    explained = sum(entry.units for entry in between if not entry.counted)
    explained -= sum(map(empties.collected, visits))
    unexplained = after.cylinders - before.cylinders - explained
    return Drift(
        past.station.id, date_of(since), date_of(until), before.cylinders, after.cylinders, unexplained
    )


def _stocktakes(depot: Depot, shelf: ShelfHistory, period: Period) -> Iterator[_Stocktake]:
    """Counts of empties that came with a count of full ones. A later one corrects an earlier."""
    past, totals = shelf.past, {}
    times, since = [count.at for count in past.counts], past.calendar.departure(period.first) - LEAD_IN
    for at, units in review.empties(depot.db, past.station.id, since) if times else ():
        number = min(bisect_left(times, at), len(times) - 1)
        if number and at - times[number - 1] < times[number] - at:
            number -= 1
        while number + 1 < len(times) and times[number + 1] == times[number]:
            number += 1
        if _are_together(past, at, times[number]):
            totals[number] = past.counts[number].units + units
    return (_Stocktake(*pair) for pair in totals.items())


def _are_together(past: History, one: datetime, other: datetime) -> bool:
    if abs(one - other) >= DAY:
        return False
    return one == other or abs(past.selling_day(one) - past.selling_day(other)) <= TOGETHER_DAYS
