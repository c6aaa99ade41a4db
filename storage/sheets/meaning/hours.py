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
    """A station's hours, from whichever columns its list has."""
    leaves = 60 * departure.hour + departure.minute

    def after_departure(minute: float) -> float:
        return float(round(minute - leaves, 6))

    opens, closes, breaks, days = _in_columns(table, row, leaves)
    if opens is None and closes is None:
        opens, closes, breaks, days = _in_words(table, row, leaves)
    if (stated := _breaks(table, row, leaves)) is not None:
        breaks = tuple(sorted({*stated, *(breaks or ())}))
    if (stated_days := _selling_days(table, row)) is not None:
        days = stated_days

    if opens is not None:
        opens = max(0.0, after_departure(opens))
    if closes is not None:
        closes = after_departure(closes)
    if breaks is not None:
        breaks = tuple((after_departure(begins), after_departure(ends)) for begins, ends in breaks)
    return Hours(opens, closes, breaks, days)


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
    morning_ends = int(closes or NOON)
    reopens = table.parsed(row, "reopens", partial(clock.minute_after, morning_ends))
    recloses = table.parsed(row, "recloses", partial(clock.minute_after, int(reopens or morning_ends)))
    if closes is None:  # open in the afternoon alone, or right through
        if opens is None:
            opens = reopens
        return Hours(opens, recloses, breaks=None if recloses is None else ())
    if reopens is None and recloses is None:
        return Hours(opens, closes, ())
    if reopens is None or recloses is None:
        blank: Field = "reopens" if reopens is None else "recloses"
        if not table.says(row, blank):
            table.fault("empty", row, blank)
        return Hours()
    return Hours(opens, recloses, _gaps([(opens or 0, closes), (reopens, recloses)]))


def _in_words(table: Table, row: Row, leaves: int) -> Hours:
    """From a column “Horario”, and perhaps another for the afternoon. Half of a day's hours is not taken."""
    days, spans = table.attempted(row, "hours", partial(_schedule, leaves)) or (None, [])
    morning_ends = int(spans[-1][1]) if spans else NOON
    later = table.attempted(row, "later_hours", partial(clock.spans, after=morning_ends))
    if table.says(row, "hours") and not spans:
        return Hours()
    if table.says(row, "later_hours") and not later:
        return Hours()
    spans = [*spans, *(later or ())]
    if not spans:
        return Hours()
    return Hours(spans[0][0], spans[-1][1], _gaps(spans), days)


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
    """An opening or a closing, in minutes after midnight."""
    text = plain(table.text(row, field))
    if field.endswith("_minute") and ":" not in text:
        minutes = table.number(row, field, lambda notation, cell: notation.amount(_unsigned(cell)))
        if minutes is None:
            return None
        return leaves - minutes if text.startswith("-") else leaves + minutes
    minute = table.parsed(row, field, clock.minute_of_day)
    if minute == 0 and field.startswith("closes"):
        return MIDNIGHT
    return minute


def _unsigned(cell: Cell) -> Cell:
    return abs(cell) if isinstance(cell, float) else plain(cell).removeprefix("-")
