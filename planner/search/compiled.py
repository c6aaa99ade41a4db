"""The core as machine code. Compiling takes about half a minute, so `cache` keeps the result for later runs.

`python -m planner.search.compiled` does it ahead of the first plan.
"""

import contextlib
import functools
import inspect
from collections.abc import Callable, Iterator
from typing import Any, Literal

import numba
from filelock import FileLock, Timeout
from numba.core import caching, config, event
from numba.extending import register_jitable

from planner.demand import Demand, allowances
from planner.problem import Problem
from planner.roads import Roads
from planner.search import cache
from planner.search.core import anneal, tables
from planner.search.job import Job, Run, workspace
from planner.search.model import SearchModel

# Counting references to the tables at every call would take most of the time, and nothing is allocated.
OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}

Headway = Callable[[Literal["load", "wait", "compile"], float], None]  # the phase, and the fraction compiled


@functools.cache
def load(headway: Headway = lambda _phase, _fraction: None) -> Run:
    """The compiled core, from the cache if it is there. `headway` is called at each step forward."""
    functions = [
        function
        for module in cache.core_modules()
        for _, function in inspect.getmembers(module, inspect.isfunction)
        if function.__module__ == module.__name__
    ]
    for function in functions:
        # A call copies the whole workspace, so a module's own helpers are merged into their callers.
        register_jitable(**OPTIONS, forceinline=function.__name__.startswith("_"))(function)
    core: Any = numba.njit(nogil=True, **OPTIONS)(_run)
    with contextlib.ExitStack() as stack:
        if folder := cache.build_folder():
            _keep_in(folder, core)
            stack.enter_context(_turn(folder, headway))
        stack.enter_context(event.install_listener("numba:run_pass", _Passes(len(functions), headway)))
        _compile(core)
    return core  # type: ignore[no-any-return]


def _run(work: tables.Workspace, task: int) -> None:
    anneal.run(work, task)


class BuildLocator(caching.InTreeCacheLocator):
    """Numba's own locators go by the path of this file, and notice no change in any other."""

    folder = ""

    def get_cache_path(self) -> str:
        return self.folder


def _keep_in(folder: str, core: Any) -> None:
    settings: Any = config
    usual = settings.CACHE_LOCATOR_CLASSES
    BuildLocator.folder = folder
    settings.CACHE_LOCATOR_CLASSES = f"{__name__}.{BuildLocator.__name__}"
    with contextlib.suppress(RuntimeError):  # the folder has just become unusable
        core.enable_caching()
    settings.CACHE_LOCATOR_CLASSES = usual


@contextlib.contextmanager
def _turn(folder: str, headway: Headway) -> Iterator[None]:
    """One process compiles, and the others wait to read its work. If it takes too long they do their own."""
    lock = FileLock(f"{folder}/lock", cache.TURN_SECONDS)
    headway("wait", 0)
    with contextlib.suppress(Timeout, OSError, NotImplementedError):
        lock.acquire()
    headway("load", 0)
    try:
        yield
    finally:
        lock.release()


class _Passes(event.Listener):
    """Reports each of the compiler's passes, with the share of the core's functions that are done."""

    def __init__(self, functions: int, headway: Headway) -> None:
        self._functions, self._headway = functions, headway
        self._lowered: set[tuple[str, str]] = set()

    def on_start(self, _event: Any) -> None:
        pass

    def on_end(self, ended: Any) -> None:
        about = ended.data
        if about["name"].startswith("native_lowering") and about["module"].startswith("planner."):
            self._lowered.add((about["module"], about["qualname"]))
        self._headway("compile", len(self._lowered) / (self._functions + 1))


def _compile(core: Any) -> None:
    problem = Problem(trucks=[{"id": "1", "capacity": 1}], stations=[], km=[[0]])
    model = SearchModel.of(problem, Roads.of(problem), Demand([], allowances(problem, 1), {}))
    work = workspace(Job(model, [[[(0, 0)]]]))
    types = tuple(map(numba.typeof, (work, 0)))
    try:
        core.compile(types)
    except Exception:  # a full disk, or a cache that a power cut left unreadable
        with contextlib.suppress(OSError):
            if not core.signatures:
                core.recompile()  # which empties the cache
                core.compile(types)


if __name__ == "__main__":
    load()
