"""Checking and storing what a station says of its shelves: counts, losses and loans."""

from dataclasses import replace
from datetime import datetime, timedelta

from bot.books import cargo, delivery_words, trips
from bot.books.stock import OVERDUE, SECOND, History, history, recent
from bot.books.submissions import Change, Impossible, Source, Submission, Unsettled, query
from bot.depot.calendar import DAY
from bot.depot.state import Depot
from planner.stock import BRISK_SALES
from storage import network, plans, routes
from storage.deliveries import Delivery, IssuedStop
from storage.ledger import journal
from storage.ledger.statements import Counted, EmptiesCounted, Lent, Lost, Statement

WILD_TIMES, WILD_MARGIN = 5, 100  # low enough to catch an extra zero, high enough to spare small stations
SPARES = 5  # that a truck may carry beyond the plan, if nobody has said what it loaded
JUST_DELIVERED = timedelta(hours=5)  # after this, a queue may well have taken a whole delivery


def count(depot: Depot, said: Submission, source: Source, edited: Statement | None) -> Change:
    """Of full cylinders, or of empty ones."""
    assert said.station
    assert said.units is not None
    at = time_of(depot, said, source)
    whole = recent(depot, network.station(depot.db, said.station), at)
    past = replace(whole, counts=[c for c in whole.counts if c.at <= at and c.id not in source.replaces])
    _doubt_size(depot, past, said, at)
    stamp = source.stamp(edited, at)
    if said.kind == "empties":
        return Change(journal.add(depot.db, EmptiesCounted(said.station, said.units, **stamp)), edited)
    if not (said.confirmed or said.at or said.day or edited):
        _doubt_time(past, said, at)
    rose = _rose_unexplained(depot, past, said.units, at)
    return Change(journal.add(depot.db, Counted(said.station, said.units, rose, **stamp)), edited, past=past)


def loss(depot: Depot, said: Submission, source: Source, edited: Statement | None) -> Change:
    """At a station, or else aboard a truck."""
    assert said.units is not None
    at = time_of(depot, said, source)
    day = said.day or depot.calendar.date_of(source.at)
    if said.station is None:
        day = trips.day_of_load(depot, said, source.at)
    lost = Lost(day, said.station, said.truck, said.units, said.note or None, **source.stamp(edited, at))

    # With poor signal a message is often sent twice, and two people may tell of one loss.
    for other in journal.of_days(depot.db, Lost, day - DAY, day + DAY):
        is_same = (other.station, other.truck, other.units) == (lost.station, lost.truck, lost.units)
        is_recent = other.day == day or source.at - other.told_at < DAY / 2
        if is_same and is_recent and other.id not in source.replaces:
            query("same_again", said, lost.units)
    most = _most_to_lose(depot, lost)
    if most is not None and lost.units > most + (edited.units if edited else 0):
        query("over_stock", said, most)
    return Change(journal.add(depot.db, lost), edited)


def loan(depot: Depot, said: Submission, source: Source, edited: Statement | None) -> Change:
    """The lender's word. The borrower's is a receipt, and the two are matched like any delivery's."""
    assert said.station
    assert said.to
    if said.to == said.station:
        raise Impossible("to_itself", said)
    if not said.units:
        raise Impossible("nothing_moved", said)
    at = edited.at if edited else time_of(depot, said, source)
    before = delivery_words.delivery_of(depot, edited) if edited else None
    day, first = said.day or depot.calendar.date_of(at), before.id if before else None
    lent = Lent(day, said.station, said.to, said.units, first, **source.stamp(edited, at))
    for other in journal.of_days(depot.db, Lent, lent.day, lent.day):
        is_same = (other.station, other.taker, other.units) == (lent.station, lent.taker, lent.units)
        if is_same and other != edited:
            query("same_again", said, lent.units)

    past = history(depot, network.station(depot.db, lent.station), at)
    held = max(past.stock_at(at), past.most_held(at)) + (edited.units if edited else 0)
    if past.last and at < past.last.at:
        held = max(held, *(count.units for count in past.counts[-2:]))
    if lent.units > held:
        query("over_stock", said, past.stock_at(at))
    lent = journal.add(depot.db, lent)
    return Change(lent, edited, before, delivery_words.delivery_of(depot, lent))


