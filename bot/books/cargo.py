"""What each truck took from the depot, and where it has gone."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime

from bot.books.legs import Leg, TruckDay, into_legs
from bot.books.movements import DEPOT, Movement, Whereabouts, net_into
from bot.books.reckoning import Reckoning, reckon
from bot.depot.calendar import DAY
from bot.depot.state import Depot
from storage import breakdowns, deliveries, network, routes
from storage.deliveries import Delivery, IssuedStop
from storage.ledger import journal
from storage.ledger.statements import HandedOver, OnTruck, Returned
from storage.routes import Trip

LONGEST_STRANDED = 30 * DAY  # a load on a broken truck is looked for so far back


@dataclass(frozen=True)
class Cargo:
    """A truck's balance for one day, in full cylinders.

    loaded = delivered + lost + returned + handed_over + unexplained + aboard
    """

    day: date
    truck: str
    legs: Sequence[Leg]
    reckoning: Reckoning

    @property
    def movements(self) -> list[Movement]:
        return self.reckoning.movements

    @property
    def loaded(self) -> int:
        return -self._given(lambda move: move.giver == DEPOT)

    @property
    def delivered(self) -> int:
        """To stations, and to whoever bought from the truck."""
        return self._given(lambda move: move.taker.kind == "station" or move.reason == "sold")

    @property
    def assumed(self) -> int:
        """The part of `delivered` that nobody has confirmed."""
        return self._given(lambda move: move.taker.kind == "station" and move.assumed)

    @property
    def lost(self) -> int:
        return self._given(lambda move: move.reason == "lost")

    @property
    def returned(self) -> int:
        return self._given(lambda move: move.taker == DEPOT)

    @property
    def handed_over(self) -> int:
        """To other trucks, less what it took from them."""
        return self._given(lambda move: move.giver.kind == move.taker.kind == "truck")

    @property
    def unexplained(self) -> int:
        """In dispute with a station, or missing at a trip's close. Negative if too many turned up."""
        return self._given(lambda move: move.reason == "unexplained")

    @property
    def aboard(self) -> int:
        return -self._given(lambda _move: True)

    @property
    def most_aboard(self) -> int:
        """What it could still have, if all that is only assumed turned out wrong."""
        presumed_gone = self._given(lambda move: move.assumed and move.giver != DEPOT)
        return self.aboard + presumed_gone + max(0, self.reckoning.missing)

    @property
    def due(self) -> int:
        """The part of `aboard` that stops are waiting for."""
        return self.reckoning.due

    @property
    def leftover(self) -> int:
        """What no stop is waiting for, and nobody has seen come back."""
        presumed_back = self._given(lambda move: move.taker == DEPOT and move.assumed)
        return max(0, self.aboard - self.due) + presumed_back

    @property
    def waiting(self) -> int:
        """At the depot, for trips that have not begun."""
        begun = {leg.number for leg in self.reckoning.begun}
        later = [leg for leg in self.legs if leg.number not in begun]
        planned = sum(stop.units for leg in later for stop in leg.stops if stop.is_due)
        return max(0, planned - sum(handed.units for leg in later for handed in leg.taken_over))

    @property
    def is_stranded(self) -> bool:
        """It has broken down with gas aboard."""
        return self.reckoning.is_stranded

    @property
    def is_closed(self) -> bool:
        """Somebody has said what came back from its last trip."""
        return bool(self.reckoning.begun) and self.reckoning.begun[-1].close is not None

    @property
    def is_load_assumed(self) -> bool:
        return any(move.giver == DEPOT and move.assumed for move in self.movements)

    @property
    def is_return_assumed(self) -> bool:
        return any(leg.close is None for leg in self.reckoning.begun)

    @property
    def empties(self) -> int:
        """Brought back to the depot, or on their way there."""
        on_the_road = [move for move in self.movements if move.taker != DEPOT]
        return net_into(Whereabouts("truck", self.truck), on_the_road, empty=True)

    @property
    def km(self) -> float | None:
        """As reported, on the trips for which it was."""
        return _total(close.km for close in self._closes)

    @property
    def litres(self) -> float | None:
        """As reported, on the trips for which it was."""
        return _total(close.litres for close in self._closes)

    def fuel(self, litres_per_100km: float) -> float:
        """For each trip the litres reported, or else those of the km reported, or else those of the plan."""
        return sum(leg.fuel(litres_per_100km) for leg in self.reckoning.begun)

    @property
    def _closes(self) -> list[Returned]:
        return [leg.close for leg in self.legs if isinstance(leg.close, Returned)]

    def _given(self, is_wanted: Callable[[Movement], bool]) -> int:
        """What the truck gave in those movements, less what it got."""
        return -net_into(Whereabouts("truck", self.truck), filter(is_wanted, self.movements))


