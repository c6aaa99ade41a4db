"""Whether a delivery is likely, given its plan, its station and its truck. An unlikely one is asked about."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from bot.books import cargo, stock
from bot.books.legs import Leg
from bot.books.movements import in_dispute
from bot.books.submissions import NEW, Impossible, Submission, query
from bot.depot.state import Depot
from storage import deliveries, network
from storage.deliveries import Delivery, IssuedStop
from storage.ledger import journal
from storage.ledger.matching import EARLY, are_alike

WILD_TIMES, WILD_MARGIN = 3, 100  # beyond both, a figure is likelier a slip than a change of plan
SLIP_TIMES, SLIP_MARGIN = 6, 30  # so that an extra digit on a small stop is caught too


def require_room(depot: Depot, said: Submission, found: Delivery | None) -> None:
    """Refuses more than the truck carries, or than any does if none is named."""
    trucks = [truck for truck in network.trucks(depot.db, retired_too=True) if said.truck in (None, truck.id)]
    most = max((truck.capacity for truck in trucks), default=None)
    if most is not None and (said.units or 0) > max(most, found.units if found else 0):
        raise Impossible("over_truck", said, most)


def doubt_size(depot: Depot, said: Submission, found: Delivery | None, at: datetime) -> None:
    """Holds either side's figure against the one expected or, with none, against what the station takes."""
    require_room(depot, said, found)
    units = said.units or 0
    if not units or (found and units in (found.delivered, found.received)):
        return
    expected = max(found.on_record, found.units) if found else 0
    if not expected:
        is_of_its_own = found is None and not said.stop
        _doubt_unplanned(depot, replace(said, extra=NEW) if is_of_its_own else said, at)
    elif _is_wild(units, expected) or units > max(SLIP_TIMES * expected, expected + SLIP_MARGIN):
        query("over_plan", said, expected)


def _is_wild(units: int, expected: float) -> bool:
    return units > max(WILD_TIMES * expected, expected + WILD_MARGIN)


def _doubt_unplanned(depot: Depot, said: Submission, at: datetime) -> None:
    assert said.day
    station, units = network.station(depot.db, said.station or ""), said.units or 0
    if station.capacity and units > station.capacity:
        query("over_capacity", said, station.capacity)
    if units <= WILD_MARGIN:
        return
    target = depot.settings.target(stock.recent(depot, station, at).use.daily)
    planned = sum(other.units for other in deliveries.of_day(depot.db, station.id, said.day))
    usual = max(target, planned)
    if _is_wild(units, usual):
        query("unusual", said, usual)


def doubt_aboard(depot: Depot, said: Submission, found: Delivery | None) -> None:
    """A load that nobody has told may have been larger, so only a wild excess over it is asked about."""
    assert said.day
    units, known = said.units or 0, max(found.on_record, found.received or 0) if found else 0
    if said.truck is None or said.confirmed or not units:
        return
    is_load_told = journal.is_load_told(depot.db, said.day, said.truck)
    if not is_load_told and units <= known + WILD_MARGIN:
        return
    load = cargo.of_truck(depot, said.day, said.truck)
    most = load.most_aboard + (max(found.delivered or 0, found.received or 0) if found else 0)
    most += sum(_overclaimed(leg, found) for leg in load.legs)
    if not load.is_load_assumed and not load.waiting:
        is_over = load.loaded > 0 and units > most
    else:
        there = deliveries.of_day(depot.db, said.station or "", said.day)
        stands_in = any(d.arrived is None and are_alike(units, d.units) for d in there)
        is_over = units > most + load.waiting + WILD_MARGIN and not stands_in
    if is_over:
        query("over_aboard", said, most)


def _overclaimed(leg: Leg, asked_about: Delivery | None) -> int:
    """What other stations say they got beyond the driver's word. If the driver is right, it is aboard."""
    others = (other for other in leg.deliveries if not (asked_about and other.link == asked_about.link))
    return sum(in_dispute(other) for other in others if (other.received or 0) > (other.delivered or 0))


def doubt_trip(depot: Depot, said: Submission, stop: IssuedStop, at: datetime) -> None:
    """Holds the driver's figure against its own trip: what that can have carried, and whether it has left."""
    units = said.units or 0
    is_more = units > max(stop.units, stop.delivered or 0, stop.received or 0)
    is_early = units > 0 and at < stop.leaves_at
    if said.confirmed or not (is_more or is_early):
        return
    legs = cargo.of_truck(depot, stop.day, stop.truck).legs
    leg = next(leg for leg in legs if leg.plan and leg.plan.id == stop.trip)
    if is_more:
        _doubt_load(depot, said, stop, leg)
    if is_early and not _may_have_left(legs, leg, stop.leaves_at - at):
        query("not_left", said, leg.number)


def _doubt_load(depot: Depot, said: Submission, stop: IssuedStop, leg: Leg) -> None:
    units = said.units or 0
    elsewhere = leg.unloaded - (stop.arrived or 0) - in_dispute(stop) - _overclaimed(leg, stop)
    if leg.loading and elsewhere + units > leg.loading.units:
        query("over_aboard", said, max(0, leg.loading.units - elsewhere))
    capacity = network.truck(depot.db, stop.truck).capacity
    if not leg.loading and elsewhere + units > capacity:
        query("over_trip", said, capacity)


def _may_have_left(legs: Sequence[Leg], leg: Leg, ahead_by: timedelta) -> bool:
    """A later trip may be any time ahead of the timetable, once the one before it is done."""
    if leg.told:
        return True
    if leg.number == 1:
        return ahead_by <= EARLY
    last = legs[leg.number - 2]
    return last.close is not None or not last.stops or not last.stops[-1].is_due
