"""The steps of `./run wine`, in order. Each builds on those before it, and the first to fail ends the run."""

import html
import json
import re
import time
from http.cookiejar import CookieJar
from urllib.parse import urljoin, urlsplit
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

import run
from tests.wine.machine import Machine

FROZEN_CHILD = """
from bot.depot.sample import sample_problem
from planner import solve
from planner.workers import pool, watchdog
freeze = "from planner.workers import child; child.do = lambda *_: child.time.sleep(999); child.main()"
pool.CHILD, watchdog.PATIENCE_SECONDS["search"] = ("-c", freeze), 2
plan = solve(sample_problem(), seconds=1)
print(plan.method, plan.search_failure, bool(plan.routes))
"""
LIVE_BOT = """
import os, subprocess, sys
from bot.demo.server import serving
from bot.demo.telegram import TOKEN, Telegram
from bot.depot.state import wall_clock
command = [sys.executable, "-m", "bot", "run"]
with serving(Telegram(wall_clock)) as url:
    os.environ.update(REPARTO_API_URL=url, REPARTO_TOKEN=TOKEN)
    with subprocess.Popen(command, stderr=subprocess.PIPE) as bot:
        print(any(b"Connected as" in line for line in bot.stderr))
        print(b"already running" in subprocess.run(command, capture_output=True).stderr)
        bot.kill()
"""
HELD_LOG = """
import logging, pathlib, sys
from bot.link import logs
log, logs.FILE_BYTES = pathlib.Path(sys.argv[1]), 10
older = log.with_name(log.name + ".1")
older.write_text("older")
logs.start_logging("", log)
with log.open("a"):
    for line in range(9):
        logging.error("held")
print(older.read_text(), log.read_text().count("held"))
"""


def install_with_no_internet(pc):
    assert "demo" in pc.reparto("--help")


def play_the_demo(pc):
    out = pc.desk / "día de prueba"
    story = pc.reparto("demo", "--language", "es", "--out", pc.path(out))
    assert "búsqueda de rutas" not in story, story  # which is named only when it fails
    assert (out / "plan.pdf").read_bytes().startswith(b"%PDF")


def take_streets_from_a_map(pc):
    pc.reparto("init", "--sample")
    streets = pc.desk / "calles de Güines.osm"
    streets.write_text(_grid_around_the_sample(), "utf-8")
    assert "OpenStreetMap" in pc.reparto("roads", pc.path(streets))


def search_and_print_the_plan(pc):
    pdf = pc.desk / "plan de mañana.pdf"
    pc.reparto("send", "--pdf", pc.path(pdf))
    plan = json.loads(pc.reparto("export", "plan", "--format", "json"))
    assert (plan["method"], plan.get("search_failure")) == ("search", None)
    assert plan["km"] < plan["cascade_km"]
    assert pdf.read_bytes().startswith(b"%PDF")
    print(f"  {plan['km']:.0f} km, against the cascade's {plan['cascade_km']:.0f}")


def back_up_and_restore_with_the_board_open(pc):
    copy = pc.path(pc.desk / "respaldo de José.db")
    pc.reparto("backup", copy)
    pc.reparto("set", "cutoff", "16:45")
    browser = build_opener(ProxyHandler({}), HTTPCookieProcessor(CookieJar()))
    with pc.started("cmd", "/c", "run.cmd", "board", "--no-browser") as board:
        link = board.stdout.readline().strip()
        with browser.open(link) as page:
            links = re.findall(r'(?:href|src)="(/[^"#]*)', page.read().decode())
        pages = {urlsplit(found).path: html.unescape(found) for found in links}.values()  # one of each kind
        assert len(pages) > 3
        pc.reparto("restore", copy)
        for address in pages:
            with browser.open(urljoin(link, address)) as page:  # which raises on any error
                if address.endswith(".js"):  # Windows' registry may call it plain text
                    assert "javascript" in page.headers["Content-Type"]
    assert "16:45" not in pc.reparto("set", "cutoff")


def ask_the_doctor(pc):
    assert "ok    route search" in pc.reparto("doctor", status=1)  # there is no token
    without_runtime = pc.variables["WINEDLLOVERRIDES"] + ";msvcp140="
    findings = pc.reparto("doctor", status=1, WINEDLLOVERRIDES=without_runtime)
    assert "FAIL  route search: Microsoft's Visual C++" in findings, findings


def write_the_scheduled_task(pc):
    assert "schtasks /Create" in pc.reparto("service", REPARTO_TOKEN="1:invented")
    (pc.desk / "datos del año" / "token").unlink()  # the later steps expect none
    assert "datos del año" in (pc.desk / "datos del año" / "reparto-task.xml").read_text("utf-16")


def run_the_bot_and_refuse_a_second(pc):
    assert pc.python(LIVE_BOT).split() == ["True", "True"]


def freeze_a_child(pc):
    assert pc.python(FROZEN_CHILD).split() == ["cascade", "hung", "True"]


def hold_the_log_open(pc):
    assert pc.python(HELD_LOG, pc.path(pc.desk / "bitácora.log")).split() == ["older", "9"]


def _grid_around_the_sample(side=30):
    """An invented OpenStreetMap file, with so many streets each way."""
    sample = json.loads((run.ROOT / "bot" / "depot" / "sample.json").read_bytes())
    places = [sample["depot"], *sample["stations"]]
    lats, lons = ([place[axis] for place in places] for axis in ("lat", "lon"))
    rows = [[row * side + column + 1 for column in range(side)] for row in range(side)]
    elements = []
    for row, nodes in enumerate(rows):
        lat = min(lats) + (max(lats) - min(lats)) * row / (side - 1)
        for column, node in enumerate(nodes):
            lon = min(lons) + (max(lons) - min(lons)) * column / (side - 1)
            elements.append(f'<node id="{node}" lat="{lat:.6f}" lon="{lon:.6f}"/>')
    for way, nodes in enumerate([*rows, *zip(*rows, strict=True)], 1):
        references = "".join(f'<nd ref="{node}"/>' for node in nodes)
        elements.append(f'<way id="{way}">{references}<tag k="highway" v="residential"/></way>')
    return "\n".join(['<?xml version="1.0"?>', '<osm version="0.6">', *elements, "</osm>"])


STEPS = (
    Machine.set_up,
    install_with_no_internet,
    play_the_demo,
    take_streets_from_a_map,
    search_and_print_the_plan,
    back_up_and_restore_with_the_board_open,
    ask_the_doctor,
    write_the_scheduled_task,
    run_the_bot_and_refuse_a_second,
    freeze_a_child,
    hold_the_log_open,
)


def main():
    pc = Machine()
    try:
        for step in STEPS:
            print(step.__name__.replace("_", " "), flush=True)
            began = time.monotonic()
            step(pc)
            print(f"  ok, in {time.monotonic() - began:.0f} s", flush=True)
    finally:
        pc.switch_off()
    print(f"All went well. The PDFs are in {pc.desk}")


if __name__ == "__main__":
    main()
