"""`init`, `invite`, `doctor` and `service`."""

import io
import stat
import sys
from datetime import timedelta
from xml.etree import ElementTree

import httpx
import pytest
from pypdf import PdfReader

from bot.cli import checkup
from bot.demo.telegram import TOKEN, Intercepted
from bot.depot.state import wall_clock
from planner.search import cache
from planner.workers import pool
from tests.bot.cli.samples import STATIONS


@pytest.fixture(autouse=True)
def no_trial_search(request, monkeypatch):
    """It takes seconds, so only the tests that ask for `trial_search` run it."""
    if "trial_search" not in request.fixturenames:
        monkeypatch.setattr(checkup, "_search", lambda: checkup.Finding("ok", "search", "not tried"))


@pytest.fixture
def trial_search(monkeypatch):
    monkeypatch.setattr(pool, "cores", lambda: 1)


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


def test_doctor_passes_a_sound_depot_and_lists_what_it_lacks(depot, trial_search, monkeypatch):
    monkeypatch.setenv("REPARTO_TOKEN", TOKEN)
    ran = depot("doctor")
    assert ran.status == 0
    for line in (
        "ok    token: @",
        "ok    clock",
        "ok    route search",
        "warn  backup",
        "no place or road: Sin sitio",
        "no driver: T1",
    ):
        assert line in ran.out


def test_doctor_names_the_cure_for_a_search_that_dies(depot, trial_search, monkeypatch):
    monkeypatch.setenv("REPARTO_TOKEN", TOKEN)
    monkeypatch.setattr(pool, "CHILD", ("-c", "import os, signal; os.kill(os.getpid(), signal.SIGILL)"))
    ran = depot("doctor")
    assert (ran.status, "FAIL  route search: This processor is too old" in ran.out) == (1, True)


def test_doctor_outlives_a_numpy_that_the_processor_cannot_run(depot, monkeypatch, tmp_path):
    (tmp_path / "numpy.py").write_text("import os, signal; os.kill(os.getpid(), signal.SIGILL)")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    ran = depot("doctor")
    assert (ran.status, "processor is too old" in ran.err) == (1, True)


def test_doctor_warns_when_compiled_code_cannot_be_kept(depot, trial_search, monkeypatch):
    monkeypatch.setattr(cache, "build_folder", lambda: None)
    assert "warn  route search: It works, but there is no folder" in depot("doctor").out


def test_the_service_keeps_every_proxy_variable_in_either_case(depot, monkeypatch, tmp_path):
    names = [f"{kind}_proxy" for kind in ("http", "https", "all", "no")]
    names += [name.upper() for name in names]
    monkeypatch.setenv("REPARTO_TOKEN", TOKEN)
    for name in names:
        monkeypatch.setenv(name, "127.0.0.1:3128")
    depot("service --system systemd")
    unit = (tmp_path / "home" / "reparto.service").read_text()
    assert [name for name in names if f'Environment="{name}=127.0.0.1:3128"' not in unit] == []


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


def test_a_new_depot_looks_ahead_unless_it_takes_the_cascade(reparto):
    reparto("init")
    assert reparto("set policy").out.split()[1] == "look-ahead"
    assert reparto("set method cascade").status == 0
    reparto("init")
    assert reparto("set policy").out.split()[1] == "top-up"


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


def test_the_command_line_takes_the_depots_language_if_the_system_names_none(depot, monkeypatch):
    monkeypatch.setenv("LANG", "C.UTF-8")
    assert depot("set language es").out.startswith("idioma")
    monkeypatch.setenv("LANG", "en_GB.UTF-8")
    assert depot("set language").out.startswith("language")
