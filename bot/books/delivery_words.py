"""Checking and storing what drivers and stations say of deliveries, planned or not."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from bot.books import delivery_checks, placing
from bot.books.submissions import NEW, Change, Impossible, Source, Submission
from bot.depot.calendar import DAY
from bot.depot.state import Depot
from storage import deliveries, routes
from storage.deliveries import Delivery, IssuedStop
from storage.ledger import journal
from storage.ledger.statements import Collected, Delivered, Lent, NotCome, Received, Skipped, Statement, Word

Link = tuple[int | None, int | None]

UNNAMED: Link = (None, None)


def delivered(depot: Depot, said: Submission, source: Source, edited: Statement | None) -> Change:
    """The driver's word. No units is a skip."""
    day, found = _named(depot, said, source, edited)
    is_named = found is not None
    if found is None and said.extra != NEW:
        there = deliveries.of_day(depot.db, said.station or "", day)
        found = placing.for_drop(depot, said, there, source.at)

    units = said.units
    if found is None and not units:
        raise Impossible("no_delivery", said)
    if found and units is None:
        units = found.delivered or found.units
        if not units:
            raise Impossible("cancelled", said)
    said = _completed(said, day, found, units or 0)
    delivery_checks.doubt_size(depot, said, found, source.at)
    delivery_checks.doubt_aboard(depot, said, found)
    if isinstance(found, IssuedStop):
        delivery_checks.doubt_trip(depot, said, found, source.at)

    old = found.drop if found and not isinstance(found.drop, Lent) else None
    note = said.note or None
    if note is None and old and bool(old.units) == bool(units):
        note = old.note
    if old and (old.units, old.note) == (units, note) and old.id not in source.replaces:
        return Change(old, old, found, found)

    link: Link
    if found is None:
        link = (None, said.extra)
    elif is_named or old or not isinstance(found, IssuedStop) or not units or units == found.units:
        link = found.link
    else:
        link = UNNAMED
    about = (day, said.station or "", said.truck, *link)
    if units:
        first_time = old.at if isinstance(old, Delivered) else None
        change = _store(depot, Delivered(*about, units, note, **source.stamp(old, first_time)), old)
    else:
        change = _store(depot, Skipped(*about, note, **source.stamp(old)), old)
    if isinstance(change.after, IssuedStop):
        route_id = routes.ids(depot.db, day, day)[day, change.after.truck]
        routes.confirm(depot.db, route_id, source.at)
    return change


def received(depot: Depot, said: Submission, source: Source, edited: Statement | None) -> list[Change]:
    """The station's word. None received, while the driver has said nothing, is a truck that has not come."""
    day, found = _named(depot, said, source, edited)
    parts: list[tuple[Delivery | None, int]] = [(found, said.units or 0)]
    if found is None and said.extra != NEW:
        parts = placing.for_receipt(said, deliveries.of_day(depot.db, said.station or "", day), source.at)
    first = parts[0][0]
    if not said.units and (first is None or first.arrived is None):
        return missed(depot, replace(said, day=day), source)
    if len(parts) == 1:
        delivery_checks.doubt_size(depot, _completed(said, day, first, said.units or 0), first, source.at)
    is_named = (found is not None and edited is None) or len(parts) > 1 or not said.units
    return [
        _receipt(depot, _completed(said, day, part, units), source, part, is_named) for part, units in parts
    ]


def _receipt(
    depot: Depot, said: Submission, source: Source, found: Delivery | None, is_named: bool
) -> Change:
    """A correction keeps the first word's time, and the same word again stores nothing."""
    assert said.day
    assert said.units is not None
    old = found.receipt if found else None
    if old and old.units == said.units and old.id not in source.replaces:
        return Change(old, old, found, found)
    if found and is_named:
        truck, link = found.truck, found.link
    elif old:
        truck, link = old.truck, (old.stop, old.extra)
    elif said.stop:
        truck, link = said.truck, (said.stop, None)
    else:
        truck, link = None, (None, said.extra)
    stamp = source.stamp(old, old.at if old and old.units and said.units else None)
    return _store(depot, Received(said.day, said.station or "", truck, *link, said.units, **stamp), old)


def missed(depot: Depot, said: Submission, source: Source) -> list[Change]:
    """It speaks against each unmarked stop whose time has come, and against the driver's unconfirmed word."""
    day = said.day or depot.calendar.date_of(source.at)
    if said.day is None and source.at < depot.calendar.departure(day):
        day -= DAY
    changes = []
    for found in deliveries.of_day(depot.db, said.station or "", day):
        if found.receipt is None and isinstance(found.drop, Delivered):
            changes.append(_receipt(depot, _completed(said, day, found, 0), source, found, is_named=True))
        elif isinstance(found, IssuedStop) and found.complaint and found.complaint.id not in source.replaces:
            changes.append(Change(found.complaint, found.complaint, found, found))
        elif isinstance(found, IssuedStop) and found.is_due and found.due_at <= source.at:
            complaint = NotCome(day, found.station, found.truck, *found.link, **source.stamp(found.complaint))
            changes.append(_store(depot, complaint, found.complaint))
    if not changes:
        raise Impossible("no_delivery", said)
    return changes


