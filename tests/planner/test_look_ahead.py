from typing import Any

import pytest

from bot.depot.sample import sample_problem
from planner import Plan
from tests.planner.problems import changed, on_a_road, search, unserved


def look_ahead(stations: list[dict[str, Any]], capacities: tuple[int, ...] = (400,), **terms: Any) -> Plan:
    stations = [{"daily_use": 40} | station for station in stations]
    return search(on_a_road(stations, capacities, cover_days=3, **terms), policy="look-ahead")


def test_a_station_that_can_wait_is_told_when_to_expect_the_truck() -> None:
    plan = look_ahead([{"at": 30, "stock": 80}, {"at": -30, "stock": 200}, {"at": 1, "daily_use": 0}])

    assert (plan.routes, plan.unserved, plan.next_visit_days) == ((), (), {"A": 1, "B": 4})


@pytest.mark.parametrize(
    ("station", "terms"),
    [
        ({"stock": 55}, {}),
        ({"use_variation": 0.7}, {}),
        ({"count_age_days": 5}, {}),
        ({"opens_minute": 480}, {}),
        ({}, {"next_departure_days": 2}),
    ],
)
def test_a_station_that_could_run_dry_first_is_filled(station: dict[str, Any], terms: dict[str, Any]) -> None:
    station = {"at": 30, "stock": 80} | station

    assert look_ahead([station], **terms).delivered() == {"A": 120 - station["stock"]}


def test_a_station_on_the_way_is_served_and_one_off_it_is_not() -> None:
    plan = look_ahead([{"at": 30}, {"at": 29, "stock": 80}, {"at": -29, "stock": 80}])

    assert plan.delivered() == {"A": 120, "B": 40}


def test_nobody_is_stopped_for_to_leave_three_cylinders() -> None:
    assert look_ahead([{"at": 30}, {"at": 29, "stock": 117}]).delivered() == {"A": 120}


def test_the_truck_leaves_full_where_there_is_room() -> None:
    assert look_ahead([{"at": 30, "capacity": 300}], capacities=(250,)).delivered() == {"A": 250}


def test_work_is_brought_forward_when_tomorrow_would_outrun_the_fleet() -> None:
    due_tomorrow = [{"at": at, "stock": 80} for at in (60, 61, 62, -60, -61, -62)]

    assert look_ahead(due_tomorrow, (400, 400, 400, 400), shift_minutes=480).units == 0
    assert look_ahead(due_tomorrow, (100,), shift_minutes=480).units > 0


def test_only_what_cannot_wait_counts_as_unserved() -> None:
    plan = look_ahead([{"at": 300}, {"at": 300, "stock": 90}], shift_minutes=480)

    assert {station: reason for station, (_, reason) in unserved(plan).items()} == {"A": "shift"}


def test_a_passing_shortage_is_shared_as_under_top_up() -> None:
    short = changed(sample_problem(), depot_stock=1000, coming_depot_stock=(None,) * 6)

    assert search(short, 300, "look-ahead").delivered() == search(short, 0).delivered()
