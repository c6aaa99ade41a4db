"""A run of past days, and reading one as people type it."""

import re
from calendar import monthrange
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta

from bot.depot.names import clip
from bot.language import Refusal, _
from bot.parsing import words

EARLIEST = date(2000, 1, 1)

_MONTHS = (
    "january enero",
    "february febrero",
    "march marzo",
    "april abril",
    "may mayo",
    "june junio",
    "july julio",
    "august agosto",
    "september septiembre setiembre",
    "october octubre",
    "november noviembre",
    "december diciembre",
)
_DAYS_AGO = {"hoy": 0, "today": 0, "ayer": 1, "yesterday": 1, "antier": 2, "anteayer": 2}
_UNITS = {
    1: r"d|dias?|days?",
    7: r"semanas?|semanal|weeks?|weekly",
    15: r"quincenas?",
    14: r"fortnights?",
    30: r"mes(?:es)?|mensual|months?|monthly",
    90: r"trimestres?|quarters?",
    365: r"anos?|anual|years?|yearly",
}
_NUMBERS = {
    name: number
    for names in ("un dos tres cuatro cinco seis siete", "one two three four five six seven")
    for number, name in enumerate(names.split(), 1)
} | {"una": 1, "a": 1, "quince": 15, "treinta": 30}
_FILLERS = re.compile(r"\b(?:el|la|los|las|del?|en|the|of|for|in|on)\b|,")


@dataclass(frozen=True)
class Period:
    """Whole days, from the first to the last."""

    first: date
    last: date  # included

    def __contains__(self, day: date) -> bool:
        return self.first <= day <= self.last

    @property
    def length(self) -> int:
        """In days."""
        return (self.last - self.first).days + 1

    @property
    def days(self) -> list[date]:
        """Each of them, in order."""
        return [self.first + timedelta(n) for n in range(self.length)]


def ending(last: date, days: int = 7) -> Period:
    """So many days, up to that one."""
    return Period(last - timedelta(min(days - 1, (last - EARLIEST).days)), last)


def week_before(today: date) -> Period:
    """The last whole week, Monday to Sunday."""
    return ending(today - timedelta(today.weekday() + 1))


def read(typed: str, today: date) -> Period:
    """The period that was typed, up to today at most. With nothing typed, the last seven days."""
    if not typed.strip():
        return ending(today)
    text = " ".join(_FILLERS.sub(" ", words.fold(typed).strip(" .")).split())
    found = _named(text, today) or _range(text, today)
    if found is None:
        raise Refusal(
            _(
                "I cannot read the period “{typed}”. Try: yesterday, week, last month, 30, november, "
                "or two dates with the day first: 1/12 15/12",
                typed=clip(typed),
            )
        )
    return checked(found.first, found.last, today)


def between(first: str | None, last: str | None, today: date) -> Period:
    """From the start of one typed day or period to the end of another. Either may be left out."""
    if first is None:
        return ending(read(last, today).last if last else today)
    both = _joined(words.fold(first), words.fold(last), today) if last else None
    if both:
        return checked(both.first, both.last, today)
    return checked(read(first, today).first, read(last, today).last if last else today, today)


def checked(first: date, last: date, today: date) -> Period:
    """That period, cut off at today. Refuses one that can hold no records."""
    if first > today:
        raise Refusal(_("{day} has not come yet. A report is of days gone by.", day=first.isoformat()))
    if first > last:
        raise Refusal(_("That period ends before it begins. Give the earlier date first."))
    if last < EARLIEST:
        raise Refusal(_("There are no records from {year}. Check the year.", year=last.year))
    return Period(max(first, EARLIEST), min(last, today))


def _named(text: str, today: date) -> Period | None:
    return _by_calendar(text, today) or _dated(text, today) or _most_recent(text, today)


def _by_calendar(text: str, today: date) -> Period | None:
    """This or last week, month or year."""
    found = re.fullmatch(r"(est[ae] |this |last |previous )?(\w+)( pasad[ao]| anterior| actual)?", text)
    if not found or bool(found[1]) == bool(found[3]):
        return None
    starts: dict[tuple[str, str], Callable[[date], date]] = {
        ("semana", "week"): lambda day: day - timedelta(day.weekday()),
        ("mes", "month"): lambda day: day.replace(day=1),
        ("ano", "year"): lambda day: day.replace(month=1, day=1),
    }
    if (start := next((start for names, start in starts.items() if found[2] in names), None)) is None:
        return None
    is_this = (found[1] or found[3]).strip() in ("esta", "este", "this", "actual")
    last = today if is_this else start(today) - timedelta(1)
    return Period(start(last), last)


