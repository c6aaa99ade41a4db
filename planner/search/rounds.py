"""Directs the search: hands the children a round of jobs, keeps the best, and repeats."""

import math
from collections.abc import Callable
from random import Random

from planner.search.crew import Crew, Job
from planner.search.draft import Draft
from planner.search.effort import Effort
from planner.search.placing import fill
from planner.search.sector import Schedule, Sector

GRACE_SECONDS = 8


def search(
    day: Sector,
    starts: list[Schedule],
    effort: Effort,
    seed: int,
    crew: Crew,
    progress: Callable[[float], None],
) -> Schedule:
    rng = Random(seed)
    draft = Draft(day, starts[0])
    fill(draft, rng)
    best = min([draft.schedule(), *starts], key=day.score)
    if effort.spent(0) >= 1:
        return best
    lanes = 2 if effort.seconds == math.inf else crew.size
    left = max(0.05, effort.seconds_left() - 0.4)
    jobs = [Job(day, best, effort.iterations, left, rng.getrandbits(32), (1, 0)) for _ in range(lanes)]
    found = crew.run(jobs, min(600, left) + GRACE_SECONDS, lambda: progress(min(1, effort.spent(0))))
    return min([best, *found], key=day.score)
