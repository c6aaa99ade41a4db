"""One run of the annealing, from tables to routes."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from planner.search.core import tables
from planner.search.core.anneal import ANNEAL, FILL, RESUME
from planner.search.core.ranking import BEST, LEVELS, Level
from planner.search.core.tables import NOBODY, Workspace, records
from planner.search.model import SearchModel

Routes = list[list[tuple[int, int]]]  # by shift: customers and units, with the depot at each end of a trip
Rank = tuple[float, ...]  # by `Level`; the less, the better
Run = Callable[[Workspace, int], None]

SLICES = 50  # the temperature is lowered, and the clock read, at least so many times
SHORTEST_SLICE, LONGEST_SLICE = 10, 2000  # steps
MADE_UP_SECONDS = 1.5
PENALTY_GROWTH = 20  # over a cooling, of the penalty on a missing unit
QUENCH_SHARE = 0.05  # at the end only gains are kept, which settles the ties


class Solution(NamedTuple):
    """The best routes of a job."""

    rank: Rank
    routes: Routes
    steps: int = 0


class CoolingSchedule(NamedTuple):
    """One cooling. Temperatures are in the model's `temperature_km`, so that they suit any map."""

    share: float  # of the effort
    hot: float
    cold: float
    first_day: int = 0  # those before it stay as they are
    focus: float = 0  # the share of steps that begin on that day; the rest begin on any


class Effort(NamedTuple):
    """When a search ends."""

    seconds: float = math.inf
    least_steps: float = 0  # however long they take
    most_steps: float = 0

    def times(self, share: float) -> "Effort":
        """That share of each limit."""
        return Effort(*(limit * share for limit in self))


class Job(NamedTuple):
    """What a child is asked to do."""

    model: SearchModel
    starts: Sequence[Routes]  # each is filled, and the best is annealed
    coolings: Sequence[CoolingSchedule] = ()
    effort: Effort = Effort()  # of which each cooling has its share
    asked: float = 0  # when, on the monotonic clock, which all processes share
    seed: int = 0
    sent: Routes | None = None
    changed_km: float = 0  # for each route other than the one sent


def do(job: Job, run: Run, progress: Callable[[float], None] = lambda _: None) -> Solution:
    """`run` is the kernel's, compiled or not. The rank leaves out the price of changes."""
    work = workspace(job)
    filled = [loaded(work, routes, run, FILL) for routes in job.starts]
    loaded(work, min(filled, key=lambda start: start.rank).routes, run, RESUME)
    effort, share = job.effort, sum(cooling.share for cooling in job.coolings)
    if share:
        # A child that was slow to start makes up a little of the time, but compiling must not eat it all.
        late_seconds = min(time.monotonic() - job.asked, MADE_UP_SECONDS)
        effort = effort._replace(seconds=max(effort.seconds - late_seconds / share, effort.seconds / 2))
    done, steps = 0.0, 0
    for cooling in job.coolings:
        for spent in _cool(work, run, cooling, effort.times(cooling.share), job.model.temperature_km):
            progress((done + cooling.share * spent) / share)
            steps += int(work.cooling.steps)
        done += cooling.share
    if share and work.ranks[BEST][Level.SHORTFALL]:  # a short cooling may not have come to every customer
        run(work, FILL)
    work.prices.changed_km = 0
    run(work, RESUME)
    return _best(work)._replace(steps=steps)


def _cool(
    work: Workspace, run: Run, plan: CoolingSchedule, effort: Effort, unit_km: float
) -> Iterator[float]:
    """Yields the fraction spent after each slice of steps."""
    cooling, began, is_timed = work.cooling, time.monotonic(), effort.seconds < math.inf
    cooling.first_day, cooling.focus, cooling.temperature_km = plan.first_day, plan.focus, math.inf
    hot_km = plan.hot * unit_km * work.days[plan.first_day].weight
    longest_slice = min(math.ceil(effort.most_steps / SLICES), LONGEST_SLICE)
    cooling.steps = min(longest_slice, SHORTEST_SLICE) if is_timed else longest_slice
    done, spent = 0, 0.0
    while spent < 1 and effort.most_steps:
        if spent < 1 - QUENCH_SHARE:
            cooling.temperature_km = hot_km * (plan.cold / plan.hot) ** spent
            cooling.shortfall_km = work.prices.shortfall_km * PENALTY_GROWTH**spent
        elif cooling.temperature_km:
            cooling.temperature_km, cooling.shortfall_km = 0, work.prices.prohibitive_km
            run(work, RESUME)
        run(work, ANNEAL)
        done += int(cooling.steps)
        by_clock = min((time.monotonic() - began) / effort.seconds, done / max(1, effort.least_steps))
        spent = min(1, max(by_clock, done / effort.most_steps))
        yield spent
        if is_timed:
            cooling.steps = min(longest_slice, SHORTEST_SLICE + int(done / max(spent * SLICES, 1)))
    run(work, RESUME)


