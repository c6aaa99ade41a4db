"""Help, usage errors and their language."""

import re
import subprocess
import sys

import pytest

from bot.cli.commands import COMMANDS
from planner.workers import pool


@pytest.mark.parametrize(
    ("line", "cure"),
    [
        ("plan missing.json", "Check the path"),
        ("plan problem.json --pdf no/where.pdf", "folder that exists"),
        ("plan problem.json --method cascade --policy look-ahead", "needs --method search"),
        ("plan problem.json --seconds nan", "--seconds"),
        ("set cutoff noonish", "For example: 18:00"),
        ("invite station 99", "no station “99”"),
        ("invite driver", "Say which"),
        ("export plan", "No plan has been issued"),
        ("export trucks --format pdf", "Only the plan"),
        ("init --sample", "data of its own"),
        ("restore stations.csv", "not a sound Reparto backup"),
        ("roads", "osrm_url"),
        ("run", "@BotFather"),
    ],
)
def test_bad_usage_names_the_cure_and_exits_2(depot, line, cure):
    ran = depot(line)
    assert (ran.status, ran.out) == (2, "")
    assert cure in " ".join(ran.err.split())


@pytest.mark.parametrize(
    ("variables", "heading"),
    [
        ({"LANG": "es_CU.UTF-8"}, "Uso:"),
        ({"LC_ALL": "es_ES", "LANG": "en_US"}, "Uso:"),
        ({"LANGUAGE": "es:en", "LC_ALL": "C"}, "Uso:"),
        ({"LANGUAGE": "en", "LANG": "es_CU"}, "Usage:"),
        ({"LANG": "et_EE"}, "Usage:"),
    ],
)
def test_the_language_is_the_systems(reparto, monkeypatch, variables, heading):
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    assert reparto("--help").out.startswith(heading)


@pytest.mark.parametrize(
    "line",
    [
        *(f"{command} --help" for command in COMMANDS),
        *(
            "pla",
            "export",
            "export x",
            "run x",
            "init --sampel",
            "init --sample=1",
            "restore nope",
            "restore .",
        ),
        *("plan x --seed", "plan x --seed a", "plan x --seed -1", "plan x --seconds a", "plan nope.json"),
        *("init", "set", "set corte x", "doctor", "run", "service", "invite all", "invite driver T1"),
    ],
)
def test_in_spanish_no_english_is_left_and_the_exit_status_is_the_same(depot, monkeypatch, line):
    monkeypatch.setattr(pool, "cores", lambda: 1)  # for the doctor's trial search
    status = depot(line).status
    monkeypatch.setenv("LANGUAGE", "es")
    ran = depot(line)
    english = r"\b(the|and|is|for|with|not|this|should|Usage|Options|default|required|Try|Missing|FILE)\b"
    assert (ran.status, re.findall(english, ran.out + ran.err)) == (status, [])


def test_data_does_not_change_with_the_language(depot, monkeypatch):
    english = depot("export stations")
    monkeypatch.setenv("LANGUAGE", "es")
    assert depot("export stations") == english


def test_help_loads_nothing_heavy():
    script = "import sys, bot.cli; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert not {"babel", "httpx", "numpy", "sqlite3"} & set(loaded.split())


def test_without_a_database_it_says_to_init(reparto):
    assert "reparto init" in reparto("set").err


def test_a_southern_latitude_is_not_taken_for_an_option(depot):
    assert "-34.6,-58.4" in depot("set depot -34.6,-58.4").out
