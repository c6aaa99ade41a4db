"""What is known of one station: its counts, deliveries and losses, its daily use, its stock at any moment.

It reads these and not `movements`, since a count can only be held against the span of time in which each
may have happened, and against who vouches for it.
"""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import Literal

from bot.books import cargo
from bot.depot.calendar import DAY, Calendar
from bot.depot.state import Depot
from planner import daily_use
from planner.stock import (
    Count,
    Entry,
    Evidence,
    Transfer,
    dry_between,
    dry_days,
    ledger,
    sold_between,
    stock_on,
)
from storage import deliveries, known_use, network
from storage.deliveries import Delivery, IssuedStop
from storage.ledger import journal
from storage.ledger.statements import Counted, Lent, Lost
from storage.network import StationRecord

OVERDUE = timedelta(hours=1)  # a truck later than this is no longer awaited as a matter of course
LATE_TRUCK = timedelta(hours=3)  # a count so shortly before a late mark shows that the truck was late too
RECENT_DAYS = 3
SECOND = timedelta(seconds=1)

UseSource = Literal["imported", "learned", "fixed"]


@dataclass(frozen=True)
class History:
    """A station's counts and movements over the last weeks, and the estimates that follow from them."""

    station: StationRecord
    counts: list[Count]
    deliveries: list[Delivery]  # loans from other stations too
    shares: dict[int, int]  # by unmarked stop, what its truck had for it, if that is less than planned
    losses: list[Lost]
    loans: list[Lent]  # to other stations
    closures: list[tuple[datetime, datetime | None]]
    known_use: float | None  # learned before these counts, perhaps
    calendar: Calendar

    @property
    def last(self) -> Count | None:
        """Its newest count."""
        return self.counts[-1] if self.counts else None

    @property
    def is_well_stocked(self) -> bool:
        """None of its last three counts found it empty."""
        return bool(self.counts) and all(count.units for count in self.counts[-3:])

    def reported_since(self, at: datetime) -> bool:
        """Whether it has a later count."""
        return self.last is not None and self.last.at > at

    @cached_property
    def entries(self) -> list[Entry]:
        """Counts and movements in the order in which they happened. `source` indexes `deliveries`."""
        arrivals = (self._arrival(source, delivery) for source, delivery in enumerate(self.deliveries))
        movements = [arrival for arrival in arrivals if arrival.units]
        movements += map(self._outflow, self.losses)
        movements += map(self._outflow, self.loans)
        counts = self.counts
        if not counts and movements:  # the opening stock holds until something happens
            counts = [Count(min(m.earliest for m in movements) - SECOND, self.station.opening_stock)]
        return ledger(counts, movements, self._usual_use, self.selling_day)

    @cached_property
    def use(self) -> daily_use.Use:
        """The daily use in force: fixed, else learned, else imported."""
        if self.station.fixed_use is not None:
            return daily_use.Use(self.station.fixed_use)
        use = daily_use.learn(self.entries if self.counts else [], self._usual_use)
        return use._replace(learned=use.learned or self.known_use is not None)

    @property
    def use_source(self) -> UseSource:
        if self.station.fixed_use is not None:
            return "fixed"
        return "learned" if self.use.learned else "imported"

    @property
    def _usual_use(self) -> float:
        known = (self.station.fixed_use, self.known_use, self.station.daily_use)
        return next(use for use in known if use is not None)

    def stock_at(self, at: datetime) -> int:
        """The estimated stock, at a time from the last count on."""
        if not self.entries:
            return self.station.opening_stock
        return round(stock_on(self.selling_day(at), self._since_last_count, self.use.daily))

    def most_held(self, at: datetime) -> int:
        """The stock at that time, had it sold at half its usual pace."""
        if not self.entries:
            return self.station.opening_stock
        return round(stock_on(self.selling_day(at), self._since_last_count, self.use.daily / 2))

    def dry_days(self, at: datetime) -> float:
        """The selling days for which it has stood empty. 0 if it has gas, or nothing is known of it."""
        return round(dry_days(self.selling_day(at), self.entries, self.use.daily), 2)

    def dry_between(self, since: datetime, until: datetime) -> float:
        """The selling days for which it stood empty in all, between those moments."""
        start, end = self.selling_day(since), self.selling_day(until)
        return round(dry_between(start, end, self.entries, self.use.daily), 2)

    def sold(self, since: datetime, until: datetime) -> float:
        """Its sales in that time, known between counts and estimated after."""
        return sold_between(self.selling_day(since), self.selling_day(until), self.entries, self.use.daily)

    @cached_property
    def made(self) -> list[Delivery]:
        """Those told of, and those assumed that nothing speaks against."""
        return [self.deliveries[entry.source] for entry in self.entries if entry.source >= 0]

    def assumed_units(self) -> int:
        """What the estimate owes to deliveries that nobody has confirmed."""
        arrivals = (entry for entry in self._since_last_count if entry.source >= 0)
        return sum(entry.units for entry in arrivals if self.deliveries[entry.source].arrived is None)

    def last_count_and_movements(self) -> int:
        """The stock with no sales taken off."""
        return max(0, sum(entry.units for entry in self._since_last_count))

    def count_age_days(self, at: datetime) -> float:
        """The selling days since its last count."""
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

    def _arrival(self, source: int, delivery: Delivery) -> Transfer:
        """With the span of time in which it may really have come."""
        if isinstance(delivery, IssuedStop):
            starts, likely, ends = delivery.day_starts_at, delivery.due_at, delivery.day_ends_at
        else:
            starts, ends = self.calendar.departure(delivery.day), self.calendar.end(delivery.day)
            likely = starts + (ends - starts) / 2
        word = delivery.first_word
        if word is None:
            evidence: Evidence = (
                "doubted" if isinstance(delivery, IssuedStop) and delivery.doubted else "assumed"
            )
            # To await an unmarked truck all day would hide an empty station.
            latest = max(likely, min(ends, likely + OVERDUE))
            return Transfer(
                likely, self.shares.get(delivery.id, delivery.units), starts, latest, evidence, source
            )

        told = self._in_order(word.at, word.id)
        if delivery.units and told <= ends:
            return Transfer(told, delivery.expected, min(told, starts), told, "told", source)
        is_same_day = self.calendar.date_of(told) == delivery.day
        if is_same_day and not delivery.units and not self._was_counted_before(starts):
            starts = told  # there is nothing to hold a count against
        was_awaited = any(told - LATE_TRUCK <= count.at <= told for count in self.counts)
        if told <= ends or (is_same_day and (was_awaited or not delivery.units)):
            likely = told
        latest = min(told, max(ends, self.calendar.departure(delivery.day + DAY) - SECOND))
        return Transfer(likely, delivery.expected, min(told, starts), latest, "told", source)

    def _outflow(self, loss: Lost | Lent) -> Transfer:
        """A count shortly before may have left them out already, but only a large loss shows in one."""
        at = self._in_order(loss.at, loss.id)
        may_show = 2 * loss.units >= self._usual_use and self._was_counted_before(at - DAY / 2)
        return Transfer(at, -loss.units, at - DAY / 2 if may_show else at, at)

    def _was_counted_before(self, at: datetime) -> bool:
        return bool(self.counts) and self.counts[0].at < at

    def _in_order(self, at: datetime, statement: int) -> datetime:
        """Telegram's times are whole seconds, and a phone that was offline sends all it holds in one."""
        if self._first_counts.get(at, statement) < statement:
            return at + SECOND / 2
        return at

    @cached_property
    def _first_counts(self) -> dict[datetime, int]:
        return {count.at: count.id for count in reversed(self.counts)}


