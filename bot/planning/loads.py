"""Cylinders that have left the depot on a truck that will not deliver them, and the trips that fetch them."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from bot.books import cargo
from bot.books.cargo import Cargo
from bot.books.legs import has_left
from bot.books.progress import Progress
from bot.depot.state import Depot
from planner import Plan
from storage import network, routes
from storage.ledger.statements import HandedOver


class PickUp(NamedTuple):
    """Part of a new trip's load, taken from another truck."""

    taker: str
    trip: int  # from 0, among the taker's trips that have not begun
    giver: str
    units: int


@dataclass(frozen=True)
class SpareLoad:
    """What one truck has aboard for others to deliver."""

    units: int
    stations: frozenset[str]  # that it was meant for
    taker: str | None  # the truck that has been told to fetch it, whatever the depot has


@dataclass(frozen=True)
class GasOut:
    """Where the day's gas is, once trucks have left."""

    gone: int = 0  # from the depot, less what has come back
    spare: dict[str, SpareLoad] = field(default_factory=dict)  # by the truck that holds it
    booked: list[PickUp] = field(default_factory=list)  # for trips in force that have not begun

    @property
    def spare_units(self) -> int:
        """All that is aboard trucks and can be planned again."""
        return sum(load.units for load in self.spare.values())


def gas_out(depot: Depot, day: date, underway: Mapping[str, Progress], swaps: Mapping[str, str]) -> GasOut:
    """Reads the books. A load is spare if its truck is out of service, or is giving up its route."""
    fleet, cargoes = routes.of_day(depot.db, day), cargo.of_fleet(depot, day)
    units: Counter[str] = Counter()
    stations: dict[str, set[str]] = {}
    broken = set()
    for truck in network.trucks(depot.db, retired_too=True):
        if not truck.in_service:
            broken.add(truck.id)
            units[truck.id] = cargoes[truck.id].aboard
        elif truck.id in swaps and truck.id in underway:
            units[truck.id] = sum(stop.units for stop in underway[truck.id].stops if stop.is_due)
        stops = fleet[truck.id].stops if truck.id in fleet else []
        stations[truck.id] = {stop.station for stop in stops if stop.arrived is None}

    # A hand-over whose trip has not left can still be undone, so its cylinders count as the giver's.
    booked, takers = [], dict(swaps)
    for taker, route in fleet.items():
        handed = fetched(cargoes[taker])
        for index, trip in enumerate(route.trips[len(underway[taker].kept) :]):
            if has_left(trip, depot.now):
                continue
            for hand_over in handed.get(trip.id, ()):
                giver = hand_over.truck
                booked.append(PickUp(taker, index, giver, hand_over.units))
                units[giver] += hand_over.units
                if taker in broken:
                    units[taker] -= hand_over.units
                stations[giver] |= {stop.station for stop in trip.stops}
                if taker in swaps:
                    takers[giver] = swaps[taker]

    spare = {
        truck: SpareLoad(aboard, frozenset(stations[truck]), takers.get(truck))
        for truck, aboard in units.items()
        if aboard > 0
    }
    gone = sum(one.loaded - one.returned for one in cargoes.values())
    gone -= sum(_loaded_too_soon(cargoes[truck], way) for truck, way in underway.items())
    return GasOut(gone, spare, booked)


def _loaded_too_soon(load: Cargo, way: Progress) -> int:
    """What the books have loaded by the timetable, for trips that a late truck cannot have begun."""
    not_begun = {trip.id for trip in way.not_begun}
    assumed = [leg for leg in load.reckoning.begun if leg.plan and leg.plan.id in not_begun and not leg.told]
    return sum(min(leg.planned_load, sum(stop.units for stop in leg.stops if stop.is_due)) for leg in assumed)


def fetched(load: Cargo) -> dict[int, list[HandedOver]]:
    """By trip id, the hand-overs that a truck's trips were planned on."""
    return {
        leg.plan.id: [handed for handed in leg.taken_over if handed.trip == leg.number]
        for leg in load.legs
        if leg.plan
    }


def to_pick_up(plan: Plan, gas: GasOut, at_depot: int | None, undisturbed: Collection[str]) -> list[PickUp]:
    """Which of the plan's trips fetch the spare loads.

    What is booked stays, as far as its trip does. The rest goes to the truck that was told to take over, and
    to others as far as the depot lacks, first on the trips that serve the stations that it was meant for.
    The `undisturbed` trucks, whose stops stay as they are, are asked last.
    """
    trips = {(route.truck, index): trip for route in plan.routes for index, trip in enumerate(route.trips)}
    to_load = Counter({key: sum(stop.units for stop in trip) for key, trip in trips.items()})
    left = {giver: load.units for giver, load in gas.spare.items()}
    taken: Counter[tuple[str, int, str]] = Counter()

    def take(taker: str, index: int, giver: str, most: int) -> None:
        units = min(most, left[giver], to_load[taker, index])
        taken[taker, index, giver] += units
        to_load[taker, index] -= units
        left[giver] -= units

    for booked in gas.booked:
        take(*booked)
    for giver, load in sorted(gas.spare.items(), key=lambda item: item[1].taker is None):
        ranked = []
        for (taker, index), trip in trips.items():
            meant = sum(stop.units for stop in trip if stop.station in load.stations)
            is_told = taker == load.taker and meant > 0
            ranked.append((not is_told, not meant, taker in undisturbed, index, -meant, taker))
        for is_optional, _is_elsewhere, _is_undisturbed, index, _meant, taker in sorted(ranked):
            depot_lacks = at_depot is not None and to_load.total() > at_depot
            if depot_lacks or not is_optional:
                take(taker, index, giver, load.units)
    return [
        PickUp(taker, index, giver, units)
        for (taker, index, giver), units in taken.items()
        if units and taker != giver  # its own load needs no hand-over
    ]
