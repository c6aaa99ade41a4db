"""From the inputs to a plan: a search for a day's first, and the smallest revision once it is out."""

from collections.abc import Callable
from contextlib import suppress

from bot.planning import demands
from bot.planning.day_plan import DayPlan
from bot.planning.inputs import Inputs
from bot.planning.kept import Draft
from bot.planning.whole_day import assemble, not_begun
from planner import Plan, edits, revision, solve
from planner.spots import Position


def make_draft(
    inputs: Inputs, progress: Callable[[float], None] | None = None, improve: bool = False
) -> Draft:
    """Plans the day, or what is left of it. Slow, and safe to run off the bot's own thread.

    To `improve` is to search even if the plan is out, or if nothing has changed.
    """
    seen = inputs.seen
    if seen and inputs.is_revision and not improve:
        plan = revision.revised(
            inputs.problem, not_begun(inputs, seen.plan), inputs.told, inputs.has_more_gas
        )
        return assemble(inputs, plan)

    if seen is None or not answers(inputs, seen):
        return assemble(inputs, _searched(inputs, progress))
    if not improve and not _could_be_bettered(inputs, seen):
        return assemble(inputs, seen.plan)  # a second search would only shuffle routes that people have seen
    plan = _searched(inputs, progress)
    if improve and _is_no_better(plan, seen.plan):
        plan = seen.plan
    return assemble(inputs, plan)


def answers(inputs: Inputs, seen: DayPlan) -> bool:
    """Whether that plan is for these demands, and keeps their limits."""
    plan, settings = seen.plan, inputs.settings
    if not inputs.is_revision:  # a change of method or policy does not reach a plan that is out
        stands_for_any_method = edits.is_edited(plan) or plan.search_failure is not None
        if plan.policy != settings.policy or (plan.method != settings.method and not stands_for_any_method):
            return False
    if not demands.are_same(seen.problem, inputs.problem, plan.policy):
        return False
    return edits.keeps_limits(inputs.problem, plan)


def _could_be_bettered(inputs: Inputs, seen: DayPlan) -> bool:
    """The search failed, or drivers have come or gone and a route has none."""
    if seen.plan.search_failure:
        return True
    was_staffed = {truck.id for truck in seen.problem.trucks if truck.has_driver}
    staffed = {truck.id for truck in inputs.problem.trucks if truck.has_driver}
    return staffed != was_staffed and any(route.truck not in staffed for route in seen.plan.routes)


def _searched(inputs: Inputs, progress: Callable[[float], None] | None) -> Plan:
    settings, previous = inputs.settings, None
    if inputs.seen and inputs.seen.plan.routes:
        previous = not_begun(inputs, inputs.seen.plan)
    plan = solve(
        inputs.problem,
        method=settings.method,
        policy="top-up" if inputs.rest else settings.policy,  # whom to visit was chosen in the morning
        seconds=settings.seconds,
        previous=previous,
        progress=progress,
    )
    if plan.method == "cascade":  # the search sees to this itself
        plan = edits.on_rested_trucks(inputs.problem, plan)
    return _in_chosen_order(inputs, plan)


def _is_no_better(plan: Plan, old: Plan) -> bool:
    if plan.delivered() != old.delivered():
        return False
    if plan.litres is None or old.litres is None:
        return plan.km >= old.km
    return plan.litres >= old.litres


def _in_chosen_order(inputs: Inputs, plan: Plan) -> Plan:
    """The search knows a station's truck but not its place in the route. That is put back where it can be."""
    for station, chosen in inputs.choices.positions.items():
        truck = inputs.choices.moves[station]
        position = Position(*chosen).later(-inputs.trips_begun(truck))
        stops = (stop for route in plan.routes if route.truck == truck for stop in route.stops())
        if position.trip >= 0 and any(stop.station == station for stop in stops):
            with suppress(edits.Breach):
                plan = edits.moved(inputs.problem, plan, station, truck, position)
    return plan
