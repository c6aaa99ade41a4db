"""Checking and storing what is said of a truck's load: taken on, brought back, handed over, sold."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime

from bot.books import cargo, delivery_words
from bot.books.cargo import Cargo
from bot.books.legs import Leg
from bot.books.movements import in_dispute
from bot.books.placing import LOADING, SECOND_THOUGHTS
from bot.books.submissions import Change, Impossible, Source, Submission, Unsettled, query
from bot.depot.calendar import DAY
from bot.depot.state import Depot
from bot.parsing.skips import BROUGHT_BACK
from storage import deliveries, network, routes
from storage.ledger import journal
from storage.ledger.matching import are_alike
from storage.ledger.statements import HandedOver, LeftOver, Loaded, Lost, Returned, Skipped, Sold, Statement

WILD_TIMES = 3  # the planned km, or the usual litres
SPARE_KM, SPARE_LITRES = 100, 30  # so that a detour on a short trip is believed
THIRSTY = 40  # litres per 100 km, for a truck with no figure


def loaded(depot: Depot, said: Submission, source: Source, edited: Statement | None) -> Change:
    """What a trip took on at the depot."""
    said = _as_before(said, edited)
    day, truck, units = said.day or _day_of_loading(depot, said, source.at), said.truck or "", said.units or 0
    said, legs = replace(said, day=day), cargo.of_truck(depot, day, truck).legs or [Leg(1)]
    leg = _numbered(legs, said.trip or _trip_loaded(said, legs, source.at))
    old = leg.loading
    if old and old.units == units and old.id not in source.replaces:
        return Change(old, old)

    said, capacity = replace(said, trip=leg.number), network.truck(depot.db, truck).capacity
    known_out = leg.unloaded + (leg.close.units if leg.close else 0)
    if units > capacity:
        query("over_truck", said, capacity)
    if units < known_out:
        query("under_unloaded", said, known_out)
    stamp = source.stamp(old, old.at if old else None)
    return Change(journal.add(depot.db, Loaded(day, truck, leg.number, units, **stamp)), old)


def back(depot: Depot, said: Submission, source: Source, edited: Statement | None) -> list[Change]:
    """A trip's close. A correction keeps whichever of the empties, km and litres it leaves out."""
    said = _as_before(said, edited)
    day, truck = day_of_load(depot, said, source.at), said.truck or ""
    said, legs = replace(said, day=day), cargo.of_truck(depot, day, truck).legs or [Leg(1)]
    leg = _numbered(legs, said.trip or _trip_closed(said, legs, source.at))
    said, old = replace(said, trip=leg.number), leg.close if isinstance(leg.close, Returned) else None

    figures = (said.empties, said.km, said.litres)
    empties, km, litres = figures
    if old:
        empties = old.empties if empties is None else empties
        km = old.km if km is None else km
        litres = old.litres if litres is None else litres
        is_same = (old.units, old.empties, old.km, old.litres) == (said.units, empties, km, litres)
        if is_same and old.id not in source.replaces:
            return [Change(old, old)]
    _doubt_close(depot, said, leg)
    stamp = source.stamp(old, old.at if old else None)
    close = Returned(day, truck, leg.number, said.units or 0, empties, km, litres, **stamp)
    changes = [Change(journal.add(depot.db, close), old)]
    return changes + _stops_not_made(depot, close, source)


def _stops_not_made(depot: Depot, close: Returned, source: Source) -> list[Change]:
    """If all that was aboard has come back, the trip's unmarked stops are skipped, and so still owed."""
    leg = cargo.of_truck(depot, close.day, close.truck).legs[close.trip - 1]
    reason = BROUGHT_BACK[depot.settings.language]
    # Gas left off the route may have come from another truck, so with any of that nothing is certain.
    is_all_back = close.units > 0 and leg.unaccounted <= 0 and not leg.off_plan
    changes = []
    for stop in leg.stops:
        if is_all_back and stop.is_due:
            skip = Submission("delivered", 0, stop=stop.id, note=reason)
            changes.append(delivery_words.delivered(depot, skip, source, None))
        elif stop.drop and is_brought_back(stop.drop):  # by the close that this one corrects
            if is_all_back and stop.drop.id not in source.replaces:
                continue
            journal.withdraw(depot.db, stop.drop)
            if is_all_back:
                journal.add(depot.db, replace(stop.drop, **source.stamp()))
            else:
                changes.append(Change(None, stop.drop, stop, deliveries.stop(depot.db, stop.id)))
    return changes


def is_brought_back(statement: Statement) -> bool:
    """Whether it is a skip that follows from a trip's close."""
    return isinstance(statement, Skipped) and statement.note in BROUGHT_BACK.values()


