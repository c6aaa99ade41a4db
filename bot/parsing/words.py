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

_HOURS = {
    name: str(hour)
    for names in (
        "una dos tres cuatro cinco seis siete ocho nueve diez once doce",
        "one two three four five six seven eight nine ten eleven twelve",
    )
    for hour, name in enumerate(names.split(), 1)
}
_FRACTIONS = {"y media": 30, "y cuarto": 15, "menos cuarto": -15}
_PARTS_OF_DAY = {
    **dict.fromkeys(("madrugada", "manana", "morning"), range(1, 12)),
    **dict.fromkeys(("dia", "mediodia"), range(10, 15)),
    **dict.fromkeys(("tarde", "afternoon", "evening"), range(12, 24)),
    **dict.fromkeys(("noche", "night"), range(18, 25)),
}
_CLOCK_TIME = re.compile(
    r"(?:(?:a )?las? |at )?(?P<hour>\d{1,2})(?:(?:[:.h]| y )(?P<minute>\d\d))?(?::(?P<second>\d\d))?"
    rf"(?: (?P<fraction>{'|'.join(_FRACTIONS)}))?(?: ?(?:h|hrs?|horas|en punto|o'clock))?"
    rf" ?(?P<half>[ap]\.? ?m\.?|(?:del?|de la|por la|in the|at) (?:{'|'.join(_PARTS_OF_DAY)}))?"
)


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


def litres(typed: str) -> float | None:
    return decimal(re.sub(r" ?(l|lt|lts|litros?|litres?|liters?)$", "", fold(typed)))


def clock_time(text: str) -> time | None:
    """18:00, 6 pm, or as it is said: a las seis y media de la tarde."""
    if not (found := _CLOCK_TIME.fullmatch(_with_digits(text))):
        return None
    hour, minute, second = (int(found[part] or 0) for part in ("hour", "minute", "second"))
    if (hour := _hour_of_day(hour, found["half"] or "")) > 23 or minute > 59 or second > 59:
        return None
    minutes = 60 * hour + minute + _FRACTIONS.get(found["fraction"], 0)
    return time(*divmod(minutes % (24 * 60), 60), second)


def could_be_afternoon(text: str) -> bool:
    """True of 5 and 5:30, which `clock_time` takes for the morning, but not of 05:00 or 5 am."""
    found = _CLOCK_TIME.fullmatch(_with_digits(text))
    if not found or found["half"] or (len(found["hour"]) == 2 and found["minute"]):
        return False
    return bool(re.fullmatch(r"[1-9]|1[01]", found["hour"]))


def _with_digits(text: str) -> str:
    return " ".join(_HOURS.get(word, word) for word in fold(text).split())


def _hour_of_day(hour: int, half: str) -> int:
    """24 if there is no such hour in that part of the day."""
    if not half:
        return hour
    if hours := _PARTS_OF_DAY.get(half.split()[-1]):
        return next((meant % 24 for meant in (hour, hour + 12) if meant in hours), 24)
    return hour % 12 + 12 * (half[0] == "p") if 1 <= hour <= 12 else 24


def weekday(text: str) -> int | None:
    text = fold(text)
    days = (day for day, names in enumerate(WEEKDAYS) if any(name.startswith(text) for name in names))
    return next(days, None) if len(text) >= 3 else None


def weekdays(text: str) -> tuple[int, ...] | None:
    """mon-sat, de lunes a viernes y domingo, todos los días menos el domingo."""
    named, *excepted = map(
        _listed_days, re.split(r" (?:menos|excepto|salvo|except|but) ", fold(text), maxsplit=1)
    )
    if not named or not all(excepted):
        return None
    return tuple(sorted(named.difference(*excepted))) or None


def _listed_days(text: str) -> set[int]:
    """Empty if any part is not a day."""
    if re.fullmatch(r"todos(?: los dias)?|toda la semana|(?:a )?diario|all(?: days)?|every ?day|daily", text):
        return set(range(7))
    text = re.sub(r"\b(?:de|del|desde|el|los|from|y|and)\b|[,;.]", " ", text)
    days: set[int] = set()
    for span in re.sub(r" *[-–] *| +(?:a|al|hasta|to|through) +", "-", text).split():
        ends = [weekday(re.sub("(?<=[oy])s$", "", name)) for name in span.split("-")]
        if None in ends or len(ends) > 2:
            return set()
        first, last = ends[0] or 0, ends[-1] or 0
        days |= {(first + step) % 7 for step in range((last - first) % 7 + 1)}
    return days


def calendar_day(text: str, today: date) -> date | None:
    """Today, tomorrow, a weekday, 2026-12-25 or 25/12; without a year, the next such date."""
    text = re.sub(r"^(?:(?:para|for|on) )?(?:(?:el|este|the) )?", "", fold(text))
    if (
        ahead := {"today": 0, "hoy": 0, "tomorrow": 1, "manana": 1, "pasado manana": 2}.get(text)
    ) is not None:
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
