"""Tells a child that is slow from one that is hung."""

from typing import Literal, NamedTuple

from planner.search.cache import TURN_SECONDS

Phase = Literal["start", "load", "wait", "compile", "ready", "search"]

PATIENCE_SECONDS: dict[Phase, float] = {
    "start": 60,  # until Python is up, and the child first speaks
    "load": 60,  # for each library
    "wait": TURN_SECONDS + 30,  # while another process compiles
    "compile": 120,  # for each of the compiler's passes
    "ready": 30,  # to take up a job
    "search": 30,  # for each slice of steps
}
LEAST_WORK_SECONDS = 0.1  # of processor: less is no sign of life
STARVED_TIMES = 10  # a child that gets little of a busy processor has so many times the patience


class Pulse(NamedTuple):
    """What a child says of itself, twice a second."""

    phase: Phase = "start"
    steps: int = 0  # grows with real progress only: a module imported, a compiler's pass, a slice searched
    fraction: float = 0  # of the compiling, or of the job
    processor_seconds: float = 0


class Watchdog:
    """Holds one child to its phase's deadline, which begins again at each step forward.

    Time on a loaded computer says little, so a child that is getting some of the processor is charged only
    with what it gets. It is hung once it has slept through its patience, or burnt that much to no end.
    """

    def __init__(self) -> None:
        self._last_step = self._last_work = Pulse()
        self._since_step = self._since_work = 0.0

    def is_hung(self, pulse: Pulse, seconds: float) -> bool:
        """Takes the child's latest pulse, and the time since the last call."""
        self._since_step += seconds
        self._since_work += seconds
        if (pulse.phase, pulse.steps) != (self._last_step.phase, self._last_step.steps):
            self._last_step = self._last_work = pulse
            self._since_step = self._since_work = 0
        elif pulse.processor_seconds - self._last_work.processor_seconds >= LEAST_WORK_SECONDS:
            self._last_work, self._since_work = pulse, 0

        patience = PATIENCE_SECONDS[pulse.phase]
        asleep = self._since_work > patience
        spinning = pulse.processor_seconds - self._last_step.processor_seconds > patience
        starved = self._since_step > STARVED_TIMES * patience
        return asleep or spinning or starved