def _total(figures: Iterable[float | None]) -> float | None:
    told = [figure for figure in figures if figure is not None]
    return round(sum(told), 2) if told else None


class Cargoes(dict[str, Cargo]):
    """One day's cargoes, by truck. One that took nothing has an empty cargo."""

    def __init__(self, day: date, cargoes: Iterable[Cargo]) -> None:
        super().__init__((load.truck, load) for load in cargoes)
        self.day = day

    def __missing__(self, truck: str) -> Cargo:
        return Cargo(self.day, truck, (), Reckoning())


def of_fleet(depot: Depot, day: date) -> Cargoes:
    """As things stand now."""
    return Cargoes(day, of_days(depot, day, day))


def of_days(depot: Depot, first: date, last: date, at: datetime | None = None) -> list[Cargo]:
    """A cargo for each truck and day with a route or any word, as of now or of `at`."""
    return among(depot, first, last, deliveries.of_days(depot.db, first, last), at)


def of_truck(depot: Depot, day: date, truck: str, at: datetime | None = None) -> Cargo:
    """As of now, or of `at`."""
    found = deliveries.of_truck(depot.db, day, truck)
    for station in {delivery.station for delivery in found if not isinstance(delivery, IssuedStop)}:
        # It may have come in place of another truck's stop there.
        found += (d for d in deliveries.of_day(depot.db, station, day) if d.truck != truck)
    return Cargoes(day, among(depot, day, day, found, at, only=truck))[truck]


def among(
    depot: Depot,
    first: date,
    last: date,
    found: Sequence[Delivery],
    at: datetime | None = None,
    only: str | None = None,
) -> list[Cargo]:
    """The cargoes of those days, or `only` one truck's, given their deliveries."""
    db, calendar, now = depot.db, depot.calendar, at or depot.now
    made: dict[tuple[date, str], list[Delivery]] = defaultdict(list)
    stood_in: dict[tuple[date, str | None], int] = defaultdict(int)
    for delivery in sorted(found, key=lambda delivery: delivery.id):
        if delivery.truck:
            made[delivery.day, delivery.truck].append(delivery)
        if isinstance(delivery, IssuedStop) and delivery.stand_in:
            stood_in[delivery.day, delivery.covered_by] += delivery.stand_in.units
    said: dict[tuple[date, str], list[OnTruck]] = defaultdict(list)
    for statement in journal.on_trucks(db, first, last):
        said[statement.day, statement.truck or ""].append(statement)
        if isinstance(statement, HandedOver):
            said[statement.day, statement.taker].append(statement)
    cut_off: dict[tuple[date, str], list[Trip]] = defaultdict(list)
    for day, truck, trip in routes.stranded_trips(db, first, last):
        cut_off[day, truck].append(trip)
    route_ids = routes.ids(db, first, last)

    cargoes = []
    for key in sorted({*route_ids, *made, *said, *cut_off}):
        day, truck = key
        if only not in (None, truck):
            continue
        stops = [delivery for delivery in made[key] if isinstance(delivery, IssuedStop)]
        off_plan = [delivery for delivery in made[key] if not isinstance(delivery, IssuedStop)]
        trips = list(routes.trips_of(db, route_ids[key], stops)) if key in route_ids else []
        for trip in cut_off[key]:
            trips.insert(sum(other.leaves_at < trip.leaves_at for other in trips), trip)
        legs = into_legs(truck, trips, off_plan, said[key])
        breakdown = breakdowns.lasting(db, truck, calendar.departure(day), calendar.end(day))
        again = breakdowns.next_outing(db, truck, day) if breakdown else None
        known = TruckDay(day, truck, legs, calendar.end(day), breakdown, again, stood_in[key])
        cargoes.append(Cargo(day, truck, legs, reckon(known, now)))
    return cargoes


def stranded(depot: Depot) -> list[Cargo]:
    """The loads that sit on broken trucks, of today or an earlier day."""
    loads = (stranded_on(depot, truck.id) for truck in network.trucks(depot.db, retired_too=True))
    return [load for load in loads if load]


def stranded_on(depot: Depot, truck: str) -> Cargo | None:
    """The load that this truck broke down with, until somebody says where it went."""
    calendar = depot.calendar
    broke_down_at = breakdowns.last(depot.db, truck, depot.now - LONGEST_STRANDED)
    if broke_down_at is None:
        return None
    day = calendar.date_of(broke_down_at)
    if broke_down_at < calendar.departure(day):
        day -= DAY
    load = of_truck(depot, day, truck)
    return load if load.is_stranded else None
