"""What the depot's own computer can do to the bot: a search that will not run, held files, proxies."""

import logging
import socketserver
import sys
import threading
from pathlib import Path, PureWindowsPath
from types import SimpleNamespace

import pytest

from bot import proxies
from bot.cli.errors import explain
from bot.cli.reach import out_of_reach
from bot.depot.home import Home
from bot.language import Refusal
from bot.link import logs
from bot.planning import draft
from bot.roads import osrm, sources
from bot.wording import computer
from planner.search import cache
from planner.workers import pool, watchdog
from storage import plans
from storage.records import DEPOT_ID
from tests.bot.town import MONDAY, TUESDAY, WEDNESDAY

NO_RUNTIME = """
import os, pickle
os.write(1, pickle.dumps("ImportError: DLL load failed while importing _typeconv"))
"""


def test_a_frozen_search_gives_the_drivers_routes_and_the_dispatcher_a_cure(town, monkeypatch):
    boss, driver = town.boss, town.driver()
    town.set(method="search")
    monkeypatch.setattr(pool, "CHILD", ("-c", "import time; time.sleep(600)"))
    monkeypatch.setitem(watchdog.PATIENCE_SECONDS, "start", 0.2)

    town.go(MONDAY, "18:00")

    told = town.heard(boss)
    assert "The route search got stuck" in told
    assert "reparto doctor" in told
    assert "TRIP 1" in town.heard(driver)


def test_the_bot_compiles_as_it_starts_and_says_at_once_if_it_cannot(idle, monkeypatch):
    with idle.stage.bot_running():
        boss = idle.boss
    idle.set(method="search")
    monkeypatch.setattr(cache, "needs_building", lambda: True)
    monkeypatch.setattr(pool, "CHILD", ("-c", NO_RUNTIME))

    with idle.stage.bot_running():
        idle.stage.wait_for(lambda: "Visual C++" in boss.messages[-1].text)

    assert plans.in_force(idle.db, TUESDAY) is None


def test_failures_at_one_cutoff_do_not_count_against_the_next(town, monkeypatch):
    solve, fails = draft.solve, iter([True, True, False] * 2)

    def flaky(*arguments, **options):
        if next(fails):
            raise MemoryError
        return solve(*arguments, **options)

    monkeypatch.setattr(draft, "solve", flaky)
    town.go(MONDAY, "18:00")
    town.go(TUESDAY, "18:00")

    assert plans.in_force(town.db, TUESDAY)
    assert plans.in_force(town.db, WEDNESDAY)


@pytest.mark.parametrize(
    ("detail", "status", "cure"),
    [
        ("ImportError: DLL load failed while importing _typeconv", None, "Visual C++"),
        ("OSError: Could not find/load shared object file 'llvmlite.dll'", None, "Visual C++"),
        ("a child ended", -4, "processor is too old"),
        ("a child ended", 0xC000001D, "processor is too old"),
        ("ModuleNotFoundError: No module named 'numba'", None, "Delete the folder .venv"),
        ("a child ended with status -9", -9, "memory ran out"),
    ],
)
def test_a_search_that_cannot_run_has_its_cure(detail, status, cure):
    assert cure in str(computer.search_cure("crashed", detail, status))


@pytest.mark.parametrize(
    ("largest", "version", "cure"), [(2**31 - 1, (3, 12), "32-bit"), (2**63 - 1, (3, 99), "too new")]
)
def test_an_unfit_python_is_blamed_before_its_libraries(largest, version, cure, monkeypatch):
    monkeypatch.setattr(computer, "sys", SimpleNamespace(maxsize=largest, version_info=version))
    assert cure in str(computer.search_cure("crashed", "ImportError: DLL load failed", None))


def test_any_command_names_the_processor_that_numpy_refuses():
    refusal = "NumPy was built with baseline optimizations: \n(X86_V2) but your machine doesn't support:"
    assert "processor is too old" in str(explain(RuntimeError(refusal))[1])


