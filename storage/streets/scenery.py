"""A region's water and place names: for drawing a map, and for not joining a place across a river."""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple, Self, get_args

import numpy as np
from numpy.typing import NDArray

from planner.problem import Floats
from storage.streets.coast import sea_rings
from storage.streets.lines import FINENESS, simplified
from storage.streets.network import PER_DEGREE, Box, Flags, Numbers, Point

Shore = Literal["coast", "lake", "river", "stream"]
SHORES: tuple[Shore, ...] = get_args(Shore)

_SMALLEST_DRAWN = 4  # times the tolerance: anything less would be a speck


class Water(NamedTuple):
    """Something to draw. The rings of a sea or a lake are filled together, even-odd; a river's are lines."""

    kind: Literal["sea", "lake", "river"]
    rings: list[Floats]  # rows of lat and lon


class PlaceName(NamedTuple):
    """A settlement, or a part of one."""

    name: str
    rank: int  # 0 for a city, 1 a town, 2 a suburb or village, 3 a neighbourhood or hamlet
    point: Point


@dataclass(frozen=True, eq=False)
class Scenery:
    """Line `n` runs through `corners[starts[n]:starts[n + 1]]`. A coast has the sea on its right."""

    corners: Numbers  # lat and lon, times PER_DEGREE
    starts: Numbers
    shores: Numbers  # by line, into SHORES
    names: NDArray[np.str_]
    name_ranks: Numbers
    name_points: Floats

    @classmethod
    def of(cls, lines: Sequence[tuple[Shore, Floats]] = (), names: Sequence[PlaceName] = ()) -> Self:
        """From lines in degrees. With no arguments, the scenery of a map that shows none."""
        corners = np.concatenate([np.empty((0, 2)), *(line for _shore, line in lines)])
        return cls(
            corners=(corners * PER_DEGREE).round().astype(np.int32),
            starts=np.cumsum([0, *(len(line) for _shore, line in lines)]),
            shores=np.array([SHORES.index(shore) for shore, _line in lines], np.uint8),
            names=np.array([place.name for place in names], np.str_),
            name_ranks=np.array([place.rank for place in names], np.uint8),
            name_points=np.array([place.point for place in names], float).reshape(-1, 2),
        )

    def pack(self) -> bytes:
        """As bytes, for the database."""
        out = io.BytesIO()
        np.savez_compressed(out, **{name: getattr(self, name) for name in self.__dataclass_fields__})
        return out.getvalue()

    @classmethod
    def unpack(cls, packed: bytes) -> Self:
        with np.load(io.BytesIO(packed), allow_pickle=False) as arrays:
            return cls(**arrays)

    def across_water(self, origin: Point, ends: Floats) -> Flags:
        """For each end, whether the straight line to it from the origin crosses a shore or a river."""
        firsts, lasts, south_west, north_east = self._segments
        reach = np.vstack([origin, ends])
        near = np.flatnonzero((south_west[0] <= reach[:, 0].max()) & (north_east[0] >= reach[:, 0].min()))
        near = near[(south_west[1, near] <= reach[:, 1].max()) & (north_east[1, near] >= reach[:, 1].min())]
        first, last = (firsts[near] - origin) @ (1, 1j), (lasts[near] - origin) @ (1, 1j)
        end = ((ends - origin) @ (1, 1j))[:, None]
        # Two segments cross when each has the other's ends on different sides.
        shore_straddles = _is_left(end, first) != _is_left(end, last)
        line_straddles = _is_left(last - first, -first) != _is_left(last - first, end - first)
        return np.asarray((shore_straddles & line_straddles).any(axis=1))

    @cached_property
    def _segments(self) -> tuple[Floats, Floats, Floats, Floats]:
        """Their two ends, and the corners of the box round each."""
        steps = np.delete(np.arange(len(self.corners)), self.starts[1:] - 1)
        firsts, lasts = self.corners[steps] / PER_DEGREE, self.corners[steps + 1] / PER_DEGREE
        return firsts, lasts, np.minimum(firsts, lasts).T.copy(), np.maximum(firsts, lasts).T.copy()

    def waters(self, box: Box, most_points: int) -> list[Water]:
        """The sea, and then the largest lakes and rivers while they fit. They may run past the box."""
        tolerance = max(box.north - box.south, box.east - box.west) / FINENESS
        sea = sea_rings(self._drawn("coast", box, tolerance), box)
        found = [Water("sea", sea)] if sea else []
        most_points -= sum(map(len, sea))
        for kind in ("lake", "river"):
            lines = self._drawn(kind, box, tolerance)
            fitting = int((np.cumsum([len(line) for line in lines]) <= most_points).sum())
            if fitting:
                found.append(Water(kind, lines[:fitting]))
                most_points -= sum(map(len, lines[:fitting]))
        return found

    def _drawn(self, shore: Shore, box: Box, tolerance: float) -> list[Floats]:
        """The lines of one kind that reach into the box, the largest first."""
        spans: list[tuple[float, Floats]] = []
        for number in np.flatnonzero(self.shores == SHORES.index(shore)):
            line = self.corners[self.starts[number] : self.starts[number + 1]] / PER_DEGREE
            (south, west), (north, east) = line.min(axis=0), line.max(axis=0)
            span = max(north - south, east - west)
            overlaps = south <= box.north and north >= box.south and west <= box.east and east >= box.west
            if overlaps and span > _SMALLEST_DRAWN * tolerance:
                spans.append((span, line))
        spans.sort(key=lambda pair: pair[0], reverse=True)
        return simplified([line for _span, line in spans], tolerance)

    def place_names(self, box: Box, most: int) -> list[PlaceName]:
        """Those inside the box, the greatest first."""
        inside = np.flatnonzero(box.holds(*self.name_points.T))
        greatest = inside[np.argsort(self.name_ranks[inside], kind="stable")][:most]
        return [
            PlaceName(str(self.names[n]), int(self.name_ranks[n]), tuple(self.name_points[n].tolist()))
            for n in greatest
        ]


def _is_left(direction: NDArray[Any], point: NDArray[Any]) -> Flags:
    """Of points written as complex numbers."""
    return np.asarray((direction.conj() * point).imag > 0)
