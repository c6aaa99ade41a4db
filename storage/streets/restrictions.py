"""OpenStreetMap's access tags and limits of size: whether they let the truck through.

A restriction is a key such as `maxweight`, which may be narrowed to a kind of vehicle, a direction and a
condition, as in `maxweight:hgv:forward:conditional`. The narrowest one that applies to the truck decides.
"""

import math
import operator
import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

Tags = Mapping[str, str]

# The loaded truck, in tonnes and metres. Each has a limit whose key is “max” and its name.
TRUCK = {
    "weight": 10,
    "weightrating": 10,
    "unladenweight": 5,
    "axleload": 6,
    "height": 3,
    "width": 2.4,
    "length": 7,
}

_VEHICLES = ("hgv", "goods", "motorcar", "motor_vehicle", "vehicle")  # the narrowest first
_RESTRICTING = ("max", "width", "hazmat", "access", *_VEHICLES)
_PHYSICAL = {"maxheight:physical": "height", "maxwidth:physical": "width", "width": "width"}
_OPEN = {"yes", "designated", "permissive", "official", "unknown"}
_TO_DELIVER = {"destination", "delivery", "customers", "discouraged", "local"}

_FIGURE = re.compile(r"\s*(\d+(?:[.,]\d+)?)\s*([a-z]*)")
_FEET = re.compile(r"\s*(\d+(?:\.\d+)?)\s*(?:'|′|’|ft|feet)\s*(\d+(?:\.\d+)?)?")
_THOUSANDS = re.compile(r"(?<=\d)[, ](?=\d{3}\s*(kg|lb))")
_UNITS = {"mph": 1.609, "kg": 0.001, "lb": 0.000454, "lbs": 0.000454, "st": 0.907, "lt": 1.016, "cm": 0.01}
_CLAUSE = re.compile(r"([^;@]+)@\s*(\([^)]*\)|[^;]*)")
_COMPARISON = re.compile(r"(\w+)\s*([<>]=?)(.+)")
_SIGNS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


class WayUse(NamedTuple):
    """How the truck would use a way."""

    direction: str  # “forward” or “backward”
    delivering: bool  # to a place on it, and not just passing through


def is_allowed(tags: Tags, passage: WayUse) -> bool:
    """Whether the truck fits, is light enough, and may bring its gas this way."""
    if not any(key.startswith(_RESTRICTING) and key != "maxspeed" for key in tags):
        return True  # most ways, so this saves most of the time
    for key, measure in _PHYSICAL.items():
        if figure(tags.get(key)) < TRUCK[measure]:
            return False
    for measure, size in TRUCK.items():
        if figure(value_for(tags, f"max{measure}", passage)) < size:
            return False
    return _admits(value_for(tags, "access", passage), passage) and _admits(
        value_for(tags, "hazmat", passage), passage
    )


def value_for(tags: Tags, restriction: str, passage: WayUse) -> str | None:
    """The value of a restriction that holds for the truck, or None if the tags give none."""
    for key in _keys(restriction, passage):
        clauses = _CLAUSE.findall(tags.get(f"{key}:conditional", ""))
        for value, condition in reversed(clauses):  # the last that holds decides
            if _holds(condition, passage):
                return str(value.strip())
        if key in tags:
            return tags[key]
    return None


def figure(limit: str | None) -> float:
    """A limit in km/h, tonnes or metres. What is no figure, such as “none” or “CU:urban”, is infinite."""
    if limit is None:
        return math.inf
    if feet := _FEET.match(limit):
        amount = 0.3048 * float(feet[1]) + 0.0254 * float(feet[2] or 0)
    elif found := _FIGURE.match(_THOUSANDS.sub("", limit.lower())):
        amount = float(found[1].replace(",", ".")) * _UNITS.get(found[2], 1)
    else:
        return math.inf
    return amount if amount > 0 else math.inf  # 0 is written for “not known”


def _keys(restriction: str, passage: WayUse) -> Iterator[str]:
    """The narrowest first."""
    if restriction == "access":
        keys = [*_VEHICLES, "access"]
    else:
        purposes = ("delivery", "destination") if passage.delivering else ()
        keys = [*(f"{restriction}:{narrower}" for narrower in (*purposes, *_VEHICLES)), restriction]
    for key in keys:
        yield f"{key}:{passage.direction}"
        yield key


def _admits(access: str | None, passage: WayUse) -> bool:
    if access is None:
        return True
    values = {value.strip() for value in access.split(";")}
    return bool(values & _OPEN) or (passage.delivering and bool(values & _TO_DELIVER))


def _holds(condition: str, passage: WayUse) -> bool:
    """A condition of time or weather is taken not to hold, since one table of distances serves all day."""
    for part in re.split(r"\s+and\s+", condition.strip("() ").lower()):
        comparison = _COMPARISON.fullmatch(part)
        if comparison and comparison[1] in TRUCK:
            holds = _SIGNS[comparison[2]](TRUCK[comparison[1]], figure(comparison[3]))
        else:
            holds = passage.delivering and not {"delivery", "destination"}.isdisjoint(
                re.split(r"[;, ]+", part)
            )
        if not holds:
            return False
    return True
