"""Which station a row is, whether a list is of stations at all, and what is asked when that is unclear."""

from dataclasses import replace

import pytest

from storage.records import StationRow, TruckRow
from storage.sheets import Told
from tests.storage.reading import EMPTY, STORED, codes, column, notes, read, refused


@pytest.mark.parametrize(
    "text",
    [
        "Nombre;Existencia / ALTAMIRA;5 / san german;7",
        "Punto;Existencia / 3;5 / Punto 2;7",
        "Punto;Existencia / PV Altamira;5 / San Germán (2);7",
        "Id;Nombre;Existencia / 3;Altamira;5 / ;San Germán;7",
        "Nº;Nombre;Existencia / 1;Altamira;5 / 2;San Germán;7",
        "#;Punto;Existencia / 1;003;5 / 2;2;7",
        "No.;Código;Existencia / 1;003;5 / 2;2;7",
        "Nombre;Lat;Lon;Existencia / El de arriba;20,0101;-75,83;5 / Germán;20,03;-75,8001;7",
    ],
)
def test_rows_find_their_stations_and_rename_none(text):
    sheets = read(text)
    assert column(sheets, "stock") == {"003": 5, "2": 7}
    assert set(column(sheets, "name").values()) <= {None, "Altamira", "San Germán"}


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Id;Nombre;Existencia / 1;Altamira;5", "name_of_another"),
        ("Código;Nombre / 1;San Germán / 2;La Ceiba", "name_of_another"),
        ("Id;Nombre;Consumo / 77;La Ceiba;5", "name_of_another"),
        ("Id;Lat;Lon / 1;20,03;-75,80", "place_of_another"),
        ("Id;Lat;Lon;Consumo / 77;20,03;-75,80;5", "place_of_another"),
        ("Nombre;Lat;Lon / La Ceiba;20,03;-75,80", "place_of_another"),
        ("No.;Nombre;Consumo / 1;Los Pinos;5", "number_or_id"),
        ("Nombre;Consumo / Altamyra;5", "similar_name"),
        ("Nombre;Existencia / Altamira;5 / ALTAMIRA;6", "duplicate_id"),
    ],
)
def test_id_name_and_place_must_agree(text, code):
    assert set(codes(text)) == {code}


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Id;Nombre / 1;Los Pinos", {"1": "Los Pinos"}),
        ("Id;Nombre;Consumo / 1;La Ceiba;5 / 9;La Ceiba;5", {"1": "La Ceiba", "9": "La Ceiba"}),
        ("Id;Nombre;Consumo;Lat;Lon / 9;La Ceiba;5;20,2;-75,9", {"9": "La Ceiba"}),
        ("Nombre;Consumo / Altamira 2;5", {"Altamira 2": "Altamira 2"}),
        ("No.;Nombre;Consumo / 1;Altamira;5 / 2;Los Pinos;5", {"003": None, "Los Pinos": "Los Pinos"}),
    ],
)
def test_stations_can_still_be_renamed_and_added(text, names):
    assert column(read(text), "name") == names


def test_namesakes_without_ids_are_found_again_and_never_guessed():
    text = "Nombre;Lat;Lon;Consumo / Cupet;20,1;-75,8;5 / Cupet;20,2;-75,8;6"
    first = read(text, known=EMPTY)
    known = replace(EMPTY, stations=first.stations)
    assert column(read(text.replace("20,1;", "20,1001;"), known=known), "daily_use") == column(
        first, "daily_use"
    )
    assert codes("Nombre;Existencia / Cupet;5", known=known) == ["shared_name"]


def test_a_list_by_name_finds_the_stations_of_another_file_in_the_same_import():
    sheets = read("Punto;Existencia / Sol;5", "Id;Nombre;Consumo / 8;Sol;20", known=EMPTY)
    assert sheets.stations == (StationRow("8", 20, 5, "Sol"),)


def test_distances_go_by_name_too():
    roads = read("Origen;Destino;km / Almacén;la ceiba;4 / La Ceiba;3 - Altamira;6").roads
    assert (roads.ids, roads.km[2].tolist()) == (("", "003", "1"), [4, 6, 0])


