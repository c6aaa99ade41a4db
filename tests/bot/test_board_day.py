"""A day run from the board alone, with the bot stopped."""

import re
from dataclasses import replace
from datetime import timedelta

import pytest

from bot.books import cargo
from bot.planning import desk
from storage import deliveries, network, routes
from tests.bot.board_client import field, opened, send_plan, words
from tests.bot.town import MONDAY, TUESDAY, at


@pytest.fixture
def browser(idle):
    """Truck A is on its way to 1 (120) and 3 (30), and truck B to 2 (80)."""
    return send_plan(idle)


def stops(town, truck="A"):
    return routes.of_truck(town.db, TUESDAY, truck).stops


def version(town):
    return desk.version_of(town.depot, TUESDAY)


def test_the_call_list_has_each_ones_phone_and_words(idle, browser):
    idle.change("1", phone="<b>22 641234")
    assert "5 people must be told by phone" in words(browser.get("/"))
    said = words(page := browser.get("/calls"))
    assert "TRIP 1: load 150, leave at 07:00 1 La Ceiba (1) 120 2 Calle 23 (3) 30" in said
    assert re.search(r"La Ceiba \(1\) <b>22 641234 120 cylinders about 07:1\d, on truck A", said)
    assert "Station 4 No truck is coming" in said.partition("Stations that get no truck")[2]

    topic = re.findall(r'name="topic" value="(.*?)"', page)[0]
    assert "Drivers Calls made: 1 / 2" in words(
        browser.post("/calls/tick", topic=topic, promised=150, phoned="on")
    )
    today = words(browser.get("/"))
    assert "4 people must be told by phone" in today
    assert "Truck A: route not confirmed" not in today
    assert "Truck B: route not confirmed" in today
    assert "Type a telephone number" in browser.post("/calls/phone", truck="B", phone="later")
    assert "5 123 4567" in browser.post("/calls/phone", truck="B", phone="5 123 4567")


def test_a_skip_needs_its_reason_and_keeps_it(idle, browser):
    stop = stops(idle)[0].id
    assert "why the stop was not made" in browser.tell("A", "delivered", stop=stop, note=" ")
    assert "The route has changed" in browser.tell("A", "delivered", stop=999, note="no clerk")
    browser.tell("A", "delivered", stop=stop, note="no clerk")
    assert "Truck A skipped La Ceiba (1). “no clerk”" in words(browser.get("/"))


def test_a_figure_beside_a_reason_is_stored_and_a_reason_alone_wipes_none(idle, browser):
    stop = stops(idle)[0].id
    assert "is no reason" in browser.tell("A", "delivered", stop=stop, figure="", note="100")
    page = browser.tell("A", "delivered", stop=stop, figure="100", note="no room")
    assert "100 delivered at 07:10 “no room”" in words(page)
    assert "has 100 on record" in browser.tell("A", "delivered", stop=stop, figure="", note="full")
    assert stops(idle)[0].delivered == 100
    browser.tell("A", "delivered", stop=stop, figure="0", note="closed")
    assert (stops(idle)[0].delivered, stops(idle)[0].note) == (0, "closed")


def test_a_mark_taken_back_after_a_repair_leaves_its_stop_unmarked(idle, browser):
    idle.stage.now = at(TUESDAY, "07:20")
    browser.tell("A", "delivered", stop=stops(idle)[0].id, figure="110")
    browser.post("/truck/service", truck="A", works="no")
    browser.post("/truck/service", truck="A", works="yes")
    assert "not delivered" not in browser.post("/book", undo=stops(idle)[0].drop.id, row="lines")
    assert stops(idle)[0].is_due

    browser.tell("A", "delivered", stop=stops(idle)[0].id, figure="110")
    browser.post("/truck/service", truck="A", works="no")
    assert "counts as not delivered" in browser.post("/book", undo=stops(idle)[0].drop.id, row="lines")


def test_the_pages_give_one_total_for_the_day_and_follow_the_books(idle, browser):
    def totals():
        plan, week = (words(browser.get(path)) for path in (f"/plan/{TUESDAY}", "/week"))
        found = [re.search(r"Delivered or due (\d+)", page) for page in (plan, week)]
        today = words(browser.get("/"))
        found.append(re.search(r"Delivered or due (\d+)", today) or re.search(r"(\d+) on the routes", today))
        return {int(each[1]) for each in found}

    assert totals() == {230}
    browser.tell("A", "delivered", stop=stops(idle)[0].id, figure="100")
    assert totals() == {210}
    browser.step("supplies", gas="1000")
    assert "The plan is issued" in browser.step("send")
    browser.post("/book", undo=stops(idle)[0].drop.id, row="lines")
    assert totals() == {230}
    assert "dispatcher" not in browser.enter("4", "10", kind="delivered")
    assert totals() == {230}
    assert "Outside the plan 10" in words(browser.get("/"))


