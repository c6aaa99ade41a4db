"""Reading what people type: words without case or accents, numbers, clock times, dates and places."""

import re
import unicodedata
from contextlib import suppress
from datetime import date, time, timedelta

WEEKDAYS = (
    ("monday", "lunes"),
    ("tuesday", "martes"),
    ("wednesday", "miercoles"),
    ("thursday", "jueves"),
    ("friday", "viernes"),
    ("saturday", "sabado"),
    ("sunday", "domingo"),
)
NOTHING = frozenset({"none", "null", "no", "off", "ninguno", "ninguna", "nada"})


def fold(text: str) -> str:
    """Lower case, with no accents or invisible marks, single spaces and ASCII digits."""
    letters = (c for c in unicodedata.normalize("NFD", text) if unicodedata.category(c) not in ("Mn", "Cf"))
    return " ".join("".join(str(unicodedata.decimal(c, c)) for c in letters).casefold().split())


def whole_number(text: str) -> int | None:
    text = fold(text).strip("().,:#")
    if re.fullmatch(r"\d{1,9}|[1-9]\d{0,2}([., ]\d{3}){1,2}", text):
        return int(re.sub(r"\D", "", text))
    return None


def decimal(text: str) -> float | None:
    """None also for 1.200, which could be read two ways."""
    text = fold(text)
    if re.fullmatch(r"\d{1,9}([.,]\d+)?", text) and not re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text):
        return float(text.replace(",", "."))
    return None


def clock_time(text: str) -> time | None:
    found = re.fullmatch(r"(\d{1,2})(?:[:.h](\d\d))?(?::(\d\d))? ?(?:([ap])\.? ?m\.?)?", fold(text))
    if not found:
        return None
    hour, minute, second = (int(part or 0) for part in found.groups()[:3])
    if found[4]:
        hour = hour % 12 + 12 * (found[4] == "p") if 1 <= hour <= 12 else 24
    return time(hour, minute, second) if hour < 24 and minute < 60 and second < 60 else None


def weekday(text: str) -> int | None:
    text = fold(text)
    days = (day for day, names in enumerate(WEEKDAYS) if any(name.startswith(text) for name in names))
    return next(days, None) if len(text) >= 3 else None


def weekdays(text: str) -> tuple[int, ...] | None:
    days: set[int] = set()
    for span in re.split(r"[, ]+", text):
        first, last = weekday(span.split("-")[0]), weekday(span.split("-")[-1])
        if first is None or last is None:
            return None
        days |= {(first + step) % 7 for step in range((last - first) % 7 + 1)}
    return tuple(sorted(days))


def calendar_day(text: str, today: date) -> date | None:
    """Today, tomorrow, a weekday, 2026-12-25 or 25/12; without a year, the next such date."""
    text = fold(text)
    if (ahead := {"today": 0, "hoy": 0, "tomorrow": 1, "manana": 1}.get(text)) is not None:
        return today + timedelta(ahead)
    if (named := weekday(text)) is not None:
        return today + timedelta((named - today.weekday()) % 7)
    with suppress(ValueError):
        if found := re.fullmatch(r"(\d{1,2})/(\d{1,2})(?:/(\d{4}))?", text):
            day, month = int(found[1]), int(found[2])
            return date(int(found[3] or today.year + ((month, day) < (today.month, today.day))), month, day)
        return date.fromisoformat(text)
    return None


def point(text: str) -> tuple[float, float] | None:
    """LAT,LON; with decimal commas, the two are parted by a space or a semicolon."""
    degrees = r"([-+]?\d{1,3}(?:[.,]\d+)?)"
    text = fold(text).replace("−", "-")
    found = re.fullmatch(rf"{degrees}(?: ?; ?|,? |,){degrees}", text)
    if not found or (text.count(",") == 2 and not re.search("[ ;]", text)):
        return None
    lat, lon = (float(part.replace(",", ".")) for part in found.groups())
    return (lat, lon) if abs(lat) <= 90 and abs(lon) <= 180 else None
