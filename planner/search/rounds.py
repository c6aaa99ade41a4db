"""Directs the search: each core anneals on its own, and then all go on from the best."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from random import Random
from typing import NamedTuple, Protocol

from planner.roads import DEPOT
from planner.search.core import anneal
from planner.search.job import CoolingSchedule, Effort, Job, Routes, Solution, do
from planner.search.model import SearchModel

REPEATABLE_LANES = 2  # fixed, so that a count of iterations gives the same plan on any machine
ITERATION_STEPS = 20
LEAST_STEPS = 50  # for each customer: a search that a busy machine has starved takes longer instead
MOST_LEAST_STEPS = 20_000
FEW_REQUIREMENTS = 100  # so many customers times days are filled sooner than a child can start


class Workers(Protocol):
    """Who does the jobs."""

    size: int

    def run(self, jobs: Sequence[Job], progress: Callable[[float], None]) -> list[Solution]: ...


class Round(NamedTuple):
    """What each core does before they compare."""

    coolings: Sequence[CoolingSchedule]
    days: int | None = None  # it sees only the first so many

    @property
    def share(self) -> float:
        """Of the effort."""
        return sum(cooling.share for cooling in self.coolings)


EVEN_ROUNDS = [Round([CoolingSchedule(0.6, 1.5, 0.1)]), Round([CoolingSchedule(0.4, 0.4, 0.03)])]
# Where each day counts for less than the one before, they are settled in turn. Today has most of the effort,
# and most of that goes faster for leaving out the days that hardly bear on it.
_LATER_DAYS = [CoolingSchedule(0.03, 0.3, 0.05, day, focus=0.7) for day in range(1, 7)]
ROLLING_ROUNDS = [
    Round([CoolingSchedule(0.45, 1, 0.1, focus=0.6)], days=3),
    Round([CoolingSchedule(0.25, 0.3, 0.04, focus=0.7)], days=3),
    Round([CoolingSchedule(0.12, 0.15, 0.03, focus=0.5), *_LATER_DAYS]),
]
# Where gas or the fleet is short, today gives up nothing for a forecast.
TODAY_FIRST_ROUNDS = [
    Round([CoolingSchedule(0.5, 1.5, 0.1)], days=1),
    Round([CoolingSchedule(0.32, 0.4, 0.04)], days=1),
    Round(_LATER_DAYS),
]


@dataclass
class Annealer:
    """The search of one model. `iterations`, if given, replaces `seconds`."""

    model: SearchModel
    workers: Workers
    rng: Random
    seconds: float
    iterations: int | None
    progress: Callable[[float], None] = lambda _: None
    spent: float = 0

    def best(self, starts: Sequence[Routes], share: float = 1) -> Solution:
        """No worse than any start, for that share of the effort."""
        effort = self.effort().times(share)
        if len(self.model.days) > 1:  # a greedy week would spend today's gas and trucks on later days' needs
            [today] = self.run([self.job(starts, Round([], days=1), effort)], 0)
            starts = [*starts, today.routes]
        if not effort.most_steps:
            return self.run([self.job(starts, Round([]), effort)], 0)[0]
        lanes = self.workers.size if self.iterations is None else REPEATABLE_LANES
        for round_ in self.rounds():
            jobs = [self.job(starts, round_, effort) for _ in range(lanes)]
            best = min(self.run(jobs, share * round_.share), key=lambda found: found.rank)
            starts = [best.routes]
        return best

    def rounds(self) -> Sequence[Round]:
        """Those that suit the model, the hottest first."""
        if self.model.today_first:
            return TODAY_FIRST_ROUNDS
        if self.model.days[-1].weight < 1:
            return ROLLING_ROUNDS
        return EVEN_ROUNDS

    def coolest_round(self) -> Round:
        """The one that changes least, of those that may change every day."""
        if self.model.days[-1].weight < 1:
            return ROLLING_ROUNDS[-1]
        return EVEN_ROUNDS[-1]

    def effort(self) -> Effort:
        """Of the whole search."""
        customers = len(self.model.customers)
        enough = 30 * len(self.model.days) * (customers + 1) ** 3  # a handful of stations is solved early
        if self.iterations is not None:
            return Effort(most_steps=min(enough, ITERATION_STEPS * self.iterations))
        if not self.seconds:
            return Effort(0, 0, 0)
        return Effort(self.seconds, min(LEAST_STEPS * customers, MOST_LEAST_STEPS), enough)

    def job(self, starts: Sequence[Routes], round_: Round, effort: Effort) -> Job:
        """One core's part of the round. Starts are cut or padded to the days that it sees."""
        model = self.model.first_days(round_.days) if round_.days else self.model
        idle: Routes = [[(DEPOT, 0)] for _ in model.shifts]
        starts = [(routes + idle)[: len(idle)] for routes in starts]
        return Job(model, starts, round_.coolings, effort, time.monotonic(), self.rng.getrandbits(31))

    def run(self, jobs: Sequence[Job], share: float) -> list[Solution]:
        """Do the jobs, which are that share of the search."""
        if self.effort().most_steps or self.model.requirements.size > FEW_REQUIREMENTS:
            found = self.workers.run(jobs, lambda done: self.progress(self.spent + share * done))
        else:
            found = [do(job, anneal.run) for job in jobs]
        self.spent += share
        self.progress(self.spent)
        return found
