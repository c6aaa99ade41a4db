"""Which day, and which delivery, a word is about. Where it could be either of two, it asks."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta

from bot.books.statements import NEW, Impossible, Statement, Unsettled
from bot.depot.calendar import DAY
from bot.depot.state import Depot
from storage import deliveries, plans, routes
from storage.deliveries import Delivery
from storage.routes import Stop

EARLY = timedelta(minutes=20)  # how far ahead of its time a truck is believed to have come
FAR_TOO_EARLY = timedelta(minutes=90)  # even if the figure is the planned one
LOADING = timedelta(hours=2)  # before the departure, when talk turns from yesterday to today
MISCOUNT = 0.25  # figures further apart than this are not taken for one delivery
SECOND_THOUGHTS = timedelta(minutes=30)  # a new figure so soon corrects the old one


def of_day(depot: Depot, station: str, day: date) -> list[Delivery]:
    stops = routes.at_station(depot.db, station, depot.calendar.departure(day) - DAY)
    return [*(stop for stop in stops if stop.day == day), *deliveries.extras(depot.db, day, day, station)]


def linked(depot: Depot, station: str, day: date, stop: int | None, extra: int | None) -> Delivery | None:
    return next((found for found in of_day(depot, station, day) if found.link == (stop, extra)), None)


def awaits(depot: Depot, station: str, day: date, units: int) -> bool:
    return any(d.received is None and d.on_record == units for d in of_day(depot, station, day))


def word_of(delivery: Delivery, said: Statement) -> int | None:
    """What the same side has said of it already."""
    return delivery.received if said.kind == "received" else delivery.delivered


def numbered_stop(depot: Depot, said: Statement, at: datetime) -> Stop:
    def stops(day: date) -> list[Stop]:
        route = routes.of_truck(depot.db, day, said.truck or "")
        return route.stops if route else []

    def that_stop(day: date) -> Sequence[Stop]:
        return stops(day)[number - 1 : number] if number else []

    number, today = said.number or 0, depot.calendar.date_of(at)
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


def _may_be_renumbered(depot: Depot, stop: Stop, at: datetime) -> bool:
    """A replan gave this number to a trip that has not left, and the driver may not have read it yet."""
    route = routes.of_truck(depot.db, stop.day, stop.truck)
    if (
        route is None
        or route.confirmed_at
        or route.revision == 1
        or at < stop.day_starts_at
        or not stop.is_due
    ):
        return False
    return at < stop.leaves_at - EARLY


def day_at_station(depot: Depot, said: Statement, at: datetime) -> date:
    def candidates(day: date) -> list[Delivery]:
        return [d for d in of_day(depot, said.station or "", day) if said.truck in (None, d.truck)]

    def fits(day: date) -> bool:
        return any(word_of(d, said) is None and d.on_record == said.units for d in candidates(day))

    if said.day:
        return said.day
    day = _working_day(depot, said, at, candidates)
    if day != depot.calendar.date_of(at):
        return day
    if not any(_has_come(d, at) or d.on_record == said.units for d in candidates(day)):
        before_departure = depot.calendar.departure(day) - at
        is_dawn = before_departure > timedelta() and plans.in_force(depot.db, day - DAY)
        if is_dawn and before_departure > LOADING:
            return day - DAY
        if is_dawn or fits(day - DAY):
            raise Unsettled("which_day", [replace(said, day=day - DAY), replace(said, day=day)])
    came_ahead = any(d.confirmed_at for d in candidates(day + DAY))
    return day + DAY if came_ahead and not candidates(day) else day


def _working_day(
    depot: Depot, said: Statement, at: datetime, candidates: Callable[[date], Sequence[Delivery]]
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


def for_receipt(said: Statement, days: Sequence[Delivery], at: datetime) -> list[tuple[Delivery | None, int]]:
    """The deliveries that a station's figure is for, with the units of each. None is one of its own."""
    units = said.units or 0
    told = [d for d in days if d.received is not None]
    waiting = [d for d in days if d.received is None and d.on_record]
    waiting.sort(key=lambda d: d.delivered is None)
    come = [d for d in waiting if _has_come(d, at)]
    exact = [d for d in (*come, *told, *waiting) if units == (d.on_record if d in waiting else d.received)]
    if exact := exact or [d for d in told if d.delivered == units]:
        if isinstance(stop := exact[0], Stop) and not stop.confirmed_at and _is_too_early(stop, at):
            raise Unsettled("early_truck", [about(said, stop), replace(said, day=stop.day, extra=NEW)])
        return [(exact[0], units)]
    loads = [(d, d.on_record if d.received is None else d.received) for d in (*told, *come)]
    if len(loads) > 1 and units == sum(load for _delivery, load in loads):
        return list(loads)  # booked to one stop, a split delivery's total would count the rest twice
    marked, disputed = [d for d in come if d.delivered], [d for d in told if d.disputed]
    if likely := marked or disputed or come:
        return [(likely[0], units)]
    if told:
        return [(_corrected(said, max(told, key=lambda d: d.received_at or at), at), units)]
    return [(None, units)]


