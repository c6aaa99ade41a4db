import subprocess
import sys
from dataclasses import replace
from typing import get_args

import pytest

from bot.depot.sample import sample_problem
from bot.planning.day_plan import DayPlan
from bot.wording.findings import attention, indicators, reason_text, saving
from planner import Problem, solve
from planner.plan import Reason, Unserved


def planned(*stations, **terms):
    """Every station is 10 km from the depot and from the others."""
    size = len(stations) + 1
    km = [[10 * (row != column) for column in range(size)] for row in range(size)]
    problem = Problem(**{"trucks": [{"id": "T", "capacity": 500}], "stations": stations, "km": km, **terms})
    return DayPlan(problem, solve(problem, method="cascade"))


def station(name, stock=0, **fields):
    return {"id": name, "stock": stock, "daily_use": 10, **fields}


def searched(**changes):
    day_plan = planned(station("Sur"))
    return replace(day_plan, plan=day_plan.plan.model_copy(update={"method": "search", **changes}))


def said(day_plan, **options):
    return [str(line) for line in attention(day_plan, **options)]


def test_the_sample_gives_the_papers_figures():
    problem = sample_problem()
    figures = indicators(DayPlan(problem, solve(problem, method="cascade")))
    assert [str(figure.value) for figure in figures[:4]] == ["39", "0", "4260", "85.2"]


def test_freight_traffic_is_tonnes_over_km_with_the_readers_decimal_mark():
    figures = indicators(planned(station("Sur")))
    assert [figure.value.render("es") for figure in figures[3:]] == ["0,6", "20,0", "0,03"]


def test_there_is_no_freight_traffic_when_nobody_drives():
    assert str(indicators(planned(station("Sur", 99)))[-1].value) == "–"


def test_a_full_station_is_not_under_target_however_small_it_is():
    before, after, *_rest = indicators(planned(station("Sur", 15, capacity=15), station("Mar", capacity=15)))
    assert (str(before.value), str(after.value)) == ("1", "0")


def test_the_saving_is_given_in_km_and_percent():
    expected = "Saves 10 km (33%) against the 30 km of a simple plan by urgency."
    assert str(saving(searched(cascade_km=30.0))) == expected


def test_km_that_are_only_put_off_are_not_called_saved():
    day_plan = searched(cascade_km=30.0, policy="look-ahead", next_visit_days={"Mar": 1})
    assert str(saving(day_plan)).endswith(
        "10 km less than a simple plan by urgency, leaving some stations for later."
    )


def test_the_cascade_is_not_compared_with_itself():
    assert saving(searched(method="cascade", cascade_km=20.0)) is None


@pytest.mark.parametrize(
    ("changes", "why"),
    [
        ({"unserved": (Unserved(station="Sur", units=1, reason="depot_stock"),)}, "share out the shortage"),
        ({"policy": "look-ahead"}, "spare trips"),
        ({"policy": "look-ahead", "unserved": (Unserved(station="Sur", units=1, reason="fuel"),)}, "deliver"),
        ({}, "deliver more"),
    ],
)
def test_a_longer_plan_is_never_called_a_saving(changes, why):
    expected = f"Drives 5 km more than a simple plan by urgency, to {why}"
    assert str(saving(searched(cascade_km=15.0, **changes))).startswith(expected)


def test_a_quiet_day_needs_no_attention():
    assert said(planned(station("Sur", 20), station("Unused", daily_use=0))) == []


def test_a_shortage_says_how_much_why_and_who_is_left_dry():
    assert said(planned(station("Sur"), station("Mar", 5), depot_stock=30)) == [
        "25 cylinders short, because the depot does not have enough stock: Mar",
        "Out of stock: Sur",
        "Under one day of cover: Mar",
        "Still under one day after the deliveries: Mar",
    ]


def test_a_lack_of_fuel_says_how_many_litres_would_mend_it():
    day_plan = searched(unserved=(Unserved(station="Sur", units=9, reason="fuel"),), litres_short=11.2)
    assert said(day_plan)[0] == (
        "9 cylinders short, because there is not enough fuel (about 12 more litres would serve it): Sur"
    )


def test_a_shortfall_later_in_the_week_is_announced():
    assert said(searched(short_day=3))[-1] == "Gas or fuel first falls short: in 3 days."
    assert said(searched(short_day=0)) == said(searched())


def test_whatever_the_plan_could_not_rely_on_is_named():
    day_plan = replace(
        searched(search_failure="crashed"),
        silent=frozenset({"Sur"}),
        unplanned={"Cayo": "no_road", "Nuevo": "no_place"},
        driverless=frozenset({"T", "idle"}),
    )
    assert said(day_plan) == [
        "No driver: truck T",
        "Not planned, for lack of a location: Nuevo",
        "Not planned, for lack of a road: Cayo",
        "Out of stock: Sur",
        "No report, so planned on an estimate: Sur",
        "The route search failed, so this plan simply goes by urgency. It can be used as it is. "
        "Run `reparto doctor` on the computer to learn the cure.",
    ]


def test_a_long_list_is_cut_and_bare_ids_are_called_stations():
    day_plan = planned(*(station(str(number)) for number in range(1, 6)))
    assert said(day_plan, most=2) == ["Out of stock: stations 1, 2 and 3 more"]


def test_names_with_commas_stay_apart():
    assert said(planned(station("Martí, norte"), station("Sur"))) == ["Out of stock: Martí, norte; Sur"]


@pytest.mark.parametrize("reason", get_args(Reason))
def test_each_reason_is_a_clause_in_both_languages(reason):
    english, spanish = (reason_text(reason).render(language) for language in ("en", "es"))
    assert english != spanish
    assert english.islower()
    assert spanish.islower()


def test_the_chat_can_use_the_findings_without_loading_reportlab():
    program = "import sys, bot.wording.findings; sys.exit('reportlab' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0
