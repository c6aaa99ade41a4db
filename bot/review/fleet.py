"""What the trucks' cargoes say besides their balance: the trips driven, and the stops still open."""

from collections.abc import Collection, Iterable, Iterator
from datetime import date, datetime
from typing import NamedTuple

from bot.books.cargo import Cargo
from bot.books.legs import Leg
from bot.parsing.skips import is_the_trucks_trouble
from bot.review.figures import UnlikelyStop
from storage.deliveries import IssuedStop
from storage.ledger.statements import Returned
from storage.network import TruckRecord


class Outing(NamedTuple):
    """A trip that was driven. Its km and litres are those reported, or else estimates."""

    day: date
    truck: str
    km: float
    litres: float | None  # None if neither they nor the truck's norm are known
    is_measured: bool  # both were reported
    leaves_at: float | None  # timestamps by the plan, if it had one
    home_at: float | None


def outings(cargoes: Iterable[Cargo], trucks: Iterable[TruckRecord]) -> list[Outing]:
    """The trips that reached a station, and those whose km or litres were reported."""
    norms = {truck.id: truck.litres_per_100km for truck in trucks}
    found = []
    for load in cargoes:
        norm, assumed = norms[load.truck], _assumed_stops(load)
        for leg in load.reckoning.begun:
            if _is_reported(leg) or any(stop.id in assumed or _was_reached(stop) for stop in leg.stops):
                found.append(_outing(load, leg, norm))
    return found


def pending(cargoes: Iterable[Cargo], now: datetime) -> Iterator[IssuedStop]:
    """The stops of a day under way whose time has not come."""
    for load in cargoes:
        assumed = _assumed_stops(load)
        for leg in load.legs:
            for stop in leg.stops:
                is_ahead = stop.is_due and stop.day_starts_at <= now <= stop.due_at
                if is_ahead and stop.id not in assumed and not isinstance(leg.close, Returned):
                    yield stop


def unlikely_stops(cargoes: Iterable[Cargo], unseen: Collection[int]) -> Iterator[UnlikelyStop]:
    """The assumed stops among those that a station's count shows no sign of."""
    for load in cargoes:
        for stop_id, stop in _assumed_stops(load).items():
            if stop_id in unseen:
                yield UnlikelyStop(stop.day, stop.station, stop.truck, load.reckoning.shares[stop_id])


def _outing(load: Cargo, leg: Leg, norm: float | None) -> Outing:
    close, plan = leg.close, leg.plan
    return Outing(
        load.day,
        load.truck,
        leg.km,
        litres=leg.fuel(norm) if norm else leg.litres,
        is_measured=isinstance(close, Returned) and bool(close.km and close.litres),
        leaves_at=plan.leaves_at.timestamp() if plan else None,
        home_at=plan.home_at.timestamp() if plan else None,
    )


def _assumed_stops(load: Cargo) -> dict[int, IssuedStop]:
    """By id, the unmarked stops for which the ledger has a movement."""
    moved = {(move.taker.id, move.at) for move in load.movements if move.assumed and not move.empty}
    stops = (stop for leg in load.reckoning.begun for stop in leg.stops)
    return {stop.id: stop for stop in stops if stop.is_due and (stop.station, stop.due_at) in moved}


def _is_reported(leg: Leg) -> bool:
    return isinstance(leg.close, Returned) and bool(leg.close.km or leg.close.litres)


def _was_reached(stop: IssuedStop) -> bool:
    """Somebody says that the truck got there, if only to find it shut."""
    if stop.delivered == 0 and not is_the_trucks_trouble(stop.note):
        return True
    return bool(stop.delivered or stop.received)
