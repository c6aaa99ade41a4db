from datetime import timedelta

import pytest

from bot.planning import archive
from planner import Plan, Problem, check
from storage import plans
from tests.bot.town import MONDAY, TUESDAY, WEDNESDAY

AS_PLANNED = {"A": [("1", 120), ("3", 30)], "B": [("2", 80)]}


@pytest.fixture
def evening(town):
    """Monday at 18:00. Tuesday's plan is out, and no truck has left."""
    _everyone = town.boss, town.driver("A"), town.driver("B"), town.driver("C"), *map(town.clerk, "1234")
    town.go(MONDAY, "18:00")
    town.hush()
    return town


def give_consumptions(town):
    for truck, litres in (("A", 30), ("B", 20), ("C", 10)):
        town.say(town.boss, f"/truck {truck} litres {litres}")


def assert_sound(town):
    exported = town.export("plan")
    assert check(Problem(**exported["problem"]), Plan(**exported)) == []


def test_choices_made_before_the_plan_shape_it_and_hold_for_one_day(town):
    for order in ("/mover calle 23 B", "/dar 4 50", "/give La Ceiba 0", "/camiones A, B"):
        assert town.say(town.boss, order).startswith("✅ On Tue 2 Jun")
    assert "On Tue 2 Jun, Station 4 gets 50 cylinders." in town.say(town.boss, "/give")
    town.go(MONDAY, "18:00")
    assert [truck for truck, stops in town.stops().items() if "3" in dict(stops)] == ["B"]
    assert Plan(**town.export("plan")).delivered() == {"2": 80, "3": 30, "4": 50}
    assert "left you out" in town.say(town.clerk(), "/status")
    town.go(TUESDAY, "18:00")
    problem = town.export("plan")["problem"]
    assert (len(problem["trucks"]), problem["stations"][2]["pinned_truck"]) == (3, "A")
    assert not any("ordered_units" in station for station in problem["stations"])


def test_each_choice_can_be_undone_and_both_are_logged(town):
    give_consumptions(town)
    orders = ("/move 3 B", "/give 1 10", "/trucks A", "/fuel 1,5 litros")
    for order in (*orders, "/move 3 none", "/give 1 auto", "/trucks all", "/fuel none", "/idioma es"):
        town.say(town.boss, order)
    assert town.say(town.boss, "/cambios").splitlines()[1::3][:8] == [
        "combustible para el día: martes 2 jun → ninguno",
        "camiones para el día: martes 2 jun → todos",
        "cantidad para el día: martes 2 jun, La Ceiba (1) → ninguno",
        "camión para el día: martes 2 jun, Calle 23 (3) → ninguno",
        "combustible para el día: martes 2 jun → 1.5",
        "camiones para el día: martes 2 jun → A",
        "cantidad para el día: martes 2 jun, La Ceiba (1) → 10",
        "camión para el día: martes 2 jun, Calle 23 (3) → B",
    ]
    town.go(MONDAY, "18:00")
    assert town.stops() == AS_PLANNED


def test_a_choice_can_name_a_later_day(town):
    town.say(town.boss, "/give 4 25 wednesday")
    town.go(MONDAY, "18:00")
    assert town.stops() == AS_PLANNED
    town.go(TUESDAY, "18:00")
    assert Plan(**town.export("plan")).delivered()["4"] == 25
    assert plans.latest(town.db).day == WEDNESDAY


IMPOSSIBLE = [
    ("/move 1", "/move 16 3"),
    ("/move 1 Z", "The trucks are: A, B, C"),
    ("/move 1 C", "/truck C on"),
    ("/move 4 B", "barred from Station 4. Nothing has changed.\nTruck A could take it."),
    ("/give 1 -5", "/give 16 200"),
    ("/give calle 23", "/give 16 200"),
    ("/give 1 nada", "/give 16 200"),
    ("/give 2 10", "/station 2 open"),
    ("/give 1 900", "not have enough stock. Nothing has changed.\nThe nearest that would work is 500"),
    ("/give 1 10 2026-05-01", "are over"),
    ("/give 1 10 sunday", "No trucks go out"),
    ("/trucks", "/trucks all"),
    ("/trucks A Z", "There is no truck “Z”"),
    ("/fuel 100", "missing for: A, B"),
    ("/set fuel_litres 100", "missing for: A, B"),
    ("/fuel 1.200", "/fuel 150"),
    ("/depot 500 until 2026-05-01", "from the next departure"),
]


def test_a_choice_that_cannot_be_names_the_cure_and_changes_nothing(town):
    town.set(depot_stock=500, working_days="mon-sat")
    town.change("4", barred_trucks=["B"])
    for preparation in ("/truck C off", "/station 2 close"):
        town.say(town.boss, preparation)
    before = town.export("changes")
    for order, cure in IMPOSSIBLE:
        assert cure in town.say(town.boss, order)
    assert town.export("changes") == before


