"""A full cylinder is sold against an empty one, so a station's full plus empty ones should not change."""

from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

from bot.books import empties
from bot.depot.calendar import DAY
from bot.depot.state import Depot
from bot.review.figures import Drift
from bot.review.period import Period
from bot.review.shelf import LEAD_IN, Shelf
from storage import facts

TOGETHER_DAYS = 0.05  # of selling; between counts further apart, sales would pass for drift


class _Stocktake(NamedTuple):
    number: int  # its place among the station's counts
    cylinders: int


def drift(depot: Depot, shelf: Shelf, period: Period) -> Drift | None:
    """From the last stocktake before the period, or its first, to its last. None without two."""
    past, date_of = shelf.past, shelf.past.calendar.date_of
    taken = [t for t in _stocktakes(depot, shelf, period) if date_of(past.counts[t.number].at) <= period.last]
    earlier = sum(date_of(past.counts[t.number].at) < period.first for t in taken)
    if len(taken := taken[max(0, earlier - 1) :]) < 2 or taken[0].number == taken[-1].number:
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


def _stocktakes(depot: Depot, shelf: Shelf, period: Period) -> Iterator[_Stocktake]:
    """Counts of empties that came with a count of full ones. A later one corrects an earlier."""
    past, totals = shelf.past, {}
    since = past.calendar.departure(period.first) - LEAD_IN
    for told in facts.at_station(depot.db, "empties", past.station.id, since) if past.counts else ():
        after = bisect_left(past.counts, told.at, key=lambda count: count.at)
        near = {n: abs(past.counts[n].at - told.at) for n in (after - 1, after) if 0 <= n < len(past.counts)}
        number = min(near, key=near.__getitem__)
        count = past.counts[number]
        if count.at == told.at or (
            near[number] < DAY
            and abs(past.selling_day(count.at) - past.selling_day(told.at)) <= TOGETHER_DAYS
        ):
            totals[number] = count.units + told.units
    return (_Stocktake(*pair) for pair in totals.items())
