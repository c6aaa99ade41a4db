"""The search in real child processes."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest

from bot.depot.sample import sample_problem
from planner import check, solve
from planner.workers import pool, watchdog
from tests.planner.problems import cascade, drops, on_a_road, search

SAMPLE = sample_problem()
ROOT = Path(__file__).parents[2]

CRASHES = "import os; os._exit(3)"
BABBLES = "print('not a pickle')"
RAISES = "from planner.workers import child; child._load = lambda _: 1 / 0; child.main()"
OVERLOADS = """
from planner.search.job import Solution
from planner.workers import child
child._load = lambda _: None
child.do = lambda *_: Solution((0,) * 12, [[(0, 0), (1, 100), (2, 100), (0, 0)], [(0, 0)]])
child.main()
"""
SLOW_TO_COMPILE = """
import time
from planner.workers import child
load = child._load
def slowly(reporter):
    for step in range(30):
        reporter.step("compile", step / 30)
        time.sleep(0.1)
    reporter.step("load")
    return load(reporter)
child._load = slowly
child.main()
"""
FREEZES = """
import os, signal, threading
from planner.workers import child
def sleep(): threading.Event().wait()
def stop(): os.kill(os.getpid(), signal.SIGSTOP)
def spin():
    while True: pass
def step(reporter, phase, fraction=0, step=child._Reporter.step):
    step(reporter, phase, fraction)
    if phase == {phase!r}: {manner}()
child._Reporter.step = step
child._load = lambda reporter: [reporter.step(phase) for phase in ("load", "wait", "compile")]
if {phase!r} == "start": {manner}()
child.main()
"""
PLANS_AND_NAMES_ITS_CHILDREN = """
from bot.depot.sample import sample_problem
from planner.workers.pool import Pool
from planner.solver import Request, plan_day
pool = Pool()
def tell(_fraction):
    print(*(child.process.pid for child in pool._children), flush=True)
