"""Directs the search: each core anneals on its own, and then all go on from the best."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from random import Random
from typing import NamedTuple, Protocol

from planner.roads import DEPOT
from planner.search.core import anneal
from planner.search.job import Effort, Job, Routes, Solution, Stage, do
from planner.search.model import Model

REPEATABLE_LANES = 2  # fixed, so that a count of iterations gives the same plan on any machine
ITERATION_STEPS = 20
LEAST_STEPS = 50  # for each place: a search that a busy machine has starved takes longer instead
MOST_LEAST_STEPS = 20_000
FEW_WANTS = 100  # so many places times days are filled sooner than a child can start


class Workers(Protocol):
    size: int

    def run(self, jobs: Sequence[Job], progress: Callable[[float], None]) -> list[Solution]: ...


class Round(NamedTuple):
    stages: Sequence[Stage]
    days: int | None = None  # it sees only the first so many

    @property
    def share(self) -> float:
        return sum(stage.share for stage in self.stages)


EVEN_ROUNDS = [Round([Stage(0.6, 1.5, 0.1)]), Round([Stage(0.4, 0.4, 0.03)])]
# Where each day counts for less than the one before, they are settled in turn. Today has most of the effort,
# and most of that goes faster for leaving out the days that hardly bear on it.
ROLLING_ROUNDS = [
    Round([Stage(0.45, 1, 0.1, focus=0.6)], days=3),
    Round([Stage(0.25, 0.3, 0.04, focus=0.7)], days=3),
    Round(
        [Stage(0.12, 0.15, 0.03, focus=0.5), *(Stage(0.03, 0.3, 0.05, day, focus=0.7) for day in range(1, 7))]
    ),
]


@dataclass
class Search:
    """`iterations`, if given, replaces `seconds`."""

    model: Model
    workers: Workers
    rng: Random
    seconds: float
    iterations: int | None
    progress: Callable[[float], None] = lambda _: None
    spent: float = 0

    def best(self, starts: Sequence[Routes], share: float = 1) -> Solution:
        """No worse than any start, for that share of the effort."""
        rounds, effort = self.rounds(), self.effort().times(share)
        lanes = self.workers.size if self.iterations is None else REPEATABLE_LANES
        for round_ in rounds if effort.most_steps else [Round([])]:
            jobs = [self.job(starts, round_, effort) for _ in range(lanes if round_.stages else 1)]
            best = min(self.run(jobs, share * round_.share), key=lambda found: found.score)
            starts = [best.routes]
        return best

    def rounds(self) -> Sequence[Round]:
        return ROLLING_ROUNDS if self.model.days[-1].weight < 1 else EVEN_ROUNDS

    def effort(self) -> Effort:
        places = len(self.model.places)
        enough = 30 * len(self.model.days) * (places + 1) ** 3  # a handful of stations is solved early
        if self.iterations is not None:
            return Effort(most_steps=min(enough, ITERATION_STEPS * self.iterations))
        return Effort(
            self.seconds, min(LEAST_STEPS * places, MOST_LEAST_STEPS), enough if self.seconds else 0
        )

    def job(self, starts: Sequence[Routes], round_: Round, effort: Effort) -> Job:
        model = self.model.first_days(round_.days) if round_.days else self.model
        idle: Routes = [[(DEPOT, 0)] for _ in model.shifts]
        starts = [(routes + idle)[: len(idle)] for routes in starts]
        return Job(model, starts, round_.stages, effort, time.monotonic(), self.rng.getrandbits(31))

    def run(self, jobs: Sequence[Job], share: float) -> list[Solution]:
        if self.effort().most_steps or self.model.wants.size > FEW_WANTS:
            found = self.workers.run(jobs, lambda done: self.progress(self.spent + share * done))
        else:
            found = [do(job, anneal.run) for job in jobs]
        self.spent += share
        self.progress(self.spent)
        return found
