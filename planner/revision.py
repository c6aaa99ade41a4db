"""The smallest change that makes a plan that is out fit the day as it now stands.

Drivers and stations have been told, so there is no search of the whole: only what has to move is moved.
"""

import math
from collections.abc import Sequence

from planner import edits, giving_way, spots
from planner.checker import Fault, first_minutes
from planner.edits import Breach
from planner.giving_way import Cut, PromiseOrder, neediest_first
from planner.plan import Plan, Route
from planner.problem import Problem, Station, or_endless
from planner.rearrange import shorten_new_stops
from planner.reasons import out_of_reach
from planner.roads import DEPOT
from planner.sharing_out import share_out_more_gas, share_out_the_rest
from planner.tours import Drop, Tour, units_by_station
from planner.workbench import Workbench

CHANGE_KM = 10  # worth driving to leave one more driver's route as it is
SOONER_MINUTES = 15  # a smaller gain is not worth sending out another truck
TOLD_STOP_WAITS, NEW_STOP_WAITS = 30, 60  # minutes, before an idle truck is sent instead


def revised(problem: Problem, plan: Plan, told: PromiseOrder, has_more_gas: bool = False) -> Plan:
    """The plan after any change of trucks, gas, fuel, hours or stocks. If it still fits, it is returned."""
    bench = Workbench(problem, plan, CHANGE_KM)
    bench.most_litres = or_endless(problem.fuel_litres)
    cuts = giving_way.cuts_in_order(problem, told)
    _want_more_for_the_low(bench)
    promised = _promised_within_stock(bench, cuts)
    bench.trim(promised)

    fleet = {truck.id for truck in problem.trucks}
    orphans = [route for route in plan.routes if route.truck not in fleet]
    for route in sorted(orphans, key=_heaviest_load, reverse=True):  # it has the fewest trucks to choose from
        _give_to_an_idle_truck(bench, _tour_of(bench, route, promised))
    _shed_what_breaks_limits(bench, cuts)
    standing = list(bench.tours)
    _keep_promises(bench, promised, cuts)
    _serve_orders_and_priorities(bench, cuts)
    if has_more_gas and _was_rationed(plan):
        share_out_more_gas(bench)
    else:
        share_out_the_rest(bench)
    shorten_new_stops(bench, standing)
    _send_idle_trucks_to_the_urgent(bench)
    _drop_new_slivers(bench)

    result = bench.plan()
    if edits.stops_of(result) == edits.stops_of(plan) and edits.keeps_limits(problem, plan):
        return plan
    if broken := bench.faults():
        raise RuntimeError(f"the revision breaks its rules: {broken}")
    return result


def with_room_for(problem: Problem, plan: Plan, station: str, told: PromiseOrder) -> Plan | None:
    """The station gets its order, or goes on its pinned truck, and others give way. None if it cannot be."""
    bench = Workbench(problem, plan, CHANGE_KM)
    number = bench.numbers[station]
    units = bench.wanted[number]
    if problem.stations[number].ordered_units is None and plan.delivered()[station]:
        units = min(units, plan.delivered()[station])
    cuts = _of_ordinary_stations(problem, giving_way.cuts_in_order(problem, told))
    roomy = giving_way.with_room(bench, number, units - bench.delivered(number), cuts)
    if roomy is None:
        return None
    return edits.finished(bench, roomy)


def taken_over(problem: Problem, plan: Plan, truck: str, taker: str) -> Plan:
    """The taker gets all of that truck's route, as it is if that can be. Raises `Breach`."""
    others = tuple(route for route in plan.routes if route.truck != truck)
    bench = Workbench(problem, plan)
    index = [other.id for other in problem.trucks].index(taker)
    without = Workbench(problem, plan.model_copy(update={"routes": others}))
    without.wanted, without.most_litres = bench.wanted, bench.most_litres
    route = next((route for route in plan.routes if route.truck == truck), Route(truck=truck, trips=()))
    tour = _tour_of(without, route, bench.wanted)
    if not tour:
        raise Breach(Fault("nothing_left", truck))
    amounts = units_by_station([tour])
    for station in amounts:
        if not without.admits(station, index):
            raise Breach(Fault("wrong_truck", problem.stations[station].id))
    if amounts.total() > without.units_left():
        raise Breach(Fault("depot_stock"))

    own = without.tours[index]
    for joined in ([*own, *tour], [*tour, *own]):
        if whole := _with_tour(without, index, joined):
            return edits.finished(bench, whole)
    for station in neediest_first(problem, amounts):
        if fault := without.put(station, amounts[station], [index]):
            raise Breach(fault)
    return edits.finished(bench, without)


def _want_more_for_the_low(bench: Workbench) -> None:
    """Look-ahead's quantities stand, unless one would leave its station dry."""
    problem = bench.problem
    for number, station in enumerate(problem.stations):
        if not _lasts_with(problem, station, bench.wanted[number]):
            bench.wanted[number] = max(bench.wanted[number], problem.need(station))


