"""Nothing in a sheet is dropped or taken without a word."""

import csv
import io
from pathlib import Path

import pytest

from storage.sheets import Told, read_hand_plan, write_table
from tests.storage.reading import EMPTY, STORED, codes, column, notes, read, refused
from tests.storage.workbooks import ods, ods_of, ods_table, xlsx

each_make = pytest.mark.parametrize("make", [xlsx, ods])


def said(sheets):
    return [(note.code, note.spot.row or note.spot.column) for note in sheets.notes]


@each_make
def test_a_cell_merged_down_holds_for_each_row_unless_it_is_a_count(make):
    sheets = read(make("Id;Camión fijo;Existencia / 1;2;90 / 2;; / 003;;7", merged=["B2:B4", "C2:C3"]))
    assert set(column(sheets, "pinned_truck").values()) == {"2"}
    assert list(column(sheets, "stock").values()) == [None, None, 7]
    assert sorted(notes(sheets)) == ["merged_count", "merged_down"]


@each_make
def test_a_banner_is_skipped_and_a_figure_merged_across_is_named(make):
    sheets = read(make("Id;Consumo;Existencia / Zona norte;; / 1;40; / 2;5;6", merged=["A2:C2", "B3:C3"]))
    assert column(sheets, "stock") == {"1": None, "2": 6}
    assert sorted(said(sheets)) == [("merged_across", 3), ("row", 2)]


@each_make
def test_an_origin_merged_down_a_list_of_pairs_holds_for_each(make):
    roads = read(make("Desde;Hasta;Km / depot;1;5 / ;2;7", merged=["A2:A3"])).roads
    assert roads.km[0].tolist() == [0, 5, 7]


@each_make
def test_hidden_rows_and_columns_are_read_and_named(make):
    sheets = read(make("Id;Existencia / 1;5 / 2;6", hidden_rows=[3], hidden_columns=[2]))
    assert column(sheets, "stock") == {"1": 5, "2": 6}
    assert said(sheets) == [("hidden_rows", 3), ("hidden_columns", "Existencia")]
    assert said(read(make("km;depot;1 / depot;0;5 / 1;5;0", hidden_rows=[3]))) == [("hidden_rows", 3)]


def test_of_two_columns_with_one_header_the_visible_one_is_read():
    sheets = read(xlsx("Id;Existencia;Existencia / 1;90;7", hidden_columns=[2]))
    assert (column(sheets, "stock"), notes(sheets)) == ({"1": 7}, ["column"])


def test_the_markup_of_an_xls_is_read_too():
    sheets = read((Path(__file__).with_name("sheets") / "markup.xls").read_bytes())
    assert column(sheets, "pinned_truck") == {"1": "2", "2": "2"}
    assert said(sheets) == [("merged_down", 2), ("hidden_rows", 3), ("hidden_columns", "Existencia")]


def test_a_hidden_ods_sheet_is_named_and_not_read():
    style = '<style:style style:name="h"><style:table-properties table:display="false"/></style:style>'
    hidden = ods_table("Id;Existencia / 2;9", attributes='table:name="Vieja" table:style-name="h"')
    sheets = read(ods_of(ods_table("Id;Existencia / 1;5") + hidden, style))
    assert (column(sheets, "stock"), notes(sheets)) == ({"1": 5}, ["sheet"])


@pytest.mark.parametrize(
    "rows",
    [
        "1;A;42;55 / 2;B;27;18 / 3;C;31;30 / ;;33,3;34,3",
        "1;A;42;55 / 2;B;27;18 / 3;C;31;30 / ;;42;55",
        "1;A;42;55 / 2;B;27;18 / 3;C;31;30 / ;Media;33;34",
        "1;A;42;55 / 2;B;27;18 / 3;C;31;30 / Provincia;;100;103",
        ";;100;103 / 1;A;42;55 / 2;B;27;18 / 3;C;31;30",
        "1;A;42;55 / 2;B;27;18 / ;;69;73 / 3;C;31;30",
    ],
)
def test_a_row_that_sums_up_the_others_is_skipped_with_a_remark(rows):
    sheets = read(f"Código;Nombre;Consumo diario;Existencia / {rows}", known=EMPTY)
    assert (column(sheets, "daily_use"), notes(sheets)) == ({"1": 42, "2": 27, "3": 31}, ["row"])


def test_sums_saved_without_their_results_are_skipped():
    sheets = read(xlsx("Id;Existencia / 1;5 / 2;6 / ;=SUM(B2:B3)"))
    assert [(note.code, note.value) for note in sheets.notes] == [("row", "=…")]


