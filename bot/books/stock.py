"""What is known of one station: its counts, deliveries and losses, its daily use, its stock at any moment."""

from bisect import bisect_left
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import Literal

from bot.depot.calendar import DAY, Calendar
from bot.depot.state import Depot
from planner import daily_use
from planner.stock import Count, Entry, Evidence, Movement, ledger, sold_between, stock_on
from storage import deliveries, facts, network, routes
from storage.deliveries import Delivery
from storage.facts import Fact
from storage.network import Station
from storage.routes import Stop

OVERDUE = timedelta(hours=1)  # a truck later than this is no longer awaited as a matter of course
LATE_TRUCK = timedelta(hours=3)  # a count so shortly before a late mark shows that the truck was late too
SECOND = timedelta(seconds=1)

UseSource = Literal["imported", "learned", "fixed"]


@dataclass(frozen=True)
class History:
    station: Station
    counts: list[Count]
    deliveries: list[Delivery]
    losses: list[Fact]
    closures: list[tuple[datetime, datetime | None]]
    known_use: float | None  # learned before these counts, perhaps
    calendar: Calendar

    @property
    def last(self) -> Count | None:
        return self.counts[-1] if self.counts else None

    @property
    def is_well_stocked(self) -> bool:
        return bool(self.counts) and all(count.units for count in self.counts[-3:])

    def reported_since(self, at: datetime) -> bool:
        return self.last is not None and self.last.at > at

    @cached_property
    def entries(self) -> list[Entry]:
        """An entry's `source` is the index of its delivery."""
        movements = [self._movement(*pair) for pair in enumerate(self.deliveries) if pair[1].expected]
        movements += map(self._loss, self.losses)
        counts = self.counts
        if not counts and movements:  # the opening stock holds until something happens
            counts = [Count(min(m.earliest for m in movements) - SECOND, self.station.opening_stock)]
        return ledger(counts, movements, self._usual_use, self.selling_day)

    @cached_property
    def use(self) -> daily_use.Use:
        if self.station.fixed_use is not None:
            return daily_use.Use(self.station.fixed_use)
        use = daily_use.learn(self.entries if self.counts else [], self._usual_use)
        return use._replace(learned=use.learned or self.known_use is not None)

    @property
    def use_source(self) -> UseSource:
        return (
            "fixed" if self.station.fixed_use is not None else "learned" if self.use.learned else "imported"
        )

    @property
    def _usual_use(self) -> float:
        known = (self.station.fixed_use, self.known_use, self.station.daily_use)
        return next(use for use in known if use is not None)

    def stock_at(self, at: datetime) -> int:
        """From the last count on."""
        if not self.entries:
            return self.station.opening_stock
        return round(stock_on(self.selling_day(at), self._since_last_count, self.use.daily))

    def sold(self, since: datetime, until: datetime) -> float:
        return sold_between(self.selling_day(since), self.selling_day(until), self.entries, self.use.daily)

    @cached_property
    def made(self) -> list[Delivery]:
        """Those told of, and those assumed that nothing speaks against."""
        return [self.deliveries[entry.source] for entry in self.entries if entry.source >= 0]

    def assumed_units(self) -> int:
        """What the estimate owes to deliveries that nobody has confirmed."""
        recent = (self.deliveries[entry.source] for entry in self._since_last_count if entry.source >= 0)
        return sum(delivery.units for delivery in recent if delivery.arrived is None)

    def last_count_and_movements(self) -> int:
        """With no use taken off."""
        return max(0, sum(entry.units for entry in self._since_last_count))

    def count_age_days(self, at: datetime) -> float:
        return round(max(0, self.selling_day(at) - self.selling_day(self.last.at)), 2) if self.last else 0

    def selling_day(self, at: datetime) -> float:
        """The station's own clock, which also stands still while it is closed."""
        clock, weekdays = self.calendar.selling_day, self.station.selling_weekdays
        day = clock(at, weekdays)
        for since, until in self.closures:
            if since < at:
                day -= clock(min(at, until or at), weekdays) - clock(since, weekdays)
        return day

    @cached_property
    def _since_last_count(self) -> list[Entry]:
        counted = (index for index in reversed(range(len(self.entries))) if self.entries[index].counted)
        return self.entries[next(counted, 0) :]

    def _movement(self, source: int, delivery: Delivery) -> Movement:
        if isinstance(delivery, Stop):
            starts, likely, ends = delivery.day_starts_at, delivery.due_at, delivery.day_ends_at
        else:
            starts, ends = self.calendar.departure(delivery.day), self.calendar.end(delivery.day)
            likely = starts + (ends - starts) / 2
        if (told := delivery.confirmed_at) is None:
            # To await an unmarked truck all day would hide an empty station.
            evidence: Evidence = "doubted" if isinstance(delivery, Stop) and delivery.doubted else "assumed"
            latest = max(likely, min(ends, likely + OVERDUE))
            return Movement(likely, delivery.units, starts, latest, evidence, source)
        told = self._in_order(told, delivery.word or 0)
        if (
            not (delivery.units or self._was_counted_before(starts))
            and self.calendar.date_of(told) == delivery.day
        ):
            starts = told  # there is nothing to hold a count against
        is_prompt = told <= ends or (
            self.calendar.date_of(told) == delivery.day
            and (not delivery.units or any(told - LATE_TRUCK <= count.at <= told for count in self.counts))
        )
        latest = min(told, max(ends, self.calendar.departure(delivery.day + DAY) - SECOND))
        return Movement(
            told if is_prompt else likely, delivery.expected, min(told, starts), latest, "told", source
        )

    def _loss(self, loss: Fact) -> Movement:
        """A count shortly before may have left them out already, but only a large loss shows in one."""
        at = self._in_order(loss.at, loss.id)
        may_show = 2 * loss.units >= self._usual_use and self._was_counted_before(at - DAY / 2)
        return Movement(at, -loss.units, at - DAY / 2 if may_show else at, at)

    def _was_counted_before(self, at: datetime) -> bool:
        return bool(self.counts) and self.counts[0].at < at

    def _in_order(self, at: datetime, fact: int) -> datetime:
        """Telegram's times are whole seconds, and a phone that was offline sends all it holds in one."""
        index = bisect_left(self.counts, (at,))
        is_after = any(count.at == at and count.id < fact for count in self.counts[index : index + 1])
        return at + SECOND / 2 if is_after else at


