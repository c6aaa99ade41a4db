"""A child process: reads jobs from its pipe, and answers each with a solution or with what went wrong.

Until then it keeps sending the fraction done, so that its parent can tell slow from hung.
"""

import os
import pickle
import queue
import signal
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait

from planner.search.job import Job, Run, Solution, do

NICENESS = 5
BEAT_SECONDS = 0.5


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        os.nice(NICENESS)
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a library's chatter must not reach the pipe

    def tell(news: float | Solution | str) -> None:
        pickle.dump(news, answers)
        answers.flush()

    jobs: queue.SimpleQueue[Job] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(jobs,), daemon=True).start()
    core = ThreadPoolExecutor(1).submit(_load)
    try:
        while True:
            tell(_answer(jobs.get(), core, tell))
    finally:
        os._exit(1)  # an orderly exit would wait on the thread that holds standard input


def _load() -> Run:
    from planner.search.compiled import load  # Numba is slow to import

    return load()


def _answer(job: Job, core: Future[Run], progress: Callable[[float], None]) -> Solution | str:
    while not wait([core], BEAT_SECONDS).done:
        progress(0.0)
    try:
        return do(job, core.result(), progress)
    except Exception as error:
        return repr(error)


def _listen(jobs: queue.SimpleQueue[Job]) -> None:
    """Reads even while a job runs, so as to notice the moment the parent is gone."""
    try:
        while True:
            jobs.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


if __name__ == "__main__":
    main()
