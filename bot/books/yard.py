"""Checking and storing what is said of the depot's yard: what the plant filled, and counts."""

from bot.books.counts import time_of
from bot.books.placing import SECOND_THOUGHTS
from bot.books.submissions import Change, Impossible, Source, Submission, query
from bot.depot.state import Depot
from storage.ledger import journal
from storage.ledger.statements import Filled, Statement, YardCounted


def filled(depot: Depot, said: Submission, source: Source, edited: Statement | None) -> Change:
    """A day's fillings add up."""
    at, units = time_of(depot, said, source), said.units or 0
    day = said.day or depot.calendar.date_of(at)
    if not units:
        raise Impossible("nothing_moved", said)
    if any(other.units == units and other != edited for other in journal.of_days(depot.db, Filled, day, day)):
        query("same_again", said, units)
    stamp = source.stamp(edited, edited.at if edited else at)
    return Change(journal.add(depot.db, Filled(day, units, **stamp)), edited)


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
