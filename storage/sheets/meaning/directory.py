"""Looking a station up by its id, its name or its place, and a truck by its id."""

import difflib
import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from functools import lru_cache
from itertools import product

from storage.records import StationRow
from storage.sheets.grid import id_key, key
from storage.sheets.limits import MOST_TRUCKS
from storage.sheets.meaning.places import km_between
from storage.sheets.values.coordinates import Point

SAME_PLACE_KM = 0.03  # about the error of a phone's position

_CELL_DEGREES = 0.002  # wider than SAME_PLACE_KM at any latitude that people live in
_LIKENESS = 0.85
_KIND_OF_PLACE = re.compile(r"^((punto|de|venta|pv|station|estacion|servicentro|servi|no|el|la|los|las) )+")
_BOTH = re.compile(r"(?P<name>.+) \((?P<id>.+)\)|(?P<id2>\S+?)(?: ?[-.:] | )(?P<name2>.+)")


class Directory:
    """Some stations, indexed. Each look-up gives the ids of all that fit."""

    def __init__(self, stations: Iterable[StationRow]) -> None:
        self.stations = {station.id: station for station in stations}
        self._ids, self._names, self._cores = (defaultdict[str, list[str]](list) for _ in range(3))
        self._cells = defaultdict[tuple[int, ...], list[tuple[str, Point]]](list)
        for station in self.stations.values():
            self._ids[id_key(station.id)].append(station.id)
            if station.name:
                self._names[key(station.name)].append(station.id)
                self._cores[_core(station.name)].append(station.id)
            if station.point:
                self._cells[_cell(station.point)].append((station.id, station.point))

    def __contains__(self, station_id: object) -> bool:
        return station_id in self.stations

    def numbered(self, text: str) -> list[str]:
        """The stations with that id, however it is spelt."""
        return [text] if text in self.stations else self._ids.get(id_key(text), [])

    def named(self, text: str) -> list[str]:
        """The stations with that name, whatever its case and accents."""
        return self._names.get(key(text), [])

    def find(self, label: str) -> list[str]:
        """The stations that a label may mean: “16”, “Punto 16”, “el caney”, “Caney” or “El Caney (16)”."""
        if label in self.stations:
            return [label]
        if found := self.named(label) or self.numbered(label):
            return found
        core = _core(label)
        if found := self._cores.get(core, []) or self.numbered(core):
            return found
        return self._by_both(label)

    def _by_both(self, label: str) -> list[str]:
        if not (both := _BOTH.fullmatch(label)):
            return []
        named = self._cores.get(_core(both["name"] or both["name2"]), [])
        return [station for station in self.numbered(both["id"] or both["id2"]) if station in named]

    def at(self, point: Point | None) -> list[str]:
        """The stations within SAME_PLACE_KM of a point."""
        if point is None:
            return []
        around = product(*((n - 1, n, n + 1) for n in _cell(point)))
        near = (entry for cell in around for entry in self._cells.get(cell, ()))
        return [station for station, place in near if km_between(point, place) <= SAME_PLACE_KM]

    def resembling(self, name: str, among: Collection[str]) -> str | None:
        """A station whose name this may be a misspelling of. Another number is another station."""
        names = {_core(self.stations[station].name or station): station for station in among}
        for near in difflib.get_close_matches(_core(name), names, cutoff=_LIKENESS):
            if _numbers(near) == _numbers(_core(name)):
                return names[near]
        return None

    def label(self, station_id: str) -> str:
        """Its name and its id, for a message."""
        name = self.stations[station_id].name
        return f"{name} ({station_id})" if name and name != station_id else station_id


def find_truck(label: str, trucks: Collection[str]) -> str | None:
    """“b345678” is “B 345 678”, unless it could as well be another."""
    if label in trucks:
        return label
    wanted = _spellings(label)
    found = [truck for truck in trucks if not wanted.isdisjoint(_spellings(truck))]
    found = [truck for truck in found if id_key(truck) == id_key(label)] or found
    return found[0] if len(found) == 1 else None


@lru_cache(maxsize=2 * MOST_TRUCKS)
def _spellings(label: str) -> frozenset[str]:
    return frozenset(map(id_key, (label, re.sub(r"[\s\-\u2010-\u2015]", "", label))))


def _core(name: str) -> str:
    return _KIND_OF_PLACE.sub("", key(name))


def _numbers(core: str) -> list[str]:
    return re.findall(r"\d+|\b(?:[ivx]+|[a-z])$", core)


def _cell(point: Point) -> tuple[int, int]:
    return round(point[0] / _CELL_DEGREES), round(point[1] / _CELL_DEGREES)
