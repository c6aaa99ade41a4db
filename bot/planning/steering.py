"""One of the dispatcher's choices, carried out on the plan that they have before them, with no search."""

from dataclasses import replace
from datetime import date

from bot.depot.state import Depot
from bot.planning.choices import Choice, Give, Move, with_choice
from bot.planning.day_plan import DayPlan
from bot.planning.draft import Draft, assemble, not_begun
from bot.planning.inputs import Inputs, as_seen, prepare
from planner import Plan, edits, revision
from planner.checker import Fault
from planner.edits import Breach
from planner.spots import Position
from storage.choices import Choices


def edited(depot: Depot, day: date, seen: DayPlan, choices: Choices, choice: Choice) -> Draft:
    """Raises `Breach`. Beside the planner's rules it may name `on_the_road`, `served` or `not_planned`."""
    inputs = as_seen(prepare(depot, day, with_choice(choices, choice)), seen)
    return assemble(inputs, _carried_out(inputs, not_begun(inputs, seen.plan), choice))


def require_possible(depot: Depot, day: date, choices: Choices, choice: Choice) -> None:
    """Raises `Breach` if no plan could follow it, even with the trucks free of all other work."""
    if not (isinstance(choice, Move) and choice.truck) and not (isinstance(choice, Give) and choice.units):
        return
    inputs = prepare(depot, day, with_choice(choices, choice))
    if isinstance(choice, Move) and not inputs.rest:  # its need is not known yet, so any delivery will do
        stations = (
            s.model_copy(update={"ordered_units": s.ordered_units or 1}) for s in inputs.problem.stations
        )
        problem = inputs.problem.model_copy(update={"stations": tuple(stations)})
        inputs = replace(inputs, day_plan=replace(inputs.day_plan, problem=problem))
    _carried_out(inputs, inputs.day_plan.plan, choice)


def room_can_be_made(depot: Depot, day: date, choices: Choices, choice: Choice, breach: Breach) -> bool:
    """Whether a choice that was refused could be followed if other stations gave way."""
    try:
        require_possible(depot, day, choices, choice)
    except Breach:
        return False
    return breach.fault.rule in ("shift", "hours", "fuel", "depot_stock")


def _carried_out(inputs: Inputs, plan: Plan, choice: Choice) -> Plan:
    if not isinstance(choice, Move | Give):
        return revision.revised(inputs.problem, plan, {})
    if choice.station not in {station.id for station in inputs.problem.stations}:
        if choice.truck if isinstance(choice, Move) else choice.units:
            raise Breach(Fault("not_planned", choice.station))
        return edits.tidied(inputs.problem, plan)
    return _moved(inputs, plan, choice) if isinstance(choice, Move) else _given(inputs, plan, choice)


def _moved(inputs: Inputs, plan: Plan, move: Move) -> Plan:
    if move.truck is None:
        return edits.moved(inputs.problem, plan, move.station, None)
    if move.truck not in {truck.id for truck in inputs.problem.trucks}:
        raise Breach(Fault("unknown_truck", move.truck))
    begun = inputs.stops_begun(move.station)
    if move.station not in inputs.needs and (stop := next((stop for stop in begun if stop.expected), None)):
        raise Breach(Fault("on_the_road" if stop.is_due else "served", stop.truck))
    gone, position = inputs.trips_begun(move.truck), move.position
    if position and position.trip < gone:
        raise Breach(Fault("on_the_road", move.truck), other_position=Position(gone, 0))
    try:
        return edits.moved(inputs.problem, plan, move.station, move.truck, position and position.later(-gone))
    except Breach as breach:
        breach.other_position = breach.other_position and breach.other_position.later(gone)
        raise


def _given(inputs: Inputs, plan: Plan, give: Give) -> Plan:
    begun = inputs.stops_begun(give.station)
    has = sum(stop.expected for stop in begun)
    if give.units is not None and give.units < has:
        raise Breach(Fault("served", begun[0].truck), most_units=has)
    try:
        return edits.resized(inputs.problem, plan, give.station)
    except Breach as breach:
        breach.most_units = None if breach.most_units is None else breach.most_units + has
        raise
