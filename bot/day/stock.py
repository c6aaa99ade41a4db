"""What is known of one station: its counts, its deliveries, its daily use and its stock at any moment."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from typing import Literal

from bot.depot.calendar import Calendar
from bot.depot.state import Depot
from bot.language import Text, _, ngettext
from planner import daily_use
from planner.stock import Count, Delivery, Entry, ledger, stock_on
from storage import reports, routes
from storage.network import Station
from storage.reports import Report
from storage.routes import Stop

UseSource = Literal["imported", "learned", "fixed"]
USE_SOURCES: dict[UseSource, Text] = {
    "imported": _("imported"),
    "learned": _("learned from its counts"),
    "fixed": _("set by the dispatcher"),
}


@dataclass(frozen=True)
class History:
    station: Station
    counts: list[Report]
    stops: list[Stop]
    calendar: Calendar

    @property
    def last(self) -> Report | None:
        return self.counts[-1] if self.counts else None

    def reported_since(self, at: datetime) -> bool:
        return self.last is not None and self.last.at > at

    @cached_property
    def entries(self) -> list[Entry]:
        counts = [Count(report.at, report.stock) for report in self.counts]
        deliveries = [delivery for stop in self.stops if (delivery := _delivery(stop)).units]
        if not counts and deliveries:  # the opening stock holds until the first truck
            counts = [
                Count(min(d.earliest for d in deliveries) - timedelta(seconds=1), self.station.opening_stock)
            ]
        return ledger(counts, deliveries, self.station.daily_use, self.calendar.selling_day)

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
        return round(stock_on(self.calendar.selling_day(at), self.entries, self.use.daily))

    def count_age_days(self, at: datetime) -> float:
        if self.last is None:
            return 0
        return round(max(0, self.calendar.selling_day(at) - self.calendar.selling_day(self.last.at)), 2)


def history(depot: Depot, station: Station, until: datetime, ignoring: Collection[int] = ()) -> History:
    """Stops planned before `until` count as made, unless something says otherwise or they are ignored."""
    since = until - timedelta(days=daily_use.HISTORY_DAYS)
    stops = [
        stop
        for stop in routes.at_station(depot.db, station.id, since)
        if stop.arrived is not None or (stop.due_at < until and not stop.lapsed and stop.id not in ignoring)
    ]
    return History(station, reports.recent(depot.db, station.id, since), stops, depot.calendar)


def _delivery(stop: Stop) -> Delivery:
    if stop.arrived is None or stop.confirmed_at is None:
        return Delivery(stop.due_at, stop.units, stop.day_starts_at)
    # A mark made after hours tells what arrived, but not when.
    at = stop.confirmed_at if stop.confirmed_at <= stop.day_ends_at else stop.due_at
    return Delivery(at, stop.arrived, min(at, stop.day_starts_at))


def cylinders(units: int) -> Text:
    return ngettext("{n} cylinder", "{n} cylinders", units)


def cover(stock: int, use: float) -> Text:
    if not stock:
        return _("empty")
    if not use:
        return _("no daily use on record")
    days = round(stock / use, 1)
    return _("1 day of cover") if days == 1 else _("{days} days of cover", days=days)
