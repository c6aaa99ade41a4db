"""Checking and storing what is said of the depot's yard: what the plant filled, and counts."""

from dataclasses import replace
from datetime import date

from bot.books import ledger
from bot.books.counts import time_of
from bot.books.placing import SECOND_THOUGHTS
from bot.books.submissions import Change, Impossible, Source, Submission, query
from bot.depot.calendar import DAY
from bot.depot.state import Depot
from storage.ledger import journal
from storage.ledger.statements import Filled, Statement, YardCounted


def filled(depot: Depot, said: Submission, source: Source, edited: Statement | None) -> Change:
    """A day's fillings add up. One told just after a count that showed them was made before that count."""
    at, units = time_of(depot, said, source), said.units or 0
    day = said.day or depot.calendar.date_of(at)
    if not units:
        raise Impossible("nothing_moved", said)
    if any(other.units == units and other != edited for other in journal.of_days(depot.db, Filled, day, day)):
        query("same_again", said, units)
    if edited:
        at = edited.at
    elif said.day is None and (count := _showing(depot, day, units)):
        day, at = count.day, count.at
        filling = journal.add(depot.db, Filled(day, units, **source.stamp(at=at)))
        journal.add(depot.db, replace(count, replaces=count.id))  # so that it follows the filling
        return Change(filling)
    return Change(journal.add(depot.db, Filled(day, units, **source.stamp(edited, at))), edited)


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
    count = YardCounted(day, said.units or 0, empties, **source.stamp(old, at))
    return Change(journal.add(depot.db, count), old)
