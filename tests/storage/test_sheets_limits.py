"""A file past a limit is refused by its measure, before its cells are read."""

import pytest

from storage.sheets.cells import ods as ods_reader
from storage.sheets.cells import xlsx as xlsx_reader
from storage.sheets.tables import layout
from tests.storage.reading import codes, column, read
from tests.storage.workbooks import ods_of, ods_table, with_parts, xlsx, zipped

NAMESPACE = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
HEADER = "".join(f'<c t="inlineStr"><is><t>{title}</t></is></c>' for title in ("id", "stock"))
BROKEN = "<row><c><v>&</v></c></row>"  # whatever reads this far says that the file is damaged


def sheet_of(rows):
    xml = f'<worksheet {NAMESPACE}><sheetData><row r="1">{HEADER}</row>{rows}</sheetData></worksheet>'
    return with_parts(xlsx("x"), {"xl/worksheets/sheet1.xml": xml})


@pytest.mark.parametrize(
    ("rows", "columns", "code"), [(11_000, 2, "too_many_stations"), (2100, 500, "too_many_list_cells")]
)
def test_a_long_list_is_refused_by_the_size_of_its_sheet(monkeypatch, rows, columns, code):
    monkeypatch.setattr(layout, "TRIAL_CELLS", 100)
    row = f"<row>{'<c><v>1</v></c>' * columns}</row>"
    assert codes(sheet_of(row * 2000 + BROKEN + row * (rows - 2000))) == [code]


def test_a_long_ods_is_refused_by_its_size_too(monkeypatch):
    monkeypatch.setattr(layout, "TRIAL_CELLS", 100)
    rows = " / ".join(["id;stock", *["1;1"] * 2000, "&", *["1;1"] * 9000])
    assert codes(ods_of(ods_table(rows))) == ["too_many_stations"]


def test_rows_that_are_only_formatted_are_not_read():
    rows = '<row r="2"><c><v>1</v></c><c><v>5</v></c></row>' + '<row s="1"><c s="0"/></row>' * 5000 + "<&"
    assert column(read(sheet_of(rows)), "stock") == {"1": 5}


def test_what_is_loaded_whole_is_measured_first(monkeypatch):
    monkeypatch.setattr(xlsx_reader, "MOST_TEXTS", 10)
    monkeypatch.setattr(ods_reader, "MOST_ELEMENTS", 10)
    assert codes(with_parts(xlsx("x"), {"xl/sharedStrings.xml": "<si><t>a</t></si>" * 11})) == [
        "too_many_texts"
    ]
    assert codes(ods_of("<table:table-row/>" * 11)) == ["too_many_elements"]
    assert codes(sheet_of(f"<row>{'<c><v>1</v></c>' * 40_000}</row>")) == ["too_many_columns"]


@pytest.mark.parametrize("form", ["kmz", "gpx", "geojson"])
def test_a_map_of_very_many_empty_things_is_refused_unparsed(form):
    content = {
        "kmz": lambda: zipped({"doc.kml": "<kml>&" + "<Folder/>" * 500_001}),
        "gpx": lambda: b"<gpx>&" + b"<a/>" * 500_001,
        "geojson": lambda: b'{"type": "Feature", &' + b"[]," * 500_001,
    }[form]()
    assert codes(content) == ["too_many_elements"]
