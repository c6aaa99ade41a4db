"""The day of a count, as a header or a cell gives it."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, timedelta

from storage.sheets.grid import folded

_NAMES = (
    "enero ene january jan|febrero feb february|marzo mar march|abril abr april apr|mayo may|junio jun june|"
    "julio jul july|agosto ago august aug|septiembre sep sept setiembre september|octubre oct october|"
    "noviembre nov november|diciembre dic december dec"
)
MONTHS = {name: month for month, names in enumerate(_NAMES.split("|"), 1) for name in names.split()}

_MONTH = "|".join(sorted(MONTHS, key=len, reverse=True))
_WEEKDAYS = "lun|mar|mie|jue|vie|sab|dom|mon|tue|wed|thu|fri|sat|sun"
_ENDINGS = "es|tes|rcoles|ves|rnes|ado|ingo|day|sday|nesday|rsday|urday"
_WEEKDAY = rf"(?:\b(?:{_WEEKDAYS})(?:{_ENDINGS})?[.,]? )?"
_FORMS = (
    r"(?P<year>\d{4})[-/](?P<month>\d\d?)[-/](?P<day>\d\d?)",
    r"(?P<first>\d\d?)[-/.](?P<second>\d\d?)(?:[-/.](?P<year>\d{4}|\d\d))?",
    rf"(?P<day>\d\d?)(?: de |[-/ ])?(?P<month>{_MONTH})\b\.?(?:(?: del? |[-/ ])(?P<year>\d{{4}}|\d\d))?",
    rf"(?P<weekday>{_WEEKDAYS})(?:{_ENDINGS})?\.? (?P<day>\d\d?)(?!,? \d)",
    rf"(?P<month>{_MONTH})\.?[- ](?P<day>\d\d?)(?:,? (?P<year>\d{{4}}))?",
    r"(?P<yesterday>ayer|yesterday)",
)
_DATES = [re.compile(rf"{_WEEKDAY}(?<![\w.]){form}(?:[ t]\d\d?:\d\d\S*)?(?![\w.])") for form in _FORMS]
_SOON = timedelta(7)  # with no year, a date this little ahead is still to come, and not a year old


def split_date(text: str) -> tuple[str, str]:
    """The text without its date, and the date. 12.5 is a number, though 12.5.2026 is a date."""
    text = folded(text)
    for form in _DATES:
        if (found := form.search(text)) and not re.fullmatch(r"\d+\.\d+", text):
            return f"{text[: found.start()]} {text[found.end() :]}", found[0]
    return text, ""


def read_days(written: Iterable[str], today: date) -> dict[str, date]:
    """Those that are dates. The day comes before the month, unless the other way brings them nearer today."""
    texts = set(written)
    readings = [{t: day for t in texts if (day := _day(t, today, swap))} for swap in (False, True)]

    return min(readings, key=lambda days: (-len(days), sum(abs((day - today).days) for day in days.values())))


def _day(text: str, today: date, month_first: bool) -> date | None:
    if re.fullmatch(r"[45]\d{4}(\.\d+)?", text):  # as Excel counts them
        return date(1899, 12, 30) + timedelta(int(text[:5]))
    parts = next((match.groupdict() for form in _DATES if (match := form.fullmatch(folded(text)))), None)
    if parts is None:
        return None
    if "yesterday" in parts:
        return today - timedelta(1)
    if "weekday" in parts:
        found = _latest_on(parts["weekday"], int(parts["day"]), today)
        if found is None and parts["weekday"] == "mar" and month_first:  # “Mar 3” is March in English
            return _day(f"march {parts['day']}", today, month_first=False)
        return found

    if "first" not in parts:
        day, month = int(parts["day"]), MONTHS.get(parts["month"]) or int(parts["month"])
    elif month_first:
        month, day = int(parts["first"]), int(parts["second"])
    else:
        day, month = int(parts["first"]), int(parts["second"])
    horizon = today + _SOON
    if parts["year"]:
        year = 2000 + int(parts["year"]) % 100
    elif (month, day) > (horizon.month, horizon.day):
        year = horizon.year - 1
    else:
        year = horizon.year
    with suppress(ValueError):
        return date(year, month, day)
    return None


def _latest_on(weekday: str, day_of_month: int, today: date) -> date | None:
    """The day of the last ten weeks that “Lun 14” can be."""
    wanted = day_of_month, _WEEKDAYS.split("|").index(weekday) % 7
    lately = (today + _SOON - timedelta(back) for back in range(70))
    return next((day for day in lately if (day.day, day.weekday()) == wanted), None)
