"""The one way from a problem to a checked plan."""

import logging
import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from random import Random
from typing import get_args

from planner import promises
from planner.checker import faults
from planner.demand import Demand, allowances
from planner.look_ahead import is_stretched, topping_up_today, week_demand
from planner.outlook import outlooks
from planner.plan import Method, Plan, Policy
from planner.problem import Problem
from planner.roads import Roads
from planner.search.continuity import least_changed
from planner.search.core.ranking import Level
from planner.search.model import SearchModel
from planner.search.rounds import Annealer
from planner.search.starts import routes_of, starts_from, tours_by_day
from planner.top_up import asks_of_today, top_up_demand
from planner.tours import Drop, Tour, build_plan, litres_burnt, tours_of
from planner.workers.pool import Pool, SearchFailure

UNRATIONED_ITERATIONS = 500  # enough to say about how much fuel is lacking
TOP_UP_SHARE = 0.5  # of look-ahead's time, where it plans top-up first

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
    """The options of `solve`."""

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

    @property
    def has_effort(self) -> bool:
        """Whether the search is to take any steps."""
        return bool(self.seconds if self.iterations is None else self.iterations)


def plan_day(problem: Problem, request: Request, pool: Pool) -> Plan:
    """`solve` for a caller that plans many days with the same children."""
    planning = _Planning(problem, request, pool)
    plan = planning.by_cascade() if request.method == "cascade" else planning.searched()
    planning.report(1)
    return plan.model_copy(update={"broken_promises": promises.broken_promises(problem, plan)})


