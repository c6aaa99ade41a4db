"""One clock: the computer's, corrected by its last known difference from Telegram's."""

import json
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from storage import settings
from storage.database import Database

Clock = Callable[[], datetime]

TOLERANCE = timedelta(seconds=30)  # an answer can take this long over a poor link
MUCH = timedelta(minutes=2)  # worth telling somebody


class Correction(NamedTuple):
    difference: timedelta = timedelta(0)  # Telegram's time less the computer's
    told: bool = False  # to the dispatchers, since the two clocks last agreed


def wall_clock() -> datetime:
    return datetime.now(UTC)


def last_known(db: Database) -> Correction:
    if (note := settings.note(db, "clock")) is None:
        return Correction()
    stored = json.loads(note)
    return Correction(timedelta(seconds=stored["seconds"]), stored["told"])


def difference_from(telegram: datetime, computer: datetime) -> timedelta:
    """Zero where they agree: the computer's clock is then the finer of the two."""
    difference = timedelta(seconds=round((telegram - computer).total_seconds()))
    return difference if abs(difference) > TOLERANCE else timedelta(0)


def remember(db: Database, difference: timedelta, *, told: bool = False) -> None:
    known = last_known(db)
    new = Correction(difference, told or (known.told and bool(difference)))
    if new != known:
        settings.put_note(db, "clock", json.dumps({"seconds": difference.total_seconds(), "told": new.told}))
