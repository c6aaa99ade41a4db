"""Counts of full and empty cylinders, and losses: doubting them and storing them."""

from dataclasses import replace
from datetime import datetime

from bot.books.statements import Change, Source, Statement, Unsettled
from bot.books.stock import OVERDUE, History, history, recent
from bot.depot.calendar import DAY
from bot.depot.state import Depot
from storage import facts, network, plans, routes
from storage.facts import Fact
from storage.routes import Stop

WILD_TIMES, WILD_MARGIN = 5, 100  # low enough to catch an extra zero, high enough to spare small stations


def count(depot: Depot, said: Statement, source: Source, old: Fact | None) -> Change:
    assert said.station
    assert said.units is not None
    at = _time(depot, said, source)
    whole = recent(depot, network.station(depot.db, said.station), at)
    past = replace(whole, counts=[c for c in whole.counts if c.at <= at and c.id not in source.replaces])
    if not said.confirmed:
        _doubt_count(depot, past, said, at)
    rose = said.kind == "count" and _rose_unexplained(depot, past, said.units, at)
    fact = source.fact(
        said.kind, said.station, said.units, at=at, unexplained_rise=rose, replaces=old and old.id
    )
    return Change(facts.add(depot.db, fact), old, past=past)


def loss(depot: Depot, said: Statement, source: Source, old: Fact | None) -> Change:
    """At a station, or else aboard a truck."""
    assert said.units is not None
    at, day = _time(depot, said, source), said.day or depot.calendar.date_of(source.at)
    fact = source.fact(
        "lost", said.station, said.units, at=at, day=day, truck=said.truck, note=said.note or None
    )
    if not said.confirmed:
        _doubt_loss(depot, said, fact, source)
    return Change(facts.add(depot.db, replace(fact, replaces=old.id if old else None)), old)


def _time(depot: Depot, said: Statement, source: Source) -> datetime:
    """What is told of an earlier day is taken to be from its close."""
    is_earlier = said.day and said.day < depot.calendar.date_of(source.at)
    return min(source.at, depot.calendar.closing_time(said.day)) if said.day and is_earlier else source.at


def _doubt_count(depot: Depot, past: History, said: Statement, at: datetime) -> None:
    units, capacity, sure = said.units or 0, past.station.capacity, [replace(said, confirmed=True)]
    if said.kind == "count" and capacity and units > capacity:
        raise Unsettled("over_capacity", sure, capacity)
    last = past.last.units if past.last else past.station.opening_stock
    usual = max(depot.settings.target(past.use.daily), last, past.stock_at(at))
    if units > max(WILD_TIMES * usual, usual + WILD_MARGIN):
        raise Unsettled("unusual", sure, usual)


def _doubt_loss(depot: Depot, said: Statement, loss: Fact, source: Source) -> None:
    """With poor signal a message is often sent twice, and two people may tell of one loss."""
    assert loss.day
    sure = [replace(said, confirmed=True)]
    lately = [
        other
        for other in facts.of_days(depot.db, "lost", loss.day - DAY, loss.day + DAY)
        if other.day == loss.day or source.at - (other.told_at or other.at) < DAY / 2
    ]
    others = (o for o in lately if o.id not in source.replaces)
    if any((o.station, o.truck, o.units) == (loss.station, loss.truck, loss.units) for o in others):
        raise Unsettled("same_loss", sure, loss.units)
    if loss.station:
        past = history(depot, network.station(depot.db, loss.station), loss.at)
        counted = (count.units for count in past.counts[-2:])
        most = max(past.stock_at(loss.at), past.last_count_and_movements(), *counted)
        if past.counts and loss.units > most:
            raise Unsettled("over_stock", sure, most)
    elif loss.truck:
        most = network.truck(depot.db, loss.truck).capacity
        if loss.units > most:
            raise Unsettled("over_stock", sure, most)


def _rose_unexplained(depot: Depot, past: History, units: int, at: datetime) -> bool:
    if past.last is None or units <= past.last.units:
        return False
    since = past.last.at
    if any(d.arrived and d.confirmed_at and d.confirmed_at >= since for d in past.deliveries):
        return False
    stops = routes.at_station(depot.db, past.station.id, since - DAY)
    return not any(stop.is_due and since <= stop.day_ends_at and stop.day_starts_at <= at for stop in stops)


def is_alarming(depot: Depot, change: Change) -> bool:
    """A station has just run out, the plan is made, and no truck is about to come."""
    fact, past = change.fact, change.past
    if not (fact and past) or fact.kind != "count" or fact.units or (change.old and not change.old.units):
        return False
    out = plans.unfinished(depot.db, depot.now)
    if past.station.closed or not (out or depot.planning) or newer_count(depot, fact):
        return False
    last = past.last
    if last and out and not last.units and last.at > max(fact.at - OVERDUE, out[-1].issued_at):
        return False  # the same news again
    return not any(stop.is_due for stop in routes.at_station(depot.db, past.station.id, depot.now - OVERDUE))


def newer_count(depot: Depot, fact: Fact) -> Fact | None:
    latest = facts.latest(depot.db, fact.kind, fact.station or "")
    return latest if latest and latest.at > fact.at else None


def overdue_stop(depot: Depot, station: str) -> Stop | None:
    """Today's, if its time has passed and nobody has marked it."""
    stops = routes.at_station(depot.db, station, depot.calendar.departure(depot.today))
    return next((stop for stop in stops if stop.is_due and stop.due_at <= depot.now), None)
