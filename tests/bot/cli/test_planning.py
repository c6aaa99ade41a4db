"""`plan` and `simulate`."""

import json

import pytest
from pypdf import PdfReader

from bot.depot.sample import sample_problem
from planner import Plan, Problem, check
from tests.bot.cli.samples import PROBLEM, exported


def test_plan_prints_a_table_json_or_a_pdf_and_needs_no_database(reparto, tmp_path):
    table = reparto("plan problem.json --method cascade --pdf plan.pdf").out
    assert "[bold]Sur" in table
    assert "30 units" in table
    assert len(PdfReader(tmp_path / "plan.pdf").pages) > 1
    plan = Plan.model_validate_json(reparto("plan problem.json --iterations 5 --json").out)
    assert (plan.method, check(Problem(**PROBLEM), plan)) == ("search", [])
    assert not (tmp_path / "home").exists()


def test_plan_takes_spreadsheets_and_lists_a_station_with_no_place(reparto):
    ran = reparto("plan stations.csv trucks.csv --depot 20,-75.87 --method cascade --json")
    assert (ran.status, json.loads(ran.out)["units"]) == (0, 25)
    assert "Sin sitio" in ran.err


@pytest.mark.parametrize(
    ("content", "named"),
    [
        (json.dumps(PROBLEM).replace('"stock": 0', '"stock": -1'), "stations[0].stock"),
        (json.dumps(PROBLEM).replace('"daily_use": 10', '"daily_use": NaN'), "stations[0].daily_use"),
        (json.dumps(PROBLEM | {"trucks": PROBLEM["trucks"] * 2}), "trucks: duplicate id '1'"),
        (json.dumps(PROBLEM | {"km": [[0, 1], [1]]}), "km: should be rows"),
        (json.dumps(PROBLEM | {"shift_minute": 60}), "did you mean shift_minutes"),
        ('{"trucks": [', "line 1, column 13"),
        ("[]", "not a valid problem"),
    ],
)
def test_an_invalid_problem_names_the_field_and_exits_2(reparto, tmp_path, content, named):
    (tmp_path / "problem.json").write_text(content)
    ran = reparto("plan problem.json")
    assert (ran.status, ran.out) == (2, "")
    assert named in ran.err


def test_the_sample_plans_the_papers_figures(reparto):
    for line in ("init --sample", "init --sample", "set method cascade"):
        assert reparto(line).status == 0
    assert "4260 cylinders · 39 stations" in reparto("send").out
    plan = exported(reparto, "plan")
    assert [s["stock"] for s in plan["problem"]["stations"]] == [s.stock for s in sample_problem().stations]
    assert (plan["revision"], plan["unserved"]) == (1, [])
    assert reparto("export plan").out.count("\n") == 1 + sum(
        len(t) for r in plan["routes"] for t in r["trips"]
    )


def test_simulate_takes_the_stored_depot(depot, tmp_path):
    ran = depot("simulate --days 2 --iterations 2 --json --pdf simulation.pdf")
    assert [outcome["strategy"] for outcome in json.loads(ran.out)["outcomes"]] == [
        "cascade",
        "search",
        "look-ahead",
    ]
    assert len(PdfReader(tmp_path / "simulation.pdf").pages) == 1
    assert "km per cylinder" in depot("simulate problem.json --days 1 --iterations 1").out
