"""What a new word is about: its day, and whether it repeats or corrects one that stands. In doubt, it asks.

Which of the standing words are of one delivery is `storage.ledger.matching`.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta
from functools import cache

from bot.books.submissions import NEW, Impossible, Submission, Unsettled
from bot.depot.calendar import DAY
from bot.depot.state import Depot
from storage import deliveries, plans, routes
from storage.deliveries import Delivery, IssuedStop
from storage.ledger.matching import EARLY as EARLY
from storage.ledger.matching import are_alike, is_too_early

LOADING = timedelta(hours=2)  # before the departure, when talk turns from yesterday to today
SECOND_THOUGHTS = timedelta(minutes=30)  # a new figure so soon corrects the old one


def word_of(delivery: Delivery, said: Submission) -> int | None:
    """What the same side has said of it already."""
    return delivery.received if said.kind == "received" else delivery.delivered


def numbered_stop(depot: Depot, said: Submission, at: datetime) -> IssuedStop:
    """The stop that a driver means by its number."""
    number, today = said.number or 0, depot.calendar.date_of(at)

    @cache
    def stops(day: date) -> list[IssuedStop]:
        route = routes.of_truck(depot.db, day, said.truck or "")
        return route.stops if route else []

    def that_stop(day: date) -> Sequence[IssuedStop]:
        return stops(day)[number - 1 : number] if number else []

    day = said.day or _working_day(depot, said, at, that_stop)
    if not said.day and day == today and not stops(day):  # no route today: the nearest that there is
        near = sorted((issued.day for issued in plans.since(depot.db, today - DAY)), reverse=True)
        unmarked = [d for d in near if d < today and any(stop.is_due for stop in that_stop(d))]
        day = next((d for d in (*unmarked, *near) if stops(d)), day)
    if not stops(day):
        raise Impossible("no_route", said)
    if not that_stop(day):
        raise Impossible("no_stop", replace(said, day=day), len(stops(day)))
    (stop,) = that_stop(day)
    if not said.confirmed and _may_be_renumbered(depot, stop, at):
        raise Unsettled("renumbered", [replace(said, day=day, station=stop.station, confirmed=True)])
    return stop


def _may_be_renumbered(depot: Depot, stop: IssuedStop, at: datetime) -> bool:
    """A replan gave this number to a trip that has not left, and the driver may not have read it yet."""
    if not stop.is_due or not stop.day_starts_at <= at < stop.leaves_at - EARLY:
        return False
    route = routes.of_truck(depot.db, stop.day, stop.truck)
    return route is not None and route.revision > 1 and route.confirmed_at is None


def day_at_station(depot: Depot, said: Submission, at: datetime) -> date:
    """The working day of a word that names a station."""

    @cache
    def candidates(day: date) -> list[Delivery]:
        there = deliveries.of_day(depot.db, said.station or "", day)
        return [delivery for delivery in there if said.truck in (None, delivery.truck)]

    if said.day:
        return said.day
    day = _working_day(depot, said, at, candidates)
    if day != depot.calendar.date_of(at):
        return day
    if said.kind == "received" and not any(said.units in (d.on_record, d.received) for d in candidates(day)):
        # The driver marked yesterday's only today, so the station has just been asked about that figure.
        for earlier in candidates(day - DAY):
            is_just_marked = earlier.drop and depot.calendar.date_of(earlier.drop.told_at) == day
            if is_just_marked and earlier.receipt is None and earlier.delivered == said.units != 0:
                return day - DAY
    if not any(_has_come(d, at) or d.on_record == said.units for d in candidates(day)):
        before_departure = depot.calendar.departure(day) - at
        is_dawn = before_departure > timedelta() and plans.in_force(depot.db, day - DAY) is not None
        if is_dawn and before_departure > LOADING:
            return day - DAY
        unconfirmed = [d.on_record for d in candidates(day - DAY) if word_of(d, said) is None]
        if is_dawn or said.units in unconfirmed:
            raise Unsettled("which_day", [replace(said, day=day - DAY), replace(said, day=day)])
    if not candidates(day) and any(d.confirmed_at for d in candidates(day + DAY)):
        return day + DAY  # tomorrow's truck came ahead of its day
    return day


def _working_day(
    depot: Depot, said: Submission, at: datetime, candidates: Callable[[date], Sequence[Delivery]]
) -> date:
    """Until today's trucks leave, a word may well be about yesterday's."""
    today = depot.calendar.date_of(at)
    departure, yesterday = depot.calendar.departure(today), today - DAY
    if at >= departure or not (earlier := candidates(yesterday)):
        return today
    is_open, is_night = any(word_of(d, said) is None for d in earlier), at < departure - LOADING
    if not candidates(today) or (is_open and is_night):
        return yesterday
    if is_open or is_night:
        raise Unsettled("which_day", [replace(said, day=yesterday), replace(said, day=today)])
    return today


def for_receipt(
    said: Submission, found: Sequence[Delivery], at: datetime
) -> list[tuple[Delivery | None, int]]:
    """The deliveries that a station's figure is for, with the units of each. None is one of its own.

    If the station has spoken of one already, the figure repeats or corrects that word.
    """
    units = said.units or 0
    found = [d for d in found if not d.lender or are_alike(units, d.on_record) or units == d.received]
    told = [d for d in found if d.received is not None]
    waiting = sorted((d for d in found if d.received is None and d.on_record), key=lambda d: d.drop is None)
    come = [d for d in waiting if _has_come(d, at)]

    if exact := [d for d in come if d.on_record == units]:
        return [(exact[0], units)]
    if repeated := [d for d in told if d.received == units]:
        return [(repeated[0], units)]
    if early := [d for d in waiting if d.on_record == units]:
        stop = early[0]
        if isinstance(stop, IssuedStop) and is_too_early(at, stop.leaves_at, stop.due_at):
            raise Unsettled("early_truck", [about(said, stop), replace(said, day=stop.day, extra=NEW)])
        return [(stop, units)]
    if settled := [d for d in told if units and d.on_record == units]:
        return [(_settled(said, settled[0]), units)]

    loads: list[tuple[Delivery | None, int]] = [(d, d.received or 0) for d in told]
    loads += [(d, d.on_record) for d in come]
    if len(loads) > 1 and units == sum(load for _delivery, load in loads):
        return loads  # booked to one stop, a split delivery's total would count the rest twice

    marked = [d for d in come if d.delivered]
    disputed = [d for d in told if d.disputed]
    if likely := [*marked, *disputed, *come]:
        return [(likely[0], units)]
    if told:
        return [(_corrected(said, max(told, key=lambda d: d.received_at or at), at), units)]
    return [(None, units)]


def _settled(said: Submission, delivery: Delivery) -> Delivery:
    """The station now gives the figure on record. If its earlier one is far off, two trucks may have come."""
    earlier, units = delivery.receipt, said.units or 0
    assert earlier
    is_slip = str(earlier.units) in str(units) or str(units) in str(earlier.units)
    if earlier.stop or earlier.extra or is_slip or are_alike(earlier.units, units):
        return delivery
    same = about(said, delivery)
    raise Unsettled("correction", [same, replace(same, extra=NEW)], earlier.units)


def for_drop(depot: Depot, said: Submission, found: Sequence[Delivery], at: datetime) -> Delivery | None:
    """The delivery that a driver means by naming its station. None is one of its own."""
    own = [d for d in found if said.truck in (None, d.truck) and not d.lender]
    told = [d for d in own if d.delivered is not None]
    waiting = [d for d in own if d.delivered is None and (d.units or d.received)]
    come = [d for d in waiting if _has_come(d, at)]

    likely = [d for d in come if d.expected == said.units]
    likely += [d for d in told if d.delivered == said.units]
    likely += [d for d in waiting if d.expected == said.units]
    others = [d for d in found if d not in own and not d.delivered]
    if not likely and said.units and any(d.units == said.units for d in others):
        return None  # just what another truck was to bring
    likely += come
    likely += [d for d in told if not d.delivered]  # a skip that is put right
    if likely:
        return likely[0]
    if not told:
        return waiting[0] if waiting else None
    if said.units is None:
        return told[-1]
    last = max(told, key=lambda d: d.delivered_at or at)
    return _corrected(said, last, at, has_moved_on=_has_moved_on(depot, last))


def _has_moved_on(depot: Depot, marked: Delivery) -> bool:
    """Whether its driver has marked another, with it or since, and so may have come back with more."""
    if marked.drop is None or marked.truck is None:
        return False
    marks = (other.drop for other in deliveries.of_truck(depot.db, marked.day, marked.truck))
    return any(mark and mark != marked.drop and mark.told_at >= marked.drop.told_at for mark in marks)


def _corrected(said: Submission, last: Delivery, at: datetime, has_moved_on: bool = False) -> Delivery:
    """A second figure for a station may be a correction, or a second delivery."""
    told_at = last.received_at if said.kind == "received" else last.delivered_at
    is_second_thought = at - (told_at or at) <= SECOND_THOUGHTS and not has_moved_on
    if not said.units or is_second_thought:
        return last
    options = [about(said, last), replace(said, day=last.day, extra=NEW)]
    raise Unsettled("correction", options, word_of(last, said) or 0)


def about(said: Submission, delivery: Delivery) -> Submission:
    """The same word, naming that delivery."""
    stop, extra = delivery.link
    return replace(said, day=delivery.day, truck=delivery.truck, stop=stop, extra=extra)


def _has_come(delivery: Delivery, at: datetime) -> bool:
    if delivery.confirmed_at:
        return True
    return isinstance(delivery, IssuedStop) and delivery.is_due and delivery.due_at - EARLY <= at
