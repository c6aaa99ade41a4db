"""Stations, trucks and roads as a depot describes them."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from planner.problem import Floats

DEPOT_ID = ""  # the depot's name in a road table; no station can have it


@dataclass(frozen=True)
class DatedCount:
    day: date
    stock: int | None = None
    empties: int | None = None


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
    breaks: tuple[tuple[float, float], ...] | None = None
    selling_weekdays: tuple[int, ...] | None = None  # empty: the depot's
    priority: bool | None = None
    closed: bool | None = None
    empties: int | None = None
    dated_counts: tuple[DatedCount, ...] | None = None  # oldest first; `stock` and `empties` have no date
    phone: str | None = None

    @property
    def point(self) -> tuple[float, float] | None:
        if self.lat is None or self.lon is None:
            return None
        return self.lat, self.lon

    @property
    def latest_stock(self) -> int | None:
        stocks = [*(count.stock for count in self.dated_counts or ()), self.stock]
        return next((stock for stock in reversed(stocks) if stock is not None), None)


@dataclass(frozen=True)
class TruckRow:
    id: str
    capacity: int | None = None
    litres_per_100km: float | None = None
    in_service: bool | None = None
    name: str | None = None
    phone: str | None = None
    driver: str | None = None


class StopRow(NamedTuple):
    """One row of a plan made by hand."""

    truck: str
    trip: int
    station: str
    units: int


@dataclass(frozen=True)
class RoadTable:
    """Row is from, column is to, both in the order of `ids`. NaN: not known. Infinity: no road."""

    ids: tuple[str, ...]
    km: Floats
    minutes: Floats | None = None
