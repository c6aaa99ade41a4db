import io
import shutil
import sys
from datetime import timedelta

import pytest
from pypdf import PdfReader

from bot.planning import draft
from bot.service import plan_tasks
from planner import Plan, Problem, check
from storage import plans
from tests.bot.town import MONDAY, TUESDAY, WEDNESDAY, at

ROUTE = """\
🚚 Truck A · Tue 2 Jun · rev. 1

TRIP 1: load 150, leave at 07:00

1. La Ceiba (1)
Leave 120, about 07:14
Calle 3 #12
https://maps.google.com/?q=20.05000,-75.87000

2. Calle 23 (3)
Leave 30, about 07:32
https://maps.google.com/?q=20.06000,-75.87000

Back at the depot about 08:04."""


def pdf_text(phone):
    document = next(message.document for message in reversed(phone.messages) if message.document)
    return PdfReader(io.BytesIO(document)).pages[0].extract_text()


def issued(town):
    return [tuple(row) for row in town.db.rows("SELECT day, revision, origin FROM plans ORDER BY 1, 2")]


def test_the_cutoff_tells_everyone_their_part(town):
    boss, driver, spare, short, full = (
        town.boss,
        town.driver(),
        town.driver("C"),
        town.clerk(),
        town.clerk("4"),
    )
    town.go(MONDAY, "17:59:59")
    assert issued(town) == []
    town.go(MONDAY, "18:00")
    assert town.heard(driver).startswith(ROUTE)
    assert town.say(driver, "/route").startswith(ROUTE)
    assert "You have no deliveries" in town.heard(spare)
    assert "120 cylinders about 07:14, on truck A" in town.heard(short)
    assert "you have enough" in town.heard(full)
    assert "No driver: truck B" in town.heard(boss)
    assert boss.messages[-1].filename == "plan-2026-06-02-r1.pdf"
    exported = town.export("plan")
    assert check(Problem(**exported["problem"]), Plan(**exported)) == []


def test_a_dawn_cutoff_plans_the_same_day(town):
    town.set(cutoff="05:00")
    town.go(TUESDAY, "04:59")
    assert issued(town) == []
    town.go(TUESDAY, "05:00")
    assert issued(town) == [(TUESDAY, 1, "cutoff")]


def test_stock_at_departure_is_the_count_less_the_use_since(town):
    town.say(town.clerk("4"), "250", date=int(at(MONDAY, "12:00").timestamp()))
    town.go(MONDAY, "18:00")
    assert town.planned_stock()["4"] == 250 - 100 // 2


def test_a_silent_station_is_planned_on_its_estimate_and_marked(morning):
    morning.go(TUESDAY, "17:10")
    for station, stock in (("2", "60"), ("3", "40"), ("4", "300")):
        morning.say(morning.clerk(station), stock)
    morning.go(TUESDAY, "18:00")
    assert morning.planned_stock()["1"] == 81  # 120 came at 07:14; a day's 40 less 14 minutes' were sold
    assert "planned on an estimate: La Ceiba\n" in morning.heard(morning.boss)


def test_the_evening_before_a_closed_day_plans_the_next_departure(town):
    town.set(working_days="wed-mon")
    town.say(town.clerk("4"), "350")
    town.go(MONDAY, "18:00")
    assert issued(town) == [(WEDNESDAY, 1, "cutoff")]
    assert town.planned_stock()["4"] == 250  # it sells on Tuesday too


def test_a_draft_goes_to_nobody_else_and_is_not_stored(town):
    driver = town.driver()
    assert "DRAFT for Tue 2 Jun" in town.say(town.boss, "/plan")
    assert "DRAFT" in pdf_text(town.boss)
    assert town.heard(driver) == ""
    assert issued(town) == []
    assert "no route for Tue 2 Jun yet" in town.say(driver, "/route")


def test_plan_returns_the_one_in_force_until_its_day_is_over(morning):
    assert morning.say(morning.boss, "/plan") == "📋 Plan for Tue 2 Jun, revision 1"
    assert "DRAFT for Wed 3 Jun" in morning.say(morning.boss, "/plan tomorrow")
    morning.go(TUESDAY, "15:01")
    assert "DRAFT for Wed 3 Jun" in morning.say(morning.boss, "/plan")


def test_after_send_the_cutoff_issues_nothing(town):
    town.say(town.boss, "/send")
    town.go(MONDAY, "18:00")
    assert issued(town) == [(TUESDAY, 1, "send")]


