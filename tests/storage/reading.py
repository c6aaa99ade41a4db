"""A small stored depot for the reader to go by, and short ways to read text against it."""

from dataclasses import replace
from datetime import date

import pytest

from storage.records import StationRow, TruckRow
from storage.sheets import Known, SheetError, read_sheets

TODAY = date(2026, 6, 10)
EMPTY = Known(today=TODAY)
STORED = replace(
    EMPTY,
    stations=[
        StationRow("1", name="La Ceiba", lat=20.05, lon=-75.77),
        StationRow("2", name="San Germán", lat=20.03, lon=-75.80),
        StationRow("003", name="Altamira", lat=20.01, lon=-75.83),
    ],
    trucks=[TruckRow("1", 460), TruckRow("2", 360)],
    depot=(20.0, -75.87),
)


def read(*texts, known=STORED, told=None, name="hoja"):
    """A slash with a space on each side parts the rows."""
    contents = [text.replace(" / ", "\n").encode() if isinstance(text, str) else text for text in texts]
    return read_sheets([(f"{name}{n or ''}.csv", content) for n, content in enumerate(contents)], known, told)


def refused(*texts, **how):
    with pytest.raises(SheetError) as error:
        read(*texts, **how)
    return error.value


def codes(*texts, **how):
    return [fault.code for fault in refused(*texts, **how).faults]


def notes(sheets):
    return [note.code for note in sheets.notes]


def column(sheets, field):
    return {row.id: getattr(row, field) for row in sheets.stations}
