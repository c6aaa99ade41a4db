"""The core as machine code. Compiling takes about half a minute, so the result is kept for later runs.

`python -m planner.search.compiled` does it ahead of the first plan.
"""

import contextlib
import functools
import hashlib
import inspect
import tempfile
from typing import Any

import numba
from filelock import FileLock
from numba.extending import register_jitable

from planner.demand import Demand
from planner.problem import Problem
from planner.roads import Roads
from planner.search.core import anneal, recreate, routes, ruin, score, spots, tables, trades, visits
from planner.search.job import Job, Run, workspace
from planner.search.model import Model

MODULES = (anneal, recreate, routes, ruin, score, spots, tables, trades, visits)
# Counting references to the tables at every call would take most of the time, and nothing is allocated.
OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
LOCK_SECONDS = 300


@functools.cache
def load() -> Run:
    for module in MODULES:
        for _, function in inspect.getmembers(module, inspect.isfunction):
            if function.__module__ == module.__name__:
                register_jitable(**OPTIONS)(function)
    version = hashlib.sha256("".join([__file__, *map(inspect.getsource, MODULES)]).encode()).hexdigest()[:16]

    def run(search: tables.Search, task: int) -> None:
        if version:  # Numba's cache minds only this file and what this function closes over
            anneal.run(search, task)

    core: Any = numba.njit(nogil=True, **OPTIONS)(run)
    with contextlib.ExitStack() as stack:
        with contextlib.suppress(RuntimeError, OSError):  # with no folder to write in, each start compiles
            core.enable_caching()
            # One process compiles, and the others wait to read its work.
            stack.enter_context(FileLock(f"{tempfile.gettempdir()}/reparto-{version}.lock", LOCK_SECONDS))
        _compile(core)
    return core  # type: ignore[no-any-return]


def _compile(core: Any) -> None:
    problem = Problem(trucks=[{"id": "1", "capacity": 1}], stations=[], km=[[0]])
    roads = Roads.of(problem)
    search = workspace(Job(Model.of(problem, roads, Demand.blank(problem, roads)), [[[(0, 0)]]]))
    types = tuple(map(numba.typeof, (search, 0)))
    try:
        core.compile(types)
    except Exception:  # a full disk, or a cache that a power cut left unreadable
        with contextlib.suppress(OSError):
            if not core.signatures:
                core.recompile()  # which empties the cache
                core.compile(types)


if __name__ == "__main__":
    load()
