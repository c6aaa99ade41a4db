"""Distances and driving times. Place 0 is the depot; station `j` is place `j + 1`."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Self

import numpy as np

from planner.problem import Floats, Problem

DEPOT = 0
EARTH_KM = 6371.0088
_BLOCK_ROWS = 256  # keeps the temporaries small beside a table of thousands of places


def great_circle_km(points: Sequence[tuple[float, float] | None]) -> Floats:
    """The table between (lat, lon) points; NaN to and from a missing point."""
    lat, lon = np.radians([point or (np.nan, np.nan) for point in points]).T
    globe = np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    km = np.empty((len(points), len(points)))
    for start in range(0, len(points), _BLOCK_ROWS):
        rows = slice(start, start + _BLOCK_ROWS)
        chord = np.sqrt(sum((axis[rows, None] - axis) ** 2 for axis in globe))
        km[rows] = 2 * EARTH_KM * np.arcsin(np.minimum(chord / 2, 1))
    return km


@dataclass(frozen=True)
class Roads:
    """The km and minutes between places."""

    km: Floats
    speed_kmh: float
    timed: Floats | None = None

    @classmethod
    def of(cls, problem: Problem) -> Self:
        """From the problem's tables or, without them, from its coordinates."""
        km = problem.km
        if km is None:
            km = great_circle_km([place.point for place in (problem.depot, *problem.stations)])
            km *= problem.detour
        return cls(km, problem.speed_kmh, problem.minutes)

    def minutes(self, origin: Any, destination: Any) -> Any:
        """Indexed like `km`, and derived on demand to spare a second large table."""
        if self.timed is None:
            return self.km[origin, destination] * (60 / self.speed_kmh)
        return self.timed[origin, destination]

    def trip_km(self, places: Sequence[int]) -> float:
        """From the depot, through those places in order, and back."""
        return float(sum(self.km[leg] for leg in pairwise([DEPOT, *places, DEPOT])))

    def between(self, places: Sequence[int]) -> Self:
        """The roads among those places alone, numbered in that order."""
        cells = np.ix_(places, places)
        return type(self)(self.km[cells], self.speed_kmh, None if self.timed is None else self.timed[cells])
