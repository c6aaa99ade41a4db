"""From a coastline to a sea that can be filled.

OpenStreetMap draws no sea, only a line with the water on its right. The sea inside a box is bounded by the
pieces of that line, joined by going clockwise along the box's edge.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from planner.problem import Floats
from storage.streets.network import Box

_CLOCKWISE_CORNERS = np.array([(0, 0), (1, 0), (1, 1), (0, 1)], float)  # north and east, in a unit square


def sea_rings(coasts: Sequence[Floats], box: Box) -> list[Floats]:
    """Closed rings which, filled even-odd, cover the sea inside the box. There are none inland."""
    corner = np.array([box.south, box.west])
    size = np.array([box.north, box.east]) - corner
    islands: list[Floats] = []
    crossings: list[Floats] = []
    for coast in coasts:
        line = (coast - corner) / size
        is_inside = ((line > 0) & (line < 1)).all(axis=1)
        if not np.array_equal(line[0], line[-1]):
            crossings += _clipped(_prolonged(line))
        elif is_inside.all():
            islands.append(line)
        else:
            start = int(is_inside.argmin())  # from outside, so that no piece is cut in two
            crossings += _clipped(np.vstack([line[start:-1], line[: start + 1]]))
    outlines = list(_closed(crossings))
    if islands and not outlines and _is_anticlockwise(max(islands, key=len)):
        outlines = [_CLOCKWISE_CORNERS[[0, 1, 2, 3, 0]]]
    return [corner + ring * size for ring in outlines + islands]


def _is_anticlockwise(ring: Floats) -> bool:
    north, east = ring.T
    return bool(east[:-1] @ north[1:] > east[1:] @ north[:-1])


def _prolonged(line: Floats) -> Floats:
    """Where the map file ends inside the box, the coast is carried on to the nearest edge."""
    return np.vstack([_outside(line[0]), line, _outside(line[-1])])


def _outside(point: Floats) -> Floats:
    moved = point.copy()
    if ((point >= 0) & (point <= 1)).all():
        axis = int(abs(point - 0.5).argmax())
        moved[axis] = 2 if point[axis] > 0.5 else -1
    return moved


def _clipped(line: Floats) -> Iterator[Floats]:
    """The parts inside the unit square of a line whose ends are outside, by Liang and Barsky's method."""
    piece: list[Floats] = []
    for start, end in pairwise(line):
        step = end - start
        step[step == 0] = 1e-12
        shares = np.sort([-start / step, (1 - start) / step], axis=0)
        enters, leaves = max(0, shares[0].max()), min(1, shares[1].min())
        if enters >= leaves:
            continue
        if not piece:
            piece.append(start + enters * step)
        piece.append(start + leaves * step)
        if leaves < 1:
            yield np.array(piece)
            piece = []


def _closed(pieces: list[Floats]) -> Iterator[Floats]:
    """From where each piece leaves the square, clockwise to where the next one enters."""
    entries = np.array([_around(piece[0]) for piece in pieces])
    unused = set(range(len(pieces)))
    while unused:
        number = min(unused)
        ring: list[Floats] = []
        while number in unused:
            unused.remove(number)
            ring += list(pieces[number])
            leaves = _around(ring[-1])
            ahead = (entries - leaves) % 4
            number = int(ahead.argmin())
            corners = range(int(leaves) + 1, int(leaves + ahead[number]) + 1)
            ring += [_CLOCKWISE_CORNERS[corner % 4] for corner in corners]
        yield np.array([*ring, ring[0]])


def _around(point: Floats) -> float:
    """How far clockwise a point on the square's edge is from its south-west corner, from 0 to 4."""
    north, east = point
    side = int(np.argmin([east, 1 - north, 1 - east, north]))
    return float(side + (north, east, 1 - north, 1 - east)[side])
