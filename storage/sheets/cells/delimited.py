"""CSV and its relatives: which encoding, which separator, and then the rows."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import chain, islice

from storage.sheets.findings import SheetSpot, refusal
from storage.sheets.grid import EXCEL_COLUMNS, EXCEL_ROWS, Cell, Grid, Size, filled_rows, tidy
from storage.sheets.headers.recognition import meaning
from storage.sheets.limits import MOST_PAIRS

SEPARATORS = "\t;|,"  # the comma loses a tie, being also a decimal mark

# Where a spreadsheet could take text for a formula: at the start of a cell, and wherever one set to another
# locale would begin a cell. An apostrophe is written there, and taken out again on reading.
_CELL_START, _LIKE_A_FORMULA = r"(^|[;\t\r\n])", r"""(?=[ "']*[=+\-@\t\r])"""
_UNGUARDED = re.compile(f"{_CELL_START}{_LIKE_A_FORMULA}")
_GUARDED = re.compile(f"{_CELL_START}'{_LIKE_A_FORMULA}")

_SAMPLE_CHARACTERS, _SAMPLE_ROWS = 65_536, 30
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_NOT_UTF8 = re.compile("[\udc80-\udcff]+")
# What the accents of DOS, Mac and Asian code pages look like when read as Windows-1252.
_GARBLED = re.compile(
    r"\ufffd|[a-zA-Z][¤¢£¥¦§¨‚ƒ„†‡ˆ‰œŸ]|[a-zA-Z]Ž(?![A-Z])|[a-z][¡—–][a-z]|[a-zA-Z]\xa0[a-z]|[\xa1-\xff]{4}"
)
_SOUND = re.compile(r"[a-zA-Z][áéíóúñü][a-z]|[A-Z][ÁÉÍÓÚÑ][A-Z]|[a-z][áéíóúñ]")
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?[\r\n]', re.IGNORECASE)


def read_delimited(name: str, content: bytes) -> Grid:
    """The rows of a text file."""
    spot = SheetSpot(name)
    text = decode(content, spot)
    separator = _separator(text)
    return Grid(spot, filled_rows(_records(text, separator, spot), spot), separator, _size(text, separator))


def _size(text: str, separator: str) -> Size:
    """Its lines that are not blank. With quotation marks a row may take several, so nothing is known."""
    if '"' in text:
        return Size()
    filled_line = re.compile(rf"^[{separator} ]*[^{separator}\s]", re.MULTILINE)
    return Size(rows=sum(1 for _line in islice(filled_line.finditer(text), 2 * MOST_PAIRS)))


def guarded(text: str) -> str:
    """Text for a CSV cell, no part of which a spreadsheet will run as a formula."""
    return _UNGUARDED.sub(r"\1'", text)


def decode(content: bytes, spot: SheetSpot) -> str:
    """Its text, in whichever encoding it proves to be."""
    if encoding := _wide_encoding(content):
        try:
            return content.decode(encoding)
        except UnicodeDecodeError:
            raise refusal("unreadable", spot) from None
    if content.startswith(b"%PDF") or len(re.findall(rb"[\x01-\x08\x0e-\x19]", content[:1024])) > 4:
        raise refusal("unreadable", spot)
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return _decode_windows(content, spot)


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    start = content[:200]
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > 0.8 * len(high_bytes):
            return encoding
    return None


def _decode_windows(content: bytes, spot: SheetSpot) -> str:
    """Only the bytes that are not UTF-8 are read as Windows-1252: a file edited twice can hold both."""
    text = _NOT_UTF8.sub(
        lambda stray: stray[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace"),
        content.decode("utf-8-sig", "surrogateescape"),
    )
    garbled = _GARBLED.search(text)
    if garbled and len(_GARBLED.findall(text)) > len(_SOUND.findall(text)):  # one odd letter is just a typo
        row = len(text[: garbled.end()].splitlines())
        raise refusal("encoding", spot.at(row), tidy(text[max(0, garbled.start() - 8) : garbled.end() + 8]))
    return text


def _separator(text: str) -> str:
    if (declared := _DECLARED_SEPARATOR.match(text)) and declared[1] in SEPARATORS:
        return declared[1]
    return max(SEPARATORS, key=lambda separator: _fit(text[:_SAMPLE_CHARACTERS], separator))


def _fit(sample: str, separator: str) -> tuple[int, int]:
    """The right separator lays bare the most headers or, in a table of distances, splits the most rows."""
    rows = list(islice(csv.reader(io.StringIO(sample, newline=None), delimiter=separator), _SAMPLE_ROWS))
    split = [row for row in rows if len(row) > 1]
    headers = max((sum(meaning(cell) is not None for cell in row) for row in split), default=0)
    return headers if headers > 1 else 0, sum(len(row) > 2 for row in split) + len(split)


def _records(text: str, separator: str, spot: SheetSpot) -> Iterator[tuple[int, list[Cell]]]:
    stream, width = io.StringIO(text, newline=None), 0
    for number, line in enumerate(iter(stream.readline, ""), 1):
        if number > EXCEL_ROWS:
            raise refusal("too_many_rows", spot)
        if line.count(separator) > EXCEL_COLUMNS:
            raise refusal("too_many_columns", spot)
        if not line.strip(f"{separator} \t\n") or line.startswith("```") or _DECLARED_SEPARATOR.match(line):
            continue
        try:
            record = _record(line, stream, separator, width)
        except csv.Error:
            raise refusal("open_quote" if '"' in line else "unreadable", spot.at(number)) from None
        width = len(record)
        yield number, [_cell(cell) for cell in record]


def _record(line: str, rest: io.StringIO, separator: str, width: int) -> list[str]:
    """A quote left open is a line break in a cell, or a stray that must not swallow the rows after it."""
    record = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    if not record or not record[-1].endswith("\n"):
        return record
    resume, bare = rest.tell(), line.split(separator)
    try:
        lines = chain([line], iter(rest.readline, ""))
        record = next(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True))
        if len(bare) != width or not any(_holds_a_row(cell, separator, width) for cell in record):
            return record
    except csv.Error:
        if len(bare) != width:
            raise
    rest.seek(resume)
    return bare


def _holds_a_row(cell: str, separator: str, width: int) -> bool:
    return "\n" in cell and cell.count(separator) >= width - 1


def _cell(text: str) -> str:
    """Undoes the two ways of keeping text from Excel's arithmetic: '=1+1 and ="007"."""
    if text.startswith('="') and text.endswith('"'):
        text = text[2:-1]
    elif "'" in text:
        text = _GUARDED.sub(r"\1", text)
    return tidy(text)
