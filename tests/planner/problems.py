"""Small problems for the planner's tests, and a search that needs no child."""

from collections.abc import Callable, Sequence
from typing import Any

from planner import Plan, Problem, check
from planner.search.compiled import load
from planner.search.job import Job, Solution, do
from planner.solver import Request, plan_day
from planner.workers.pool import Pool


def on_a_road(stations: list[dict[str, Any]], capacities: Sequence[int] = (100,), **terms: Any) -> Problem:
    """Stations `at` so many km east of the depot, named A, B, C...; a km takes a minute.

    Unless told otherwise each is empty and needs one day's `daily_use`.
    """
    marks = [0, *(station["at"] for station in stations)]
    given = {
        "cover_days": 1,
        "speed_kmh": 60,
        "trucks": [{"id": str(number), "capacity": units} for number, units in enumerate(capacities, 1)],
        "stations": [{"id": chr(65 + n), "stock": 0} | station for n, station in enumerate(stations)],
        "km": [[abs(one - other) for other in marks] for one in marks],
    }
    return Problem.model_validate(given | terms)


def changed(problem: Problem, station_id: str | None = None, **fields: Any) -> Problem:
    """With new values for the problem's fields or, given a station, for that station's."""
    if station_id is None:
        return problem.model_copy(update=fields)
    stations = (s.model_copy(update=fields) if s.id == station_id else s for s in problem.stations)
    return problem.model_copy(update={"stations": tuple(stations)})


def drops(plan: Plan) -> dict[str, list[list[tuple[str, int]]]]:
    """By truck, its trips as (station, units)."""
    return {r.truck: [[(stop.station, stop.units) for stop in trip] for trip in r.trips] for r in plan.routes}


def unserved(plan: Plan) -> dict[str, tuple[int, str]]:
    return {entry.station: (entry.units, entry.reason) for entry in plan.unserved}


class InlinePool(Pool):
    """Does the jobs itself, which spares each test the second it takes to start a child."""

    def start(self, children: int) -> None:
        pass

    def run(self, jobs: Sequence[Job], progress: Callable[[float], None]) -> list[Solution]:
        return [do(job, load()) for job in jobs]


def search(
    problem: Problem, iterations: int = 150, policy: Any = "top-up", previous: Plan | None = None
) -> Plan:
    """The search's plan, which must be its own and keep every rule."""
    plan = plan_day(problem, Request("search", policy, 0, 0, iterations, previous), InlinePool())
    assert (plan.method, plan.search_failure) == ("search", None)
    assert check(problem, plan, cascade(problem)) == []
    return plan


def cascade(problem: Problem) -> Plan:
    return plan_day(problem, Request("cascade", "top-up", 0, 0, None), InlinePool())
