"""The outbox out to Telegram. A call is marked once it has gone: a crash can double it, never lose it."""

import asyncio
import logging
import math
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from bot.depot.state import Depot
from bot.link.api import MOST_CALLS, Api, Blocked, Rejected, Temporary
from bot.link.pace import CommitSignal, Pace, stored
from bot.link.timekeeper import Timekeeper
from storage import outbox, people
from storage.outbox import ApiCall

log = logging.getLogger(__name__)


class Sender:
    """Each chat is a lane with its own rests, so a slow or failing one holds up no other."""

    def __init__(
        self,
        depot: Depot,
        api: Api,
        pace: Pace,
        timekeeper: Timekeeper,
        undelivered: Callable[[Depot, ApiCall], None],
        renew: Callable[[Depot, ApiCall], bool],
    ) -> None:
        """`renew` may queue newer words in place of a call that has been held up, and says if it did."""
        self._depot, self._api, self._pace, self._undelivered = depot, api, pace, undelivered
        self._timekeeper, self._renew = timekeeper, renew
        self._commits = CommitSignal(depot.db)
        self._free_at: dict[str, float] = {}  # infinite while a call is under way
        self._failures: Counter[str] = Counter()
        self._slots = asyncio.Semaphore(MOST_CALLS)

    async def run(self) -> None:
        """Sends for ever, the most urgent first."""
        async with asyncio.TaskGroup() as under_way:
            while True:
                await self._slots.acquire()
                call_id, call = await self._next()
                self._free_at[call.lane] = math.inf
                under_way.create_task(self._deliver(call_id, call))
                await asyncio.sleep(self._pace.between_messages if call.is_message else 0)

    async def _next(self) -> tuple[int, ApiCall]:
        while True:
            now = time.monotonic()
            self._free_at = {lane: at for lane, at in self._free_at.items() if at > now}
            if found := outbox.first(self._depot.db, self._free_at):
                return found
            await self._commits.wait(min([now + self._pace.tick, *self._free_at.values()]) - now)

    async def _deliver(self, call_id: int, call: ApiCall) -> None:
        rest = self._pace.within_chat(call.chat) if call.is_message else 0
        try:
            await self._attempt(call_id, call)
            del self._failures[call.lane]
        except Temporary as trouble:
            self._failures[call.lane] += 1
            if call.document or (call.is_message and self._failures[call.lane] == 1):
                log.warning("%s to chat %s failed (%s). Trying again.", call.method, call.chat, trouble)
            rest = max(rest, self._pace.after_failure(self._failures[call.lane], trouble.retry_after))
            if call.document and not trouble.retry_after:  # text may still get through where a file cannot
                await stored(self._depot.db, self._pace, partial(outbox.put_last, self._depot.db, call_id))
        self._free_at[call.lane] = time.monotonic() + rest
        self._slots.release()
        self._commits.wake()

    async def _attempt(self, call_id: int, call: ApiCall) -> None:
        db = self._depot.db
        if call.expires_at:
            await self._timekeeper.confirm()
        if call.expires_at and call.expires_at <= self._depot.now:
            await stored(db, self._pace, partial(outbox.finish, db, call_id, "stale"))
            return
        if call.topic is not None and await stored(db, self._pace, partial(self._renew, self._depot, call)):
            return
        try:
            message_id = await self._api.send(call)
        except Rejected as refusal:
            await stored(db, self._pace, partial(self._give_up, call_id, call, refusal))
        else:
            await stored(db, self._pace, partial(outbox.finish, db, call_id, "sent", message_id))

    def _give_up(self, call_id: int, call: ApiCall, refusal: Rejected) -> None:
        db = self._depot.db
        outbox.finish(db, call_id, "failed")
        if not call.is_message:
            return  # a tap answered too late, or a menu for somebody who has left
        log.warning("Telegram refused a message to chat %s: %s", call.chat, refusal)
        person = people.person(db, call.chat)
        if person and isinstance(refusal, Blocked):
            people.put(db, replace(person, blocked=True))
        self._undelivered(self._depot, call)
