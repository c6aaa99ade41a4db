"""The map: water, streets, names, routes and stations as the paths and points of one SVG."""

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
from storage import settings
from storage.streets import kept
from storage.streets.network import Box, Point
from storage.streets.street_map import StreetMap

UNITS_PER_KM = 1000  # so that whole numbers are fine enough
LEAST_KM = 2
MARGIN = 0.06  # of the longer side
MOST_STREET_POINTS = 20_000
MOST_PLACE_NAMES = 120  # the page writes those that it has room for, and more as it is zoomed
TAG_SHAPE = np.array([3, 1])  # a truck's tag is about three times as wide as it is high


class StationPin(NamedTuple):
    x: int
    y: int
    cover: Cover


class RouteLine(NamedTuple):
    truck: str
    path: str
    x: int  # where the truck's tag goes
    y: int


class Backdrop(NamedTuple):
    """What the map file gives."""

    waters: Sequence[tuple[str, str]] = ()  # kind and path
    streets: Sequence[tuple[int, str]] = ()  # rank and path, the least first
    names: Sequence[tuple[int, int, int, str]] = ()  # x, y, rank and name, the greatest first


@dataclass(frozen=True)
class Map:
    view: tuple[int, int, int, int]  # left, top, width, height
    origin: str  # the lat and lon of 0,0, and the degrees to a unit along each: what a click is read by
    has_depot: bool  # at 0,0
    backdrop: Backdrop
    lines: list[RouteLine]
    pins: list[StationPin]  # the chosen and the urgent last, and so on top
    chosen: str | None  # the station whose place is being set; empty for one that is not stored yet
    is_invented: bool


def draw(
    depot: Depot, covers: Sequence[Cover], day_plan: DayPlan | None = None, chosen: str | None = None
) -> Map | None:
    """Lays out the depot's stations, with a plan's routes. None where nothing has a place."""
    home = depot.settings.depot
    placed = [cover for cover in covers if cover.station.point]
    points = {cover.station.id: point for cover in placed if (point := cover.station.point)}
    places = list(points.values())
    if home:
        places.insert(0, home)
    if not places:
        return None

    plane = Plane.around(np.array(places))
    spots = _units(plane, np.array(places))
    size = np.maximum(np.ptp(spots, axis=0), LEAST_KM * UNITS_PER_KM)
    size += 2 * MARGIN * size.max()
    left, top = (spots.min(axis=0) + spots.max(axis=0) - size) / 2
    degrees_per_unit = 1 / UNITS_PER_KM / plane.km_per_degree

    backdrop = Backdrop()
    if street_map := kept.street_map(depot.db):
        # A wide or a tall window shows far more than the stations' own box.
        box = Box.around(places, margin_km=0.7 * size.max() / UNITS_PER_KM)
        backdrop = _backdrop(street_map, box, tuple(places))

    station_spots = _whole(spots[len(places) - len(placed) :])
    pins = [StationPin(x, y, cover) for (x, y), cover in zip(station_spots, placed, strict=True)]
    pins.sort(key=lambda pin: (pin.cover.station.id != chosen, pin.cover.urgency), reverse=True)
    return Map(
        view=(round(left), round(top), round(size[0]), round(size[1])),
        origin=" ".join(map(str, [*plane.origin.tolist(), *degrees_per_unit.tolist()])),
        has_depot=home is not None,
        backdrop=backdrop,
        lines=list(_lines(plane, day_plan, home, points, spots)) if day_plan else [],
        pins=pins,
        chosen=chosen,
        is_invented=bool(settings.note(depot.db, "invented_map")),
    )


def _units(plane: Plane, places: Floats) -> Floats:
    return plane.flatten(places) * (UNITS_PER_KM, -UNITS_PER_KM)  # on a screen, y grows southwards


def _whole(spots: Floats) -> list[list[int]]:
    return list(spots.round().astype(int).tolist())


def _path(lines: Iterable[Floats]) -> str:
    return "".join("M" + " ".join(f"{x},{y}" for x, y in _whole(line)) for line in lines)


@lru_cache(maxsize=2)
def _backdrop(street_map: StreetMap, box: Box, places: tuple[Point, ...]) -> Backdrop:
    plane = Plane.around(np.array(places))
    waters = [
        (str(water.kind), _path(_units(plane, ring) for ring in water.rings))
        for water in street_map.waters(box)
    ]

    found, streets = street_map.streets(box, MOST_STREET_POINTS), []
    for rank in sorted({street.rank for street in found}, reverse=True):
        streets.append((rank, _path(_units(plane, street.points) for street in found if street.rank == rank)))

    names = []
    for place in street_map.place_names(box, MOST_PLACE_NAMES):
        [[x, y]] = _whole(_units(plane, np.array([place.point])))
        names.append((x, y, place.rank, place.name))
    return Backdrop(waters, streets, names)


def _lines(
    plane: Plane, day_plan: DayPlan, home: Point | None, points: dict[str, Point], taken: Floats
) -> Iterator[RouteLine]:
    along_streets = street_lines(day_plan)
    for route in day_plan.plan.routes:
        if along_streets:
            legs = [leg for trip in along_streets.trips[route.truck] for leg in trip]
        else:
            trips = ([home, *(points.get(stop.station) for stop in trip), home] for trip in route.trips)
            legs = [np.array(leg) for trip in trips for leg in pairwise(filter(None, trip))]
        if drawn := [_units(plane, leg) for leg in legs]:
            taken = np.vstack([taken, _clearest(drawn, taken)])
            yield RouteLine(route.truck, _path(drawn), *_whole(taken[-1:])[0])


def _clearest(legs: Sequence[Floats], taken: Floats) -> Floats:
    """The spot along those legs where a tag is farthest from any station or other tag."""
    spots = []
    for leg in legs:
        for share in (0.3, 0.5, 0.7):
            before, rest = divmod(share * (len(leg) - 1), 1)
            start, end = leg[int(before)], leg[min(int(before) + 1, len(leg) - 1)]
            spots.append(start + rest * (end - start))
    gaps = np.linalg.norm((np.array(spots)[:, None] - taken) / TAG_SHAPE, axis=2).min(axis=1)
    clearest: Floats = spots[gaps.argmax()]
    return clearest
