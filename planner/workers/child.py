"""A child process: loads the compiled search, then answers each job on its pipe with a solution.

All the while it sends a `Pulse`, by which its parent tells slow from hung. If anything goes wrong, its last
message is a string that says what.
"""

import os
import pickle
import queue
import signal
import sys
import threading
import time
import traceback
from typing import BinaryIO

from planner.search.job import Job, Run, Solution, do
from planner.workers.watchdog import Phase, Pulse

NICENESS = 5
BEAT_SECONDS = 0.5


class _Reporter:
    """The pipe to the parent, which the working thread and the heartbeat share."""

    def __init__(self, pipe: BinaryIO) -> None:
        self._pipe, self._one_speaker = pipe, threading.RLock()
        self._pulse = Pulse("load")
        self._told_fraction = self._beat_seconds = 0.0

    def tell(self, news: Pulse | Solution | str) -> None:
        with self._one_speaker:
            pickle.dump(news, self._pipe)
            self._pipe.flush()

    def step(self, phase: Phase, fraction: float = 0) -> None:
        """Notes real progress. A new phase is told at once, in case the heartbeat is what it stops."""
        before = self._pulse
        self._pulse = before._replace(phase=phase, steps=before.steps + 1, fraction=fraction)
        if phase != before.phase or fraction - self._told_fraction >= 0.01:
            self._tell_pulse()

    def searched(self, fraction: float) -> None:
        if fraction > self._pulse.fraction:
            self.step("search", fraction)

    def beat(self) -> None:
        """Runs on a thread of its own, whose time is not the child's work."""
        while True:
            self._beat_seconds = time.thread_time()
            self._tell_pulse()
            time.sleep(BEAT_SECONDS)

    def _tell_pulse(self) -> None:
        with self._one_speaker:
            pulse, worked = self._pulse, time.process_time() - self._beat_seconds
            self._told_fraction = pulse.fraction
            self.tell(pulse._replace(steps=pulse.steps + len(sys.modules), processor_seconds=worked))


def main() -> None:
    """Serves jobs until the parent is gone."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        os.nice(NICENESS)
    from_parent, to_parent = _take_pipes()
    reporter = _Reporter(to_parent)
    jobs: queue.SimpleQueue[Job] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(from_parent, jobs), daemon=True).start()
    threading.Thread(target=reporter.beat, daemon=True).start()
    try:
        run = _load(reporter)
        while True:
            reporter.step("ready")
            job = jobs.get()
            reporter.step("search")
            reporter.tell(do(job, run, reporter.searched))
    except Exception as error:
        reporter.tell(_describe(error))
    finally:
        os._exit(1)  # an orderly exit would wait on the thread that reads the pipe


def _take_pipes() -> tuple[BinaryIO, BinaryIO]:
    """Moves the pipes off the standard descriptors, where libraries would meet them.

    What a library prints must not reach the parent. And on Windows a thread that waits on a descriptor holds
    its lock, so OpenBLAS, which looks at descriptor 0 as it loads, would wait for ever.
    """
    from_parent, to_parent = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    os.close(nowhere)
    return from_parent, to_parent


def _load(reporter: _Reporter) -> Run:
    from planner.search.compiled import load  # Numba is slow to import

    return load(reporter.step)


def _listen(pipe: BinaryIO, jobs: queue.SimpleQueue[Job]) -> None:
    """Reads even while a job runs, so as to notice the moment the parent is gone."""
    try:
        while True:
            jobs.put(pickle.load(pipe))
    finally:
        os._exit(0)


def _describe(error: Exception) -> str:
    return "".join(traceback.format_exception_only(error)).strip()


if __name__ == "__main__":
    main()
