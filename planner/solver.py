"""The one way from a problem to a checked plan."""

import logging
import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from random import Random
from typing import get_args

from planner import coming
from planner.checker import faults
from planner.demand import Demand, day_demand, top_up_demand
from planner.look_ahead import outlooks, week_demand
from planner.plan import Method, Plan, Policy
from planner.problem import Problem
from planner.roads import Roads
from planner.search.continuity import least_changed
from planner.search.core.score import URGENT_MISSED
from planner.search.model import Model
from planner.search.rounds import Search
from planner.search.starts import routes_of, starts_from, tours_by_day
from planner.tours import Drop, Tour, build_plan, litres_burnt, tours_of
from planner.workers.pool import Pool, SearchFailure

UNRATIONED_ITERATIONS = 500  # enough to say about how much fuel is lacking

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
    with Pool() as pool:
        return plan_day(problem, Request(method, policy, seconds, seed, iterations, previous, progress), pool)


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

    def report(self, fraction: float) -> None:
        if self.progress:
            self.progress(min(1, fraction))


def plan_day(problem: Problem, request: Request, pool: Pool) -> Plan:
    """`solve` for a caller that plans many days with the same children."""
    planning = _Planning(problem, request, pool)
    plan = planning.by_cascade() if request.method == "cascade" else planning.searched()
    request.report(1)
    return plan


class _Planning:
    def __init__(self, problem: Problem, request: Request, pool: Pool) -> None:
        self.problem, self.request, self.pool, self.began = problem, request, pool, time.monotonic()
        self.needs = [problem.need(station) for station in problem.stations]
        effort = request.seconds if request.iterations is None else request.iterations
        if request.method == "search" and problem.trucks and any(self.needs) and effort:
            pool.start(pool.size)  # they load the compiled search while the cascade runs
        self.roads = Roads.of(problem)
        self.cascade = self._cascade_plan(self.needs, self.needs, "top-up")
        self.outlooks = outlooks(problem, self.roads) if request.policy == "look-ahead" else None
        self.owed = self.needs if self.outlooks is None else [o.owed_today() for o in self.outlooks]

    def by_cascade(self) -> Plan:
        return self._with_litres_short(self.cascade)

    def searched(self) -> Plan:
        try:
            plan = self._with_litres_short(self._search_plan())
        except SearchFailure as failure:
            log.warning("the search failed: %s", failure)
            plan = self._with_litres_short(self._fallback()).model_copy(
                update={"search_failure": failure.code}
            )
        skipped = None if self.outlooks is None else coming.next_visit_days(self.outlooks, plan)
        served = {s: days for s in plan.delivered() if (days := plan.expected_day(s))} or None
        told = {"next_visit_days": skipped, "return_days": served}
        return plan.model_copy(update={"cascade_km": self.cascade.km, **told})

    def _search_plan(self) -> Plan:
        problem, roads, policy = self.problem, self.roads, self.request.policy
        demand = (top_up_demand if policy == "top-up" else week_demand)(problem, roads, self.cascade)
        week = self._search_tours(demand)
        plan = build_plan(problem, roads, week[0], self.owed, "search", policy)
        if broken := faults(problem, roads, plan, self.cascade):
            raise SearchFailure("invalid", str(broken))
        if policy == "top-up":
            return plan
        short_day = (
            0 if any(gap.reason in ("depot_stock", "fuel") for gap in plan.unserved) else demand.short_day
        )
        return plan.model_copy(
            update={"coming": coming.departures(problem, roads, week), "short_day": short_day}
        )

    def _search_tours(self, demand: Demand) -> list[list[Tour]]:
        """By day."""
        problem, roads, request = self.problem, self.roads, self.request
        if not (problem.trucks and demand.wants.most_that_day.any()):
            return [[[] for _ in problem.trucks] for _ in demand.days]
        cascade = tours_of(problem, self.cascade)
        sent = tours_of(problem, request.previous) if request.previous else None
        model = Model.of(problem, roads, demand, sent or ())
        # On a slow machine the cascade alone can outlast a short limit; the search still gets half of it.
        seconds = max(request.seconds - (time.monotonic() - self.began), request.seconds / 2)
        search = Search(model, self.pool, Random(request.seed), seconds, request.iterations, request.report)
        starts = [*starts_from(problem, roads, model, cascade), routes_of(model, [])]
        if sent is None:
            best = search.best(starts)
        else:
            best = least_changed(
                search, starts, starts_from(problem, roads, model, sent), routes_of(model, sent)
            )
        week = tours_by_day(model, best.routes)
        # The cascade, by definition, keeps the urgency rule and its own floor, but it minds no least drop.
        if best.score.breaches >= (URGENT_MISSED if problem.least_drop > 1 or self.outlooks else 1):
            week[0] = [
                [[Drop(drop.station, drop.units) for drop in trip] for trip in tour] for tour in cascade
            ]
        return week

    def _with_litres_short(self, plan: Plan) -> Plan:
        """Found by serving what fuel left out as well, by the same method, with no limit on fuel."""
        left_out = {entry.station: entry.units for entry in plan.unserved if entry.reason == "fuel"}
        if not left_out:
            return plan
        problem, delivered = self.problem.model_copy(update={"fuel_litres": None}), plan.delivered()
        units = [delivered[station.id] + left_out.get(station.id, 0) for station in problem.stations]
        if plan.method == "search":
            model = Model.of(problem, self.roads, day_demand(problem, self.roads, units, units))
            iterations = UNRATIONED_ITERATIONS if self.request.seconds or self.request.iterations else 0
            search = Search(model, self.pool, Random(self.request.seed), 0, iterations)
            tours = tours_by_day(model, search.best([routes_of(model, tours_of(problem, plan))]).routes)[0]
        else:
            tours = _cascade(problem, self.roads, units)
        short = litres_burnt(problem, self.roads, tours) - (self.problem.fuel_litres or 0)
        return plan.model_copy(update={"litres_short": max(1, math.ceil(short - 1e-6))})

    def _fallback(self) -> Plan:
        if self.outlooks is None:
            return self.cascade
        wanted = [max(owed, need) if owed else 0 for owed, need in zip(self.owed, self.needs, strict=True)]
        return self._cascade_plan(wanted, self.owed, "look-ahead")

    def _cascade_plan(self, wanted: Sequence[int], owed: Sequence[int], policy: Policy) -> Plan:
        problem, roads = self.problem, self.roads
        plan = build_plan(problem, roads, _cascade(problem, roads, wanted), owed, "cascade", policy)
        if broken := faults(problem, roads, plan):
            raise RuntimeError(f"the cascade's plan breaks its rules: {broken}")
        return plan


def _cascade(problem: Problem, roads: Roads, units: Sequence[int]) -> list[Tour]:
    from planner.cascade import cascade  # SciPy is slow to import, and only planning needs it

    return cascade(problem, roads, units)
