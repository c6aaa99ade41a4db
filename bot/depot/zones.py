"""Time zones from the tzdata package. `zoneinfo` would prefer the system's, which may be years old."""

from functools import cache
from importlib.resources import files
from zoneinfo import ZoneInfo


@cache
def zone(name: str) -> ZoneInfo:
    with files("tzdata.zoneinfo").joinpath(*name.split("/")).open("rb") as rules:
        return ZoneInfo.from_file(rules, key=name)


def zone_name(typed: str) -> str | None:
    """The zone that was typed: by its full name, or by the city alone if only one zone has it."""
    names = files("tzdata").joinpath("zones").read_text("utf-8").split()
    typed = typed.lower().replace(" ", "_")
    found = [name for name in names if name.lower() == typed]
    if not found:
        found = [name for name in names if name.lower().endswith(f"/{typed}")]
    return found[0] if len(found) == 1 else None
