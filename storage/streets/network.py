"""A region's streets as a few flat arrays, which pack small and need no Python object per street."""

import io
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from planner.problem import Floats
from planner.roads import EARTH_KM
from storage.streets.rules import CLASSES, Stopping

Point = tuple[float, float]  # lat, lon
Numbers = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]

PER_DEGREE = 10**7  # OpenStreetMap's own precision
KM_PER_DEGREE = math.radians(EARTH_KM)
FAR_KM = 0.25  # a place farther than this from a road is named, and the rest of the way is estimated
OFF_MAP_KM = 2  # and beyond this, the map says nothing of how to get there


class Box(NamedTuple):
    """An area, by its edges in degrees."""

    south: float
    west: float
    north: float
    east: float

    @classmethod
    def around(cls, points: Sequence[Point], margin_km: float = 0) -> Self:
        (south, west), (north, east) = np.min(points, axis=0).tolist(), np.max(points, axis=0).tolist()
        up = margin_km / KM_PER_DEGREE
        across = up / math.cos(math.radians((south + north) / 2))
        return cls(south - up, west - across, north + up, east + across)

    def holds(self, lat: Any, lon: Any) -> Any:
        """Whether a point is inside the box. It takes arrays of points too."""
        return (self.south <= lat) & (lat <= self.north) & (self.west <= lon) & (lon <= self.east)


@dataclass(frozen=True, eq=False)
class Network:
    """Way `w` runs through `nodes[starts[w]:starts[w + 1]]`. An index into `nodes` is called a step."""

    places: Numbers  # by node: lat and lon, times PER_DEGREE
    connected: Flags  # by node: a truck can get there from the depot, and back
    nodes: Numbers
    starts: Numbers
    rank: Numbers  # by way, as are the next five
    kmh: Numbers
    oneway: Flags
    avoided: Flags
    stopping: Numbers  # each a `Stopping`
    name: Numbers  # into `names`
    names: NDArray[np.str_]

    def pack(self) -> bytes:
        """As bytes, for the database."""
        out = io.BytesIO()
        np.savez_compressed(out, **vars(self))
        return out.getvalue()

    @classmethod
    def unpack(cls, packed: bytes) -> Self:
        with np.load(io.BytesIO(packed), allow_pickle=False) as arrays:
            stored = dict(arrays)
        if "stopping" not in stored:  # format 2 kept no tags, but a motorway's speed gives it away
            is_motorway = np.zeros(len(stored["rank"]), bool)
            for rank, kmh in (CLASSES["motorway"], CLASSES["motorway_link"]):
                is_motorway |= (stored["rank"] == rank) & (stored["kmh"] == kmh)
            stored["stopping"] = np.where(is_motorway, Stopping.NEVER, Stopping.FREELY).astype(np.uint8)
        return cls(**stored)

    def points(self, nodes: Any) -> Floats:
        """Those nodes as rows of lat and lon."""
        return np.asarray(self.places[nodes] / PER_DEGREE)

    def way_of_steps(self) -> Numbers:
        """For each step, the way that it belongs to."""
        return np.repeat(np.arange(len(self.rank), dtype=np.int32), np.diff(self.starts))

    def step_km(self) -> Floats:
        """From each step to the next, and 0 at the end of a way."""
        lat, lon = self.points(self.nodes).T
        km = KM_PER_DEGREE * np.hypot(np.diff(lat), np.diff(lon) * np.cos(np.radians(lat[1:])))
        km = np.append(km, 0)
        km[self.starts[1:] - 1] = 0
        return km


def on_globe(points: Floats) -> Floats:
    """Points in km from the Earth's centre, where a straight line between neighbours is their distance."""
    lat, lon = np.radians(points).T
    across = EARTH_KM * np.cos(lat)
    return np.column_stack([across * np.cos(lon), across * np.sin(lon), EARTH_KM * np.sin(lat)])
