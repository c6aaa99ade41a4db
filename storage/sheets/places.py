"""Coordinates: reading them, and noticing those that cannot be what was meant."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from planner.roads import EARTH_KM
from storage.sheets.findings import BadCell, FaultCode, Findings, Spot
from storage.sheets.grid import Cell, Row, written
from storage.sheets.numerals import plain
from storage.sheets.tables import Table

Point = tuple[float, float]

SUSPECT_KM = 1500  # nearer than this, a country astride Greenwich or the equator has true mirror images
STRAY_KM = 4000  # wider than a country's list, outlying islands included
FAR_DEPOT_KM = 300
ANTARCTIC_LAT = -60  # where the Caribbean lands when its coordinates are swapped
_VOTERS = 51

_PART = r"\d+(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"(?P<sign>[+-]?) ?(?P<degrees>{_PART}(?:e[+-]?\d\d?)?) ?"
    rf"(?:° ?(?:(?P<minutes>{_PART}) ?['′’] ?(?:(?P<seconds>{_PART}) ?(?:\"|”|''|′′) ?)?)?)?"
    r"(?P<side>[nsewo]?)"
)


@dataclass(frozen=True)
class Sighting:
    point: Point
    spot: Spot

    def __str__(self) -> str:
        return ", ".join(map(written, self.point))


def read_place(table: Table, row: Row) -> Sighting | None:
    if table.says(row, "lat") != table.says(row, "lon"):
        if "lat" in table.columns and "lon" in table.columns:
            table.fault("half_place", row, "lon" if table.says(row, "lat") else "lat")
        return None
    if table.says(row, "lat"):
        lat, lon = table.parsed(row, "lat", _degrees), table.parsed(row, "lon", _degrees)
        point, spot = None if lat is None or lon is None else (lat, lon), table.where(row, "lat")
    else:
        point, spot = table.parsed(row, "point", _pair), table.where(row, "point")
    return Sighting(point, spot) if point and point != (0, 0) else None  # 0, 0 is how programs say “unknown”


def _degrees(cell: Cell) -> float:
    degrees = cell if isinstance(cell, float) else _angle(plain(cell.replace("º", "°")))
    if not abs(degrees) <= 180:
        raise BadCell("mangled_coordinate")
    return degrees


def _angle(text: str) -> float:
    if not (angle := _ANGLE.fullmatch(text)):
        raise BadCell("mangled_coordinate")
    degrees, minutes, seconds = (
        float((angle[part] or "0").replace(",", ".")) for part in ("degrees", "minutes", "seconds")
    )
    if max(minutes, seconds) >= 60:
        raise BadCell("mangled_coordinate")
    size = degrees + minutes / 60 + seconds / 3600
    return -size if angle["sign"] == "-" or angle["side"] in ("s", "w", "o") else size


def _pair(cell: Cell) -> Point:
    for separator in (";", ", ", ",", " "):
        if len(parts := written(cell).strip("()").split(separator)) == 2 and not all(map(str.isdigit, parts)):
            return _degrees(parts[0].strip()), _degrees(parts[1].strip())
    raise BadCell("mangled_coordinate")


def check_places(sightings: Sequence[Sighting], depot: Point | None, findings: Findings) -> None:
    """Each place is held against the depot, if it is known beforehand, and against the other rows."""
    centre = _centre([seen.point for seen in sightings if _habitable(seen.point)])
    anchors = [anchor for anchor in (depot, centre) if anchor]
    for seen in sightings:
        if code := _slip(seen.point, anchors):
            findings.fault(code, seen.spot, str(seen))
        elif centre and len(sightings) > 2 and _km(seen.point, centre) > STRAY_KM:
            findings.fault("stray_place", seen.spot, str(seen))


def note_distant_depot(sightings: Sequence[Sighting], depot: Point, findings: Findings) -> None:
    if (km := min((_km(seen.point, depot) for seen in sightings), default=0)) > FAR_DEPOT_KM:
        findings.note("far_from_depot", sightings[0].spot.at(), str(round(km)))


def _slip(point: Point, anchors: Sequence[Point]) -> FaultCode | None:
    """Being far is no fault. Being far, when one slip of the hand would make it near, is."""
    lat, lon = point
    if not _habitable(point):
        return "swapped" if _habitable((lon, lat)) else "mangled_coordinate"
    repairs: dict[Point, FaultCode] = {
        (lat, -lon): "wrong_sign",
        (-lat, lon): "wrong_sign",
        (-lat, -lon): "wrong_sign",
        (lon, lat): "swapped",
    }
    for anchor in anchors:
        if (km := _km(point, anchor)) < SUSPECT_KM:
            return None
        repaired_km, repaired = min((_km(fix, anchor), fix) for fix in repairs if abs(fix[0]) <= 90)
        if repaired_km < km / 4:
            return repairs[repaired]
    return None


def _habitable(point: Point) -> bool:
    return ANTARCTIC_LAT < point[0] <= 80


def _centre(points: Sequence[Point]) -> Point | None:
    """The row nearest to the others, which wrong rows cannot drag away as they would a mean."""
    voters = points[:: len(points) // _VOTERS + 1]
    return min(voters, key=lambda point: sum(_km(point, other) for other in voters), default=None)


def _km(one: Point, other: Point) -> float:
    lat1, lon1, lat2, lon2 = map(math.radians, (*one, *other))
    cosine = math.sin(lat1) * math.sin(lat2) + math.cos(lat1) * math.cos(lat2) * math.cos(lon1 - lon2)
    return EARTH_KM * math.acos(max(-1, min(1, cosine)))
