"""A database from any release opens whole. Each dump in formats/ holds the same morning in the test town."""

import sqlite3
from contextlib import closing, contextmanager
from datetime import timedelta
from pathlib import Path

import pytest

from bot.demo.stage import staged
from bot.depot.home import Home
from bot.depot.state import Depot
from bot.review.period import Period
from bot.review.report import make_report
from storage.database import Database, migrations
from tests.bot.town import TUESDAY, WEDNESDAY, Town, at

DUMPS = sorted(Path(__file__).with_name("formats").glob("*.sql"))
INVITATION = "62qjc9ngpq9wrv5a"


def load(dump, path, more=""):
    with closing(sqlite3.connect(path)) as old:
        old.executescript(dump.read_text("utf-8") + more)


@contextmanager
def running(folder):
    with staged(folder, at(TUESDAY, "07:25"), speed=100) as stage, stage.bot_running():
        stage.settle()
        yield Town(stage)


@pytest.fixture(params=DUMPS, ids=lambda dump: f"format {dump.stem}")
def upgraded(request, tmp_path):
    load(request.param, tmp_path / "reparto.db")
    with running(tmp_path) as town:
        yield town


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


@pytest.mark.parametrize("dump", DUMPS, ids=lambda dump: f"format {dump.stem}")
def test_a_backup_restores(dump, tmp_path):
    load(dump, tmp_path / "backup.db")
    Home(tmp_path / "home").restore(tmp_path / "backup.db", at(TUESDAY, "07:25"))
    with running(tmp_path / "home") as town:
        assert town.deliveries() == [("1", "A", 108)]


def test_format_1s_question_about_a_delivery_takes_a_figure(tmp_path):
    marked_and_asked = """
        UPDATE stops SET delivered = 80, delivered_at = '2026-06-02T11:20:00+00:00' WHERE id = 3;
        DELETE FROM inbox WHERE NOT done;
        INSERT INTO questions VALUES
            (9, 105, 'receipt', 'receipt 3', '[{"stop": 3, "units": 80}]',
             '2026-06-02T11:20:00+00:00', NULL, 1);"""
    load(DUMPS[0], tmp_path / "reparto.db", marked_and_asked)
    with running(tmp_path) as town:
        *_others, clerk = map(town.stage.phone, "12345")
        town.say(clerk, "78")
        assert ("2", "B", 78) in town.deliveries()


def test_format_2s_question_about_which_of_two_stations_lapses(tmp_path):
    left_open = """UPDATE questions SET options = json_set(options, '$[0].stations', json('["2", "3"]'));"""
    load(DUMPS[1], tmp_path / "reparto.db", left_open)
    with running(tmp_path) as town:
        *_others, clerk = map(town.stage.phone, "123456")
        assert "no question waiting" in town.say(clerk, "/yes")


def test_format_2_keeps_its_losses_empties_and_choices(tmp_path):
    load(DUMPS[1], tmp_path / "reparto.db")
    with running(tmp_path) as town:
        assert [(loss["units"], loss["note"]) for loss in town.export("losses")] == [(3, "salidero")]
        assert town.stock("1", "empties") == 60
        town.go(TUESDAY, "18:00")
        assert ("1", 77) in town.stops(WEDNESDAY)["B"]


@pytest.mark.parametrize("dump", DUMPS, ids=lambda dump: f"format {dump.stem}")
def test_the_report_of_an_old_day_balances(dump, tmp_path):
    load(dump, tmp_path / "reparto.db")
    with closing(Database(tmp_path / "reparto.db")) as db:
        depot = Depot(db, lambda: at(TUESDAY, "23:00"), difference=timedelta(0))
        made = make_report(depot, Period(TUESDAY, TUESDAY))
    assert 0 < made.total.delivered == made.fleet_balance.delivered + made.depot.on_no_truck


def test_format_3_keeps_its_gate_its_phones_and_its_habits(tmp_path):
    load(DUMPS[2], tmp_path / "reparto.db")
    with running(tmp_path) as town:
        moved = {
            (row["from"], row["to"], row["units"]) for row in town.export("movements") if not row["assumed"]
        }
        assert {("outside", "depot", 500), ("depot", "truck:A", 151)} <= moved
        assert town.export("stations")[0]["phone"] == "5 000 0001"
        *_others, clerk = map(town.stage.phone, "1234")
        town.say(clerk, "61/109")
        assert town.counts()[-1] == ("1", 109)