def for_drop(said: Statement, days: Sequence[Delivery], at: datetime) -> Delivery | None:
    """The delivery that a driver means by naming its station. None is one of its own."""
    own = [d for d in days if said.truck in (None, d.truck)]
    told = [d for d in own if d.delivered is not None]
    waiting = [d for d in own if d.delivered is None and (d.units or said.truck is None)]
    come = [d for d in waiting if _has_come(d, at)]
    exact = [
        d for d in (*come, *told, *waiting) if said.units == (d.expected if d in waiting else d.delivered)
    ]
    skipped = [d for d in told if not d.delivered]
    if likely := exact or come or skipped or ([] if told else waiting):
        return likely[0]
    if told and said.units is None:
        return told[-1]
    return _corrected(said, max(told, key=lambda d: d.delivered_at or at), at) if told else None


def _corrected(said: Statement, last: Delivery, at: datetime) -> Delivery:
    """A second figure for a station may be a correction, or a second delivery."""
    told_at = last.received_at if said.kind == "received" else last.delivered_at
    if not said.units or at - (told_at or at) <= SECOND_THOUGHTS:
        return last
    options = [about(said, last), replace(said, day=last.day, extra=NEW)]
    raise Unsettled("correction", options, word_of(last, said) or 0)


def about(said: Statement, delivery: Delivery) -> Statement:
    stop, extra = delivery.link
    return replace(said, day=delivery.day, truck=delivery.truck, stop=stop, extra=extra)


def _is_too_early(stop: Stop, at: datetime) -> bool:
    return at < max(stop.due_at - FAR_TOO_EARLY, stop.leaves_at - EARLY)


def _has_come(delivery: Delivery, at: datetime) -> bool:
    return bool(delivery.confirmed_at) or (
        isinstance(delivery, Stop) and delivery.is_due and delivery.due_at - EARLY <= at
    )


def stray_receipt(delivery: Delivery, days: Sequence[Delivery]) -> Delivery | None:
    """Where the station's word on this delivery lies, if it came first and was taken for another's."""
    if delivery.received is not None or not delivery.delivered or delivery.delivered_at is None:
        return None
    others = [d for d in days if d.received is not None and d.link != delivery.link]
    for other in others:
        is_own_stop = isinstance(delivery, Stop) and other.units == other.received
        if other.received == delivery.delivered != other.delivered and not is_own_stop:
            return other
    within = EARLY if delivery.units else 6 * SECOND_THOUGHTS
    unmarked = (d for d in others if not isinstance(d, Stop) and d.delivered is None)
    alone = (d for d in unmarked if abs(d.expected - delivery.delivered) <= MISCOUNT * delivery.delivered)
    return next(
        (d for d in alone if d.received_at and abs(delivery.delivered_at - d.received_at) <= within), None
    )