@pytest.mark.parametrize(("answer", "stored"), [("left", 280), ("total", 50)])
def test_gas_below_what_has_left_is_asked_about(idle, browser, answer, stored):
    assert "230 have already left" in browser.step("supplies", gas="50")
    assert desk.view(idle.depot, TUESDAY).state == "in_force"
    browser.step("supplies", gas="50", gas_is=answer)
    assert desk.view(idle.depot, TUESDAY).choices.depot_stock == stored


def test_the_night_before_a_truck_is_not_on_its_route_and_has_failed_no_stop(idle, browser):
    idle.stage.now = at(MONDAY, "20:00")
    routes.confirm(idle.db, routes.of_truck(idle.db, TUESDAY, "A").id, idle.stage.now)
    assert "Yet to leave" in browser.get("/truck?truck=A")
    assert "this truck will not go" in browser.post("/truck/service", truck="A", works="no")


def test_a_trip_is_loaded_and_closed(idle, browser):
    browser.tell("A", "loaded", figure="148")
    idle.stage.now = at(TUESDAY, "07:40")
    for stop, units in zip(stops(idle), ("120", "20"), strict=True):
        browser.tell("A", "delivered", stop=stop.id, figure=units)
    idle.stage.now = at(TUESDAY, "08:10")
    assert "was not stored" in browser.tell("A", "back", figure="8", km="far")
    browser.tell("A", "back", figure="8", empties="140", km="18,5", litres="4")
    load = cargo.of_truck(idle.depot, TUESDAY, "A")
    assert (load.loaded, load.delivered, load.returned, load.unexplained) == (148, 140, 8, 0)
    assert (load.km, load.litres) == (18.5, 4)


def test_a_broken_truck_keeps_its_load_until_another_takes_over(idle, browser):
    browser.post("/truck/service", truck="B", works="no")
    idle.stage.now = at(TUESDAY, "08:30")
    today = words(browser.get("/"))
    assert "Truck B is broken down, with 80 aboard. 1 stop has no truck." in today
    assert "Finished" not in today
    assert "Truck B cannot come after all" in browser.get("/calls")

    assert "Choose the truck" in browser.post(f"/truck/{TUESDAY}/swap", truck="B", taker="", version="")
    browser.post(f"/truck/{TUESDAY}/swap", truck="B", taker="A", version=version(idle))
    assert "have not been sent" in browser.get("/")
    assert "The plan is issued" in browser.step("send")
    assert "Take 80 off truck B" in browser.get("/calls")
    assert ("2", 80) in idle.stops()["A"]
    assert "broken down, with" not in words(browser.get("/"))
    assert re.search(r"San Germán \(2\) 80 cylinders about \S+ on truck A", words(browser.get("/calls")))
    browser.post("/truck/service", truck="B", works="yes")
    assert network.truck(idle.db, "B").in_service


def test_an_order_goes_on_top_of_the_plan_and_a_hospital_needs_no_daily_use(idle, browser):
    def order(**fields):
        blank = {"day": TUESDAY.isoformat(), "units": "15", "station": "", "name": "", "point": ""}
        return words(browser.post("/order", **blank | fields))

    assert "Choose a station or name a new customer" in order()
    assert "Click the map" in order(name="Hospital")
    assert "in the list already" in order(name="la ceiba", point="20.01, -75.87")
    assert "whole number" in order(station="1", units="0")
    assert len(network.stations(idle.db)) == 4
    order(name="Hospital", point="20.01, -75.87")
    assert "Changes not sent" in order(station="3", units="10")
    browser.step("send")
    planned = [stop for route in idle.stops().values() for stop in route]
    assert ("C1", 15) in planned
    assert sum(units for station, units in planned if station == "3") == 40
    assert network.station(idle.db, "C1").daily_use == 0
    assert re.search(r"Stations empty \d / 4", words(browser.get("/")))


