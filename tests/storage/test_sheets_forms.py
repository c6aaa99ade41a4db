"""The same two stations, in each of the forms that people save them in."""

import io
import tracemalloc
import zipfile
from datetime import time
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook, load_workbook

from storage.records import StationRow, TruckRow
from storage.sheets import MOST_BYTES, Known, SheetError, read_sheets, write_table

FIXTURES = Path(__file__).parent / "sheets"
HEADER = "id,name,lat,lon,daily_use,stock,opens\n"
CLEAN = (
    HEADER + '007,Peñalver,20.031,-75.82,94.5,1200,08:00\n2,"El Caney, norte",20.0567,-75.7712,40,0,09:30\n'
)
SPANISH = (
    "CÓDIGO;Nombre;Latitud;Longitud;Consumo promedio (u/día);Existencia;Hora de apertura\n"
    "007;Peñalver;20,031;-75,82;94,5;1.200;8:00 a. m.\n2;El Caney, norte;20,0567;-75,7712;40;0;9h30\n"
)
STATIONS = (
    StationRow("007", 94.5, 1200, "Peñalver", lat=20.031, lon=-75.82, opens_minute=60),
    StationRow("2", 40, 0, "El Caney, norte", lat=20.0567, lon=-75.7712, opens_minute=150),
)
FORMS = {
    "clean": CLEAN.encode(),
    "byte order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-be"),
    "windows-1252": SPANISH.encode("cp1252"),
    "two encodings": SPANISH.encode().replace("ñ".encode(), b"\xf1"),
    "mac accents": CLEAN.replace("ñ", "n\u0303").encode(),
    "windows line ends": CLEAN.replace("\n", "\r\n").encode(),
    "mac line ends": CLEAN.replace("\n", "\r").encode(),
    "tabs": SPANISH.replace(";", "\t").encode(),
    "bars": SPANISH.replace(";", "|").encode(),
    "declared separator": f"sep=;\n{SPANISH}".encode(),
    "spaces between thousands": SPANISH.replace("1.200", "1\u00a0200").encode(),
    "commas between thousands": CLEAN.replace("1200", '"1,200"').encode(),
    "titles": f"Gas, S.A.\nNombre:;Lista, 2024\n\n{SPANISH}".encode(),
    "empty rows": (SPANISH.replace("\n2", "\n;;;\n \n2") + ";;;;;;\n").encode(),
    "totals and a source": f"{SPANISH}TOTAL;;;;134,5;1.200;\nFuente: el depósito\n".encode(),
    "unlabelled totals": f"{CLEAN},,,,134.5,1200,\n".encode(),
    "headers on each page": CLEAN.replace("\n2", f"\n{HEADER}2").encode(),
    "line break in a cell": CLEAN.replace(", norte", ",\nnorte").encode(),
    "id kept by a formula": CLEAN.replace("007", '="007"').encode(),
    "typographic minus": CLEAN.replace("-", "−").encode(),
}


def codes(content):
    with pytest.raises(SheetError) as refused:
        read_sheets([("file", content)])
    return [fault.code for fault in refused.value.faults]


def saved(book):
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def workbook():
    book = Workbook()
    book.active.append(HEADER.strip().split(","))
    book.active.append([7, "Peñalver", 20.031, -75.82, 94.5, 1200, time(8)])
    book.active.append([2, "El Caney, norte", "20,0567", -75.7712, 40, 0, time(9, 30)])
    book.active["A2"].number_format = "000"
    return book


def repacked(content, part, change):
    packed = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name.endswith(part) else old.read(name))
    return packed.getvalue()


@pytest.mark.parametrize("form", FORMS)
def test_each_form_of_text_gives_the_same_stations(form):
    assert read_sheets([("file", FORMS[form])]).stations == STATIONS


@pytest.mark.parametrize("name", ["depot.xls", "depot.ods"])
def test_other_workbooks_give_both_of_their_sheets_whatever_their_name(name):
    sheets = read_sheets([("misnamed.csv", (FIXTURES / name).read_bytes())])
    assert (sheets.stations, sheets.trucks) == (STATIONS, (TruckRow("1", 460),))


def test_an_xlsx_id_is_read_as_it_is_shown():
    assert read_sheets([("file", saved(workbook()))]).stations == STATIONS


def test_what_is_not_read_is_noted():
    book = workbook()
    book.active["H1"], book.active["H2"], book.active["J3"] = "Licencia", "555", "llamar"
    book.active.append(["Total", None, None, None, 134.5])
    book.create_sheet("Notas").append(["Revisar en enero"])
    book.copy_worksheet(book.active).sheet_state = "hidden"
    notes = read_sheets([("file", saved(book))]).notes
    assert [(note.code, note.spot.row or note.spot.column or note.spot.sheet) for note in notes] == [
        ("row", 4),
        ("sheet", "Notas"),
        ("sheet", "Sheet Copy"),
        ("column", "Licencia"),
        ("column", "J"),
    ]


