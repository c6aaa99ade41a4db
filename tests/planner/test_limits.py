"""Breaks, unloading time, fuel, orders and priority, under both methods."""

import pytest

from planner import check
from planner.checker import Fault
from tests.planner.problems import cascade, changed, on_a_road, search, unserved

THIRSTY = [{"id": "1", "capacity": 100, "litres_per_100km": 50}]
both_methods = pytest.mark.parametrize("planned", [cascade, search])


@both_methods
@pytest.mark.parametrize(("at", "minute"), [(29, 29), (30, 30), (31, 90), (90, 90)])
def test_a_truck_that_comes_in_a_break_waits(planned, at, minute):
    plan = planned(on_a_road([{"at": at, "daily_use": 10, "breaks": [[30, 90]]}]))

    assert next(plan.routes[0].stops()).minute == minute


@both_methods
def test_no_more_is_left_than_there_is_time_to_unload(planned):
    plan = planned(on_a_road([{"at": 10, "daily_use": 100}], unit_minutes=0.5, shift_minutes=60))

    assert unserved(plan) == {"A": (50, "shift")}


@both_methods
def test_short_fuel_goes_to_the_lowest_cover_and_says_what_is_lacking(planned):
    stations = [{"at": 10, "daily_use": 50, "stock": 40}, {"at": -20, "daily_use": 50}]
    problem = on_a_road(stations, trucks=THIRSTY, fuel_litres=25)

    plan = planned(problem)

    assert (unserved(plan), plan.litres, plan.litres_short) == ({"A": (10, "fuel")}, 20, 5)
    assert check(changed(problem, fuel_litres=19), plan) == [Fault("fuel")]


@both_methods
@pytest.mark.parametrize("first", [{"priority": True}, {"ordered_units": 150, "capacity": 120}])
def test_orders_and_priority_stations_are_served_in_full_in_a_shortage(planned, first):
    stations = [{"at": 5, "daily_use": 100}, {"at": 9, "daily_use": 250, "stock": 100} | first]

    assert planned(on_a_road(stations, [100, 100], depot_stock=170)).delivered() == {"A": 20, "B": 150}


@pytest.mark.parametrize("units", [0, 7, 500])
def test_look_ahead_leaves_exactly_what_is_ordered(units):
    problem = on_a_road([{"at": 5, "daily_use": 10, "capacity": 60, "ordered_units": units}])

    assert search(problem, policy="look-ahead").units == units


def test_a_limit_on_fuel_needs_every_consumption():
    with pytest.raises(ValueError, match=r"trucks\[0\]: give litres_per_100km"):
        on_a_road([], fuel_litres=10)


def test_unused_fields_stay_out_of_the_json():
    problem = on_a_road([{"at": 5, "daily_use": 10}])

    written = problem.model_dump_json() + cascade(problem).model_dump_json()

    assert not any(name in written for name in ("litres", "least_drop", "breaks", "coming", "priority"))
