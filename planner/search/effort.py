"""How long a piece of the search may run."""

import math
import time
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Effort:
    """Spent after `iterations` or `seconds`, whichever comes first. Without seconds it repeats exactly."""

    iterations: int
    seconds: float = math.inf
    started: float = field(default_factory=time.monotonic)  # this clock is the same in every process

    def spent(self, iterations: int) -> float:
        """The fraction gone once that many iterations are done."""
        if not (self.iterations and self.seconds):
            return 1
        return max(iterations / self.iterations, (time.monotonic() - self.started) / self.seconds)

    def seconds_left(self) -> float:
        return max(0, self.started + self.seconds - time.monotonic())

    def part(self, fraction: float) -> "Effort":
        """That fraction of the whole, starting now and ending no later than the whole."""
        return Effort(
            math.ceil(self.iterations * fraction), min(self.seconds * fraction, self.seconds_left())
        )
