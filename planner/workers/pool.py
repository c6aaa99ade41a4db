"""The child processes, seen from the parent.

They are plain subprocesses that speak pickle over their pipes. Unlike `multiprocessing`, that never imports
the caller's `__main__` again, and a closed pipe tells a child at once that its parent is gone.
"""

import contextlib
import math
import os
import pickle
import queue
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, Future, ThreadPoolExecutor, wait
from typing import Any, Literal, Self

from planner.search.job import Job, Solution

CHILD = ("-m", "planner.workers.child")
MOST_CHILDREN = 8  # each costs some 150 MB
TICK_SECONDS = 0.1
SILENT_SECONDS = 15.0  # a child that says nothing for this long is hung

Child = subprocess.Popen[bytes]


class SearchFailure(Exception):
    def __init__(self, code: Literal["crashed", "hung", "invalid"], detail: str) -> None:
        super().__init__(f"{code}: {detail}")
        self.code = code


def cores() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, MOST_CHILDREN)


class Pool:
    """Children are started when first needed, and serve any number of searches until the pool is closed."""

    def __init__(self) -> None:
        self.size = cores()
        self._children: list[Child] = []
        self._idle: queue.SimpleQueue[Child] = queue.SimpleQueue()
        self._heard: dict[int, float] = {}  # by running job, when its child last spoke
        self._done: list[float] = []  # by job, the fraction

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

    def run(self, jobs: Sequence[Job], progress: Callable[[float], None]) -> list[Solution]:
        """Each job's result, in order. `progress` is called often, on the caller's thread."""
        self.start(len(jobs))
        if not self._children:
            raise SearchFailure("crashed", "no child could be started")
        self._heard, self._done = {}, [0.0] * len(jobs)
        with ThreadPoolExecutor(len(self._children)) as threads:
            try:
                answers = [threads.submit(self._ask, self._idle, *job) for job in enumerate(jobs)]
                return self._gather(answers, progress)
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

    def _gather(self, answers: list[Future[Solution]], progress: Callable[[float], None]) -> list[Solution]:
        while True:
            done, pending = wait(answers, TICK_SECONDS, FIRST_EXCEPTION)
            for answer in done:
                answer.result()  # raises what its thread raised
            if not pending:
                return [answer.result() for answer in answers]
            if time.monotonic() - min(self._heard.copy().values(), default=math.inf) > SILENT_SECONDS:
                raise SearchFailure("hung", f"no word in {SILENT_SECONDS:.0f} s")
            progress(sum(self._done) / len(answers))

    def _ask(self, idle: queue.SimpleQueue[Child], number: int, job: Job) -> Solution:
        child = idle.get()
        assert child.stdin
        assert child.stdout
        try:
            self._heard[number] = time.monotonic()
            pickle.dump(job, child.stdin, pickle.HIGHEST_PROTOCOL)
            child.stdin.flush()
            while isinstance(answer := pickle.load(child.stdout), float):
                self._heard[number], self._done[number] = time.monotonic(), answer
        except Exception as error:  # unpickling a broken stream can raise anything
            raise SearchFailure("crashed", repr(error)) from error
        finally:
            del self._heard[number]
            idle.put(child)
        if not isinstance(answer, Solution):
            raise SearchFailure("crashed", str(answer))
        return answer


def _spawn() -> Child:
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
