"""How long a piece of the search may run."""

import math
import sys
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Effort:
    """Spent after `iterations` or `seconds`, whichever comes first. Without seconds it repeats exactly."""

    iterations: int = sys.maxsize
    seconds: float = math.inf
    started: float = field(default_factory=time.monotonic)

    def spent(self, iterations: int = 0) -> float:
        """The fraction gone once that many iterations are done."""
        if not (self.iterations and self.seconds):
            return 1
        return min(1, max(iterations / self.iterations, (time.monotonic() - self.started) / self.seconds))

    @property
    def deadline(self) -> float:
        return self.started + self.seconds

    def seconds_left(self) -> float:
        return max(0, self.deadline - time.monotonic())

    def divided(self, shares: Sequence[float]) -> Iterator["Effort"]:
        """Each part starts when it is asked for, so a part that overran shortens the later ones."""
        for number, share in enumerate(shares):
            iterations = math.ceil(self.iterations * share / sum(shares))
            yield Effort(iterations, self.seconds_left() * share / sum(shares[number:]))
