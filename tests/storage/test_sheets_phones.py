import pytest

from tests.storage.reading import column, notes, read


@pytest.mark.parametrize(
    "header", ["Teléfono", "Telf.", "No. de teléfono", "Teléfono fijo", "Móvil", "Phone number", "Contacto"]
)
def test_a_station_keeps_its_phone(header):
    sheets = read(f"Código,{header} / 1,555-0101 / 2,+53 5 555 0102 / 003,")
    assert column(sheets, "phone") == {"1": "555-0101", "2": "+53 5 555 0102", "003": None}
    assert notes(sheets) == []


def test_a_land_line_and_a_mobile_are_both_kept():
    sheets = read("Punto,Teléfono,Celular / 1,555-0101,55550199.0")
    assert column(sheets, "phone") == {"1": "555-0101 / 55550199"}


@pytest.mark.parametrize("cell", ["no tiene", "5.35E+09"])
def test_what_is_no_number_to_call_is_named(cell):
    sheets = read(f"Punto,Teléfono / 1,{cell}")
    assert (column(sheets, "phone"), notes(sheets)) == ({"1": None}, ["not_understood"])


def test_a_contact_who_is_a_name_is_no_phone():
    assert notes(read("Punto,Existencia,Contacto / 1,5,Marta")) == ["column"]


def test_a_drivers_phone_is_the_trucks_and_never_a_stations():
    (truck,) = read("Id,Chofer,Teléfono del chofer / 1,Ana,555-0101").trucks
    assert (truck.driver, truck.phone) == ("Ana", "555-0101")
    sheets = read("Punto,Existencia,Teléfono del chofer / 1,5,555-0101")
    assert (column(sheets, "phone"), notes(sheets)) == ({"1": None}, ["column"])
