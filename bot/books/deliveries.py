"""Storing what drivers and stations say of deliveries, planned or not."""

from dataclasses import replace
from datetime import date

from bot.books import matching
from bot.books.statements import NEW, Change, Impossible, Source, Statement, Unsettled
from bot.depot.calendar import DAY
from bot.depot.state import Depot
from storage import facts, network, routes
from storage.deliveries import Delivery
from storage.facts import Fact
from storage.routes import Stop


def delivered(depot: Depot, said: Statement, source: Source, old: Fact | None) -> list[Change]:
    """The driver's word. No units is a skip."""
    day, found = _named(depot, said, source, old)
    if found is None and said.extra != NEW:
        found = matching.for_drop(said, matching.of_day(depot, said.station or "", day), source.at)
    if said.units is None and not (found and (found.delivered or found.units)):
        raise Impossible("cancelled" if found else "no_delivery", said)
    if not said.units and found is None:
        raise Impossible("no_delivery", said)
    units = (found.delivered or found.units) if found and said.units is None else said.units or 0
    change = _store(depot, replace(said, day=day, units=units), source, found)
    if isinstance(found, Stop) and (route := routes.of_truck(depot.db, day, found.truck)):
        routes.confirm(depot.db, route.id, source.at)
    return [_with_stray_receipt(depot, change)]


def received(depot: Depot, said: Statement, source: Source, old: Fact | None) -> list[Change]:
    """The station's word. None received, while the driver has said nothing, is a truck that has not come."""
    day, found = _named(depot, said, source, old)
    parts: list[tuple[Delivery | None, int]] = [(found, said.units or 0)]
    if found is None and said.extra != NEW:
        parts = matching.for_receipt(said, matching.of_day(depot, said.station or "", day), source.at)
    first = parts[0][0]
    if not said.units and (first is None or first.arrived is None):
        return missed(depot, replace(said, day=day), source, old)
    return [_store(depot, replace(said, day=day, units=units), source, part) for part, units in parts]


def missed(depot: Depot, said: Statement, source: Source, _old: Fact | None) -> list[Change]:
    """It speaks against each unmarked stop whose time has come, and against the driver's unconfirmed word."""
    today = depot.calendar.date_of(source.at)
    day = said.day or (today if source.at >= depot.calendar.departure(today) else today - DAY)
    days = matching.of_day(depot, said.station or "", day)
    changes = [
        _store(
            depot,
            replace(said, kind="missed" if d.delivered is None else "received", units=0, day=day),
            source,
            d,
        )
        for d in days
        if d.received is None
        and (d.delivered or (isinstance(d, Stop) and d.is_due and d.due_at <= source.at))
    ]
    if not changes:
        raise Impossible("no_delivery", said)
    return changes


def collected(depot: Depot, said: Statement, source: Source, old: Fact | None) -> list[Change]:
    """With no stop named, it is the truck's last."""
    if not (said.station or said.number or said.stop or old):
        day = said.day or depot.calendar.date_of(source.at)
        marks = [f for f in facts.of_days(depot.db, "delivered", day, day) if f.truck == said.truck]
        if not marks:
            raise Impossible("no_delivery", said)
        said = replace(said, day=day, station=marks[-1].station, stop=marks[-1].stop, extra=marks[-1].extra)
    day, found = _named(depot, said, source, old)
    if found is None:
        days = [d for d in matching.of_day(depot, said.station or "", day) if said.truck in (None, d.truck)]
        found = max(days, key=lambda d: (d.confirmed_at is not None, d.confirmed_at), default=None)
    if found is None:
        raise Impossible("no_delivery", said)
    return [_store(depot, replace(said, day=day), source, found)]


def leftover(depot: Depot, said: Statement, source: Source, _old: Fact | None) -> list[Change]:
    day = said.day or depot.calendar.date_of(source.at)
    old = next((f for f in facts.of_days(depot.db, "leftover", day, day) if f.truck == said.truck), None)
    fact = source.fact("leftover", None, said.units or 0, truck=said.truck, day=day, replaces=old and old.id)
    return [Change(facts.add(depot.db, fact), old)]


