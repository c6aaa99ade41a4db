"""Directs the search: hands the children a round of jobs, keeps the best, and repeats."""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass
from random import Random
from typing import NamedTuple

from planner.search.crew import Crew
from planner.search.dealing import deal
from planner.search.draft import Draft
from planner.search.effort import Effort
from planner.search.job import Heat, Job
from planner.search.leftovers import with_leftovers
from planner.search.partition import Part, join, sector_count, split
from planner.search.placing import fill
from planner.search.sector import Schedule, Sector

SECTOR_STATIONS = 60
REPEATABLE_LANES = 2  # fixed, so that a count of iterations gives the same plan on any machine
GRACE_SECONDS = 8.0  # a child this late is hung
SLOWEST_ITERATION_SECONDS = 0.05


class Round(NamedTuple):
    share: float  # of the effort
    heat: Heat | None
    sector_stations: int = SECTOR_STATIONS


# Each core tries on its own, and then all go on from the best.
WHOLE_ROUNDS = (Round(0.6, (1, 0.1)), Round(0.4, (0.55, 0)))
# The cascade's trips cross the map, so a rough round on large sectors first gathers them into districts.
SECTOR_ROUNDS = (Round(0.1, None, 500), *(Round(0.075, (0.6 - 0.03 * n, 0)) for n in range(12)))


@dataclass
class Search:
    day: Sector
    crew: Crew
    rng: Random
    report: Callable[[int], None]  # told, often, how many iterations are done
    iterations_done: int = 0

    def filled(self, schedule: Schedule, trucks: Collection[int]) -> Schedule:
        """With what is missing placed greedily on those trucks. Quick, so it needs no child."""
        if not (trucks and self.day.wanting(schedule)):
            return schedule
        parts = split(self.day, schedule, trucks, 3 * SECTOR_STATIONS, self.rng)
        return join(schedule, trucks, [_filled(part) for part in parts])

    def improved(self, schedule: Schedule, trucks: Collection[int], effort: Effort) -> Schedule:
        """No worse than `schedule`, and changed only for those trucks."""
        whole = sector_count(self.day, schedule, trucks, SECTOR_STATIONS) == 1
        rounds = WHOLE_ROUNDS if whole else SECTOR_ROUNDS
        for round_, its_effort in zip(rounds, effort.divided([r.share for r in rounds]), strict=True):
            if its_effort.spent() < 1 and any(schedule[truck] for truck in trucks):
                parts = split(self.day, schedule, trucks, round_.sector_stations, self.rng)
                found = join(schedule, trucks, self._run(parts, round_.heat, its_effort))
                schedule = min(schedule, found, key=self.day.score)
            self.iterations_done += its_effort.iterations
        return with_leftovers(self.day, deal(self.day, schedule, trucks), trucks)

    def _run(self, parts: list[Part], heat: Heat | None, effort: Effort) -> list[Part]:
        """Each part is tried once or, when there are cores to spare, several times over."""
        lanes = REPEATABLE_LANES if effort.seconds == math.inf else self.crew.size
        tries = max(1, lanes // len(parts))
        seconds = effort.seconds_left() / math.ceil(len(parts) * tries / lanes)
        jobs = [
            Job(
                part.sector,
                part.schedule,
                heat,
                _iterations(part, effort),
                seconds,
                effort.deadline,
                self.rng.getrandbits(32),
            )
            for part in parts
            for _ in range(tries)
        ]
        found = iter(self.crew.run(jobs, _patience_seconds(jobs, effort), self._tick))
        return [
            part._replace(schedule=min((next(found) for _ in range(tries)), key=part.sector.score))
            for part in parts
        ]

    def _tick(self) -> None:
        self.report(self.iterations_done)


def _filled(part: Part) -> Part:
    draft = Draft(part.sector, part.schedule)
    fill(draft)
    return part._replace(schedule=draft.schedule()) if draft.on_time() else part


def _iterations(part: Part, effort: Effort) -> int:
    """A handful of stations is solved long before the time is up."""
    return min(effort.iterations, 2 * len(part.places) ** 3)


def _patience_seconds(jobs: list[Job], effort: Effort) -> float:
    if effort.seconds == math.inf:
        return SLOWEST_ITERATION_SECONDS * sum(job.iterations for job in jobs) + GRACE_SECONDS
    return effort.seconds + GRACE_SECONDS
