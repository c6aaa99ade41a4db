"""When each day's cutoff, departure and end fall. Instants are in UTC, so clock changes cannot skew them."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache

from bot.depot.settings import Settings
from bot.depot.zones import zone

DAY, MINUTE = timedelta(days=1), timedelta(minutes=1)


@dataclass(frozen=True)
class Calendar:
    """A plan's day is the local date on which its trucks leave."""

    settings: Settings
    is_off: Callable[[date], bool]

    def local(self, at: datetime) -> datetime:
        """An instant as the depot's wall clock shows it."""
        return at.astimezone(zone(self.settings.timezone))

    def date_of(self, at: datetime) -> date:
        return self.local(at).date()

    def is_working(self, day: date) -> bool:
        """Whether trucks go out that day."""
        return day.weekday() in self.settings.working_days and not self.is_off(day)

    def next_working(self, day: date, step: timedelta = DAY) -> date:
        """The first working day after that one, or before it with a step of `-DAY`."""
        day += step
        while not self.is_working(day):
            day += step
        return day

    def departure(self, day: date) -> datetime:
        """When that day's trucks leave."""
        return _instant(day, self.settings.departure, self.settings.timezone)

    def end(self, day: date) -> datetime:
        """When that day's shift ends. With no length set, it lasts as long as the selling hours."""
        minutes = self.settings.shift_minutes or 60 * self.settings.selling_hours
        return self.departure(day) + timedelta(minutes=minutes)

    def cutoff(self, day: date) -> datetime:
        """When that day's plan is made: at its dawn, or on the last evening before it with staff."""
        if self.settings.cutoff > self.settings.departure:
            day -= DAY
            while day.weekday() not in self.settings.working_days:
                day -= DAY
        return _instant(day, self.settings.cutoff, self.settings.timezone)

    def reporting_opens(self, day: date) -> datetime:
        """When counts begin to serve that day's plan. A station with none since then is silent."""
        return self.cutoff(self.next_working(day, -DAY))

    def coming(self, now: datetime) -> date:
        """The day of the next departure."""
        return self.next_working(self._last_departure_date(now))

    def running(self, now: datetime) -> date | None:
        """The working day that has begun and not yet ended, if there is one."""
        day = self._last_departure_date(now)
        if self.is_working(day) and now < self.end(day):
            return day
        return None

    def selling_day(self, at: datetime, weekdays: Collection[int] | None = None) -> float:
        """A clock that gains one whole day over the selling hours of each selling day, days off included."""
        settings = self.settings
        hours = (settings.departure, settings.timezone, tuple(weekdays or settings.selling_days))
        day = at.astimezone(zone(settings.timezone)).date()
        opens, whole, sells = _selling_shift(day, *hours)
        if at < opens:
            opens, whole, sells = _selling_shift(day - DAY, *hours)
        if not sells:
            return whole
        return whole + min((at - opens).total_seconds() / 3600 / settings.selling_hours, 1)

    def closing_time(self, day: date) -> datetime:
        """When the stations stop selling that day."""
        return self.departure(day) + timedelta(hours=self.settings.selling_hours)

    def _last_departure_date(self, at: datetime) -> date:
        day = self.date_of(at)
        return day if self.departure(day) <= at else day - DAY


@lru_cache(maxsize=1024)
def _selling_shift(
    day: date, opens: time, timezone: str, weekdays: tuple[int, ...]
) -> tuple[datetime, int, bool]:
    """When that day's selling begins, how many selling days went before it, and whether it is one."""
    weeks, weekday = divmod(day.toordinal() - 1, 7)
    before = weeks * len(weekdays) + sum(earlier < weekday for earlier in weekdays)
    return _instant(day, opens, timezone), before, weekday in weekdays


@lru_cache(maxsize=256)  # a station's history asks for the same few dozen again and again
def _instant(day: date, clock: time, timezone: str) -> datetime:
    return datetime.combine(day, clock, zone(timezone)).astimezone(UTC)
