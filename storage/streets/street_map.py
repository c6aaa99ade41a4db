"""The streets that a depot keeps, and what can be asked of them. Safe to hand to another thread."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from hashlib import sha256
from typing import Self

import numpy as np

from planner.problem import Floats
from storage.streets.joins import Join, JoinFault, join
from storage.streets.lines import Street, streets_in
from storage.streets.network import Box, Network, Point
from storage.streets.scenery import PlaceName, Scenery, Water


@dataclass(frozen=True)
class Survey:
    """The quickest ways between the spots where some points join the streets. Row is from, column is to."""

    points: list[Point]
    gap_km: Floats  # from each point to its spot
    faults: list[JoinFault | None]
    km: Floats
    minutes: Floats


@dataclass(frozen=True)
class StreetMap:
    """A region's streets. They stay packed until used, so carrying them along with a plan costs nothing."""

    digest: str
    packed_network: bytes = field(compare=False, repr=False)
    packed_scenery: bytes | None = field(compare=False, repr=False)  # None if format 2 stored the streets

    @classmethod
    def of(cls, network: Network, scenery: Scenery) -> Self:
        packed_network, packed_scenery = network.pack(), scenery.pack()
        return cls(sha256(packed_network + packed_scenery).hexdigest(), packed_network, packed_scenery)

    @cached_property
    def network(self) -> Network:
        return Network.unpack(self.packed_network)

    @cached_property
    def scenery(self) -> Scenery:
        if self.packed_scenery is None:
            return Scenery.of()
        return Scenery.unpack(self.packed_scenery)

    def survey(
        self,
        points: Sequence[Point],
        known: Survey | None = None,
        progress: Callable[[float], None] = lambda _fraction: None,
    ) -> Survey:
        """The ways between all the points. Those in `known` are not searched again, unless they are few."""
        from storage.streets.graph import Graph  # SciPy is slow to import

        joins = join(self.network, self.scenery, points)
        graph = Graph(self.network, [spot.node for spot in joins])
        figures = np.zeros((len(points), len(points), 2))
        old: list[int] = []
        if known is not None and 2 * len(set(points) & set(known.points)) > len(points):
            was = {point: number for number, point in enumerate(known.points)}
            old = [number for number, point in enumerate(points) if point in was]
            before = [was[points[number]] for number in old]
            figures[np.ix_(old, old)] = np.dstack([known.km, known.minutes])[np.ix_(before, before)]
        new = sorted(set(range(len(points))) - set(old))
        for done, place in enumerate(new, 1):
            figures[place] = graph.figures(place)
            if old:
                figures[:, place] = graph.figures(place, inward=True)
            progress(done / len(new))
        return Survey(
            points=list(points),
            gap_km=np.array([spot.gap_km for spot in joins]),
            faults=[spot.fault for spot in joins],
            km=figures[..., 0].round(3),
            minutes=figures[..., 1].round(2),
        )

    def paths(
        self, points: Sequence[Point], legs: Sequence[tuple[int, int]]
    ) -> tuple[dict[tuple[int, int], Floats], list[Join]]:
        """Each leg between those points as rows of lat and lon; and how each point joins the streets."""
        from storage.streets.graph import Graph

        joins = join(self.network, self.scenery, points)
        graph = Graph(self.network, [spot.node for spot in joins])
        onward = defaultdict(list)
        for origin, destination in legs:
            onward[origin].append(destination)
        paths = {
            (origin, destination): path
            for origin, destinations in onward.items()
            for destination, path in zip(destinations, graph.paths(origin, destinations), strict=True)
        }
        return paths, joins

    def streets(self, box: Box, most_points: int = 4000) -> list[Street]:
        """The streets to draw in a box."""
        return streets_in(self.network, box, most_points)

    def waters(self, box: Box, most_points: int = 4000) -> list[Water]:
        """The sea, lakes and rivers to draw in a box."""
        return self.scenery.waters(box, most_points)

    def place_names(self, box: Box, most: int = 40) -> list[PlaceName]:
        """The names to write in a box, the greatest first."""
        return self.scenery.place_names(box, most)
