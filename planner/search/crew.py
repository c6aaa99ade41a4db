"""The child processes, seen from the parent.

They are plain subprocesses that speak pickle over their pipes. Unlike `multiprocessing`, that never imports
the caller's `__main__` again, and a closed pipe tells a child at once that its parent is gone.
"""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from typing import Any, Literal, NamedTuple, Self

from planner.search.effort import Effort
from planner.search.sector import Schedule, Sector

WORKER = ("-m", "planner.search.worker")
MOST_CHILDREN = 16  # each costs some 60 MB
TICK_SECONDS = 0.1


class Job(NamedTuple):
    sector: Sector
    schedule: Schedule
    iterations: int
    seconds: float
    seed: int
    heat: tuple[float, float]  # from 1, which wanders, to 0, which only descends
    deadline: float

    def effort(self) -> Effort:
        return Effort(self.iterations, max(0.02, min(self.seconds, self.deadline - time.monotonic())))


class SearchFailure(Exception):
    def __init__(self, code: Literal["crashed", "hung", "invalid"]) -> None:
        super().__init__(code)
        self.code = code


def cores() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, MOST_CHILDREN)


class Crew:
    """Children are started when first needed, and serve any number of searches until the crew is closed."""

    def __init__(self) -> None:
        self.size = cores()
        self._children: list[subprocess.Popen[bytes]] = []
        self._idle: queue.SimpleQueue[subprocess.Popen[bytes]] = queue.SimpleQueue()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def start(self, children: int) -> None:
        # A child that cannot be started is reported by `run`, as a crash.
        with contextlib.suppress(OSError):
            while len(self._children) < min(children, self.size):
                self._children.append(_spawn())
                self._idle.put(self._children[-1])

    def run(self, jobs: Sequence[Job], patience_seconds: float, tick: Callable[[], None]) -> list[Schedule]:
        """Each job's result, in order. `tick` is called often, on the caller's thread."""
        self.start(len(jobs))
        if not self._children:
            raise SearchFailure("crashed")
        gives_up = time.monotonic() + patience_seconds
        with ThreadPoolExecutor(len(self._children)) as threads:
            results = [threads.submit(self._ask, self._idle, job) for job in jobs]
            try:
                while wait(results, TICK_SECONDS, FIRST_EXCEPTION).not_done:
                    if any(result.done() and result.exception() for result in results):
                        raise SearchFailure("crashed")
                    if time.monotonic() > gives_up:
                        raise SearchFailure("hung")
                    tick()
                return [result.result() for result in results]
            except BaseException:
                self.close()  # or the threads would wait on their children for ever
                raise

    def close(self) -> None:
        for child in self._children:
            child.kill()
        for child in self._children:
            with contextlib.suppress(OSError), child:  # closes its pipes and reaps it
                pass
        self._children, self._idle = [], queue.SimpleQueue()

    @staticmethod
    def _ask(idle: "queue.SimpleQueue[subprocess.Popen[bytes]]", job: Job) -> Schedule:
        child = idle.get()
        assert child.stdin
        assert child.stdout
        try:
            pickle.dump(job, child.stdin)
            child.stdin.flush()
            schedule: Schedule = pickle.load(child.stdout)
        except Exception as error:
            raise SearchFailure("crashed") from error
        finally:
            idle.put(child)
        return schedule


def _spawn() -> "subprocess.Popen[bytes]":
    # A process group of its own keeps the terminal's Ctrl-C away from the child.
    apart: dict[str, Any] = {"process_group": 0}
    if sys.platform == "win32":
        apart = {"creationflags": subprocess.CREATE_NO_WINDOW | subprocess.BELOW_NORMAL_PRIORITY_CLASS}
    return subprocess.Popen(
        [sys.executable, "-P", *WORKER],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path)), "OPENBLAS_NUM_THREADS": "1"},
        **apart,
    )