@pytest.mark.parametrize("held", ["reparto.log", "reparto.log.2"])
def test_a_log_that_another_program_holds_costs_no_older_log(held, tmp_path, monkeypatch):
    def as_on_windows(path, target, replace=Path.replace):
        if held in (path.name, target.name) and (tmp_path / held).exists():
            raise PermissionError
        return replace(path, target)

    def contents():
        return [(tmp_path / f"reparto.log.{number}").read_text().split() for number in (1, 2, 3, 4)]

    for number in (1, 2, 3):
        (tmp_path / f"reparto.log.{number}").write_text(f"old{number}")
    handler = logs._RotatingFile(tmp_path / "reparto.log", maxBytes=8, backupCount=logs.OLD_FILES)
    with monkeypatch.context() as holding:
        holding.setattr(Path, "replace", as_on_windows)
        for number in range(6):
            handler.emit(logging.makeLogRecord({"msg": f"line{number}"}))
    handler.emit(logging.makeLogRecord({"msg": "freed"}))
    handler.close()

    assert contents() == [[f"line{number}" for number in range(6)], ["old1"], ["old2"], ["old3"]]


def test_a_task_is_not_given_a_share_or_an_encrypted_folder(tmp_path, monkeypatch):
    home = Home(tmp_path)
    home.backups.mkdir()
    assert out_of_reach(home) is None

    with monkeypatch.context() as mapped:
        mapped.setattr(Path, "resolve", lambda path: PureWindowsPath(r"\\server\share") / path.name)
        assert "network share" in str(out_of_reach(home))
    with monkeypatch.context() as encrypted:
        attributes = {home.backups: SimpleNamespace(st_file_attributes=0x4000)}
        encrypted.setattr(Path, "stat", lambda path, **_: attributes.get(path, SimpleNamespace()))
        said = str(out_of_reach(home))
    assert said.startswith(f"{home.backups} is encrypted")


def test_the_road_server_is_reached_through_a_socks_proxy_as_telegram_is(monkeypatch):
    greetings = []

    class NoProxy(socketserver.BaseRequestHandler):
        def handle(self):
            greetings.append(self.request.recv(3))
            self.request.sendall(b"HTTP/1.1 400 Bad Request\r\n\r\n")

    with socketserver.TCPServer(("127.0.0.2", 0), NoProxy) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        address = "{}:{}".format(*server.server_address)  # not 127.0.0.1, for which no proxy is used
        monkeypatch.setattr(proxies, "getproxies", lambda: {"all": f"socks://{address}"})
        monkeypatch.setattr(proxies, "proxy_bypass", lambda _host: False)
        try:
            with pytest.raises(Refusal, match="off or busy"):
                osrm.fetch_table(f"http://{address}", {DEPOT_ID: (20, -75)}, pause=lambda _seconds: None)
        finally:
            server.shutdown()

    assert greetings[0] == b"\x05\x01\x00"


@pytest.mark.parametrize("address", ["ftp://127.0.0.1:21", "http://127.0.0.1:port"])
def test_a_senseless_proxy_is_named(address, monkeypatch):
    monkeypatch.setattr(proxies, "getproxies", lambda: {"all": address})
    monkeypatch.setattr(proxies, "proxy_bypass", lambda _host: False)
    with pytest.raises(Refusal, match="proxy's address"):
        proxies.proxy_for("http://127.0.0.2:5000")


def test_any_failure_to_fetch_roads_is_told_once_and_not_tried_again_at_once(town, monkeypatch):
    boss, tries = town.boss, []
    query = SimpleNamespace(fetch=lambda: tries.append(1) or 1 / 0, store=None)
    monkeypatch.setattr(sources, "overdue_query", lambda _depot: query)

    town.stage.wait_for(lambda: tries and len(boss.messages) > boss.seen)

    assert town.heard(boss).count("could not fetch road distances") == 1


def test_the_launcher_and_the_doctor_agree_on_the_newest_python():
    import run

    assert run.NEWEST_PYTHON == computer.NEWEST_PYTHON >= sys.version_info[:2]