def time_of(depot: Depot, said: Submission, source: Source) -> datetime:
    """When it happened. What is told of an earlier day is taken to be from its close."""
    if said.at:
        return said.at
    if said.is_earlier and said.station:
        last = journal.latest(depot.db, Counted, said.station)
        if last and depot.calendar.date_of(last.at) == depot.calendar.date_of(source.at):
            return min(source.at, last.at - SECOND)
    if said.day and said.day < depot.calendar.date_of(source.at):
        return min(source.at, depot.calendar.closing_time(said.day))
    return source.at


def _doubt_size(depot: Depot, past: History, said: Submission, at: datetime) -> None:
    units, capacity = said.units or 0, past.station.capacity
    if said.kind == "count" and capacity and units > capacity:
        query("over_capacity", said, capacity)
    last = past.last.units if past.last else past.station.opening_stock
    usual = max(depot.settings.target(past.use.daily), last, past.stock_at(at))
    if units > max(WILD_TIMES * usual, usual + WILD_MARGIN):
        query("unusual", said, usual)


def _doubt_time(past: History, said: Submission, at: datetime) -> None:
    """A count typed with no signal bears the time when it got through, perhaps after a delivery."""
    fresh = [delivery for delivery in past.deliveries if _is_fresh(past, delivery, at)]
    arrived, units = sum(delivery.expected for delivery in fresh), said.units or 0
    if not fresh:
        return
    opened = past.calendar.departure(fresh[0].day)
    most_sold = BRISK_SALES * past.use.daily * max(0, past.selling_day(at) - past.selling_day(opened))
    with_it = past.stock_at(at)
    without = max(0, with_it - arrived)
    is_far_below = with_it - units > max(most_sold, arrived / 2)
    leaves_it_out = units + most_sold < arrived or abs(units - without) <= arrived / 4
    if is_far_below and leaves_it_out:
        evening = past.calendar.closing_time(fresh[0].day - DAY)
        before = max(evening, past.last.at) if past.last else evening
        raise Unsettled("stale_count", [replace(said, at=before), replace(said, confirmed=True)], arrived)


def _is_fresh(past: History, delivery: Delivery, at: datetime) -> bool:
    """Confirmed a short while ago on its own day, and not counted since."""
    told = delivery.confirmed_at
    if told is None or not delivery.arrived or past.calendar.date_of(told) != delivery.day:
        return False
    is_counted_since = past.last is not None and past.last.at >= min(
        told, past.calendar.departure(delivery.day)
    )
    return told <= at <= told + JUST_DELIVERED and not is_counted_since


def _most_to_lose(depot: Depot, lost: Lost) -> int | None:
    """None if there is nothing to go by."""
    if lost.station:
        past = history(depot, network.station(depot.db, lost.station), lost.at)
        if not past.counts:
            return None
        counted = (count.units for count in past.counts[-2:])
        return max(past.stock_at(lost.at), past.last_count_and_movements(), *counted)
    load = cargo.of_truck(depot, lost.day, lost.truck or "")
    if not load.loaded:
        return network.truck(depot.db, lost.truck or "").capacity
    if load.is_load_assumed and lost.units <= load.most_aboard + SPARES:
        return None
    return load.most_aboard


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
    count, past = change.new, change.past
    if not isinstance(count, Counted) or past is None or count.units:
        return False
    if count.at < count.told_at and any(_is_fresh(past, d, count.told_at) for d in past.deliveries):
        return False  # it was taken before the truck that has just been
    was_out_already = change.old is not None and not change.old.units
    out = plans.unfinished(depot.db, depot.now)
    if was_out_already or past.station.closed or not (out or depot.planning) or newer_count(depot, count):
        return False
    last = past.last
    if last and out and not last.units and last.at > max(count.at - OVERDUE, out[-1].issued_at):
        return False  # the same news again
    return not any(stop.is_due for stop in routes.at_station(depot.db, past.station.id, depot.now - OVERDUE))


def newer_count(depot: Depot, count: Counted) -> Counted | None:
    """The station's latest, if it was taken after this one."""
    latest = journal.latest(depot.db, Counted, count.station)
    return latest if latest and latest.at > count.at else None


def overdue_stop(depot: Depot, station: str) -> IssuedStop | None:
    """Today's, if its time has passed and nobody has marked it."""
    stops = routes.at_station(depot.db, station, depot.calendar.departure(depot.today))
    return next((stop for stop in stops if stop.is_due and stop.due_at <= depot.now), None)