def collected(depot: Depot, said: Submission, source: Source, edited: Statement | None) -> Change:
    """The empties taken at a stop. With none named, it is the truck's last."""
    if said.station or said.number or said.stop or edited:
        day, found = _named(depot, said, source, edited)
        there = deliveries.of_day(depot.db, said.station or "", day)
        own = [delivery for delivery in there if said.truck in (None, delivery.truck) and not delivery.lender]
        if found is None and own:
            found = _last_marked(own) or own[0]
    else:
        day = said.day or depot.calendar.date_of(source.at)
        found = _last_marked(deliveries.of_truck(depot.db, day, said.truck or ""))
    if found is None:
        raise Impossible("no_delivery", said)
    units, old = said.units or 0, found.collection
    delivery_checks.require_room(depot, _completed(said, day, found, units), found)
    if old and old.units == units and old.id not in source.replaces:
        return Change(old, old, found, found)
    truck = found.truck or said.truck
    return _store(depot, Collected(day, found.station, truck, *found.link, units, **source.stamp(old)), old)


def _last_marked(found: Sequence[Delivery]) -> Delivery | None:
    marked = {delivery.drop.id: delivery for delivery in found if delivery.drop}
    return marked[max(marked)] if marked else None


def delivery_of(depot: Depot, statement: Statement) -> Delivery | None:
    """The one that a standing statement is a word on."""
    if not isinstance(statement, Word | Lent):
        return None
    station = statement.taker if isinstance(statement, Lent) else statement.station
    return _holding(deliveries.of_day(depot.db, station, statement.day), statement)


def linked(depot: Depot, station: str, day: date, link: Link) -> Delivery | None:
    """The delivery with that `stop` and `extra`."""
    return _with_link(deliveries.of_day(depot.db, station, day), link)


def _with_link(found: Sequence[Delivery], link: Link) -> Delivery | None:
    return next((delivery for delivery in found if delivery.link == link), None)


def _holding(found: Sequence[Delivery], word: Statement) -> Delivery | None:
    for delivery in found:
        complaint = delivery.complaint if isinstance(delivery, IssuedStop) else None
        if word in (delivery.drop, delivery.receipt, delivery.collection, complaint):
            return delivery
    return None


def _named(
    depot: Depot, said: Submission, source: Source, edited: Statement | None
) -> tuple[date, Delivery | None]:
    """The day, and the delivery if the submission points to one, or the message did before its edit."""
    if said.number is not None:
        stop = placing.numbered_stop(depot, said, source.at)
        return stop.day, stop
    if said.extra == NEW and said.day:
        for delivery in deliveries.of_day(depot.db, said.station or "", said.day):
            # While the question was open, the driver's word may have shown that it was another.
            word = delivery.receipt
            is_this = word and (word.chat, word.message, word.told_at) == (
                source.chat,
                source.message,
                source.at,
            )
            if is_this and delivery.delivered == delivery.received == said.units:
                return said.day, delivery
        return said.day, None
    if said.stop:
        tapped = deliveries.stop(depot.db, said.stop)
        if tapped is None:
            raise Impossible("gone", said)
        return tapped.day, tapped
    if said.extra and said.day:
        return said.day, linked(depot, said.station or "", said.day, (None, said.extra))
    if isinstance(edited, Word) and said.extra != NEW and said.day in (None, edited.day):
        return edited.day, delivery_of(depot, edited)
    return placing.day_at_station(depot, said, source.at), None


def _completed(said: Submission, day: date, found: Delivery | None, units: int) -> Submission:
    if found is None:
        return replace(said, day=day, units=units)
    return replace(said, day=day, units=units, station=found.station, truck=found.truck or said.truck)


def _store(
    depot: Depot, word: Delivered | Skipped | Received | NotCome | Collected, old: Statement | None
) -> Change:
    """Add the word, and see what the matching makes of it."""
    earlier = deliveries.of_day(depot.db, word.station, word.day)
    word = journal.add(depot.db, word)
    after = delivery_of(depot, word)
    assert after
    before = _holding(earlier, old) if old else _with_link(earlier, after.link)
    if not isinstance(word, Delivered) or after.receipt is None:
        return Change(word, old, before, after)

    # The station's word may have come first, and been taken for another delivery's.
    left = _holding(earlier, after.receipt)
    if left is None or left is before:
        return Change(word, old, before, after)
    _reopen_correction(depot, after.receipt)
    return Change(
        word, old, before, delivery_of(depot, word), vacated=linked(depot, left.station, left.day, left.link)
    )


def _reopen_correction(depot: Depot, receipt: Received) -> None:
    """A receipt that turns out to be of another delivery corrected nothing, so both figures stand."""
    earlier = journal.corrected_by(depot.db, receipt)
    if earlier and (earlier.chat, earlier.message) != (receipt.chat, receipt.message):
        journal.withdraw(depot.db, receipt)
        journal.reinstate(depot.db, earlier)
        journal.add(
            depot.db, replace(receipt, at=receipt.told_at, truck=None, stop=None, extra=None, replaces=None)
        )
