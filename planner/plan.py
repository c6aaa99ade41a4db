"""A plan, as it is stored and printed as JSON."""

from collections import Counter
from collections.abc import Iterator
from typing import Literal

from pydantic import BaseModel, ConfigDict

from planner.problem import optional

Method = Literal["search", "cascade"]
Policy = Literal["top-up", "look-ahead"]
Reason = Literal["depot_stock", "shift", "hours", "no_truck", "fuel"]


class _Frozen(BaseModel):
    model_config = ConfigDict(frozen=True)


class Stop(_Frozen):
    """One delivery."""

    station: str
    units: int
    minute: float  # when unloading starts
    stage: int | None = optional()  # the cascade's only


Trip = tuple[Stop, ...]


class Route(_Frozen):
    """One truck's day."""

    truck: str
    trips: tuple[Trip, ...]

    def stops(self) -> Iterator[Stop]:
        """In driving order."""
        return (stop for trip in self.trips for stop in trip)


class Unserved(_Frozen):
    """What a station is owed and does not get."""

    station: str
    units: int
    reason: Reason


class Departure(_Frozen):
    """A later day, as look-ahead now expects it."""

    days: int  # from this plan's departure
    km: float
    stations: dict[str, int]  # units
    litres: float | None = optional()


class BrokenPromise(_Frozen):
    """A station was told a day, and the plan cannot keep it."""

    station: str
    days: int  # the day that it was told, from this plan's departure
    reason: Reason


class Plan(_Frozen):
    """Who gets what today, on which routes, and what is left unmet."""

    method: Method
    policy: Policy
    km: float
    units: int
    routes: tuple[Route, ...]  # only trucks with work
    unserved: tuple[Unserved, ...]
    cascade_km: float | None = optional()  # what the cascade drives on the same problem
    search_failure: str | None = optional()  # why the cascade's plan stands in for the search's
    next_visit_days: dict[str, int] | None = optional()  # look-ahead: promised to stations skipped today
    return_days: dict[str, int] | None = optional()  # look-ahead: promised to stations served today
    broken_promises: tuple[BrokenPromise, ...] = optional(())
    litres: float | None = optional()  # an estimate, if every truck has a consumption
    litres_short: float | None = optional()  # about how many more would serve what fuel leaves out
    coming: tuple[Departure, ...] | None = optional()  # look-ahead: the next six departures
    short_day: int | None = optional()  # look-ahead: days until gas or fuel first falls short

    def expected_day(self, station: str) -> int | None:
        """Days until its next visit after today's, if that is among those `coming`."""
        return next((later.days for later in self.coming or () if station in later.stations), None)

    def promised_days(self) -> dict[str, int]:
        """By station, its next visit after today, where that may be told. `coming` is only a forecast."""
        return {**(self.next_visit_days or {}), **(self.return_days or {})}

    def delivered(self) -> Counter[str]:
        """Units by station."""
        units: Counter[str] = Counter()
        for route in self.routes:
            for stop in route.stops():
                units[stop.station] += stop.units
        return units
