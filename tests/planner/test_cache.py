"""Where the compiled search is kept, and when it is made anew."""

import inspect
from pathlib import Path

import pytest

from planner.search import cache, core


def constants_of_the_core():
    for module in cache.core_modules():
        for name, value in vars(module).items():
            if isinstance(value, int | float) and not name.startswith("__"):
                yield module, name, value


def test_a_changed_constant_makes_a_new_build_wherever_it_is_defined(monkeypatch):
    imported = [
        (module, name, value)
        for module, name, value in constants_of_the_core()
        if f"{name} =" not in inspect.getsource(module)
    ]
    before = cache.fingerprint()
    module, name, value = imported[-1]

    monkeypatch.setattr(module, name, value + 1)

    assert cache.fingerprint() != before


@pytest.mark.parametrize("usable", [True, False])
def test_the_build_goes_to_the_first_folder_that_takes_it(usable, tmp_path, monkeypatch):
    if not usable:
        (tmp_path / "named").write_text("a file in the folder's place")
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "named"))
    monkeypatch.setattr(cache, "user_cache_dir", lambda *_: str(tmp_path / "users"))

    folder = cache.build_folder()

    assert Path(folder).parent.name == ("named" if usable else "users")
    assert cache.needs_building()


def test_a_module_that_an_upgrade_left_behind_is_ignored(tmp_path, monkeypatch):
    before = cache.fingerprint()
    (tmp_path / "dropped.py").write_text("from planner.search.core.tables import WhatIsGone")

    monkeypatch.setattr(core, "__path__", [*core.__path__, str(tmp_path)])

    assert cache.fingerprint() == before
