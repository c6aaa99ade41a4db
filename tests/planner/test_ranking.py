"""The search's levels, each against the next, and its running sums against a slow evaluation."""

from random import Random

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from planner.demand import Allowance, Ask, Demand, Urgency
from planner.look_ahead import week_demand
from planner.outlook import outlooks
from planner.roads import Roads
from planner.search.compiled import load
from planner.search.core.anneal import ANNEAL, FILL
from planner.search.core.ranking import ACCEPTED, Level
from planner.search.job import Job, loaded, workspace
from planner.search.model import SearchModel
from planner.search.rounds import Annealer
from planner.search.starts import routes_of, starts_from, tours_by_day
from planner.top_up import top_up_demand
from planner.tours import tours_of
from tests.planner.problems import InlinePool, cascade, on_a_road
from tests.planner.slow_rank import slow_rank
from tests.planner.test_properties import problems, seeded

KINDS_OF_STEP = [
    {"exchange_chance": 1},
    {"exchange_chance": 0, "all_days_chance": 0},
    {"exchange_chance": 0, "all_days_chance": 1},
]


@settings(seeded, max_examples=40)
@given(problems(), st.booleans())
def test_after_every_kind_of_step_the_running_rank_is_the_true_one(problem, looks_ahead):
    roads, by_cascade = Roads.of(problem), cascade(problem)
    if looks_ahead:
        demand = week_demand(problem, roads, outlooks(problem, roads), by_cascade).demand
    else:
        demand = top_up_demand(problem, roads, by_cascade, list(map(problem.need, problem.stations)))
    assume(problem.trucks and any(ask.most_that_day for asks in demand.asks for ask in asks))
    model = SearchModel.of(problem, roads, demand)
    start = starts_from(problem, roads, model, tours_of(problem, by_cascade))[0]
    work, run = workspace(Job(model, [start])), load()

    def assert_true_rank():
        lengths = work.shifts.length
        routes = [row[["customer", "units"]][:n].tolist() for row, n in zip(work.nodes, lengths, strict=True)]
        true_rank = slow_rank(problem, roads, model, tours_by_day(model, routes))
        assert tuple(work.ranks[ACCEPTED]) == pytest.approx(true_rank, abs=1e-5)

    loaded(work, start, run, FILL)
    assert_true_rank()
    work.cooling.steps, work.cooling.shortfall_km = 3, work.prices.shortfall_km
    for temperature_km in (1000, 0):  # nearly every step is kept, and then nearly every one is undone
        work.cooling.temperature_km = temperature_km
        for chances in KINDS_OF_STEP:
            for name, value in chances.items():
                work.tuning[name] = value
            run(work, ANNEAL)
            assert_true_rank()


def wanting(units, **counts):
    return Ask(**{"owed": units, "most": units, "most_that_day": units} | counts)


def served(near, far, urgencies=(), floor_units=0, stock=np.inf):
    """Today's units, and the levels not met, when the truck has time for only one of two stations."""
    problem = on_a_road([{"at": 40, "daily_use": 1}, {"at": -50, "daily_use": 1}], shift_minutes=120)
    days = [Allowance(stock, np.inf), Allowance(0, np.inf)]
    asks = [[*its_asks, Ask(most=its_asks[0].most)][:2] for its_asks in (near, far)]
    model = SearchModel.of(problem, Roads.of(problem), Demand(asks, days, dict(urgencies), floor_units))
    best = Annealer(model, InlinePool(), Random(0), 0, 20).best([routes_of(model, [])])
    today = {
        "near" if d.station == 0 else "far": d.units
        for t in tours_by_day(model, best.routes)[0][0]
        for d in t
    }
    return today, [level for level in Level if best.rank[level] and level < Level.SHORTFALL]


def test_a_limit_outranks_the_urgency_rule():
    assert served([Ask()], [wanting(10)], {1: Urgency(60, 5, True)}, stock=4)[1] == [Level.URGENCY]


def test_the_urgency_rule_outranks_the_least_drop():
    problem = on_a_road([{"at": 5, "daily_use": 1}])
    demand = Demand([[wanting(5, least_drop=10)]], [Allowance(np.inf, np.inf)], {0: Urgency(60, 5, True)})
    model = SearchModel.of(problem, Roads.of(problem), demand)
    starts = [[[(0, 0), (1, 5), (0, 0)]], routes_of(model, [])]

    rank = Annealer(model, InlinePool(), Random(0), 0, 20).best(starts).rank

    assert (rank[Level.URGENCY], rank[Level.LEAST_DROP]) == (0, 1)


def test_the_least_drop_outranks_an_order():
    assert served([Ask()], [wanting(20, ordered=20, least_drop=10)], stock=9) == ({}, [Level.ORDERS])


@pytest.mark.parametrize(
    ("far", "near", "floor_units", "given_up"),
    [
        ([wanting(1, ordered=1)], [wanting(90, visit=90, promise_weight=999)], 0, [Level.PROMISES]),
        (
            [wanting(1, visit=1, promise_weight=1)],
            [wanting(90, visit=90, empty_weight=999)],
            0,
            [Level.EMPTY],
        ),
        ([wanting(1, visit=1, empty_weight=1)], [wanting(90)], 90, [Level.FLOOR]),
        ([wanting(91)], [wanting(90, first_day=90, low_weight=999)], 91, [Level.LOW, Level.FIRST_DAY]),
        ([wanting(1, first_day=1, low_weight=1)], [wanting(90, first_day=90)], 0, [Level.FIRST_DAY]),
        ([wanting(1, first_day=1)], [wanting(90), wanting(90, first_day=90)], 0, [Level.LATER_FIRST_DAYS]),
        ([wanting(1), wanting(1, first_day=1)], [wanting(90, second_day=90)], 0, []),
        ([wanting(91)], [wanting(90, worth_km=0.5)], 0, []),
    ],
    ids=[f"{Level(number).name} over {Level(number + 1).name}" for number in range(Level.ORDERS, Level.COST)],
)
def test_the_least_on_one_level_outranks_much_on_the_next(far, near, floor_units, given_up):
    assert served(near, far, floor_units=floor_units) == ({"far": far[0].owed}, given_up)
