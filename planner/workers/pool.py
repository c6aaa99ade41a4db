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
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import Any, Literal, Self

from planner.search import cache
from planner.search.job import Job, Solution
from planner.workers.watchdog import Phase, Pulse, Watchdog

CHILD = ("-m", "planner.workers.child")
MOST_CHILDREN = 8  # each costs some 150 MB
TICK_SECONDS = 0.1
LONGEST_TICK_SECONDS = 1.0  # in a longer one the computer slept, or the parent did, and no child is to blame
DYING_SECONDS = 5.0  # a child that is stuck in a driver outlives a kill, and must not hold up the plan

_ONE_COMPILES = threading.Lock()


class SearchFailure(Exception):
    """The search gave no plan. `phase` is where a child was, and `status` its exit status if it died."""

    def __init__(
        self,
        code: Literal["crashed", "hung", "invalid"],
        detail: str,
        phase: Phase | None = None,
        status: int | None = None,
    ) -> None:
        super().__init__(f"{code}: {detail}")
        self.code, self.detail, self.phase, self.status = code, detail, phase, status


def cores() -> int:
    """How many children are worth starting."""
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, MOST_CHILDREN)


class _Child:
    """One process. Threads do the reading and writing, so that a frozen child blocks nobody."""

    def __init__(self, news: threading.Event) -> None:
        self.process = _spawn()
        self.pulse, self.watchdog = Pulse(), Watchdog()
        self.job_number: int | None = None
        self.answer: Solution | None = None
        self.failure: SearchFailure | None = None
        self._news = news
        self._jobs: queue.SimpleQueue[Job | None] = queue.SimpleQueue()
        threading.Thread(target=self._read, daemon=True).start()
        threading.Thread(target=self._write, daemon=True).start()

    def give(self, number: int, job: Job) -> None:
        self.job_number, self.answer = number, None
        self._jobs.put(job)

    def fraction_done(self) -> float:
        if self.job_number is None or self.pulse.phase != "search":
            return 0
        return self.pulse.fraction

    def check(self, seconds: float) -> None:
        """Raises `SearchFailure` if it has died or is hung. `seconds` have passed since the last check."""
        if self.failure:
            raise self.failure
        pulse = self.pulse
        is_resting = pulse.phase == "ready" and self.job_number is None
        if not is_resting and self.watchdog.is_hung(pulse, seconds):
            raise SearchFailure("hung", f"no progress in the phase {pulse.phase}", pulse.phase)

    def kill(self) -> None:
        self.process.kill()
        self._jobs.put(None)

    def reap(self) -> int | None:
        """Its exit status, or None if it will not end."""
        with contextlib.suppress(subprocess.TimeoutExpired):
            self.process.wait(DYING_SECONDS)
        return self.process.returncode

    def _write(self) -> None:
        assert self.process.stdin
        with contextlib.suppress(OSError), self.process.stdin as pipe:  # the reader reports a death
            while (job := self._jobs.get()) is not None:
                pickle.dump(job, pipe, pickle.HIGHEST_PROTOCOL)
                pipe.flush()

    def _read(self) -> None:
        assert self.process.stdout
        status = None
        try:
            with self.process.stdout as pipe:
                while isinstance(message := pickle.load(pipe), Pulse | Solution):
                    self._hear(message)
            detail = str(message)
        except EOFError:
            status = self.reap()
            detail = f"a child ended with status {status} in the phase {self.pulse.phase}"
        except Exception as error:  # unpickling a broken stream can raise anything
            detail = repr(error)
        self.failure = SearchFailure("crashed", detail, self.pulse.phase, status)
        self._news.set()

    def _hear(self, message: Pulse | Solution) -> None:
        if isinstance(message, Pulse):
            self.pulse = message
        else:
            self.pulse = self.pulse._replace(fraction=0)
            self.answer = message
            self._news.set()


class Pool:
    """Children are started when first needed, and serve any number of searches until the pool is closed."""

    def __init__(self) -> None:
        self.size = cores()
        self._children: list[_Child] = []
        self._news = threading.Event()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def start(self, children: int) -> None:
        """Has so many children load the search. If none can be started, the next to need one is told."""
        with contextlib.suppress(OSError):
            while len(self._children) < min(children, self.size):
                self._children.append(_Child(self._news))

    def warm_up(self, progress: Callable[[float], None]) -> None:
        """Returns once a child has loaded the search. If it has to compile, `progress` follows that."""
        self.start(1)
        with self._closed_on_failure():
            for _ in self._ticks():
                pulse = self._children[0].pulse
                if pulse.phase == "ready":
                    return
                progress(pulse.fraction)

    def run(self, jobs: Sequence[Job], progress: Callable[[float], None]) -> list[Solution]:
        """Each job's result, in order. `progress` is called often, on the caller's thread."""
        self.start(len(jobs))
        waiting = deque(enumerate(jobs))
        solutions: dict[int, Solution] = {}
        done = 0.0
        with self._closed_on_failure():
            for _ in self._ticks():
                for child in self._children:
                    if child.job_number is not None and child.answer is not None:
                        solutions[child.job_number] = child.answer
                        child.job_number = None
                    if child.job_number is None and waiting:
                        child.give(*waiting.popleft())
                if len(solutions) == len(jobs):
                    break
                done = max(done, len(solutions) + sum(child.fraction_done() for child in self._children))
                progress(done / len(jobs))
        return [solutions[number] for number in range(len(jobs))]

    def close(self) -> None:
        """Ends the children."""
        for child in self._children:
            child.kill()
        for child in self._children:
            child.reap()
        self._children = []

    def _ticks(self) -> Iterator[None]:
        """Yields at each answer and several times a second, for as long as every child is well."""
        if not self._children:
            raise SearchFailure("crashed", "no child could be started", "start")
        while True:
            began = time.monotonic()
            self._news.clear()
            yield
            self._news.wait(TICK_SECONDS)
            seconds = min(time.monotonic() - began, LONGEST_TICK_SECONDS)
            for child in self._children:
                child.check(seconds)

    @contextlib.contextmanager
    def _closed_on_failure(self) -> Iterator[None]:
        """Or the next search would get the answers to this one's jobs."""
        try:
            yield
        except BaseException:
            self.close()
            raise


def compile_ahead(progress: Callable[[float], None]) -> None:
    """Has a child compile the search, unless that is done. Raises `SearchFailure` if it cannot."""
    with _ONE_COMPILES:
        if cache.needs_building():
            with Pool() as pool:
                pool.warm_up(progress)


def _spawn() -> subprocess.Popen[bytes]:
    # A process group of its own keeps the terminal's Ctrl-C away from the child.
    apart: dict[str, Any] = {"process_group": 0}
    if sys.platform == "win32":
        apart = {"creationflags": subprocess.CREATE_NO_WINDOW | subprocess.BELOW_NORMAL_PRIORITY_CLASS}
    return subprocess.Popen(
        [sys.executable, "-P", *CHILD],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path)), "OPENBLAS_NUM_THREADS": "1"},
        **apart,
    )
