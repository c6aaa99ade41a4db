"""A child process: reads jobs from its pipe, and answers each with a schedule or with what went wrong."""

import os
import pickle
import queue
import signal
import sys
import threading

from planner.search.improve import improve
from planner.search.job import Job
from planner.search.sector import Schedule

NICENESS = 5


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        os.nice(NICENESS)
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a library's chatter must not reach the pipe
    jobs: queue.SimpleQueue[Job] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(jobs,), daemon=True).start()
    try:
        while True:
            pickle.dump(_answer(jobs.get()), answers)
            answers.flush()
    finally:
        os._exit(1)  # an orderly exit would wait on the thread that holds standard input


def _answer(job: Job) -> Schedule | str:
    try:
        return improve(job)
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
