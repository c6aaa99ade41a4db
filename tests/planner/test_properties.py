"""What holds for any valid problem, with any limits."""

from typing import Any

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from planner import Plan, Problem, check
from planner.problem import Station, or_endless
from tests.planner.problems import cascade, changed, search

seeded = settings(derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck))

LATER_CHOICES = [
    {"days": 3, "orders": {"s0": 20, "s1": 0}, "moves": {"s2": "1"}},
    {"days": 4, "trucks": [{"id": "spare", "capacity": 60, "litres_per_100km": 20}]},
]


def sometimes(values: st.SearchStrategy[Any]) -> st.SearchStrategy[Any]:
    return st.one_of(st.none(), st.none(), values)


@st.composite
def stations(draw: st.DrawFn, name: str, trucks: list[str]) -> dict[str, Any]:
    opens, open_for = draw(sometimes(st.integers(0, 200))), draw(sometimes(st.integers(0, 300)))
    return {
        "id": name,
        "stock": max(0, draw(st.integers(-15, 60))),
        "daily_use": draw(st.integers(0, 600)) / 10,
        "lat": draw(st.integers(-20, 20)) / 100,
        "lon": draw(st.integers(-20, 20)) / 100,
        "capacity": draw(sometimes(st.integers(1, 200))),
        "opens_minute": opens,
        "closes_minute": None if open_for is None else (opens or 0) + open_for,
        "pinned_truck": draw(sometimes(st.sampled_from(trucks))) if trucks else None,
        "barred_trucks": draw(st.lists(st.sampled_from(trucks), max_size=1)) if trucks else [],
        "count_age_days": draw(st.integers(0, 3)),
        "breaks": draw(st.sampled_from([[], [], [[20, 70]], [[100, 160], [10, 40]]])),
        "usual_truck": draw(sometimes(st.sampled_from(["0", "1", "gone"]))),
        "priority": draw(st.sampled_from([False, False, False, True])),
        "ordered_units": draw(sometimes(sometimes(st.integers(0, 200)))),
        "recent_units": draw(sometimes(st.lists(st.sampled_from([0, 0, 50]), max_size=9))),
        "selling_days": draw(sometimes(st.lists(st.booleans(), min_size=1, max_size=3))),
        "expected_day": draw(sometimes(st.integers(0, 8))),
        "told_days_ago": draw(st.integers(0, 3)),
        "dry_days": draw(st.sampled_from([0, 0, 0, 1, 3])),
    }


@st.composite
def problems(draw: st.DrawFn) -> Problem:
    """Tables, when given, are asymmetric, hold zeros and need not respect the triangle inequality."""
    trucks = [str(number) for number in range(draw(st.sampled_from([2, 3, 4, 1, 0])))]
    size = draw(st.sampled_from([5, 8, 3, 2, 1, 0]))
    row = st.lists(st.integers(0, 60), min_size=size + 1, max_size=size + 1)
    table = sometimes(st.lists(row, min_size=size + 1, max_size=size + 1))
    knows_litres, drivable = draw(st.booleans()), draw(st.booleans())
    ready = st.sampled_from([0, 0, 90])
    return Problem(
        depot={"lat": 0, "lon": 0},
        trucks=[
            {
                "id": truck,
                "capacity": draw(st.integers(15, 150)),
                "ready_minute": draw(ready),
                "litres_per_100km": draw(st.integers(10, 40)) if knows_litres else None,
                "has_driver": draw(st.sampled_from([True, True, False])) if drivable else True,
                "days_out": draw(st.integers(0, 7)) if drivable else 0,
            }
            for truck in trucks
        ],
        unit_minutes=draw(st.sampled_from([0, 0, 0.3])),
        least_drop=draw(st.sampled_from([10, 25])) if drivable else 1,
        stop_km=0.5 * drivable,
        even_work=drivable,
        fuel_litres=draw(sometimes(st.integers(0, 60))) if knows_litres else None,
        longest_wait_days=draw(st.sampled_from([7, 2])),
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
        unknown_supply_days=draw(st.sampled_from([[], [], [2, 3]])),
        coming_choices=draw(st.sampled_from([[], [], LATER_CHOICES])),
    )


def without_limits(problem: Problem) -> Problem:
    free = {"closes_minute": None, "pinned_truck": None, "barred_trucks": ()}
    unlimited = tuple(station.model_copy(update=free) for station in problem.stations)
    return changed(problem, stations=unlimited, shift_minutes=None, depot_stock=None, fuel_litres=None)


