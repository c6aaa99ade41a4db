"""The board's main flows in the system's Chromium. Any word on its console fails the test."""

import re
import subprocess
import sys
import threading
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect, sync_playwright
from werkzeug.serving import make_server

from bot.board.app import create_app
from bot.board.guards import ADDRESS, Guard
from bot.board.visit import Board
from bot.cli.errors import explain
from bot.planning import desk
from run import chromium
from storage import network
from tests.bot.board_client import send_plan
from tests.bot.town import TUESDAY, at

OFF_THE_NETWORK = (
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
)

DAY_PAGES = ("/truck?truck=1", "/order", "/calls", "/book")

# Texts under WCAG's contrast of 4.5 to 1 with what lies behind them, and controls with no name.
HARD_TO_READ = """() => {
  const channels = (colour) => colour.match(/[\\d.]+/g).map(Number);
  const luminance = (colour) => {
    const linear = channels(colour).map((c) => (c <= 10 ? c / 3294.6 : ((c / 255 + 0.055) / 1.055) ** 2.4));
    return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2] + 0.05;
  };
  const behind = (element) => {
    if (element.matches(".tag text")) return getComputedStyle(element.previousElementSibling).fill;
    const colour = getComputedStyle(element).backgroundColor;
    return channels(colour)[3] === 0 ? behind(element.parentElement) : colour;
  };
  const isFaint = (element) => {
    if (![...element.childNodes].some((node) => node.nodeType === 3 && node.data.trim())) return false;
    const style = getComputedStyle(element);
    const ink = element instanceof SVGElement ? style.fill : style.color;
    const ratio = luminance(ink) / luminance(behind(element));
    return Math.max(ratio, 1 / ratio) < 4.5;
  };
  const isNameless = (element) =>
    element.matches("input, select, button") &&
    !(element.labels?.length || element.ariaLabel || (element.matches("button") && element.innerText));
  const shown = [...document.querySelectorAll("body *")].filter((element) => element.checkVisibility());
  return shown.filter((each) => isFaint(each) || isNameless(each)).map((each) => each.outerHTML);
}"""

pytestmark = pytest.mark.skipif(not chromium(), reason="chromium is not installed")
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium(), args=OFF_THE_NETWORK)


@contextmanager
def tab(browser, link):
    home, complaints = link.partition("/?")[0], []
    with browser.new_context(base_url=home, viewport={"width": 1366, "height": 768}) as context:
        page = context.new_page()
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", complaints.append)
        page.on("request", lambda request: request.url.startswith(home) or complaints.append(request.url))
        page.clock.install()
        page.goto(link)
        yield page
    assert complaints == []


@pytest.fixture
def page(browser, idle):
    """On Werkzeug's server, which another thread can stop. The demo's test runs the real one."""
    server = make_server(ADDRESS, 0, None, threaded=True)
    guard = Guard(server.port)
    server.app = create_app(Board(idle.stage.home, idle.stage.pc_clock, lambda e: explain(e)[1]), guard)
    threading.Thread(target=server.serve_forever, args=[0.01]).start()
    try:
        with tab(browser, guard.link) as page:
            yield page
    finally:
        server.shutdown()


def test_today_follows_the_day_and_keeps_its_zoom(morning, page):
    page.get_by_label("Zoom in").click()
    zoomed = page.locator(".ground").get_attribute("viewBox")
    morning.say(morning.driver("A"), "/done 1")
    morning.say(morning.driver("B"), "the <b>bridge</b> is being mended")
    page.clock.fast_forward(5000)
    expect(page.locator("#messages")).to_contain_text("the <b>bridge</b> is being mended")
    expect(page.locator("#fleet .done")).to_have_count(1)
    expect(page.locator(".pin.empty")).to_have_count(0)
    assert page.locator(".ground").get_attribute("viewBox") == zoomed


