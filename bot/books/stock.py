"""What is known of one station: its counts, its deliveries, its daily use and its stock at any moment."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from typing import Literal

from bot.depot.calendar import Calendar
from bot.depot.state import Depot
from planner import daily_use
from planner.stock import Count, Delivery, Entry, ledger, stock_on
from storage import network, reports, routes
from storage.network import Station
from storage.reports import Report
from storage.routes import Stop

OVERDUE = timedelta(hours=1)  # a truck later than this is no longer "due"

UseSource = Literal["imported", "learned", "fixed"]


@dataclass(frozen=True)
class History:
    station: Station
    counts: list[Report]
    stops: list[Stop]
    closures: list[tuple[datetime, datetime | None]]
    calendar: Calendar

    @property
    def last(self) -> Report | None:
        return self.counts[-1] if self.counts else None

    def reported_since(self, at: datetime) -> bool:
        return self.last is not None and self.last.at > at

    @cached_property
    def entries(self) -> list[Entry]:
        counts = [Count(report.at, report.stock) for report in self.counts]
        deliveries = [delivery for stop in self.stops if (delivery := self._delivery(stop)).units]
        if not counts and deliveries:  # the opening stock holds until the first truck
            counts = [
                Count(min(d.earliest for d in deliveries) - timedelta(seconds=1), self.station.opening_stock)
            ]
        return ledger(counts, deliveries, self.station.daily_use, self._selling_day)

    @cached_property
    def use(self) -> daily_use.Use:
        if self.station.fixed_use is not None:
            return daily_use.Use(self.station.fixed_use)
        return daily_use.learn(self.entries if self.counts else [], self.station.daily_use)

    @property
    def use_source(self) -> UseSource:
        return (
            "fixed" if self.station.fixed_use is not None else "learned" if self.use.learned else "imported"
        )

    def stock_at(self, at: datetime) -> int:
        if not self.entries:
            return self.station.opening_stock
        return round(stock_on(self._selling_day(at), self.entries, self.use.daily))

    def last_count_and_deliveries(self) -> int:
        """With no use taken off."""
        last = max(index for index, entry in enumerate(self.entries) if entry.counted)
        return sum(entry.units for entry in self.entries[last:])

    def count_age_days(self, at: datetime) -> float:
        return round(max(0, self._selling_day(at) - self._selling_day(self.last.at)), 2) if self.last else 0

    def _selling_day(self, at: datetime) -> float:
        """The station's own clock, which also stands still while it is closed."""
        clock = self.calendar.selling_day
        day = clock(at)
        for since, until in self.closures:
            if since < at:
                day -= clock(min(at, until or at)) - clock(since)
        return day

    def _delivery(self, stop: Stop) -> Delivery:
        if stop.confirmed_at and stop.confirmed_at <= stop.day_ends_at:
            at = stop.confirmed_at
            return Delivery(at, stop.expected, min(at, stop.day_starts_at), at)
        # Unmarked, or marked after hours. To await an unmarked truck all day would hide an empty station.
        is_settled = stop.confirmed_at or self.reported_since(stop.day_ends_at)
        latest = stop.day_ends_at if is_settled else min(stop.day_ends_at, stop.due_at + OVERDUE)
        return Delivery(stop.due_at, stop.expected, stop.day_starts_at, max(latest, stop.due_at))


def history(depot: Depot, station: Station, until: datetime) -> History:
    """Stops planned before `until` count as made, unless something says otherwise."""
    db, since = depot.db, until - timedelta(days=daily_use.HISTORY_DAYS)
    stops = [
        s
        for s in routes.at_station(db, station.id, since)
        if s.confirmed_at or (s.is_due and s.due_at < until)
    ]
    counts = reports.recent(db, station.id, since)
    closures = network.closures(db, station.id, min([since, *(count.at for count in counts[:1])]))
    return History(station, counts, stops, closures, depot.calendar)
