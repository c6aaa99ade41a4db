"""The board shows the books, and stores and tells what the chat would."""

import html
import io
import os
import re
import signal
import socket
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import httpx
from openpyxl import load_workbook
from pypdf import PdfReader

from bot import board as package
from bot.board.labels import LABELS
from bot.board.visit import without_signs
from bot.depot import controls
from bot.depot.home import Home
from bot.language import lines
from bot.planning import desk
from bot.planning.draft import make_draft
from bot.planning.inputs import prepare
from planner.plan import Departure
from storage import network
from storage.ledger import journal
from storage.ledger.statements import Counted
from storage.network import StationRecord
from tests.bot.board_client import Browser, field, opened, words
from tests.bot.town import MONDAY, TUESDAY, WEDNESDAY, at


def test_a_depot_with_nothing_in_it_has_every_page(tmp_path):
    (home := Home(tmp_path)).create().close()
    browser = Browser(home, lambda: at(MONDAY, "12:00"))
    assert "Todavía no hay puntos" in browser.get("/stations")
    for path in ("/", f"/plan/{TUESDAY}", "/order", "/calls", "/book", "/week"):
        assert "notice refused" not in browser.get(path)
    home.database.write_bytes(b"not a database" * 100)
    assert (broken := browser.client.get("/")).status_code == 503
    assert "reparto restore" in broken.text


def test_the_chats_emoji_go_and_a_minus_sign_stays():
    assert (
        str(without_signs(lines("⚠️ Low", "↩️ Back", "🚚 Truck", "− La Ceiba: 5")))
        == "Low\nBack\nTruck\n− La Ceiba: 5"
    )


def test_every_label_is_used():
    templates = "".join(path.read_text("utf-8") for path in Path(package.__file__).parent.glob("*/*.html"))
    assert set(re.findall(r"\bt\.(\w+)", templates)) == set(vars(LABELS))


def test_today_shows_what_was_done_against_the_plan_and_what_went_wrong(morning):
    morning.go(TUESDAY, "07:30")
    morning.say(morning.driver("A"), "/done 1 100")
    morning.say(morning.clerk("1"), "/received 90")
    morning.say(morning.driver("A"), "/skip 2 closed")
    morning.go(TUESDAY, "10:00")
    said = words(opened(morning).get("/"))
    assert "Stops made 1 / 3 Cylinders confirmed 90 / 230" in said
    assert re.search(r"La Ceiba \(1\) · 120 planned for 07:1\d · 90 delivered at 07:30", said)
    assert "La Ceiba (1) received 90, but truck A says 100." in said
    assert "Truck A skipped Calle 23 (3). “closed”" in said
    assert "Truck B: overdue at San Germán (2)" in said


def test_a_count_is_stored_as_told_and_can_be_taken_back(idle):
    browser = opened(idle)
    assert "La Ceiba (1): 35 cylinders" in words(page := browser.enter("1", "35"))
    assert idle.counts() == [("1", 35)]
    assert journal.latest(idle.db, Counted, "1").author == "board"
    assert journal.last_imported(idle.db, Counted, "1") is None
    assert "taken back" in browser.post("/stations/enter", station="1", undo=field(page, "undo"))
    assert "nothing to undo" in browser.post("/stations/enter", station="1", undo=field(page, "undo"))
    assert idle.counts() == []


def test_what_is_not_one_plain_figure_is_not_stored(idle):
    browser = opened(idle)
    for typed in ("", "-5", "12,5", ".5", "20 30", "20+30", "sold 20", "20 empties", "20?", "9" * 70):
        for kind in ("count", "delivered"):
            assert "was not stored" in browser.enter("1", typed, kind), typed
    assert "No truck carries more than 200" in browser.enter("1", "900", "delivered")
    assert (idle.counts(), idle.deliveries()) == ([], [])


def test_an_unlikely_count_waits_for_a_yes(idle):
    browser = opened(idle)
    page = browser.enter("3", "150")
    assert "more than the 100 it can hold" in page
    assert "I have stored nothing yet" in browser.enter("3", "150", answer="another question's")
    assert idle.counts() == []
    browser.enter("3", "150", answer=field(page, "answer"))
    assert idle.counts() == [("3", 150)]


def test_a_delivery_lands_on_its_stop_and_the_station_is_asked(morning):
    morning.go(TUESDAY, "07:30")
    browser = opened(morning)
    browser.enter("1", "110", "delivered")
    assert "truck A says it left 110 cylinders" in morning.heard(morning.clerk("1"))
    morning.go(TUESDAY, "09:00")
    page = browser.enter("1", "100", "delivered")
    assert "Does 100 correct that" in page
    correction = re.findall(r'name="answer" value="([^"]*)"', page)[0]
    page = browser.enter("1", "100", "delivered", answer=correction)
    assert [row for row in morning.deliveries() if row[0] == "1"] == [("1", "A", 100)]
    browser.post("/stations/enter", station="1", undo=field(page, "undo"))
    assert [row for row in morning.deliveries() if row[0] == "1"] == [("1", "A", 110)]


