import io
import re
import shutil
import sys
from datetime import timedelta

import pytest
from pypdf import PdfReader

from bot.planning import draft
from bot.planning.inputs import prepare
from planner import solve
from planner.plan import Departure
from storage import network, plans
from storage.network import TruckRecord
from tests.bot.town import MONDAY, TUESDAY, WEDNESDAY, at


@pytest.fixture
def searches(monkeypatch):
    made = []

    def counted(problem, **options):
        made.append(options)
        return solve(problem, **options)

    monkeypatch.setattr(draft, "solve", counted)
    return made


@pytest.fixture
def held(town):
    """Tuesday's plan waits for approval."""
    _everyone = town.boss, town.driver(), town.clerk()
    town.set(approval="on")
    town.go(MONDAY, "18:00")
    return town


def test_the_draft_that_was_seen_goes_out_if_nothing_that_matters_has_changed(town, searches):
    town.say(town.boss, "/plan")
    town.say(town.clerk("4"), "390")
    town.say(town.boss, "/station 1 address Calle 9")
    town.go(MONDAY, "18:00")
    assert len(searches) == 1
    assert town.planned_stock()["4"] == 390


def test_a_draft_overtaken_by_a_count_is_the_start_of_the_next_search(town, searches):
    town.say(town.boss, "/plan")
    town.say(town.clerk("2"), "50")
    town.go(MONDAY, "18:00")
    assert town.stops()["B"] == [("2", 40)]
    assert searches[1]["previous"].delivered()["2"] == 80


def test_a_move_changes_the_kept_draft_with_no_search(town, searches):
    town.say(town.boss, "/plan")
    assert "changes these trucks: A, B.\nCost: +14.5 km" in town.say(town.boss, "/move 3 B")
    town.go(MONDAY, "18:00")
    assert (town.stops()["B"], len(searches)) == ([("2", 80), ("3", 30)], 1)


def test_a_move_after_fewer_trucks_leaves_nobody_out_by_oversight(town):
    town.change("2", pinned_truck=None, barred_trucks=["C"])
    for order in ("/plan", "/trucks A C", "/give 3 20"):
        town.say(town.boss, order)
    town.go(MONDAY, "18:00")
    assert town.export("plan")["unserved"] == []


def test_the_first_page_and_loading_sheet_come_alone(town):
    def pages():
        return len(PdfReader(io.BytesIO(town.boss.messages[-1].document)).pages)

    town.say(town.boss, "/plan corto")
    assert pages() == 2
    town.go(MONDAY, "18:00")
    assert pages() > 2
    town.say(town.boss, "/plan tomorrow short")
    assert (pages(), town.boss.messages[-1].filename) == (2, "plan-2026-06-02-r1-short.pdf")


@pytest.mark.parametrize("language", ["en", "es"])
def test_no_message_leaves_send_to_be_tapped(town, language):
    for order in (f"/language {language}", "/plan", "/replan", "/help", "/sent", "/set depot none"):
        town.say(town.boss, order)
    town.go(MONDAY, "18:00")
    for order in ("/dayoff tomorrow", "/dayoff tomorrow cancel"):
        town.say(town.boss, order)
    assert [m.text for m in town.boss.messages if re.search(r"(?<!\w)/(send|enviar)", m.text)] == []


@pytest.mark.parametrize(("count", "is_offered"), [("12", False), ("60", True)])
def test_after_an_early_send_the_cutoff_offers_a_revision_if_it_would_matter(town, count, is_offered):
    town.say(town.boss, "/send")
    town.say(town.clerk("2"), count)
    town.go(MONDAY, "18:00")
    assert ("San Germán (2): 80 → " in town.heard(town.boss)) == is_offered
    town.go(MONDAY, "20:00")
    assert town.heard(town.boss) == ""
    town.say(town.boss, "/yes")
    assert town.stops()["B"] == [("2", 30 if is_offered else 80)]


def test_with_approval_the_plan_goes_to_the_dispatchers_alone_until_one_says_yes(held):
    assert "it goes out at 06:30" in held.heard(held.boss)
    assert held.boss.messages[-1].filename == "plan-2026-06-02-draft.pdf"
    assert held.heard(held.driver()) == held.heard(held.clerk()) == ""
    assert "revision 1" in held.say(held.boss, "/yes")
    assert "TRIP 1" in held.heard(held.driver())
    held.go(TUESDAY, "06:45")
    assert plans.last_revision(held.db, TUESDAY) == 1


def test_a_plan_that_nobody_approves_goes_out_in_time_even_after_a_restart(idle):
    idle.set(approval="on")
    with idle.stage.bot_running():
        boss, driver = idle.boss, idle.driver()
        idle.go(MONDAY, "18:00")
        idle.heard(boss)
    with idle.stage.bot_running():
        idle.go(TUESDAY, "06:29")
        assert idle.heard(boss) == idle.heard(driver) == ""
    idle.stage.now = at(TUESDAY, "06:30")
    with idle.stage.bot_running():
        assert "Nobody approved" in idle.heard(boss)
        assert "TRIP 1" in idle.heard(driver)
        assert "already out" in idle.tap(boss, "Yes")


@pytest.mark.parametrize(
    ("order", "route"), [("/give 3 10", [("1", 120), ("3", 10)]), ("/depot 50", [("1", 50)])]
)
def test_a_held_plan_can_be_changed_and_then_approved(held, order, route):
    assert "waits for your approval" in held.say(held.boss, order)
    held.say(held.boss, "/yes")
    assert held.stops()["A"] == route


