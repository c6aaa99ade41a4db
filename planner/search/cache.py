"""Where the compiled search is kept between runs. This module does not import Numba, which is slow to load.

Each build has a folder named after all that goes into it. So an upgrade never runs code that was compiled
from other sources or constants, and installations of the same code share one build.
"""

import hashlib
import importlib.metadata
import inspect
import os
import sys
from importlib.resources import files
from types import ModuleType

import numpy as np
from platformdirs import user_cache_dir

from planner.search import core
from planner.search.core import anneal

# ruff: noqa: PTH103, PTH118, PTH208 - the planner imports no pathlib

TURN_SECONDS = 300  # that a process waits while another compiles
_CONSTANTS = (int, float, tuple, np.generic, np.ndarray)  # what Numba freezes into the code


def core_modules() -> list[ModuleType]:
    """Every module whose functions are compiled: `anneal`, and those of the core that it draws on.

    The folder is not listed, since an upgrade that is copied over the last version leaves its files there.
    """
    found = [anneal]
    for module in found:
        for value in vars(module).values():
            origin = inspect.getmodule(value)
            if origin and origin.__package__ == core.__name__ and origin not in found:
                found.append(origin)
    return found


def fingerprint() -> str:
    """Changes with the core's source, the constants that it imports, the way it is compiled, and Numba."""
    ingredients = [sys.platform, sys.implementation.cache_tag, importlib.metadata.version("numba")]
    ingredients.append((files("planner.search") / "compiled.py").read_text("utf-8"))
    for module in core_modules():
        ingredients.append(inspect.getsource(module))
        for name, value in vars(module).items():
            if isinstance(value, _CONSTANTS):
                ingredients.append(f"{name} = {value!r}")
            elif inspect.ismodule(value) and value.__name__.startswith("planner."):
                ingredients.append(inspect.getsource(value))
    return hashlib.sha256("\n".join(ingredients).encode()).hexdigest()[:16]


def build_folder() -> str | None:
    """This build's folder, in the first place that can be written in; None if there is no such place."""
    places = [os.environ.get("NUMBA_CACHE_DIR"), user_cache_dir("reparto", False)]
    places.append(os.path.join(core.__path__[0], "__pycache__"))
    name = f"search-{fingerprint()}"
    for place in filter(None, places):
        folder = os.path.join(place, name)
        try:
            os.makedirs(folder, exist_ok=True)
            # Not `tempfile`, which on Windows tries one name after another in a folder that it may not use.
            os.close(os.open(os.path.join(folder, "writable"), os.O_CREAT | os.O_WRONLY, 0o666))
        except OSError:
            continue
        return folder
    return None


def needs_building() -> bool:
    """Whether compiling now would spare the next search the wait."""
    folder = build_folder()
    return folder is not None and not any(name.endswith(".nbc") for name in os.listdir(folder))