def history(
    depot: Depot, station: StationRecord, until: datetime, days: int = daily_use.HISTORY_DAYS
) -> History:
    """Read a station's last `days`. Stops due before `until` count as made, barring word against them."""
    db, since = depot.db, until - timedelta(days=days)
    counts = [Count(*row) for row in journal.counts(db, station.id, since)]
    found = [
        d for d in deliveries.at_station(db, station.id, since.date() - DAY) if _is_made(d, since, until)
    ]
    last_counted = depot.calendar.date_of(counts[-1].at) if counts else date.min
    return History(
        station,
        counts,
        found,
        _shares(
            depot, [d for d in found if isinstance(d, IssuedStop) and d.day >= last_counted and d.is_due]
        ),
        journal.at_station(db, Lost, station.id, since),
        journal.at_station(db, Lent, station.id, since),
        network.closures(db, station.id, min([since, *(count.at for count in counts[:1])])),
        known_use.of_station(db, station.id, station.daily_use),
        depot.calendar,
    )


def _is_made(delivery: Delivery, since: datetime, until: datetime) -> bool:
    if not isinstance(delivery, IssuedStop):
        return delivery.day >= since.date()
    if delivery.due_at < since:
        return False
    return delivery.first_word is not None or (delivery.is_due and delivery.due_at < until)


def _shares(depot: Depot, unmarked: list[IssuedStop]) -> dict[int, int]:
    """A truck cannot be assumed to have left what it never loaded, or has lost, or has brought back."""
    shares = {}
    for stop in unmarked:
        if journal.may_be_short(depot.db, stop.day, stop.truck):
            load = cargo.of_truck(depot, stop.day, stop.truck, max(depot.now, stop.day_ends_at))
            shares[stop.id] = load.reckoning.shares.get(stop.id, stop.units)
    return shares


def recent(depot: Depot, station: StationRecord, at: datetime) -> History:
    """Enough for the stock now. A few days do if it is well stocked, since its use is learned daily."""
    if known_use.of_station(depot.db, station.id, station.daily_use) is not None:
        past = history(depot, station, at, days=RECENT_DAYS)
        if past.is_well_stocked and past.reported_since(at - (RECENT_DAYS - 1) * DAY):
            return past
    return history(depot, station, at)


def remember_use(depot: Depot) -> None:
    """Keep each well-stocked station's learned use, so that it outlasts weeks of empty shelves."""
    for station in network.stations(depot.db):
        past = history(depot, station, depot.now)
        if past.use_source == "learned" and past.is_well_stocked:
            known_use.put(depot.db, station.id, station.daily_use, past.use.daily)


def silent_stations(depot: Depot, day: date) -> list[StationRecord]:
    """For that day's plan: open, and with sales since their last count that no newer one shows."""
    calendar = depot.calendar
    opens, cutoff = calendar.reporting_opens(day), calendar.cutoff(day)

    def is_silent(station: StationRecord) -> bool:
        last, weekdays = journal.latest(depot.db, Counted, station.id), station.selling_weekdays
        has_sold = calendar.selling_day(cutoff, weekdays) > calendar.selling_day(opens, weekdays)
        return last is None or (last.at <= opens and has_sold)

    selling = (
        station for station in network.stations(depot.db) if not station.closed and station.fixed_use != 0
    )
    return [station for station in selling if is_silent(station)]
