"""Random days at the desk: whatever goes wrong, each revision can be sent, and then nothing is left to do."""

import random
from contextlib import suppress
from datetime import timedelta

import pytest

from bot.books import cargo, filing
from bot.books.submissions import Source, Submission
from bot.depot import controls
from bot.language import Refusal
from bot.planning import desk
from bot.planning.choices import Gas, Give, Move, Swap
from planner.edits import Breach
from storage import network, routes
from storage.network import StationRecord, TruckRecord
from tests.bot.town import TUESDAY, at

TRUCKS = "ABDEF"
STATIONS = [str(number) for number in range(5, 15)]


def grow(town, chance):
    for truck in "DEF":
        network.put_truck(town.db, TruckRecord(truck, chance.choice([120, 200, 300])))
    for station in STATIONS:
        lat, lon = 20 + chance.uniform(-0.2, 0.2), -75.87 + chance.uniform(-0.2, 0.2)
        stock = chance.choice([0, 0, 15, 60])
        network.put_station(
            town.db, StationRecord(station, chance.randint(10, 40), lat=lat, lon=lon, opening_stock=stock)
        )


def version(depot):
    return desk.version_of(depot, TUESDAY)


def mark_what_is_due(depot):
    for stop in routes.of_days(depot.db, TUESDAY, TUESDAY):
        if stop.is_due and stop.due_at < depot.now:
            made = Submission("delivered", stop.units, truck=stop.truck, stop=stop.id, confirmed=True)
            filing.file(depot, made, Source(stop.due_at, "driver"))


def meet_a_mishap(depot, chance):
    """Puts its revision on the desk."""
    truck, other = chance.sample(TRUCKS, 2)
    station = chance.choice(STATIONS)
    choice = chance.choice([None, None, Swap(truck, other), Give(station, 45), Move(station, truck)])
    if choice is None:
        found = network.truck(depot.db, truck)
        controls.set_in_service(depot, "test", found, not found.in_service)
    else:
        with suppress(Breach, Refusal):
            desk.change(depot, "test", TUESDAY, version(depot), choice)
    desk.make(depot, TUESDAY, version(depot))


@pytest.mark.parametrize("seed", [3, 16, 25, 33])
def test_no_run_of_mishaps_takes_more_gas_than_there_is_or_loses_a_cylinder(idle, seed):
    chance, depot, gas = random.Random(seed), idle.depot, 600
    grow(idle, chance)
    desk.choose(depot, "test", TUESDAY, Gas(gas))
    desk.make(depot, TUESDAY, version(depot))
    desk.send(depot, "test", TUESDAY, version(depot))

    idle.stage.now = at(TUESDAY, "06:20")
    for _mishap in range(7):
        idle.stage.now += timedelta(minutes=chance.choice([7, 22, 50]))
        mark_what_is_due(depot)
        meet_a_mishap(depot, chance)
        desk.send(depot, "test", TUESDAY, version(depot))
        desk.make(depot, TUESDAY, version(depot))
        again = desk.pending(depot, desk.view(depot, TUESDAY))
        assert [change for change in again.stations if change.now < change.was] == []
        desk.discard(depot, TUESDAY, version(depot))

    idle.stage.now = at(TUESDAY, "16:00")
    mark_what_is_due(depot)
    loads = cargo.of_fleet(depot, TUESDAY).values()
    delivered = sum(stop.arrived or 0 for stop in routes.of_days(depot.db, TUESDAY, TUESDAY))
    assert delivered <= sum(load.loaded - load.returned for load in loads) <= gas
    assert [(load.truck, load.aboard) for load in loads if load.unexplained or load.aboard < 0] == []
