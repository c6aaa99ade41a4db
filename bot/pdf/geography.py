"""Where things go on a map: places on a flat plane, pins moved apart, and lines that go round them."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from bot.planning.street_lines import StreetLines
from bot.roads.plane import Plane
from planner.problem import Floats, Problem
from storage.streets.lines import Street

_POINTS_PER_MAP, _POINTS_PER_FILE = 6000, 44_000  # of streets, at about five bytes each
_LANDMARKS = 40
_BOWS = np.array([0, 12, -12, 22, -22, 34, -34])  # the gentlest first
_GOLDEN_ANGLE = 2.39996


@dataclass(frozen=True)
class Geography:
    """The ground that a plan's maps are drawn on."""

    points: Floats  # km east and north, the depot first and then the stations
    plane: Plane | None = None  # None for a sketch, which has no north and no true scale
    lines: StreetLines | None = None

    @classmethod
    def of(cls, problem: Problem, lines: StreetLines | None = None) -> Self:
        """From the coordinates, or where some are missing a sketch from the table of distances."""
        places = [place.point for place in (problem.depot, *problem.stations)]
        if problem.km is not None and None in places:
            return cls(_sketch(problem.km))
        degrees = np.array(places, dtype=float)
        plane = Plane.around(degrees)
        return cls(plane.flatten(degrees), plane, lines)

    @property
    def surveyed(self) -> bool:
        """Whether the points come from coordinates."""
        return self.plane is not None

    def trips(self, truck: str | None) -> list[list[Floats]]:
        """The legs along the streets of that truck's trips, or of all trucks'."""
        if not (self.lines and self.plane):
            return []
        tours = self.lines.trips.values() if truck is None else [self.lines.trips[truck]]
        return [list(map(self.plane.flatten, trip)) for tour in tours for trip in tour]

    def streets(self, corners: Floats) -> list[Street]:
        """The streets between those corners, as many as this map's share of the file allows."""
        if not (self.lines and self.plane):
            return []
        most = min(_POINTS_PER_MAP, _POINTS_PER_FILE // (1 + len(self.lines.trips)))
        found = self.lines.streets(self.plane.box(corners), most)
        return [street._replace(points=self.plane.flatten(street.points)) for street in found]


def _sketch(km: Floats) -> Floats:
    """Points about as far apart as the table says, by landmark multidimensional scaling."""
    marks = np.linspace(0, len(km) - 1, min(len(km), _LANDMARKS)).astype(int)
    apart = np.minimum(km[:, marks], km[marks].T)  # a one-way ban is often written as a huge distance
    squares = (apart / (apart.max() or 1)) ** 2
    squares[marks, np.arange(len(marks))] = 0
    centring = np.eye(len(marks)) - 1 / len(marks)
    values, vectors = np.linalg.eigh(-centring @ squares[marks] @ centring / 2)
    points = np.zeros((len(km), 2))
    for axis, (value, vector) in enumerate(zip(values[::-1][:2], vectors.T[::-1], strict=False)):
        if value > 1e-9:
            points[:, axis] = squares @ vector / np.sqrt(value)
    return points


def spread(pins: Floats, gap: float, size: tuple[float, float]) -> Floats:
    """Push pins `gap` apart, inside a box of this size. The first stays where it is."""
    turn = _GOLDEN_ANGLE * np.arange(len(pins))
    nudge = 0.01 * np.column_stack([np.cos(turn), np.sin(turn)])  # twins need a direction to part in
    moved = pins.copy()
    for _round in range(300):
        offsets = (moved + nudge)[:, None] - (moved + nudge)
        distances = np.hypot(offsets[..., 0], offsets[..., 1]) + gap * np.eye(len(pins))
        overlaps = np.maximum(gap - distances, 0)
        if overlaps.max() < 0.2:
            break
        push = (offsets * (overlaps / np.maximum(distances, 1e-6))[..., None]).sum(axis=1) / 2
        push = np.clip(push, -gap / 4, gap / 4)  # small steps keep neighbours in their order
        moved[1:] = np.clip(moved + push, gap / 2, np.subtract(size, gap / 2))[1:]
    return moved


def bow(start: Floats, end: Floats, pins: Floats, clearance: float) -> Floats:
    """The control point of a curve that clears other pins: a line through one would read as a stop there."""
    length = float(np.hypot(*(end - start)))
    across = (end - start)[::-1] * (-1, 1) / (length or 1)
    controls = (start + end) / 2 + _BOWS[abs(_BOWS) <= length / 2, None] * across
    t = np.linspace(0, 1, 2 + int(length / 4))[:, None, None]
    curves = (1 - t) ** 2 * start + 2 * t * (1 - t) * controls + t**2 * end
    others = pins[(pins != start).any(axis=1) & (pins != end).any(axis=1)]
    nearest = np.linalg.norm(curves[:, :, None] - others, axis=-1).min(axis=0)
    best: Floats = controls[np.maximum(clearance - nearest, 0).sum(axis=1).argmin()]
    return best
