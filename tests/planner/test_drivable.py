"""Plans that drivers accept, and that save litres."""

from collections import Counter

import pytest

from bot.depot.sample import sample_problem
from planner import check
from planner.checker import Fault
from planner.timing import trip_times
from tests.planner.problems import changed, drops, on_a_road, search

SIXTIES = [{"at": at, "daily_use": 60} for at in (50, 51, 52)]
CALM = {"urgent_slack_minutes": None}


def test_a_need_is_not_cut_into_pieces_under_the_least_drop():
    problem = on_a_road(SIXTIES, [90] * 3)

    cut, whole = search(problem), search(changed(problem, least_drop=31))

    assert [stop.units for route in whole.routes for stop in route.stops()] == [60, 60, 60]
    assert [fault.rule for fault in check(changed(problem, least_drop=31), cut)] == ["least_drop"]
    assert check(changed(problem, least_drop=30), cut) == []


@pytest.mark.parametrize(("need", "pieces"), [(7, [7]), (103, [10, 93])])
def test_the_least_drop_strands_no_unit(need, pieces):
    plan = search(on_a_road([{"at": 5, "daily_use": need}], least_drop=10, **CALM))

    units = sorted(stop.units for stop in plan.routes[0].stops())
    assert (sum(units), len(units), units[0] >= pieces[0]) == (need, len(pieces), True)


def test_a_split_must_save_more_than_its_stop_costs():
    problem = on_a_road(SIXTIES, [90] * 3)

    assert (search(changed(problem, stop_km=99)).km, search(changed(problem, stop_km=101)).km) == (206, 306)


def test_two_trucks_do_not_unload_at_one_station_at_once_unless_they_must():
    problem = on_a_road([{"at": 10, "daily_use": 200}], [100, 100], stop_km=0.5, **CALM)

    def minutes(problem):
        return sorted(stop.minute for route in search(problem).routes for stop in route.stops())

    assert (minutes(problem), minutes(changed(problem, shift_minutes=60))) == ([10, 75], [10, 10])


def test_the_sample_is_even_and_has_no_odd_stop():
    problem = changed(sample_problem(), shift_minutes=480, least_drop=10, stop_km=0.5, even_work=True)

    plan = search(problem, 1000)

    days = [trips[-1].home_minute for trips in trip_times(problem, plan).values()]
    stops = Counter(stop.station for route in plan.routes for stop in route.stops())
    assert max(days) <= 1.2 * sum(days) / len(days)
    assert max(stops.values()) <= 2


@pytest.mark.parametrize("usual", ["1", "2"])
def test_a_station_keeps_its_usual_truck_where_that_costs_nothing(usual):
    assert set(drops(search(on_a_road([{"at": 5, "daily_use": 50, "usual_truck": usual}], [100, 100])))) == {
        usual
    }


def test_the_usual_truck_is_not_worth_a_trip_of_its_own():
    stations = [{"at": 50 + n, "daily_use": 40, "usual_truck": str(n)} for n in (1, 2)]

    assert len(search(on_a_road(stations, [100, 100])).routes) == 1


@pytest.mark.parametrize("stays", [{"days_out": 4}, {"has_driver": False}])
def test_of_equal_trucks_the_one_that_worked_most_or_has_no_driver_stays_home(stays):
    trucks = [{"id": "1", "capacity": 100} | stays, {"id": "2", "capacity": 100}]

    assert set(drops(search(on_a_road([{"at": 5, "daily_use": 50, "usual_truck": "1"}], trucks=trucks)))) == {
        "2"
    }


def test_at_equal_km_the_open_stations_come_before_the_wait():
    stations = [{"at": 5, "opens_minute": 360}, {"at": 6}, {"at": 7}]

    plan = search(on_a_road([station | {"daily_use": 10} for station in stations], **CALM))

    assert drops(plan) == {"1": [[("B", 10), ("C", 10), ("A", 10)]]}


def test_with_consumptions_two_frugal_trips_beat_one_thirsty_one():
    trucks = [
        {"id": "large", "capacity": 100, "litres_per_100km": 50},
        {"id": "small", "capacity": 50, "litres_per_100km": 20},
    ]
    problem = on_a_road([{"at": 10, "daily_use": 100}], trucks=trucks, **CALM)

    plan = search(problem)

    assert (plan.km, plan.litres) == (40, 8)
    assert check(problem, plan.model_copy(update={"litres": 7})) == [Fault("total_litres")]


def test_short_fuel_brings_all_to_a_day_before_any_is_filled():
    trucks = [{"id": "1", "capacity": 100, "litres_per_100km": 100}]
    stations = [{"at": 10, "daily_use": 60}, {"at": -10, "daily_use": 20, "stock": 10}]

    plan = search(on_a_road(stations, trucks=trucks, cover_days=3, fuel_litres=40))

    assert (plan.delivered(), plan.litres_short) == ({"A": 100, "B": 50}, 20)
