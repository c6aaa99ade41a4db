"""The rules of a shortage, in their order: promises are kept, the empty come first, and shares are even."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bot.depot.sample import sample_problem
from planner import solver
from planner.plan import BrokenPromise
from planner.solver import Request, plan_day
from tests.planner.problems import InlinePool, cascade, changed, drops, on_a_road, search
from tests.planner.test_properties import problems, seeded, without_limits

both_policies = pytest.mark.parametrize("policy", ["top-up", "look-ahead"])
ONE_TRIP = {"shift_minutes": 120, "urgent_slack_minutes": None}  # to a station 40 or 50 km away


def planned(stations, policy="look-ahead", capacities=(400,), **terms):
    stations = [{"at": 10, "daily_use": 40} | station for station in stations]
    return search(on_a_road(stations, capacities, cover_days=3, **terms), 50, policy)


@both_policies
@pytest.mark.parametrize("limit", [{"depot_stock": 50}, ONE_TRIP])
def test_a_promise_comes_before_an_empty_station(policy, limit):
    plan = planned([{"at": 50, "stock": 30, "expected_day": 0}, {"at": -40, "dry_days": 2}], policy, **limit)

    assert (set(plan.delivered()), plan.broken_promises) == ({"A"}, ())


@both_policies
def test_a_promised_station_is_not_filled_while_one_dry_for_longer_goes_without(policy):
    plan = planned([{"expected_day": 0}, {"dry_days": 2}], policy, depot_stock=80)

    assert plan.delivered() == {"A": 40, "B": 40}


@both_policies
def test_an_order_comes_before_a_promise(policy):
    plan = planned([{"expected_day": 0}, {"daily_use": 0, "ordered_units": 50}], policy, depot_stock=50)

    assert plan.delivered() == {"B": 50}
    assert plan.broken_promises == (BrokenPromise(station="A", days=0, reason="depot_stock"),)


@both_policies
@pytest.mark.parametrize(("limit", "reason"), [({"depot_stock": 40}, "depot_stock"), (ONE_TRIP, "shift")])
def test_the_latest_promise_gives_way_and_the_plan_says_why(policy, limit, reason):
    stations = [{"at": 40, "told_days_ago": 1, "dry_days": 3}, {"at": -50, "told_days_ago": 2}]

    plan = planned([station | {"expected_day": 0} for station in stations], policy, **limit)

    assert set(plan.delivered()) == {"B"}
    assert plan.broken_promises == (BrokenPromise(station="A", days=0, reason=reason),)


def test_when_less_gas_is_to_come_the_latest_promise_for_that_day_moves():
    stations = [{"expected_day": 1, "told_days_ago": ago} for ago in (1, 3, 2)]

    plan = planned(stations, depot_stock=0, coming_depot_stock=[80, 80, 0, 0, 0, 0])

    assert plan.next_visit_days == {"A": 2, "B": 1, "C": 1}
    assert plan.broken_promises == (BrokenPromise(station="A", days=1, reason="depot_stock"),)


@pytest.mark.parametrize(
    "coming", [(1800, 900, None, None, None, None), (None,) * 6, (9000, 900, 0, 0, 0, None)]
)
@pytest.mark.parametrize("iterations", [0, 10])
def test_promises_hold_with_hardly_any_search_in_a_shortage_that_ends_within_the_week(coming, iterations):
    sample = sample_problem()
    empty = [station.model_copy(update={"stock": 0}) for station in sample.stations[:40]]
    promised = [station.model_copy(update={"expected_day": 0}) for station in empty[::2]]
    stations = (*empty[1::2], *promised, *sample.stations[40:])
    problem = changed(sample, stations=stations, depot_stock=2400, coming_depot_stock=coming, least_drop=10)

    given_units = search(changed(problem, urgent_slack_minutes=None), iterations, "look-ahead").delivered()

    assert all(given_units[station.id] >= station.daily_use for station in promised)


def test_a_promise_is_kept_in_plenty_though_the_station_could_wait():
    assert planned([{"stock": 80}]).units == 0
    assert planned([{"stock": 80, "expected_day": 0}]).units == 40
    assert planned([{"stock": 200, "capacity": 200, "expected_day": 2}]).next_visit_days == {"A": 2}


def test_a_promise_to_a_station_that_is_full_is_not_needed():
    plan = planned([{"stock": 120, "expected_day": 0}])

    assert (plan.units, plan.broken_promises) == (0, ())


def test_no_day_is_told_that_has_no_gas_for_a_visit_worth_the_queue():
    plan = planned([{}, {}], depot_stock=0, coming_depot_stock=[0, 40, 5, 0, 0, 0])

    assert list(plan.next_visit_days.values()) == [2]


@pytest.mark.parametrize("stock", [0, None])
def test_no_day_is_told_whose_supply_is_unknown(stock):
    stations = [{"stock": 80 if stock is None else 0}]
    supply = {"depot_stock": stock, "coming_depot_stock": [120] * 6}

    plan = planned(stations, **supply, unknown_supply_days=[1])

    assert (plan.expected_day("A"), plan.promised_days()) == (1, {})
    assert planned(stations, **supply, unknown_supply_days=[2]).promised_days() == {"A": 1}


@both_policies
@pytest.mark.parametrize("limit", [{"depot_stock": 60}, ONE_TRIP])
def test_the_longest_dry_goes_first_however_far(policy, limit):
    stations = [{"at": 40, "dry_days": 1}, {"at": -50, "dry_days": 2}, {"at": 40, "stock": 50}]

    assert set(planned(stations, policy, **limit).delivered()) == {"B"}


@both_policies
def test_a_visit_to_a_small_empty_station_is_not_under_the_least_drop(policy):
    plan = planned([{"daily_use": 5}, {"stock": 45}, {"stock": 45}], policy, depot_stock=25, least_drop=10)

    assert plan.delivered()["A"] >= 10
    assert min(plan.delivered().values()) >= 10


@settings(seeded, max_examples=60)
@given(problems().map(without_limits), st.integers(0, 200), st.sampled_from(["top-up", "look-ahead"]))
def test_nobody_who_will_last_gets_gas_while_an_empty_station_goes_without(problem, stock, policy):
    no_claims = {"priority": False, "ordered_units": None, "expected_day": None, "selling_days": None}
    stations = tuple(station.model_copy(update=no_claims) for station in problem.stations)
    problem = changed(problem, stations=stations, depot_stock=stock, next_departure_days=1)

    given_units = search(problem, 20, policy).delivered()

    def goes_without(station):
        room = problem.need(station) if policy == "top-up" else problem.room(station)
        return station.stock == 0 and given_units[station.id] < min(room, station.daily_use)

    lasting = [station.id for station in stations if problem.will_last(station) and given_units[station.id]]
    assert not (lasting and any(map(goes_without, stations)))


@pytest.mark.parametrize("history", ["recent_dry_days", "recent_units"])
def test_of_two_equally_dry_the_one_that_has_gone_without_most_goes_first(history):
    if history == "recent_units":
        near, far = {"recent_units": [120, 0, 0, 120, 0, 0]}, {"recent_units": [40, 0, 0, 40, 0, 0]}
    else:
        near, far = ({"recent_units": [80, 0, 0], "recent_dry_days": days} for days in (1, 4))

    assert planned([near | {"at": 5}, far | {"at": -30}], depot_stock=60).delivered() == {"B": 60}


def test_turns_shrink_rather_than_leave_a_station_dry_for_long():
    def turns(dry_days):
        return sorted(planned([{"dry_days": dry_days}] * 3, depot_stock=120).delivered().values())

    assert (turns(1), turns(3)) == ([120], [40, 40, 40])


def test_gas_that_the_trucks_cannot_bring_to_the_head_of_the_queue_goes_to_the_next():
    trucks = [{"id": "1", "capacity": 50}, {"id": "2", "capacity": 100}]
    stations = [{"at": 50, "dry_days": 2, "pinned_truck": "1"}, {"at": -50, "dry_days": 1}]

    assert planned(stations, trucks=trucks, depot_stock=120, **ONE_TRIP).delivered() == {"A": 50, "B": 70}


@pytest.mark.parametrize("limit", [{"fuel_litres": 12}, {"shift_minutes": 130}])
def test_a_stretched_fleet_leaves_no_more_stations_low_than_under_top_up(limit):
    sample = sample_problem()
    trucks = tuple(truck.model_copy(update={"litres_per_100km": 30}) for truck in sample.trucks[:3])
    stations = tuple(station.model_copy(update={"stock": station.stock // 3}) for station in sample.stations)
    problem = changed(sample, trucks=trucks, stations=stations, **limit)

    def low(policy):
        given_units = search(problem, 100, policy).delivered()
        return sum(station.days_of_cover(given_units[station.id]) < 1 for station in stations)

    assert 0 < low("look-ahead") <= low("top-up")


@pytest.mark.parametrize("limit", [{}, {"depot_stock": 60}])
def test_a_later_days_order_is_planned_on_that_day_and_a_hospital_gets_nothing_else(limit):
    choices = [{"days": 2, "orders": {"A": 30, "B": 25, "gone": 5}}]

    plan = planned([{"daily_use": 0, "capacity": 99}, {}, {}], coming_choices=choices, **limit)

    assert "A" not in plan.delivered()
    assert [(later.days, later.stations["A"]) for later in plan.coming if "A" in later.stations] == [(2, 30)]
    assert (plan.coming[1].stations["B"], plan.next_visit_days["A"]) == (25, 2)


def test_later_days_go_by_the_trucks_and_moves_chosen_for_them():
    large, small = (
        {"id": name, "capacity": n, "litres_per_100km": n / 4} for name, n in (("L", 120), ("S", 60))
    )
    choices = [
        {"days": 1, "trucks": []},
        {"days": 2, "trucks": [large, small], "orders": {"A": 100}, "moves": {"A": "S"}},
        {"days": 3, "trucks": [small], "orders": {"A": 50}},
    ]

    plan = planned([{}], trucks=[large], coming_choices=choices)

    assert [(later.km, later.litres) for later in plan.coming[:3]] == [(0, 0), (40, 6), (20, 3)]


@both_policies
def test_work_goes_round_though_one_truck_burns_less(policy):
    outings = []
    for _ in range(14):
        trucks = [
            {"id": name, "capacity": 120, "litres_per_100km": litres, "days_out": outings[-7:].count(name)}
            for name, litres in (("frugal", 22), ("thirsty", 40))
        ]
        outings += drops(planned([{}], policy, trucks=trucks))

    assert 1 <= outings.count("thirsty") <= 4


def test_in_mid_day_a_station_gets_what_it_is_still_owed_whatever_its_stock():
    assert planned([{"stock": 500, "owed_units": 30}, {"owed_units": 0}], "top-up").delivered() == {"A": 30}


def test_a_fault_in_the_parents_own_search_code_still_gives_a_plan(monkeypatch):
    problem = on_a_road([{"at": 5, "daily_use": 10}])
    monkeypatch.setattr(solver.SearchModel, "of", lambda *_: 1 / 0)

    plan = plan_day(problem, Request("search", "top-up", 0, 0, 5), InlinePool())

    assert (plan.search_failure, plan.routes) == ("crashed", cascade(problem).routes)
