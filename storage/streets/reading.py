"""From a map file to the streets and the scenery around a depot."""

from array import array
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import count, pairwise
from pathlib import Path
from typing import Any

import numpy as np

from planner.problem import Floats
from storage.streets import rules
from storage.streets.graph import connected_to
from storage.streets.lines import chained, simplified
from storage.streets.map_file import MapError, elements
from storage.streets.network import KM_PER_DEGREE, PER_DEGREE, Box, Network, Point
from storage.streets.scenery import PlaceName, Scenery, Shore
from storage.streets.street_map import StreetMap

DEPOT_REACH_KM = 60  # kept in any case, for stations yet to come
STATION_MARGIN_KM = 25  # the best way to a station may swing wide of it
FARTHEST_STATION_KM = 300  # one that is farther is a typing mistake, and must not drag in the whole file
LONGEST_STEP_KM = 0.1  # places join the streets at a node, so long stretches are given more nodes
LONGEST_NAME = 40
SHORE_TOLERANCE_KM = 0.003
SMALLEST_LAKE_KM = 0.05  # across; a fountain or a pond is walked round

_WATERWAYS: dict[str, Shore] = {
    "river": "river",
    "canal": "river",
    "tidal_channel": "river",
    "stream": "stream",
}
_PLACE_RANKS = {"city": 0, "town": 1, "borough": 1, "suburb": 2, "village": 2}
_PLACE_RANKS |= {"quarter": 3, "neighbourhood": 3, "hamlet": 3}

_Step = tuple[int, int, int]  # a node's id, and its lat and lon times PER_DEGREE


def read_streets(
    path: Path, depot: Point, stations: Sequence[Point], progress: Callable[[int], None] = lambda _seen: None
) -> StreetMap:
    """What a depot keeps of a map file. `progress` is told how many elements have been looked at."""
    box = region(depot, stations)
    roads, surroundings = _Roads(), _Surroundings(box)
    for seen, element in enumerate(elements(path)):
        if element.is_node():
            roads.take_node(element)
            surroundings.take_node(element)
        elif element.is_area():
            surroundings.take_lake(element)
        elif "highway" not in element.tags:
            surroundings.take_way(element)
        elif _is_near(element.nodes, box):
            roads.take_way(element)
        if seen % 2000 == 0:
            progress(seen)
    if not roads.attributes:
        raise MapError("elsewhere")
    network = _with_short_steps(roads.network())
    connected = connected_to(network, depot)
    if not connected.any():
        raise MapError("elsewhere")
    return StreetMap.of(replace(network, connected=connected), surroundings.scenery())


def region(depot: Point, stations: Sequence[Point]) -> Box:
    """The area that is kept."""
    plausible = Box.around([depot], FARTHEST_STATION_KM)
    served = Box.around([depot, *(point for point in stations if plausible.holds(*point))], STATION_MARGIN_KM)
    boxes = served, Box.around([depot], DEPOT_REACH_KM)
    return Box.around([corner for box in boxes for corner in (box[:2], box[2:])])


def _is_near(nodes: Any, box: Box) -> bool:
    """By a sample of a way's nodes, since most of a country's ways are far away."""
    length = len(nodes)
    if length < 2:
        return False
    sample = (nodes[n] for n in (*range(0, length, 16), length - 1))
    return any(box.holds(node.y / PER_DEGREE, node.x / PER_DEGREE) for node in sample)


def _runs(nodes: Any) -> list[list[_Step]]:
    """A way's nodes, cut wherever the file lacks one."""
    runs: list[list[_Step]] = [[]]
    for node in nodes:
        place = node.location
        if place.valid():
            runs[-1].append((node.ref, place.y, place.x))
        else:
            runs.append([])
    return [run for run in runs if len(run) > 1]


class _Surroundings:
    """Gathers the water and the place names of a region."""

    def __init__(self, box: Box) -> None:
        self._box = box
        self._names: list[PlaceName] = []
        self._lakes: list[Floats] = []
        self._pieces: dict[Shore, list[Floats]] = {"coast": [], "river": [], "stream": []}

    def take_node(self, node: Any) -> None:
        rank, name = _PLACE_RANKS.get(node.tags.get("place")), node.tags.get("name")
        if rank is not None and name and node.location.valid() and self._box.holds(node.lat, node.lon):
            self._names.append(PlaceName(name[:LONGEST_NAME], rank, (node.lat, node.lon)))

    def take_way(self, way: Any) -> None:
        shore = _WATERWAYS.get(way.tags.get("waterway"))
        if way.tags.get("natural") == "coastline":
            shore = "coast"
        is_buried = way.tags.get("tunnel", "no") != "no"
        if shore and not is_buried and _is_near(way.nodes, self._box):
            self._pieces[shore] += map(_degrees, _runs(way.nodes))

    def take_lake(self, area: Any) -> None:
        for outer in area.outer_rings():
            if _is_near(outer, self._box):
                rings = [_degrees(run) for ring in (outer, *area.inner_rings(outer)) for run in _runs(ring)]
                self._lakes += [
                    r for r in rings if np.ptp(r, axis=0).max() * KM_PER_DEGREE > SMALLEST_LAKE_KM
                ]

    def scenery(self) -> Scenery:
        lines = {shore: chained(pieces) for shore, pieces in self._pieces.items()}
        lines["lake"] = self._lakes
        tolerance = SHORE_TOLERANCE_KM / KM_PER_DEGREE
        return Scenery.of(
            [(shore, line) for shore, alike in lines.items() for line in simplified(alike, tolerance)],
            self._names,
        )