def test_a_move_in_a_plan_that_is_out_shows_its_cost_waits_and_tells_only_those_involved(evening):
    preview = evening.say(evening.boss, "/move 3 B")
    assert "Truck A\n− Calle 23 (3): 30\n\n🚚 Truck B\n+ Calle 23 (3): 30\n\nCost: +14.5 km" in preview
    evening.say(evening.boss, "/no")
    assert "would change no route" in evening.say(evening.boss, "/replan")
    evening.say(evening.boss, "/move 3 B")
    assert "The routes of trucks A, B changed." in evening.say(evening.boss, "/yes")
    assert evening.stops() == {"A": [("1", 120)], "B": [("2", 80), ("3", 30)]}
    assert evening.heard(evening.driver("C")) == evening.heard(evening.clerk("2")) == ""
    assert archive.load(evening.depot, plans.latest(evening.db)).new_stops == {"B": [2]}
    assert_sound(evening)


def test_later_replans_keep_a_move_until_it_is_undone(evening):
    for order in ("/move 3 B", "/yes", "/stock 2 30", "/replan", "/yes"):
        evening.say(evening.boss, order)
    assert sorted(evening.stops()["B"]) == [("2", 60), ("3", 30)]
    for order in ("/move 3 none", "/yes"):
        evening.say(evening.boss, order)
    assert sorted(evening.stops()["A"]) == AS_PLANNED["A"]


def test_a_new_quantity_leaves_other_trucks_alone_whatever_has_been_reported_since(evening):
    evening.say(evening.clerk("2"), "60")
    preview = evening.say(evening.boss, "/give 1 150")
    assert "Truck A\nLa Ceiba (1): 120 → 150\n\nCost: +0 km" in preview
    evening.say(evening.clerk("2"), "50")
    evening.say(evening.boss, "/yes")
    assert evening.stops() == AS_PLANNED | {"A": [("1", 150), ("3", 30)]}
    assert_sound(evening)


def test_others_give_way_to_an_order_as_far_as_the_depot_has_gas(town):
    town.say(town.boss, "/depot 240")
    town.go(MONDAY, "18:00")
    assert "not have enough stock" in town.say(town.boss, "/give 1 300 anyway")
    assert "− Calle 23 (3): 30" in town.say(town.boss, "/give 1 160")
    town.say(town.boss, "/yes")
    assert town.stops() == {"A": [("1", 160)], "B": [("2", 80)]}


def test_a_move_that_needs_others_to_give_way_is_refused_unless_it_is_wanted_anyway(town):
    town.set(shift_minutes=70)
    town.go(MONDAY, "18:00")
    assert "“anyway”" in town.say(town.boss, "/move 3 B")
    town.say(town.boss, "/move 3 B anyway")
    town.say(town.boss, "/yes")
    assert town.stops() == {"A": [("1", 120)], "B": [("3", 30)]}


def test_fewer_trucks_for_a_plan_that_is_out_wait_for_a_yes(evening):
    evening.change("2", pinned_truck=None, barred_trucks=["C"])
    assert "Truck B\n− San Germán (2): 80" in evening.say(evening.boss, "/trucks A C")
    assert evening.stops() == AS_PLANNED
    evening.say(evening.boss, "/yes")
    assert list(evening.stops()) == ["A"]
    assert "would change no route" in evening.say(evening.boss, "/replan")


def test_a_choice_that_changes_no_route_is_simply_stored(evening):
    assert "No route changed." in evening.say(evening.boss, "/trucks A B")
    assert "only these trucks can go out: A, B" in evening.say(evening.boss, "/trucks")


def test_a_stale_preview_of_a_choice_is_worked_out_again_with_it(evening):
    evening.say(evening.boss, "/give 1 150")
    evening.say(evening.boss, "/truck C off")
    assert "120 → 150" in evening.say(evening.boss, "/yes")
    assert evening.stops() == AS_PLANNED


def test_a_yes_to_a_preview_from_an_earlier_release_works_it_out_again(evening):
    for order in ("/station 3 close", "/replan"):
        evening.say(evening.boss, order)
    evening.db.run("UPDATE questions SET options = '[{}]'")
    assert "would change this" in evening.say(evening.boss, "/yes")
    assert "revision 2" in evening.say(evening.boss, "/yes")


def test_what_is_on_the_road_cannot_be_moved_but_can_be_cut(morning):
    assert "truck A has already left" in morning.say(morning.boss, "/move 3 B")
    assert "Calle 23 (3): 30 → 10" in morning.say(morning.boss, "/give 3 10")
    morning.say(morning.boss, "/yes")
    assert morning.stops()["A"] == [("1", 120), ("3", 10)]
    assert "Leave 10" in morning.heard(morning.driver())
    assert "would change no route" in morning.say(morning.boss, "/replan")
    morning.say(morning.driver(), "/done 1")
    assert "nearest that would work is 120" in morning.say(morning.boss, "/give 1 50")


def test_an_order_during_the_day_counts_what_has_come_and_is_delivered_once(morning):
    for order in ("/give 2 100", "/yes"):
        morning.say(morning.boss, order)
    assert morning.stops()["B"] == [("2", 80), ("2", 20)]
    for clock in ("07:50", "12:00"):
        morning.go(TUESDAY, clock)
        assert "would change no route" in morning.say(morning.boss, "/replan")