def _most_recent(text: str, today: date) -> Period | None:
    """So many days, weeks or months, up to today."""
    found = re.fullmatch(
        rf"(?:(?:ultim[ao]s?|last|past) )?(?:(\d{{1,4}}) ?|({'|'.join(_NUMBERS)}) )?([a-z]*)", text
    )
    if not found or not (found[1] or found[3]):
        return None
    size = next((days for days, names in _UNITS.items() if re.fullmatch(names, found[3] or "d")), 0)
    days = size * (int(found[1]) if found[1] else _NUMBERS.get(found[2], 1))
    return ending(today, days) if days else None


def _dated(text: str, today: date, latest: date | None = None) -> Period | None:
    """A day, a month or a year. What is left unsaid makes it the last one that began by `latest`."""
    latest = latest or today
    if text in _DAYS_AGO:
        return ending(today - timedelta(_DAYS_AGO[text]), 1)
    if (month := _month(text)) is None and (weekday := words.weekday(text)) is not None:
        return ending(latest - timedelta((latest.weekday() - weekday) % 7), 1)
    year, month, day = (None, month, None) if month else _parts(text)
    with suppress(ValueError):
        if month is None:
            return Period(date(year, 1, 1), date(year, 12, 31)) if year else None
        if year is None:
            is_yet_to_come = (month, day or 1) > (latest.month, latest.day)
            year = latest.year - 1 if is_yet_to_come else latest.year
        if day is None:
            return Period(date(year, month, 1), date(year, month, monthrange(year, month)[1]))
        return Period(date(year, month, day), date(year, month, day))
    return None


def _month(name: str) -> int | None:
    named = (n for n, names in enumerate(_MONTHS, 1) if any(m.startswith(name) for m in names.split()))
    return next(named, None) if len(name) >= 3 else None


def _parts(text: str) -> tuple[int | None, int | None, int | None]:
    """Year, month and day, each if it is given."""
    day, month, name, year = r"(?P<d>\d\d?)", r"(?P<m>\d\d?)", r"(?P<m>[a-z]+)", r"(?P<y>\d{4})"
    for form in (
        r"(?P<y>20\d\d)",
        rf"{year}[-/]{month}(?:[-/]{day})?",
        rf"{day}[/.]{month}(?:[/.](?P<y>\d{{4}}|\d\d))?",
        rf"(?:{day}-)?{month}[-/]{year}",
        rf"(?:{day} )?{name}(?: {year})?",
        rf"{name} {day}(?: {year})?",
    ):
        if found := re.fullmatch(form, text):
            typed = found.groupdict()
            typed_day = typed.get("d")
            return _year(typed.get("y")), _month_number(typed.get("m")), int(typed_day) if typed_day else None
    return None, None, None


def _year(typed: str | None) -> int | None:
    if typed is None:
        return None
    return int(typed) if len(typed) == 4 else 2000 + int(typed)


def _month_number(typed: str | None) -> int | None:
    """From digits or a name. An unknown name gives 0, which is in no date."""
    if typed is None:
        return None
    if typed.isdecimal():
        return int(typed)
    return _month(typed) or 0


def _range(text: str, today: date) -> Period | None:
    text, opened = re.subn(r"^(?:desde|since|from|entre|between) ", "", text)
    if opened and (start := _dated(text, today)):
        return Period(start.first, today)
    gaps = re.finditer(r" (?:al?|hasta|y|to|until|through|and) | ?[-–] ?| ", text)
    for gap in gaps:
        if found := _joined(text[: gap.start()], text[gap.end() :], today):
            return found
    return None


def _joined(first: str, last: str, today: date) -> Period | None:
    """The end may be still to come, if the start is not: 1/12 31/12, in the middle of December."""
    soon = _ending_by(first, last, today, today + timedelta(31))
    if soon and soon.first <= today:
        return soon
    return _ending_by(first, last, today, today)


def _ending_by(first: str, last: str, today: date, latest: date) -> Period | None:
    """The start takes what it lacks from the end: 1 al 15 de noviembre."""
    if words.weekday(last) is not None:
        latest = min(latest, today)
    end = _dated(last, today, latest)
    if end is None:
        return None
    is_bare_day = re.fullmatch(r"\d\d?", first)
    # Up to the month's end, so that 15/12 1/12 is taken for a slip, and not for eleven and a half months.
    month_end = end.last.replace(day=monthrange(end.last.year, end.last.month)[1])
    by = end.last if words.weekday(first) is not None else month_end
    start = _dated(f"{first}/{end.last:%m/%Y}" if is_bare_day else first, today, by)
    return Period(start.first, end.last) if start else None