def test_a_draft_is_made_changed_by_mouse_and_keyboard_and_sent(idle, page):
    def stop(station):
        return page.locator(f".stop[data-station='{station}']")

    def trips(truck):
        routes = {route.truck: route for route in desk.view(idle.depot, TUESDAY).day_plan.plan.routes}
        return [[stop.station for stop in trip] for trip in routes[truck].trips]

    notice = page.locator("#notice")
    page.get_by_role("link", name="Plan", exact=True).click()
    page.get_by_role("button", name="Make a draft").click()
    expect(notice).to_contain_text("The routes are worked out")
    stop("3").drag_to(stop("1"), target_position={"x": 3, "y": 10})
    expect(notice).to_contain_text("Cost:")
    assert trips("A") == [["3", "1"]]
    stop("2").drag_to(stop("1"))
    expect(notice).to_contain_text("that trip of truck A has no room")

    stop("2").focus()
    for key in ("Enter", "A", "Tab", "End", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(notice).to_contain_text("truck A serves San Germán")
    expect(stop("2")).to_be_focused()
    assert trips("A") == [["3", "1"], ["2"]]
    page.get_by_role("button", name="Undo").click()
    expect(notice).to_contain_text("undone")

    stop("1").click()
    expect(units := page.get_by_label("Cylinders for the whole day")).to_have_value("120")
    units.fill("90")
    units.press("Enter")
    expect(stop("1")).to_contain_text("90")
    page.get_by_role("button", name="Send to drivers").click()
    expect(page.locator(".pill")).to_have_text("In force")
    assert idle.stops() == {"A": [("3", 30), ("1", 90)], "B": [("2", 80)]}


def test_counts_are_typed_row_after_row_and_a_doubt_waits_in_its_row(idle, page):
    page.goto("/stations")
    page.get_by_label("Count, La Ceiba").focus()
    page.keyboard.type("12\n\n150\n390\n")
    expect(page.locator("#station-4")).to_contain_text("390 cylinders")
    assert idle.counts() == [("1", 12), ("4", 390)]
    page.get_by_label("Empties, Calle 23").fill("7")
    page.get_by_role("button", name="Yes, store 150").click()
    expect(page.locator("#station-3 .done")).to_contain_text("150 cylinders")
    expect(page.get_by_label("Empties, Calle 23")).to_have_value("7")
    page.get_by_label("Find a station").fill("german")
    expect(page.locator("tbody:visible")).to_have_count(1)


def test_saving_one_thing_loses_nothing_typed_in_another(idle, page):
    page.goto("/plan")
    page.get_by_label("C", exact=True).uncheck()
    page.get_by_label("Gas for the whole day").fill("lots")
    page.get_by_role("button", name="Make a draft").click()
    expect(page.locator("#notice")).to_contain_text("whole number")
    expect(page.get_by_label("Gas for the whole day")).to_have_value("lots")
    page.get_by_label("Gas for the whole day").fill("200")
    page.get_by_role("button", name="Make a draft").click()
    expect(page.locator("#notice")).to_contain_text("The routes are worked out")
    seen = desk.view(idle.depot, TUESDAY)
    assert (seen.choices.trucks, seen.day_plan.plan.units) == (["A", "B"], 200)

    page.get_by_label("B", exact=True).uncheck()
    page.locator(".stop[data-station='1']").click()
    page.get_by_label("Cylinders for the whole day").fill("50")
    page.keyboard.press("Enter")
    expect(page.locator(".stop[data-station='1']")).to_contain_text("50")
    expect(page.get_by_label("B", exact=True)).not_to_be_checked()
    expect(page.locator(".edited")).to_have_count(1)


def test_a_click_or_a_key_keeps_a_route_lit(idle, page):
    send_plan(idle)
    page.goto("/")
    lit = page.locator(".route.lit")
    page.locator(".run[data-truck=B] .news").click()
    page.locator(".tag[data-truck=A]").hover()
    expect(lit).to_have_attribute("data-truck", "B")
    page.locator(".run[data-truck=A] button").press("Enter")
    idle.stage.now = at(TUESDAY, "09:00")
    page.clock.fast_forward(5000)
    expect(page.locator("#clock")).to_contain_text("09:00")
    expect(lit).to_have_attribute("data-truck", "A")
    expect(page.locator(".run[data-truck=A] button")).to_be_focused()
    page.keyboard.press("Escape")
    expect(lit).to_have_count(0)


def test_what_is_typed_outlasts_a_reason_beside_it_and_a_question_on_the_gas(idle, page):
    send_plan(idle)
    page.goto("/truck?truck=A")
    page.get_by_label("Delivered, 1. La Ceiba").fill("100")
    page.keyboard.press("Tab")
    page.keyboard.type("no room\n")
    expect(page.locator(".route-stops")).to_contain_text("100 delivered at 07:10 “no room”")
    page.goto(f"/plan/{TUESDAY}")
    page.locator("#gas").fill("50")
    page.keyboard.press("Enter")
    expect(page.locator("#desk .asking")).to_be_visible()
    page.get_by_role("button", name="50 left: 280 in all").click()
    expect(page.locator("#gas")).to_have_value("280")


def test_a_blackouts_day_is_run_by_keyboard(idle, page):
    def tab_to(target):
        expect(target).to_be_visible()
        for _press in range(60):
            page.keyboard.press("Tab")
            if target.evaluate("element => element === document.activeElement"):
                assert target.evaluate("element => getComputedStyle(element).outlineStyle") == "solid"
                return
        pytest.fail(f"Tab never reaches {target}")

    send_plan(idle)
    page.goto("/calls")
    tab_to(tick := page.get_by_role("checkbox", name="Truck A"))
    page.keyboard.press("Space")
    expect(page.locator("li.phoned")).to_have_count(1)
    expect(tick).to_be_focused()

    page.goto("/truck?truck=A")
    tab_to(page.get_by_label("Delivered, 2. Calle 23"))
    page.keyboard.type("190\n")
    expect(question := page.locator(".asking")).to_contain_text("190")
    page.keyboard.press("ArrowUp")
    page.keyboard.press("Tab")
    page.keyboard.type("closed\n")
    expect(page.locator(".route-stops")).to_contain_text("not delivered “closed”")
    expect(question).to_be_visible()
    tab_to(question.get_by_role("button").first)
    page.keyboard.press("Enter")
    expect(page.locator(".route-stops")).to_contain_text("190 delivered")

    page.goto("/truck?truck=B")
    tab_to(page.get_by_label("Hand the rest to"))
    for key in ("A", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("#pending")).to_contain_text("What sending would change")


def test_a_click_on_the_map_gives_the_place_under_it(idle, page):
    page.goto("/station?station=1")
    page.locator(".pin", has_text="San Germán").locator("use").click()
    page.get_by_role("button", name="Store this place").click()
    expect(page.locator("#notice")).to_contain_text("is stored")
    assert network.station(idle.db, "1").point == pytest.approx((19.95, -75.87), abs=0.001)


def test_a_sheet_is_previewed_and_imported(idle, page):
    page.goto("/import")
    sheet = {"name": "points.csv", "mimeType": "text/csv", "buffer": b"id,name,daily_use\n1,La Ceiba,55\n"}
    page.locator("[type=file]").set_input_files(sheet)
    page.get_by_role("button", name="Show the changes").click()
    expect(page.locator("#import")).to_contain_text("40 → 55")
    page.get_by_role("button", name="Yes, import it").click()
    expect(page.locator("#notice")).to_contain_text("is imported")
    assert network.station(idle.db, "1").daily_use == 55


def test_the_demo_opens_on_its_morning_and_every_view_fits_a_phone_and_can_be_read(browser):
    command = [sys.executable, "-m", "bot", "demo", "--board", "--no-browser", "--language", "es"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as demo:
        try:
            link = demo.stdout.readline().strip()
            assert link, "the demo ended before the board opened; its standard error says why"
            with tab(browser, link) as page:
                expect(page.locator(".pin")).to_have_count(70)
                expect(page.locator("#attention")).to_contain_text("está roto")
                expect(page.locator(".tag").first).to_contain_text(re.compile(r"\d+ [A-Z]"))
                assert page.locator(".ground").bounding_box()["width"] > 1366 / 2
                expect(page.locator("#messages")).to_contain_text("puente")
                page.set_viewport_size({"width": 360, "height": 740})
                for path in ("/", "/plan", "/stations", "/station?station=16", "/week", *DAY_PAGES):
                    assert page.goto(path).ok
                    expect(page.locator("[data-part]")).to_have_count(0)
                    assert page.evaluate("() => document.documentElement.scrollWidth") <= 360, path
                    assert page.evaluate(HARD_TO_READ) == [], path
                page.locator("h1").first.evaluate("heading => { heading.style.color = '#aaa' }")
                assert len(page.evaluate(HARD_TO_READ)) == 1
        finally:
            demo.terminate()
    assert demo.returncode == 0