plan_day(sample_problem(), Request("search", "top-up", 60, 0, None, progress=tell), pool)
"""

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


def eventually(holds: Callable[[], bool], seconds: float = 20) -> bool:
    gives_up = time.monotonic() + seconds
    while not holds() and time.monotonic() < gives_up:
        time.sleep(0.02)
    return holds()


def is_running(pid: int) -> bool:
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


@pytest.mark.parametrize("cores", [1, 3])
def test_a_seed_and_iterations_give_one_plan_on_any_number_of_cores(
    cores: int, monkeypatch: pytest.MonkeyPatch
) -> None:
    expected = search(SAMPLE, 60)
    monkeypatch.setattr(pool, "cores", lambda: cores)

    assert solve(SAMPLE, iterations=60, seed=0) == expected


def test_progress_rises_to_one() -> None:
    fractions: list[float] = []

    solve(SAMPLE, iterations=60, progress=fractions.append)

    assert fractions == sorted(fractions)
    assert fractions[-1] == 1
    assert any(0 < fraction < 1 for fraction in fractions)


def test_a_limit_shorter_than_a_childs_start_still_gives_a_plan() -> None:
    plan = solve(SAMPLE, seconds=0.05)

    assert (plan.method, check(SAMPLE, plan, cascade(SAMPLE))) == ("search", [])


def test_a_slow_first_start_is_neither_a_hang_nor_the_end_of_the_search(monkeypatch):
    monkeypatch.setattr(pool, "CHILD", ("-c", SLOW_TO_COMPILE))
    monkeypatch.setitem(watchdog.PATIENCE_SECONDS, "compile", 2)
    monkeypatch.setattr(pool, "cores", lambda: 1)

    plan = solve(SAMPLE, seconds=0.001)

    assert (plan.search_failure, plan.km < 0.75 * plan.cascade_km) == (None, True)


def test_a_tiny_problem_does_not_wait_out_its_seconds() -> None:
    started = time.monotonic()

    plan = solve(on_a_road([{"at": 5, "daily_use": 10}, {"at": 9, "daily_use": 10}], [50, 50]), seconds=600)

    assert (plan.method, plan.km) == ("search", 18)
    assert time.monotonic() - started < 60


@pytest.mark.parametrize(("daily_use", "seconds"), [(0, 10), (10, 0)])
def test_no_child_is_needed_with_nothing_to_do_or_no_time(
    daily_use: int, seconds: int, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.setattr(pool, "_spawn", lambda: pytest.fail("a child was started"))

    plan = solve(on_a_road([{"at": 5, "daily_use": daily_use}]), seconds=seconds)

    assert (plan.method, plan.units) == ("search", daily_use)


@pytest.mark.parametrize("program", [CRASHES, BABBLES, RAISES])
def test_the_cascades_plan_goes_out_when_a_child_fails(program, monkeypatch):
    monkeypatch.setattr(pool, "CHILD", ("-c", program))

    plan = solve(SAMPLE, seconds=0.2)

    assert (plan.method, plan.search_failure, plan.routes) == ("cascade", "crashed", cascade(SAMPLE).routes)


@pytest.mark.parametrize(
    ("phase", "manner"),
    [
        ("start", "sleep"),
        ("load", "sleep"),
        ("wait", "sleep"),
        pytest.param("compile", "stop", marks=on_linux),
        ("ready", "sleep"),
        ("search", "spin"),
    ],
)
def test_a_child_frozen_in_any_phase_still_gives_the_drivers_routes(phase, manner, monkeypatch, caplog):
    monkeypatch.setattr(pool, "CHILD", ("-c", FREEZES.format(phase=phase, manner=manner)))
    monkeypatch.setattr(pool, "cores", lambda: 1)
    monkeypatch.setitem(watchdog.PATIENCE_SECONDS, phase, 0.3)

    plan = solve(on_a_road([{"at": 5, "daily_use": 10}]), iterations=10)

    assert (plan.method, plan.search_failure, drops(plan)) == ("cascade", "hung", {"1": [[("A", 10)]]})
    assert f"no progress in the phase {phase}" in caplog.text


@pytest.mark.parametrize(
    ("steps_every", "share_of_processor", "hung_after"),
    [(None, 0, 31), (None, 1, 31), (None, 0.25, 121), (None, 0.01, 301), (29, 0, None), (250, 0.05, None)],
    ids=["asleep", "spinning", "spinning under load", "starved", "a slow disk", "a loaded computer"],
)
def test_only_progress_extends_a_deadline(steps_every, share_of_processor, hung_after):
    dog = watchdog.Watchdog()

    def is_hung(second):
        steps = second // steps_every if steps_every else 0
        return dog.is_hung(watchdog.Pulse("search", steps, 0, second * share_of_processor), 1)

    assert next(filter(is_hung, range(1000)), None) == hung_after


def test_an_overloaded_plan_never_leaves_the_planner(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(pool, "CHILD", ("-c", OVERLOADS))
    problem = on_a_road([{"at": 5, "daily_use": 100}, {"at": 6, "daily_use": 100}], [100, 100])

    plan = solve(problem, iterations=10)

    assert (plan.method, plan.search_failure, check(problem, plan)) == ("cascade", "invalid", [])


def test_a_child_that_cannot_start_counts_as_a_crash(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(sys, "executable", str(tmp_path / "no-python"))

    assert solve(SAMPLE, iterations=10).search_failure == "crashed"


def test_look_ahead_falls_back_to_the_cascade_on_those_that_cannot_wait(
    monkeypatch: pytest.MonkeyPatch,
) -> None:
    monkeypatch.setattr(pool, "CHILD", ("-c", CRASHES))
    stations = [{"at": 5, "daily_use": 10, "stock": 12}, {"at": 9, "daily_use": 10, "stock": 22}]

    plan = solve(on_a_road(stations, cover_days=3), policy="look-ahead", iterations=10)

    assert (plan.method, plan.policy, plan.search_failure) == ("cascade", "look-ahead", "crashed")
    assert (drops(plan), plan.next_visit_days) == ({"1": [[("A", 18)]]}, {"B": 1})


@on_linux
def test_children_run_meekly_ignore_ctrl_c_and_die_with_their_parent() -> None:
    command = [sys.executable, "-c", PLANS_AND_NAMES_ITS_CHILDREN]
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=ROOT) as parent:
        try:
            assert parent.stdout
            children = list(map(int, parent.stdout.readline().split()))
            meek = min(19, os.nice(0) + 1)
            assert eventually(lambda: all(os.getpriority(os.PRIO_PROCESS, pid) >= meek for pid in children))
            os.kill(children[0], signal.SIGINT)
            time.sleep(0.3)
            assert all(map(is_running, children))
        finally:
            parent.kill()

    assert eventually(lambda: not any(map(is_running, children)), seconds=5)


def test_a_script_needs_no_main_guard_and_the_parent_stays_light(tmp_path: Path) -> None:
    script = tmp_path / "script.py"
    script.write_text(
        f"import sys; sys.path.insert(0, {str(ROOT)!r}); import planner\n"
        "print('scipy' in sys.modules)\n"
        "from bot.depot.sample import sample_problem\n"
        "print(planner.solve(sample_problem(), iterations=10).method, 'numba' in sys.modules)\n"
    )

    ran = subprocess.run([sys.executable, script], capture_output=True, text=True, cwd=tmp_path, check=True)

    assert (ran.stdout.split(), ran.stderr) == (["False", "search", "False"], "")


@pytest.mark.parametrize(
    "request_",
    [{"method": "cascade", "policy": "look-ahead"}, {"method": "best"}, {"seconds": -1}, {"iterations": -1}],
)
def test_a_senseless_request_is_refused(request_: dict[str, Any]) -> None:
    with pytest.raises(ValueError, match=r"should|needs"):
        solve(SAMPLE, **request_)
