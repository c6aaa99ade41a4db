"""The manager's side of the report: what customers got, the balance, and real fuel."""

import io
import json
from contextlib import closing
from dataclasses import replace
from datetime import timedelta

import pytest
from openpyxl import load_workbook

from bot.books import ledger
from bot.books.movements import DEPOT
from bot.pdf.report import report_pdf
from bot.review import export, report
from bot.review.figures import Customers, UnlikelyStop, YardFigures
from bot.review.period import Period
from bot.wording import report as wording
from bot.wording.report_workbook import as_xlsx
from storage import network
from storage.database import Database
from tests.bot.bookkeeping import Books
from tests.bot.test_look_back import text_of
from tests.bot.town import MONDAY, TUESDAY, WEDNESDAY, populate


@pytest.fixture
def books(tmp_path):
    with closing(Database(tmp_path / "depot.db", create=True)) as db:
        books = Books(db)
        populate(books.depot)
        yield books


@pytest.fixture
def made(books, monkeypatch):
    monkeypatch.setattr(report, "mornings", lambda *_: [])  # routes laid out by hand have no stored plan
    return lambda first=TUESDAY, last=None: report.make_report(books.depot, Period(first, last or first))


@pytest.fixture
def day(books):
    """A tells everything, and comes back 3 short. B tells nothing."""
    network.put_truck(books.db, replace(network.truck(books.db, "A"), litres_per_100km=25))
    books.plan(A=[{"1": 120, "3": 30}], B=[{"2": 80}])
    books.go("07:00")
    books.tell("loaded", 160, truck="A")
    books.go("08:00")
    books.tell("delivered", 120, truck="A", number=1)
    books.tell("delivered", 0, truck="A", number=2, note="closed")
    books.tell("sold", 10, truck="A", note="the school")
    books.tell("lost", 2, truck="A", note="leaking")
    books.go("10:00")
    books.tell("back", 25, truck="A", empties=129, km=24, litres=8, confirmed=True)
    books.go("19:00")
    return books


def test_each_trucks_balance_adds_up_and_shows_what_is_assumed(day, made):
    figures = made()
    told, silent = figures.balances
    assert (told.loaded, told.delivered, told.lost, told.returned, told.unexplained) == (160, 130, 2, 25, 3)
    assert (told.loaded_assumed, told.delivered_assumed, told.returned_assumed) == (0, 0, 0)
    assert (told.empties_collected, told.empties_returned, told.empties_unexplained) == (130, 129, 1)
    assert (silent.loaded_assumed, silent.delivered_assumed, silent.empties_returned_assumed) == (80, 80, 80)
    assert figures.total.delivered == figures.fleet_balance.delivered == 210
    out = [m for m in ledger.movements(day.depot, TUESDAY, TUESDAY) if m.giver == DEPOT and not m.empty]
    assert figures.depot.full.out == sum(move.units for move in out) == figures.fleet_balance.loaded
    assert "3 full ones unexplained on trucks; 1 empty unexplained" in str(wording.caption(figures, False))


def test_the_depot_shows_only_the_gate_until_it_has_a_count_and_the_fillings(day, made):
    gate = YardFigures(None, None, 240, 80, 25, 0, None, None)
    assert made().depot.full == gate
    assert "only what crossed the gate" in text_of(report_pdf(made(), "en"))
    day.tell("yard", 500, empties=300)
    assert made().depot.full == gate
    day.go("19:10")
    day.tell("filled", 200)
    day.go("19:30")
    day.tell("yard", 696, empties=100, confirmed=True)
    figures = made()
    assert figures.depot.full == YardFigures(715, 200, 240, 80, 25, 0, 4, 696)
    assert figures.depot.empty == YardFigures(91, -200, 0, 0, 209, 80, 0, 100)
    assert json.loads(export.as_json(figures))["depot"]["full"]["closing"] == 696
    _headers, *rows, closing = load_workbook(io.BytesIO(as_xlsx(figures, "es")))["depósito"].values
    assert (closing[0], closing[1]) == ("En el patio al final", sum(row[1] for row in rows))