def test_the_dawn_figure_of_gas_is_asked_for_and_planned(idle):
    idle.set(dawn_gas="on")
    browser = send_plan(idle)
    idle.stage.now = at(TUESDAY, "06:00")
    assert "until you give the gas" in browser.get("/")
    assert "Nobody is waiting for a call" in browser.get("/calls")
    browser.draft(idle.stage, gas="100")
    browser.step("send", gas="100")
    assert sum(units for route in idle.stops().values() for _station, units in route) == 100
    assert "until you give the gas" not in browser.get("/")
    assert "TRIP 1" in browser.get("/calls")


def test_a_driver_who_is_ill_is_relieved_the_evening_before(idle, browser):
    idle.stage.now = at(MONDAY, "20:00")
    browser.post("/truck/service", truck="B", works="no")
    assert "Truck B is out of service. 1 stop has no truck." in words(browser.get("/"))
    assert "Changes not sent" in browser.post(f"/plan/{TUESDAY}/replan", version=version(idle))


def test_with_no_word_deliveries_are_shown_as_assumed_and_the_truck_is_named(idle, browser):
    idle.stage.now = at(TUESDAY, "08:00")
    page = browser.get("/")
    assert page.count('class="pin assumed') == 2
    assert "Cylinders confirmed 0 / 230" in words(page)
    assert "Truck B: no word; due at San Germán (2)" in words(page)
    idle.stage.now = at(TUESDAY, "09:20")
    assert "Truck B: overdue at San Germán (2)" in words(browser.get("/"))


def test_a_truck_never_has_more_aboard_than_it_holds(idle):
    network.put_truck(idle.db, replace(network.truck(idle.db, "A"), capacity=120))
    browser = send_plan(idle)
    assert "120 aboard · 30 at the depot" in words(browser.get("/"))
    for hour in range(8, 13):
        idle.stage.now = at(TUESDAY, f"{hour:02}:00")
        assert all(int(units) <= 120 for units in re.findall(r"(\d+) aboard", browser.get("/")))


def test_an_unlikely_delivery_is_asked_about(idle, browser):
    idle.stage.now = at(TUESDAY, "07:40")
    browser.tell("A", "delivered", stop=stops(idle)[0].id, figure="120")
    assert "I have stored nothing yet" in browser.enter("3", "190", "delivered")
    assert "I have stored nothing yet" in browser.tell("A", "delivered", stop=stops(idle)[1].id, figure="190")
    assert stops(idle)[1].arrived is None


def test_each_of_a_stations_two_stops_is_corrected_by_itself(idle):
    network.put_truck(idle.db, replace(network.truck(idle.db, "A"), capacity=70))
    browser = send_plan(idle)
    idle.stage.now = at(TUESDAY, "11:00")
    first, second = re.findall(r'name="stop" value="(\d+)"', browser.get("/stations"))[:2]
    browser.enter("1", "70", "delivered", stop=first)
    browser.enter("1", "66", "delivered", stop=first)
    assert [deliveries.stop(idle.db, int(stop)).arrived for stop in (first, second)] == [66, None]


def test_any_entry_is_taken_back_after_a_reload(idle, browser):
    idle.stage.now = at(TUESDAY, "07:40")
    browser.enter("2", "80", "delivered")
    browser.enter("4", "350")
    browser.tell("A", "lost", figure="2", note="leaking")
    browser.post("/book", kind="filled", row="filled", figure="900")
    assert "None" not in words(browser.enter("4", "0", "delivered"))
    for left in (4, 3, 2, 1):
        page = browser.get("/book")
        assert page.count('name="undo"') == left
        assert "notice done" in browser.post("/book", undo=field(page, "undo"), row="lines")
    assert "Nothing has been entered" in browser.get("/book")
    assert (stops(idle, "B")[0].arrived, idle.counts()) == (None, [])


def test_stations_are_coloured_and_ranked_by_the_days_they_have_been_empty(idle):
    browser = opened(idle)
    for days_ago, station in ((5, "3"), (2, "2")):
        idle.stage.now = at(MONDAY - timedelta(days_ago), "17:40")
        browser.enter(station, "0")
    idle.stage.now = at(MONDAY, "17:40")
    browser.enter("1", "0")
    page = browser.get("/")
    assert re.findall(r'class="pin (\w+)', page)[1:] == ["empty", "dry", "parched"]
    assert "Waiting longest: Calle 23 (3), San Germán (2), La Ceiba (1)" in words(page)
