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
    """The stored correction, which is zero until Telegram has been heard to differ."""
    if (note := settings.note(db, "clock")) is None:
        return Correction()
    stored = json.loads(note)
    return Correction(timedelta(seconds=stored["seconds"]), stored["told"])


def difference_from(telegram: datetime, computer: datetime) -> timedelta:
    """What to add to the computer's time. It is zero where they agree, as its clock is the finer."""
    difference = timedelta(seconds=round((telegram - computer).total_seconds()))
    return difference if abs(difference) > TOLERANCE else timedelta(0)


def remember(db: Database, difference: timedelta, *, told: bool = False) -> None:
    """Stores the difference. Once told of it, the dispatchers stay told until the clocks agree again."""
    known = last_known(db)
    if known.told and difference:
        told = True
    if Correction(difference, told) != known:
        settings.put_note(db, "clock", json.dumps({"seconds": difference.total_seconds(), "told": told}))
