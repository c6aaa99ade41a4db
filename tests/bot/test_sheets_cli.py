"""Spreadsheets on the command line: answers, limits, and a plan made by hand."""

import io
import json
import sys
from pathlib import Path

import pytest
from pypdf import PdfReader

from bot import cli
from bot.cli import problem_files
from planner import Plan

PROBLEM = {
    "depot_stock": 150,
    "shift_minutes": 100,
    "fuel_litres": 10,
    "km": [[0, 10, 20], [10, 0, 15], [20, 15, 0]],
    "trucks": [{"id": truck, "capacity": 100, "litres_per_100km": 20} for truck in "12"],
    "stations": [
        {"id": "a", "name": "<b>Sol", "stock": 0, "daily_use": 10, "capacity": 50, "closes_minute": 60},
        {"id": "b", "name": "El Mar", "stock": 0, "daily_use": 10, "barred_trucks": ["2"]},
    ],
}


@pytest.fixture
def reparto(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("REPARTO_HOME", str(tmp_path / "home"))
    Path("problem.json").write_text(json.dumps(PROBLEM))

    def run(line, sheet="", typed=None, status=0):
        Path("s.csv").write_text(sheet.replace(" / ", "\n"), encoding="utf-8")
        keyboard = io.StringIO(typed)
        keyboard.isatty = lambda: typed is not None
        monkeypatch.setattr(sys, "stdin", keyboard)
        monkeypatch.setattr(sys, "argv", ["reparto", *line.split()])
        with pytest.raises(SystemExit) as exit_:
            cli.main()
        out, err = capfd.readouterr()
        assert exit_.value.code == status, err
        return err if status else out

    return run


def uses(reparto):
    return {row["id"]: row["daily_use"] for row in json.loads(reparto("export stations --format json"))}


def test_a_refusal_names_the_flag_and_its_answer_is_remembered(reparto):
    reparto("init")
    sheet = "Id;Nombre;Salidas / 1;Sol;30"
    assert '--column "Salidas=daily_use"' in reparto("import s.csv", sheet, status=2)
    assert "Nothing was stored" in reparto("import s.csv --column salidas=consumo --dry-run", sheet)
    assert uses(reparto) == {}
    reparto("import s.csv", sheet, status=2)
    reparto("import s.csv --column Salidas=daily_use", sheet)
    assert "daily use 30 → 35" in reparto("import s.csv", "Id;SALIDAS / 1;35")
    assert "does not fit --column" in reparto("import s.csv --column Salidas=colour", sheet, status=2)


def test_on_a_terminal_it_is_asked(reparto):
    reparto("init")
    reparto("import s.csv", "Id;Nombre;Licencia;Salidas / 1;Sol;555;30", typed="7\n2\n")
    assert uses(reparto) == {"1": 30}


def test_a_flag_says_what_a_list_is_of(reparto):
    reparto("init")
    reparto("import s.csv", "Id;Consumo / 1;30 / Camión;Capacidad / 1;400")
    assert "--as stations" in reparto("import s.csv", "Id;Capacidad / 1;90", status=2)
    assert "Station 1: capacity – → 90" in reparto("import s.csv --as stations", "Id;Capacidad / 1;90")


def test_plan_takes_the_flag_and_a_geojson_file(reparto):
    pin = {"type": "Point", "coordinates": [-75.8, 20.1]}
    Path("m.json").write_text(json.dumps({"type": "Feature", "geometry": pin, "properties": {"name": "Sol"}}))
    line, sheet = (
        "plan s.csv m.json --depot 20,-75.8 --method cascade --json",
        "Punto;Consumo;Hay / Sol;10;4 / Camión;Cap / 1;99",
    )
    assert '--column "Hay=stock"' in reparto(line, sheet, status=2)
    assert json.loads(reparto(f"{line} --column Hay=stock", sheet))["units"] == 26


def test_a_json_problem_past_the_limit_or_the_memory_is_refused_by_name(reparto, monkeypatch):
    Path("big.json").write_text(json.dumps({"stations": [{}] * 30_000}))
    assert "too many stations: 30000. The limit is 25000" in reparto("plan big.json", status=2)
    monkeypatch.setattr(problem_files, "BYTES_PER_PAIR", 10**6)
    Path("big.json").write_text(json.dumps({"stations": [{}] * 12_000}))
    assert "computer's memory" in reparto("simulate big.json", status=2)


AGAINST = "plan problem.json --method cascade --against s.csv"


@pytest.mark.parametrize(
    "sheet",
    [
        "truck,trip,station,units / 1,1,a,30 / 1,1,b,20 / 1,2,b,5",
        "Camión;Viaje;Punto;Cantidad / Camión 1;1;<b>sol;30 / ;;mar;20 / ;2;b;5 / Total;;;55",
        "No.;Camión;Viaje;Orden;Código;Nombre;Cilindros / 1;1;2;1;b;El Mar;5 / 2;1;1;2;b;;20 / 3;1;1;1;a;;30",
        "Camión;Punto;Unidades / 1;a;30 / 1;b;20 / 1;Depósito; / 1;b;5 / 2;a;0",
    ],
)
def test_a_plan_made_by_hand_is_measured_however_it_is_laid_out(reparto, sheet):
    printed = reparto(f"{AGAINST} --json", sheet)
    against = json.loads(printed)["against"]
    assert (against["km"], against["litres"], against["trips"], against["short_units"]) == (85, 17, 2, 5)
    assert Plan.model_validate_json(printed).km == against["reparto"]["km"]


def test_each_broken_limit_is_named_in_json_on_the_terminal_and_on_paper(reparto):
    sheet = "truck,trip,station,units / 2,1,b,100 / 2,1,a,60"
    assert json.loads(reparto(f"{AGAINST} --json", sheet.replace("a,60", "a,60 / 1,1,b,1")))["against"][
        "broken"
    ] == [
        {"rule": "depot_stock", "found": 161, "limit": 150},
        {"rule": "fuel", "found": 17, "limit": 10},
        {"rule": "capacity", "station": "a", "found": 60, "limit": 50},
        {"rule": "load", "truck": "2", "trip": 1, "found": 160, "limit": 100},
        {"rule": "wrong_truck", "truck": "2", "trip": 1, "station": "b"},
        {"rule": "hours", "truck": "2", "trip": 1, "station": "a", "found": 85, "limit": 60},
        {"rule": "shift", "truck": "2", "found": 120, "limit": 100},
    ]
    late = "Truck 2 reaches station <b>Sol (a) 25 min after it closes."
    assert late in reparto(f"{AGAINST} --pdf p.pdf", sheet)
    assert late in PdfReader("p.pdf").pages[-1].extract_text()


def test_repartos_own_plan_scores_the_same_when_copied_by_hand(reparto):
    plan = json.loads(reparto("plan problem.json --method cascade --json"))
    assert "against" not in plan
    trips = [
        (route["truck"], n, trip) for route in plan["routes"] for n, trip in enumerate(route["trips"], 1)
    ]
    rows = [f"{truck},{n},{stop['station']},{stop['units']}" for truck, n, trip in trips for stop in trip]
    against = json.loads(reparto(f"{AGAINST} --json", " / ".join(["truck,trip,station,units", *rows])))[
        "against"
    ]
    ours, _routes = against.pop("reparto"), against.pop("routes")
    assert (against, ours["broken"]) == (ours, [])


@pytest.mark.parametrize(
    ("sheet", "cause"),
    [
        ("truck,station,units / 9,a,5", "no truck “9”"),
        ("truck,station,units / 1,Luna,5", "no station “Luna”"),
        ("truck,station,units / 1,a,", "value is missing"),
        ("truck,station,units (kg) / 1,a,5", "unit does not fit"),
        ("truck,station,units", "not a list of deliveries"),
    ],
)
def test_a_faulty_plan_is_refused_with_its_cause(reparto, sheet, cause):
    assert cause in reparto(AGAINST, sheet, status=2)


def test_an_import_tells_new_trucks_from_changed_ones(reparto):
    reparto("init")
    reparto("import s.csv", "Chapa;Capacidad / B 345 678;300")
    said = reparto("import s.csv", "Chapa;Capacidad / B345678;310 / B9;200")
    assert "1 new truck: Truck B9" in said
    assert "1 truck changed: Truck B 345 678: capacity 300 → 310" in said


def test_an_overfull_count_has_its_cure_and_unread_columns_come_last(reparto):
    reparto("init")
    sheet = "Id;Zona;Venta semanal;Existencia;Cabida / 1;Sur;70;{};200 / Total;;70;;"
    said = reparto("import s.csv", sheet.format(1200))
    assert "import it again, or send the bot /stock" in said
    assert said.strip().endswith("⚠️ columns not read: Zona")
    said = reparto("import s.csv", sheet.format(120))
    assert "1200 → 120" in said
    assert "import it again" not in said
