"""What holds for any valid problem, with any limits."""

from typing import Any

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from planner import Plan, Problem, check
from planner.problem import Station
from planner.search import partition, rounds
from tests.planner.problems import cascade, changed, search

seeded = settings(derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck))


def sometimes(values: st.SearchStrategy[Any]) -> st.SearchStrategy[Any]:
    return st.one_of(st.none(), st.none(), values)


@st.composite
def stations(draw: st.DrawFn, name: str, trucks: list[str]) -> dict[str, Any]:
    opens, open_for = draw(sometimes(st.integers(0, 200))), draw(sometimes(st.integers(0, 300)))
    return {
        "id": name,
        "stock": draw(st.integers(0, 60)),
        "daily_use": draw(st.integers(0, 600)) / 10,
        "lat": draw(st.integers(-20, 20)) / 100,
        "lon": draw(st.integers(-20, 20)) / 100,
        "capacity": draw(sometimes(st.integers(1, 200))),
        "opens_minute": opens,
        "closes_minute": None if open_for is None else (opens or 0) + open_for,
        "pinned_truck": draw(sometimes(st.sampled_from(trucks))) if trucks else None,
        "barred_trucks": draw(st.lists(st.sampled_from(trucks), max_size=1)) if trucks else [],
        "count_age_days": draw(st.integers(0, 3)),
    }


@st.composite
def problems(draw: st.DrawFn) -> Problem:
    """Tables, when given, are asymmetric, hold zeros and need not respect the triangle inequality."""
    trucks = [str(number) for number in range(draw(st.sampled_from([2, 3, 4, 1, 0])))]
    size = draw(st.sampled_from([5, 8, 3, 2, 1, 0]))
    row = st.lists(st.integers(0, 60), min_size=size + 1, max_size=size + 1)
    table = sometimes(st.lists(row, min_size=size + 1, max_size=size + 1))
    ready = st.sampled_from([0, 0, 90])
    return Problem(
        depot={"lat": 0, "lon": 0},
        trucks=[
            {"id": t, "capacity": draw(st.integers(15, 150)), "ready_minute": draw(ready)} for t in trucks
        ],
        stations=[draw(stations(f"s{number}", trucks)) for number in range(size)],
        km=draw(table),
        minutes=draw(table),
        cover_days=draw(st.sampled_from([3, 1.5, 0.5])),
        stop_minutes=draw(st.sampled_from([15, 0])),
        reload_minutes=draw(st.sampled_from([30, 0])),
        shift_minutes=draw(sometimes(st.integers(30, 600))),
        depot_stock=draw(sometimes(st.integers(0, 300))),
        urgent_slack_minutes=draw(st.sampled_from([30, 0, None])),
        next_departure_days=draw(st.integers(1, 3)),
    )


def without_limits(problem: Problem) -> Problem:
    free = {"closes_minute": None, "pinned_truck": None, "barred_trucks": ()}
    unlimited = tuple(station.model_copy(update=free) for station in problem.stations)
    return changed(problem, stations=unlimited, shift_minutes=None, depot_stock=None)


def assert_accounted_for(problem: Problem, plan: Plan) -> None:
    delivered, short = plan.delivered(), {entry.station: entry for entry in plan.unserved}
    for station in problem.stations:
        entry = short.get(station.id)
        assert delivered[station.id] + (entry.units if entry else 0) == problem.need(station)
        assert entry is None or is_possible(entry.reason, problem, plan, station)


def is_possible(reason: str, problem: Problem, plan: Plan, station: Station) -> bool:
    return {
        "depot_stock": plan.units == problem.depot_stock,
        "shift": problem.shift_minutes is not None,
        "hours": station.closes_minute is not None or bool(station.opens_minute and problem.shift_minutes),
        "no_truck": not any(station.admits(truck.id) for truck in problem.trucks),
    }[reason]


@settings(seeded, max_examples=120)
@given(problems())
def test_both_methods_keep_every_rule_and_account_for_every_unit(problem: Problem) -> None:
    by_cascade, by_search = cascade(problem), search(problem, 20)

    assert check(problem, by_cascade) == []
    assert_accounted_for(problem, by_cascade)
    assert_accounted_for(problem, by_search)
    assert by_search.units >= by_cascade.units
    if by_search.delivered() == by_cascade.delivered():
        assert by_search.km <= by_cascade.km + 0.01


@settings(seeded, max_examples=40)
@given(problems().map(without_limits), st.sampled_from(["top-up", "look-ahead"]))
def test_without_limits_nothing_is_left_unserved(problem: Problem, policy: str) -> None:
    assert not (problem.trucks and search(problem, 20, policy).unserved)


@settings(seeded, max_examples=40)
@given(problems().map(without_limits), st.integers(0, 300))
def test_a_short_stock_all_goes_out_and_no_unit_could_go_to_a_lower_station(
    problem: Problem, stock: int
) -> None:
    plan = search(changed(problem, depot_stock=stock), 20)

    given = plan.delivered()
    assert plan.units == (min(stock, sum(map(problem.need, problem.stations))) if problem.trucks else 0)
    short = [s.days_of_cover(given[s.id]) for s in problem.stations if given[s.id] < problem.need(s)]
    for station in problem.stations:
        assert not given[station.id] or station.days_of_cover(given[station.id] - 1) <= min(
            short, default=1e9
        )


@settings(seeded, max_examples=60)
@given(problems())
def test_look_ahead_keeps_every_rule_and_tells_each_skipped_station(problem: Problem) -> None:
    plan = search(problem, 20, "look-ahead")

    skipped = {s.id for s in problem.stations if s.daily_use} - set(plan.delivered())
    assert plan.next_visit_days is not None
    assert set(plan.next_visit_days) == skipped
    assert all(days >= problem.next_departure_days for days in plan.next_visit_days.values())


@settings(seeded, max_examples=40)
@given(problems(), problems(), st.sampled_from(["top-up", "look-ahead"]))
def test_any_previous_plan_is_a_safe_start(problem: Problem, other: Problem, policy: str) -> None:
    plan = search(problem, 20, policy, previous=cascade(other))

    assert policy == "look-ahead" or plan.units >= cascade(problem).units


@settings(seeded, max_examples=40)
@given(problems())
def test_sectors_join_into_a_sound_plan(problem: Problem) -> None:
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(rounds, "SECTOR_STATIONS", 1)
        patch.setattr(rounds, "SECTOR_ROUNDS", [rounds.Round(1, (1, 0), 2)] * 3)
        patch.setattr(partition, "LEAST_TRIPS", 1)
        plan = search(problem, 20)

    assert_accounted_for(problem, plan)
    assert plan.units >= cascade(problem).units
