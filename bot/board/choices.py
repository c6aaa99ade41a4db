"""The dispatcher's choices, from the forms of the plan's page and back onto it."""

from typing import NamedTuple

from werkzeug.datastructures import MultiDict
from werkzeug.exceptions import BadRequest

from bot.depot import names
from bot.depot.state import Depot
from bot.language import Refusal, Text, _
from bot.parsing import words
from bot.planning.choices import Choice, Fuel, Gas, Give, Move, Trucks
from bot.planning.desk import View
from bot.wording import steering
from planner.spots import Position
from storage import network


class Standing(NamedTuple):
    kind: str
    station: str
    text: Text


def asked_for(depot: Depot, form: MultiDict[str, str]) -> Choice:
    """An empty value takes the choice back."""
    typed = form.get("value", "").strip()
    match form["kind"]:
        case "move":
            truck = names.find_truck(depot.db, typed).id if typed else None
            return Move(_station(depot, form), truck, _position(form.get("position", "")))
        case "give":
            return Give(_station(depot, form), _units(typed))
        case "gas":
            return Gas(_units(typed))
        case "fuel":
            return Fuel(_litres(typed))
        case "trucks":
            ids = [names.find_truck(depot.db, truck).id for truck in form.getlist("value")]
            if not ids:
                raise Refusal(_("Tick at least one truck."))
            is_all = all(truck.id in ids for truck in network.trucks(depot.db) if truck.in_service)
            return Trucks(None if is_all else ids)
        case _:
            raise BadRequest


def _station(depot: Depot, form: MultiDict[str, str]) -> str:
    if form["station"] not in {station.id for station in network.stations(depot.db, retired_too=True)}:
        raise names.unknown_station(form["station"])
    return form["station"]


def _position(spelt: str) -> Position | None:
    """TRIP.STOP, from 0. With none, the stop goes where it costs least."""
    trip, _dot, stop = spelt.partition(".")
    if spelt and not (trip.isdecimal() and stop.isdecimal() and len(spelt) < 10):
        raise BadRequest
    return Position(int(trip), int(stop)) if spelt else None


def _units(typed: str) -> int | None:
    if typed and not (typed[0].isdecimal() and words.whole_number(typed) is not None):
        raise Refusal(_("I need a whole number of cylinders, like this: 120"))
    return words.whole_number(typed)


def _litres(typed: str) -> float | None:
    if typed and words.decimal(typed) is None:
        raise Refusal(_("I need a number of litres, like this: 150"))
    return words.decimal(typed)


def standing(depot: Depot, seen: View) -> list[Standing]:
    """Those about stations. The others show in their own fields."""
    made: list[tuple[str, Move | Give]] = [
        *(("move", Move(*move)) for move in seen.choices.moves.items()),
        *(("give", Give(*order)) for order in seen.choices.orders.items()),
    ]
    return [Standing(kind, one.station, steering.chosen(depot, seen.day, one)) for kind, one in made]