def _named(depot: Depot, said: Statement, source: Source, old: Fact | None) -> tuple[date, Delivery | None]:
    """The day, and the delivery if the statement points to one, or the message did before its edit."""
    if said.number is not None:
        stop = matching.numbered_stop(depot, said, source.at)
        return stop.day, stop
    if said.stop:
        if (tapped := routes.stop(depot.db, said.stop)) is None:
            raise Impossible("gone", said)
        return tapped.day, tapped
    if said.extra and said.day:
        return said.day, matching.linked(depot, said.station or "", said.day, None, said.extra)
    if old and old.day and said.extra != NEW and said.day in (None, old.day):
        return old.day, matching.linked(depot, old.station or "", old.day, old.stop, old.extra)
    if said.extra == NEW and said.day:  # the other side may have told of it while the question was open
        days = matching.of_day(depot, said.station or "", said.day)
        extras = [d for d in days if not isinstance(d, Stop) and d.arrived == said.units]
        joined = (d for d in extras if old and d.id == old.extra and d.delivered == d.received)
        return said.day, next(joined, None) or next(
            (d for d in extras if matching.word_of(d, said) is None), None
        )
    return matching.day_at_station(depot, said, source.at), None


def _store(depot: Depot, said: Statement, source: Source, before: Delivery | None) -> Change:
    """A correction keeps the first word's time, and the same word again stores nothing."""
    assert said.day
    assert said.units is not None
    db, station = depot.db, before.station if before else said.station or ""
    truck = (before.truck if before else None) or said.truck
    _check_size(depot, replace(said, station=station, truck=truck), before)
    stop, extra = before.link if before else (None, facts.new_extra(db))
    old = facts.word(db, said.kind, stop, extra)
    note = said.note or (old.note if old and bool(old.units) == bool(said.units) else None)
    if old and (old.units, old.note) == (said.units, note) and old.id not in source.replaces:
        return Change(old, old, before, before)
    at = old.at if old and old.units and said.units else source.at
    about = {"truck": truck, "day": said.day, "stop": stop, "extra": extra, "note": note}
    fact = facts.add(db, source.fact(said.kind, station, said.units, at=at, replaces=old and old.id, **about))
    return Change(fact, old, before, matching.linked(depot, station, said.day, stop, extra))


def _check_size(depot: Depot, said: Statement, delivery: Delivery | None) -> None:
    trucks = [truck for truck in network.trucks(depot.db, retired_too=True) if said.truck in (None, truck.id)]
    most, units = max((truck.capacity for truck in trucks), default=None), said.units or 0
    if most is not None and units > max(most, delivery.units if delivery else 0):
        raise Impossible("over_truck", said, most)
    capacity = network.station(depot.db, said.station or "").capacity
    if delivery is None and capacity and units > capacity and not said.confirmed:
        raise Unsettled("over_capacity", [replace(said, extra=NEW, confirmed=True)], capacity)


def _with_stray_receipt(depot: Depot, change: Change) -> Change:
    """The driver's word and the station's stay one delivery, whichever came first."""
    if (delivery := change.after) is None:
        return change
    other = matching.stray_receipt(delivery, matching.of_day(depot, delivery.station, delivery.day))
    if other is None or (receipt := facts.word(depot.db, "received", *other.link)) is None:
        return change
    facts.attach(depot.db, receipt, delivery.truck, *delivery.link)
    earlier = facts.replaced_by(depot.db, receipt)
    if earlier and (earlier.chat, earlier.message) != (receipt.chat, receipt.message):
        facts.reinstate(depot.db, earlier, beside=receipt)  # it was no correction after all
    after, vacated = (matching.linked(depot, d.station, d.day, *d.link) for d in (delivery, other))
    return replace(change, after=after, vacated=vacated)
