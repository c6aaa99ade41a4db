"""Holds the depot's clock to the `Date` of Telegram's answers."""

import asyncio
import logging
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial

from bot.depot import clock
from bot.depot.state import Depot
from bot.link.api import Api
from bot.link.pace import Pace, stored

TRUSTED_FOR = timedelta(minutes=1)  # by the computer's clock, so that a jump either way ends it
MOST_READINGS = 3
log = logging.getLogger(__name__)


class Timekeeper:
    """Any answer can cast doubt on the clock, but only a call made for the purpose corrects it.

    A long poll or an upload cannot: the computer's clock may have been set while it was under way.
    """

    def __init__(
        self, depot: Depot, api: Api, pace: Pace, on_reading: Callable[[timedelta | None], None]
    ) -> None:
        """`on_reading` runs in a transaction. It gets how far the time moved, or None for no date."""
        self._depot, self._api, self._pace, self._on_reading = depot, api, pace, on_reading
        self._difference = depot.difference = clock.last_known(depot.db).difference
        self._agreed_at: datetime | None = None
        self._date: datetime | None = None
        self._one_reading = asyncio.Lock()
        api.on_answer = self._hear

    async def confirm(self) -> None:
        """Returns once `depot.now` can be acted on. Raises `Temporary` if that needs Telegram, in vain."""
        async with self._one_reading:
            if self._agreed_at and abs(self._depot.clock() - self._agreed_at) <= TRUSTED_FOR:
                return
            date, computer = await self._read()
            moved = self._correct(date, computer) if date else None
            await stored(self._depot.db, self._pace, partial(self._store, moved))
            self._agreed_at = computer

    def _hear(self, date: datetime | None) -> None:
        self._date, computer = date, self._depot.clock()
        if self._agreed_at is None:
            return
        if date is None or self._agrees(date, computer):
            self._agreed_at = computer
        else:
            self._agreed_at = None

    def _agrees(self, date: datetime, computer: datetime) -> bool:
        return abs(date - computer - self._difference) <= clock.TOLERANCE

    async def _read(self) -> tuple[datetime | None, datetime]:
        """Telegram's time, if it gives one, and the computer's at that moment."""
        for _reading in range(MOST_READINGS):
            asked = self._depot.clock()
            await self._api.call("getMe")
            if abs((answered := self._depot.clock()) - asked) <= clock.TOLERANCE:
                break
        return self._date, answered

    def _correct(self, date: datetime, computer: datetime) -> timedelta:
        before = self._difference
        if not self._agrees(date, computer):
            self._difference = self._depot.difference = clock.difference_from(date, computer)
            log.warning("This computer says %s and Telegram %s. Working by Telegram's time.", computer, date)
        return self._difference - before

    def _store(self, moved: timedelta | None) -> None:
        clock.remember(self._depot.db, self._difference)
        self._on_reading(moved)
