"""What OpenStreetMap's tags mean for a loaded truck of gas cylinders."""

import re
from typing import Literal, NamedTuple, Protocol

LOADED_TONNES = 10
LOADED_METRES = 3  # high
UNPAVED_KMH = 20

# Each class of road: its rank on a map, 0 being the greatest, and an assumed speed with junctions included.
CLASSES = {
    "motorway": (0, 60),
    "trunk": (0, 50),
    "primary": (0, 40),
    "secondary": (1, 35),
    "tertiary": (2, 30),
    "motorway_link": (2, 35),
    "trunk_link": (2, 30),
    "primary_link": (2, 25),
    "secondary_link": (2, 25),
    "tertiary_link": (2, 20),
    "unclassified": (3, 22),
    "residential": (3, 20),
    "road": (3, 20),
    "living_street": (3, 10),
    "service": (4, 12),
    "track": (4, 10),
}

_ACCESS_KEYS = ("hgv", "goods", "motorcar", "motor_vehicle", "vehicle", "access")  # the most specific first
_ONEWAY_KEYS = ("oneway:hgv", "oneway:motor_vehicle", "oneway")
_OPEN = {"yes", "designated", "permissive", "official", "unknown"}
_TO_DELIVER = {"destination", "delivery", "customers", "discouraged", "local"}
_UNPAVED = {"unpaved", "dirt", "earth", "ground", "gravel", "grass", "mud", "sand", "compacted"}
_WALLS = {"block", "bollard", "cycle_barrier", "fence", "jersey_barrier", "kissing_gate", "stile", "wall"}
_FIGURE = re.compile(r"(\d+(?:[.,]\d+)?)\s*(\S*)")
_UNITS = {"mph": 1.609, "kg": 0.001, "lbs": 0.000454, "st": 0.907, "ft": 0.305}

Access = Literal["open", "to_deliver", "closed"]


class Tags(Protocol):
    def get(self, key: str, /) -> str | None: ...


class Road(NamedTuple):
    rank: int
    kmh: int
    forward: bool
    backward: bool
    avoided: bool  # for getting to a place on it, not for passing through


def road(tags: Tags) -> Road | None:
    """None for a way that the truck may not use."""
    kind = tags.get("highway") or ""
    if kind not in CLASSES or tags.get("area") == "yes" or tags.get("service") == "emergency_access":
        return None
    access, (forward, backward) = _access(tags) or "open", _directions(tags)
    if access == "closed" or not (forward or backward) or tags.get("smoothness") == "impassable":
        return None
    rank, kmh = CLASSES[kind]
    limits = (_figure(tags.get("maxspeed")), _figure(tags.get("maxspeed:hgv")))
    slowest = min(kmh, UNPAVED_KMH if tags.get("surface") in _UNPAVED else kmh, *limits)
    return Road(rank, max(1, round(slowest)), forward, backward, access == "to_deliver" or kind == "track")


def blocks(barrier: Tags) -> bool:
    """A gate is taken to open, unless its tags say otherwise."""
    access = _access(barrier)
    return access == "closed" if access else barrier.get("barrier") in _WALLS


def _access(tags: Tags) -> Access | None:
    too_big = _figure(tags.get("maxweight")) < LOADED_TONNES or _figure(tags.get("maxheight")) < LOADED_METRES
    if too_big or tags.get("hazmat") == "no":
        return "closed"
    if (said := _first(tags, _ACCESS_KEYS)) is None:
        return None
    values = {value.strip() for value in said.split(";")}
    return "open" if values & _OPEN else "to_deliver" if values & _TO_DELIVER else "closed"


def _directions(tags: Tags) -> tuple[bool, bool]:
    said = _first(tags, _ONEWAY_KEYS)
    if said is None:
        implied = tags.get("junction") in ("roundabout", "circular") or tags.get("highway") == "motorway"
        return True, not implied
    return said not in ("-1", "reverse", "reversible"), said not in ("yes", "true", "1", "reversible")


def _first(tags: Tags, keys: tuple[str, ...]) -> str | None:
    return next(filter(None, map(tags.get, keys)), None)


def _figure(limit: str | None) -> float:
    """In km/h, tonnes or metres. What is not a figure, such as "none" or "CU:urban", limits nothing."""
    if not (found := _FIGURE.match(limit or "")):
        return float("inf")
    unit = "ft" if found[2].startswith("'") else found[2]
    return float(found[1].replace(",", ".")) * _UNITS.get(unit, 1) or float("inf")
