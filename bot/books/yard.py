"""Checking and storing what is said of the depot's yard: what the plant filled, and counts."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from bot.books import ledger
from bot.books.counts import time_of
from bot.books.placing import SECOND_THOUGHTS
from bot.books.submissions import Change, Impossible, Source, Submission, query
from bot.depot.calendar import DAY
from bot.depot.state import Depot
from storage import network
from storage.ledger import journal
from storage.ledger.statements import Filled, Statement, YardCounted

LATELY = 60 * DAY
WILD_TIMES, WILD_MARGIN = 5, 2000  # so that an extra zero is caught
LARGE_YARD = 20_000


def filled(depot: Depot, said: Submission, source: Source, edited: Statement | None) -> Change:
    """A day's fillings add up. One told just after a count that showed them was made before that count."""
    at, units = time_of(depot, said, source), said.units or 0
    day = said.day or depot.calendar.date_of(at)
    if not units:
        raise Impossible("nothing_moved", said)
    if any(other.units == units and other != edited for other in journal.of_days(depot.db, Filled, day, day)):
        query("same_again", said, units)
    _doubt_size(depot, said, [other.units for other in journal.of_days(depot.db, Filled, day - LATELY, day)])
    if edited:
        at = edited.at
    elif said.day is None and (count := _showing(depot, day, units)):
        day, at = count.day, count.at
        filling = journal.add(depot.db, Filled(day, units, **source.stamp(at=at)))
        journal.add(depot.db, replace(count, replaces=count.id))  # so that it follows the filling
        return Change(filling)
    return Change(journal.add(depot.db, Filled(day, units, **source.stamp(edited, at))), edited)


def _doubt_size(depot: Depot, said: Submission, earlier: Sequence[int]) -> None:
    """Against the largest of the earlier figures, or with none against what the fleet carries in a week."""
    if earlier:
        usual = max(earlier)
        most = max(WILD_TIMES * usual, usual + WILD_MARGIN)
    else:
        usual = most = max(LARGE_YARD, WILD_TIMES * sum(truck.capacity for truck in network.trucks(depot.db)))
    if max(said.units or 0, said.empties or 0) > most:
        query("unusual", said, usual)


def _showing(depot: Depot, day: date, units: int) -> YardCounted | None:
    """The last count of the yard, if it is recent and held over half so many more than the books."""
    counts = journal.of_days(depot.db, YardCounted, day - DAY, day)
    if not counts:
        return None
    missing, _empties = ledger.missing_at(depot, counts[-1])
    return counts[-1] if missing and -2 * missing > units else None


def counted(depot: Depot, said: Submission, source: Source, edited: Statement | None) -> Change:
    """A second count within minutes, with nothing said in between, corrects the first."""
    at, old, empties = time_of(depot, said, source), edited, said.empties
    day = said.day or depot.calendar.date_of(at)
    last = journal.standing(depot.db, journal.last_id(depot.db))
    if old is None and isinstance(last, YardCounted) and abs(at - last.at) <= SECOND_THOUGHTS:
        old = last
        empties = last.empties if empties is None else empties
    earlier = [count for count in journal.of_days(depot.db, YardCounted, day - LATELY, day) if count != old]
    fillings = journal.of_days(depot.db, Filled, earlier[-1].day, day) if earlier else []
    since = sum(filling.units for filling in fillings)
    _doubt_size(depot, said, [count.units + (count.empties or 0) + since for count in earlier])
    count = YardCounted(day, said.units or 0, empties, **source.stamp(old, at))
    return Change(journal.add(depot.db, count), old)
