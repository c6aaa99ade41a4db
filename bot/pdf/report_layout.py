"""The look that the report's tables share."""

from collections.abc import Iterator

from reportlab.lib.colors import black
from reportlab.platypus import CondPageBreak, Flowable, Table

from bot.language import Text, _, joined
from bot.pdf.lettering import BOLD, Type
from bot.pdf.sheet import HEADING, NOTE, WIDTH, Column, Rule, Sheet, padded
from bot.wording.findings import decimal
from bot.wording.report import percent

SMALL = Type(7.5)
UNKNOWN = "–"
NAME_LINES = 20  # room for any name, and still no row can outgrow a page
KEPT_WHOLE = 400  # a table no taller is not cut in two
TIGHT = padded(0.3)
TOTAL: list[Rule] = [
    ("FONT", (0, -1), (-1, -1), BOLD, 7.5, 9.4),
    ("LINEABOVE", (0, -1), (-1, -1), 0.8, black),
]


def estimated(heading: object) -> Text:
    """The heading, with the mark of an estimate."""
    return joined("", [heading, "*"])


def figure(value: float | None, places: int = 0) -> object:
    """A number, or a dash if it is not known."""
    return UNKNOWN if value is None else decimal(value, places)


def share(value: float | None) -> object:
    """A percentage, or a dash if it is not known."""
    return UNKNOWN if value is None else percent(value)


def text_column(heading: object, width: float) -> Column:
    """A column whose text wraps, so that no name is cut short."""
    return Column(heading, width, "LEFT", SMALL, NAME_LINES)


def columns(width: float, first: object, *others: tuple[object, float]) -> list[Column]:
    """Columns of figures, each a heading and a width, after one of text that takes the rest."""
    figures = [Column(heading, size, type=SMALL, lines=3) for heading, size in others]
    return [text_column(first, width - sum(column.width for column in figures)), *figures]


def section(sheet: Sheet, heading: Text, table: Table) -> Iterator[Flowable]:
    """A table under its heading. A short one moves to the next page whole."""
    height = table.wrap(WIDTH, 0)[1]
    yield CondPageBreak(26 + (height if height <= KEPT_WHOLE else 100))
    yield sheet.paragraph(heading, HEADING)
    yield table


def left_out(sheet: Sheet, rows: int) -> Iterator[Flowable]:
    """Says where the rows are that a table had no room for, if there are any."""
    if rows > 0:
        yield sheet.paragraph(_("And {n} more, in the spreadsheet (xlsx).", n=rows), NOTE)
