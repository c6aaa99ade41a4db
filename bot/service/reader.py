"""The inbox into the handlers. An update's effect, its replies and its "done" are one transaction."""

import asyncio
import logging
import time

from bot.chat import router
from bot.depot.state import Depot
from bot.link.pace import CommitSignal, Pace, stored
from storage import inbox
from storage.database import StorageError

BATCH = 25  # one sync to the disk serves them all
TURNS_BETWEEN_BATCHES = 20  # of the event loop: enough for a whole poll, so storing runs ahead of reading
MOST_ATTEMPTS = 3
FLOOD_BURST, FLOOD_PER_SECOND = 300, 5  # a dispatcher typing in every station stays far below this
log = logging.getLogger(__name__)


class Floodgate:
    """A leaky bucket per sender. What does not fit waits in the inbox; nothing is dropped."""

    def __init__(self, per_second: float) -> None:
        self._cost = 1 / per_second
        self._empty_at: dict[int, float] = {}

    def is_shut(self, sender: int, now: float) -> bool:
        """Whether that sender's next update has to wait."""
        return self._empty_at.get(sender, now) - now > FLOOD_BURST * self._cost

    def count(self, sender: int, now: float) -> None:
        """Notes one update read."""
        self._empty_at[sender] = max(self._empty_at.get(sender, now), now) + self._cost

    def shut(self, now: float) -> list[int]:
        """Every sender who has to wait."""
        self._empty_at = {sender: at for sender, at in self._empty_at.items() if at > now}
        return [sender for sender in self._empty_at if self.is_shut(sender, now)]


class Reader:
    def __init__(self, depot: Depot, pace: Pace) -> None:
        self._depot, self._pace = depot, pace
        self._commits = CommitSignal(depot.db)
        self._gate = Floodgate(FLOOD_PER_SECOND * pace.speed)

    async def run(self) -> None:
        """Reads for ever, waking at each commit."""
        while True:
            await self.catch_up()
            await self._commits.wait(self._pace.tick)

    async def catch_up(self) -> None:
        """Act on all that waits, a flood aside."""
        flooding: set[int] = set()
        while True:
            flooding.update(self._gate.shut(time.monotonic()))
            if not inbox.waiting(self._depot.db, flooding, 1):
                return
            await stored(self._depot.db, self._pace, lambda: self._read_batch(flooding))
            for _ in range(TURNS_BETWEEN_BATCHES):
                await asyncio.sleep(0)

    def _read_batch(self, flooding: set[int]) -> None:
        held = set()  # once one of a sender's updates waits, the later ones wait behind it
        for update in inbox.waiting(self._depot.db, flooding, BATCH):
            now = time.monotonic()
            if update.sender in held or self._gate.is_shut(update.sender, now) or not self._read(update):
                held.add(update.sender)
            else:
                self._gate.count(update.sender, now)

    def _read(self, update: inbox.ReceivedUpdate) -> bool:
        db = self._depot.db
        try:
            with db.transaction():
                router.handle(self._depot, update.payload, update.received_at)
        except StorageError:
            raise
        except Exception:
            log.exception("Update %s of the inbox could not be handled.", update.id)
            if update.attempts + 1 < MOST_ATTEMPTS:
                inbox.count_attempt(db, update.id)
                return False
            router.apologise(self._depot, update.sender)
        inbox.finish(db, update.id)
        return True
