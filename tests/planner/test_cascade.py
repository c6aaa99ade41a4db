import pytest

from bot.depot.sample import sample_problem
from planner import solve
from tests.planner.problems import cascade, changed, drops, on_a_road, unserved


def test_three_stations_worked_by_hand() -> None:
    # Stage 1 takes the two empty stations. 100/10 + 50/20 beats 50/10 + 60/20, so truck 1 goes to A.
    # Stage 2: all are now under a day, so the larger needs go, C and A. 40/15 + 20/30 beats 20/20 + 40/25.
    # Stage 3: B's last 10 go with truck 2, which is 10 km away against 15.
    problem = on_a_road(
        [
            {"at": 10, "daily_use": 120},
            {"at": 20, "daily_use": 60},
            {"at": 5, "daily_use": 50, "stock": 10},
        ],
        capacities=[100, 50],
    )

    plan = cascade(problem)

    stops = {r.truck: [(s.stage, s.station, s.units, s.minute) for s in r.stops()] for r in plan.routes}
    assert stops == {
        "1": [(1, "A", 100, 10), (2, "C", 40, 70)],
        "2": [(1, "B", 50, 20), (2, "A", 20, 95), (3, "B", 10, 120)],
    }
    assert (plan.km, plan.units) == (20 + 10 + 40 + 40, 220)


def test_the_sample_has_the_papers_figures() -> None:
    problem = sample_problem()

    plan = solve(problem, method="cascade")

    covers = [station.days_of_cover() for station in problem.stations]
    assert (len(problem.trucks), len(problem.stations)) == (13, 70)
    assert (sum(days < 1 for days in covers), sum(days < 3 for days in covers)) == (14, 39)
    assert (plan.units, len(plan.delivered()), plan.unserved) == (4260, 39, ())


def test_lower_cover_goes_first_and_then_the_larger_need() -> None:
    stations = [
        {"at": 1, "daily_use": 10, "stock": 15},
        {"at": 2, "daily_use": 10, "stock": 5},
        {"at": 3, "daily_use": 20, "stock": 19},
        {"at": 4, "daily_use": 1},
    ]

    plan = cascade(on_a_road(stations, cover_days=3))

    assert drops(plan) == {"1": [[("D", 3), ("C", 41), ("B", 25), ("A", 15)]]}


@pytest.mark.parametrize("station", [{"daily_use": 10, "stock": 10}, {"daily_use": 0}])
def test_no_need_means_no_route(station: dict[str, int]) -> None:
    plan = cascade(on_a_road([{"at": 5, **station}]))

    assert (plan.routes, plan.unserved, plan.km) == ((), (), 0)


@pytest.mark.parametrize(("daily_use", "cover_days", "units"), [(0.4, 3, 2), (0.1, 30, 3), (2.5, 1, 3)])
def test_fractional_use_rounds_the_need_up(daily_use: float, cover_days: int, units: int) -> None:
    assert cascade(on_a_road([{"at": 5, "daily_use": daily_use}], cover_days=cover_days)).units == units


def test_a_need_larger_than_every_truck_takes_several_trips() -> None:
    plan = cascade(on_a_road([{"at": 5, "daily_use": 250}]))

    assert drops(plan) == {"1": [[("A", 100)], [("A", 100)], [("A", 50)]]}
    assert [stop.minute for stop in plan.routes[0].stops()] == [5, 60, 115]


def test_with_fewer_stations_than_trucks_the_rest_stay_home() -> None:
    assert drops(cascade(on_a_road([{"at": 5, "daily_use": 80}], [30, 100, 50]))) == {"2": [[("A", 80)]]}


def test_zero_distances_are_no_obstacle() -> None:
    plan = cascade(on_a_road([{"at": 0, "daily_use": 30}, {"at": 0, "daily_use": 20}]))

    assert (plan.km, plan.units) == (0, 50)


def test_a_tables_rows_are_where_the_truck_comes_from() -> None:
    stations = [{"at": 0, "daily_use": 30}, {"at": 0, "daily_use": 20}]

    plan = cascade(on_a_road(stations, km=[[0, 1, 50], [60, 0, 2], [4, 70, 0]]))

    assert plan.km == 1 + 2 + 4


def test_without_trucks_every_need_is_unserved() -> None:
    assert unserved(cascade(on_a_road([{"at": 5, "daily_use": 30}], []))) == {"A": (30, "no_truck")}


def test_the_depots_last_units_go_to_the_most_urgent() -> None:
    stations = [{"at": 1, "daily_use": 50, "stock": 10}, {"at": 9, "daily_use": 30}]

    plan = cascade(on_a_road(stations, [100, 100], depot_stock=35))

    assert (plan.delivered(), unserved(plan)) == ({"A": 5, "B": 30}, {"A": (35, "depot_stock")})


def test_a_station_takes_no_more_than_it_can_hold() -> None:
    assert cascade(on_a_road([{"at": 5, "daily_use": 80, "stock": 10, "capacity": 50}])).units == 40


def test_an_early_truck_waits_and_a_late_one_leaves_when_ready() -> None:
    problem = on_a_road([{"at": 5, "daily_use": 10, "opens_minute": 60}])
    late = changed(problem, trucks=(problem.trucks[0].model_copy(update={"ready_minute": 90}),))

    assert [cascade(p).routes[0].trips[0][0].minute for p in (problem, late)] == [60, 95]


def test_pinned_and_barred_trucks_are_honoured() -> None:
    stations = [
        {"at": 5, "daily_use": 20, "pinned_truck": "2"},
        {"at": 6, "daily_use": 20, "barred_trucks": ["1", "2"]},
    ]

    plan = cascade(on_a_road(stations, [100, 20]))

    assert (drops(plan), unserved(plan)) == ({"2": [[("A", 20)]]}, {"B": (20, "no_truck")})


@pytest.mark.parametrize(
    ("station", "terms", "reason"),
    [
        ({"at": 100}, {"shift_minutes": 200}, "shift"),
        ({"at": 100, "closes_minute": 150}, {"shift_minutes": 200}, "shift"),
        ({"at": 100, "closes_minute": 90}, {}, "hours"),
        ({"at": 10, "opens_minute": 190}, {"shift_minutes": 200}, "hours"),
        ({"at": 100, "closes_minute": 90}, {"depot_stock": 100}, "hours"),
        ({"at": 10, "closes_minute": 60}, {"shift_minutes": 480}, "hours"),
        ({"at": 10, "closes_minute": 90}, {"shift_minutes": 100}, "shift"),
    ],
)
def test_the_reason_names_the_limit_that_was_in_the_way(
    station: dict[str, int], terms: dict[str, int], reason: str
) -> None:
    plan = cascade(
        on_a_road([{"at": 20, "daily_use": 100}, {"daily_use": 10, "stock": 5, **station}], **terms)
    )

    assert unserved(plan) == {"B": (5, reason)}
