"""Movements: so many cylinders, from a place to a place.

A truck's balance and the depot's are sums over these. A station's is not, since nobody tells its sales:
`stock` and `empties` estimate it from its counts, deliveries, losses and loans, which they read themselves.
So a new kind of statement that changes what a station holds needs a place there as well as here.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime
from typing import Literal, NamedTuple

from storage.deliveries import Delivery, IssuedStop
from storage.ledger.statements import Filled, Lost

Reason = Literal["filled", "sold", "lost", "unexplained"]


class Whereabouts(NamedTuple):
    """A place where cylinders can be."""

    kind: Literal["depot", "truck", "station", "outside"]
    id: str = ""

    def __str__(self) -> str:
        return f"{self.kind}:{self.id}" if self.id else self.kind


DEPOT, OUTSIDE = Whereabouts("depot"), Whereabouts("outside")


@dataclass(frozen=True)
class Movement:
    giver: Whereabouts
    taker: Whereabouts
    units: int
    at: datetime
    day: date  # the working day
    empty: bool = False
    assumed: bool = False  # nobody has said so, and the plan stands in
    reason: Reason | None = None  # for one to or from outside
    statement: int = 0  # at the depot: the id of the word on it, which tells the order within one second


def net_into(place: Whereabouts, movements: Iterable[Movement], empty: bool = False) -> int:
    """What they add to a place, in full cylinders or in empty ones."""
    return sum(m.units * ((m.taker == place) - (m.giver == place)) for m in movements if m.empty == empty)


def unexplained(
    place: Whereabouts, missing: int, at: datetime, day: date, empty: bool = False, assumed: bool = False
) -> Movement:
    """Cylinders that should be at a place and are not. If negative, there are more than there should be."""
    giver, taker = (place, OUTSIDE) if missing > 0 else (OUTSIDE, place)
    return Movement(giver, taker, abs(missing), at, day, empty, assumed, "unexplained")


def in_dispute(delivery: Delivery) -> int:
    """By how many the two sides differ. A lender has lost nothing if the borrower claims more."""
    if delivery.delivered is None or delivery.received is None:
        return 0
    difference = delivery.delivered - delivery.received
    return max(0, difference) if delivery.lender else abs(difference)


def of_delivery(delivery: Delivery, assumed_units: int = 0) -> Iterator[Movement]:
    """The full ones, the empties taken for them, and any that the two sides disagree about.

    What came on no known truck is taken to have come from the depot.
    """
    station, giver, day = Whereabouts("station", delivery.station), DEPOT, delivery.day
    if delivery.lender:
        giver = Whereabouts("station", delivery.lender)
    elif delivery.truck:
        giver = Whereabouts("truck", delivery.truck)

    at, units, is_assumed = delivery.confirmed_at, delivery.arrived, delivery.arrived is None
    if at is None or units is None:
        assert isinstance(delivery, IssuedStop)
        at, units = delivery.due_at, assumed_units
    yield Movement(giver, station, units, at, day, assumed=is_assumed)
    yield unexplained(giver, in_dispute(delivery), at, day)
    if delivery.collected is not None:
        yield Movement(station, giver, delivery.collected, at, day, empty=True)
    elif not delivery.lender:
        yield Movement(station, giver, units, at, day, empty=True, assumed=True)


def of_loss(loss: Lost) -> Movement:
    """From its station, or from its truck."""
    place = Whereabouts("station", loss.station) if loss.station else Whereabouts("truck", loss.truck or "")
    return Movement(place, OUTSIDE, loss.units, loss.at, loss.day, reason="lost")


def of_filling(filled: Filled) -> Iterator[Movement]:
    """The plant takes empties, and gives them back full."""
    full = Movement(OUTSIDE, DEPOT, filled.units, filled.at, filled.day, reason="filled", statement=filled.id)
    yield replace(full, giver=DEPOT, taker=OUTSIDE, empty=True)
    yield full
