import random

import pytest

from planner import check, edits
from planner.edits import Breach
from planner.giving_way import PromiseOrder
from planner.revision import revised
from planner.spots import Position
from tests.planner.problems import cascade, changed, drops, on_a_road, unserved


def road(**terms):
    """Truck 1 serves A and B, near each other; truck 2 serves C, the other way; truck 3 serves D."""
    places = [(10, 40, "1"), (12, 40, "1"), (-20, 50, "2"), (30, 30, "3")]
    stations = [{"at": at, "daily_use": use, "pinned_truck": truck} for at, use, truck in places]
    problem = on_a_road(stations, (100, 100, 100), urgent_slack_minutes=None, **terms)
    plan = cascade(problem)
    for station in "ABCD":
        problem = changed(problem, station, pinned_truck=None)
    return problem, plan


def breach(edit, *arguments):
    with pytest.raises(Breach) as raised:
        edit(*arguments)
    return raised.value


def test_a_moved_stop_goes_where_it_costs_least_and_other_trucks_are_left_alone():
    problem, plan = road()
    after = edits.moved(problem, plan, "B", "3")
    assert sorted(drops(after)["3"][0]) == [("B", 40), ("D", 30)]
    assert (drops(after)["1"], drops(after)["2"]) == ([[("A", 40)]], drops(plan)["2"])
    assert after.km == plan.km - 4
    assert check(problem, after) == []


def test_a_stop_goes_to_the_position_asked_for():
    problem, plan = road()
    assert drops(edits.moved(problem, plan, "C", "3", Position(0, 1)))["3"] == [[("D", 30), ("C", 50)]]
    assert drops(edits.moved(problem, plan, "C", "3", Position(1, 0)))["3"] == [[("D", 30)], [("C", 50)]]


def test_a_full_trip_is_refused_with_a_position_that_works():
    problem, plan = road()
    refused = breach(edits.moved, problem, plan, "C", "1", Position(0, 0))
    assert (refused.fault, refused.other_position) == (("load", "1"), (1, 0))


def test_a_move_past_the_shift_or_a_bar_names_a_truck_that_could_take_it():
    problem, plan = road(shift_minutes=100)
    refused = breach(edits.moved, problem, plan, "D", "2")
    assert (refused.fault, refused.other_truck) == (("shift", "2"), "3")
    refused = breach(edits.moved, changed(problem, "B", barred_trucks=("2",)), plan, "B", "2")
    assert (refused.fault, refused.other_truck) == (("wrong_truck", "B"), "3")


def test_a_move_that_would_make_another_station_miss_its_hours_names_that_station():
    problem, plan = road()
    refused = breach(edits.moved, changed(problem, "D", closes_minute=35), plan, "C", "3", Position(0, 0))
    assert refused.fault == ("hours", "D")


def test_an_urgent_station_is_not_made_to_wait_for_a_moved_stop():
    problem, plan = road()
    problem = changed(changed(problem, "C", stock=50, daily_use=50, ordered_units=50), urgent_slack_minutes=5)
    assert drops(edits.moved(problem, plan, "C", "3"))["3"] == [[("D", 30), ("C", 50)]]


@pytest.mark.parametrize(
    ("units", "trips"),
    [(0, []), (20, [[("C", 20)]]), (100, [[("C", 100)]]), (150, [[("C", 100)], [("C", 50)]])],
)
def test_a_new_quantity_stays_on_its_truck(units, trips):
    problem, plan = road()
    problem = changed(problem, "C", ordered_units=units)
    after = edits.resized(problem, plan, "C")
    assert drops(after) == {truck: tour for truck, tour in (drops(plan) | {"2": trips}).items() if tour}
    assert check(problem, after) == []


def test_an_order_beyond_the_depots_stock_is_refused_with_the_most_that_fits():
    problem, plan = road(depot_stock=175)
    refused = breach(edits.resized, changed(problem, "C", ordered_units=90), plan, "C")
    assert (refused.fault.rule, refused.most_units) == ("depot_stock", 65)


def test_the_stops_of_a_truck_that_is_taken_away_go_to_the_others():
    problem, plan = road()
    problem = changed(problem, trucks=problem.trucks[1:])
    assert unserved(edits.tidied(problem, plan)).keys() == {"A", "B"}
    assert revised(problem, plan, PromiseOrder()).delivered() == plan.delivered()


def test_less_fuel_leaves_out_the_least_urgent():
    problem, plan = road()
    trucks = tuple(truck.model_copy(update={"litres_per_100km": 100}) for truck in problem.trucks)
    problem = changed(changed(problem, "C", stock=49, daily_use=99), trucks=trucks, fuel_litres=90)
    after = revised(problem, plan, PromiseOrder())
    assert (unserved(after), check(problem, after)) == ({"C": (50, "fuel")}, [])


@pytest.mark.parametrize("seed", range(12))
def test_any_run_of_edits_keeps_every_limit_and_what_is_offered_instead_works(seed):
    chance = random.Random(seed)
    stations = [
        {
            "at": chance.randint(-30, 30),
            "daily_use": chance.randint(5, 120),
            "closes_minute": chance.choice([None, None, 150]),
            "barred_trucks": chance.choice([[], [], ["2"]]),
        }
        for _ in range(8)
    ]
    limits = {"shift_minutes": 300, "depot_stock": chance.choice([None, 450]), "unit_minutes": 0.1}
    problem = on_a_road(stations, (150, 100, 60), least_drop=10, **limits)
    plan = cascade(problem)
    for _ in range(15):
        station, truck, before = chance.choice("ABCDEFGH"), chance.choice("123"), plan
        if chance.random() < 0.5:
            position = chance.choice([None, Position(chance.randrange(3), chance.randrange(3))])
            try:
                plan = edits.moved(problem, plan, station, truck, position)
            except Breach as refused:
                if refused.other_truck:
                    plan = edits.moved(problem, plan, station, truck := refused.other_truck)
            had = {route.truck for route in before.routes if station in [s.station for s in route.stops()]}
            for other in set("123") - had - {truck}:
                assert drops(plan).get(other) == drops(before).get(other)
        else:
            try:
                problem = changed(problem, station, ordered_units=(units := chance.randrange(250)))
                plan = edits.resized(problem, plan, station)
            except Breach as refused:
                problem = changed(problem, station, ordered_units=(units := refused.most_units))
                plan = edits.resized(problem, plan, station)
            assert plan.delivered()[station] == units
        assert edits.keeps_limits(problem, plan)
    problem = changed(problem, depot_stock=200, trucks=problem.trucks[:2])
    assert edits.keeps_limits(problem, revised(problem, plan, PromiseOrder()))


def test_an_order_just_over_a_truckload_leaves_no_sliver():
    problem, plan = road(least_drop=10)
    after = edits.resized(changed(problem, "C", ordered_units=103), plan, "C")
    assert drops(after)["2"] == [[("C", 93)], [("C", 10)]]
