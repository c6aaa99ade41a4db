"""Degrees as people write them, and the place in a map link. No link is ever fetched."""

import re
from urllib.parse import unquote_plus

from storage.sheets.findings import BadCell
from storage.sheets.grid import Cell, written
from storage.sheets.values.numerals import plain

Point = tuple[float, float]

_PART = r"\d+(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"(?P<before>[nsewo]?) ?(?P<sign>[+-]?) ?(?P<degrees>{_PART}(?:e[+-]?\d\d?)?)"
    rf"(?:(?: ?[°:] ?| )(?:(?P<minutes>{_PART})(?:(?: ?[':] ?| )(?:(?P<seconds>{_PART}) ?(?:\"|'')?)?)?)?)?"
    r" ?(?P<after>[nsewo]?)"
)
_MARKS = str.maketrans(dict.fromkeys("´`′’‘", "'") | dict.fromkeys("″”“¨", '"') | dict.fromkeys("º˚", "°"))
_SIDES = re.compile(r"(?<![a-z/])(norte|sur|este|oeste|north|south|east|west)\b")
_SIDED = re.compile(r"(\d.*?[nsewo])[ ,;]*(\d.*[nsewo])|([nsewo].*?)[ ,;]+([nsewo].*)")

_LAT, _LON = (rf"(?P<{axis}>-?\d{{1,3}}\.\d+)" for axis in ("lat", "lon"))
# A pin comes before the middle of the view, which is all that some links have.
_LINKS = [
    re.compile(form)
    for form in (
        rf".*!3d{_LAT}!4d{_LON}",
        rf"yandex.*[?&]pt={_LON},{_LAT}",
        rf"yandex.*[?&]ll={_LON},{_LAT}",
        rf"[?&](?:q|query|destination|daddr|pin|coordinate)=(?:loc:)?{_LAT}, *{_LON}",
        rf"[?&]m?lat={_LAT}&m?(?:lon|lng)={_LON}",
        rf"(?:/place/|/search/|^geo:|[?&]ll=|[?&]cp=){_LAT}[,~] *{_LON}",
        rf"^(?!.*/dir/).*(?:/@{_LAT},{_LON})",
        rf"^(?!.*/directions).*#(?:map=)?[\d.]+/{_LAT}/{_LON}",
    )
]
_WKT = re.compile(rf"point ?z? ?\( ?{_LON} {_LAT}( \S+)? ?\)")


def degrees(cell: Cell) -> float:
    """One coordinate, in decimals or in degrees, minutes and seconds."""
    size = cell if isinstance(cell, float) else _angle(_plain(cell))
    if not abs(size) <= 180:
        raise BadCell("mangled_coordinate")
    return size


def _plain(text: str) -> str:
    return _SIDES.sub(lambda side: side[0][0], plain(text.translate(_MARKS)))


def _angle(text: str) -> float:
    angle = _ANGLE.fullmatch(text)
    if not angle or (angle["before"] and angle["after"]):
        raise BadCell("mangled_coordinate")
    parts = [part.replace(",", ".") for part in angle.group("degrees", "minutes", "seconds") if part]
    if not all(map(str.isdigit, parts[:-1])) or any(float(part) >= 60 for part in parts[1:]):
        raise BadCell("mangled_coordinate")
    size = sum(float(part) / 60**n for n, part in enumerate(parts))
    hemisphere = angle["before"] or angle["after"]
    if angle["sign"] == "-" or hemisphere in ("s", "w", "o"):
        return -size
    return size


def point(cell: Cell, *, lon_first: bool = False) -> Point:
    """Both coordinates from one cell, which may be a link."""
    text = _plain(written(cell))
    if is_link(text):
        return _linked(unquote_plus(text))
    if found := _WKT.fullmatch(text):
        return degrees(found["lat"]), degrees(found["lon"])
    if sided := _SIDED.fullmatch(text):
        one, other = (part.strip() for part in sided.groups() if part)
        lon_first = bool(re.search("[ewo]", one))
    else:
        one, other = _halves(text)
    return (degrees(other), degrees(one)) if lon_first else (degrees(one), degrees(other))


def _halves(text: str) -> tuple[str, str]:
    for separator in (";", ", ", ",", " "):
        if len(parts := text.strip("()[]").split(separator)) == 2 and not all(map(str.isdigit, parts)):
            return parts[0].strip(), parts[1].strip()
    raise BadCell("mangled_coordinate")


def is_link(text: str) -> bool:
    """Whether it is the address of a page or a map."""
    return bool(re.match(r"https?://|geo:|www\.|maps\.|goo\.gl/", text))


def _linked(link: str) -> Point:
    for form in _LINKS:
        if found := form.search(link[:2000]):
            return degrees(found["lat"]), degrees(found["lon"])
    if typed := re.search(r"/(?:place|search)/([^/]*°[^/]*)", link):
        return point(typed[1])
    raise BadCell("short_link")
