from typing import Any

import pytest

from bot.depot.sample import sample_problem
from planner import simulation
from planner.simulation import Simulation, simulate
from tests.planner.problems import InlinePool, changed, on_a_road

STEADY = {"at": 60, "daily_use": 100, "use_variation": 0}


@pytest.fixture(autouse=True)
def _without_children(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(simulation, "Pool", InlinePool)


def cascade_only(station: dict[str, Any], terms: dict[str, Any], **options: Any) -> simulation.Outcome:
    problem = on_a_road([STEADY | station], [500], **terms)
    return simulate(problem, strategies=["cascade"], **options).outcomes[0]


def test_sales_lost_before_the_truck_arrives_count() -> None:
    # Empty until minute 60 of 600, so 10 are lost. The 10 left over then just last until the next truck.
    outcome = cascade_only({}, {}, days=2)

    assert [(d.units, d.lost_sales, d.stations_empty) for d in outcome.daily] == [(100, 10, 1), (90, 0, 0)]
    assert (outcome.km, outcome.stops, outcome.demand) == (240, 2, 200)
    assert outcome.floor_km == pytest.approx(190 * 120 / 500)


def test_totals_leave_the_warm_up_out() -> None:
    outcome = cascade_only({}, {"cover_days": 3}, days=28)

    assert (len(outcome.daily), outcome.units, outcome.lost_sales) == (28, 2400, 0)
    assert outcome.km_per_unit == 1.2


def test_demand_has_the_stations_mean_even_when_that_is_a_fraction() -> None:
    outcome = cascade_only({"daily_use": 0.5, "use_variation": 0.25}, {}, days=404)

    assert outcome.demand == pytest.approx(200, rel=0.15)


def test_a_silent_station_is_planned_on_its_usual_use() -> None:
    outcome = cascade_only({"stock": 300, "use_variation": 0.25}, {"cover_days": 3}, days=5, missing=1)

    assert [day.units for day in outcome.daily] == [0, 100, 100, 100, 100]
    assert len({day.demand for day in outcome.daily}) > 1


def test_what_does_not_fit_after_a_miscount_is_not_delivered() -> None:
    full = {"at": 0, "stock": 200, "capacity": 200}

    outcome = cascade_only(full, {"cover_days": 3}, days=20, miscounted=1)

    stock = 200
    for day in outcome.daily:
        assert stock + day.units <= 200
        stock += day.units - day.demand + day.lost_sales
    assert len({day.units for day in outcome.daily}) > 3


def test_the_depots_stock_is_a_daily_supply() -> None:
    outcome = cascade_only({"at": 0}, {"depot_stock": 70}, days=3)

    assert [(day.units, day.lost_sales) for day in outcome.daily] == [(70, 30)] * 3


def test_on_the_same_demand_look_ahead_beats_the_search_and_that_the_cascade() -> None:
    fractions: list[float] = []

    result = simulate(
        changed(sample_problem(), shift_minutes=480), days=6, iterations=150, progress=fractions.append
    )

    cascade, search, look_ahead = result.outcomes
    assert [outcome.strategy for outcome in result.outcomes] == ["cascade", "search", "look-ahead"]
    assert cascade.demand == search.demand == look_ahead.demand
    assert look_ahead.km_per_unit < search.km_per_unit < cascade.km_per_unit
    assert look_ahead.stops < search.stops
    assert look_ahead.lost_sales < 0.005 * look_ahead.demand
    assert all(outcome.floor_km < outcome.km for outcome in result.outcomes)
    assert (fractions, fractions[-1]) == (sorted(fractions), 1)


def test_a_seed_repeats_and_another_differs() -> None:
    def run(seed: int) -> Simulation:
        problem = on_a_road([{"at": 5, "daily_use": 40}, {"at": 9, "daily_use": 30}], cover_days=3)
        return simulate(problem, days=4, seed=seed, iterations=10, missing=0.2, miscounted=0.1)

    assert run(1) == run(1)
    assert run(1).outcomes != run(2).outcomes


def test_a_depot_with_nothing_simulates_to_nothing() -> None:
    assert {outcome.km_per_unit for outcome in simulate(on_a_road([], []), days=2).outcomes} == {0}


@pytest.mark.parametrize("options", [{"days": 0}, {"missing": 1.5}, {"miscounted": -0.1}])
def test_senseless_options_are_refused(options: dict[str, Any]) -> None:
    with pytest.raises(ValueError, match="should be"):
        simulate(on_a_road([]), **options)
