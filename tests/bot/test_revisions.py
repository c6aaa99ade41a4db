"""A plan that is out, and the days that go wrong with it."""

from datetime import timedelta

import pytest

from bot.books import cargo
from bot.pdf.plan import plan_pdf
from bot.planning import archive, desk, draft
from bot.planning.inputs import prepare
from planner import solve
from planner.plan import BrokenPromise, Departure
from storage import network, plans, promises
from storage.network import StationRecord, TruckRecord
from tests.bot.test_look_back import text_of
from tests.bot.town import MONDAY, TUESDAY, WEDNESDAY, at

AS_PLANNED = {"A": [("1", 120), ("3", 30)], "B": [("2", 80)]}
THURSDAY = WEDNESDAY + timedelta(1)


def tell(town, *orders):
    """The dispatcher's last answer."""
    return [town.say(town.boss, order) for order in orders][-1]


def with_a_spare_truck(town):
    for station in "123":
        town.change(station, pinned_truck=None)
    network.put_truck(town.db, TruckRecord("D", 200))
    return town.driver("D")


def balance(town, truck):
    load = cargo.of_truck(town.depot, TUESDAY, truck)
    return load.loaded, load.delivered, load.handed_over, load.returned, load.aboard


def looking_ahead(town, monkeypatch, **week):
    """Every search gives the cascade's routes, and says that of the week."""
    town.set(method="search", policy="look-ahead")
    said = {"method": "search", "policy": "look-ahead"} | week
    monkeypatch.setattr(
        draft, "solve", lambda problem, **_: solve(problem, method="cascade").model_copy(update=said)
    )


def test_an_idle_truck_takes_an_ill_drivers_route_as_it_is(town):
    other = town.driver("B")
    town.go(MONDAY, "18:00")
    with_a_spare_truck(town)
    town.say(town.clerk("2"), "14")
    town.hush()
    tell(town, "/truck A off", "/replan", "/yes")
    assert town.stops() == {"D": AS_PLANNED["A"], "B": AS_PLANNED["B"]}
    assert town.heard(other) == ""


def test_the_dawn_figure_takes_one_message_and_more_gas_only_adds(town):
    town.say(town.boss, "/depot 150")
    town.go(MONDAY, "18:00")
    before = town.export("plan")["units"]
    town.go(TUESDAY, "06:00")
    assert "would change this" in tell(town, "/depot 300")
    assert town.export("plan")["units"] == before
    tell(town, "/yes")
    assert {truck: sorted(stops) for truck, stops in town.stops().items()} == AS_PLANNED


def test_less_gas_takes_from_the_latest_promise_and_that_station_hears_why(town):
    first, last = town.clerk("3"), town.clerk("2")
    tell(town, "/give 2 0")
    town.go(MONDAY, "18:00")
    town.go(MONDAY, "19:00")
    tell(town, "/give 2 auto", "/yes")
    told = {promise.station: promise.made_at for promise in promises.standing(town.db, TUESDAY)}
    assert told == {"1": at(MONDAY, "18:00"), "3": at(MONDAY, "18:00"), "2": at(MONDAY, "19:00")}
    town.hush()
    tell(town, "/depot 150", "/yes")
    assert town.stops() == {"A": AS_PLANNED["A"]}
    assert "less gas to share than when you were told 80.\nNo day is known yet" in town.heard(last)
    assert town.heard(first) == ""


@pytest.mark.parametrize(("order", "clock"), [("/depot ?", "06:10"), ("/set dawn_gas on", "08:00")])
def test_nothing_is_promised_on_gas_that_is_not_known(town, order, clock):
    clerk, driver = town.clerk(), town.driver()
    tell(town, order)
    town.go(MONDAY, "18:00")
    assert town.stops() == {}
    assert "not known yet how much gas" in town.heard(clerk)
    assert "no route yet" in town.heard(driver)
    assert "not known yet which points" in tell(town, "/bulletin")
    assert tell(town, "/give 3 20").startswith("✅")
    town.go(TUESDAY, clock)
    assert "/depot 2000 2026-06-02" in town.heard(town.boss)
    assert "220 cylinders" in tell(town, "/depot 400")
    tell(town, "/yes")
    assert town.stops() == {"A": [("3", 20), ("1", 120)], "B": [("2", 80)]}
    assert "has changed" not in (notice := town.heard(clerk))
    assert "120 cylinders" in notice


def test_routes_that_wait_for_a_yes_are_not_forgotten_at_the_departure(town):
    tell(town, "/depot ?")
    town.go(MONDAY, "18:00")
    tell(town, "/depot 400")
    town.go(TUESDAY, "07:00")
    assert "no route has been sent" in town.heard(town.boss)


