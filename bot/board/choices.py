"""The dispatcher's choices, from the board's forms and back onto its pages."""

from datetime import date
from typing import NamedTuple

from werkzeug.datastructures import MultiDict
from werkzeug.exceptions import BadRequest

from bot.books import cargo
from bot.depot import names
from bot.depot.state import Depot
from bot.language import Refusal, Text, _
from bot.parsing import words
from bot.planning.choices import Choice, Fuel, Gas, Give, Move, Trucks
from bot.planning.desk import View
from bot.wording import steering
from planner.spots import Position
from storage import network
from storage.choices import Choices


class StandingChoice(NamedTuple):
    kind: str
    station: str
    text: Text


class GasInDoubt(Exception):
    """The day's gas was given as less than has left the depot, so it may be what remains there."""

    def __init__(self, typed: int, gone: int) -> None:
        self.question = _(
            "{gone} have already left the depot that day. Is {typed} what is left, or the whole day's gas? "
            "I have stored nothing yet.",
            gone=gone,
            typed=typed,
        )
        self.answers = {
            "left": _("{typed} left: {total} in all", typed=typed, total=gone + typed),
            "total": _("{typed} in all: no more goes out", typed=typed),
        }


def for_a_station(depot: Depot, form: MultiDict[str, str]) -> Move | Give:
    """Its truck or its quantity. An empty value takes the choice back."""
    station, typed = form["station"], form.get("value", "").strip()
    if station not in {known.id for known in network.stations(depot.db, retired_too=True)}:
        raise names.unknown_station(station)
    match form["kind"]:
        case "move":
            truck = names.find_truck(depot.db, typed).id if typed else None
            return Move(station, truck, _position(form.get("position", "")))
        case "give":
            return Give(station, cylinders(typed))
        case _:
            raise BadRequest


def new_supplies(depot: Depot, day: date, form: MultiDict[str, str], stored: Choices) -> list[Choice]:
    """The trucks, gas and fuel that the form shows, where they differ from those stored."""
    changed: list[Choice] = []
    if "shows_trucks" in form:
        ticked = [names.find_truck(depot.db, truck).id for truck in form.getlist("truck")]
        in_service = {truck.id for truck in network.trucks(depot.db) if truck.in_service}
        before = in_service if stored.trucks is None else in_service.intersection(stored.trucks)
        if before and not ticked:
            raise Refusal(_("Tick at least one truck."))
        if set(ticked) != before:
            changed.append(Trucks(None if set(ticked) == in_service else ticked))
    if "gas" in form and (gas := cylinders(form["gas"])) != stored.depot_stock:
        changed.append(Gas(_whole_days_gas(depot, day, gas, form.get("gas_is"))))
    if "fuel" in form and (fuel := litres(form["fuel"])) != stored.fuel_litres:
        changed.append(Fuel(fuel))
    return changed


def _whole_days_gas(depot: Depot, day: date, typed: int | None, answer: str | None) -> int | None:
    if typed is None or answer == "total":
        return typed
    gone = sum(load.loaded - load.returned for load in cargo.of_fleet(depot, day).values())
    if answer == "left":
        return gone + typed
    if typed < gone:
        raise GasInDoubt(typed, gone)
    return typed


def _position(spelt: str) -> Position | None:
    """TRIP.STOP, from 0. With none, the stop goes where it costs least."""
    if not spelt:
        return None
    trip, _dot, stop = spelt.partition(".")
    if not (trip.isdecimal() and stop.isdecimal() and len(spelt) < 10):
        raise BadRequest
    return Position(int(trip), int(stop))


def cylinders(typed: str) -> int | None:
    """A field's whole number, or None if it is empty."""
    if not (typed := typed.strip()):
        return None
    units = words.whole_number(typed)
    if units is None or not typed[0].isdecimal():
        raise Refusal(_("I need a whole number of cylinders, like this: 120"))
    return units


def litres(typed: str) -> float | None:
    """A field's litres, or None if it is empty."""
    if not (typed := typed.strip()):
        return None
    if (amount := words.decimal(typed)) is None:
        raise Refusal(_("I need a number of litres, like this: 150"))
    return amount


def standing(depot: Depot, seen: View) -> list[StandingChoice]:
    """Those about stations. The others show in their own fields."""
    made: list[tuple[str, Move | Give]] = [
        *(("move", Move(*move)) for move in seen.choices.moves.items()),
        *(("give", Give(*order)) for order in seen.choices.orders.items()),
    ]
    return [StandingChoice(kind, one.station, steering.chosen(depot, seen.day, one)) for kind, one in made]
