"""What OpenStreetMap's tags mean for a loaded truck of gas cylinders."""

from collections.abc import Mapping
from enum import IntEnum
from typing import Literal, NamedTuple

from storage.streets.restrictions import Tags, WayUse, figure, is_allowed, value_for

UNPAVED_KMH = 20

# Each class of road: its rank on a map, 0 being the greatest, and an assumed speed with junctions included.
CLASSES: Mapping[str, tuple[int, int]] = {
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

# A node with any of these keys may close the road that it lies on.
OBSTACLE_KEYS = ("barrier", "maxheight", "maxheight:physical", "maxwidth", "maxwidth:physical", "maxweight")

_ONEWAY_KEYS = ("oneway:hgv", "oneway:motor_vehicle", "oneway")
_UNPAVED = {"unpaved", "dirt", "earth", "ground", "gravel", "grass", "mud", "sand", "compacted"}
_GATES = {"gate", "lift_gate", "swing_gate", "sliding_gate", "sliding_beam", "bump_gate", "hampshire_gate"}
_OPENINGS = {
    "no",
    "entrance",
    "arch",
    "sally_port",
    "cattle_grid",
    "toll_booth",
    "border_control",
    "checkpoint",
}

Access = Literal["open", "to_deliver", "closed"]


class Stopping(IntEnum):
    """Whether a truck can pull up on a road and unload."""

    NEVER = 0
    LAST_RESORT = 1  # one side of a divided highway
    FREELY = 2


class Road(NamedTuple):
    """A way as the truck finds it."""

    rank: int
    kmh: int
    forward: bool
    backward: bool
    avoided: bool  # for getting to a place on it, not for passing through
    stopping: Stopping

    @property
    def is_closed(self) -> bool:
        return not self.forward and not self.backward


def road(tags: Tags) -> Road | None:
    """The road that a way's tags describe, or None if it is no road for motor traffic."""
    kind = tags.get("highway", "")
    if kind not in CLASSES or tags.get("area") == "yes":
        return None
    if tags.get("service") == "emergency_access" or tags.get("smoothness") == "impassable":
        return None

    access = {direction: _access(tags, direction) for direction in _directions(tags)}
    forward = access.get("forward", "closed") != "closed"
    backward = access.get("backward", "closed") != "closed"

    rank, kmh = CLASSES[kind]
    speeds = [kmh, figure(tags.get("maxspeed")), figure(tags.get("maxspeed:hgv"))]
    if tags.get("surface") in _UNPAVED:
        speeds.append(UNPAVED_KMH)
    avoided = kind == "track" or "to_deliver" in access.values()
    stopping = _stopping(tags, is_oneway=forward != backward)
    return Road(rank, max(1, round(min(speeds))), forward, backward, avoided, stopping)


def blocks(node: Tags) -> bool:
    """Whether the truck cannot pass a node. A barrier blocks unless its kind or its tags let a truck by."""
    delivering = WayUse("forward", delivering=True)
    if node.get("locked") == "yes" or not is_allowed(node, delivering):
        return True
    kind = node.get("barrier", "no")
    if kind in _GATES or kind in _OPENINGS:
        return False
    if kind == "height_restrictor":  # built to keep trucks out, so one of unknown height does
        return "maxheight" not in node and "maxheight:physical" not in node
    if kind == "kerb":  # on a road it mostly marks a crossing, and lies beside the lanes
        return node.get("kerb") == "raised" and node.get("highway") != "crossing"
    return value_for(node, "access", delivering) is None


def _access(tags: Tags, direction: str) -> Access:
    if is_allowed(tags, WayUse(direction, delivering=False)):
        return "open"
    if is_allowed(tags, WayUse(direction, delivering=True)):
        return "to_deliver"
    return "closed"


def _directions(tags: Tags) -> list[str]:
    oneway = next((tags[key] for key in _ONEWAY_KEYS if key in tags), None)
    is_implied = tags.get("junction") in ("roundabout", "circular") or tags["highway"] == "motorway"
    if oneway in ("yes", "true", "1") or (oneway is None and is_implied):
        return ["forward"]
    if oneway in ("-1", "reverse"):
        return ["backward"]
    if oneway == "reversible":  # by the hour, which the map does not give
        return []
    return ["forward", "backward"]


def _stopping(tags: Tags, *, is_oneway: bool) -> Stopping:
    if tags["highway"] in ("motorway", "motorway_link", "trunk_link"):
        return Stopping.NEVER
    if "yes" in (tags.get("motorroad"), tags.get("expressway")):
        return Stopping.NEVER
    is_above = tags.get("bridge", "no") != "no"
    is_below = tags.get("tunnel", "no") not in ("no", "building_passage")
    if is_above or is_below or tags.get("location") in ("underground", "overhead"):
        return Stopping.NEVER
    is_divided = tags["highway"] == "trunk" and is_oneway
    is_on_another_level = tags.get("layer", "0") != "0"
    if is_divided or is_on_another_level:
        return Stopping.LAST_RESORT
    return Stopping.FREELY