def _degrees(run: list[_Step]) -> Floats:
    return np.asarray(np.array(run)[:, 1:] / PER_DEGREE)


class _Roads:
    """Gathers the roads of a region."""

    def __init__(self) -> None:
        self._blocked: set[int] = set()
        self._unused_ids = count(2**62)
        self._steps = array("q")  # id, lat and lon of each
        self._starts = [0]
        self._names = {"": 0}
        self.attributes = array("i")  # rank, speed, one-way, avoided, stopping and name of each

    def take_node(self, node: Any) -> None:
        if rules.blocks(dict(node.tags)):
            self._blocked.add(node.id)

    def take_way(self, way: Any) -> None:
        tags = dict(way.tags)
        road = rules.road(tags)
        if road is None:
            return
        name = self._names.setdefault(tags.get("name", "")[:LONGEST_NAME], len(self._names))
        is_oneway = not (road.forward and road.backward)
        for run in _runs(way.nodes):
            if road.is_closed:  # kept to tell who lives on it, but one-way and joined to nothing
                run = [(next(self._unused_ids), lat, lon) for _id, lat, lon in run]
            elif not road.forward:
                run.reverse()
            for stretch in self._between_barriers(run):
                for step in stretch:
                    self._steps.extend(step)
                self._starts.append(len(self._steps) // 3)
                self.attributes.extend((road.rank, road.kmh, is_oneway, road.avoided, road.stopping, name))

    def _between_barriers(self, run: list[_Step]) -> Iterator[list[_Step]]:
        """A truck can drive up to a barrier from either side, so each side becomes a dead end."""
        inner = [n for n in range(1, len(run) - 1) if run[n][0] in self._blocked]
        for first, last in pairwise([0, *inner, len(run) - 1]):
            stretch = run[first : last + 1]
            for end, neighbour in ((0, 1), (-1, -2)):
                if stretch[end][0] in self._blocked:
                    stretch[end] = self._just_short_of(stretch[end], stretch[neighbour])
            yield stretch

    def _just_short_of(self, barrier: _Step, neighbour: _Step) -> _Step:
        """Not on the barrier itself, so that a place beside it joins the side that it stands on."""
        _id, lat, lon = barrier
        return next(self._unused_ids), lat + (neighbour[1] - lat) // 50, lon + (neighbour[2] - lon) // 50

    def network(self) -> Network:
        steps = np.frombuffer(self._steps, np.int64).reshape(-1, 3)
        _ids, firsts, nodes = np.unique(steps[:, 0], return_index=True, return_inverse=True)
        rank, kmh, oneway, avoided, stopping, name = np.array(self.attributes, np.int32).reshape(-1, 6).T
        return Network(
            places=steps[firsts, 1:].astype(np.int32),
            connected=np.ones(len(firsts), bool),
            nodes=nodes.astype(np.int32),
            starts=np.array(self._starts, np.int32),
            rank=rank.astype(np.uint8),
            kmh=kmh.astype(np.uint8),
            oneway=oneway.astype(bool),
            avoided=avoided.astype(bool),
            stopping=stopping.astype(np.uint8),
            name=name.copy(),
            names=np.array(list(self._names)),
        )


def _with_short_steps(network: Network) -> Network:
    """The same streets, with nodes added so that none is over LONGEST_STEP_KM from the next."""
    pieces = np.maximum(1, np.ceil(network.step_km() / LONGEST_STEP_KM)).astype(np.int32)
    firsts = np.append(0, np.cumsum(pieces))
    old = np.repeat(np.arange(len(pieces)), pieces)
    share = (np.arange(len(old)) - firsts[old]) / pieces[old]
    is_new = share > 0
    behind, ahead = (network.places[network.nodes[old[is_new] + n]].astype(float) for n in (0, 1))
    added = (behind + (ahead - behind) * share[is_new, None]).astype(np.int32)
    nodes = network.nodes[old]
    nodes[is_new] = len(network.places) + np.arange(len(added))
    places = np.concatenate([network.places, added])
    return replace(network, places=places, nodes=nodes, starts=firsts[network.starts].astype(np.int32))
