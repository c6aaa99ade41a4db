"""Time zones from the tzdata package. `zoneinfo` would prefer the system's, which may be years old."""

from functools import cache
from importlib.resources import files
from zoneinfo import ZoneInfo


@cache
def zone(name: str) -> ZoneInfo:
    with files("tzdata.zoneinfo").joinpath(*name.split("/")).open("rb") as rules:
        return ZoneInfo.from_file(rules, key=name)


def zone_name(typed: str) -> str | None:
    names = files("tzdata").joinpath("zones").read_text("utf-8").split()
    return next((name for name in names if name.lower() == typed.lower()), None)
