"""The one way into the books, and the way to take something back.

`file` raises `Unsettled` or `Impossible` before it stores anything. Hand its changes to
`bot.news.changes.announce` in the same transaction.
"""

from collections.abc import Iterable
from datetime import datetime, timedelta

from bot.books import counts, deliveries, matching
from bot.books.statements import Change, Source, Statement
from bot.depot.state import Depot
from storage import facts
from storage.deliveries import Delivery
from storage.facts import Fact

UNDO_WITHIN = timedelta(hours=24)

_ON_DELIVERIES = {
    "delivered": deliveries.delivered,
    "received": deliveries.received,
    "missed": deliveries.missed,
    "collected": deliveries.collected,
    "leftover": deliveries.leftover,
}


def file(depot: Depot, said: Statement, source: Source) -> list[Change]:
    same = (f for f in _standing(depot, source) if f.kind == said.kind and said.station in (None, f.station))
    old = next(same, None)
    if store := _ON_DELIVERIES.get(said.kind):
        return store(depot, said, source, old)
    return [(counts.loss if said.kind == "lost" else counts.count)(depot, said, source, old)]


def finish_edit(depot: Depot, source: Source) -> list[Change]:
    """Once an edited message is filed, whatever it no longer says is taken back."""
    return [_withdraw(depot, fact, is_undo=True) for fact in _standing(depot, source)]


def last_told(depot: Depot, person: int, since: datetime) -> list[Fact]:
    """All that the person's last message or tap stored."""
    last = facts.last_told(depot.db, person, since)
    return (facts.of_message(depot.db, last.chat, last.message) or [last]) if last else []


def undo_last(depot: Depot, person: int) -> list[Change]:
    """What that had corrected stands again."""
    return [
        _withdraw(depot, fact, is_undo=True) for fact in last_told(depot, person, depot.now - UNDO_WITHIN)
    ]


def strike(depot: Depot, struck: Iterable[Fact | None]) -> list[Change]:
    """Whoever told them, and however long ago."""
    return [_withdraw(depot, fact, is_undo=False) for fact in struck if fact]


def _standing(depot: Depot, source: Source) -> list[Fact]:
    return [fact for fact_id in source.replaces if (fact := facts.current(depot.db, fact_id))]


def _withdraw(depot: Depot, fact: Fact, is_undo: bool) -> Change:
    def delivery() -> Delivery | None:
        if not (fact.station and fact.day):
            return None
        return matching.linked(depot, fact.station, fact.day, fact.stop, fact.extra)

    before = delivery()
    facts.withdraw(depot.db, fact)
    earlier = facts.replaced_by(depot.db, fact) if is_undo else None
    if earlier and fact.message and (earlier.chat, earlier.message) == (fact.chat, fact.message):
        earlier = None  # the same message before its edit
    if earlier:
        facts.reinstate(depot.db, earlier, beside=fact)
    return Change(earlier, fact, before, delivery())
