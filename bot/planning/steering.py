"""One of the dispatcher's choices, carried out on the plan that they have before them, with no search.

Beside the planner's rules, a `Breach` from here may name `on_the_road`, `served` or `not_planned`.
"""

from dataclasses import dataclass, replace
from datetime import date

from bot.depot.state import Depot
from bot.planning import archive
from bot.planning.choices import Choice, Give, Move, Swap, with_choice
from bot.planning.day_plan import DayPlan
from bot.planning.inputs import Inputs, prepare
from bot.planning.kept import Draft
from bot.planning.whole_day import assemble, not_begun
from planner import Plan, edits, revision
from planner.checker import Fault
from planner.edits import Breach
from planner.spots import Position
from storage import network, plans
from storage.choices import Choices


@dataclass
class Crowded(Breach):
    """A move that cannot be as things stand, but could if other stations gave way."""


def edited(
    depot: Depot,
    day: date,
    seen: DayPlan,
    choices: Choices,
    swaps: dict[str, str],
    choice: Choice,
    anyway: bool = False,
) -> Draft:
    """The draft that follows from one more choice. With `anyway`, others give way to a move."""
    choices = with_choice(choices, choice)
    if isinstance(choice, Swap):
        swaps = {giver: choice.taker if taker == choice.truck else taker for giver, taker in swaps.items()}
        swaps[choice.truck] = choice.taker
        plan_before = _with_last_route(depot, day, seen.plan, choice.truck)
        choices = _repinned(depot, choices, plan_before, choice)
    else:
        plan_before = seen.plan
    inputs = prepare(depot, day, choices, swaps, seen, follow_counts=False)
    plan = not_begun(inputs, plan_before)

    match choice:
        case Move():
            plan = _moved(inputs, plan, choice, anyway)
        case Give():
            plan = _given(inputs, plan, choice)
        case Swap(truck, taker):
            _require_in_fleet(inputs, taker)
            plan = revision.taken_over(inputs.problem, plan, truck, taker)
        case _:
            plan = revision.revised(inputs.problem, plan, inputs.told, inputs.has_more_gas)
    return assemble(inputs, plan)


def require_possible(depot: Depot, day: date, choices: Choices, choice: Choice) -> None:
    """Raises `Breach` if no plan could follow the choice, even with the trucks free of all other work."""
    if isinstance(choice, Give) and choice.units:
        inputs = _with_gas_to_come(prepare(depot, day, with_choice(choices, choice)))
        _given(inputs, inputs.day_plan.plan, choice)
    elif isinstance(choice, Move) and choice.truck:
        token = {choice.station: choices.orders.get(choice.station) or 1}  # its need is not known yet
        trial = replace(with_choice(choices, choice), orders=choices.orders | token)
        inputs = _with_gas_to_come(prepare(depot, day, trial))
        _moved(inputs, inputs.day_plan.plan, choice, anyway=False)


def _with_gas_to_come(inputs: Inputs) -> Inputs:
    """A figure that is not known yet rules nothing out."""
    if not inputs.day_plan.awaits_gas:
        return inputs
    problem = inputs.day_plan.problem.model_copy(update={"depot_stock": None})
    return replace(inputs, day_plan=replace(inputs.day_plan, problem=problem))


def _moved(inputs: Inputs, plan: Plan, move: Move, anyway: bool) -> Plan:
    problem, station, truck = inputs.problem, move.station, move.truck
    if not _is_planned(inputs, station):
        if truck is None:
            return edits.tidied(problem, plan)
        raise Breach(Fault("not_planned", station))
    if truck is None:
        return edits.moved(problem, plan, station, None)

    _require_in_fleet(inputs, truck)
    begun = [stop for stop in inputs.stops_begun(station) if stop.expected]
    if begun and station not in inputs.needs:
        raise Breach(Fault("on_the_road" if begun[0].is_due else "served", begun[0].truck))
    gone, position = inputs.trips_begun(truck), None
    if move.position:
        if move.position.trip < gone:
            raise Breach(Fault("on_the_road", truck), other_position=Position(gone, 0))
        position = move.position.later(-gone)

    try:
        return edits.moved(problem, plan, station, truck, position)
    except Breach as breach:
        if breach.other_position:
            breach.other_position = breach.other_position.later(gone)
        roomy = None if position else revision.with_room_for(problem, plan, station, inputs.told)
        if roomy is None:
            raise
        if not anyway:
            raise Crowded(**vars(breach)) from None
        return roomy


def _given(inputs: Inputs, plan: Plan, give: Give) -> Plan:
    """Once the plan is out, others give way to an order by themselves. A draft is better searched again."""
    problem, station = inputs.problem, give.station
    if not _is_planned(inputs, station):
        if not give.units:
            return edits.tidied(problem, plan)
        raise Breach(Fault("not_planned", station))

    begun = inputs.stops_begun(station)
    has = sum(stop.expected for stop in begun)
    if give.units is not None and give.units < has:
        raise Breach(Fault("served", begun[0].truck), most_units=has)

    try:
        return edits.resized(problem, plan, station)
    except Breach as breach:
        if inputs.is_revision and (roomy := revision.with_room_for(problem, plan, station, inputs.told)):
            return roomy
        if breach.most_units is not None:
            breach.most_units += has
        raise


def _is_planned(inputs: Inputs, station: str) -> bool:
    return any(other.id == station for other in inputs.problem.stations)


def _require_in_fleet(inputs: Inputs, truck: str) -> None:
    if not any(other.id == truck for other in inputs.problem.trucks):
        raise Breach(Fault("unknown_truck", truck))


def _with_last_route(depot: Depot, day: date, plan: Plan, truck: str) -> Plan:
    """A broken truck's stops may have been dropped by a revision since. They can still be taken over."""
    if network.truck(depot.db, truck).in_service:
        return plan
    routes = [route for route in plan.routes if route.truck == truck]
    for issue in plans.revisions(depot.db, day):
        routes += [route for route in archive.load(depot, issue).plan.routes if route.truck == truck]
    if not routes:
        return plan
    fullest = max(routes, key=lambda route: len(list(route.stops())))
    return plan.model_copy(update={"routes": (*(r for r in plan.routes if r.truck != truck), fullest)})


def _repinned(depot: Depot, choices: Choices, plan: Plan, swap: Swap) -> Choices:
    """The stations of the route that are tied to its truck are tied to the taker for the day."""
    stations = [stop.station for route in plan.routes if route.truck == swap.truck for stop in route.stops()]
    for station in stations:
        if choices.moves.get(station, network.station(depot.db, station).pinned_truck) == swap.truck:
            choices = with_choice(choices, Move(station, swap.taker))
    return choices