def test_real_fuel_replaces_the_estimate_and_stands_beside_the_norm(day, made):
    told, silent, _idle = made().trucks
    assert (told.km, told.litres, told.km_per_litre, told.norm_km_per_litre) == (24, 8, 3, 4)
    assert (silent.km, silent.litres, silent.km_per_litre) == (20, None, None)
    assert "1 truck over its fuel norm" in text_of(report_pdf(made(), "en"))


def test_a_loan_is_no_delivery_and_a_hand_over_is_counted_once(books, made):
    books.plan(A=[{"1": 90}])
    books.go("07:05")
    books.tell("handed", 90, truck="A", to="B", confirmed=True)
    books.go("08:00")
    books.tell("delivered", 90, "1", truck="B", confirmed=True)
    books.tell("lent", 10, "4", to="3", confirmed=True)
    books.go("19:00")
    figures = made()
    assert [(b.handed_over, b.delivered) for b in figures.balances] == [(90, 0), (-90, 90)]
    assert (figures.total.delivered, figures.fleet_balance.loaded) == (90, 90)


def test_an_assumed_stop_that_a_count_speaks_against_is_named(books, made):
    books.tell("count", 0, "1")
    books.plan(A=[{"1": 200}])
    books.go("17:30")
    books.tell("count", 0, "1", confirmed=True)
    books.go("19:00")
    assert made().unlikely_stops == [UnlikelyStop(TUESDAY, "1", "A", 200)]


def test_a_station_that_is_empty_as_the_day_begins_has_run_out(books, made):
    books.tell("count", 0, "1", confirmed=True)
    books.go("07:15")
    station = next(each for each in made().stations if each.station == "1")
    assert 0 < station.days_empty < 0.05
    assert station.ran_out


def test_the_report_leads_with_what_customers_got(books, made):
    network.put_station(books.db, network.StationRecord("H", 0, "Hospital", fixed_use=0))
    for station, units in (("1", 20), ("4", 900), ("H", 0)):
        books.tell("count", units, station, confirmed=True)
    books.go("19:00", WEDNESDAY)
    books.tell("count", 700, "4")
    figures = made(WEDNESDAY)
    assert (figures.customers.ran_out, figures.customers.stations, figures.total.days_empty) == (1, 2, 1)
    assert str(wording.caption(figures, False)).splitlines()[1:3] == [
        "About 71% of the demand was met. 1 station of 2 ran out. Station-days empty: 1.0. "
        "1 was empty at the end. 1 got no delivery.",
        "Longest wait: 1.5 days, at La Ceiba (1).",
    ]
    first_page = text_of(report_pdf(figures, "en"))
    assert first_page.index("Demand met") < first_page.index("Cylinders delivered")


@pytest.mark.parametrize(
    ("counts", "share"),
    [
        ([160, 100, 0, 0, 0], 160 / 360),  # on a slow day, only what was sold was met
        ([230, 100, 0, 0, 0], 230 / 430),  # and a good day is no queue, which would make up for a dry one
    ],
)
def test_demand_met_is_sales_over_sales_and_the_use_of_the_days_empty(books, made, counts, share):
    network.put_station(books.db, replace(network.station(books.db, "4"), fixed_use=100))
    for number, units in enumerate(counts):
        books.go("19:00", MONDAY + timedelta(number))
        books.tell("count", units, "4", confirmed=True)
    figures = made(TUESDAY, MONDAY + timedelta(4))
    assert (figures.customers.days_empty, figures.share_supplied) == (2, round(share, 3))


def test_the_worst_years_summary_fits_under_a_file_in_telegram(day, made):
    figures, many = made(), 1_234_567
    yard = YardFigures(*[many] * 8)
    worst = replace(
        figures,
        total=replace(figures.total, **dict.fromkeys(("planned", "delivered", "assumed", "pending"), many)),
        share_supplied=0.5,
        customers=Customers(700, many, many, 99.5, 700, 700, 700),
        stations=[replace(figures.stations[0], name="Reparto Sueño " * 90, days_empty=99.5)],
        depot=replace(figures.depot, full=yard, empty=yard),
    )
    assert 800 < len(wording.caption(worst, is_weekly=True).render("es")) <= 1000
