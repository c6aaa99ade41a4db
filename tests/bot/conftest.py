import shutil
import threading

import pytest

from bot.demo.stage import staged
from tests.bot.fake_osrm import FakeOsrm
from tests.bot.town import MONDAY, TUESDAY, WEDNESDAY, Town, at, populate


@pytest.fixture
def idle(tmp_path):
    """The town on Monday at 17:40, after its shops have shut and both reminders, with the bot not started."""
    with staged(tmp_path / "home", at(MONDAY, "17:40"), speed=100) as stage:
        populate(stage.depot)
        yield Town(stage)
        assert [refusal.description for refusal in stage.telegram.refusals] == []


@pytest.fixture
def town(idle):
    with idle.stage.bot_running():
        idle.stage.settle()
        yield idle


@pytest.fixture(scope="session")
def first_morning(tmp_path_factory):
    """Played once, since hundreds of tests begin with it."""
    with staged(tmp_path_factory.mktemp("morning"), at(MONDAY, "17:40"), speed=100) as stage:
        populate(stage.depot)
        town = Town(stage)
        with stage.bot_running():
            _everyone = town.boss, *map(town.driver, "ABC"), *map(town.clerk, "1234")
            town.go(MONDAY, "18:00")
            town.go(TUESDAY, "07:10")
            town.hush()
            stage.wait_for(stage.home.daily_backup(TUESDAY).exists)  # or it is copied half written
    return town


@pytest.fixture
def morning(first_morning, tmp_path):
    """Tuesday at 07:10. Truck A is on its way to 1 (120) and 3 (30), and truck B to 2 (80)."""
    unfinished = shutil.ignore_patterns("*.partial*")  # a backup that the bot had begun as it stopped
    shutil.copytree(first_morning.stage.home.path, tmp_path / "home", ignore=unfinished)
    with staged(tmp_path / "home", first_morning.stage.now, speed=100) as stage, stage.bot_running():
        yield first_morning.continued_on(stage)
        assert [refusal.description for refusal in stage.telegram.refusals] == []


@pytest.fixture
def osrm():
    with FakeOsrm() as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.shutdown()


@pytest.fixture
def next_dawn(morning):
    """Nothing was marked on Tuesday, and Wednesday's plan is out."""
    morning.go(TUESDAY, "18:00")
    assert morning.stops(WEDNESDAY)["A"]
    return morning