def history(depot: Depot, station: Station, until: datetime, days: int = daily_use.HISTORY_DAYS) -> History:
    """Stops due before `until` count as made, unless something says otherwise."""
    db, since = depot.db, until - timedelta(days=days)
    counts = [Count(*row) for row in facts.counts(db, station.id, since)]
    stops = routes.at_station(db, station.id, since)
    return History(
        station,
        counts,
        [
            *(stop for stop in stops if stop.confirmed_at or (stop.is_due and stop.due_at < until)),
            *deliveries.extras(db, since.date(), date.max, station.id),
        ],
        facts.at_station(db, "lost", station.id, since),
        network.closures(db, station.id, min([since, *(count.at for count in counts[:1])])),
        facts.known_use(db, station.id, station.daily_use),
        depot.calendar,
    )


def recent(depot: Depot, station: Station, at: datetime) -> History:
    """The day's close has learned a well-stocked station's use, so a count needs only its last few days."""
    is_known = facts.known_use(depot.db, station.id, station.daily_use) is not None
    if is_known and (past := history(depot, station, at, days=3)).is_well_stocked:
        return past
    return history(depot, station, at)


def remember_use(depot: Depot) -> None:
    """While a station is well stocked, so that the figure outlasts weeks of empty shelves."""
    for station in network.stations(depot.db):
        past = history(depot, station, depot.now)
        if past.use_source == "learned" and past.is_well_stocked:
            facts.put_known_use(depot.db, station.id, station.daily_use, past.use.daily)


def silent_stations(depot: Depot, day: date) -> list[Station]:
    """For that day's plan: open, and with sales since their last count that no newer one shows."""
    calendar = depot.calendar
    opens, cutoff = calendar.reporting_opens(day), calendar.cutoff(day)

    def is_silent(station: Station) -> bool:
        last, weekdays = facts.latest(depot.db, "count", station.id), station.selling_weekdays
        has_sold = calendar.selling_day(cutoff, weekdays) > calendar.selling_day(opens, weekdays)
        return last is None or (last.at <= opens and has_sold)

    return [station for station in network.stations(depot.db) if not station.closed and is_silent(station)]
