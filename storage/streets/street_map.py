"""The streets that a depot keeps, and what can be asked of them. Safe to hand to another thread."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from hashlib import sha256
from typing import Self

import numpy as np

from planner.problem import Floats
from storage.streets.lines import Street, streets_in
from storage.streets.network import Box, Network, Point


@dataclass(frozen=True)
class Survey:
    """The quickest ways between the roads nearest to some points. Row is from, column is to."""

    points: list[Point]
    gap_km: Floats  # from each point to its road
    km: Floats
    minutes: Floats


@dataclass(frozen=True)
class StreetMap:
    """Stays packed until it is used, so that carrying it along with a plan costs nothing."""

    digest: str
    packed: bytes = field(compare=False, repr=False)

    @classmethod
    def of(cls, network: Network) -> Self:
        packed = network.pack()
        return cls(sha256(packed).hexdigest(), packed)

    @cached_property
    def network(self) -> Network:
        return Network.unpack(self.packed)

    def survey(
        self,
        points: Sequence[Point],
        known: Survey | None = None,
        progress: Callable[[float], None] = lambda _fraction: None,
    ) -> Survey:
        """Searches only from and to the points that `known` lacks, unless they are the most."""
        from storage.streets.graph import Graph  # SciPy is slow to import

        graph, figures = Graph(self.network, points), np.zeros((len(points), len(points), 2))
        was = {point: number for number, point in enumerate(known.points)} if known else {}
        old = [number for number, point in enumerate(points) if point in was]
        if known and 2 * len(old) > len(points):
            before = [was[points[number]] for number in old]
            figures[np.ix_(old, old)] = np.dstack([known.km, known.minutes])[np.ix_(before, before)]
        else:
            old = []
        new = sorted(set(range(len(points))) - set(old))
        for done, place in enumerate(new, 1):
            figures[place] = graph.figures(place)
            if old:
                figures[:, place] = graph.figures(place, inward=True)
            progress(done / len(new))
        return Survey(list(points), graph.gap_km, figures[..., 0].round(3), figures[..., 1].round(2))

    def paths(
        self, points: Sequence[Point], legs: Sequence[tuple[int, int]]
    ) -> tuple[dict[tuple[int, int], Floats], Floats]:
        """Each leg between those points as rows of lat and lon; and each point's km from its road."""
        from storage.streets.graph import Graph

        graph, onward = Graph(self.network, points), defaultdict(list)
        for origin, destination in legs:
            onward[origin].append(destination)
        paths = {
            (origin, destination): path
            for origin, destinations in onward.items()
            for destination, path in zip(destinations, graph.paths(origin, destinations), strict=True)
        }
        return paths, graph.gap_km

    def streets(self, box: Box, most_points: int = 4000) -> list[Street]:
        return streets_in(self.network, box, most_points)
