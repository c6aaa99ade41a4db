"""Giving out the gas and the room that a revised plan has to spare."""

from planner import spots
from planner.giving_way import neediest_first
from planner.reasons import out_of_reach
from planner.tours import units_by_station
from planner.workbench import Workbench


def share_out_the_rest(bench: Workbench) -> None:
    """Adds what gas and trucks allow, and takes from nobody.

    First each station that will not last and has no visit gets one. Then the stops already made leave more,
    which costs no km, and only then is a further stop added. One that will last gets nothing while another
    that could be reached stands empty.
    """
    problem, stations, delivered = bench.problem, bench.problem.stations, units_by_station(bench.tours)
    short = [
        number
        for number in neediest_first(problem, range(len(stations)))
        if bench.wanted[number] > delivered[number] and not out_of_reach(problem, bench.roads, number)
    ]
    is_plenty = sum(bench.wanted[number] - delivered[number] for number in short) <= bench.units_left()
    unvisited = [
        number for number in short if not delivered[number] and not problem.will_last(stations[number])
    ]
    for number in unvisited:
        units = bench.wanted[number]
        if not is_plenty:
            units = min(units, problem.worthwhile_units(stations[number]))
        if is_plenty or stations[number].is_empty or units == problem.worthwhile_units(stations[number]):
            _add_stop(bench, number, units)

    delivered = units_by_station(bench.tours)
    left_empty = [number for number in unvisited if stations[number].is_empty and not delivered[number]]
    if any(bench.wanted[number] >= problem.least_drop for number in left_empty):
        short = [number for number in short if not problem.will_last(stations[number])]
    short.sort(key=lambda number: stations[number].days_of_cover(delivered[number]))
    for number in short:
        _leave_more(bench, number)
    for number in short:
        has, visit = bench.delivered(number), problem.worthwhile_units(stations[number])
        missing = bench.wanted[number] - has
        if is_plenty:
            _add_stop(bench, number, missing)
        elif missing > 0 and min(problem.need(stations[number]) - has, bench.units_left()) >= visit:
            _add_stop(bench, number, min(max(missing, visit), bench.units_left()))
            bench.wanted[number] = max(bench.wanted[number], bench.delivered(number))


def _add_stop(bench: Workbench, station: int, units: int) -> None:
    if bench.problem.least_drop <= units <= bench.units_left():
        bench.put(station, units, bench.admitted(station))


def _leave_more(bench: Workbench, station: int) -> None:
    """Fills its stops towards what it wants, as far as their trips have room, if that is worth a change."""
    problem, changed = bench.problem, bench.changed_trucks()
    for truck, position, drop in bench.drops(station):
        room = problem.trucks[truck].capacity - spots.load(bench.tours[truck][position.trip])
        more = min(bench.wanted[station] - bench.delivered(station), bench.units_left(), room)
        mends_a_sliver = drop.units < problem.least_drop and truck in changed
        if more >= problem.least_drop or mends_a_sliver:
            bench.enlarge(station, more)
