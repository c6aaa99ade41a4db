import io
import json
import re
import stat
import subprocess
import sys
from collections import namedtuple
from datetime import timedelta
from xml.etree import ElementTree

import httpx
import pytest
from openpyxl import load_workbook
from pypdf import PdfReader

from bot import cli
from bot.cli.commands import COMMANDS
from bot.demo.server import serving
from bot.demo.telegram import TOKEN, Intercepted, Telegram
from bot.depot.sample import sample_problem
from bot.depot.state import wall_clock
from planner import Plan, Problem, check

Ran = namedtuple("Ran", "status out err")
PROBLEM = {
    "depot": {"lat": 20, "lon": -75.87},
    "trucks": [{"id": "1", "capacity": 100}],
    "stations": [{"id": "a", "name": "[bold]Sur", "stock": 0, "daily_use": 10, "lat": 20.03, "lon": -75.82}],
}
STATIONS = "id,name,daily_use,stock,lat,lon\n007,=1+1,10,5,20.03,-75.82\n8,Sin sitio,20,0,,\n"
TRUCKS = "truck,capacity\nT1,100\n"


@pytest.fixture
def reparto(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("REPARTO_HOME", str(tmp_path / "home"))
    for name in ("REPARTO_TOKEN", "REPARTO_DEBUG", "LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"):
        monkeypatch.delenv(name, raising=False)
    (tmp_path / "stations.csv").write_text(STATIONS)
    (tmp_path / "trucks.csv").write_text(TRUCKS)
    (tmp_path / "problem.json").write_text(json.dumps(PROBLEM))

    def run(line):
        monkeypatch.setattr(sys, "argv", ["reparto", *line.split()])
        with pytest.raises(SystemExit) as exit_:
            cli.main()
        return Ran(exit_.value.code, *capfd.readouterr())

    run.telegram = Telegram(wall_clock)
    with serving(run.telegram) as url:
        monkeypatch.setenv("REPARTO_API_URL", url)
        yield run


@pytest.fixture
def depot(reparto):
    for line in ("init", "set depot 20,-75.87", "set method cascade", "import stations.csv trucks.csv"):
        assert reparto(line).status == 0
    return reparto


def exported(reparto, subject):
    return json.loads(reparto(f"export {subject} --format json").out)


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
        ('{"trucks": [', "line 1 column 13"),
        ("[]", "not a valid problem"),
    ],
)
def test_an_invalid_problem_names_the_field_and_exits_2(reparto, tmp_path, content, named):
    (tmp_path / "problem.json").write_text(content)
    ran = reparto("plan problem.json")
    assert (ran.status, ran.out) == (2, "")
    assert named in ran.err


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


def test_the_service_is_this_installation_and_never_holds_the_token(depot, monkeypatch, tmp_path):
    home = (tmp_path / "home").rename(tmp_path / "R&D 100%")
    monkeypatch.setenv("REPARTO_HOME", home.name)
    monkeypatch.setenv("REPARTO_TOKEN", TOKEN)
    assert "systemctl enable --now reparto" in depot("service --system systemd").out
    unit = (home / "reparto.service").read_text()
    assert f'Environment="REPARTO_HOME={tmp_path}/R&D 100%%"' in unit
    assert f'ExecStart="{sys.executable}" -m bot run' in unit
    assert (TOKEN in unit, (home / "token").read_text()) == (False, TOKEN)

    assert "schtasks /Create" in depot("service --system windows").out
    task = {
        part.tag.partition("}")[2]: part.text for part in ElementTree.parse(home / "reparto-task.xml").iter()
    }
    assert task["Arguments"] == f'-m bot run --home "{home}"'
    limits = ("ExecutionTimeLimit", "DisallowStartIfOnBatteries", "StopIfGoingOnBatteries")
    assert [task[limit] for limit in limits] == ["PT0S", "false", "false"]


def test_without_a_database_it_says_to_init(reparto):
    assert "reparto init" in reparto("set").err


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


def test_a_southern_latitude_is_not_taken_for_an_option(depot):
    assert "-34.6,-58.4" in depot("set depot -34.6,-58.4").out


def test_the_last_line_of_an_invitation_is_its_code(depot):
    codes = [
        depot(f"invite {whom}").out.splitlines()[-1] for whom in ("dispatcher", "station 007", "driver T1")
    ]
    assert [len(code) for code in set(codes)] == [16, 16, 16]


def test_the_sheet_of_invitations_links_to_the_bot_when_the_token_reaches_it(depot, monkeypatch, tmp_path):
    assert "no QR codes" in depot("invite all").err
    monkeypatch.setenv("REPARTO_TOKEN", TOKEN)
    assert depot("invite all") == (0, "Wrote 3 invitations to invitations.pdf\n", "")
    assert PdfReader(tmp_path / "invitations.pdf").pages[0].extract_text().count("/start") == 3


