from typing import Any

import pytest

from planner import Plan, Problem, check
from planner.checker import Fault, deadlines
from planner.plan import Route, Stop, Unserved
from planner.problem import Truck
from planner.roads import Roads
from planner.tours import Drop, build_plan
from tests.planner.problems import changed, on_a_road

PROBLEM = on_a_road([{"at": 10, "daily_use": 60}, {"at": 40, "daily_use": 30}])


def driving(*trip: Drop, problem: Problem = PROBLEM) -> Plan:
    return build_plan(problem, Roads.of(problem), [[list(trip)]], [60, 30], "search", "top-up")


PLAN = driving(Drop(0, 60), Drop(1, 30))
ROUTE = PLAN.routes[0]


def test_a_sound_plan_has_no_fault() -> None:
    assert check(PROBLEM, PLAN, PLAN) == []


@pytest.mark.parametrize(
    ("problem", "fault"),
    [
        (changed(PROBLEM, shift_minutes=109), Fault("shift", "1")),
        (changed(PROBLEM, depot_stock=89), Fault("depot_stock")),
        (changed(PROBLEM, trucks=(Truck(id="1", capacity=89),)), Fault("load", "1")),
        (changed(PROBLEM, trucks=(Truck(id="2", capacity=100),)), Fault("unknown_truck", "1")),
        (changed(PROBLEM, "B", id="C"), Fault("unknown_station", "B")),
        (changed(PROBLEM, "B", closes_minute=54), Fault("hours", "B")),
        (changed(PROBLEM, "B", opens_minute=56), Fault("minute", "B")),
        (changed(PROBLEM, "B", barred_trucks=("1",)), Fault("wrong_truck", "B")),
        (changed(PROBLEM, "B", pinned_truck="2"), Fault("wrong_truck", "B")),
        (changed(PROBLEM, "B", capacity=29), Fault("overfilled", "B")),
        (changed(PROBLEM, "B", daily_use=31), Fault("need", "B")),
    ],
)
def test_a_limit_just_too_tight_is_named(problem: Problem, fault: Fault) -> None:
    assert check(problem, PLAN) == [fault]


@pytest.mark.parametrize(
    ("fields", "fault"),
    [
        ({"km": 79}, Fault("total_km")),
        ({"units": 91}, Fault("total_units")),
        ({"routes": (ROUTE, ROUTE)}, Fault("two_routes", "1")),
        ({"routes": (Route(truck="1", trips=(*ROUTE.trips, ())),)}, Fault("load", "1")),
        ({"unserved": (Unserved(station="A", units=1, reason="shift"),)}, Fault("need", "A")),
    ],
)
def test_a_plan_that_misstates_itself_is_named(fields: dict[str, Any], fault: Fault) -> None:
    assert check(PROBLEM, PLAN.model_copy(update=fields)) == [fault]


def test_a_stop_must_leave_something() -> None:
    plan = driving(Drop(0, 60), Drop(1, 0))

    assert plan.routes[0].trips[0][1] == Stop(station="B", units=0, minute=55)
    assert check(PROBLEM, plan) == [Fault("units", "B")]


def test_an_empty_station_may_not_wait_long_past_the_cascades_minute() -> None:
    far_first = driving(Drop(1, 30), Drop(0, 60))  # A at minute 85 instead of 10

    assert check(PROBLEM, far_first, PLAN) == [Fault("urgency", "A")]
    assert check(changed(PROBLEM, urgent_slack_minutes=75), far_first, PLAN) == []
    assert check(changed(PROBLEM, urgent_slack_minutes=None), far_first, PLAN) == []


def test_an_empty_station_may_be_left_out_only_when_the_depot_is_short() -> None:
    short = changed(PROBLEM, depot_stock=60)

    assert check(PROBLEM, driving(Drop(0, 60)), PLAN) == [Fault("urgency", "B")]
    assert check(short, driving(Drop(0, 60), problem=short), PLAN) == []


def test_look_ahead_may_fill_to_capacity_but_no_further() -> None:
    plan = driving(Drop(0, 70)).model_copy(update={"policy": "look-ahead", "unserved": ()})

    assert check(changed(PROBLEM, "A", capacity=70), plan) == []
    assert check(PROBLEM, plan) == [Fault("overfilled", "A")]


@pytest.mark.parametrize(("litres", "found"), [(16, []), (16.1, [Fault("total_litres")])])
def test_a_plan_states_the_litres_that_it_burns(litres: float, found: list[Fault]) -> None:
    thirsty = changed(PROBLEM, trucks=(Truck(id="1", capacity=100, litres_per_100km=20),))

    assert check(thirsty, PLAN.model_copy(update={"litres": litres})) == found


def test_a_stops_minute_may_be_off_by_its_rounding() -> None:
    assert check(changed(PROBLEM, "B", opens_minute=55.25), PLAN) == []


def test_a_station_is_urgent_only_under_a_days_cover() -> None:
    assert "A" in deadlines(changed(PROBLEM, "A", stock=59), PLAN)
    assert "A" not in deadlines(changed(PROBLEM, "A", stock=60), PLAN)


def test_only_look_ahead_may_leave_an_empty_station_for_a_day_when_it_sells() -> None:
    shut_today = changed(PROBLEM, "B", selling_days=(False, *[True] * 6))
    without_it = driving(Drop(0, 60))

    assert check(shut_today, without_it, PLAN) == [Fault("urgency", "B")]
    assert check(shut_today, without_it.model_copy(update={"policy": "look-ahead"}), PLAN) == []
