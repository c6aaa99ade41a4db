import pytest

from bot.depot.sample import sample_problem
from planner.roads import Roads
from planner.shortage import fair_shares
from tests.planner.problems import cascade, changed, drops, on_a_road, search, unserved

SAMPLE = sample_problem()


def test_the_sample_is_driven_in_under_seven_tenths_of_the_cascades_km() -> None:
    plan = search(SAMPLE, 1000)

    assert (plan.units, plan.unserved, plan.cascade_km) == (4260, (), cascade(SAMPLE).km)
    assert plan.km < 0.7 * cascade(SAMPLE).km


def test_one_impassable_road_does_not_blind_the_search() -> None:
    km = Roads.of(SAMPLE).km
    km[16, 28] = km[28, 16] = 1e12

    assert search(changed(SAMPLE, km=km), 300).km < 0.75 * cascade(SAMPLE).km


def test_a_plan_that_cannot_be_beaten_is_still_the_searchs() -> None:
    plan = search(on_a_road([{"at": 5, "daily_use": 10}]))

    assert (plan.km, plan.cascade_km, plan.routes[0].trips[0][0].stage) == (10, 10, None)


def test_a_need_is_split_where_that_saves_a_trip() -> None:
    plan = search(on_a_road([{"at": at, "daily_use": 60} for at in (50, 51, 52)], [90, 90, 90]))

    assert plan.km == 2 * 51 + 2 * 52
    assert sorted(stop.units for route in plan.routes for stop in route.stops()) == [30, 30, 60, 60]


def test_at_equal_km_a_need_is_not_split() -> None:
    stations = [{"at": 0, "daily_use": 60, "stock": 60} for _ in range(3)]

    plan = search(on_a_road(stations, [90], cover_days=2))

    assert [stop.units for stop in plan.routes[0].stops()] == [60, 60, 60]


@pytest.mark.parametrize("shift_minutes", [None, 480])
def test_at_equal_km_an_idle_truck_goes_before_a_second_trip(shift_minutes: int | None) -> None:
    stations = [{"at": 10, "daily_use": 100}, {"at": -10, "daily_use": 40}]

    plan = search(on_a_road(stations, [100, 50], urgent_slack_minutes=None, shift_minutes=shift_minutes))

    assert drops(plan) == {"1": [[("A", 100)]], "2": [[("B", 40)]]}


def test_an_empty_station_is_not_made_to_wait_to_save_km() -> None:
    stations = [{"at": 0, "daily_use": 10, "stock": 10}, {"at": 0, "daily_use": 10}]
    one_way = on_a_road(stations, cover_days=3, km=[[0, 30, 10], [35, 0, 8], [10, 18, 0]])

    assert drops(search(changed(one_way, urgent_slack_minutes=None))) == {"1": [[("A", 20), ("B", 30)]]}
    assert drops(search(one_way)) == {"1": [[("B", 30), ("A", 20)]]}


def test_a_short_stock_raises_the_lowest_cover_first() -> None:
    stations = [
        {"at": 5, "daily_use": 10},
        {"at": 90, "daily_use": 30},
        {"at": 1, "daily_use": 10, "stock": 25},
    ]

    plan = search(on_a_road(stations, cover_days=3, depot_stock=60))

    assert plan.delivered() == {"A": 15, "B": 45}
    assert {reason for _, reason in unserved(plan).values()} == {"depot_stock"}


def test_the_samples_shortage_leaves_nobody_empty_even_with_no_time_to_search() -> None:
    plan = search(changed(SAMPLE, depot_stock=2000), iterations=0)

    assert plan.units == 2000
    assert min(station.days_of_cover(plan.delivered()[station.id]) for station in SAMPLE.stations) > 1.9


def test_no_share_is_kept_back_for_a_station_out_of_reach() -> None:
    stations = [{"at": 5, "daily_use": 50}, {"at": 90, "daily_use": 50, "closes_minute": 60}]

    plan = search(on_a_road(stations, depot_stock=40))

    assert unserved(plan) == {"A": (10, "depot_stock"), "B": (50, "hours")}


def test_a_share_that_there_is_no_time_to_deliver_goes_to_another_station() -> None:
    stations = [{"at": 50, "daily_use": 60}, {"at": -50, "daily_use": 50}]

    assert search(on_a_road(stations, depot_stock=50, shift_minutes=120)).delivered() == {"A": 50}


def test_shares_of_a_huge_stock_are_exact() -> None:
    problem = on_a_road([{"at": 1, "daily_use": 3e8}, {"at": 1, "daily_use": 1e8}])

    assert fair_shares(problem, [3 * 10**8, 10**8], 2 * 10**8) == [15 * 10**7, 5 * 10**7]


def test_with_time_for_one_trip_each_empty_station_gets_a_day_before_any_is_filled() -> None:
    stations = [
        {"at": 50, "daily_use": 50},
        {"at": 50, "daily_use": 40},
        {"at": 1, "daily_use": 50, "stock": 100},
    ]

    plan = search(on_a_road(stations, cover_days=3, shift_minutes=150))

    assert plan.units == 100
    assert plan.delivered()["A"] >= 50
    assert plan.delivered()["B"] >= 40
    assert {reason for _, reason in unserved(plan).values()} == {"shift"}


def test_a_short_handed_fleet_serves_more_than_under_the_cascade() -> None:
    problem = changed(SAMPLE, trucks=SAMPLE.trucks[:2], shift_minutes=300)

    plan = search(problem, 400)

    assert cascade(problem).units < plan.units < 4260
    assert all(station.days_of_cover(plan.delivered()[station.id]) >= 1 for station in SAMPLE.stations)


def test_a_truck_that_is_not_yet_back_is_not_counted_on() -> None:
    trucks = [{"id": "late", "capacity": 100, "ready_minute": 200}, {"id": "here", "capacity": 50}]
    stations = [{"at": 10, "daily_use": 100, "closes_minute": 100}]

    assert drops(search(on_a_road(stations, trucks=trucks))) == {"here": [[("A", 50)], [("A", 50)]]}