def test_a_further_send_tells_only_those_whose_part_changed(town):
    a, b, spare, one, two = town.driver(), town.driver("B"), town.driver("C"), town.clerk(), town.clerk("2")
    town.say(town.boss, "/send")
    town.say(two, "50")
    town.hush()
    assert "The route of truck B changed." in town.say(town.boss, "/send")
    assert "Your route has changed" in town.heard(b)
    assert "40 cylinders about" in town.heard(two)
    assert town.heard(a) == town.heard(spare) == town.heard(one) == ""
    assert "Route confirmed" in town.tap(a, "Got it")


def test_a_driver_whose_work_is_gone_is_told(town):
    driver = town.driver("B")
    town.say(town.boss, "/send")
    town.say(town.boss, "/stock 2 90")
    town.say(town.boss, "/send")
    assert "Your route is cancelled" in town.heard(driver)


def test_the_search_plans_through_the_bot_and_an_unchanged_send_moves_nobody(town):
    town.set(method="search", seconds=0.3)
    town.say(town.boss, "/send")
    assert town.export("plan")["method"] == "search"
    assert "No route changed." in town.say(town.boss, "/send")


def test_look_ahead_tells_a_skipped_station_when_to_expect_a_truck(town):
    clerk = town.clerk("4")
    town.set(method="search", policy="look-ahead", seconds=0.3)
    town.go(MONDAY, "18:00")
    visit = TUESDAY + timedelta(town.export("plan")["next_visit_days"]["4"])
    assert TUESDAY < visit <= TUESDAY + timedelta(4)  # it holds four days
    assert f"Expect the next one on {visit:%a} {visit.day} Jun" in town.heard(clerk)


def test_when_the_search_dies_the_cascades_plan_goes_out_and_the_dispatcher_is_told(town, monkeypatch):
    boss, driver = town.boss, town.driver()
    town.set(method="search")
    monkeypatch.setattr(sys, "executable", shutil.which("false"))
    town.go(MONDAY, "18:00")
    assert "The route search failed" in town.heard(boss)
    assert town.heard(driver).startswith(ROUTE)


def test_a_missed_cutoff_is_made_up_after_the_waiting_reports(idle):
    with idle.stage.bot_running():
        clerk = idle.clerk()
    for stock in range(150, -1, -1):  # more than one batch
        clerk.send(str(stock + 7))
    idle.stage.now = at(TUESDAY, "05:00")
    with idle.stage.bot_running():
        idle.stage.wait_for(lambda: issued(idle))
    assert issued(idle) == [(TUESDAY, 1, "cutoff")]
    assert idle.planned_stock()["1"] == 7


def test_a_plan_made_up_after_the_departure_starts_from_now(idle):
    idle.change("3", opens_minute=60, closes_minute=400)
    with idle.stage.bot_running():
        driver = idle.driver()
    idle.stage.now = at(TUESDAY, "10:00")
    with idle.stage.bot_running():
        assert "leave at 10:30" in idle.heard(driver)
    problem = idle.export("plan")["problem"]
    assert (problem["shift_minutes"], problem["stations"][2]["closes_minute"]) == (480 - 210, 400 - 210)


def test_a_cutoff_is_not_made_up_once_its_day_is_over(idle):
    with idle.stage.bot_running():
        idle.stage.settle()
    idle.stage.now = at(TUESDAY, "15:00")
    with idle.stage.bot_running():
        idle.say(idle.boss, "/status")
    assert issued(idle) == []


def test_a_cutoff_from_before_the_first_run_is_not_made_up(idle):
    idle.stage.now = at(TUESDAY, "08:00")
    with idle.stage.bot_running():
        idle.say(idle.boss, "/status")
        assert issued(idle) == []
        idle.say(idle.boss, "/send today")
    assert issued(idle) == [(TUESDAY, 1, "send")]


def test_a_cutoff_that_cannot_plan_says_why_once(town):
    boss = town.boss
    town.set(depot="none")
    town.go(MONDAY, "18:00")
    town.go(MONDAY, "18:10")
    assert town.heard(boss).count("The depot has no place yet") == 1


def test_a_cutoff_that_keeps_crashing_ends_in_an_alert(town, monkeypatch):
    boss = town.boss
    monkeypatch.setattr(draft, "solve", lambda *_args, **_options: 1 / 0)
    town.go(MONDAY, "18:00")
    assert "I could not make the plan for Tue 2 Jun" in town.heard(boss)


