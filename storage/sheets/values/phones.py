"""Telephone numbers. They are only ever shown to a person, so they are kept as written."""

import re

from storage.sheets.findings import BadCell
from storage.sheets.grid import Cell, written

FEWEST_DIGITS = 5
MOST_CHARACTERS = 80

_ROUNDED = re.compile(r"\d([.,]\d+)?e\+?\d+", re.IGNORECASE)  # Excel shows a long number as 5.35E+09
_FLOATED = re.compile(r"(\d+)[.,]0")


def is_phone(cell: Cell) -> bool:
    """Whether it holds a number to call. It may hold several, or a name beside one."""
    text = written(cell)
    digits = sum(character.isdigit() for character in text)
    return digits >= FEWEST_DIGITS and len(text) <= MOST_CHARACTERS and not _ROUNDED.fullmatch(text)


def phone(cell: Cell) -> str:
    """The number as it should be shown."""
    if not is_phone(cell):
        raise BadCell("not_understood")
    text = written(cell)
    if floated := _FLOATED.fullmatch(text):
        return floated[1]
    return text