def leftover(depot: Depot, said: Submission, source: Source, edited: Statement | None) -> Change:
    """It replaces an earlier figure for the same trip."""
    said = _as_before(said, edited)
    day, truck = said.day or depot.calendar.date_of(source.at), said.truck or ""
    said, legs = replace(said, day=day), cargo.of_truck(depot, day, truck).legs or [Leg(1)]
    leg = _numbered(legs, said.trip or _trip_closed(said, legs, source.at))
    old = leg.close if isinstance(leg.close, LeftOver) else None
    left_over = LeftOver(day, truck, said.units or 0, leg.number, **source.stamp(old))
    return Change(journal.add(depot.db, left_over), old)


def handed(depot: Depot, said: Submission, source: Source, edited: Statement | None) -> Change:
    """From one truck to another. With no units, all that is aboard.

    A take-over books the transfer that it plans, naming the taker's trip. The driver's word on it is the
    same transfer, whichever comes first, and gives the figure.
    """
    day, truck, taker = day_of_load(depot, said, source.at), said.truck or "", said.to or ""
    if taker == truck:
        raise Impossible("to_itself", said)
    load = cargo.of_truck(depot, day, truck)
    earlier = [
        h for h in journal.of_days(depot.db, HandedOver, day, day) if (h.truck, h.taker) == (truck, taker)
    ]
    old = edited if isinstance(edited, HandedOver) else _same_transfer(said, earlier, load)

    units, trip = said.units, said.trip
    if old and trip is None:
        trip = old.trip
    if old and not edited and (units is None or said.trip):
        units = old.units
    if units is None:
        units = load.aboard
    if not units:
        raise Impossible("nothing_moved", said)
    if old and not edited and (old.units, old.trip) == (units, trip):
        return Change(old, old)

    said = replace(said, day=day, units=units)
    if any(other.units == units and other != old for other in earlier):
        query("same_again", said, units)
    _doubt_aboard(said, load, old)
    if units > (capacity := network.truck(depot.db, taker).capacity):
        query("over_truck", said, capacity)
    stamp = source.stamp(old, old.at if old else None)
    return Change(journal.add(depot.db, HandedOver(day, truck, taker, units, trip, **stamp)), old)


def _same_transfer(said: Submission, earlier: Sequence[HandedOver], load: Cargo) -> HandedOver | None:
    """The driver's word for what a take-over now books, or the other way round."""
    for other in reversed(earlier):
        if (other.trip is None) == (said.trip is None):
            continue
        if said.units is None or are_alike(said.units, other.units) or said.units > load.aboard:
            return other
    return None


def sold(depot: Depot, said: Submission, source: Source, edited: Statement | None) -> Change:
    """Left with somebody who is no station."""
    day, truck, units = day_of_load(depot, said, source.at), said.truck or "", said.units or 0
    if not units:
        raise Impossible("nothing_moved", said)
    for other in journal.of_days(depot.db, Sold, day, day):
        if (other.truck, other.units, other.note or "") == (truck, units, said.note) and other != edited:
            query("same_again", said, units)
    _doubt_aboard(said, cargo.of_truck(depot, day, truck), edited)
    stamp = source.stamp(edited, edited.at if edited else None)
    return Change(journal.add(depot.db, Sold(day, truck, units, said.note or None, **stamp)), edited)


def day_of_load(depot: Depot, said: Submission, at: datetime) -> date:
    """The day on which the truck took on what it now has, or has just brought back."""
    today, truck = depot.calendar.date_of(at), said.truck or ""
    if said.day:
        return said.day
    if stranded := cargo.stranded_on(depot, truck):
        return stranded.day
    if at >= depot.calendar.departure(today) or journal.is_load_told(depot.db, today, truck):
        return today
    return today - DAY if cargo.of_truck(depot, today - DAY, truck).loaded else today


def _day_of_loading(depot: Depot, said: Submission, at: datetime) -> date:
    """After hours, a truck may be loading for its next day, or the gate's sheet may be coming in late."""
    calendar, truck = depot.calendar, said.truck or ""
    today, coming = calendar.date_of(at), calendar.coming(at)
    driving = routes.ids(depot.db, today, coming)
    if coming == today or (coming, truck) not in driving:
        return today
    if (today, truck) not in driving:
        return coming if at >= calendar.end(today) - LOADING or not calendar.is_working(today) else today
    if at < calendar.end(today):
        return today
    if journal.is_load_told(depot.db, today, truck):
        return coming
    raise Unsettled("which_route", [replace(said, day=today), replace(said, day=coming)])


def _as_before(said: Submission, edited: Statement | None) -> Submission:
    """An edited message stays with its trip."""
    if (
        isinstance(edited, Loaded | Returned | LeftOver)
        and edited.truck == said.truck
        and said.day in (None, edited.day)
    ):
        return replace(said, day=edited.day, trip=said.trip or edited.trip)
    return said


