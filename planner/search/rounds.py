"""Directs the search: hands the children a round of jobs, keeps the best, and repeats."""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass
from random import Random

from planner.search.crew import Crew, Job
from planner.search.dealing import deal
from planner.search.draft import Draft
from planner.search.effort import Effort
from planner.search.partition import Part, join, split
from planner.search.placing import fill
from planner.search.sector import Schedule, Sector

WHOLE_ROUNDS = 1
SECTOR_ROUNDS = 12
REPEATABLE_LANES = 2  # fixed, so that a count of iterations gives the same plan on any machine
GRACE_SECONDS = 8  # a child this late is hung
SLOWEST_ITERATION_SECONDS = 0.05


@dataclass(frozen=True)
class Search:
    day: Sector
    crew: Crew
    rng: Random
    tick: Callable[[], None]

    def filled(self, schedule: Schedule, trucks: Collection[int]) -> Schedule:
        """With what is missing placed greedily on those trucks. Quick, so it needs no child."""
        parts = split(self.day, schedule, trucks, self.rng)
        drafts = [Draft(part.sector, part.schedule) for part in parts]
        for draft in drafts:
            fill(draft, self.rng)
        parts = [part._replace(schedule=draft.schedule()) for part, draft in zip(parts, drafts, strict=True)]
        return join(schedule, trucks, parts)

    def improved(self, schedule: Schedule, trucks: Collection[int], effort: Effort) -> Schedule:
        """No worse than `schedule`, and changed only for those trucks."""
        done = 0.0
        while done < 1 and effort.spent(0) < 1:
            parts = split(self.day, schedule, trucks, self.rng)
            share = 1 / (WHOLE_ROUNDS if len(parts) == 1 else SECTOR_ROUNDS)
            heat = (1 - done, max(0, 1 - done - share))
            parts = self._round(parts, effort.part(share), heat)
            schedule = min(schedule, join(schedule, trucks, parts), key=self.day.score)
            done += share + 1e-9
        return deal(self.day, schedule, trucks)

    def _round(self, parts: list[Part], effort: Effort, heat: tuple[float, float]) -> list[Part]:
        """Each part is tried once or, when there are cores to spare, several times over."""
        lanes = REPEATABLE_LANES if effort.seconds == math.inf else self.crew.size
        tries = max(1, lanes // len(parts))
        seconds = effort.seconds / math.ceil(len(parts) * tries / lanes)
        jobs = [
            Job(
                part.sector,
                part.schedule,
                _iterations(part, effort),
                seconds,
                self.rng.getrandbits(32),
                heat,
                effort.started + effort.seconds,
            )
            for part in parts
            for _ in range(tries)
        ]
        slowest = SLOWEST_ITERATION_SECONDS * sum(job.iterations for job in jobs)
        found = iter(self.crew.run(jobs, min(effort.seconds, slowest) + GRACE_SECONDS, self.tick))
        return [
            part._replace(schedule=min((next(found) for _ in range(tries)), key=part.sector.score))
            for part in parts
        ]


def _iterations(part: Part, effort: Effort) -> int:
    """A handful of stations is solved long before the time is up."""
    return min(effort.iterations, 40 * (len(part.places) - 1) ** 2)
