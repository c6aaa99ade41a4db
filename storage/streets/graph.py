"""The quickest ways through a network."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from planner.problem import Floats
from storage.streets.network import OFF_MAP_KM, Flags, Network, Numbers, Point, on_globe

AVOIDED_TIMES = 5  # what a minute on an avoided road counts for when the way is chosen
_LEAST_MINUTES = 1e-6  # SciPy may take a zero for no road


def connected_to(network: Network, depot: Point) -> Flags:
    """The largest set of nodes near the depot that all reach each other.

    The nearest road may be a yard that leads nowhere, and the largest network may be on another island.
    """
    way, size = network.way_of_steps(), len(network.places)
    steps = np.flatnonzero(way[:-1] == way[1:])
    tails, heads = (network.nodes[ends] for ends in _both_ways(steps, steps + 1, network.oneway[way[steps]]))
    links = csr_array((np.ones(len(tails), bool), (tails, heads)), (size, size))
    _count, part = connected_components(links, connection="strong")
    candidates = np.flatnonzero(_nearby(network, depot))
    sizes = np.bincount(part)[part[candidates]]
    if sizes.max(initial=0) < 2:
        return np.zeros(size, bool)
    return np.asarray(part == part[candidates[sizes.argmax()]])


def _nearby(network: Network, point: Point) -> Flags:
    offsets = on_globe(network.points(slice(None))) - on_globe(np.array([point]))
    return np.asarray(np.linalg.norm(offsets, axis=1) <= OFF_MAP_KM)


def _both_ways(firsts: Numbers, lasts: Numbers, oneway: Flags) -> tuple[Numbers, Numbers]:
    return np.append(firsts, lasts[~oneway]), np.append(lasts, firsts[~oneway])


class Graph:
    """The network seen from some places, which are known by their numbers.

    Its vertices are only the junctions and those places, which makes a search several times quicker.
    """

    def __init__(self, network: Network, nodes: Sequence[int]) -> None:
        self._network = network
        self._nodes = np.array(nodes)  # where each place joins the streets
        is_vertex = np.bincount(network.nodes) > 1
        for ends in (self._nodes, network.nodes[network.starts[:-1]], network.nodes[network.starts[1:] - 1]):
            is_vertex[ends] = True
        vertex = (np.cumsum(is_vertex) - 1).astype(np.int32)
        self._places = vertex[self._nodes]
        self._link(np.flatnonzero(is_vertex[network.nodes]), vertex)

    def _link(self, steps: Numbers, vertex: Numbers) -> None:
        """An edge runs along one way, from one of these steps to the next."""
        network, way = self._network, self._network.way_of_steps()
        same = way[steps[:-1]] == way[steps[1:]]
        firsts, lasts = _both_ways(steps[:-1][same], steps[1:][same], network.oneway[way[steps[1:][same]]])
        along = np.append(0, np.cumsum(network.step_km()))
        km = abs(along[lasts] - along[firsts])
        minutes = 60 * km / network.kmh[way[firsts]]
        cost = minutes * np.where(network.avoided[way[firsts]], AVOIDED_TIMES, 1) + _LEAST_MINUTES
        tails, heads, size = vertex[network.nodes[firsts]], vertex[network.nodes[lasts]], int(vertex[-1]) + 1
        # Of several edges between two vertices only the best is kept: SciPy would add them up.
        order = np.argsort(cost, kind="stable")
        best = order[np.unique((tails.astype(np.int64) * size + heads)[order], return_index=True)[1]]
        self._firsts, self._lasts = firsts[best], lasts[best]
        self._tails, self._heads = tails[best], heads[best]
        self._figures = np.column_stack([km[best], minutes[best]])
        self._costs = csr_array((cost[best], (self._tails, self._heads)), (size, size))

    def figures(self, place: int, *, inward: bool = False) -> Floats:
        """Km and minutes from this place to each, or from each to this one if `inward`."""
        totals = np.zeros((len(self._places), 2))
        for walking, edges in self._walk_back(place, self._places, inward):
            totals[walking] += self._figures[edges]
        return totals

    def paths(self, origin: int, destinations: Sequence[int]) -> list[Floats]:
        """Each as rows of lat and lon."""
        pieces: list[list[Numbers]] = [[] for _destination in destinations]
        for walking, edges in self._walk_back(origin, self._places[list(destinations)], inward=False):
            for number, first, last in zip(walking, self._firsts[edges], self._lasts[edges], strict=True):
                pieces[number].append(self._network.nodes[np.arange(last, first, 1 if last < first else -1)])
        return [self._network.points(np.concatenate([*path, self._nodes[[origin]]])[::-1]) for path in pieces]

    def _walk_back(self, place: int, ends: Numbers, inward: bool) -> Iterator[tuple[Numbers, Numbers]]:
        """From all the ends to the place, an edge at a time: which are still walking, and on what edges."""
        root = self._places[place]
        costs = self._costs.T if inward else self._costs
        nearer, farther = (self._heads, self._tails) if inward else (self._tails, self._heads)
        _cost, previous = dijkstra(costs, indices=root, return_predecessors=True)
        on_tree = np.flatnonzero(previous[farther] == nearer)
        edge_to = np.zeros(len(previous), np.int32)
        edge_to[farther[on_tree]] = on_tree
        walking, at = np.arange(len(ends)), ends
        while (going := previous[at] >= 0).any():
            walking, at = walking[going], at[going]
            yield walking, edge_to[at]
            at = previous[at]
