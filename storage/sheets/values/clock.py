"""Times of day, and spans of them, in minutes after midnight."""

import re

from storage.sheets.findings import BadCell
from storage.sheets.grid import Cell, folded, written
from storage.sheets.values.numerals import plain

NOON, MIDNIGHT = 12 * 60, 24 * 60

Span = tuple[int, int]

_NAMED = {"mediodia": NOON, "noon": NOON, "medianoche": MIDNIGHT, "midnight": MIDNIGHT}
_NOON = re.compile(r"12(?:[:.](\d\d))? ?(?:m\.? ?d?\.?|del dia|del mediodia)")
_CLOCK = re.compile(r"(\d{1,2})(?:[:.h](\d\d)(?::00)?)? ?(?:([ap])\.? ?m\.?|h|hs|hrs)?")
_ALL_DAY = re.compile(r"24 ?(h|hs|hrs|horas|hours|/7)")


def minute_of_day(cell: Cell) -> int:
    """A time written as 8, 8:30, 8.30, 8h30, 8:30 p. m. or 12 m."""
    text = folded(plain(written(cell)))
    text = re.sub(r"de la (tarde|noche)$", "pm", text.replace("de la manana", "am"))
    if noon := _NOON.fullmatch(text):
        text = f"12:{noon[1] or '00'}"
    if text in _NAMED:
        return _NAMED[text]
    clock = _CLOCK.fullmatch(text)
    if not clock or (isinstance(cell, float) and not cell.is_integer()):  # 8.25 may be 8:25 or 8:15
        raise BadCell("not_time")
    hour, minute, half = int(clock[1]), int(clock[2] or 0), clock[3]
    if minute > 59 or 60 * hour + minute > MIDNIGHT or (half == "a" and hour > 12):
        raise BadCell("not_time")
    if half == "a":
        hour %= 12
    elif half == "p":
        hour = hour % 12 + 12
    return 60 * hour + minute


def minute_after(earlier: int, cell: Cell) -> int:
    """A time that follows another. After 12:00, “2:00” is in the afternoon. “02:00” and “2 am” are not."""
    minute = minute_of_day(cell)
    if minute == 0 and earlier > 0:
        minute = MIDNIGHT
    if minute < min(earlier, NOON) and re.fullmatch(r"[1-9]\d?([:.]\d\d)?", written(cell)):
        minute += NOON
    if minute < earlier:
        raise BadCell("closes_early")
    return minute


def spans(cell: Cell, after: int = 0) -> list[Span]:
    """The spans of a day, as in “8:00-12:00 y 14:00-18:00”, “de 8 a 5” or “24 h”."""
    text = folded(plain(written(cell)))
    if _ALL_DAY.fullmatch(text):
        return [(0, MIDNIGHT)]
    found = []
    for part in re.split(r" ?[,;/] ?| y | and ", text):
        ends = re.split(r" ?- ?| (?:a las|a(?! ?m)|hasta|to) ", part.removeprefix("de "))
        if len(ends) != 2:
            raise BadCell("not_time")
        begins = minute_after(after, ends[0])
        if (after := minute_after(begins, ends[1])) == begins:
            raise BadCell("never_open")
        found.append((begins, after))
    return found
