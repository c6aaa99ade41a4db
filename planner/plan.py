"""A plan, as it is stored and printed as JSON."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

Method = Literal["search", "cascade"]
Policy = Literal["top-up", "look-ahead"]
Reason = Literal["depot_stock", "shift", "hours", "no_truck"]


def _optional() -> Any:
    return Field(default=None, exclude_if=lambda value: value is None)


class _Frozen(BaseModel):
    model_config = ConfigDict(frozen=True)


class Stop(_Frozen):
    station: str
    units: int
    minute: float  # when unloading starts
    stage: int | None = _optional()  # the cascade's only


Trip = tuple[Stop, ...]


class Route(_Frozen):
    truck: str
    trips: tuple[Trip, ...]

    def stops(self) -> Iterator[Stop]:
        return (stop for trip in self.trips for stop in trip)


class Unserved(_Frozen):
    station: str
    units: int
    reason: Reason


class Plan(_Frozen):
    method: Method
    policy: Policy
    km: float
    units: int
    routes: tuple[Route, ...]  # only trucks with work
    unserved: tuple[Unserved, ...]
    cascade_km: float | None = _optional()  # what the cascade drives on the same problem
    search_failure: str | None = _optional()  # why the cascade's plan stands in for the search's
    next_visit_days: dict[str, int] | None = _optional()  # look-ahead: for each station skipped today

    def delivered(self) -> Counter[str]:
        units: Counter[str] = Counter()
        for route in self.routes:
            for stop in route.stops():
                units[stop.station] += stop.units
        return units
