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
from storage import network
from storage.network import Station

Level = Literal["empty", "low", "under", "full", "closed"]


@dataclass(frozen=True)
class Cover:
    past: History
    stock: int  # as estimated now
    level: Level
    counted_at: datetime | None  # local

    @property
    def station(self) -> Station:
        return self.past.station

    @property
    def label(self) -> Text:
        return names.label(self.station)

    @property
    def days(self) -> float | None:
        """None for a station that is closed, or sells nothing."""
        use = self.past.use.daily
        return quantities.days_of_cover(self.stock / use) if use and not self.station.closed else None

    @property
    def urgency(self) -> tuple[float, float]:
        """The most urgent sorts first."""
        return math.inf if self.days is None else self.days, self.stock

    @property
    def state(self) -> Text:
        if self.station.closed:
            return _("(closed)")
        cover = quantities.cover(self.stock, self.past.use.daily)
        return joined(", ", [quantities.cylinders(self.stock) if self.stock else None, cover])


def of_station(depot: Depot, station: Station, now: datetime) -> Cover:
    past = recent(depot, station, now)
    stock, last = past.stock_at(now), past.last
    return Cover(past, stock, _level(past, stock), past.calendar.local(last.at) if last else None)


def of_depot(depot: Depot) -> list[Cover]:
    now = depot.now
    return [of_station(depot, station, now) for station in network.stations(depot.db)]


def _level(past: History, stock: int) -> Level:
    if past.station.closed:
        return "closed"
    if stock < past.use.daily:
        return "low" if stock else "empty"
    return "under" if stock < past.calendar.settings.target(past.use.daily) else "full"
