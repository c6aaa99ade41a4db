import io
import json
import subprocess
import sys
from dataclasses import replace
from datetime import timedelta

import pytest
from openpyxl import load_workbook
from pypdf import PdfReader

from bot import cli
from bot.books.stock import history
from bot.pdf.report import report_pdf
from bot.planning import archive, issue, promises
from bot.planning.draft import make_draft
from bot.planning.inputs import prepare
from bot.review import export
from bot.review.figures import Dispute, Drift, ExpectedDays, Punctuality
from bot.review.mornings import mornings
from bot.review.period import Period
from bot.review.report import make_report
from bot.review.station import station_history
from planner.plan import Departure
from storage import network, plans, routes
from storage.ledger import journal
from storage.ledger.statements import Collected, Counted, Delivered, EmptiesCounted, Lost, Received, Skipped
from tests.bot.town import MONDAY, TUESDAY, WEDNESDAY, at

THURSDAY, NEXT_MONDAY = MONDAY + timedelta(3), MONDAY + timedelta(7)


def report(town, first=TUESDAY, last=None):
    return make_report(town.depot, Period(first, last or first))


def by_id(rows, key):
    return {getattr(row, key): row for row in rows}


def text_of(pdf):
    return " ".join(" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages)


def files(phone):
    return [
        message for message in phone.messages if (message.filename or "").startswith(("report", "informe"))
    ]


def tell(town, kind, units, day, clock, station="4", /, **about):
    word = {"truck": None, "stop": None, "extra": None}
    statement, unsaid = {
        "count": (Counted, {}),
        "empties": (EmptiesCounted, {}),
        "lost": (Lost, {"truck": None}),
        "delivered": (Delivered, word),
        "received": (Received, word),
        "collected": (Collected, word),
    }[kind]
    stamp = {"at": at(day, clock), "told_at": at(day, clock), "author": "test", "person": 1}
    journal.add(town.db, statement(station=station, units=units, **stamp, **unsaid | about))


def plan(town, day, **changes):
    town.stage.now = at(day - timedelta(1), "18:00")
    draft = make_draft(prepare(town.depot, day))
    day_plan = replace(draft.day_plan, plan=draft.day_plan.plan.model_copy(update=changes))
    issue.issue(town.depot, replace(draft, day_plan=day_plan), "cutoff", "")
    return {stop.station: stop for stop in routes.of_days(town.db, day, day)}


def mark(town, stop, minutes_late=0, units=None, **about):
    units, when = stop.units if units is None else units, stop.planned_at + timedelta(minutes=minutes_late)
    word = (stop.day, stop.station, stop.truck, *stop.link)
    about |= {"at": when, "told_at": when, "author": "test"}
    journal.add(town.db, Delivered(*word, units, **about) if units else Skipped(*word, **about))


@pytest.fixture
def evening(morning):
    """A delivers 120 to 1, which says 110, and 15 to 4. Stop 3 is skipped. B marks nothing."""
    morning.go(TUESDAY, "08:00")
    morning.say(morning.driver("A"), "/delivered 1 120")
    morning.say(morning.clerk("1"), "/received 110")
    morning.say(morning.driver("A"), "/skip 2 closed")
    morning.say(morning.driver("A"), "/delivered 4 15")
    morning.say(morning.clerk("1"), "/lost 2 leaking")
    morning.go(TUESDAY, "17:30")
    morning.say(morning.clerk("1"), "70")
    return morning


def test_a_day_is_added_up_as_it_would_be_by_hand(evening):
    network.put_truck(evening.db, replace(network.truck(evening.db, "A"), litres_per_100km=30))
    made, fleet = report(evening), routes.of_day(evening.db, TUESDAY)
    total, trucks, km = made.total, by_id(made.trucks, "truck"), {t: fleet[t].trips[0].km for t in "AB"}
    assert (total.planned, total.confirmed, total.assumed, total.unplanned) == (230, 125, 80, 15)
    assert (total.delivered, total.tonnes, total.lost, total.pending) == (205, 4.1, 2, 0)
    assert (total.under_target_before, total.under_target_after) == (3, 2)
    assert total.km == round(sum(km.values()), 1)
    assert total.tonnes_per_km == pytest.approx(4.1 / sum(km.values()), abs=1e-4)
    assert made.days == [total]
    assert [(t.planned, t.delivered, t.assumed, t.trips) for t in made.trucks] == [
        (150, 125, 0, 1),
        (80, 80, 80, 1),
        (0, 0, 0, 0),
    ]
    trip = fleet["A"].trips[0]
    assert trucks["A"].hours == round((trip.home_at - trip.leaves_at).total_seconds() / 3600, 1)
    assert (trucks["A"].litres, trucks["B"].litres, total.litres) == (round(0.3 * km["A"], 1), None, None)
    assert made.disputes == [Dispute(TUESDAY, "1", "A", 120, 110)]
    assert [station.delivered for station in made.stations] == [110, 80, 0, 15]


def test_stops_still_ahead_are_neither_delivered_nor_driven(morning):
    total = report(morning).total
    assert (total.planned, total.pending, total.delivered, total.km) == (230, 230, 0, 0)


def test_a_truck_that_never_came_delivers_and_drives_nothing(morning):
    morning.go(TUESDAY, "12:00")
    morning.say(morning.clerk("2"), "/received 0")
    truck = by_id(report(morning).trucks, "truck")["B"]
    assert (truck.planned, truck.delivered, truck.km, truck.days_out) == (80, 0, 0, 0)


def test_retired_stations_and_trucks_keep_their_history(evening):
    before = report(evening)
    for command in ("/station 1 retire", "/truck A retire"):
        evening.say(evening.boss, command)
        evening.say(evening.boss, "/yes")
    after = report(evening)
    assert (after.total, after.stations[0].retired, after.trucks[0].retired) == (before.total, True, True)
    assert "(retired)" in evening.say(evening.boss, "/history ceiba")
    evening.go(WEDNESDAY, "12:00")
    later = report(evening, WEDNESDAY)
    assert "1" not in by_id(later.stations, "station")


def test_history_tells_each_day_and_shows_what_is_assumed(evening):
    told = evening.say(evening.boss, "/history La Ceiba")
    assert "110 arrived, 120 planned, truck A (driver 120, station 110)" in told
    assert "loss of 2 “leaking”; counted 70 at 17:30" in told
    assert "80 assumed, not confirmed, truck B" in evening.say(evening.boss, "/history 2")
    assert "30 did not arrive, truck A “closed”" in evening.say(evening.boss, "/history calle 23")
    assert "15 arrived, outside the plan" in evening.say(evening.boss, "/history 4 today")
    assert "No counts or deliveries" in evening.say(evening.boss, "/history 4 mayo")
    assert "There is no station" in evening.say(evening.boss, "/history 99")
    assert "Which station" in evening.say(evening.boss, "/history calle 24")
    assert "up to 62 days" in evening.say(evening.boss, "/history 1 year")
    assert "Which station" in evening.say(evening.boss, "/history")
    assert "San Germán" in evening.say(evening.boss, "2")


def test_the_report_comes_as_a_file_in_the_askers_language(evening):
    evening.change("1", name="=1+1 <b>&\x07")
    assert "205 cylinders delivered, of 230 planned" in evening.say(evening.boss, "/report")
    evening.say(evening.boss, "/idioma es")
    evening.say(evening.boss, "/informe hoy")
    evening.say(evening.boss, "/informe excel hoy")
    english, spanish, book = files(evening.boss)
    assert english.filename == "report-2026-05-27-2026-06-02.pdf"
    assert "Assumed, since nobody confirmed them: 80." in text_of(english.document)
    assert "=1+1 <b>& (1)" in text_of(english.document)
    assert "Las cifras con * son estimadas" in text_of(spanish.document)
    sheets = load_workbook(io.BytesIO(book.document))
    assert sheets["puntos"]["B2"].value.startswith("=1+1")
    assert [cell.value for cell in sheets["puntos"][1][:4]] == ["Punto", "Nombre", "Plan", "Entregados"]
    assert "f" not in {cell.data_type for sheet in sheets for row in sheet for cell in row}
    assert "No constan" in evening.say(evening.boss, "/informe marzo")
    assert "No entiendo el período" in evening.say(evening.boss, "/informe luego")
    evening.say(evening.clerk("1"), "/report")
    assert files(evening.clerk("1")) == []


def test_the_weekly_report_goes_once_whatever_the_restarts(idle):
    with idle.stage.bot_running():
        idle.say(idle.clerk("1"), "40")
        boss = idle.boss
        idle.go(NEXT_MONDAY, "07:59")
        assert files(boss) == []
    idle.stage.now = at(NEXT_MONDAY + timedelta(1), "09:00")  # the power was off on Monday
    for _start in range(2):
        with idle.stage.bot_running():
            idle.stage.settle()
    assert [sent.filename for sent in files(boss)] == ["report-2026-06-01-2026-06-07.pdf"]
    assert "/set weekly_report off" in files(boss)[0].text


@pytest.mark.parametrize(("setting", "counted_on"), [("off", MONDAY), ("on", MONDAY - timedelta(9))])
def test_no_weekly_report_when_it_is_off_or_the_week_is_empty(idle, setting, counted_on):
    idle.set(weekly_report=setting)
    tell(idle, "count", 40, counted_on, "17:00")
    with idle.stage.bot_running():
        boss = idle.boss
        idle.go(NEXT_MONDAY, "09:00")
    assert files(boss) == []


@pytest.mark.parametrize(
    ("counts", "received", "days_empty", "share"),
    [
        ([50, 0, 0], 0, 1.5, 0.25),  # half a day's stock, for a use of 100
        ([50, 20, 10], 0, 0, 1),  # the counts show slow sales, and not a sell-out
        ([0, 0, 50], 100, 1.5, 0.25),  # a truck at noon on the second day
        ([0, 0, 50], 250, 1.5, 1),  # and the queue then bought all that it had waited for
        ([150], 0, 0.5, 0.75),  # silent since
    ],
)
def test_days_empty_and_the_share_supplied(idle, counts, received, days_empty, share):
    for day, units in zip((MONDAY, TUESDAY, WEDNESDAY), counts, strict=False):
        tell(idle, "count", units, day, "17:30")
    if received:
        tell(idle, "received", received, WEDNESDAY, "12:00", day=WEDNESDAY, extra=1)
    idle.stage.now = at(THURSDAY, "12:00")
    stations = by_id(report(idle, TUESDAY, WEDNESDAY).stations, "station")
    assert (stations["4"].days_empty, stations["4"].share_supplied) == (days_empty, share)
    assert (stations["1"].days_empty, stations["1"].share_supplied) == (None, None)


def test_a_closed_station_is_not_empty(idle):
    tell(idle, "count", 0, MONDAY, "17:30")
    network.set_closed(idle.db, "4", True, at(TUESDAY, "12:00"))
    idle.stage.now = at(THURSDAY, "12:00")
    assert report(idle, TUESDAY, THURSDAY).stations[3].days_empty == 0.5


def test_stock_over_time_agrees_with_the_counts_and_ends_at_the_books_estimate(idle):
    tell(idle, "count", 300, MONDAY, "17:30")
    tell(idle, "count", 180, WEDNESDAY, "17:30")
    tell(idle, "received", 100, THURSDAY, "07:00", day=THURSDAY, extra=1)
    idle.stage.now = at(THURSDAY, "12:00")
    station = network.station(idle.db, "4")
    past = station_history(idle.depot, station, Period(MONDAY - timedelta(1), THURSDAY))
    assert [day.closing_stock for day in past.days] == [None, 300, 240, 180, 230]
    assert history(idle.depot, station, idle.depot.now).stock_at(idle.depot.now) == 230


@pytest.mark.parametrize(
    ("empties", "clock", "gone"), [(118, "17:45", 0), (110, "17:45", 8), (10, "09:00", 0)]
)
def test_cylinders_that_no_delivery_or_loss_explains_are_drift(idle, empties, clock, gone):
    tell(idle, "count", 300, MONDAY, "17:30")
    tell(idle, "empties", 100, MONDAY, "17:30")
    tell(idle, "delivered", 100, TUESDAY, "08:00", day=TUESDAY, extra=1)
    tell(idle, "collected", 80, TUESDAY, "08:00", day=TUESDAY, extra=1)
    tell(idle, "lost", 2, TUESDAY, "08:30", day=TUESDAY)
    tell(idle, "count", 300, TUESDAY, "17:30")
    tell(
        idle, "empties", empties, TUESDAY, clock
    )  # in the morning, it cannot be added to the evening's count
    idle.stage.now = at(WEDNESDAY, "12:00")
    assert report(idle).drifts == ([Drift("4", MONDAY, TUESDAY, 400, 410, -gone)] if gone else [])


def test_only_stops_marked_as_they_were_made_are_timed(idle):
    stops = plan(idle, TUESDAY)
    mark(idle, stops["1"], 10), mark(idle, stops["3"], 45), mark(idle, stops["2"], 24 * 60)
    stops = plan(idle, WEDNESDAY)
    between = (stops["3"].planned_at - stops["1"].planned_at).total_seconds() / 60
    mark(idle, stops["1"], 200), mark(idle, stops["3"], 200 - between)
    idle.stage.now = at(THURSDAY, "12:00")
    assert report(idle, TUESDAY, WEDNESDAY).punctuality == Punctuality(2, 27.5, early=0, on_time=1, late=1)


def test_silence_is_counted_by_plan(idle):
    tell(idle, "count", 400, MONDAY, "17:30")
    plan(idle, TUESDAY), plan(idle, WEDNESDAY)
    idle.stage.now = at(THURSDAY, "12:00")
    stations = report(idle, TUESDAY, THURSDAY).stations
    assert [(s.plans, s.silent, s.last_count) for s in stations[2:]] == [(2, 2, None), (2, 1, MONDAY)]


def test_an_expected_day_is_kept_if_the_next_truck_comes_on_it(idle):
    # All but 4 get a truck on both Tuesday and Wednesday.
    coming = (Departure(days=1, km=9, stations={"2": 30}), Departure(days=2, km=9, stations={"1": 9, "2": 9}))
    plan(idle, TUESDAY, next_visit_days={"4": 1}, return_days={"1": 2, "2": 1}, coming=coming)
    plan(idle, WEDNESDAY, next_visit_days={"4": 1})
    told = promises.later_days(archive.load(idle.depot, plans.in_force(idle.db, TUESDAY)))
    assert mornings(idle.depot, Period(TUESDAY, TUESDAY))[0].expected == told
    tell(idle, "received", 50, THURSDAY, "09:00", day=THURSDAY, extra=1)
    idle.stage.now = at(THURSDAY, "10:00")
    assert report(idle, TUESDAY, THURSDAY).expected_days == ExpectedDays(kept=1, earlier=0, later=1)
    idle.stage.now = at(THURSDAY, "20:00")
    made = report(idle, TUESDAY, THURSDAY)
    assert made.expected_days == ExpectedDays(kept=2, earlier=1, later=1)
    assert "kept: 2 of 4" in text_of(report_pdf(made, "en"))


@pytest.mark.parametrize(("days", "step", "rows"), [(31, "day", 31), (60, "week", 9), (200, "month", 7)])
def test_a_long_period_of_a_full_depot_is_a_few_pages_with_whole_names_and_its_rows_add_up(
    idle, days, step, rows
):
    with idle.db.transaction():
        for number in range(5, 71):
            network.put_station(idle.db, network.StationRecord(str(number), 10, "Reparto Sueño " * 9))
        for number in range(10):
            network.put_truck(idle.db, network.TruckRecord(f"T{number}", 100))
        for number in range(days):
            day, station = MONDAY + timedelta(number), str(1 + number % 10)
            for kind, units in (("delivered", 10), ("received", 9)):
                tell(idle, kind, units, day, "09:00", station, day=day, extra=number + 1)
            tell(idle, "lost", 1, day, "10:00", station, day=day, note="salidero " * 30)
            (
                tell(idle, "count", 0, day, "17:00", station),
                tell(idle, "empties", number, day, "17:00", station),
            )
    idle.stage.now = at(day, "20:00")
    made = report(idle, MONDAY, day)
    assert (made.step, len(made.steps), sum(span.delivered for span in made.steps)) == (step, rows, 9 * days)
    assert len(json.loads(export.as_json(made))["days"]) == days
    pdf = report_pdf(made, "es")  # Spanish is the longer
    assert len(PdfReader(io.BytesIO(pdf)).pages) <= 7
    assert all(f"{'Reparto Sueño ' * 9}({number})" in text_of(pdf) for number in range(5, 71))


def test_the_bot_and_the_help_start_without_pandas():
    code = "import sys, bot.service.running, bot.cli.commands; sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_the_command_writes_each_form(evening, tmp_path, monkeypatch, capfd):
    monkeypatch.setenv("REPARTO_HOME", str(evening.stage.home.path))
    monkeypatch.setenv("LANGUAGE", "en")
    monkeypatch.chdir(tmp_path)

    def run(line):
        monkeypatch.setattr(sys, "argv", ["reparto", "report", *line.split()])
        with pytest.raises(SystemExit) as ended:
            cli.main()
        return ended.value.code, *capfd.readouterr()

    day = "--from 2026-06-02 --to 2026-06-02"
    content = json.loads(run(f"{day} --format json")[1])
    assert (content["days"][0]["day"], content["total"]["delivered"]) == ("2026-06-02", 205)
    assert {"km", "litres", "days_empty"} < set(content["estimates"])
    assert run(f"{day} --out a.xlsx")[0] == run(f"{day} --out a.pdf --language es")[0] == 0
    assert load_workbook("a.xlsx")["trucks"]["A2"].value == "A"
    assert "Por camión" in text_of((tmp_path / "a.pdf").read_bytes())
    assert "No deliveries or counts" in run("--to 2025-01-01 --out none.pdf")[2]
    for line, cause in (
        ("--from soon", "cannot read"),
        ("--out a.csv", "--format"),
        ("--out x/a.pdf", "folder"),
    ):
        status, _out, err = run(line)
        assert (status, cause in err) == (2, True)
