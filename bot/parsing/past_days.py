"""The earlier day that a message speaks of."""

import re
from contextlib import suppress
from datetime import date, timedelta

from bot.parsing.figures import normalised
from bot.parsing.words import WEEKDAYS

_AGO = {"hoy": 0, "today": 0, "ayer": 1, "aller": 1, "anoche": 1, "yesterday": 1, "antier": 2, "anteayer": 2}
_WEEKDAYS = {name: number for number, names in enumerate(WEEKDAYS) for name in names}
_DAY = re.compile(
    rf"(?<!desde )(?<!since )(?:\b(?:de|del|el|on|for|from) )?\b({'|'.join([*_AGO, *_WEEKDAYS])}"
    r"|\d{4}-\d\d-\d\d|\d{1,2}/\d{1,2}(?:/\d{4})?)\b(?:'s\b)?"
)
_CLAUSE = re.compile(r"[?!;]|[.,] | pero | but | y (?=\D)")
LONGEST_AGO = timedelta(days=31)


def split_day(text: str, today: date) -> tuple[date | None, str]:
    """The one day, today or lately, that folded text names, and the text without it."""
    found = list(_DAY.finditer(text))
    days = {_day(match[1], today) for match in found}
    if len(days) != 1 or (day := days.pop()) is None or not today - LONGEST_AGO <= day <= today:
        return None, text
    if not any(
        _goes_with_the_figure(clause) for clause in _CLAUSE.split(text) if _DAY.search(clause)
    ) and re.search(r"\d", normalised(text)):
        return None, text
    return day, " ".join(_DAY.sub(" ", text).split()).strip(" ,:;")


def _goes_with_the_figure(clause: str) -> bool:
    """Not in "llegaron 16; ayer no trajeron nada"."""
    rest = normalised(_DAY.sub(" ", clause))
    return bool(re.search(r"\d", rest)) or len(rest.split()) <= 2


def _day(typed: str, today: date) -> date | None:
    if typed in _AGO:
        return today - timedelta(_AGO[typed])
    if typed in _WEEKDAYS:
        return today - timedelta((today.weekday() - _WEEKDAYS[typed]) % 7)
    with suppress(ValueError):
        if "-" in typed:
            return date.fromisoformat(typed)
        day, month, *year = map(int, typed.split("/"))
        return date(year[0] if year else today.year - ((month, day) > (today.month, today.day)), month, day)
    return None
