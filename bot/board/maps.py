"""The map: streets, routes and stations as the paths and points of one SVG."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bot.board.cover import Cover
from bot.depot.state import Depot
from bot.planning.day_plan import DayPlan
from bot.planning.street_lines import street_lines
from bot.roads.plane import Plane
from planner.problem import Floats
from storage import network, settings
from storage.streets import kept
from storage.streets.network import Box, Point
from storage.streets.street_map import StreetMap

UNITS_PER_KM = 1000  # so that whole numbers are fine enough
LEAST_KM, MARGIN = 2, 0.06
MOST_STREET_POINTS = 20_000
INKS = 13  # colours in map.css


class Pin(NamedTuple):
    x: int
    y: int
    cover: Cover


class Line(NamedTuple):
    truck: str
    path: str
    x: int  # where the truck's id is written
    y: int


@dataclass(frozen=True)
class Map:
    view: tuple[int, int, int, int]  # left, top, width, height
    origin: str  # the lat and lon of 0,0, and the degrees to a unit along each: what a click is read by
    has_depot: bool  # at 0,0
    streets: list[tuple[int, str]]  # by rank
    lines: list[Line]
    pins: list[Pin]  # the chosen and the urgent last, and so on top
    chosen: str | None  # the station whose place is being set
    is_invented: bool


def draw(
    depot: Depot, covers: Sequence[Cover], day_plan: DayPlan | None = None, chosen: str | None = None
) -> Map | None:
    """None where nothing has a place."""
    home, placed = depot.settings.depot, [cover for cover in covers if cover.station.point]
    points = {cover.station.id: point for cover in placed if (point := cover.station.point)}
    if not (home or points):
        return None
    places = np.array([*([home] if home else []), *points.values()])
    plane, streets = Plane.around(places), kept.street_map(depot.db)
    spots = _units(plane, places)
    size = np.maximum(np.ptp(spots, axis=0), LEAST_KM * UNITS_PER_KM)
    size += 2 * MARGIN * size.max()
    left, top = (spots.min(axis=0) + spots.max(axis=0) - size) / 2
    box = Box.around(places.tolist(), margin_km=size.max() / UNITS_PER_KM / 3)
    pins = [Pin(x, y, c) for (x, y), c in zip(_whole(spots[bool(home) :]), placed, strict=True)]
    return Map(
        (round(left), round(top), round(size[0]), round(size[1])),
        " ".join(map(str, (*plane.origin.tolist(), *(1 / UNITS_PER_KM / plane.km_per_degree).tolist()))),
        home is not None,
        _streets(streets, box, tuple(map(tuple, places.tolist()))) if streets else [],
        list(_lines(plane, day_plan, home, points)) if day_plan else [],
        sorted(pins, key=lambda pin: (pin.cover.station.id != chosen, pin.cover.urgency), reverse=True),
        chosen,
        bool(settings.note(depot.db, "invented_map")),
    )


def inks(depot: Depot) -> dict[str, str]:
    """Each truck's CSS classes, the same on every page and day."""
    trucks = network.trucks(depot.db, retired_too=True)
    return {truck.id: f"ink-{n % INKS} dash-{n % 2}" for n, truck in enumerate(trucks)}


def _units(plane: Plane, places: Floats) -> Floats:
    return plane.flatten(places) * (UNITS_PER_KM, -UNITS_PER_KM)  # on a screen, y grows southwards


def _whole(spots: Floats) -> list[list[int]]:
    return list(spots.round().astype(int).tolist())


def _path(lines: Iterable[Floats]) -> str:
    return "".join("M" + " ".join(f"{x},{y}" for x, y in _whole(line)) for line in lines)


@lru_cache(maxsize=2)
def _streets(streets: StreetMap, box: Box, places: tuple[Point, ...]) -> list[tuple[int, str]]:
    plane, found = Plane.around(np.array(places)), streets.streets(box, MOST_STREET_POINTS)
    ranks = sorted({street.rank for street in found}, reverse=True)
    return [(rank, _path(_units(plane, s.points) for s in found if s.rank == rank)) for rank in ranks]


def _lines(plane: Plane, day_plan: DayPlan, home: Point | None, points: dict[str, Point]) -> Iterator[Line]:
    along_streets = street_lines(day_plan)
    taken = _units(plane, np.array([*filter(None, [home]), *points.values()]))
    for route in day_plan.plan.routes:
        if along_streets:
            legs = [leg for trip in along_streets.trips[route.truck] for leg in trip]
        else:
            trips = ([home, *(points.get(stop.station) for stop in trip), home] for trip in route.trips)
            legs = [np.array(leg) for trip in trips for leg in pairwise(filter(None, trip))]
        if drawn := [_units(plane, leg) for leg in legs]:
            taken = np.vstack([taken, _clearest(drawn, taken)])
            yield Line(route.truck, _path(drawn), *_whole(taken[-1:])[0])


def _clearest(legs: Sequence[Floats], taken: Floats) -> Floats:
    """The middle of the leg that is farthest from any station or label."""
    middles = np.array([(leg[len(leg) // 2] + leg[(len(leg) - 1) // 2]) / 2 for leg in legs])
    clearest: Floats = middles[np.linalg.norm(middles[:, None] - taken, axis=2).min(axis=1).argmax()]
    return clearest