def test_the_list_sorts_by_any_column(idle):
    network.put_station(idle.db, StationRecord("10/a", 50, opening_stock=60))
    browser = opened(idle)

    def order(query):
        return re.findall(r'<tbody id="station-([^"]*)"', browser.get(f"/stations?{query}"))

    assert order("") == ["1", "2", "3", "4", "10/a"]
    assert order("sort=cover") == ["1", "2", "10/a", "3", "4"]
    assert order("sort=use&reversed") == ["4", "10/a", "1", "2", "3"]
    assert "It has no place on the map" in browser.get("/station?station=10/a")


def test_a_new_place_is_logged_and_told(town):
    clerk, browser = town.clerk("1"), opened(town)
    assert "Click the map, or type" in browser.post("/station/place", station="1", point="200, 5")
    browser.post("/station/place", station="1", point="20.04, -75.8")
    assert network.station(town.db, "1").point == (20.04, -75.8)
    assert "new place of La Ceiba" in town.heard(clerk)
    assert "board" in town.say(town.boss, "/changes")


def test_a_sheet_is_stored_only_as_it_was_previewed(idle):
    browser, sheet = opened(idle), b"id,name,daily_use\n1,La Ceiba,55\n"

    def confirmed(page):
        return browser.post("/import", **{name: field(page, name) for name in ("ticket", "seen", "told")})

    preview = browser.post("/import", files=(io.BytesIO(sheet), "points.csv"))
    assert "40 → 55" in preview
    idle.change("1", daily_use=45)
    assert "nothing was stored" in (again := confirmed(preview))
    assert network.station(idle.db, "1").daily_use == 45
    assert "points.csv is imported" in confirmed(again)
    assert network.station(idle.db, "1").daily_use == 55
    assert "Choose the file again" in confirmed(again)
    assert "notice refused" in browser.post("/import", files=(io.BytesIO(b"\x00\x01"), "points.xlsx"))


def test_an_unclear_sheet_is_asked_about(idle):
    browser = opened(idle)
    asked = browser.post("/import", files=(io.BytesIO(b"id,name,xyz\n8,Nuevo,12\n9,Otro,14\n"), "new.csv"))
    assert "xyz" in words(asked)
    told = html.unescape(re.findall(r'name="told" value="([^"]*daily_use[^"]*)"', asked)[0])
    assert "new.csv would bring" in browser.post("/import", ticket=field(asked, "ticket"), told=told)


def test_the_week_shows_what_the_plan_expects_of_later_days(idle):
    draft = make_draft(prepare(idle.depot, TUESDAY))
    coming = (Departure(days=2, km=14, stations={"4": 300}),)
    plan = draft.day_plan.plan.model_copy(update={"coming": coming, "short_day": 2})
    desk.keep(idle.depot, replace(draft, day_plan=replace(draft.day_plan, plan=plan)))
    controls.set_day_off(idle.depot, "test", WEDNESDAY, off=True)
    said = words(opened(idle).get("/week"))
    assert "Tue 2 Jun Draft Cylinders 230 Stations 3" in said
    assert "Wed 3 Jun Day off Thu 4 Jun Expected Cylinders 300 Stations 1 km 14 Fri 5 Jun No plan yet" in said
    assert "first falls short: Thu 4 Jun" in said


def test_the_report_is_shown_and_downloaded(morning):
    morning.go(TUESDAY, "16:00")
    browser = opened(morning)
    assert "230 cylinders delivered, of 230 planned" in browser.get("/report")
    assert "No deliveries or counts are on record" in browser.get("/report?from=2026-05-01&to=2026-05-02")
    assert "ends before it begins" in browser.get("/week?from=2026-05-02&to=2026-05-01")
    assert "230" in PdfReader(io.BytesIO(browser.client.get("/report.pdf").data)).pages[0].extract_text()
    assert "stations" in load_workbook(io.BytesIO(browser.client.get("/report.xlsx").data)).sheetnames


def test_the_command_prints_its_link_serves_and_stops(idle):
    command, env = (
        [sys.executable, "-m", "bot", "board"],
        os.environ | {"REPARTO_HOME": str(idle.stage.home.path)},
    )
    with subprocess.Popen([*command, "--no-browser"], env=env, stdout=subprocess.PIPE, text=True) as process:
        try:
            link = process.stdout.readline().strip()
            assert link.startswith("http://127.0.0.1:")
            assert "La Ceiba" in httpx.get(link, follow_redirects=True, trust_env=False, timeout=30).text
        finally:
            process.send_signal(signal.SIGTERM)
    assert process.returncode == 0
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        refused = subprocess.run([*command, "--port", port], env=env, capture_output=True, text=True)
    assert (refused.returncode, refused.stdout) == (1, "")
    assert port in refused.stderr
