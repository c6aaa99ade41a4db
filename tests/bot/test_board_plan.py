"""Making, changing and sending a plan on the board."""

import io
import re
from dataclasses import replace

import pytest
from pypdf import PdfReader

from bot.board import lanes
from bot.planning import desk
from storage import network, plans
from tests.bot.board_client import field, opened
from tests.bot.town import MONDAY, TUESDAY, at


def test_a_plan_sent_with_the_bot_stopped_goes_out_when_it_starts(idle):
    with idle.stage.bot_running():
        driver = idle.driver("A")
    browser = opened(idle)
    assert "Nothing has been sent" in browser.draft(idle.stage)
    assert re.search(
        r"La Ceiba \(1\) gets 90 cylinders. Cost: \+0 km",
        browser.step("change", kind="give", station="1", value="90"),
    )
    assert "The plan is issued" in browser.step("send")
    assert idle.stops()["A"] == [("1", 90), ("3", 30)]
    idle.stage.now = at(MONDAY, "17:50")
    assert "Messages are waiting" in browser.get("/")
    with idle.stage.bot_running():
        assert "90" in idle.heard(driver)
    assert "Messages are waiting" not in browser.get("/")
    assert "La Ceiba" in "".join(
        p.extract_text() for p in PdfReader(io.BytesIO(browser.client.get(f"/plan/{TUESDAY}.pdf").data)).pages
    )


def test_a_broken_limit_or_a_bad_figure_changes_nothing(idle):
    browser = opened(idle)
    browser.draft(idle.stage)
    version = desk.version_of(idle.depot, TUESDAY)
    for fields, cause in (
        ({"kind": "move", "station": "2", "value": "A", "position": "0.0"}, "has no room for it"),
        ({"kind": "move", "station": "2", "value": "Z"}, "There is no truck"),
        ({"kind": "give", "station": "9", "value": "5"}, "There is no station"),
        ({"kind": "give", "station": "1", "value": ".5"}, "whole number"),
    ):
        assert cause in browser.step("change", **fields)
    for step in ("supplies", "make", "send"):
        assert "number of litres" in browser.step(step, gas="100", fuel="lots")
        assert "at least one truck" in browser.step(step, gas="100", shows_trucks="yes")
        assert "litres per 100 km" in browser.step(step, gas="100", fuel="40")
    assert desk.version_of(idle.depot, TUESDAY) == version


def test_the_days_supplies_are_set_undone_and_kept_by_a_search(idle):
    for truck in network.trucks(idle.db):
        network.put_truck(idle.db, replace(truck, litres_per_100km=20))
    browser = opened(idle)
    browser.draft(idle.stage)
    assert re.search(
        r"Cost: −[\d.]+ km, −[\d.]+ L", browser.step("supplies", shows_trucks="yes", truck=["A"])
    )
    browser.step("undo")
    browser.step("supplies", gas="100", fuel="40,5")
    browser.draft(idle.stage, improve="yes")
    seen = desk.view(idle.depot, TUESDAY)
    assert (seen.choices.trucks, seen.choices.fuel_litres, seen.day_plan.plan.units) == (None, 40.5, 100)


@pytest.mark.parametrize("has_draft", [False, True])
def test_what_the_page_shows_is_what_is_planned(idle, has_draft):
    browser = opened(idle)
    if has_draft:
        browser.draft(idle.stage)
    browser.draft(idle.stage, gas="100", fuel="", shows_trucks="yes", truck=["A", "C"])
    seen = desk.view(idle.depot, TUESDAY)
    assert (seen.choices.trucks, seen.choices.depot_stock) == (["A", "C"], 100)
    assert 0 < seen.day_plan.plan.units <= 100
    assert "B" not in {route.truck for route in seen.day_plan.plan.routes}


def test_a_plan_is_not_sent_past_a_figure_that_was_typed_and_not_applied(idle):
    browser = opened(idle)
    browser.draft(idle.stage)
    assert "Not sent yet" in browser.step("send", gas="100")
    assert idle.stops() == {}
    assert "The plan is issued" in browser.step("send", gas="100")
    assert sum(units for stops in idle.stops().values() for _station, units in stops) == 100


def test_a_stop_that_is_cut_by_hand_is_shorter_by_as_much(idle):
    def short(policy):
        seen = desk.view(idle.depot, TUESDAY)
        day_plan = replace(seen.day_plan, plan=seen.day_plan.plan.model_copy(update={"policy": policy}))
        rows = lanes.short_stations(replace(seen, day_plan=day_plan))
        return next((row.gets, row.lacks) for row in rows if row.station.id == "1")

    idle.set(depot_stock=60)
    browser = opened(idle)
    browser.draft(idle.stage)
    gets, lacks = short("top-up")
    assert "you set its quantity" in browser.step("change", kind="give", station="1", value=gets - 10)
    assert short("top-up") == (gets - 10, lacks + 10)
    _gets, lacks_for_the_day = short("look-ahead")
    assert lacks_for_the_day < lacks + 10
    browser.step("change", kind="give", station="1", value=gets - 20)
    assert short("look-ahead") == (gets - 20, lacks_for_the_day + 10)


@pytest.mark.parametrize("overtaker", ["chat", "cutoff"])
def test_a_stale_page_never_overwrites_a_newer_plan(town, overtaker):
    boss, browser = town.boss, opened(town)
    browser.draft(town.stage)
    stale = field(page := browser.get(f"/plan/{TUESDAY}"), "version")
    town.say(boss, "/give 1 50") if overtaker == "chat" else town.go(MONDAY, "18:00")
    newer = desk.version_of(town.depot, TUESDAY)
    assert "The plan has changed since this page" in browser.checks(page)
    for step in ("change", "undo", "discard", "send"):
        assert "changed since you looked" in browser.step(step, stale, kind="give", station="1", value="7")
    assert "changed since you looked" in browser.draft(town.stage, version=stale)
    assert desk.version_of(town.depot, TUESDAY) == newer


def test_a_draft_says_when_counts_have_come_in_since(idle):
    browser = opened(idle)
    browser.draft(idle.stage)
    assert browser.checks() == ""
    browser.enter("1", "60")
    assert "Counts have come in" in browser.checks()
    browser.draft(idle.stage)
    assert browser.checks() == ""


def test_a_change_to_a_plan_that_is_out_is_shown_first_and_told_only_when_sent(morning):
    browser = opened(morning)
    browser.step("change", kind="give", station="4", value="15")
    said = browser.checks()
    assert re.search(r"What sending would change .*\+ Station 4: 15 Cost: \+[\d.]+ km", said)
    assert morning.heard(morning.clerk("4")) == ""
    browser.step("send")
    assert plans.in_force(morning.db, TUESDAY).revision == 2
    assert "15" in morning.heard(morning.clerk("4"))
