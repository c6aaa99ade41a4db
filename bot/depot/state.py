"""What every use case is handed: the database, the clock, and the settings as they are now."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import lru_cache, partial

from bot.depot.calendar import Calendar
from bot.depot.clock import Clock, last_known, wall_clock
from bot.depot.settings import Settings
from storage import days, settings
from storage.database import Database

__all__ = ["Clock", "Depot", "wall_clock"]

_parse_settings = lru_cache(maxsize=1)(Settings.model_validate_json)


@dataclass
class Depot:
    db: Database
    clock: Clock = wall_clock  # the computer's, which may be wrong: read `now`
    planning: date | None = None  # the day whose plan is being searched, and so takes no more reports
    difference: timedelta | None = None  # from `clock` to the right time; by default the last one stored

    @property
    def now(self) -> datetime:
        """The right time, to the second."""
        difference = last_known(self.db).difference if self.difference is None else self.difference
        return (self.clock() + difference).replace(microsecond=0)

    @property
    def today(self) -> date:
        """The local date."""
        return self.calendar.date_of(self.now)

    @property
    def settings(self) -> Settings:
        """Read each time, because the command line may change them while the bot runs."""
        return _parse_settings(settings.as_json(self.db))

    @property
    def calendar(self) -> Calendar:
        """The working days and hours, by the present settings."""
        return Calendar(self.settings, partial(days.is_off, self.db))

    def log(self, author: str, kind: str, subject: object, value: object = "") -> None:
        """Adds a line to the change log."""
        settings.log_change(self.db, settings.LoggedChange(self.now, author, kind, str(subject), str(value)))
