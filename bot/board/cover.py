"""Each station's stock as the board shows it: a few figures, and a level that has a shape of its own."""

import math
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from bot.books.stock import History, recent
from bot.depot import names
from bot.depot.state import Depot
from bot.language import Text, _, joined
from bot.wording import quantities
from bot.wording.status import dry_for
from storage import network
from storage.network import StationRecord

PARCHED_DAYS = 3
MOST_MAP_CHARACTERS = 20

# The first three are empty: for three days or more, for one or two, and since today. An "assumed" station
# would be low or empty but for a delivery that nobody has confirmed.
Level = Literal["parched", "dry", "empty", "low", "assumed", "under", "full", "customer", "closed"]


@dataclass(frozen=True)
class Cover:
    past: History
    stock: int  # as estimated now
    assumed: int  # what that owes to deliveries that nobody has confirmed
    dry_days: int  # whole selling days that it has stood empty
    counted_at: datetime | None  # local

    @property
    def station(self) -> StationRecord:
        return self.past.station

    @property
    def label(self) -> Text:
        return names.label(self.station)

    @property
    def map_name(self) -> str:
        return names.clip(self.station.name or self.station.id, MOST_MAP_CHARACTERS)

    @property
    def is_selling(self) -> bool:
        return self.level not in ("customer", "closed")

    @property
    def is_empty(self) -> bool:
        return self.level in ("parched", "dry", "empty")

    @property
    def level(self) -> Level:
        use = self.past.use.daily
        if self.station.closed:
            return "closed"
        if self.station.takes_only_orders:
            return "customer"
        if use and not self.stock:
            if self.dry_days >= PARCHED_DAYS:
                return "parched"
            return "dry" if self.dry_days else "empty"
        if self.stock < use:
            return "low"
        if self.assumed and self.stock - self.assumed < use:
            return "assumed"
        return "under" if self.stock < self.past.calendar.settings.target(use) else "full"

    @property
    def days(self) -> float | None:
        """Of cover. None for a station that is closed, or sells nothing."""
        use = self.past.use.daily
        if self.station.closed or not use:
            return None
        return quantities.days_of_cover(self.stock / use)

    @property
    def urgency(self) -> tuple[float, float, float]:
        """The most urgent sorts first."""
        return math.inf if self.days is None else self.days, self.stock, -self.dry_days

    @property
    def state(self) -> Text:
        if self.station.closed:
            return _("(closed)")
        if self.station.takes_only_orders:
            return _("gets only what it orders")
        if not self.stock:
            return dry_for(self.dry_days)
        cover = quantities.cover(self.stock, self.past.use.daily)
        assumed = _("{units} delivered only by assumption", units=self.assumed) if self.assumed else None
        return joined(", ", [quantities.cylinders(self.stock), cover, assumed])


def of_station(depot: Depot, station: StationRecord, now: datetime) -> Cover:
    """How one station stands."""
    past = recent(depot, station, now)
    counted_at = past.calendar.local(past.last.at) if past.last else None
    return Cover(past, past.stock_at(now), past.assumed_units(), math.floor(past.dry_days(now)), counted_at)


def of_depot(depot: Depot) -> list[Cover]:
    """How every station stands, closed ones included."""
    now = depot.now
    return [of_station(depot, station, now) for station in network.stations(depot.db)]
