"""Coordinates: reading them, and noticing those that cannot be what was meant."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from planner.roads import EARTH_KM
from storage.sheets.findings import FaultCode, Findings, SheetSpot
from storage.sheets.grid import Row, written
from storage.sheets.headers.recognition import is_guess
from storage.sheets.headers.vocabulary import Field
from storage.sheets.tables.table import Table
from storage.sheets.values import coordinates
from storage.sheets.values.coordinates import Point

SUSPECT_KM = 1500  # nearer than this, a country astride Greenwich or the equator has true mirror images
STRAY_KM = 4000  # wider than a country's list, outlying islands included
FAR_DEPOT_KM = 300
ANTARCTIC_LAT = -60  # where the Caribbean lands when its coordinates are swapped
_VOTERS = 51


@dataclass(frozen=True)
class Sighting:
    """A place, and the cell that gave it."""

    point: Point
    spot: SheetSpot

    def __str__(self) -> str:
        return ", ".join(map(written, self.point))


def read_place(table: Table, row: Row) -> Sighting | None:
    """A row's place, from two columns or from one."""
    if table.says(row, "lat") != table.says(row, "lon"):
        if "lat" in table.columns and "lon" in table.columns:
            table.fault("half_place", row, "lon" if table.says(row, "lat") else "lat")
        return None

    point = None
    field: Field = "lat" if table.says(row, "lat") else "point"
    if field == "lat":
        lat, lon = _degrees(table, row, "lat"), _degrees(table, row, "lon")
        if lat is not None and lon is not None:
            point = lat, lon
    elif "point" in table.columns:
        parse = partial(coordinates.point, lon_first=table.scale("point") < 0)
        if is_guess(table.meanings[table.columns["point"]]):  # “Ubicación” may hold an address here and there
            point = table.attempted(row, "point", parse)
        else:
            point = table.parsed(row, "point", parse)
    if point is None or point == (0, 0):  # which is how programs say “unknown”
        return None
    return Sighting(point, table.where(row, field))


def _degrees(table: Table, row: Row, field: Field) -> float | None:
    """A latitude or longitude. Under “Longitud (O)”, a figure is west with its sign or without it."""
    degrees = table.parsed(row, field, coordinates.degrees)
    if degrees and table.scale(field) < 0:
        return -abs(degrees)
    return degrees


def check_places(sightings: Sequence[Sighting], depot: Point | None, findings: Findings) -> None:
    """Each place is held against the depot, if it is known beforehand, and against the other rows."""
    centre = _centre([seen.point for seen in sightings if _habitable(seen.point)])
    anchors = [anchor for anchor in (depot, centre) if anchor]
    for seen in sightings:
        if code := _slip(seen.point, anchors):
            findings.fault(code, seen.spot, str(seen))
        elif centre and len(sightings) > 2 and km_between(seen.point, centre) > STRAY_KM:
            findings.fault("stray_place", seen.spot, str(seen))


def note_distant_depot(sightings: Sequence[Sighting], depot: Point, findings: Findings) -> None:
    """Remarks on a depot that is far from every station."""
    if (km := min((km_between(seen.point, depot) for seen in sightings), default=0)) > FAR_DEPOT_KM:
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
        if (km := km_between(point, anchor)) < SUSPECT_KM:
            return None
        repaired_km, repaired = min((km_between(fix, anchor), fix) for fix in repairs if abs(fix[0]) <= 90)
        if repaired_km < km / 4:
            return repairs[repaired]
    return None


def _habitable(point: Point) -> bool:
    return ANTARCTIC_LAT < point[0] <= 80


def _centre(points: Sequence[Point]) -> Point | None:
    """The row nearest to the others, which wrong rows cannot drag away as they would a mean."""
    voters = points[:: len(points) // _VOTERS + 1]
    return min(voters, key=lambda point: sum(km_between(point, other) for other in voters), default=None)


def km_between(one: Point, other: Point) -> float:
    """The distance by the great circle."""
    lat1, lon1, lat2, lon2 = map(math.radians, (*one, *other))
    cosine = math.sin(lat1) * math.sin(lat2) + math.cos(lat1) * math.cos(lat2) * math.cos(lon1 - lon2)
    return EARTH_KM * math.acos(max(-1, min(1, cosine)))
