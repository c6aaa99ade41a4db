"""Changing a finished plan by hand, with no search, so that only the trucks involved get new routes.

Each function takes the problem as it is after the change. A fault that the plan had before is let be.
"""

from collections import defaultdict
from dataclasses import dataclass

from planner.checker import Fault, faults
from planner.plan import Plan
from planner.problem import Problem, Truck
from planner.roads import Roads
from planner.spots import Position
from planner.workbench import Workbench


@dataclass
class Breach(Exception):
    """A limit that the change would break, and the nearest thing that would work."""

    fault: Fault
    most_units: int | None = None
    other_truck: str | None = None
    other_position: Position | None = None  # on the truck that was asked for


def is_edited(plan: Plan) -> bool:
    """Whether it was changed after it was made, and so has no cascade to be compared with."""
    return plan.method == "search" and plan.cascade_km is None


def keeps_limits(problem: Problem, plan: Plan) -> bool:
    """Whether it can be driven. A piece under `least_drop` is untidy, but breaks no limit."""
    return not faults(problem, Roads.of(problem), plan)


def stops_of(plan: Plan) -> dict[str, list[list[tuple[str, int]]]]:
    """By truck, each trip's stations and units: what a driver would see changed, times aside."""
    return {
        route.truck: [[(stop.station, stop.units) for stop in trip] for trip in route.trips]
        for route in plan.routes
    }


def tidied(problem: Problem, plan: Plan) -> Plan:
    """The plan timed afresh, without the trucks and stations that the problem has lost."""
    bench = Workbench(problem, plan)
    return finished(bench, bench)


def moved(
    problem: Problem, plan: Plan, station: str, truck: str | None, position: Position | None = None
) -> Plan:
    """The station's whole delivery goes on that truck. With None, it goes wherever it costs least."""
    bench = Workbench(problem, plan)
    number = bench.numbers[station]
    units = min(plan.delivered()[station], bench.wanted[number])
    if not units:
        units = min(bench.wanted[number], bench.units_left())
    trial = bench.without(number)

    if truck is None:
        if trial.put(number, units, trial.admitted(number)):
            return finished(bench, bench)
        return finished(bench, trial)

    target = [other.id for other in problem.trucks].index(truck)
    fault: Fault | None
    if truck in problem.stations[number].barred_trucks:
        fault = Fault("wrong_truck", station)
    elif position is not None:
        fault = trial.put_at(number, units, target, position)
    elif bench.carriers(number) == [target] and bench.delivered(number) == units:
        return finished(bench, bench)
    else:
        fault = trial.put(number, units, [target])
    if fault:
        raise _with_other_place(fault, bench.without(number), number, units, target)
    return finished(bench, trial)


def _with_other_place(fault: Fault, bench: Workbench, station: int, units: int, target: int) -> Breach:
    barred, working = bench.problem.stations[station].barred_trucks, {}
    for index, truck in enumerate(bench.problem.trucks):
        trial = bench.copy()
        if truck.id not in barred and not trial.put(station, units, [index]):
            working[index] = trial
    if target in working:
        positions = (position for _truck, position, _drop in working[target].drops(station))
        return Breach(fault, other_position=next(positions, None))
    if working:
        cheapest = min(working, key=lambda index: working[index].cost())
        return Breach(fault, other_truck=bench.problem.trucks[cheapest].id)
    return Breach(fault)


def resized(problem: Problem, plan: Plan, station: str) -> Plan:
    """The station gets its order, on its own truck if that can be. With none, what fits of its need."""
    bench = Workbench(problem, plan)
    number = bench.numbers[station]
    units, own = bench.wanted[number], bench.carriers(number)
    missing = units - bench.delivered(number)

    trial = bench.copy()
    if trial.enlarge(number, missing):
        return finished(bench, trial)
    afresh = bench.without(number)
    if own and not afresh.put(number, units, own):
        return finished(bench, afresh)
    fault = trial.put(number, missing, bench.admitted(number))
    if fault is None:
        return finished(bench, trial)
    if problem.stations[number].ordered_units is not None:
        raise Breach(fault, most_units=trial.delivered(number))
    return trial.plan()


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
        relieved = [truck for truck in busy if truck not in going]
        called = [truck for truck in going if truck not in busy]
        for old, new in zip(relieved, called, strict=True):
            routes[new] = routes.pop(old).model_copy(update={"truck": new})
    return plan.model_copy(update={"routes": tuple(routes[t.id] for t in problem.trucks if t.id in routes)})


def finished(before: Workbench, after: Workbench) -> Plan:
    """The plan that an edit has made. Raises `Breach` if it breaks a limit that was kept before.

    No room was sought for a station that had lost its truck already, so that is all that is said of it.
    """
    plan = after.plan()
    if broken := faults(after.problem, after.roads, plan):
        known = before.faults()
        for fault in broken:
            if fault not in known:
                raise Breach(fault)
    reasons = {gap.station: gap.reason for gap in before.original.unserved}
    delivered = plan.delivered()
    gaps = []
    for gap in plan.unserved:
        if gap.station in reasons:
            gap = gap.model_copy(update={"reason": reasons[gap.station]})
        elif delivered[gap.station] >= before.delivered(before.numbers[gap.station]):
            gap = gap.model_copy(update={"reason": "no_truck"})
        gaps.append(gap)
    return plan.model_copy(update={"unserved": tuple(gaps)})
