"""The one way from a problem to a checked plan."""

import sys
from collections.abc import Callable, Sequence
from random import Random
from typing import NamedTuple

from planner import look_ahead
from planner.checker import faults
from planner.plan import Method, Plan, Policy
from planner.problem import Problem
from planner.roads import Roads
from planner.search.crew import Crew, SearchFailure
from planner.search.effort import Effort
from planner.search.orders import look_ahead_orders, schedule_of, top_up_orders, tours_from, whole_day
from planner.search.rounds import Search
from planner.tours import Tour, build_plan, tours_of


class Request(NamedTuple):
    method: Method
    policy: Policy
    seconds: float
    seed: int
    iterations: int | None
    previous: Plan | None = None
    progress: Callable[[float], None] | None = None


def solve(
    problem: Problem,
    *,
    method: Method = "search",
    policy: Policy = "top-up",
    seconds: float = 10,
    seed: int = 0,
    iterations: int | None = None,
    previous: Plan | None = None,
    progress: Callable[[float], None] | None = None,
) -> Plan:
    with Crew() as crew:
        return plan_day(problem, Request(method, policy, seconds, seed, iterations, previous, progress), crew)


def plan_day(problem: Problem, request: Request, crew: Crew) -> Plan:
    effort = (
        Effort(sys.maxsize, request.seconds) if request.iterations is None else Effort(request.iterations)
    )
    roads = Roads.of(problem)
    needs = [problem.need(station) for station in problem.stations]
    plan = _cascade_plan(problem, roads, needs, "top-up")
    if request.method == "cascade":
        return plan
    if request.policy == "look-ahead":
        needs = look_ahead.must_deliver(problem, roads)
    try:
        tours = _searched(problem, roads, plan, request, effort, crew) if problem.trucks else []
        found = build_plan(problem, roads, tours, needs, "search", request.policy)
        if faults(problem, roads, found, plan):
            raise SearchFailure("invalid")
    except SearchFailure as failure:
        return plan.model_copy(update={"search_failure": failure.code, "cascade_km": plan.km})
    return found.model_copy(update={"cascade_km": plan.km})


def _searched(
    problem: Problem, roads: Roads, cascade: Plan, request: Request, effort: Effort, crew: Crew
) -> list[Tour]:
    if request.policy == "top-up":
        day = whole_day(problem, roads, top_up_orders(problem, roads, cascade), cascade, cascade.units)
    else:
        day = whole_day(problem, roads, look_ahead_orders(problem, roads, cascade), cascade, 0)
    tours, trucks = tours_of(problem, cascade), range(len(problem.trucks))
    search = Search(day, crew, Random(request.seed), lambda: None)
    start = min(
        search.filled(schedule_of(day, tours, [o.owed for o in day.orders]), trucks),
        schedule_of(day, tours, [o.most for o in day.orders]),
        key=day.score,
    )
    return tours_from(search.improved(start, trucks, effort) if any(start) else start)


def _cascade_plan(problem: Problem, roads: Roads, needs: Sequence[int], policy: Policy) -> Plan:
    from planner.cascade import cascade  # SciPy is slow to import, and only planning needs it

    plan = build_plan(problem, roads, cascade(problem, roads, needs), needs, "cascade", policy)
    if broken := faults(problem, roads, plan):
        raise RuntimeError(f"the cascade's plan breaks its rules: {broken}")
    return plan
