"""What a parent asks of a child."""

import time
from typing import NamedTuple

from planner.search.effort import Effort
from planner.search.sector import Schedule, Sector

Heat = tuple[float, float]  # at the start and at the end of the annealing: 1 wanders, 0 nearly only descends


class Job(NamedTuple):
    sector: Sector
    schedule: Schedule
    heat: Heat | None  # None leaves the quantities alone
    iterations: int
    seconds: float
    deadline: float  # on the monotonic clock, which all processes share
    seed: int

    def effort(self) -> Effort:
        """A child that was slow to start makes up the time, but not by doing nothing."""
        seconds = max(self.seconds / 3, min(self.seconds, self.deadline - time.monotonic()))
        return Effort(self.iterations, seconds)