def test_totals_are_found_in_a_list_of_names_and_in_a_square():
    sheets = read(
        "Nombre;Consumo;Existencia / Sol;42;55 / Mar;27;18 / Río;1;2 / Municipio;70;75", known=EMPTY
    )
    assert (len(sheets.stations), ("row", 5) in said(sheets)) == (3, True)
    assert said(read("km;depot;1;2 / depot;0;5;7 / 1;5;0;3 / 2;7;3;0 / ;12;8;10")) == [("row", 5)]


def test_named_subtotals_are_skipped_wherever_they_stand():
    north, south = "1;Sol;10;15 / 2;Mar;20;25", "3;Río;30;12 / 4;Luz;5;12"
    for first, last in (("Zona Norte;30;40", "Zona Sur;36;24"), ("Norte;30;40", "Sur;35;24")):
        sheets = read(f"Id;Nombre;Consumo;Existencia / {north} / ;{first} / {south} / ;{last}", known=EMPTY)
        assert [station.id for station in sheets.stations] == ["1", "2", "3", "4"]
        assert said(sheets) == [("row", 4), ("row", 7)]
    assert codes(f"Id;Nombre;Consumo;Existencia / {north} / ;Río;30;7 / 4;Luz;5;12") == ["empty"]


def test_a_station_is_never_taken_for_a_total():
    assert codes("Id;Consumo;Existencia / 1;42;55 / 2;27;18 / ;31;30") == ["empty"]
    assert len(read("Nombre;Consumo / Sol;10 / Mar;20 / Media Luna;30", known=EMPTY).stations) == 3


@pytest.mark.parametrize(
    "text",
    [
        "Rubro,Paraje,Clase,Situación,Salidas / 1,Sol,Punto de venta,Abierto,40 / 2,Mar,Tienda,Cerrado,25",
        "Rubro;Paraje;Clase;;Salidas / 1;Sol;Punto de venta;Abierto;40 / 2;Mar;Bodega;x;30",
        "Liste / Kennung;Art;Zustand;Verbrauch / 1;Tienda;Activo;40",
        "Sigla;Genere;Stato / A;Tienda;Activo / B;Sucursal;Cerrado",
    ],
)
def test_a_header_in_unknown_words_is_asked_about_though_the_rows_hold_key_words(text):
    error = refused(text, known=EMPTY)
    (fault,), doubt = error.faults, error.doubts[0]
    assert (fault.code, doubt.field) == ("no_table", "id")
    assert doubt.options[0] in ("Rubro", "Kennung", "Sigla")


def test_the_answers_load_a_list_in_unknown_words_with_its_names():
    text = "Kennung;Bezeichnung;Art;Zustand;Verbrauch / 1;Sol;Tienda;Activo;40 / 2;Mar;Tienda;Activo;25"
    told = Told({"Kennung": "id", "Verbrauch": "daily_use"})
    doubt = read(text, known=EMPTY, told=told).doubts[0]
    sheets = read(text, known=EMPTY, told=told.answering(doubt, "Bezeichnung"))
    assert [(row.name, row.daily_use) for row in sheets.stations] == [("Sol", 40), ("Mar", 25)]


def test_a_record_above_the_header_is_named():
    assert said(read("2;6 / Id;Existencia / 1;5")) == [("above_header", 1)]


@pytest.mark.parametrize(
    ("header", "figure"),
    [("meters", 5200), ("m", 5200), ("length_m", 5200), ("Recorrido (millas)", 3.231), ("ft", 17060)],
)
def test_a_unit_is_enough_to_name_a_distance(header, figure):
    sheets = read(f"from,to,{header},hours / depot,1,{figure},0.5")
    assert (sheets.roads.km[0, 1], sheets.roads.minutes[0, 1]) == pytest.approx((5.2, 30), abs=0.001)
    assert notes(sheets).count("converted") == 2


def test_metres_do_not_pass_for_km():
    assert codes("from,to,distance,unit / depot,1,5200,m") == ["other_unit"]
    assert "long_distances" in notes(read("from,to,distance / depot,1,5200"))
    assert "column" in notes(read("from,to,km,Velocidad km/h / depot,1,5,40"))


@pytest.mark.parametrize("label", ["Almacén Central", "Planta de llenado", "Main warehouse", "Base GLP"])
def test_the_depot_may_have_a_longer_name(label):
    sheets = read(f"Id;Nombre;Lat;Lon;Consumo / A;{label};20,0;-75,87; / 1;Sol;20,1;-75,8;4", known=EMPTY)
    assert (sheets.depot, notes(sheets)) == ((20, -75.87), ["taken_for_depot"])
    sheets = read(f"km;{label};La Ceiba / {label};0;5 / La Ceiba;5;0")
    assert (sheets.roads.ids, notes(sheets)) == (("", "1"), ["taken_for_depot"])