def test_a_stray_quote_swallows_no_rows():
    content = b'id;name;daily_use\n1;"La Palma;5\n2;Sol;6\n3;"Mar";7\n'
    assert [row.name for row in read_sheets([("file", content)]).stations] == ['"La Palma', "Sol", "Mar"]


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (b"", "no_rows"),
        (HEADER.encode(), "no_rows"),
        (b"fecha,precio\nayer,3\n", "no_table"),
        (b"%PDF-1.4 id,daily_use", "unreadable"),
        (b"PK\x03\x04 cut short", "unreadable"),
        ((FIXTURES / "depot.xls").read_bytes()[:1500], "unreadable"),
        (CLEAN.encode("cp850"), "encoding"),
        (CLEAN.encode("mac-roman"), "encoding"),
        (b'id,name,daily_use\n1,"Sol, norte,5\n2,Mar,6\n', "open_quote"),
        (b"id,daily_use,stock\n1,12,5,\n2,3,4\n", "extra_cells"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_trusted_is_refused_with_its_cause(content, code):
    assert codes(content) == [code]


def test_a_sheet_cut_short_is_refused_whole():
    assert codes(repacked(saved(workbook()), "sheet1.xml", lambda xml: xml[:-200])) == ["unreadable"]


def test_the_limits_are_20_mb_and_10000_stations():
    def stations(count):
        return b"id,daily_use\n" + b"".join(b"%d,5\n" % number for number in range(count))

    assert len(read_sheets([("file", stations(10_000))]).stations) == 10_000
    assert codes(stations(10_001)) == codes(stations(200_000)) == ["too_many_stations"]
    assert codes(b" " * (MOST_BYTES + 1)) == ["too_big"]


def test_a_workbook_that_unpacks_out_of_proportion_is_refused():
    swollen = repacked(saved(workbook()), "sheet1.xml", lambda xml: xml + b" " * (5 * MOST_BYTES))
    assert codes(swollen) == ["too_big_unpacked"]


def test_a_huge_range_takes_no_memory():
    book = workbook()
    book.active["XFD50000"] = "Nota: sin revisar"
    content = saved(book)
    tracemalloc.start()
    stations = read_sheets([("file", content)]).stations
    _now, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert stations == STATIONS
    assert peak < 20e6
    assert codes((FIXTURES / "far_corner.xls").read_bytes()) == ["too_many_cells"]


def test_an_ods_cell_repeated_without_end_is_refused():
    endless = b'<table:table-cell table:number-columns-repeated="999999999" office:value-type="float"'
    content = repacked(
        (FIXTURES / "depot.ods").read_bytes(),
        "content.xml",
        lambda xml: xml.replace(b'<table:table-cell office:value-type="float"', endless, 1),
    )
    assert codes(content) == ["too_many_columns"]


@settings(derandomize=True, max_examples=150, deadline=None, database=None)
@given(
    st.sampled_from([CLEAN, SPANISH]),
    st.integers(0, 170),
    st.integers(0, 9),
    st.text('01,.;:"\n-e°\x00', max_size=5),
)
def test_a_damaged_list_is_refused_or_read_within_bounds(text, at, cut, typed):
    try:
        stations = read_sheets([("file", (text[:at] + typed + text[at + cut :]).encode())]).stations
    except SheetError as error:
        stations, faults = (), error.faults
    assert stations or faults
    assert all(row.daily_use >= 0 and abs(row.lat or 0) <= 90 for row in stations)


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_an_export_imports_again_to_the_same_values(form):
    stations = (
        StationRow(
            "007",
            1.234,
            None,
            "=1+1",
            'Calle "A", 5; altos',
            20.031,
            -75.821,
            1200,
            0,
            90.5,
            "01",
            ("B 2", "3"),
        ),
        StationRow("-8", 0, None, "'=Ñ", barred_trucks=()),
        StationRow("9", 12, None, "Depósito", barred_trucks=()),
    )
    rows = [vars(station) | {"use_in_force": 3.5, "use_source": "learned"} for station in stations]
    content = write_table(rows, list(rows[0]), form)
    assert (
        read_sheets([("file", content)], Known(trucks=[*map(TruckRow, ["01", "B 2", "3"])])).stations
        == stations
    )


def test_an_exported_name_is_never_a_formula():
    rows = [{"id": "007", "name": "=1+1\x00", "lon": -75.5}]
    sheet = load_workbook(io.BytesIO(write_table(rows, list(rows[0]), "xlsx"))).active
    assert [(cell.value, cell.data_type) for cell in sheet[2]] == [("007", "s"), ("=1+1", "s"), (-75.5, "n")]
    assert write_table(rows, list(rows[0]), "csv") == b"\xef\xbb\xbfid,name,lon\r\n007,'=1+1,-75.5\r\n"
