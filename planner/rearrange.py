"""Shortening the stops that a revision has added. Nobody knows of them yet, so they are free to move."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from random import Random
from typing import NamedTuple

from planner.spots import Position, with_units
from planner.tours import Tour
from planner.workbench import Workbench

FEWEST_STOPS = 4  # fewer are as well placed one by one
MOST_RUINED = 7  # stops taken out at a time
ROUNDS_PER_STOP = 5
EFFORT = 10_000  # rounds times stations: a large depot gets fewer rounds, each of which costs more


class _NewStop(NamedTuple):
    truck: int
    position: Position
    station: int
    units: int


def shorten_new_stops(bench: Workbench, told: Sequence[Tour]) -> None:
    """Ruins and recreates the stops that are not in `told`, on the routes that are changing anyway.

    The same bench always gives the same result, and urgent stations wait no longer in all.
    """
    chance, km = Random(0), bench.roads.km
    added = _new_stops(bench, told)
    if len(added) < FEWEST_STOPS:
        return
    trucks = sorted({stop.truck for stop in added})
    elsewhere = _first_minutes(bench, set(range(len(told))) - set(trucks), {})
    best = _badness(bench, trucks, elsewhere)
    for _round in range(min(ROUNDS_PER_STOP * len(added), EFFORT // len(bench.problem.stations))):
        added = _new_stops(bench, told)
        if not added:
            return
        seed = chance.choice(added)
        if chance.random() < 0.5:
            added.sort(key=lambda stop: km[seed.station + 1, stop.station + 1])
        else:  # a whole trip's, which is what can save that trip
            added.sort(key=lambda stop: (stop.truck != seed.truck, stop.position.trip != seed.position.trip))
        ruined = added[: chance.randint(2, MOST_RUINED)]

        trial = bench.copy()
        for stop in sorted(ruined, reverse=True):  # so that none shifts a later one
            trial.tours[stop.truck] = with_units(trial.tours[stop.truck], stop.position, 0)
        chance.shuffle(ruined)
        for stop in ruined:
            carriers = [truck for truck in trucks if trial.admits(stop.station, truck)]
            if trial.put(stop.station, stop.units, carriers):
                break
        else:
            badness = _badness(trial, trucks, elsewhere)
            if badness < best and not any(trial.timing(other).fault for other in trucks):
                bench.tours, best = trial.tours, badness


def _new_stops(bench: Workbench, told: Sequence[Tour]) -> list[_NewStop]:
    """Where a truck now calls twice at a station, the later call counts as the new one."""
    added = []
    for truck, tour in enumerate(bench.tours):
        known = Counter(drop.station for trip in told[truck] for drop in trip)
        for index, trip in enumerate(tour):
            for stop, drop in enumerate(trip):
                known[drop.station] -= 1
                if known[drop.station] < 0:
                    added.append(_NewStop(truck, Position(index, stop), drop.station, drop.units))
    return added


def _first_minutes(bench: Workbench, trucks: Iterable[int], earlier: Mapping[int, float]) -> dict[int, float]:
    """By station, its first visit: that in `earlier`, or one by those trucks."""
    first = dict(earlier)
    for truck in trucks:
        for station, minute in bench.timing(truck).first_minutes.items():
            first[station] = min(minute, first.get(station, minute))
    return first


def _badness(bench: Workbench, trucks: Sequence[int], elsewhere: Mapping[int, float]) -> tuple[int, float]:
    """The minutes by which urgent stations miss their deadlines, and then the cost of driving."""
    first = _first_minutes(bench, trucks, elsewhere)
    late = sum(max(0, minute - bench.deadlines.get(station, minute)) for station, minute in first.items())
    return round(late), round(bench.cost(), 2)