def has_a_floor(problem: Problem) -> bool:
    return problem.least_drop == 1 and problem.fuel_litres is None


def assert_accounted_for(problem: Problem, plan: Plan) -> None:
    delivered, short = plan.delivered(), {entry.station: entry for entry in plan.unserved}
    for station in problem.stations:
        entry = short.get(station.id)
        assert delivered[station.id] + (entry.units if entry else 0) == problem.need(station)
        assert entry is None or is_possible(entry.reason, problem, plan, station)


def is_possible(reason: str, problem: Problem, plan: Plan, station: Station) -> bool:
    return {
        "depot_stock": plan.units == problem.depot_stock
        or (problem.depot_stock is not None and problem.least_drop > 1),
        "fuel": problem.fuel_litres is not None and bool(plan.litres_short),
        "shift": problem.shift_minutes is not None,
        "hours": station.closes_minute is not None
        or bool((station.opens_minute or station.breaks) and problem.shift_minutes),
        "no_truck": not any(station.admits(truck.id) for truck in problem.trucks),
    }[reason]


@settings(seeded, max_examples=120)
@given(problems())
def test_both_methods_keep_every_rule_and_account_for_every_unit(problem: Problem) -> None:
    by_cascade, by_search = cascade(problem), search(problem, 20)

    assert check(problem, by_cascade) == []
    assert_accounted_for(problem, by_cascade)
    assert_accounted_for(problem, by_search)
    assert by_search.units >= by_cascade.units or not has_a_floor(problem)
    only_km_count = not (problem.even_work or any(station.usual_truck for station in problem.stations))
    if by_search.delivered() == by_cascade.delivered() and only_km_count:
        assert (by_search.litres or by_search.km) <= (by_cascade.litres or by_cascade.km) + 0.01


@settings(seeded, max_examples=40)
@given(problems().map(without_limits), st.sampled_from(["top-up", "look-ahead"]))
def test_without_limits_nothing_is_left_unserved(problem: Problem, policy: str) -> None:
    assert not (problem.trucks and search(problem, 20, policy).unserved)


@settings(seeded, max_examples=40)
@given(problems().map(without_limits), st.integers(0, 300))
def test_a_short_stock_all_goes_out_and_no_unit_could_go_to_a_lower_station(
    problem: Problem, stock: int
) -> None:
    no_claims = {"priority": False, "ordered_units": None, "expected_day": None, "dry_days": 0}
    equals = tuple(station.model_copy(update=no_claims) for station in problem.stations)
    problem = changed(problem, stations=equals, depot_stock=stock, least_drop=1)

    plan = search(problem, 20)

    given = plan.delivered()
    assert plan.units == (min(stock, sum(map(problem.need, problem.stations))) if problem.trucks else 0)
    short = [s.days_of_cover(given[s.id]) for s in problem.stations if given[s.id] < problem.need(s)]
    for station in problem.stations:
        assert not given[station.id] or station.days_of_cover(given[station.id] - 1) <= min(
            short, default=1e9
        )


@settings(seeded, max_examples=60)
@given(problems())
def test_look_ahead_keeps_every_rule_and_promises_only_what_it_has_planned(problem: Problem) -> None:
    plan = search(problem, 20, "look-ahead")

    skipped = {s.id for s in problem.stations if s.daily_use} - set(plan.delivered())
    assert plan.next_visit_days is not None
    assert set(plan.next_visit_days) <= skipped
    for station, days in plan.promised_days().items():
        assert days == plan.expected_day(station) or days > plan.coming[-1].days
        assert days not in problem.unknown_supply_days
    assert all(days >= problem.next_departure_days for days in plan.next_visit_days.values())
    assert [later.days for later in plan.coming] == problem.departures()[1:]
    for later in plan.coming:
        assert sum(later.stations.values()) <= or_endless(problem.depot_stock)
        assert (later.litres or 0) <= or_endless(problem.fuel_litres) + 0.01
        unordered = later.stations.keys() - problem.choices_on(later.days).orders.keys()
        assert all(s.sells_on(later.days) for s in problem.stations if s.id in unordered)


@settings(seeded, max_examples=40)
@given(problems(), problems(), st.sampled_from(["top-up", "look-ahead"]))
def test_any_previous_plan_is_a_safe_start(problem: Problem, other: Problem, policy: str) -> None:
    plan = search(problem, 20, policy, previous=cascade(other))

    assert policy == "look-ahead" or plan.units >= cascade(problem).units or not has_a_floor(problem)