def loaded(work: Workspace, routes: Routes, run: Run, task: int) -> Solution:
    """The best solution after that task, begun from those routes."""
    _write(work.best, routes)
    run(work, task)
    return _best(work)


def _best(work: Workspace) -> Solution:
    copies = np.asarray(work.best)
    lengths = (copies["customer"] == NOBODY).argmax(axis=1)
    routes = [copy[:length].tolist() for copy, length in zip(copies, lengths, strict=True)]
    return Solution(tuple(np.asarray(work.ranks)[BEST].tolist()), routes)


def _write(copies: tables.Matrix[tables.StoredNode], routes: Routes) -> None:
    for copy, route in zip(np.asarray(copies), routes, strict=True):
        copy[: len(route) + 1] = [*route, (NOBODY, 0)]


def workspace(job: Job) -> Workspace:
    """All the memory that the kernel needs for the job, with no routes in it yet."""
    model, width = job.model, _longest_route(job)
    customers, shifts, days = len(model.customers), len(model.shifts), len(model.days)
    arrays: dict[str, Any] = {
        "constraints": model.constraints.copy()[0],
        "prices": model.prices.copy()[0],
        "tuning": model.tuning.copy()[0],
        "km": model.km,
        "minutes": model.minutes,
        "nearest": model.nearest,
        "barred": model.barred,
        "breaks": model.breaks,
        "customers": model.customers.copy(),
        "requirements": model.requirements.copy(),
        "days": model.days.copy(),
        "shifts": model.shifts.copy(),
        "nodes": records(tables.Node, shifts, width),
        "saved": records(tables.StoredNode, shifts, width + 1),
        "best": records(tables.StoredNode, shifts, width + 1),
        "sent": records(tables.StoredNode, shifts, width + 1),
        "visits": np.zeros((customers, shifts), dtype=np.int32),
        "in_play": np.zeros((days, model.trucks), dtype=np.int64),
        "touched": np.zeros(shifts, dtype=np.int64),
        "pending": np.zeros(customers, dtype=np.int64),
        "insertions": records(tables.InsertionOption, days * tables.MOST_INSERTIONS + 2),
        "labels": records(tables.Label, tables.MOST_LABELS + 1),
        "earlier_labels": records(tables.Label, tables.MOST_LABELS + 1),
        "extensions": records(tables.Extension, 1000 * days),
        "totals": np.zeros(LEVELS),
        "parts": np.zeros((customers, LEVELS)),
        "ranks": np.zeros((3, LEVELS)),
        "cooling": records(tables.Cooling, 1)[0],
        "perturbation": records(tables.Perturbation, 1)[0],
        "counters": records(tables.Counters, 1)[0],
    }
    work = Workspace(**arrays)
    work.counters.seed = 1 + job.seed % (2**31 - 2)
    work.prices.changed_km = job.changed_km
    work.totals[Level.URGENCY] = model.customers.must_go.sum()
    if job.sent:
        _write(work.sent, job.sent)
    return work


def _longest_route(job: Job) -> int:
    """Room for one truck to do a whole day or, in a large fleet, many times its part of one."""
    model = job.model
    trips = int(model.requirements.most_that_day.max(axis=1).sum() // model.shifts.capacity.min())
    whole_day = 2 * (len(model.customers) + trips)
    given = max(len(route) for routes in (*job.starts, job.sent or []) for route in routes)
    return 8 + max(2 * given, min(whole_day, 200 + 4 * whole_day // model.trucks))