def _was_rationed(plan: Plan) -> bool:
    """Whether lack of gas, that day or later in its week, shaped look-ahead's quantities."""
    if plan.policy != "look-ahead":
        return False
    return plan.short_day is not None or any(gap.reason == "depot_stock" for gap in plan.unserved)


def _lasts_with(problem: Problem, station: Station, units: int) -> bool:
    return problem.will_last(station.model_copy(update={"stock": station.stock + units}))


def _promised_within_stock(bench: Workbench, cuts: Sequence[Cut]) -> list[int]:
    """By station, what it was told and still wants, less what the depot no longer has."""
    problem, told = bench.problem, bench.original.delivered()
    amounts = {}
    for number, station in enumerate(problem.stations):
        amounts[number] = min(told[station.id], bench.wanted[number])
        has_shrunk_to_a_sliver = amounts[number] < min(told[station.id], problem.least_drop)
        if has_shrunk_to_a_sliver and station.ordered_units is None:
            amounts[number] = 0
    if problem.depot_stock is not None:
        amounts = giving_way.cut_down(problem, amounts, sum(amounts.values()) - problem.depot_stock, cuts)
    return list(amounts.values())


def _heaviest_load(route: Route) -> int:
    return max(sum(stop.units for stop in trip) for trip in route.trips)


def _tour_of(bench: Workbench, route: Route, most: Sequence[int]) -> Tour:
    """A route that is not on the bench, cut to what its stations may still get."""
    delivered, tour = units_by_station(bench.tours), []
    for trip in route.trips:
        drops = []
        for stop in trip:
            number = bench.numbers.get(stop.station)
            if number is not None and (units := min(stop.units, most[number] - delivered[number])) > 0:
                drops.append(Drop(number, units))
                delivered[number] += units
        tour.append(drops)
    return spots.driven(tour)


def _with_tour(bench: Workbench, truck: int, tour: Tour) -> Workbench | None:
    """A copy in which that truck drives that tour; None if a limit forbids it."""
    if not all(bench.admits(drop.station, truck) for trip in tour for drop in trip):
        return None
    trial = bench.copy()
    trial.tours[truck] = tour
    if trial.timing(truck).fault or not trial.has_fuel():
        return None
    return trial


def _give_to_an_idle_truck(bench: Workbench, tour: Tour) -> None:
    """The tour goes whole to the fittest that can drive it, if any can."""

    def fitness(index: int) -> tuple[bool, float, float, int, int]:
        truck = bench.problem.trucks[index]
        thirst = truck.litres_per_100km or 0
        return not truck.has_driver, truck.ready_minute, thirst, truck.days_out, truck.capacity

    for truck in sorted(filter(bench.is_idle, range(len(bench.tours))), key=fitness):
        if trial := _with_tour(bench, truck, tour):
            bench.tours = trial.tours
            return


def _shed_what_breaks_limits(bench: Workbench, cuts: Sequence[Cut]) -> None:
    """Takes stops off until every truck keeps its limits and the fuel is enough."""
    leaving = [cut.station for cut in cuts if not cut.keep]
    for truck, about in enumerate(bench.problem.trucks):
        while fault := bench.timing(truck).fault:
            trips = bench.tours[truck]
            if fault.rule == "hours":
                to_blame = {bench.numbers[fault.subject]}
            else:
                overloaded = [trip for trip in trips if spots.load(trip) > about.capacity]
                to_blame = {drop.station for trip in overloaded or trips for drop in trip}
            bench.take(next(station for station in leaving if station in to_blame), truck=truck)
    for station in leaving:
        if bench.has_fuel():
            break
        bench.take(station)


def _keep_promises(bench: Workbench, promised: Sequence[int], cuts: Sequence[Cut]) -> None:
    """Finds a truck for each delivery that has lost its own, the last to give way first.

    If there is no room for one that is running out, those that will last make it.
    """
    problem, delivered = bench.problem, units_by_station(bench.tours)
    of_the_lasting = [
        cut
        for cut in _of_ordinary_stations(problem, cuts)
        if problem.will_last(problem.stations[cut.station])
    ]
    for station in [cut.station for cut in reversed(cuts) if not cut.keep]:
        missing = min(promised[station] - delivered[station], bench.units_left())
        if missing <= 0 or (delivered[station] and missing < problem.least_drop):
            bench.enlarge(station, missing)
            continue
        trial = bench.copy()
        if trial.put(station, missing, _undisturbing(bench, station)):
            bench.put(station, missing, bench.admitted(station))
        else:
            bench.tours = trial.tours
        if not bench.delivered(station) and not problem.will_last(problem.stations[station]):
            visit = min(missing, problem.worthwhile_units(problem.stations[station]))
            if not _make_room(bench, station, missing, of_the_lasting):
                _make_room(bench, station, visit, of_the_lasting)


