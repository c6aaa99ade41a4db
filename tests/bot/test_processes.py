"""`reparto run` as a real process, with real kills."""

import os
import signal
import subprocess
import sys
from contextlib import closing, contextmanager
from datetime import timedelta

import pytest

from benchmarks.bot_process import BotProcess
from bot.demo.stage import staged
from bot.demo.telegram import TOKEN, ApiError, Dropped
from bot.depot.state import wall_clock
from tests.bot.town import MONDAY, TUESDAY, Town, at, populate


@pytest.fixture
def town(tmp_path):
    with staged(tmp_path, wall_clock(), speed=100) as stage:
        populate(stage.depot)
        town = Town(stage)
        town.set(reminders="none")
        yield town


@contextmanager
def running(town, *command, token=TOKEN):
    environment = {
        "REPARTO_HOME": str(town.stage.home.path),
        "REPARTO_TOKEN": token,
        "LANGUAGE": "en",
        "REPARTO_API_URL": town.stage.url,
    }
    arguments = [sys.executable, "-m", "bot", *(command or ["run"])]
    with subprocess.Popen(
        arguments, env=os.environ | environment, stderr=subprocess.PIPE, text=True
    ) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.mark.parametrize("moment", ["getUpdates", "sendMessage"])
def test_a_kill_as_a_batch_is_confirmed_or_answered_loses_and_doubles_nothing(town, moment):
    with running(town) as bot:
        clerks = [town.clerk(station) for station in "1234"]

        def kill(method, arguments):
            if method == moment and (method == "sendMessage" or "offset" in arguments):
                bot.kill()
                raise Dropped

        town.telegram.before = kill
        for clerk in clerks:
            clerk.send("/stock 7")
        bot.wait(60)
    town.telegram.before = lambda _method, _arguments: None
    with running(town):
        assert all("7 cylinders" in town.heard(clerk) for clerk in clerks)
    assert town.counts() == [(station, 7) for station in "1234"]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can limit another process")
def test_a_disk_that_takes_no_more_acknowledges_nothing_until_it_does(town):
    import resource

    with running(town) as bot:
        clerk = town.clerk()
        unlimited = resource.prlimit(bot.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(bot.pid, resource.RLIMIT_FSIZE, (0, unlimited[1]))
        clerk.send("/stock 7")
        assert any("Cannot write to the database" in line for line in bot.stderr)
        assert (len(town.telegram.queue), clerk.unread()) == (1, [])
        resource.prlimit(bot.pid, resource.RLIMIT_FSIZE, unlimited)
        assert "7 cylinders" in town.heard(clerk)


def test_a_second_run_and_a_restore_are_refused_and_a_stop_is_clean(town):
    with running(town) as first:
        town.clerk()
        town.stage.wait_for((backup := town.stage.home.daily_backup(town.depot.today)).exists)
        for command in (["run"], ["restore", str(backup)]):
            with running(town, *command) as second:
                assert "already running" in second.communicate(timeout=60)[1]
                assert second.returncode == 1
        first.terminate()
        assert "Traceback" not in first.communicate(timeout=60)[1]
        assert first.returncode == 0


def test_it_stops_when_told_to_even_if_started_in_the_background(town):
    inherited = signal.signal(signal.SIGINT, signal.SIG_IGN)  # as a script's `reparto run &` leaves it
    with running(town) as bot:
        signal.signal(signal.SIGINT, inherited)
        town.clerk()
        bot.terminate()
        assert bot.wait(30) == 0


def test_the_data_folder_can_be_an_argument_as_a_scheduled_task_needs(town, tmp_path):
    with running(town, "run", "--home", str(tmp_path / "other")) as bot:
        assert "no database at " + str(tmp_path / "other") in bot.communicate(timeout=60)[1]


def test_a_wrong_token_gives_one_clear_line(town):
    with running(town, token="1:not-the-right-one") as bot:
        (line,) = bot.communicate(timeout=60)[1].splitlines()
    assert (bot.returncode, "@BotFather" in line, "not-the-right-one" in line) == (2, True, False)
    assert f"Stopped: {line}" in town.stage.home.log.read_text("utf-8")


def test_the_token_is_never_logged(town):
    def echo(_method, _arguments):
        raise ApiError(502, f"no route to /bot{TOKEN}/getMe")

    town.telegram.before = echo
    with running(town) as bot:
        assert "no route to /bot<token>/getMe" in bot.stderr.readline()
        town.stage.wait_for(lambda: town.stage.home.log.exists() and town.stage.home.log.read_text("utf-8"))
    assert "no route to /bot<token>/getMe" in town.stage.home.log.read_text("utf-8")


def test_the_log_file_rotates(tmp_path):
    script = (
        "import logging, pathlib, sys; from bot.link.logs import FILE_ONLY, start_logging\n"
        "start_logging('', pathlib.Path(sys.argv[1]))\n"
        "for _ in range(80): logging.getLogger(FILE_ONLY).error('x' * 100_000)"
    )
    subprocess.run([sys.executable, "-c", script, tmp_path / "reparto.log"], check=True)
    assert [file.stat().st_size <= 1_000_000 for file in tmp_path.iterdir()] == [True] * 5


def test_a_power_cut_that_resets_the_clock_does_not_move_the_cutoff(idle):
    with closing(BotProcess(idle.stage)) as bot:
        boss = idle.boss
        bot.kill()
        bot.set_pc_error(timedelta(days=-9000))
        bot.restart()
        assert "25 years slow" in idle.heard(boss)
        bot.set_clock(at(MONDAY, "18:00"))
        idle.stage.settle()
    assert idle.db.rows("SELECT day, issued_at FROM plans") == [(TUESDAY, at(MONDAY, "18:00"))]
