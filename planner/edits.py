"""Changing a finished plan by hand, with no search, so that only the trucks involved get new routes.

Each function takes the problem as it is after the change. A fault that the plan had before is let be.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from planner.checker import Fault, faults
from planner.plan import Plan
from planner.problem import Problem, Truck, or_endless
from planner.roads import Roads
from planner.shortage import fair_shares
from planner.workbench import Position, Workbench


@dataclass
class Breach(Exception):
    """A limit that the change would break, and the nearest thing that would work."""

    fault: Fault
    most_units: int | None = None
    other_truck: str | None = None
    other_position: Position | None = None  # on the truck that was asked for


def is_edited(plan: Plan) -> bool:
    """An edited plan is no longer the cascade's, and has no cascade to be compared with."""
    return plan.method == "search" and plan.cascade_km is None


def keeps_limits(problem: Problem, plan: Plan) -> bool:
    """A piece under `least_drop` is untidy, but breaks no limit."""
    return not faults(problem, Roads.of(problem), plan)


def tidied(problem: Problem, plan: Plan) -> Plan:
    """Without the trucks and stations that the problem has lost."""
    return _checked(Workbench(problem, plan))


def moved(
    problem: Problem, plan: Plan, station: str, truck: str | None, position: Position | None = None
) -> Plan:
    """The station's whole delivery goes on that truck. With None, it goes wherever it costs least."""
    bench = Workbench(problem, plan)
    number = bench.number(station)
    before = plan.delivered()[station]
    units = min(before, bench.wanted[number]) or min(bench.wanted[number], bench.units_left())
    if truck is None:
        trial = bench.without(number)
        return _checked(bench if trial.put(number, units, trial.admitted(number)) else trial)
    target = [other.id for other in problem.trucks].index(truck)
    if truck in problem.stations[number].barred_trucks:
        fault: Fault | None = Fault("wrong_truck", station)
    elif position is None and bench.carriers(number) == [target] and bench.delivered(number) == units:
        return _checked(bench)
    else:
        trial = bench.without(number)
        fault = (
            trial.put_at(number, units, target, position) if position else trial.put(number, units, [target])
        )
    if fault:
        raise _with_other_place(Breach(fault), bench.without(number), number, units, target)
    return _checked(trial)


def _with_other_place(breach: Breach, bench: Workbench, number: int, units: int, target: int) -> Breach:
    barred, working = bench.problem.stations[number].barred_trucks, {}
    for index, truck in enumerate(bench.problem.trucks):
        trial = bench.copy()
        if truck.id not in barred and not trial.put(number, units, [index]):
            working[index] = trial
    if target in working:
        breach.other_position = working[target].position(number, target)
    elif working:
        breach.other_truck = bench.problem.trucks[min(working, key=lambda index: working[index].cost())].id
    return breach


def resized(problem: Problem, plan: Plan, station: str) -> Plan:
    """The station gets its order, on its own truck if that can be. With none, what fits of its need."""
    bench = Workbench(problem, plan)
    number = bench.number(station)
    units = bench.wanted[number]
    bench.take(number, keep=units)
    missing, own = units - bench.delivered(number), bench.carriers(number)
    if bench.enlarge(number, missing):
        return _checked(bench)
    if own and not (afresh := bench.without(number)).put(number, units, own):
        return _checked(afresh)
    fault = bench.put(number, missing, bench.admitted(number))
    if fault and problem.stations[number].ordered_units is not None:
        raise Breach(fault, most_units=bench.delivered(number))
    return _checked(bench, has_tried_all=bool(fault))


def fitted(problem: Problem, plan: Plan) -> Plan:
    """After a change of trucks, gas or fuel: the least urgent give way, and the most urgent fill any room."""
    bench = Workbench(problem, plan)
    aims, bench.most_litres = list(bench.wanted), or_endless(problem.fuel_litres)
    if problem.depot_stock is not None and plan.policy == "top-up":
        aims = fair_shares(problem.stations, aims, problem.depot_stock)
    bench.trim(aims)
    queue = _most_urgent_first(problem, range(len(aims)))
    for number in reversed(queue):
        if bench.is_within_supply():
            break
        bench.take(number)
    for number in (number for number in queue if aims[number]):
        missing = min(aims[number] - bench.delivered(number), bench.units_left())
        is_worth_a_stop = missing >= problem.least_drop or not bench.delivered(number)
        if not bench.enlarge(number, missing) and is_worth_a_stop:
            bench.put(number, missing, bench.admitted(number))
    return _checked(bench, has_tried_all=True)


def _most_urgent_first(problem: Problem, numbers: Iterable[int]) -> list[int]:
    stations = problem.stations
    return sorted(
        numbers, key=lambda number: (not stations[number].goes_first, stations[number].days_of_cover())
    )


def on_rested_trucks(problem: Problem, plan: Plan) -> Plan:
    """Among like trucks, the routes go to those with a driver, and then to those least out lately."""
    alike: dict[object, list[Truck]] = defaultdict(list)
    for truck in problem.trucks:
        admitted = tuple(station.admits(truck.id) for station in problem.stations)
        alike[truck.capacity, truck.litres_per_100km, truck.ready_minute, admitted].append(truck)
    routes = {route.truck: route for route in plan.routes}
    for trucks in alike.values():
        busy = [truck.id for truck in trucks if truck.id in routes]
        trucks.sort(key=lambda truck: (not truck.has_driver, truck.days_out, truck.id not in busy))
        going = [truck.id for truck in trucks[: len(busy)]]
        for old, new in zip(
            (t for t in busy if t not in going), (t for t in going if t not in busy), strict=True
        ):
            routes[new] = routes.pop(old).model_copy(update={"truck": new})
    return plan.model_copy(update={"routes": tuple(routes[t.id] for t in problem.trucks if t.id in routes)})


def _checked(bench: Workbench, has_tried_all: bool = False) -> Plan:
    """Unless room was looked for, a station that has newly fallen short simply has no truck yet."""
    plan, reasons = bench.plan(), {gap.station: gap.reason for gap in bench.original.unserved}
    if not has_tried_all:
        gaps = (
            gap.model_copy(update={"reason": reasons.get(gap.station, "no_truck")}) for gap in plan.unserved
        )
        plan = plan.model_copy(update={"unserved": tuple(gaps)})
    if fault := next(iter(bench.new_faults(plan)), None):
        raise Breach(fault)
    return plan