def test_a_failing_pdf_does_not_stop_the_routes(town, monkeypatch):
    boss, driver = town.boss, town.driver()
    monkeypatch.setattr("bot.pdf.plan.plan_pdf", lambda *_args, **_options: 1 / 0)
    town.go(MONDAY, "18:00")
    assert "TRIP 1" in town.heard(driver)
    assert "could not do that" in town.heard(boss)


def test_a_truck_that_breaks_down_during_the_search_gets_no_route(town, monkeypatch):
    boss, searches = town.boss, []

    def slow_search(brief):
        if not searches:
            boss.send("/truck B off")
            town.stage.wait_for(
                lambda: any("out of service" in message.text for message in boss.messages[1:])
            )
        searches.append(brief)
        return draft.make_draft(brief)

    monkeypatch.setattr(plan_tasks, "make_draft", slow_search)
    town.go(MONDAY, "18:00")
    assert list(town.stops()) == ["A"]
    assert town.export("plan")["unserved"] == [{"station": "2", "units": 80, "reason": "no_truck"}]


def test_a_station_with_no_place_is_listed_and_sinks_nothing(town):
    boss, clerk = town.boss, town.clerk("2")
    town.change("2", lat=None, lon=None)
    town.go(MONDAY, "18:00")
    assert "for lack of a location: San Germán" in town.heard(boss)
    assert "share its location" in town.heard(clerk)
    assert town.stops() == {"A": [("1", 120), ("3", 30)]}


def test_a_long_route_is_split_within_telegrams_limits(town):
    driver = town.driver("C")
    town.change("4", opening_stock=0, daily_use=400, pinned_truck="C", name="ñ" * 5000, address="🏠" * 5000)
    town.set(shift_minutes="none")
    town.go(MONDAY, "18:00")
    text = town.heard(driver)
    assert text.count("Leave 20") == 60
    assert text.count("Tue 2 Jun · rev. 1") == 5


def test_the_database_itself_refuses_a_second_cutoff_plan(morning):
    first = plans.in_force(morning.db, TUESDAY)
    second = plans.IssuedPlan(
        TUESDAY, 2, "cutoff", first.issued_at + timedelta(1), first.leaves_at, first.ends_at
    )
    with pytest.raises(Exception, match="UNIQUE"), morning.db.transaction():
        plans.add(morning.db, second, b"{}")


def test_two_reminders_go_only_to_the_silent(morning):
    boss, prompt, late, silent = morning.boss, *map(morning.clerk, "123")
    morning.go(TUESDAY, "15:30")
    morning.say(prompt, "85")
    morning.hush()
    morning.go(TUESDAY, "16:00")
    assert "before 18:00, for the plan of Wed 3 Jun" in morning.heard(late)
    morning.say(late, "60")
    morning.go(TUESDAY, "17:30")
    assert morning.heard(silent).count("⏰") == 2
    assert morning.heard(prompt) == morning.heard(late) == ""
    assert "Calle 23 (3), 4\n" in morning.heard(boss)


def test_after_an_outage_only_the_latest_reminder_goes_and_not_to_those_whose_report_waited(idle):
    idle.stage.now = at(MONDAY, "12:00")
    with idle.stage.bot_running():
        silent, waited = idle.clerk("1"), idle.clerk("2")
    waited.send("10")
    idle.stage.now = at(MONDAY, "17:45")
    with idle.stage.bot_running():
        assert idle.heard(silent).count("⏰") == 1
        assert "⏰" not in idle.heard(waited)


def test_the_dispatcher_hears_of_unconfirmed_routes_before_the_trucks_leave(town):
    boss, driver = town.boss, town.driver()
    town.go(MONDAY, "18:00")
    town.say(driver, "/confirmar")
    town.heard(boss)
    town.go(TUESDAY, "06:30")
    assert town.heard(boss) == "⏰ These trucks have not confirmed today's route: B."


def test_status_shows_who_has_reported_and_who_is_running_out(town):
    town.say(town.clerk("4"), "50")
    status = town.say(town.boss, "/estado")
    assert "Reported: 1 of 4.\nSilent: La Ceiba (1), San Germán (2), Calle 23 (3)" in status
    assert "La Ceiba (1): 0 (empty)\nSan Germán (2): 10 (0.3 days of cover)\nStation 4: 50 (0.5" in status
