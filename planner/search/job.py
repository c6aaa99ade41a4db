"""One run of the annealing, from tables to routes."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from planner.search.core import tables
from planner.search.core.anneal import ANNEAL, FILL, RESUME
from planner.search.core.tables import BEST, NOBODY, SENT, Search, Table, table
from planner.search.model import Model

Routes = list[list[tuple[int, int]]]  # by shift: places and their units, with the depot at each end of a trip
Run = Callable[[Search, int], None]

SLICES = 50  # the heat is lowered, and the clock read, at least so many times
SHORTEST_SLICE, LONGEST_SLICE = 10, 2000  # steps
MADE_UP_SECONDS = 1.5
LACK_GROWTH = 20  # over a cooling, of what a missing unit counts for
QUENCH_SHARE = 0.05  # at the end only gains are kept, which settles the ties


class Score(NamedTuple):
    breaches: float
    lack: float
    cost: float


class Solution(NamedTuple):
    score: Score
    routes: Routes
    steps: int = 0


class Stage(NamedTuple):
    """One cooling. Temperatures are in legs, so that they suit any map."""

    share: float  # of the effort
    hot_legs: float
    cold_legs: float
    first_day: int = 0  # those before it stay as they are
    focus: float = 0  # the share of steps that begin on that day; the rest begin on any


class Effort(NamedTuple):
    seconds: float = math.inf
    least_steps: float = 0  # however long they take
    most_steps: float = 0

    def times(self, share: float) -> "Effort":
        return Effort(*(limit * share for limit in self))


class Job(NamedTuple):
    model: Model
    starts: Sequence[Routes]  # each is filled, and the best is annealed
    stages: Sequence[Stage] = ()
    effort: Effort = Effort()  # of which each stage has its share
    asked: float = 0  # when, on the monotonic clock, which all processes share
    seed: int = 0
    sent: Routes | None = None
    changed_km: float = 0  # for each route other than the one sent


def do(job: Job, run: Run, progress: Callable[[float], None] = lambda _: None) -> Solution:
    """`run` is the core's, compiled or not. The score leaves out the price of changes."""
    search = workspace(job)
    start = min((_loaded(search, routes, run, FILL) for routes in job.starts), key=lambda found: found.score)
    _loaded(search, start.routes, run, RESUME)
    share, steps = sum(stage.share for stage in job.stages), 0
    # A child that was slow to start makes up a little of the time, but compiling must not eat the search's.
    late_seconds = min(time.monotonic() - job.asked, MADE_UP_SECONDS)
    effort = job.effort._replace(
        seconds=max(job.effort.seconds - late_seconds / (share or 1), job.effort.seconds / 2)
    )
    done = 0.0
    for stage in job.stages:
        for spent in _cool(search, run, stage, effort.times(stage.share), job.model.heat_km):
            progress((done + stage.share * spent) / share)
            steps += int(search.slice.steps)
        done += stage.share
    if job.stages and search.scores[BEST].lack:  # a short cooling may not have come to every station
        run(search, FILL)
    search.rules.changed_km = 0
    run(search, RESUME)
    return _best(search)._replace(steps=steps)


def _cool(search: Search, run: Run, stage: Stage, effort: Effort, leg_km: float) -> Iterator[float]:
    """Yields the fraction spent after each slice of steps."""
    began, done, spent, part = time.monotonic(), 0, 0.0 if effort.most_steps else 1.0, search.slice
    part.first_day, part.focus, part.heat_km = stage.first_day, stage.focus, math.inf
    hot_km = stage.hot_legs * leg_km * search.days[stage.first_day].weight
    most_steps = min(math.ceil(effort.most_steps / SLICES), LONGEST_SLICE)
    part.steps = most_steps if effort.seconds == math.inf else min(most_steps, SHORTEST_SLICE)
    while spent < 1:
        if spent < 1 - QUENCH_SHARE:
            part.heat_km = hot_km * (stage.cold_legs / stage.hot_legs) ** spent
            part.lack_km = search.rules.lack_km * LACK_GROWTH**spent
        elif part.heat_km:
            part.heat_km, part.lack_km = 0, search.rules.dear_km
            run(search, RESUME)
        run(search, ANNEAL)
        done += int(part.steps)
        timed = min((time.monotonic() - began) / effort.seconds, done / max(1, effort.least_steps))
        spent = min(1, max(timed, done / effort.most_steps))
        yield spent
        if effort.seconds < math.inf:
            part.steps = min(most_steps, SHORTEST_SLICE + int(done / max(spent * SLICES, 1)))
    run(search, RESUME)


def _loaded(search: Search, routes: Routes, run: Run, task: int) -> Solution:
    _write(search.copies[BEST], routes)
    run(search, task)
    return _best(search)


def _best(search: Search) -> Solution:
    lengths = (search.copies[BEST, :, :, 0] == NOBODY).argmax(axis=1)
    routes = [
        [(p, u) for p, u in copy[:n].tolist()] for copy, n in zip(search.copies[BEST], lengths, strict=True)
    ]
    return Solution(Score(*search.scores[BEST].item()), routes)


def _write(copies: Table, routes: Routes) -> None:
    for copy, route in zip(copies, routes, strict=True):
        copy[: len(route) + 1] = [*route, (NOBODY, 0)]


def workspace(job: Job) -> Search:
    model = job.model
    places, shifts, days = len(model.places), len(model.shifts), len(model.days)
    width = _longest_route(job)
    search = Search(
        rules=model.rules.copy()[0],
        km=model.km,
        minutes=model.minutes,
        nearest=model.nearest,
        barred=model.barred,
        breaks=model.breaks,
        places=model.places.copy(),
        wants=model.wants.copy(),
        days=model.days.copy(),
        shifts=model.shifts.copy(),
        stops=table(tables.Stop, shifts, width),
        copies=np.zeros((3, shifts, width + 1, 2), dtype=np.int64),
        visits=np.zeros((places, shifts), dtype=np.int32),
        in_play=np.zeros((days, shifts // days), dtype=np.int64),
        touched=np.zeros(shifts, dtype=np.int64),
        pool=np.zeros(places, dtype=np.int64),
        spots=table(tables.Spot, days * tables.MOST_SPOTS + 2),
        labels=table(tables.Label, 2, tables.MOST_LABELS + 1),
        drops=table(tables.Drop, 1000 * days),
        scores=table(tables.Score, 2),
        slice=table(tables.Slice, 1)[0],
        mood=table(tables.Mood, 1)[0],
        tally=table(tables.Tally, 1)[0],
    )
    search.tally.seed, search.rules.changed_km = 1 + job.seed % (2**31 - 2), job.changed_km
    search.tally.urgent_missed = model.places.must_go.sum()
    if job.sent:
        _write(search.copies[SENT], job.sent)
    return search


def _longest_route(job: Job) -> int:
    """Room for one truck to do a whole day or, in a large fleet, many times its part of one."""
    model = job.model
    trips = int(model.wants.most_that_day.max(axis=1).sum() // model.shifts.capacity.min())
    whole_day = 2 * (len(model.places) + trips)
    given = max(len(route) for routes in (*job.starts, job.sent or []) for route in routes)
    return 8 + max(2 * given, min(whole_day, 200 + 4 * whole_day // int(model.rules.trucks[0])))
