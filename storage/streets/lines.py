"""Streets as few enough lines to draw."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from planner.problem import Floats
from storage.streets.network import Box, Network, Numbers

DRAWN_RANKS = 4  # not yards and tracks
FINENESS = 900  # a line may stray by this part of the picture's longer side


class Street(NamedTuple):
    """A line to draw."""

    rank: int  # 0 for highways and main avenues, to 3 for side streets
    name: str
    points: Floats  # rows of lat and lon


def streets_in(network: Network, box: Box, most_points: int) -> list[Street]:
    """The greatest streets, and each lesser rank while all of it fits. They may run past the box's edges."""
    inside = box.holds(*network.points(network.nodes).T)
    shown = np.logical_or.reduceat(inside, network.starts[:-1])
    tolerance = max(box.north - box.south, box.east - box.west) / FINENESS
    found: list[Street] = []
    for rank in range(DRAWN_RANKS):
        ways = np.flatnonzero(shown & (network.rank == rank))
        if found and len(ways) > 2 * most_points:
            break
        streets = _streets(network, ways, rank, tolerance)
        fitting = np.cumsum([len(street.points) for street in streets]) <= most_points
        if not fitting.all():
            return found or streets[: fitting.sum()]
        found += streets
        most_points -= sum(len(street.points) for street in streets)
    return found


def _streets(network: Network, ways: Numbers, rank: int, tolerance: float) -> list[Street]:
    """The longest first, without those that would be a dot."""
    named = defaultdict(list)
    for way in ways:
        named[network.name[way]].append(network.nodes[network.starts[way] : network.starts[way + 1]].tolist())
    chains = [(name, chain) for name, pieces in named.items() for chain in _chains(pieces)]
    lines = simplified([network.points(chain) for _name, chain in chains], tolerance)
    spans = [np.ptp(line, axis=0).max() for line in lines]
    return [
        Street(rank, str(network.names[chains[n][0]]), lines[n])
        for n in np.argsort(spans)[::-1]
        if spans[n] > tolerance
    ]


def _chains(pieces: list[list[int]]) -> Iterator[list[int]]:
    """A map cuts a street wherever a tag changes. Joined again, it takes far fewer points."""
    ending = defaultdict(list)
    for number, piece in enumerate(pieces):
        ending[piece[0]].append(number)
        ending[piece[-1]].append(number)
    left = dict(enumerate(pieces))
    while left:
        _number, chain = left.popitem()
        for _end in range(2):
            while piece := next((left.pop(n) for n in ending[chain[-1]] if n in left), []):
                chain += piece[1:] if piece[0] == chain[-1] else piece[-2::-1]
            chain.reverse()
        yield chain


def chained(pieces: Sequence[Floats]) -> list[Floats]:
    """Lines that have a direction, such as a coast's or a river's, joined head to tail."""
    starting = {tuple(piece[0]): number for number, piece in enumerate(pieces)}
    ends = {tuple(piece[-1]) for piece in pieces}
    sources_first = sorted(range(len(pieces)), key=lambda number: tuple(pieces[number][0]) in ends)
    unused = set(sources_first)
    lines = []
    for first in sources_first:
        parts, number = [pieces[first][:1]], first
        while number in unused:
            unused.remove(number)
            parts.append(pieces[number][1:])
            number = starting.get(tuple(pieces[number][-1]), number)
        if len(parts) > 1:
            lines.append(np.concatenate(parts))
    return lines


def simplified(lines: Sequence[Floats], tolerance: float) -> list[Floats]:
    """Douglas and Peucker's method, on all the lines at once."""
    if not lines:
        return []
    points = np.concatenate(lines) @ (1, 1j)
    ends = np.cumsum([len(line) for line in lines])
    kept = np.zeros(len(points), bool)
    kept[0] = kept[ends - 1] = kept[ends[:-1]] = True
    while True:
        corners, span = np.flatnonzero(kept), np.cumsum(kept) - 1
        start = points[corners[span]]
        chord = points[corners[np.minimum(span + 1, len(corners) - 1)]] - start
        share = ((points - start) * chord.conj()).real / np.maximum(abs(chord) ** 2, 1e-30)
        strays = abs(points - start - np.clip(share, 0, 1) * chord)
        worst = (strays > tolerance) & (strays == np.maximum.reduceat(strays, corners)[span])
        if not worst.any():
            return [line[keep] for line, keep in zip(lines, np.split(kept, ends[:-1]), strict=True)]
        kept |= worst
