"""The one way from a problem to a checked plan."""

from collections.abc import Callable

from planner.checker import faults
from planner.plan import Method, Plan, Policy
from planner.problem import Problem
from planner.roads import Roads
from planner.search.crew import Crew, SearchFailure
from planner.search.effort import Effort
from planner.search.orders import schedule_of, top_up_orders, tours_from, whole_day
from planner.search.rounds import search
from planner.tours import build_plan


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
    from planner.cascade import cascade  # SciPy is slow to import, and only planning needs it

    roads = Roads.of(problem)
    needs = [problem.need(station) for station in problem.stations]
    effort = Effort(30 * sum(map(bool, needs)) ** 2, seconds) if iterations is None else Effort(iterations)
    tours = cascade(problem, roads, needs)
    plan = build_plan(problem, roads, tours, needs, "cascade", "top-up")
    if broken := faults(problem, roads, plan):
        raise RuntimeError(f"the cascade's plan breaks its rules: {broken}")
    if method == "cascade":
        return plan
    day = whole_day(problem, roads, top_up_orders(problem, roads, plan), plan, plan.units)
    starts = [
        schedule_of(day, tours, [o.owed for o in day.orders]),
        schedule_of(day, tours, [o.most for o in day.orders]),
    ]
    try:
        with Crew() as crew:
            best = (
                search(day, starts, effort, seed, crew, progress or (lambda _: None))
                if plan.units
                else starts[0]
            )
        found = build_plan(problem, roads, tours_from(best), needs, "search", "top-up")
        if faults(problem, roads, found, plan):
            raise SearchFailure("invalid")
    except SearchFailure as failure:
        return plan.model_copy(update={"search_failure": failure.code, "cascade_km": plan.km})
    return found.model_copy(update={"cascade_km": plan.km})