def test_a_yes_does_not_approve_a_plan_that_no_longer_holds(held):
    held.say(held.boss, "/truck B off")
    assert "waits for your approval" in held.say(held.boss, "/yes")
    assert held.stops() == {}
    held.say(held.boss, "/yes")
    assert list(held.stops()) == ["A"]


def test_an_approval_sends_what_was_seen_and_then_offers_what_later_counts_would_change(held):
    held.say(held.clerk(), "60")
    assert "La Ceiba (1): 120 → 60" in held.say(held.boss, "/yes")
    assert held.stops()["A"][0] == ("1", 120)


def test_approval_with_no_dispatcher_holds_nothing(town):
    town.set(approval="on")
    town.go(MONDAY, "18:00")
    assert town.stops()


def one_job_and_two_equal_trucks(town):
    for station in "23":
        town.change(station, closed=True)
    town.change("1", pinned_truck=None, fixed_use=40)
    town.change("4", closed=True)
    network.put_truck(town.db, TruckRecord("B", 200))
    network.put_truck(town.db, TruckRecord("C", 20, in_service=False))


@pytest.mark.parametrize("staffed", "AB")
def test_a_truck_with_a_driver_goes_before_one_without(town, staffed):
    one_job_and_two_equal_trucks(town)
    town.driver(staffed)
    town.go(MONDAY, "18:00")
    assert list(town.stops()) == [staffed]


def test_equal_trucks_take_turns_at_staying_home(town):
    one_job_and_two_equal_trucks(town)
    out = []
    for ahead in range(4):
        town.go(MONDAY + timedelta(ahead), "18:00")
        out += town.stops(TUESDAY + timedelta(ahead))
    assert sorted(out) == list("AABB")


def test_a_station_gets_no_truck_on_a_day_that_it_is_shut_unless_it_has_an_order(town):
    for station in "12":
        town.change(station, selling_weekdays=[0, 2, 4])
    clerk = town.clerk()
    town.say(town.boss, "/give 2 25")
    town.go(MONDAY, "18:00")
    assert town.stops() == {"A": [("3", 30)], "B": [("2", 25)]}
    assert "you do not open that day" in town.heard(clerk)
    town.go(TUESDAY, "18:00")
    assert ("1", 120) in town.stops(WEDNESDAY)["A"]


def test_the_search_is_told_the_bots_terms_and_what_the_past_days_mean(morning):
    morning.go(TUESDAY, "17:00")
    morning.set(method="search", policy="look-ahead", working_days="mon-fri", selling_days="mon-sat")
    morning.say(morning.boss, "/depot 70 friday")
    problem = prepare(morning.depot, WEDNESDAY).problem
    assert (problem.least_drop, problem.stop_km, problem.even_work) == (10, 0.5, True)
    assert problem.departure_days == (1, 2, 5, 6, 7, 8)
    assert problem.coming_depot_stock == (None, 70, None, None, None, None)
    assert [(s.usual_truck, s.recent_units) for s in problem.stations] == [
        ("A", (120,)),
        ("B", (80,)),
        ("A", (30,)),
        (None, (0,)),
    ]
    assert problem.stations[0].selling_days == (True, True, True, True, False, True, True)
    assert [truck.days_out for truck in problem.trucks] == [1, 1, 0]


def test_the_day_that_a_station_was_told_reaches_the_next_search(town):
    clerk = town.clerk("4")
    town.change("4", opening_stock=600)
    town.set(method="search", policy="look-ahead", seconds=0.3)
    town.go(MONDAY, "18:00")
    told = WEDNESDAY + timedelta(prepare(town.depot, WEDNESDAY).problem.stations[3].expected_day)
    assert f"Expect the next one on {told:%a} {told.day} Jun" in town.heard(clerk)


def test_a_held_plan_whose_search_failed_can_still_be_approved(town, monkeypatch):
    boss = town.boss
    town.set(method="search", approval="on")
    monkeypatch.setattr(sys, "executable", shutil.which("false"))
    town.go(MONDAY, "18:00")
    assert "revision 1" in town.say(boss, "/yes")


def test_a_count_near_its_estimate_does_not_matter_to_a_draft_of_the_week(town, searches):
    town.set(method="search", policy="look-ahead", seconds=0.3)
    town.say(town.boss, "/plan")
    town.say(town.clerk("4"), "390")
    town.go(MONDAY, "18:00")
    assert len(searches) == 1


def test_the_dispatcher_gets_the_week_and_each_station_its_day(town, monkeypatch):
    def with_a_week(problem, **_options):
        coming = (
            Departure(days=1, km=20.4, stations={"1": 40, "2": 30}),
            Departure(days=3, km=17, stations={"1": 10, "4": 200}),
        )
        week = {"method": "search", "policy": "look-ahead", "coming": coming, "short_day": 3}
        promised = {"next_visit_days": {"4": 3}, "return_days": {"1": 1}}
        return solve(problem, method="cascade").model_copy(update=week | promised)

    boss, served, waiting = town.boss, town.clerk(), town.clerk("4")
    assert "/set policy look-ahead" in town.say(boss, "/week")
    town.set(method="search", policy="look-ahead")
    monkeypatch.setattr(draft, "solve", with_a_week)
    town.go(MONDAY, "18:00")
    week = (
        "Wed 3 Jun: 70 cylinders · 2 stations · 20 km\n"
        "Fri 5 Jun: 210 cylinders · 2 stations · 17 km · ⚠️ supply falls short"
    )
    assert week in town.heard(boss)
    assert week in town.say(boss, "/semana")
    assert "Expect the next one on Wed 3 Jun." in town.heard(served)
    assert "your stock should last.\nExpect the next one on Fri 5 Jun." in town.heard(waiting)
