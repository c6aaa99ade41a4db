"""The dispatcher's decisions about one day. In each, None takes the decision back."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import TypeVar

from bot.depot import controls
from bot.depot.state import Depot
from bot.language import Refusal, _
from planner.spots import Position
from storage import choices as stored
from storage import network
from storage.choices import Choices

Value = TypeVar("Value")


@dataclass(frozen=True)
class Move:
    """That truck brings all of the station's delivery."""

    station: str
    truck: str | None
    position: Position | None = None  # by default, where it costs least. Trips count from the day's first


@dataclass(frozen=True)
class Give:
    """An order: the station gets exactly that many."""

    station: str
    units: int | None


@dataclass(frozen=True)
class Trucks:
    """Only these go out."""

    ids: list[str] | None


@dataclass(frozen=True)
class Gas:
    """All that the depot can give, or word that this is not known yet."""

    depot_stock: int | None
    is_unknown: bool = False


@dataclass(frozen=True)
class Fuel:
    """All that the trucks may burn."""

    litres: float | None


@dataclass(frozen=True)
class Swap:
    """The taker takes over what is left of the truck's route, and its load if it is out."""

    truck: str
    taker: str


Choice = Move | Give | Trucks | Gas | Fuel | Swap


def with_choice(choices: Choices, choice: Choice) -> Choices:
    """The day's choices once that one is made."""
    match choice:
        case Move(station, truck, position):
            place = None if position is None or truck is None else list(position)
            positions = _set(choices.positions, station, place)
            return replace(choices, moves=_set(choices.moves, station, truck), positions=positions)
        case Give(station, units):
            return replace(choices, orders=_set(choices.orders, station, units))
        case Trucks(ids):
            return replace(choices, trucks=ids)
        case Gas(units, is_unknown):
            return replace(choices, depot_stock=units, gas_unknown=is_unknown)
        case Fuel(litres):
            return replace(choices, fuel_litres=litres)
        case Swap():  # it changes the routes once, and binds no later revision
            return choices


def available(depot: Depot, choices: Choices) -> set[str]:
    """The trucks that can be given work."""
    in_service = {truck.id for truck in network.trucks(depot.db) if truck.in_service}
    if choices.trucks is None:
        return in_service
    return in_service & set(choices.trucks)


def _set(by_station: Mapping[str, Value], station: str, value: Value | None) -> dict[str, Value]:
    """The latest comes last, which is the order in which positions are put back after a search."""
    others = {other: its for other, its in by_station.items() if other != station}
    return others if value is None else others | {station: value}


def require_sound(depot: Depot, choice: Choice) -> None:
    """What can be refused without looking at any plan."""
    match choice:
        case Move(station, truck) if truck is not None:
            _require_open(depot, station)
            _require_in_service(depot, truck)
        case Give(station, units) if units:
            _require_open(depot, station)
        case Trucks(ids):
            for truck in ids or ():
                _require_in_service(depot, truck)
        case Fuel(litres) if litres is not None:
            controls.require_consumptions(depot)
        case Swap(truck, taker):
            if truck == taker:
                raise Refusal(
                    _("Name two different trucks: the one that stops, and the one that takes over.")
                )
            _require_in_service(depot, taker)


def _require_open(depot: Depot, station: str) -> None:
    if network.station(depot.db, station).closed:
        raise Refusal(_("Station {id} is closed. First reopen it: /station {id} open", id=station))


def _require_in_service(depot: Depot, truck: str) -> None:
    if not network.truck(depot.db, truck).in_service:
        raise Refusal(_("Truck {id} is out of service. If it is back: /truck {id} on", id=truck))


def store(depot: Depot, author: str, day: date, new: Choices) -> None:
    """Stores a day's choices. Each that differs gets its line in the change log."""
    old = dict(_entries(day, stored.of_day(depot.db, day)))
    entries = dict(_entries(day, new))
    stored.put(depot.db, day, new)
    for kind, subject in old | entries:
        if old.get((kind, subject)) != (value := entries.get((kind, subject))):
            depot.log(author, kind, subject, value or ("all" if kind == "trucks" else "none"))


def _entries(day: date, choices: Choices) -> Iterator[tuple[tuple[str, str], str]]:
    if choices.depot_stock is not None:
        yield ("depot_stock", str(day)), str(choices.depot_stock)
    if choices.gas_unknown:
        yield ("depot_stock", str(day)), "?"
    if choices.fuel_litres is not None:
        yield ("fuel", str(day)), f"{choices.fuel_litres:.10g}"
    if choices.trucks is not None:
        yield ("trucks", str(day)), ", ".join(choices.trucks) or "none"
    for station, truck in choices.moves.items():
        yield ("move", f"{day} {station}"), truck
    for station, (trip, stop) in choices.positions.items():
        yield ("position", f"{day} {station}"), f"{trip + 1}.{stop + 1}"
    for station, units in choices.orders.items():
        yield ("give", f"{day} {station}"), str(units)
