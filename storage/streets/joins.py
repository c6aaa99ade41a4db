"""Where each place meets the streets: at a spot where a truck can stop, which it can reach and leave."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from planner.problem import Floats
from storage.streets.network import FAR_KM, Network, Numbers, Point, on_globe
from storage.streets.rules import Stopping
from storage.streets.scenery import Scenery

LAST_RESORT_KM = 0.1  # an ordinary street wins over a divided highway that is this much nearer
SAME_BANK_KM = 0.5  # a street on the place's own side of the water wins if it is no farther than this
CUT_OFF_KM = 0.1  # a street out of reach that is this much nearer is the place's own

JoinFault = Literal["across_water", "cut_off", "far"]


class Join(NamedTuple):
    """A place's spot on the streets, and what the dispatcher should check about it."""

    node: int
    gap_km: float
    fault: JoinFault | None


def join(network: Network, scenery: Scenery, places: Sequence[Point]) -> list[Join]:
    """Each place's best spot."""
    stopping = np.zeros(len(network.places), np.uint8)  # by node: the best of its ways
    np.maximum.at(stopping, network.nodes, network.stopping[network.way_of_steps()])
    is_spot = stopping != Stopping.NEVER
    if not (is_spot & network.connected).any():  # a map of nothing but motorways
        is_spot = network.connected
    reachable = _Spots(network, np.flatnonzero(is_spot & network.connected))
    unreachable = _Spots(network, np.flatnonzero(is_spot & ~network.connected))

    joins = []
    for place in places:
        nodes, gaps_km = reachable.around(place)
        is_wet = scenery.across_water(place, network.points(nodes))
        handicap_km = np.where(stopping[nodes] == Stopping.LAST_RESORT, LAST_RESORT_KM, 0)
        best = np.lexsort((gaps_km + handicap_km, is_wet))[0]
        gap_km = float(gaps_km[best])
        fault: JoinFault | None = None
        if is_wet[best]:
            fault = "across_water"
        elif unreachable.nearest(place)[0] + CUT_OFF_KM < gap_km:
            fault = "cut_off"
        elif gap_km > FAR_KM:
            fault = "far"
        joins.append(Join(int(nodes[best]), gap_km, fault))
    return joins


class _Spots:
    """Some of a network's nodes, indexed by where they are."""

    def __init__(self, network: Network, nodes: Numbers) -> None:
        from scipy.spatial import KDTree  # slow to import

        self._nodes = nodes
        self._tree = KDTree(on_globe(network.points(nodes)), balanced_tree=False, compact_nodes=False)

    def nearest(self, place: Point) -> tuple[float, int]:
        """Its km, infinite if there are no nodes, and its number among them."""
        km, number = self._tree.query(on_globe(np.array([place]))[0])
        return float(km), int(number)

    def around(self, place: Point) -> tuple[Numbers, Floats]:
        """The nearest node and all others within SAME_BANK_KM, and the km to each."""
        centre = on_globe(np.array([place]))[0]
        numbers = sorted({self.nearest(place)[1], *self._tree.query_ball_point(centre, SAME_BANK_KM)})
        return self._nodes[numbers], np.linalg.norm(self._tree.data[numbers] - centre, axis=1)
