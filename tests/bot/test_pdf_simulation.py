import io

import pytest
from pypdf import PdfReader

from bot.pdf.simulation import simulation_pdf
from bot.wording.comparison import verdicts
from planner import Problem
from planner.simulation import DayFigures, Outcome, Simulation, simulate


def outcome(strategy, km, lost=0):
    day = DayFigures(km=km, units=100, stops=7, lost_sales=lost, stations_empty=lost, demand=100, floor_km=2)
    totals = {"km": 10 * km, "units": 1000, "stops": 70, "demand": 1000, "floor_km": 20}
    losses = {"lost_sales": 10 * lost, "station_days_empty": 10 * lost}
    return Outcome(strategy=strategy, km_per_unit=km / 100, daily=(day,) * 14, **totals, **losses)


def simulation(*outcomes):
    return Simulation(days=14, warm_up_days=4, seed=7, missing=0.2, miscounted=0.1, outcomes=outcomes)


def only_page(played, language="en"):
    [page] = PdfReader(io.BytesIO(simulation_pdf(played, language))).pages
    return " ".join(page.extract_text().split())


def test_one_page_compares_the_strategies_and_states_the_conditions():
    played = simulation(outcome("cascade", 10), outcome("search", 7), outcome("look-ahead", 4, lost=1))
    page = only_page(played, "es")
    assert "km por cilindro entregado 0,100 0,070 0,040" in page
    assert "(% de la demanda) 0,00 0,00 1,00" in page
    assert "20 % de reportes sin enviar" in page
    assert "Paradas por día" in page


def test_fairness_is_always_given_and_litres_and_kept_days_where_they_are_known():
    plain = outcome("cascade", 10), outcome("search", 7)
    figures = {"worst_share": 0.87, "longest_wait_days": 6, "litres": 412.3, "expected_day_kept": 0.0}
    played = simulation(*plain, outcome("look-ahead", 4).model_copy(update=figures))
    for row in ("mean) 100 100 87", "(days) 0 0 6", "Litres (estimate) – – 412", "kept (%) – – 0"):
        assert row in only_page(played)
    assert "Litros (estimado) – – 412" in only_page(played, "es")
    assert "Litres" not in only_page(simulation(*plain))


def test_a_saving_is_told_with_the_sales_that_it_cost():
    [verdict] = verdicts(simulation(outcome("cascade", 10), outcome("look-ahead", 4, lost=1)))
    assert str(verdict) == "Look-ahead: 40% of the cascade's km per cylinder; lost sales: 10 against 0."


def test_there_is_no_verdict_without_the_cascade():
    assert verdicts(simulation(outcome("search", 7))) == []


@pytest.mark.parametrize("days", [1, 400])
def test_a_depot_where_nothing_moves_still_gets_its_page(days):
    idle = Problem(trucks=[], stations=[], km=[[0]])
    assert "km per cylinder delivered –" in only_page(simulate(idle, days=days, strategies=["cascade"]))
