"""A database from any release opens whole. Each dump in formats/ holds the same morning in the test town."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from bot.demo.stage import staged
from storage.database import migrations
from tests.bot.town import TUESDAY, Town, at

DUMPS = sorted(Path(__file__).with_name("formats").glob("*.sql"))
INVITATION = "62qjc9ngpq9wrv5a"


@pytest.fixture(params=DUMPS, ids=lambda dump: f"format {dump.stem}")
def upgraded(request, tmp_path):
    with closing(sqlite3.connect(tmp_path / "reparto.db")) as old:
        old.executescript(request.param.read_text("utf-8"))
    with staged(tmp_path, at(TUESDAY, "07:25"), speed=100) as stage, stage.bot_running():
        stage.settle()
        yield Town(stage)


def test_every_format_has_a_dump():
    assert {int(dump.stem) for dump in DUMPS} == set(range(1, len(migrations()) + 1))


def test_the_day_goes_on_where_it_stopped(upgraded):
    boss, driver_a, driver_b, _clerk_1, clerk_2, clerk_3, newcomer = map(upgraded.stage.phone, "1234567")
    assert boss.messages[-1].document.startswith(b"%PDF")  # a waiting task
    assert "Leave 80" in upgraded.heard(driver_b)  # a queued message
    assert "7 cilindros" in upgraded.heard(clerk_2)  # an unread report, in the language that was chosen
    upgraded.say(clerk_3, "/yes")  # an open question
    upgraded.say(driver_a, "/done 2")
    assert "San Germán" in upgraded.say(newcomer, f"/start {INVITATION}")

    assert upgraded.counts() == [("1", 5), ("2", 10), ("2", 7), ("3", 150)]
    assert upgraded.deliveries() == [("1", "A", 108), ("3", "A", 36)]
    assert upgraded.stops() == {"A": [("1", 115), ("3", 36)], "B": [("2", 80)]}
    plan = upgraded.export("plan")
    assert (plan["revision"], plan["km"], plan["problem"]["depot_stock"]) == (1, 30, 900)
    assert [truck["id"] for truck in plan["problem"]["trucks"]] == ["A", "B"]
    assert [station["daily_use"] for station in plan["problem"]["stations"]] == [40, 30, 22]
    assert len(upgraded.export("changes")) == 16