def _undisturbing(bench: Workbench, station: int) -> list[int]:
    """The trucks that can serve it and leave the other routes alone. None if fuel is too scarce for that."""
    if bench.problem.fuel_litres is not None:
        return []
    trucks = {*bench.changed_trucks(), *_spare_trucks(bench)}
    return [truck for truck in bench.admitted(station) if truck in trucks]


def _spare_trucks(bench: Workbench) -> list[int]:
    """Those with no work, that have a driver if any truck has."""
    trucks = bench.problem.trucks
    is_staffed = any(truck.has_driver for truck in trucks)
    idle = filter(bench.is_idle, range(len(trucks)))
    return [index for index in idle if trucks[index].has_driver or not is_staffed]


def _serve_orders_and_priorities(bench: Workbench, cuts: Sequence[Cut]) -> None:
    problem = bench.problem
    firsts = [number for number, station in enumerate(problem.stations) if station.goes_first]
    for station in neediest_first(problem, firsts):
        missing = bench.wanted[station] - bench.delivered(station)
        is_ordered = problem.stations[station].ordered_units is not None
        if missing <= 0 or (missing < problem.least_drop and not is_ordered):
            continue
        trial = bench.copy()
        if trial.enlarge(station, missing) or not trial.put(station, missing, bench.admitted(station)):
            bench.tours = trial.tours
        else:
            _make_room(bench, station, missing, _of_ordinary_stations(problem, cuts))


def _make_room(bench: Workbench, station: int, units: int, cuts: Sequence[Cut]) -> bool:
    if out_of_reach(bench.problem, bench.roads, station):
        return False
    roomy = giving_way.with_room(bench, station, units, cuts)
    if roomy is None:
        return False
    bench.tours = roomy.tours
    return True


def _of_ordinary_stations(problem: Problem, cuts: Sequence[Cut]) -> list[Cut]:
    return [cut for cut in cuts if not problem.stations[cut.station].goes_first]


def _send_idle_trucks_to_the_urgent(bench: Workbench) -> None:
    """No station that the revision leaves waiting, dry, waits for a busy truck while another stays home."""
    problem, told = bench.problem, first_minutes(bench.original)
    spare = _spare_trucks(bench)
    soonest = min((problem.trucks[truck].ready_minute for truck in spare), default=math.inf)
    on_changed_routes = units_by_station([bench.tours[truck] for truck in bench.changed_trucks()])
    for number in neediest_first(problem, on_changed_routes):
        station, comes = problem.stations[number], bench.first_minute(number)
        if station.stock >= station.daily_use:
            continue
        runs_dry = 60 * problem.selling_hours * station.days_of_cover()
        if station.id in told:
            can_wait_until = told[station.id] + TOLD_STOP_WAITS
        else:  # new in the plan, so anything up to an hour after an idle truck could be there will do
            can_wait_until = soonest + bench.roads.minutes(DEPOT, number + 1) + NEW_STOP_WAITS
        if comes <= max(runs_dry, can_wait_until):
            continue
        trucks = [truck for truck in spare if bench.admits(number, truck)]
        if trucks and (sooner := _served_sooner(bench, number, trucks, comes - SOONER_MINUTES)):
            bench.tours = sooner.tours


def _served_sooner(bench: Workbench, station: int, trucks: Sequence[int], by: float) -> Workbench | None:
    """A copy in which one of those trucks brings a load of the station's delivery by that minute."""
    problem, has = bench.problem, bench.delivered(station)
    for truck in sorted(trucks, key=lambda truck: (bench.is_idle(truck), -problem.trucks[truck].capacity)):
        units = min(has, problem.trucks[truck].capacity)
        if 0 < has - units < problem.least_drop:
            units = has - problem.least_drop
        if units < min(has, problem.least_drop):
            continue
        trial = bench.copy()
        trial.take(station, keep=has - units)
        trial.deadlines = bench.deadlines | bench.timing(truck).first_minutes | {station: by}
        if trial.put(station, has - trial.delivered(station), [truck]):
            continue
        waits = trial.timing(truck).first_minutes
        if all(minute <= trial.deadlines[at] for at, minute in waits.items()):
            return trial
    return None


def _drop_new_slivers(bench: Workbench) -> None:
    """In mid-day a new stop under `least_drop` must be an order, or a day's use promised to a low station."""
    problem, told = bench.problem, bench.original.delivered()
    for truck in bench.changed_trucks():
        had = units_by_station([bench.given[truck]])
        for number, units in units_by_station([bench.tours[truck]]).items():
            station = problem.stations[number]
            is_mid_day = station.owed_units is not None
            is_new_sliver = units < problem.least_drop and not had[number]
            is_awaited = told[station.id] and units >= station.daily_use and not problem.will_last(station)
            if is_mid_day and is_new_sliver and station.ordered_units is None and not is_awaited:
                bench.take(number, truck=truck)
