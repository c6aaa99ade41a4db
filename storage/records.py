"""Stations, trucks and roads as a depot describes them."""

from dataclasses import dataclass

from planner.problem import Floats

DEPOT_ID = ""  # the depot's name in a road table; no station can have it


@dataclass(frozen=True)
class StationRow:
    """One row of a spreadsheet. None means that the file does not say."""

    id: str
    daily_use: float | None = None
    stock: int | None = None
    name: str | None = None
    address: str | None = None
    lat: float | None = None
    lon: float | None = None
    capacity: int | None = None
    opens_minute: float | None = None
    closes_minute: float | None = None
    pinned_truck: str | None = None
    barred_trucks: tuple[str, ...] | None = None


@dataclass(frozen=True)
class TruckRow:
    id: str
    capacity: int


@dataclass(frozen=True)
class RoadTable:
    """Row is from, column is to, both in the order of `ids`. NaN: not known. Infinity: no road."""

    ids: tuple[str, ...]
    km: Floats
    minutes: Floats | None = None
