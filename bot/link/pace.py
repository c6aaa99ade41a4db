"""How fast to talk to Telegram, how long to wait after a failure, and how loops wake."""

import asyncio
import logging
import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeVar

from storage.database import Database, StorageError

Result = TypeVar("Result")
log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Pace:
    """In seconds. The demo and the tests run the same code at a higher `speed`."""

    speed: float = 1

    @property
    def between_messages(self) -> float:
        return 1 / 25 / self.speed  # Telegram allows about 30 a second

    @property
    def tick(self) -> float:
        """How often each loop looks for work."""
        return 1 / self.speed

    def within_chat(self, chat: int) -> float:
        """The rest after a message to that chat."""
        return (1 if chat > 0 else 3) / self.speed  # a group takes 20 a minute

    def after_failure(self, failures: int, retry_after: float | None = None) -> float:
        """The rest before another try: what Telegram asks for, or a doubling one."""
        return (retry_after or min(2 ** min(failures - 1, 5) / 2, 15)) / self.speed


class CommitSignal:
    """Wakes a loop at each commit. Waits are bounded, because other processes commit too."""

    def __init__(self, db: Database) -> None:
        self._woken = asyncio.Event()
        db.on_commit.append(self.wake)

    def wake(self) -> None:
        self._woken.set()

    async def wait(self, seconds: float) -> None:
        """Until the next commit, or for so long at most."""
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                await self._woken.wait()
        self._woken.clear()


async def stored(db: Database, pace: Pace, write: Callable[[], Result]) -> Result:
    """Commit `write`, waiting out a full disk or a lock for as long as it takes."""
    failures = 0
    while True:
        try:
            with db.transaction():
                return write()
        except StorageError as error:
            failures += 1
            log.error("Cannot write to the database (%s). Nothing is lost; trying again.", error.trouble)
            await asyncio.sleep(pace.after_failure(failures))


async def off_loop(work: Callable[[], Result]) -> Result:
    """Like `asyncio.to_thread`, except that stopping the bot does not wait for a search to end."""
    outcome: Future[Result] = Future()
    outcome.set_running_or_notify_cancel()

    def run() -> None:
        try:
            outcome.set_result(work())
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return await asyncio.wrap_future(outcome)
