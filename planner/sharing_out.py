"""Giving out the gas and the room that a revised plan has to spare."""

from planner import spots
from planner.giving_way import neediest_first
from planner.reasons import out_of_reach
from planner.tours import units_by_station
from planner.workbench import Workbench


def share_out_more_gas(bench: Workbench) -> None:
    """Gas that a rationed plan did not count on goes towards every station's full need.

    What it does not reach was never meant for today, so nobody is short of that.
    """
    problem, meant = bench.problem, bench.wanted
    bench.wanted = [max(units, problem.need(s)) for units, s in zip(meant, problem.stations, strict=True)]
    share_out_the_rest(bench)
    delivered = units_by_station(bench.tours)
    bench.wanted = [max(units, delivered[number]) for number, units in enumerate(meant)]


def share_out_the_rest(bench: Workbench) -> None:
    """Adds what gas and trucks allow, and takes from nobody.

    First each station that will not last gets a worthwhile visit, the longest dry first. Then the stops
    already made leave more, which costs no km, and only then is a further stop added. One that will last
    gets nothing while another that could be reached stands empty.
    """
    problem, stations, delivered = bench.problem, bench.problem.stations, units_by_station(bench.tours)
    short = [
        number
        for number in neediest_first(problem, range(len(stations)))
        if bench.wanted[number] > delivered[number] and not out_of_reach(problem, bench.roads, number)
    ]
    is_plenty = sum(bench.wanted[number] - delivered[number] for number in short) <= bench.units_left()
    low = [number for number in short if not problem.will_last(stations[number])]
    for number in low:
        visit = problem.worthwhile_units(stations[number])
        units = min(bench.wanted[number], visit)
        if delivered[number]:
            if not is_plenty:
                _make_up_to(bench, number, units)
        elif is_plenty:
            _add_stop(bench, number, bench.wanted[number])
        elif stations[number].is_empty or units == visit:
            _add_stop(bench, number, units)

    delivered = units_by_station(bench.tours)
    left_empty = [number for number in low if stations[number].is_empty and not delivered[number]]
    if any(bench.wanted[number] >= problem.least_drop for number in left_empty):
        short = low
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


def _make_up_to(bench: Workbench, station: int, units: int) -> None:
    """Brings a delivery that is too small up to those units: at a stop that it has, or else at a new one."""
    missing = min(units - bench.delivered(station), bench.units_left())
    if missing >= bench.problem.least_drop and not bench.enlarge(station, missing):
        _add_stop(bench, station, missing)


def _leave_more(bench: Workbench, station: int) -> None:
    """Fills its stops towards what it wants, as far as their trips have room, if that is worth a change."""
    problem, changed = bench.problem, bench.changed_trucks()
    for truck, position, drop in bench.drops(station):
        room = problem.trucks[truck].capacity - spots.load(bench.tours[truck][position.trip])
        more = min(bench.wanted[station] - bench.delivered(station), bench.units_left(), room)
        mends_a_sliver = drop.units < problem.least_drop and truck in changed
        if more >= problem.least_drop or mends_a_sliver:
            bench.enlarge(station, more)