def test_an_import_is_all_or_nothing_and_repeating_it_changes_nothing(depot, tmp_path):
    before = [exported(depot, subject) for subject in ("stations", "trucks", "reports", "changes")]
    assert "Nothing changes" in depot("import stations.csv trucks.csv").out
    (tmp_path / "more.csv").write_text("id,daily_use\n9,5\n10,many\n9,6\n")
    (tmp_path / "trucks.csv").write_text(TRUCKS + "T2,50\n")
    ran = depot("import trucks.csv more.csv")
    assert (ran.status, "many" in ran.err, "duplicate" in ran.err) == (2, True, True)
    assert [exported(depot, subject) for subject in ("stations", "trucks", "reports", "changes")] == before


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_an_export_imports_again(depot, monkeypatch, tmp_path, form):
    stations = exported(depot, "stations")
    for subject in ("stations", "trucks"):
        depot(f"export {subject} --out {subject}-out.{form}")
    monkeypatch.setenv("REPARTO_HOME", str(tmp_path / "second"))
    depot("init")
    assert depot(f"import stations-out.{form} trucks-out.{form}").status == 0
    assert exported(depot, "stations") == stations
    assert [station["name"] for station in stations] == ["=1+1", "Sin sitio"]


def test_a_formula_is_exported_as_text(depot, tmp_path):
    depot("export stations --out out.xlsx")
    assert load_workbook(tmp_path / "out.xlsx").active["B2"].data_type == "s"


def test_an_imported_distance_table_is_used_until_it_is_forgotten(depot, tmp_path):
    (tmp_path / "km.csv").write_text("km,depot,007,8\ndepot,0,4,5\n007,4,0,1\n8,6,1,0\n")
    depot("import km.csv")
    depot("send")
    assert exported(depot, "plan")["problem"]["km"] == [[0, 4, 5], [4, 0, 1], [6, 1, 0]]
    depot("roads --forget-table")
    assert "for lack of a location" in depot("send").out


def test_the_template_imports(reparto):
    reparto("init --templates blank")
    assert "new stations" in reparto("import blank/reparto-plantilla.xlsx").out


def test_backup_and_restore_round_trip_and_the_replaced_database_is_kept(depot):
    before = exported(depot, "stations"), exported(depot, "reports")
    backup = depot("backup").out.strip()
    depot("set cover_days 9")
    kept = depot(f"restore {backup}").out.split()[-1]
    assert (exported(depot, "stations"), exported(depot, "reports")) == before
    assert depot("set cover_days").out.split()[1] == "3"
    depot(f"restore {kept}")
    assert depot("set cover_days").out.split()[1] == "9"


def test_a_damaged_database_can_be_restored_over(depot, tmp_path):
    depot("backup copy.db")
    (tmp_path / "home" / "reparto.db").write_bytes(b"ruined" * 1000)
    assert "reparto restore" in depot("set").err
    assert depot("restore copy.db").status == 0
    assert len(exported(depot, "stations")) == 2


def test_doctor_passes_a_sound_depot_and_lists_what_it_lacks(depot, monkeypatch):
    monkeypatch.setenv("REPARTO_TOKEN", TOKEN)
    ran = depot("doctor")
    assert ran.status == 0
    for line in (
        "ok    token: @",
        "ok    clock",
        "warn  backup",
        "no place or road: Sin sitio",
        "no driver: T1",
    ):
        assert line in ran.out


def test_doctor_names_a_wrong_token_and_a_wrong_clock(depot, monkeypatch):
    monkeypatch.setenv("REPARTO_TOKEN", "1:a-wrong-secret")
    depot.telegram.clock = lambda: wall_clock().replace(year=2040)
    ran = depot("doctor")
    assert ran.status == 1
    assert "FAIL  token" in ran.out
    assert "years slow" in ran.out
    assert "a-wrong-secret" not in ran.out


def test_doctor_takes_neither_the_verdict_nor_the_time_from_a_proxys_page(depot, monkeypatch):
    def proxy(_method, _arguments):
        raise Intercepted(401)

    monkeypatch.setenv("REPARTO_TOKEN", TOKEN)
    depot.telegram.before = proxy
    assert [line[:17] for line in depot("doctor").out.splitlines() if "FAIL" in line] == ["FAIL  connection:"]


def test_doctor_names_the_clock_when_a_certificates_dates_do_not_fit(depot, monkeypatch):
    def refuse(*_arguments, **_options):
        raise httpx.ConnectError("certificate verify failed: certificate is not yet valid (_ssl.c:1006)")

    monkeypatch.setenv("REPARTO_TOKEN", TOKEN)
    monkeypatch.setattr(httpx, "post", refuse)
    assert "FAIL  clock" in depot("doctor").out


