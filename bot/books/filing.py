"""The one way into the books, and the ways to correct a statement or take it back.

`file` raises `Unsettled` or `Impossible` before it stores anything. Hand its changes to
`bot.news.changes.announce` in the same transaction.
"""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime, timedelta
from typing import assert_never

from bot.books import counts, delivery_words, trips, yard
from bot.books.placing import SECOND_THOUGHTS
from bot.books.submissions import NEW, Change, Kind, Source, Submission
from bot.depot.state import Depot
from storage.ledger import journal
from storage.ledger import statements as said_as
from storage.ledger.statements import Received, Skipped, Statement

UNDO_WITHIN = timedelta(hours=24)


def file(depot: Depot, said: Submission, source: Source) -> list[Change]:
    """Check what somebody says against the books, and store it."""
    old = _edited(depot, said, source)
    match said.kind:
        case "count" | "empties":
            return [counts.count(depot, said, source, old)]
        case "lost":
            return [counts.loss(depot, said, source, old)]
        case "lent":
            return [counts.loan(depot, said, source, old)]
        case "delivered":
            return [delivery_words.delivered(depot, said, source, old)]
        case "received":
            return delivery_words.received(depot, said, source, old)
        case "missed":
            return delivery_words.missed(depot, said, source)
        case "collected":
            return [delivery_words.collected(depot, said, source, old)]
        case "loaded":
            return [trips.loaded(depot, said, source, old)]
        case "back":
            return trips.back(depot, said, source, old)
        case "leftover":
            return [trips.leftover(depot, said, source, old)]
        case "handed":
            return [trips.handed(depot, said, source, old)]
        case "sold":
            return [trips.sold(depot, said, source, old)]
        case "filled":
            return [yard.filled(depot, said, source, old)]
        case "yard":
            return [yard.counted(depot, said, source, old)]
        case _:
            assert_never(said.kind)


def _edited(depot: Depot, said: Submission, source: Source) -> Statement | None:
    """What the message said of the same thing before it was edited."""
    for statement in _standing(depot, source):
        earlier = restated(statement, statement.units)
        if earlier.kind == said.kind and said.station in (None, earlier.station):
            return statement
    return None


def restated(statement: Statement, units: int) -> Submission:
    """The same thing said with another figure. File it from a source that `replaces` the statement."""
    kind: Kind = "delivered" if isinstance(statement, Skipped) else statement.kind
    said = Submission(kind, units)
    match statement:
        case said_as.Counted() | said_as.EmptiesCounted():
            return replace(said, station=statement.station, at=statement.at)
        case said_as.Lost():
            place = replace(said, station=statement.station, truck=statement.truck)
            return replace(place, day=statement.day, note=statement.note or "")
        case said_as.Lent():
            return replace(said, station=statement.station, to=statement.taker, day=statement.day)
        case said_as.Word():
            return replace(said, station=statement.station, truck=statement.truck, day=statement.day)
        case said_as.Loaded() | said_as.Returned() | said_as.LeftOver():
            return replace(said, truck=statement.truck, day=statement.day, trip=statement.trip)
        case said_as.HandedOver():
            return replace(
                said, truck=statement.truck, to=statement.taker, day=statement.day, trip=statement.trip
            )
        case said_as.Sold():
            return replace(said, truck=statement.truck, day=statement.day, note=statement.note or "")
        case said_as.Filled():
            return replace(said, day=statement.day)
        case said_as.YardCounted():
            return replace(said, day=statement.day, empties=statement.empties, at=statement.at)
        case _:
            assert_never(statement)


def as_another(change: Change, at: datetime) -> Submission | None:
    """A receipt that was taken as a dispute, a correction or a repeat, said again as a second delivery.

    Unless the change is a repeat, file it from a source that `replaces` the receipt.
    """
    receipt, delivery = change.new, change.after
    if not isinstance(receipt, Received) or not receipt.units or delivery is None:
        return None
    if change.is_repeat:
        is_open = not delivery.units or at - receipt.told_at > SECOND_THOUGHTS
    elif receipt.units == delivery.on_record:
        is_open = False
    else:
        is_open = delivery.on_record > 0 or (change.old is not None and not _is_edit(receipt, change.old))
    if not is_open:
        return None
    return Submission("received", receipt.units, receipt.station, day=receipt.day, extra=NEW)


def finish_edit(depot: Depot, source: Source) -> list[Change]:
    """Once an edited message is filed, whatever it no longer says is taken back."""
    return take_back(depot, _standing(depot, source))


def last_told(depot: Depot, person: int, since: datetime) -> list[Statement]:
    """All that the person's last message or tap stored."""
    last = journal.last_told(depot.db, person, since)
    if last is None:
        return []
    return journal.of_message(depot.db, last.chat, last.message) or [last]


def undo_last(depot: Depot, person: int) -> list[Change]:
    """Take back the person's last message or tap."""
    return take_back(depot, last_told(depot, person, depot.now - UNDO_WITHIN))


def take_back(depot: Depot, statements: Iterable[Statement]) -> list[Change]:
    """Whoever told them, and however long ago. What each had corrected stands again."""
    changes = []
    for statement in statements:
        earlier = journal.corrected_by(depot.db, statement)
        while earlier and _is_edit(statement, earlier):
            earlier = journal.corrected_by(depot.db, earlier)
        changes.append(_withdraw(depot, statement, earlier))
    return changes


def strike(depot: Depot, statements: Iterable[Statement | None]) -> list[Change]:
    """Take them back, and leave nothing in their place."""
    return [_withdraw(depot, statement, None) for statement in statements if statement]


def _is_edit(statement: Statement, earlier: Statement) -> bool:
    """Both are of one chat message."""
    return statement.message is not None and (earlier.chat, earlier.message) == (
        statement.chat,
        statement.message,
    )


def _standing(depot: Depot, source: Source) -> list[Statement]:
    found = (journal.standing(depot.db, statement_id) for statement_id in source.replaces)
    return [statement for statement in found if statement]


def _withdraw(depot: Depot, statement: Statement, earlier: Statement | None) -> Change:
    before = delivery_words.delivery_of(depot, statement)
    journal.withdraw(depot.db, statement)
    if earlier:
        journal.reinstate(depot.db, earlier)
    elif isinstance(statement, said_as.Lent) and statement.units and before and before.receipt:
        # The borrower's word still stands, and must not pass for a truck's delivery: the two now disagree.
        denial = replace(
            statement, units=0, extra=before.id, person=None, chat=None, message=None, replaces=None
        )
        earlier = journal.add(depot.db, denial)
    after = delivery_words.delivery_of(depot, earlier) if earlier else None
    if before and not after:
        after = delivery_words.linked(depot, before.station, before.day, before.link)
    return Change(earlier, statement, before, after)
