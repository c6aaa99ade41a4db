"""A depot's own ways of writing plates, periods, capacities and states."""

from dataclasses import replace

import pytest

from storage.records import StationRow, TruckRow
from tests.storage.reading import STORED, codes, column, notes, read

PLATES = replace(STORED, trucks=[TruckRow("B 123 456", 250), TruckRow("B 345 678", 300)])
SIX_DAYS = replace(STORED, selling_days=range(6))


@pytest.mark.parametrize("plate", ["B345678", "b-345-678", "B 345678"])
def test_a_plate_is_found_however_it_is_spaced(plate):
    assert read(f"Chapa;Estado / {plate};roto", known=PLATES).trucks == (
        TruckRow("B 345 678", in_service=False),
    )
    (row,) = read(f"Punto;Camión fijo;Camiones vetados / 1;b123456;{plate}", known=PLATES).stations
    assert (row.pinned_truck, row.barred_trucks) == ("B 123 456", ("B 345 678",))


def test_an_id_that_fits_two_trucks_changes_neither():
    known = replace(STORED, trucks=[TruckRow("A 1 12", 100), TruckRow("A 11 2", 100)])
    assert codes("Chapa;Estado / A112;roto", known=known) == ["no_capacity_column"]


def test_two_barred_trucks_are_not_joined_into_a_third():
    known = replace(STORED, trucks=[*map(TruckRow, ["1", "2", "12"])])
    assert column(read("Punto;Camiones vetados / 1;1 2", known=known), "barred_trucks") == {"1": ("1", "2")}


@pytest.mark.parametrize(
    ("header", "sold"), [("Venta semanal", 270), ("Venta mensual", 1157.14), ("Ventas (26 días)", 1170)]
)
def test_sales_are_spread_over_the_selling_days(header, sold):
    (row,) = read(f"Punto;{header} / 1;{sold}", known=SIX_DAYS).stations
    assert row.daily_use == pytest.approx(45, abs=0.001)


def test_a_stations_own_selling_days_come_before_the_depots():
    known = replace(SIX_DAYS, stations=[StationRow(n, selling_weekdays=(0, 1, 2)) for n in "ABCD"])
    sales = "Punto;Venta semanal;Días de venta / A;270; / B;270;lun-vie / C;270;depot / D;270;"
    sheets = read(sales, "Punto;Días de venta / D;lun, mar", known=known)
    assert column(sheets, "daily_use") == {"A": 90, "B": 54, "C": 45, "D": 135}
    assert [(note.code, note.value) for note in sheets.notes] == [("per_selling_day", "2 3 5 6")]


@pytest.mark.parametrize("header", ["Cabida", "Cant. máx", "Cantidad máxima (balitas)"])
def test_other_words_for_a_capacity(header):
    assert column(read(f"Punto;{header} / 1;200"), "capacity") == {"1": 200}


def test_a_load_is_a_capacity_only_in_a_list_of_trucks_that_gives_no_other():
    sheets = read("Chapa;Carga (balitas);Estado técnico / A;250;Bueno / B;300;Roto")
    assert [(t.capacity, t.in_service) for t in sheets.trucks] == [(250, True), (300, False)]
    assert read("Chapa;Carga;Capacidad / A;90;250").trucks[0].capacity == 250
    assert column(read("Punto;Existencia;Carga / 1;5;90"), "capacity") == {"1": None}
    assert codes("Chapa;Carga (kg) / A;5000") == ["column_unit"]


@pytest.mark.parametrize("state", ["cerrado por reparación", "Cerrado (obras)", "cerrado hasta enero"])
def test_a_closure_may_give_its_reason(state):
    assert column(read(f"Punto;Estado / 1;abierto / 2;{state}"), "closed") == {"1": False, "2": True}


@pytest.mark.parametrize("state", ["cerrado por la tarde", "cerrado (domingos)", "cerrado hasta las 2"])
def test_closing_for_some_hours_is_no_closure(state):
    sheets = read(f"Punto;Existencia;Estado / 1;5;{state}")
    assert (column(sheets, "closed"), notes(sheets)) == ({"1": None}, ["column_not_understood"])