@pytest.fixture
def guided(reparto, monkeypatch):
    def init(answers, tokens=(TOKEN,)):
        typed = iter(tokens)
        monkeypatch.setattr(sys, "stdin", io.StringIO(answers.replace("|", "\n") + "\n" * 12))
        monkeypatch.setattr("bot.cli.setup.on_terminal", lambda: True)
        monkeypatch.setattr("getpass.getpass", lambda *_prompt: next(typed))
        return reparto("init").out

    return init


def test_on_a_terminal_init_asks_until_it_can_invite_the_dispatcher(reparto, guided, tmp_path):
    answers = "en|Mars/Base||20,-75.87|6:30||mon-sat||maybe|n|nope.csv|stations.csv||y"
    out = guided(answers, ["\x16", "1:wrong", TOKEN])
    for said in (
        "right mouse button",
        "does not accept that token",
        "“Mars/Base” does not fit",
        "Answer yes or no",
        "no file nope.csv",
        "2 new stations",
        "t.me/",
    ):
        assert said in out
    assert stat.S_IMODE((tmp_path / "home" / "token").stat().st_mode) == 0o600
    assert (tmp_path / "reparto-template.xlsx").exists()
    assert "06:30" in reparto("set departure").out
    assert reparto("set policy").out.split()[1] == "top-up"
    assert reparto("doctor").out.count("ok    token") == 1


def test_init_takes_spanish_as_it_is_spoken_and_the_command_line_keeps_to_it(reparto, guided):
    answers = "español||20,-75.87|7 de la mañana|5|5 de la tarde|lunes a sábado|todos menos el lunes|"
    out = guided(f"{answers}|stations.csv|trucks.csv")
    assert "¿Son las 05:00 o las 17:00?" in out
    assert "Listo" not in out
    assert "Sin sitio" in out.partition("Todavía falta")[2]
    shown = dict(line.split()[:2] for line in reparto("set").out.splitlines())
    assert [shown[name] for name in ("salida", "corte", "dias", "dias_venta", "politica")] == [
        "07:00",
        "17:00",
        "lun,mar,mie,jue,vie,sab",
        "mar,mie,jue,vie,sab,dom",
        "previsión",
    ]
    assert "bien  base de datos" in reparto("doctor").out


def test_init_leaves_a_stored_depot_its_policy_and_is_ready_once_all_have_a_place(depot, guided, tmp_path):
    (tmp_path / "stations.csv").write_text(STATIONS.replace(",,", ",20.1,-75.8"))
    depot("import stations.csv")
    depot("set method search")
    out = guided("en")
    assert "Look-ahead is recommended" in out
    assert "Ready." in out
    assert depot("set policy").out.split()[1] == "top-up"


def test_an_invitation_from_a_slow_computer_is_dated_by_telegrams_time(reparto, guided):
    reparto.telegram.clock = lambda: wall_clock() + timedelta(days=3650)
    guided("en")
    assert str((wall_clock() + timedelta(days=3657)).year) in reparto("invite dispatcher").out


def test_simulate_takes_the_stored_depot(depot, tmp_path):
    ran = depot("simulate --days 2 --iterations 2 --json --pdf simulation.pdf")
    assert [outcome["strategy"] for outcome in json.loads(ran.out)["outcomes"]] == [
        "cascade",
        "search",
        "look-ahead",
    ]
    assert len(PdfReader(tmp_path / "simulation.pdf").pages) == 1
    assert "km per cylinder" in depot("simulate problem.json --days 1 --iterations 1").out


def test_the_demo_plays_the_papers_day_and_writes_its_pdf(reparto, tmp_path):
    ran = reparto("demo --out day --language es")
    for told in (
        "4260 cilindros · 39 puntos",
        "VIAJE 1",
        "recibió",
        "fuera de servicio",
        "revisión 2",
        "Cierre del",
    ):
        assert told in ran.out
    assert (tmp_path / "day" / "plan.pdf").stat().st_size < 300_000
    assert not (tmp_path / "home").exists()


def test_the_interactive_demo_lets_one_person_play_each_part(reparto, monkeypatch):
    monkeypatch.setattr("bot.demo.cast.SEARCH_SECONDS", "0")
    monkeypatch.setattr(sys, "stdin", io.StringIO("5 or 6\n#2\n\n/status\n\n\n/done 1\n"))
    out = reparto("demo --interactive").out
    for told in (": 6 cylinders", "Reported: 1 of 70", "✅ Stop 1", "End of"):
        assert told in out
