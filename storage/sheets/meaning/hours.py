"""Opening hours, breaks and selling days. Hours come by the clock or as minutes after the trucks leave."""

import re
from collections.abc import Sequence
from datetime import time
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from storage.sheets.findings import BadCell
from storage.sheets.grid import Cell, Row, key, written
from storage.sheets.headers.vocabulary import Field
from storage.sheets.tables.table import Table
from storage.sheets.values import clock, weekdays
from storage.sheets.values.clock import MIDNIGHT, NOON
from storage.sheets.values.numerals import plain

HOURS: tuple[Field, ...] = (
    *("opens", "closes", "opens_minute", "closes_minute", "reopens", "recloses", "hours", "later_hours"),
    *("breaks", "break_begins", "break_ends", "selling_weekdays"),
)

Span = tuple[float, float]

_DAWN = 6 * 60  # a break at 1:00 is after lunch
_NO_BREAK = ("no", "ninguno", "ninguna", "corrido", "[]")
_EXPORTED = re.compile(r"\[(-?\d+(?:\.\d+)?), ?(-?\d+(?:\.\d+)?)\]")


class Hours(NamedTuple):
    """Minutes after midnight while they are being read, and after the departure once they are."""

    opens: float | None = None
    closes: float | None = None
    breaks: tuple[Span, ...] | None = None
    weekdays: tuple[int, ...] | None = None


def opening_hours(table: Table, row: Row, departure: time) -> Hours:
    leaves = 60 * departure.hour + departure.minute
    hours = _in_columns(table, row, leaves)
    if hours.opens is None and hours.closes is None:
        hours = _in_words(table, row, leaves)
    breaks = hours.breaks
    if (stated := _breaks(table, row, leaves)) is not None:
        breaks = tuple(sorted({*stated, *(breaks or ())}))
    days = _selling_days(table, row)
    return Hours(
        None if hours.opens is None else max(0.0, round(hours.opens - leaves, 6)),
        None if hours.closes is None else float(round(hours.closes - leaves, 6)),
        breaks and tuple((float(round(a - leaves, 6)), float(round(b - leaves, 6))) for a, b in breaks),
        hours.weekdays if days is None else days,
    )


def _in_columns(table: Table, row: Row, leaves: int) -> Hours:
    opening: Field = "opens_minute" if table.says(row, "opens_minute") else "opens"
    closing: Field = "closes_minute" if table.says(row, "closes_minute") else "closes"
    opens, closes = (_minute(table, row, field, leaves) for field in (opening, closing))
    if closes is not None and opens is not None and closes < opens:
        table.fault("closes_early", row, closing)
    elif closes is not None and closes == opens and closing == "closes":
        table.fault("never_open", row, closing)
    elif "reopens" in table.columns or "recloses" in table.columns:
        return _with_afternoon(table, row, opens, closes)
    elif closes is not None and closes < leaves:
        table.fault("closes_before_departure", row, closing)
    return Hours(opens, closes)


def _with_afternoon(table: Table, row: Row, opens: float | None, closes: float | None) -> Hours:
    reopens = table.parsed(row, "reopens", partial(clock.minute_after, int(closes or NOON)))
    recloses = table.parsed(row, "recloses", partial(clock.minute_after, int(reopens or closes or NOON)))
    if closes is None:  # open in the afternoon alone, or right through
        return Hours(reopens if opens is None else opens, recloses, None if recloses is None else ())
    if reopens is None and recloses is None:
        return Hours(opens, closes, ())
    if reopens is None or recloses is None:
        blank: Field = "reopens" if reopens is None else "recloses"
        if not table.says(row, blank):
            table.fault("empty", row, blank)
        return Hours()
    return Hours(opens, recloses, _gaps([(opens or 0, closes), (reopens, recloses)]))


def _in_words(table: Table, row: Row, leaves: int) -> Hours:
    days, spans = table.attempted(row, "hours", partial(_schedule, leaves)) or (None, [])
    after = int(spans[-1][1]) if spans else NOON
    later = table.attempted(row, "later_hours", partial(clock.spans, after=after))
    if (table.says(row, "hours") and not spans) or (table.says(row, "later_hours") and not later):
        return Hours()
    spans = [*spans, *(later or ())]
    return Hours(spans[0][0], spans[-1][1], _gaps(spans), days) if spans else Hours()


def _schedule(leaves: int, cell: Cell) -> tuple[tuple[int, ...] | None, list[clock.Span]]:
    """“8-12 y 2-6”, or “L-S: 7:30-14:30”. Other hours on other days are more than a station can have."""
    if not (parts := re.fullmatch(r"(\D*?)[ :,]*(?:de )?(\d.*)", written(cell), re.IGNORECASE)):
        raise BadCell("not_time")
    if (spans := clock.spans(parts[2]))[-1][1] < leaves:
        raise BadCell("closes_before_departure")
    return weekdays.weekdays(parts[1]) if parts[1] else None, spans


def _gaps(spans: Sequence[Span]) -> tuple[Span, ...]:
    return tuple((one[1], other[0]) for one, other in pairwise(spans) if one[1] < other[0])


def _breaks(table: Table, row: Row, leaves: int) -> Sequence[Span] | None:
    text = table.text(row, "breaks")
    if key(text) in _NO_BREAK:
        return []
    exported = [(float(begins), float(ends)) for begins, ends in _EXPORTED.findall(text)]
    if exported and all(begins <= ends for begins, ends in exported):
        return [(leaves + begins, leaves + ends) for begins, ends in exported]
    if table.says(row, "break_begins") or table.says(row, "break_ends"):
        span = f"{table.text(row, 'break_begins')}-{table.text(row, 'break_ends')}"
        given: Field = "break_begins" if table.says(row, "break_begins") else "break_ends"
        return table.parsed(row, given, lambda _cell: clock.spans(span, _DAWN))
    return table.attempted(row, "breaks", partial(clock.spans, after=_DAWN))


def _selling_days(table: Table, row: Row) -> tuple[int, ...] | None:
    """Only under the export's own header are numbers weekdays: elsewhere 6 is six days a week."""
    is_exported = key(table.where(row, "selling_weekdays").column or "") == "selling weekdays"
    return table.attempted(
        row, "selling_weekdays", weekdays.numbered_weekdays if is_exported else weekdays.weekdays
    )


def _minute(table: Table, row: Row, field: Field, leaves: int) -> float | None:
    text = plain(table.text(row, field))
    if field.endswith("_minute") and ":" not in text:
        sign = -1 if text.startswith("-") else 1
        size = table.number(row, field, lambda notation, cell: notation.amount(_unsigned(cell)))
        return None if size is None else leaves + sign * size
    minute = table.parsed(row, field, clock.minute_of_day)
    return MIDNIGHT if minute == 0 and field.startswith("closes") else minute


def _unsigned(cell: Cell) -> Cell:
    return abs(cell) if isinstance(cell, float) else plain(cell).removeprefix("-")