@pytest.mark.parametrize(
    ("text", "name", "kind"),
    [
        ("Id;Modelo;Capacidad;Consumo / 1;ZIL;150;3", "hoja", "trucks"),
        ("Id;Chofer;Dirección;Capacidad / 1;Ana;Calle 2;150", "hoja", "trucks"),
        ("Id;Capacidad;Consumo / 1;150;3", "flota", "trucks"),
        ("Parque de vehículos / No;Nombre;Capacidad;Consumo / 1;ZIL;150;3", "hoja", "trucks"),
        ("Camión;Capacidad;Existencia / 1;150;3", "puntos", "trucks"),
        ("Id;Capacidad / 1;480 / 2;360 / 3;200", "hoja", "trucks"),
        ("Id;Capacidad / B-77;480", "hoja", "trucks"),
        ("Id;Nombre;Capacidad / 1;La Ceiba;450", "hoja", "stations"),
        ("Id;Capacidad de almacenamiento;Consumo diario / 1;450;3", "hoja", "stations"),
        ("Id;Camión;Existencia / 1;2;3", "hoja", "stations"),
        ("Id;Capacidad / 1;450", "puntos de venta", "stations"),
        ("Id;Cerrado / 1;sí", "hoja", "stations"),
        ("Id;En servicio / 1;no", "hoja", "trucks"),
    ],
)
def test_a_list_is_of_trucks_or_stations_on_evidence(text, name, kind):
    sheets = read(text, name=name)
    assert [found for found in ("stations", "trucks") if getattr(sheets, found)] == [kind]


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Id;Capacidad / 1;150 / 2;120", "hoja"),
        ("Id;Capacidad;Consumo / 1;460;3", "hoja"),
        ("Id;Nombre;Capacidad / 1;La Ceiba;150", "camiones"),
        ("Id;Activo / 1;no", "hoja"),
        ("Id;Nombre;Capacidad;Consumo / 1;KAMAZ;100;3", "hoja"),
    ],
)
def test_with_mixed_evidence_it_is_asked(text, name):
    (doubt,) = refused(text, name=name).doubts
    for kind in doubt.options:
        assert getattr(read(text, name=name, told=Told().answering(doubt, kind)), kind)


def test_a_trucks_consumption_is_no_stations_daily_use():
    assert codes("Id;Marca;Consumo / 1;KAMAZ;3") == ["trucks_or_stations"]
    assert codes("Id;Marca;Consumo / 1;KAMAZ;3", told=Told(kinds={"": "trucks"})) == ["no_fuel_unit"]


def test_a_row_number_is_not_a_trucks_id_when_another_column_names_stored_trucks():
    assert read("No.;Camión;Capacidad / 1;2;370 / 2;1;470").trucks == (TruckRow("2", 370), TruckRow("1", 470))


def test_unknown_headers_are_asked_one_by_one():
    text, told = "Sitio;Licencia;Salidas por semana / Sol;555;70", Told()
    for about, answer in (("which_column", "Sitio"), ("what_column", None), ("what_column", "daily_use")):
        doubt = refused(text, told=told).doubts[0]
        assert doubt.about == about
        told = told.answering(doubt, answer)
    sheets = read(text, told=told)
    assert column(sheets, "daily_use") == {"Sol": 10}
    assert read(text, known=replace(STORED, columns=told.by_key())) == sheets


def test_only_columns_that_could_hold_it_are_offered():
    (doubt,) = refused("Id;Nombre;Jefe;Importe (CUP);Salidas;Stock / 9;Sol;Ana;900;30;4").doubts
    assert (doubt.field, doubt.options) == ("daily_use", ("Salidas",))


def test_a_list_that_brings_only_names_loads_but_raises_a_question():
    assert [doubt.spot.column for doubt in read("Id;Nombre;Quedan / 1;La Ceiba;4").doubts] == ["Quedan"]
    assert [doubt.field for doubt in read("Id;Consumo;Norte;Este / 9;5;20.031;-75.812").doubts] == ["lat"]


def test_an_answer_forgives_a_word_but_not_a_unit():
    assert column(read("Id;Stock (bodega) / 1;4", told=Told({"stock (bodega)": "stock"})), "stock") == {
        "1": 4
    }
    assert codes("Id;Peso kg / 1;4", told=Told({"Peso kg": "stock"})) == ["column_unit"]
    assert codes("Id;Stock / 1;4", told=Told({"Stok": "stock"})) == ["unknown_header"]


def test_an_old_answer_yields_to_a_known_column_and_to_a_new_answer():
    known, text = replace(STORED, columns={"cantidad": "stock"}), "Id;Cantidad;Existencia / 1;4;9"
    assert column(read(text, known=known), "stock") == {"1": 9}
    sheets = read(text, known=known, told=Told({"Cantidad": "empties"}))
    assert (column(sheets, "empties"), notes(sheets)) == ({"1": 4}, ["told"])