def _numbered(legs: Sequence[Leg], number: int) -> Leg:
    """Any number beyond the known trips is the next."""
    return legs[number - 1] if number <= len(legs) else Leg(len(legs) + 1)


def _either(said: Submission, first: int, last: int) -> Unsettled:
    """The question of which trip, with any that lie between those two."""
    return Unsettled("which_trip", [replace(said, trip=number) for number in range(first, last + 1)])


def _trip_loaded(said: Submission, legs: Sequence[Leg], at: datetime) -> int:
    """The first trip that is not over, unless the figure may as well be late word of the one before."""
    units = said.units or 0
    current = next((leg for leg in legs if not _is_over(leg, legs, at)), legs[-1])
    if told := current.loading:
        is_on_the_road = any(order > told.order for order in current.told)
        is_second_thought = at - told.told_at <= SECOND_THOUGHTS and not _is_over(current, legs, at)
        if is_on_the_road and not is_second_thought and (units != told.units or current.close):
            raise _either(said, current.number, current.number + 1)
    elif current.number > 1:
        last = legs[current.number - 2]
        if last.loading is None and abs(units - last.planned_load) < abs(units - current.planned_load):
            raise _either(said, last.number, current.number)
    return current.number


def _is_over(leg: Leg, legs: Sequence[Leg], at: datetime) -> bool:
    if leg.close or any(later.told for later in legs[leg.number :]):
        return True
    if leg.plan is None:
        return False
    return leg.plan.home_at <= at or not any(stop.is_due for stop in leg.stops)


def _trip_closed(said: Submission, legs: Sequence[Leg], at: datetime) -> int:
    """The last trip that is known to have been made, or else is due home."""
    heard = [leg for leg in legs if leg.told]
    due_home = [leg for leg in legs if leg.plan and leg.plan.home_at <= at and not _is_called_off(leg)]
    last = max([legs[0], *heard, *due_home], key=lambda leg: leg.number)
    if heard and heard[-1] is not last and not isinstance(heard[-1].close, Returned):
        raise _either(said, heard[-1].number, last.number)  # it ran late, or its driver has gone quiet
    told = last.close
    still_open = [leg for leg in legs[: last.number - 1] if leg.close is None and not _is_called_off(leg)]
    if still_open:
        fits_only_the_earlier = still_open[-1].unaccounted == said.units != last.unaccounted
        if not (last.loading or any(stop.first_word for stop in last.stops)):  # only the timetable has it out
            raise _either(said, still_open[0].number, last.number)
        if told or fits_only_the_earlier:
            raise _either(said, still_open[-1].number, last.number)
    if told is None or at - told.told_at <= SECOND_THOUGHTS:
        return last.number
    if isinstance(told, LeftOver) and last.number == len(legs):
        return last.number
    if told.units == said.units and last.number == len(legs):
        return last.number
    raise _either(said, last.number, last.number + 1)


def _is_called_off(leg: Leg) -> bool:
    return bool(leg.stops) and all(stop.is_lost for stop in leg.stops)


def _doubt_close(depot: Depot, said: Submission, leg: Leg) -> None:
    truck, units = network.truck(depot.db, said.truck or ""), said.units or 0
    if leg.loading or leg.plan:
        had = leg.load + sum(handed.units for handed in leg.taken_over)
        if units > had:
            query("over_loaded", said, had)
        left = max(0, leg.load - leg.unloaded) + sum(map(in_dispute, leg.deliveries))
        written_off = sum(loss.units for loss in leg.given_up if isinstance(loss, Lost))
        if left < units <= left + written_off and not said.confirmed:
            options = [replace(said, units=left), replace(said, confirmed=True)]
            raise Unsettled("damaged_back", options, units - left)
        if units > left:
            query("over_aboard", said, left)
    elif units > truck.capacity:
        query("over_truck", said, truck.capacity)
    if (said.empties or 0) > truck.capacity:
        query("too_many_empties", said, truck.capacity)

    planned_km = leg.plan.km if leg.plan and leg.plan.km else SPARE_KM
    if (said.km or 0) > max(WILD_TIMES * planned_km, planned_km + SPARE_KM):
        query("too_far", said, planned_km)
    usual = (said.km or planned_km) * (truck.litres_per_100km or THIRSTY) / 100
    if (said.litres or 0) > max(WILD_TIMES * usual, usual + SPARE_LITRES):
        query("too_thirsty", said, usual)


def _doubt_aboard(said: Submission, load: Cargo, edited: Statement | None) -> None:
    most = load.most_aboard + (edited.units if edited else 0)
    if (said.units or 0) > most:
        query("over_aboard", said, most)