def test_a_name_like_the_depots_neither_hides_a_station_nor_moves_the_depot():
    header = "Id;Nombre;Lat;Lon;Consumo / "
    assert column(read(header + "9;Almacén Central;20,2;-75,9;30"), "daily_use") == {"9": 30}
    assert codes(header + "9;Almacén Norte;20,2;-75,9;") == ["empty"]
    assert codes("from,to,km / Almacén Norte,1,5 / Almacén Sur,2,7") == ["unknown_place"]


@pytest.mark.parametrize(
    ("text", "ids", "is_asked"),
    [
        ("Carro;Chapa;Capacidad / 7;B 100;300 / 12;B 200;200", ["7", "12"], False),
        ("No.;Matrícula;Camión;Capacidad / 1;B 100;C-7;300 / 2;B 200;C-9;200", ["C-7", "C-9"], False),
        ("Vehículo;Chapa;Capacidad / Kamaz;B 100;300 / Kamaz;B 200;200", ["B 100", "B 200"], False),
        ("Vehículo;Chapa;Capacidad / Kamaz;B 100;300 / Hino 300;B 200;200", ["B 100", "B 200"], True),
        ("Unidad;Placa;Capacidad / 7;B 100;300 / 12;B 200;200", ["B 100", "B 200"], True),
        ("Chapa;No. económico;Capacidad / B 100;7;300 / B 200;12;200", ["7", "12"], False),
    ],
)
def test_of_two_columns_that_could_name_the_trucks_a_guess_is_asked_about(text, ids, is_asked):
    sheets = read(text, known=EMPTY)
    assert [truck.id for truck in sheets.trucks] == ids
    assert (bool(sheets.doubts), "chosen_id" in notes(sheets)) == (is_asked, is_asked)


def test_the_column_that_names_the_stored_stations_holds_the_ids():
    assert column(read("No.;Punto;Nombre;Consumo / 1;16;Sol;4", known=EMPTY), "name") == {"16": "Sol"}
    assert notes(read("Id;Código;Consumo / 501;16;4", known=EMPTY)) == ["chosen_id", "column"]
    assert column(read("Id;Código;Existencia / 501;2;5 / 502;1;6"), "stock") == {"2": 5, "1": 6}


@pytest.mark.parametrize("header", ["Capacidad de la jaula", "Cabida de la plancha", "Rack capacity"])
def test_a_capacity_may_name_what_holds_the_cylinders(header):
    assert read(f"Camión;{header};l/100 km / 1;280;30").trucks[0].capacity == 280


def test_what_one_cage_holds_is_not_a_trucks_capacity():
    assert read("Camión;Capacidad por jaula;l/100 km / 1;35;30").trucks[0].capacity is None


def test_a_column_that_may_be_a_field_is_asked_about_once():
    text = "Camión;Capacidad del tanque;l/100 km / 1;120;30"
    sheets = read(text)
    assert (sheets.trucks[0].capacity, sheets.doubts[0].options) == (None, ("capacity",))
    assert Told().answering(sheets.doubts[0], None).by_key() == {"capacidad del tanque": "none"}


def test_a_line_break_that_a_workbook_escaped_is_a_space():
    sheets = read(xlsx("Id;Nombre;Consumo_x000D_\ndiario / 9;El_x000D_\nCobre;4"))
    assert (sheets.stations[0].name, sheets.stations[0].daily_use) == ("El Cobre", 4)


@pytest.mark.parametrize("name", ["cerrado;=1+1;x", 'a;"=1+1"', "a; @x", "a\t+1", "a\n-1", "a;'=1", " =1"])
def test_no_locale_finds_a_formula_in_an_exported_csv(name):
    content = write_table([{"id": "9", "name": name, "daily_use": 4}], ["id", "name", "daily_use"], "csv")
    for separator in ",;\t":
        rows = csv.reader(io.StringIO(content.decode("utf-8-sig")), delimiter=separator)
        assert not [cell for row in rows for cell in row if cell.lstrip(' "').startswith(tuple("=+-@"))]
    assert read(content).stations[0].name == " ".join(name.split())


def test_in_a_plan_made_by_hand_a_trucks_heading_is_neither_a_banner_nor_a_total():
    text = "Camión;Punto;Cantidad / 1;1;50 / 1;2;60 / 2;; / ;003;70"
    for content in (xlsx(text), xlsx(text, merged=["A4:C4"])):
        stops, _notes = read_hand_plan("plan.xlsx", content, STORED)
        assert [stop.truck for stop in stops] == ["1", "1", "2"]
