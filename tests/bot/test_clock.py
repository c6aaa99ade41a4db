"""The computer's clock goes wrong, and Telegram's does not."""

from datetime import datetime, timedelta

import pytest

from bot import mail
from bot.demo.telegram import Dropped
from bot.depot.state import Depot
from bot.language import lines
from bot.mail import Letter
from storage import plans
from tests.bot.town import MONDAY, TUESDAY, at

HOUR, DAY, YEAR = timedelta(hours=1), timedelta(days=1), timedelta(days=364)


def issued(town):
    return town.db.rows("SELECT day, issued_at FROM plans")


def set_pc(town, error):
    town.stage.pc_error = error
    town.stage.settle()


@pytest.mark.parametrize(
    ("error", "told"), [(4 * HOUR, "4 hours fast"), (YEAR, "12 months fast"), (-9 * YEAR, "9 years slow")]
)
def test_a_computer_that_starts_wrong_plans_by_telegrams_time_and_says_so_once(idle, error, told):
    idle.stage.now, idle.stage.pc_error = at(MONDAY, "14:05"), error
    with idle.stage.bot_running():
        boss = idle.boss
    with idle.stage.bot_running():
        idle.go(MONDAY, "17:59")
        assert issued(idle) == []
        idle.go(MONDAY, "18:00")
        set_pc(idle, timedelta(0))
    assert issued(idle) == [(TUESDAY, at(MONDAY, "18:00"))]
    (warning,) = (message.text for message in boss.messages if "🕒" in message.text)
    assert told in warning
    assert [copy.name for copy in idle.stage.home.backups.glob("*.db")] == [f"daily-{MONDAY}.db"]


@pytest.mark.parametrize("jump", [HOUR, 60 * DAY, -HOUR, -60 * DAY])
def test_a_jump_while_running_issues_no_plan_and_loses_none(town, jump):
    boss, clerk = town.boss, town.clerk()
    town.stage.pc_error = jump
    assert "plan of Tue 2 Jun" in town.say(clerk, "5")
    assert issued(town) == []
    assert town.db.value("SELECT received_at FROM inbox ORDER BY id DESC") == town.stage.now
    town.go(MONDAY, "18:00")
    assert issued(town) == [(TUESDAY, at(MONDAY, "18:00"))]
    set_pc(town, timedelta(0))
    set_pc(town, jump)
    assert sum("🕒" in message.text for message in boss.messages) == 2


@pytest.mark.parametrize("jump", [60 * DAY, -60 * DAY])
def test_a_jump_of_the_systems_own_clock_does_not_stall_the_scheduler(town, monkeypatch, jump):
    class Jumped(datetime):
        @classmethod
        def now(cls, tz=None):
            return datetime.now(tz) + jump

    for module in ("apscheduler.schedulers.base", "bot.service.running"):
        monkeypatch.setattr(f"{module}.datetime", Jumped)
    town.go(MONDAY, "18:00")
    assert issued(town) == [(TUESDAY, at(MONDAY, "18:00"))]


def test_a_prompt_yes_is_taken_from_a_computer_three_minutes_fast(town):
    clerk = town.clerk("3")
    set_pc(town, timedelta(minutes=3))
    assert "/yes" in town.say(clerk, "150")
    town.say(clerk, "yes")
    assert town.counts() == [("3", 150)]


def test_offline_and_in_other_processes_the_last_known_difference_holds(idle):
    def offline(_method, _arguments):
        raise Dropped

    with idle.stage.bot_running():
        set_pc(idle, YEAR)
    idle.stage.now, idle.telegram.before = at(TUESDAY, "03:00"), offline
    assert Depot(idle.db, idle.stage.pc_clock).now == idle.stage.now
    with idle.stage.bot_running():
        idle.stage.wait_for(idle.stage.home.daily_backup(TUESDAY).exists)


def test_with_no_date_in_the_answers_the_computers_clock_is_used(idle):
    idle.telegram.gives_date = False
    with idle.stage.bot_running():
        boss = idle.boss
        idle.go(MONDAY, "18:00")
    assert issued(idle) == [(TUESDAY, at(MONDAY, "18:00"))]
    assert not any("🕒" in message.text for message in boss.messages)


def test_a_first_run_by_a_slow_clock_makes_up_no_cutoff_from_before_it(idle):
    idle.stage.now, idle.stage.pc_error = at(MONDAY, "19:00"), -YEAR
    with idle.stage.bot_running():
        idle.stage.settle()
    assert issued(idle) == []


def test_a_waiting_reminder_is_not_dropped_by_a_fast_clock(idle):
    mail.send(idle.depot, 7, "en", Letter(lines("reminder"), expires_at=idle.stage.now + HOUR))
    idle.stage.pc_error = DAY
    with idle.stage.bot_running():
        idle.stage.settle()
    assert [message.text for message in idle.telegram.sent] == ["reminder"]


def test_what_a_wrong_clock_has_stored_does_no_harm_now_or_when_its_day_comes(idle):
    idle.stage.now, idle.telegram.gives_date = at(MONDAY + YEAR, "17:40"), False
    with idle.stage.bot_running():
        boss, clerk = idle.boss, idle.clerk("1")
        idle.go(MONDAY + YEAR, "18:00")
    idle.stage.now, idle.telegram.gives_date = at(MONDAY, "17:40"), True
    assert (plans.unfinished(idle.db, idle.stage.now), plans.latest(idle.db, idle.stage.now)) == ([], None)
    with idle.stage.bot_running():
        idle.stage.wait_for(lambda: not plans.latest(idle.db))
        assert "withdrawn a plan for Tue 1 Jun of 2027" in idle.heard(boss)
        idle.say(clerk, "/stock 120")
        idle.go(MONDAY, "18:00")
        idle.go(TUESDAY, "08:00")
        idle.say(clerk, "/stock 0")
        assert "has run out" in idle.heard(boss)
        idle.go(MONDAY + YEAR, "18:00")
    assert plans.in_force(idle.db, TUESDAY + YEAR).revision == 2


def test_backups_dated_by_a_wrong_clock_rotate_out_first(idle):
    home = idle.stage.home
    real = [home.daily_backup(MONDAY - ago * DAY) for ago in range(13, -1, -1)]
    for copy in (home.daily_backup(MONDAY + YEAR), *real):
        home.back_up(copy)
    assert sorted(home.backups.iterdir()) == real
