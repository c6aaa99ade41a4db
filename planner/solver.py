"""The one way from a problem to a checked plan."""

from collections.abc import Callable

from planner.checker import faults
from planner.plan import Method, Plan, Policy
from planner.problem import Problem
from planner.roads import Roads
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
    plan = build_plan(problem, roads, cascade(problem, roads, needs), needs, "cascade", "top-up")
    if broken := faults(problem, roads, plan):
        raise RuntimeError(f"the cascade's plan breaks its rules: {broken}")
    return plan