class _Planning:
    """One problem on its way to a plan. The cascade always runs first: the search builds on its plan."""

    def __init__(self, problem: Problem, request: Request, pool: Pool) -> None:
        self.problem, self.request, self.pool, self.began = problem, request, pool, time.monotonic()
        self.callers_error: Exception | None = None
        self.searched_until = 0.0  # as a fraction of the planning
        self.needs = [problem.need(station) for station in problem.stations]
        if request.method == "search" and request.has_effort and problem.trucks and any(self.needs):
            pool.start(pool.size)  # they load the compiled search while the cascade runs
        self.roads = Roads.of(problem)
        self.cascade = self._cascade_plan(self.needs, self.needs, "top-up")
        self.looks_ahead = request.policy == "look-ahead"
        self.outlooks = outlooks(problem, self.roads) if self.looks_ahead else []
        self.owed = [outlook.owed_today() for outlook in self.outlooks] if self.looks_ahead else self.needs

    def report(self, fraction: float) -> None:
        try:
            if self.request.progress:
                self.request.progress(min(1, fraction))
        except Exception as error:
            self.callers_error = error
            raise

    def by_cascade(self) -> Plan:
        return self._with_litres_short(self.cascade)

    def searched(self) -> Plan:
        """Whatever goes wrong in the search, a plan goes out. Only the caller's `progress` can stop it."""
        try:
            plan = self._look_ahead_plan() if self.looks_ahead else self._top_up_plan()
            plan = self._with_litres_short(plan)
        except SearchFailure as failure:
            log.warning("the search failed: %s", failure)
            plan = self._fallback(failure.code)
        except Exception as error:
            if error is self.callers_error:
                raise
            log.exception("the search failed")
            plan = self._fallback("crashed")
        return plan.model_copy(update={"cascade_km": self.cascade.km})

    def _top_up_plan(self) -> Plan:
        demand = top_up_demand(self.problem, self.roads, self.cascade, self.needs)
        return self._checked(self._search(demand)[0], self.needs, "top-up")

    def _look_ahead_plan(self) -> Plan:
        problem, roads, stations = self.problem, self.roads, self.outlooks
        demand, short_day = week_demand(problem, roads, stations, self.cascade)
        kind: promises.WeekKind = "plenty"
        starts = []
        # Where the fleet may be stretched, top-up's plan comes first, so that the week's is no worse.
        if not demand.today_first and is_stretched(problem, roads, stations, self.cascade):
            needs = [
                min(need, outlook.room_today()) for need, outlook in zip(self.needs, stations, strict=True)
            ]
            top_up = top_up_demand(problem, roads, self.cascade, needs)
            starts.append(self._search(top_up, until=TOP_UP_SHARE)[0])
            topped_up = build_plan(
                problem, roads, starts[0][: len(problem.trucks)], needs, "search", "top-up"
            )
            if is_stretched(problem, roads, stations, topped_up):
                demand, kind = topping_up_today(demand, top_up), "stretched"
        week = self._search(demand, starts)
        plan = self._checked(week[0], self.owed, "look-ahead")
        if any(gap.reason in ("depot_stock", "fuel") for gap in plan.unserved):
            short_day = 0
        if kind == "plenty" and short_day is not None:
            kind = "short"
        coming = promises.coming_departures(problem, roads, week)
        plan = plan.model_copy(update={"coming": coming, "short_day": short_day})
        return promises.with_promised_days(problem, stations, plan, kind)

    def _checked(self, tours: Sequence[Tour], owed: Sequence[int], policy: Policy) -> Plan:
        problem, roads = self.problem, self.roads
        plan = build_plan(problem, roads, tours[: len(problem.trucks)], owed, "search", policy)
        if broken := faults(problem, roads, plan, self.cascade):
            raise SearchFailure("invalid", str(broken))
        return plan

    def _search(
        self, demand: Demand, starts: Sequence[list[Tour]] = (), until: float = 1
    ) -> list[list[Tour]]:
        """By day, a tour for each of the week's trucks. It goes on `until` that fraction of the planning."""
        problem, roads, request = self.problem, self.roads, self.request
        if not problem.weeks_trucks or not any(ask.most_that_day for asks in demand.asks for ask in asks):
            return [[[] for _ in problem.weeks_trucks] for _ in demand.allowances]
        cascade = tours_of(problem, self.cascade)
        sent = tours_of(problem, request.previous) if request.previous else []
        model = SearchModel.of(problem, roads, demand, sent)
        annealer = self._annealer(model, until)
        first_routes = []
        for tours in (cascade, *starts):
            first_routes += starts_from(problem, roads, model, tours[: len(problem.trucks)])
        first_routes.append(routes_of(model, []))
        if sent:
            kept = starts_from(problem, roads, model, sent)
            best = least_changed(annealer, first_routes, kept, routes_of(model, sent))
        else:
            best = annealer.best(first_routes)
        week = tours_by_day(model, best.routes)
        if best.rank[Level.LIMITS] or best.rank[Level.URGENCY]:  # the cascade, by definition, keeps both
            week[0] = [[[Drop(d.station, d.units) for d in trip] for trip in tour] for tour in cascade]
        return week

    def _annealer(self, model: SearchModel, until: float) -> Annealer:
        request, since = self.request, self.searched_until
        self.searched_until = until
        # On a slow machine the cascade alone can outlast a short limit; the search still gets half its part.
        seconds_left = until * request.seconds - (time.monotonic() - self.began)
        seconds = max(seconds_left, (until - since) * request.seconds / 2)

        def report(fraction: float) -> None:
            self.report(since + (until - since) * fraction)

        return Annealer(model, self.pool, Random(request.seed), seconds, request.iterations, report)

    def _with_litres_short(self, plan: Plan) -> Plan:
        """Found by serving what fuel left out as well, by the same method, with no limit on fuel."""
        left_out = {entry.station: entry.units for entry in plan.unserved if entry.reason == "fuel"}
        if not left_out:
            return plan
        problem = self.problem.model_copy(update={"fuel_litres": None, "coming_choices": ()})
        delivered = plan.delivered()
        units = [delivered[station.id] + left_out.get(station.id, 0) for station in problem.stations]
        if plan.method == "search":
            demand = Demand(
                [[ask] for ask in asks_of_today(problem, units, units)], allowances(problem, 1), {}
            )
            model = SearchModel.of(problem, self.roads, demand)
            iterations = UNRATIONED_ITERATIONS if self.request.has_effort else 0
            annealer = Annealer(model, self.pool, Random(self.request.seed), 0, iterations)
            tours = tours_by_day(model, annealer.best([routes_of(model, tours_of(problem, plan))]).routes)[0]
        else:
            tours = _cascade(problem, self.roads, units)
        short = litres_burnt(problem, self.roads, tours) - (self.problem.fuel_litres or 0)
        return plan.model_copy(update={"litres_short": max(1, math.ceil(short - 1e-6))})

    def _fallback(self, failure: str) -> Plan:
        """The cascade's plan: under look-ahead, for the stations that cannot wait or were promised today."""
        plan = self.cascade
        if self.looks_ahead:
            wanted = [
                max(owed, need) if owed or station.expected_day == 0 else 0
                for station, owed, need in zip(self.problem.stations, self.owed, self.needs, strict=True)
            ]
            plan = self._cascade_plan(wanted, self.owed, "look-ahead")
            kind: promises.WeekKind = "short" if plan.unserved else "plenty"
            plan = promises.with_promised_days(self.problem, self.outlooks, plan, kind)
        return self._with_litres_short(plan).model_copy(update={"search_failure": failure})

    def _cascade_plan(self, wanted: Sequence[int], owed: Sequence[int], policy: Policy) -> Plan:
        problem, roads = self.problem, self.roads
        plan = build_plan(problem, roads, _cascade(problem, roads, wanted), owed, "cascade", policy)
        if broken := faults(problem, roads, plan):
            raise RuntimeError(f"the cascade's plan breaks its rules: {broken}")
        return plan


def _cascade(problem: Problem, roads: Roads, units: Sequence[int]) -> list[Tour]:
    from planner.cascade import cascade  # SciPy is slow to import, and only planning needs it

    return cascade(problem, roads, units)
