"""Look-ahead's later days, and its turns in a shortage."""

import pytest

from bot.depot.sample import sample_problem
from planner import simulation
from planner.simulation import simulate
from tests.planner.problems import InlinePool, changed, on_a_road, search

FRUGAL = [{"id": "1", "capacity": 120, "litres_per_100km": 10}]


def week(stations, capacities=(120,), **terms):
    stations = [{"at": 30, "daily_use": 40} | station for station in stations]
    return search(on_a_road(stations, capacities, cover_days=3, **terms), policy="look-ahead")


def visits(plan, station="A"):
    return [later.days for later in plan.coming if station in later.stations]


def test_the_coming_departures_keep_a_station_from_running_dry():
    plan = week([{}], trucks=FRUGAL)

    assert (plan.units, plan.short_day, [later.days for later in plan.coming]) == (
        120,
        None,
        [1, 2, 3, 4, 5, 6],
    )
    assert [(later.days, later.stations, later.km, later.litres) for later in plan.coming if later.km] == [
        (day, {"A": 80}, 60, 6) for day in (2, 4, 6)
    ]


def test_a_station_is_filled_before_the_depots_days_off():
    plan = week([{"stock": 120}], departure_days=[1, 3])

    assert ([later.days for later in plan.coming], visits(plan)[:2]) == ([1, 3, 4, 5, 6, 7], [1, 3])


def test_a_station_neither_sells_nor_is_served_on_its_own_days_off():
    plan = week([{"selling_days": [False, True]}])

    assert (plan.units, plan.unserved, visits(plan)) == (0, (), [1, 5])


@pytest.mark.parametrize("day", [1, 2])
def test_the_day_that_a_station_was_told_is_kept_where_that_costs_little(day):
    stations = [{"at": 30, "stock": 120, "expected_day": day}, {"at": 60, "daily_use": 100, "capacity": 170}]

    assert visits(week(stations, [1000]))[0] == day


def test_a_large_fleet_with_no_shift_serves_every_day_of_the_week():
    stations = [{"at": 1 + n % 7, "daily_use": 100} for n in range(150)]

    plan = search(on_a_road(stations, [100] * 100, cover_days=3), 5, "look-ahead")

    assert plan.unserved == ()
    assert plan.units + sum(sum(later.stations.values()) for later in plan.coming) >= 150 * 750


def test_the_day_on_which_supply_falls_short_is_named():
    plan = week([{}], depot_stock=120, coming_depot_stock=[0] * 5 + [None])

    assert (plan.units, plan.short_day, visits(plan)) == (120, 2, [6])


@pytest.mark.parametrize(
    "limit", [{"depot_stock": 60}, {"fuel_litres": 6.5, "trucks": [FRUGAL[0] | {"capacity": 60}]}]
)
def test_in_a_lasting_shortage_the_station_that_has_had_least_comes_first(limit):
    stations = [{"at": -5, "recent_units": [60, 0, 60, 60]}, {"at": 30, "recent_units": [0, 60, 0, 0]}]

    plan = week([*stations, {"at": -30, "recent_units": [60, 0, 60, 0]}], **limit)

    assert (plan.delivered(), plan.short_day) == ({"B": 60}, 0)


def test_nobody_waits_longer_than_the_setting_however_much_it_had():
    stations = [{"recent_units": [500, 0, 0]}, {"at": -5, "recent_units": [0, 0, 10]}]

    assert "A" not in week(stations, depot_stock=50).delivered()
    assert "A" in week(stations, depot_stock=50, longest_wait_days=3).delivered()


def test_a_priority_station_takes_no_turns():
    stations = [{"recent_units": [120], "stock": 80, "priority": True}, {"at": 5, "recent_units": [0]}]

    assert week(stations, depot_stock=50).delivered() == {"A": 40, "B": 10}


def test_over_weeks_of_shortage_all_of_it_goes_out_in_few_stops_and_like_shares(monkeypatch):
    monkeypatch.setattr(simulation, "Pool", InlinePool)
    problem = changed(sample_problem(), stations=sample_problem().stations[10:34], depot_stock=1000)

    outcome = simulate(problem, days=21, iterations=50, strategies=["look-ahead"]).outcomes[0]

    assert outcome.units >= 0.99 * 1000 * 17
    assert outcome.stops < 17 * 24 / 2
    assert outcome.worst_share > 0.7
    assert 2 < outcome.longest_wait_days <= 7
    assert outcome.expected_day_kept > 0.95