def test_the_search_is_told_the_weeks_choices_and_which_gas_is_a_guess(town):
    town.set(method="search", policy="look-ahead", dawn_gas="on")
    tell(town, "/depot 300", "/depot 100 thursday", "/trucks A B", "/give 4 25 thursday")
    problem = prepare(town.depot, TUESDAY).problem
    assert (problem.coming_depot_stock[:3], problem.unknown_supply_days) == ((300, 100, 300), (1, 3, 4, 5, 6))
    thursday = problem.coming_choices[1]
    assert (thursday.days, thursday.orders, [t.id for t in thursday.trucks]) == (2, {"4": 25}, list("ABC"))


def test_the_search_is_told_how_long_a_station_has_been_dry(town):
    tell(town, "/stock 1 0", "/dayoff tomorrow")
    assert [station.dry_days for station in prepare(town.depot, WEDNESDAY).problem.stations][::3] == [1, 0]


def test_a_station_is_told_a_promise_and_never_a_forecast(town, monkeypatch):
    forecast = (Departure(days=1, km=9, stations={"1": 40}), Departure(days=2, km=9, stations={"4": 90}))
    looking_ahead(town, monkeypatch, coming=forecast, next_visit_days={"4": 2})
    served, waiting = town.clerk(), town.clerk("4")
    town.go(MONDAY, "18:00")
    assert "Expect" not in town.heard(served)
    assert "Expect the next one on Thu 4 Jun." in town.heard(waiting)
    told = prepare(town.depot, WEDNESDAY).problem.stations[3]
    assert (told.expected_day, round(told.told_days_ago, 1)) == (1, 1.5)
    assert tell(town, "/bulletin") == (
        "📣 Gas deliveries · Tue 2 Jun\n\nThese points get gas:\n• La Ceiba\n• San Germán\n• Calle 23\n\n"
        "Expected next:\nThu 4 Jun: Station 4\nNo day is known yet for the other points."
    )

    broken = BrokenPromise(station="4", days=1, reason="depot_stock")
    looking_ahead(town, monkeypatch, next_visit_days={}, broken_promises=(broken,))
    town.go(TUESDAY, "18:00")
    assert "We told you Thu 4 Jun, and cannot keep it: the depot does not" in town.heard(waiting)
    assert promises.standing(town.db, THURSDAY) == []


def test_a_day_off_is_told_to_those_who_were_promised_it(town, monkeypatch):
    looking_ahead(town, monkeypatch, next_visit_days={"4": 2})
    waiting = town.clerk("4")
    town.go(MONDAY, "18:00")
    tell(town, "/dayoff thursday")
    assert "the delivery of Thu 4 Jun is cancelled" in town.heard(waiting)
    assert "No trucks go out on Thu 4 Jun" in tell(town, "/depot 500 thursday")
    assert "no deliveries that day" in tell(town, "/bulletin thursday")


def test_a_draft_is_never_published(town):
    assert "nothing to publish" in tell(town, "/plan", "/bulletin")


def test_a_swap_before_the_departure_waits_for_a_yes_and_carries_the_pins(town):
    network.put_truck(town.db, TruckRecord("D", 200))
    assert "none to take over" in tell(town, "/swap A D")
    town.go(MONDAY, "18:00")
    tell(town, "/cambiar el A por el D")
    assert town.stops() == AS_PLANNED
    tell(town, "/yes")
    assert town.stops() == {"D": AS_PLANNED["A"], "B": AS_PLANNED["B"]}
    assert "would change no route" in tell(town, "/replan")
    for order, cure in [("/swap A", "/swap 3 7"), ("/swap B B", "two different"), ("/swap A B", "no stops")]:
        assert cure in tell(town, order)


@pytest.mark.parametrize("is_broken", [True, False])
def test_a_swap_on_the_road_hands_over_the_load_and_nothing_is_counted_twice(morning, is_broken):
    taker = with_a_spare_truck(morning)
    morning.go(TUESDAY, "07:15")
    morning.say(morning.driver(), "/done 1")
    if is_broken:
        tell(morning, "/truck A off")
    assert "Truck D takes 30 cylinders off truck A" in tell(morning, "/swap A D")
    tell(morning, "/yes")
    assert "TRIP 1: leave at 07:45\nTake 30 off truck A." in morning.heard(taker)
    assert "07:00\nHand 30 over to truck D.\n\n" in morning.heard(morning.driver())
    printed = text_of(plan_pdf(archive.load(morning.depot, plans.in_force(morning.db, TUESDAY)), "en"))
    assert "Truck D, trip 1: Take 30 off truck A." in printed
    assert "Trip 1: load 0 cylinders" in printed
    assert "would change no route" in tell(morning, "/replan")
    morning.go(TUESDAY, "08:05")
    morning.say(taker, "/done 1")
    morning.go(TUESDAY, "16:00")
    assert morning.deliveries() == [("1", "A", 120), ("3", "D", 30)]
    assert (balance(morning, "A"), balance(morning, "D")) == ((150, 120, 30, 0, 0), (0, 30, -30, 0, 0))


