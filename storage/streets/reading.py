"""From a map file to the streets around a depot."""

from array import array
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

import numpy as np
import osmium

from storage.streets import rules
from storage.streets.graph import connected_to
from storage.streets.network import PER_DEGREE, Box, Network, Point

DEPOT_REACH_KM = 60  # kept in any case, for stations yet to come
STATION_MARGIN_KM = 25  # the best way to a station may swing wide of it
FARTHEST_STATION_KM = 300  # one that is farther is a typing mistake, and must not drag in the whole file
LONGEST_STEP_KM = 0.1  # places join the streets at a node, so long stretches are given more nodes
LONGEST_NAME = 40

_FORMATS = {b"\x1f\x8b": "osm.gz", b"BZh": "osm.bz2"}

Trouble = Literal["not_a_map", "damaged", "elsewhere"]


class MapError(Exception):
    def __init__(self, trouble: Trouble) -> None:
        super().__init__(trouble)
        self.trouble = trouble


def read_streets(
    path: Path, depot: Point, stations: Sequence[Point], progress: Callable[[int], None] = lambda _seen: None
) -> Network:
    """`progress` is told how many of the file's roads have been looked at."""
    ways = _Ways(region(depot, stations))
    for seen, element in enumerate(_elements(path)):
        ways.take(element)
        if not seen % 2000:
            progress(seen)
    if not ways.roads:
        raise MapError("elsewhere")
    network = _with_short_steps(ways.network())
    connected = connected_to(network, depot)
    if not connected.any():
        raise MapError("elsewhere")
    return replace(network, connected=connected)


def region(depot: Point, stations: Sequence[Point]) -> Box:
    plausible = Box.around([depot], FARTHEST_STATION_KM)
    served = Box.around([depot, *(point for point in stations if plausible.holds(*point))], STATION_MARGIN_KM)
    boxes = served, Box.around([depot], DEPOT_REACH_KM)
    return Box.around([corner for box in boxes for corner in (box[:2], box[2:])])


def _elements(path: Path) -> Iterator[Any]:
    """The barriers, and then the roads. osmium sifts out the rest without waking Python."""
    file = osmium.io.File(str(path.resolve()), _format(path))
    elements = osmium.FileProcessor(file, osmium.osm.NODE | osmium.osm.WAY).with_locations()
    for key, kind in (("barrier", osmium.osm.NODE), ("highway", osmium.osm.WAY)):
        (having := osmium.filter.KeyFilter(key)).enable_for(kind)
        elements.with_filter(having)
    try:
        yield from elements
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        raise MapError("damaged") from error


def _format(path: Path) -> str:
    """By content: a download is often renamed, and a failed one is often a web page."""
    with path.open("rb") as file:
        head = file.read(1024)
    if b"OSMHeader" in head[:32]:
        return "pbf"
    if b"<osm" in head:
        return "osm"
    for mark, name in _FORMATS.items():
        if head.startswith(mark) and ".osm" in path.name:
            return name
    raise MapError("not_a_map")


class _Ways:
    """Gathers the usable ways of a region."""

    def __init__(self, region: Box) -> None:
        self._region = Box(*(edge * PER_DEGREE for edge in region))
        self._blocked: set[int] = set()
        self._steps = array("q")  # id, lat and lon of each
        self._starts = [0]
        self._names = {"": 0}
        self.roads = array("i")  # rank, speed, one-way, avoided and name of each

    def take(self, element: Any) -> None:
        if element.is_node():
            if rules.blocks(element.tags):
                self._blocked.add(element.id)
        elif self._is_near(element.nodes) and (road := rules.road(tags := dict(element.tags))):
            name = self._names.setdefault(tags.get("name", "")[:LONGEST_NAME], len(self._names))
            for stretch in self._stretches(element.nodes):
                for step in stretch if road.forward else reversed(stretch):
                    self._steps.extend(step)
                self._starts.append(len(self._steps) // 3)
                self.roads.extend((road.rank, road.kmh, road.forward != road.backward, road.avoided, name))

    def _is_near(self, nodes: Any) -> bool:
        """By a sample of its nodes, since most of a country's ways are far away."""
        count = len(nodes)
        sample = (nodes[n] for n in (*range(0, count, 16), count - 1)) if count > 1 else ()
        return any(self._region.holds(node.y, node.x) for node in sample)

    def _stretches(self, nodes: Any) -> list[list[tuple[int, int, int]]]:
        """A way is cut at each barrier, and wherever the file lacks a node."""
        stretches: list[list[tuple[int, int, int]]] = [[]]
        for node in nodes:
            place = node.location
            if place.valid() and node.ref not in self._blocked:
                stretches[-1].append((node.ref, place.y, place.x))
            else:
                stretches.append([])
        return [stretch for stretch in stretches if len(stretch) > 1]

    def network(self) -> Network:
        steps = np.frombuffer(self._steps, np.int64).reshape(-1, 3)
        _ids, firsts, nodes = np.unique(steps[:, 0], return_index=True, return_inverse=True)
        rank, kmh, oneway, avoided, name = np.array(self.roads, np.int32).reshape(-1, 5).T
        return Network(
            places=steps[firsts, 1:].astype(np.int32),
            connected=np.ones(len(firsts), bool),
            nodes=nodes.astype(np.int32),
            starts=np.array(self._starts, np.int32),
            rank=rank.astype(np.uint8),
            kmh=kmh.astype(np.uint8),
            oneway=oneway.astype(bool),
            avoided=avoided.astype(bool),
            name=name.copy(),
            names=np.array(list(self._names)),
        )


def _with_short_steps(network: Network) -> Network:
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
