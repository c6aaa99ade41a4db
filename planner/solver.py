"""The one way from a problem to a checked plan."""

import logging
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from random import Random
from typing import get_args

from planner.checker import faults
from planner.look_ahead import Outlook
from planner.plan import Method, Plan, Policy
from planner.problem import Problem
from planner.roads import Roads
from planner.search import best_schedule
from planner.search.crew import Crew, SearchFailure
from planner.search.effort import Effort
from planner.search.orders import look_ahead_day, top_up_day
from planner.search.rounds import Search
from planner.search.sector import Sector
from planner.search.starts import tours_from
from planner.tours import Drop, Tour, build_plan, litres_burnt, tours_of

log = logging.getLogger(__name__)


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
    """Plan one day. If the search fails, the cascade's plan is returned with `search_failure` set.

    `iterations` replaces `seconds` as the limit, and then the same `seed` gives the same plan.
    `previous` is the plan that drivers already have: its routes are kept where that costs little.
    `progress` is called on the caller's thread with the fraction done.
    """
    with Crew() as crew:
        return plan_day(problem, Request(method, policy, seconds, seed, iterations, previous, progress), crew)


@dataclass(frozen=True)
class Request:
    method: Method
    policy: Policy
    seconds: float
    seed: int
    iterations: int | None
    previous: Plan | None = None
    progress: Callable[[float], None] | None = None

    def __post_init__(self) -> None:
        if self.method not in get_args(Method) or self.policy not in get_args(Policy):
            raise ValueError(f"method should be one of {get_args(Method)}, and policy of {get_args(Policy)}")
        if (self.method, self.policy) == ("cascade", "look-ahead"):
            raise ValueError("policy look-ahead needs method search")
        if not 0 <= self.seconds < math.inf or (self.iterations or 0) < 0:
            raise ValueError("seconds and iterations should be finite numbers from 0 up")

    def effort(self) -> Effort:
        return Effort(seconds=self.seconds) if self.iterations is None else Effort(self.iterations)

    def report(self, fraction: float) -> None:
        if self.progress:
            self.progress(fraction)


def plan_day(problem: Problem, request: Request, crew: Crew) -> Plan:
    """`solve` for a caller that plans many days with the same children."""
    planning = _Planning(problem, request, crew)
    plan = planning.cascade if request.method == "cascade" else planning.searched()
    if any(entry.reason == "fuel" for entry in plan.unserved):
        plan = plan.model_copy(update={"litres_short": planning.litres_short()})
    request.report(1)
    return plan


class _Planning:
    def __init__(self, problem: Problem, request: Request, crew: Crew) -> None:
        self.problem, self.request, self.crew, self.effort = problem, request, crew, request.effort()
        self.needs = [problem.need(station) for station in problem.stations]
        if request.method == "search" and problem.trucks and any(self.needs) and self.effort.spent() < 1:
            crew.start(crew.size)  # they load PyVRP while the cascade runs
        self.roads = Roads.of(problem)
        self.cascade = self._cascade_plan(self.needs, self.needs, "top-up")
        self.outlook = Outlook(problem, self.roads) if request.policy == "look-ahead" else None
        self.owed = self.outlook.must_deliver() if self.outlook else self.needs

    def searched(self) -> Plan:
        try:
            plan = self._search_plan()
        except SearchFailure as failure:
            log.warning("the search failed: %s", failure)
            plan = self._fallback().model_copy(update={"search_failure": failure.code})
        return plan.model_copy(update={"cascade_km": self.cascade.km, "next_visit_days": self._skipped(plan)})

    def litres_short(self) -> float:
        from planner.cascade import cascade

        tours = cascade(self.problem.model_copy(update={"fuel_litres": None}), self.roads, self.owed)
        return max(
            1, math.ceil(litres_burnt(self.problem, self.roads, tours) - (self.problem.fuel_litres or 0))
        )

    def _search_plan(self) -> Plan:
        problem, roads = self.problem, self.roads
        plan = build_plan(problem, roads, self._search_tours(), self.owed, "search", self.request.policy)
        if broken := faults(problem, roads, plan, self.cascade):
            raise SearchFailure("invalid", str(broken))
        return plan

    def _search_tours(self) -> list[Tour]:
        day, cascade = self._day(), tours_of(self.problem, self.cascade)
        search = Search(day, self.crew, Random(self.request.seed), self._report)
        sent = tours_of(self.problem, self.request.previous) if self.request.previous else None
        # On a slow machine the cascade alone can outlast a short limit; the search still gets half of it.
        effort = Effort(self.effort.iterations, max(self.effort.seconds_left(), self.effort.seconds / 2))
        schedule = best_schedule(search, cascade, sent, effort)
        score = day.score(schedule)
        if score.urgent_missed or score.units_under_floor:  # the cascade, by definition, does neither
            return [[[Drop(drop.station, drop.units) for drop in trip] for trip in tour] for tour in cascade]
        return tours_from(schedule)

    def _day(self) -> Sector:
        if self.outlook:
            return look_ahead_day(self.problem, self.roads, self.cascade, self.outlook)
        return top_up_day(self.problem, self.roads, self.cascade)

    def _report(self, iterations_done: int) -> None:
        self.request.report(self.effort.spent(iterations_done))

    def _fallback(self) -> Plan:
        if not self.outlook:
            return self.cascade
        wanted = [max(owed, need) if owed else 0 for owed, need in zip(self.owed, self.needs, strict=True)]
        return self._cascade_plan(wanted, self.owed, "look-ahead")

    def _skipped(self, plan: Plan) -> dict[str, int] | None:
        if not self.outlook:
            return None
        served = plan.delivered()
        return {
            station: days for station, days in self.outlook.next_visit_days().items() if not served[station]
        }

    def _cascade_plan(self, wanted: Sequence[int], owed: Sequence[int], policy: Policy) -> Plan:
        from planner.cascade import cascade  # SciPy is slow to import, and only planning needs it

        problem, roads = self.problem, self.roads
        plan = build_plan(problem, roads, cascade(problem, roads, wanted), owed, "cascade", policy)
        if broken := faults(problem, roads, plan):
            raise RuntimeError(f"the cascade's plan breaks its rules: {broken}")
        return plan
