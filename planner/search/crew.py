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
from concurrent.futures import FIRST_EXCEPTION, Future, ThreadPoolExecutor, wait
from typing import Any, Literal, Self

from planner.search.job import Job
from planner.search.sector import Schedule

WORKER = ("-m", "planner.search.worker")
MOST_CHILDREN = 16  # each costs some 60 MB
TICK_SECONDS = 0.1

Child = subprocess.Popen[bytes]


class SearchFailure(Exception):
    def __init__(self, code: Literal["crashed", "hung", "invalid"], detail: str) -> None:
        super().__init__(f"{code}: {detail}")
        self.code = code


def cores() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, MOST_CHILDREN)


class Crew:
    """Children are started when first needed, and serve any number of searches until the crew is closed."""

    def __init__(self) -> None:
        self.size = cores()
        self._children: list[Child] = []
        self._idle: queue.SimpleQueue[Child] = queue.SimpleQueue()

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
            raise SearchFailure("crashed", "no child could be started")
        with ThreadPoolExecutor(len(self._children)) as threads:
            try:
                return _gather(
                    [threads.submit(_ask, self._idle, job) for job in jobs], patience_seconds, tick
                )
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


def _gather(
    answers: list[Future[Schedule]], patience_seconds: float, tick: Callable[[], None]
) -> list[Schedule]:
    gives_up = time.monotonic() + patience_seconds
    while True:
        done, pending = wait(answers, TICK_SECONDS, FIRST_EXCEPTION)
        for answer in done:
            answer.result()  # raises what its thread raised
        tick()
        if not pending:
            return [answer.result() for answer in answers]
        if time.monotonic() > gives_up:
            raise SearchFailure("hung", f"no answer in {patience_seconds:.0f} s")


def _ask(idle: queue.SimpleQueue[Child], job: Job) -> Schedule:
    child = idle.get()
    assert child.stdin
    assert child.stdout
    try:
        pickle.dump(job, child.stdin)
        child.stdin.flush()
        answer: Schedule | str = pickle.load(child.stdout)
    except Exception as error:  # unpickling a broken stream can raise anything
        raise SearchFailure("crashed", repr(error)) from error
    finally:
        idle.put(child)
    if isinstance(answer, str):
        raise SearchFailure("crashed", answer)
    return answer


def _spawn() -> Child:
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