def test_a_hand_over_that_has_not_left_follows_its_route_to_another_truck(morning):
    with_a_spare_truck(morning)
    tell(morning, "/truck A off", "/swap A D", "/yes")
    assert "Hand 150 over to truck D." in morning.heard(morning.driver())
    tell(morning, "/swap D B", "/yes")
    morning.go(TUESDAY, "16:00")
    assert [balance(morning, truck)[2] for truck in "ABD"] == [150, -150, 0]
    assert [balance(morning, truck)[0] for truck in "ABD"] == [150, 80, 0]


def test_a_broken_trucks_route_can_be_taken_over_after_a_revision_has_dropped_it(morning):
    network.put_truck(morning.db, TruckRecord("D", 200))
    tell(morning, "/truck A off", "/replan", "/yes")
    assert list(morning.stops()) == ["B"]
    tell(morning, "/swap A D", "/yes")
    assert morning.stops()["D"] == AS_PLANNED["A"]


def test_a_load_that_has_come_back_is_planned_again(morning):
    with_a_spare_truck(morning)
    tell(morning, "/depot 230", "/truck A off", "/back truck A 150")
    assert "off truck A" not in tell(morning, "/replan")
    tell(morning, "/yes")
    assert morning.stops()["D"] == AS_PLANNED["A"]


def test_after_a_breakdown_no_new_stop_is_under_the_least_drop(town):
    town.change("3", opening_stock=54)
    town.go(MONDAY, "18:00")
    with_a_spare_truck(town)
    town.go(TUESDAY, "07:10")
    tell(town, "/truck A off", "/replan", "/yes")
    assert town.stops()["D"] == [("1", 120), ("3", 10)]
    assert "would change no route" in tell(town, "/replan")


def test_a_hospital_is_added_and_served_in_mid_day_and_gets_nothing_else(morning):
    morning.go(TUESDAY, "10:00")
    assert "/station add H1 orders" in tell(morning, "/give Hospital 30")
    tell(morning, "/punto nuevo H pedidos Hospital Militar 20.01,-75.86", "/give hospital militar 30", "/yes")
    assert [stop for stops in morning.stops().values() for stop in stops if stop[0] == "H"] == [("H", 30)]
    assert "Hospital" not in tell(morning, "/bulletin")
    clerk = morning.clerk("H")
    morning.go(TUESDAY, "18:00")
    assert "H" not in [station for stops in morning.stops(WEDNESDAY).values() for station, _units in stops]
    assert morning.heard(clerk) == ""


def test_a_driver_is_put_on_another_truck_and_gets_its_route(morning):
    spare, busy = morning.driver("C"), morning.driver("B")
    assert "Give the number" in tell(morning, "/truck A driver Driver")
    assert "as /people shows it" in tell(morning, "/truck A driver Nobody")
    assert "No longer on: C" in tell(morning, "/camion A chofer driver c")
    assert "Leave 120" in morning.heard(spare)
    assert "No longer" not in tell(morning, f"/truck C driver {busy.id}")


def test_a_revision_asked_for_in_the_chat_is_on_the_desk_until_it_is_declined(morning):
    tell(morning, "/give 4 40")
    assert desk.view(morning.depot, TUESDAY).state == "revision"
    tell(morning, "/no")
    assert desk.view(morning.depot, TUESDAY).state == "in_force"


def test_with_fifty_stations_empty_a_message_is_short_and_the_rest_is_one_command_away(town):
    for number in range(10, 60):
        network.put_station(
            town.db, StationRecord(str(number), 20, f"Reparto {number}", lat=20 + number / 2e3, lon=-75.87)
        )
    network.put_truck(town.db, TruckRecord("D", 900))
    town.set(stop_minutes=1)
    tell(town, "/depot 30")
    town.go(MONDAY, "18:00")
    town.hush()
    summary = next(message.text for message in town.boss.messages if "Plan for" in message.text)
    tell(town, "/depot 700")
    for text in (summary, town.boss.messages[-1].text):
        assert len([line for line in text.splitlines() if line]) <= 11
        assert len(text) < 750
        assert "/details" in text
    details = tell(town, "/details")
    assert all(f"Reparto {number}" in details for number in range(10, 60))
    assert "revision 2" in tell(town, "/yes")