def test_a_broken_trucks_stops_can_be_moved_one_by_one(morning):
    morning.say(morning.boss, "/truck A off")
    preview = morning.say(morning.boss, "/move 3 B")
    assert "La Ceiba (1) is running out, and gets no truck" in preview
    morning.say(morning.boss, "/yes")
    assert morning.stops() == {"B": [("2", 80), ("3", 30)]}


def test_a_move_lapses_when_its_truck_breaks_down(town):
    for order in ("/move 3 B", "/truck B off"):
        town.say(town.boss, order)
    town.go(MONDAY, "18:00")
    assert town.stops() == {"A": AS_PLANNED["A"]}


def test_fuel_is_a_hard_limit_and_the_summary_gives_litres_by_truck(town):
    give_consumptions(town)
    town.say(town.boss, "/combustible 6")
    town.go(MONDAY, "18:00")
    summary = town.heard(town.boss)
    assert "Fuel, estimated: 5.2 L of the 6 L that there are\nTruck A: 5.2 L" in summary
    assert "not enough fuel (about 3 more litres would serve it): San Germán" in summary
    assert_sound(town)


def test_a_replan_has_only_the_fuel_that_is_not_burnt(morning):
    """The morning's trips burn 8.1 litres, and B needs 3.5 more to go to station 4."""
    give_consumptions(morning)
    morning.change("4", pinned_truck="B")
    morning.say(morning.boss, "/fuel 11")
    assert "not enough fuel" in morning.say(morning.boss, "/give 4 50")
    morning.say(morning.boss, "/fuel 12")
    assert "+17.3 km, +3.5 L" in morning.say(morning.boss, "/give 4 50")
    morning.say(morning.boss, "/yes")
    assert morning.export("plan")["litres"] == pytest.approx(11.56, abs=0.02)


def test_a_truck_of_unknown_consumption_is_taken_for_the_thirstiest_under_a_limit(town):
    give_consumptions(town)
    for order in ("/set fuel_litres 50", "/truck B litres none"):
        town.say(town.boss, order)
    town.go(MONDAY, "18:00")
    assert [truck["litres_per_100km"] for truck in town.export("plan")["problem"]["trucks"]] == [30, 30, 10]


def test_a_stock_that_has_to_last_is_shared_over_the_working_days_that_remain(town):
    town.say(town.boss, "/dayoff thursday")
    assert "up to 300 cylinders on each working day" in town.say(town.boss, "/deposito 900 hasta el viernes")
    limits = []
    for ahead in (0, 1):
        town.go(MONDAY + timedelta(ahead), "18:00")
        limits.append(town.export("plan")["problem"]["depot_stock"])
    assert limits == [300, (900 - 230) // 2]
    town.say(town.boss, "/depot until none")
    town.go(MONDAY + timedelta(3), "18:00")
    assert town.export("plan")["problem"]["depot_stock"] is None


def test_fuel_that_has_to_last_counts_what_was_burnt(town):
    give_consumptions(town)
    town.say(town.boss, "/fuel 20 until wednesday")
    town.go(MONDAY, "18:00")
    town.go(TUESDAY, "18:00")
    assert town.export("plan")["problem"]["fuel_litres"] == 11.9


CAVEATS = [
    ("/move 4 B", "it gets nothing that day"),
    ("/move 3 B", "stays pinned to truck A"),
    ("/give 3 90", "It holds 100, and has about 30 now"),
    ("/give 2 300", "about 10 days of its use"),
]


def test_what_the_dispatcher_may_have_overlooked_is_pointed_out(evening):
    for order, caveat in CAVEATS:
        assert caveat in evening.say(evening.boss, order)


def test_one_yes_is_not_taken_to_cover_two_changes(evening):
    evening.say(evening.boss, "/move 3 B")
    assert "dropped: On Tue 2 Jun, truck B serves Calle 23" in evening.say(evening.boss, "/give 1 100")


def test_taking_back_an_order_that_was_never_given_changes_nothing(town):
    town.say(town.boss, "/plan")
    assert "No route changed" in town.say(town.boss, "/give 1 auto")
    town.go(MONDAY, "18:00")
    assert town.stops()["A"] == [("1", 120), ("3", 30)]


def test_an_order_that_the_depot_cannot_meet_is_named_first(town):
    for order in ("/dar 3 60 para el martes", "/depot 25 el martes"):
        assert "✅" in town.say(town.boss, order)
    assert "Calle 23 was ordered 60, and gets 25." in town.say(town.boss, "/plan")


def test_ordinary_wording_of_an_order_is_taken(town):
    town.say(town.boss, "/camion B roto hasta el lunes")
    town.say(town.boss, "/punto calle 23 20.10, -75.83")
    assert [truck["in_service"] for truck in town.export("trucks")] == [True, False, True]
    assert town.export("stations")[2]["lat"] == 20.1
