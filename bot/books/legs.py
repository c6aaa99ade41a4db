"""A truck's day, trip by trip: what was planned for each, and what has been said of it. Pure."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import assert_never

from bot.books.movements import in_dispute
from storage.breakdowns import Breakdown
from storage.deliveries import Delivery, IssuedStop
from storage.ledger.statements import HandedOver, LeftOver, Loaded, Lost, OnTruck, Returned, Sold
from storage.routes import Trip

Order = tuple[datetime, int]


@dataclass
class Leg:
    """One trip in the books. A truck may go out with none planned."""

    number: int
    plan: Trip | None = None
    loading: Loaded | None = None
    close: Returned | LeftOver | None = None
    off_plan: list[Delivery] = field(default_factory=list)
    given_up: list[Lost | Sold | HandedOver] = field(default_factory=list)
    taken_over: list[HandedOver] = field(default_factory=list)

    @property
    def stops(self) -> tuple[IssuedStop, ...]:
        return self.plan.stops if self.plan else ()

    @property
    def deliveries(self) -> list[Delivery]:
        return [*self.stops, *self.off_plan]

    @property
    def told(self) -> list[Order]:
        """When anything was said that shows the trip to have been made."""
        words = (delivery.first_word for delivery in self.deliveries)
        on_the_road = (handed for handed in self.taken_over if handed.trip is None or self.plan is None)
        said = (self.loading, self.close, *words, *self.given_up, *on_the_road)
        return [statement.order for statement in said if statement]

    @property
    def unloaded(self) -> int:
        """What is known to have left the truck on the road, less what it took over there."""
        delivered = sum((delivery.arrived or 0) + in_dispute(delivery) for delivery in self.deliveries)
        given_up = sum(statement.units for statement in self.given_up)
        return delivered + given_up - sum(handed.units for handed in self.taken_over)

    @property
    def planned_load(self) -> int:
        """What the plan had it take at the depot."""
        if self.plan is None:
            return 0
        load = max(self.plan.load, sum(stop.units for stop in self.stops))
        return max(0, load - sum(handed.units for handed in self.taken_over if handed.trip == self.number))

    @property
    def load(self) -> int:
        """As told, or else as planned."""
        return self.loading.units if self.loading else self.planned_load

    @property
    def km(self) -> float:
        """As reported, or else as planned."""
        if isinstance(self.close, Returned) and self.close.km is not None:
            return self.close.km
        return self.plan.km if self.plan else 0

    @property
    def litres(self) -> float | None:
        """The fuel that it took, if that was reported."""
        return self.close.litres if isinstance(self.close, Returned) else None

    def fuel(self, litres_per_100km: float) -> float:
        """The litres reported, or else those of its km."""
        return self.km * litres_per_100km / 100 if self.litres is None else self.litres

    @property
    def unaccounted(self) -> int:
        """What nobody has said anything about: for unmarked stops, still aboard, or back unseen."""
        return self.load - self.unloaded - (self.close.units if self.close else 0)


@dataclass(frozen=True)
class TruckDay:
    """All that is known of one truck on one day."""

    day: date
    truck: str
    legs: list[Leg]
    ends_at: datetime  # the working day
    breakdown: Breakdown | None  # if it was still out of service at the day's end
    went_out_again_at: datetime | None  # after that, on a later day
    stood_in: int  # what it brought in place of other trucks


def has_left(trip: Trip, now: datetime) -> bool:
    """By a mark, or by the timetable unless its stops had lapsed by then."""
    if not trip.stops or any(stop.confirmed_at for stop in trip.stops):
        return True
    if now < trip.leaves_at:
        return False
    return any(stop.lapsed_at is None or trip.leaves_at <= stop.lapsed_at for stop in trip.stops)


def into_legs(
    truck: str, trips: Sequence[Trip], off_plan: Sequence[Delivery], said: Sequence[OnTruck]
) -> list[Leg]:
    """A statement that names no trip belongs to the one that was under way."""
    named = [statement.trip or 1 for statement in said if isinstance(statement, Loaded | Returned | LeftOver)]
    legs = [Leg(number, trip) for number, trip in enumerate(trips, 1)]
    legs += (Leg(number) for number in range(len(legs) + 1, max([1, *named]) + 1))

    for statement in said:
        if isinstance(statement, Loaded):
            legs[statement.trip - 1].loading = statement
        elif isinstance(statement, Returned):
            legs[statement.trip - 1].close = statement
    for delivery in off_plan:
        assert delivery.first_word
        _given_from(legs, delivery.first_word.order, delivery.expected).off_plan.append(delivery)
    for statement in said:
        leg = _under_way(legs, statement.order)
        match statement:
            case HandedOver() if statement.taker == truck:
                if statement.trip and statement.trip <= len(legs):
                    leg = legs[statement.trip - 1]
                leg.taken_over.append(statement)
            case Lost() | Sold() | HandedOver():
                _given_from(legs, statement.order, statement.units).given_up.append(statement)
            case LeftOver():
                if statement.trip:
                    leg = legs[statement.trip - 1]
                if not isinstance(leg.close, Returned):
                    leg.close = statement
            case Loaded() | Returned():
                pass
            case _:
                assert_never(statement)
    return legs


def _given_from(legs: Sequence[Leg], order: Order, units: int) -> Leg:
    """The trip under way, unless it cannot have had so many and an earlier one, told of late, did."""
    current = _under_way(legs, order)
    if current.unaccounted >= units:
        return current
    for leg in reversed(legs[: current.number - 1]):
        if leg.unaccounted - sum(stop.units for stop in leg.stops if stop.is_due) >= units:
            return leg
    return current


def _under_way(legs: Sequence[Leg], order: Order) -> Leg:
    """The last that had begun by then. One whose earlier trip is being marked begins only with a word."""
    current = legs[0]
    for leg in legs[1:]:
        is_awaited = any(stop.is_due for stop in current.stops) and any(stop.drop for stop in current.stops)
        is_timely = leg.plan is not None and leg.plan.leaves_at <= order[0] and has_left(leg.plan, order[0])
        if any(told <= order for told in leg.told) or (is_timely and not is_awaited):
            current = leg
    return current
