"""Telegram into the inbox. A batch is on the disk before the next poll tells Telegram to forget it."""

import asyncio
import hashlib
import json
import logging
import time
from contextlib import suppress
from functools import partial
from typing import Any

from bot.depot.state import Depot
from bot.language import Refusal, _
from bot.link.api import Api, NotFound, Rejected, Temporary, WrongToken
from bot.link.http import blames_the_clock
from bot.link.pace import Pace, stored
from bot.link.timekeeper import Timekeeper
from storage import inbox, settings

LONG_POLL_SECONDS = 25
FULL_BATCH = 100
ENOUGH_SHORT_BATCHES = 20  # under a steady stream the queue is never seen empty
_WRONG_TOKEN = _(
    "Telegram does not accept the bot token. "
    "Copy it again from @BotFather into `reparto init` or REPARTO_TOKEN."
)
log = logging.getLogger(__name__)


class Receiver:
    def __init__(self, depot: Depot, api: Api, pace: Pace, timekeeper: Timekeeper) -> None:
        self._depot, self._api, self._pace, self._timekeeper = depot, api, pace, timekeeper
        self._offset: int | None = None
        self._greeted = False
        self._hurry = asyncio.Event()
        self._drains: list[asyncio.Future[None]] = []

    async def drain(self) -> None:
        """Returns once all that Telegram held when this was called is in the inbox."""
        self._drains.append(drained := asyncio.get_running_loop().create_future())
        self._hurry.set()
        await drained

    async def run(self) -> None:
        """Polls for ever. Only a token that Telegram refuses ends it."""
        failures = 0
        while True:
            try:
                await self._greet()
                if self._drains:
                    await self._empty_queue()
                else:
                    await self._long_poll()
            except (Temporary, Rejected) as trouble:
                if isinstance(trouble, WrongToken) or (isinstance(trouble, NotFound) and not self._greeted):
                    raise Refusal(_WRONG_TOKEN) from None
                failures += 1
                await self._recover(trouble, failures)
            else:
                if failures:
                    log.info("Telegram answers again.")
                failures = 0

    async def _greet(self) -> None:
        if not self._greeted:
            name = (await self._api.call("getMe")).get("username", "")
            await stored(
                self._depot.db, self._pace, partial(settings.put_note, self._depot.db, "bot_name", name)
            )
            self._greeted = True
            log.info("Connected as @%s.", name)

    async def _long_poll(self) -> None:
        """Cut short for a drain. That loses nothing, since only a later poll confirms a batch."""
        self._hurry.clear()
        began = time.monotonic()
        poll = asyncio.create_task(self._api.updates(self._offset, LONG_POLL_SECONDS))
        hurry = asyncio.create_task(self._hurry.wait())
        try:
            done, _pending = await asyncio.wait((poll, hurry), return_when=asyncio.FIRST_COMPLETED)
        finally:
            poll.cancel()
            hurry.cancel()
        if poll not in done:
            return
        batch = poll.result()
        await self._store(batch)
        if not batch:
            await asyncio.sleep(self._pace.tick / 20 - (time.monotonic() - began))  # a relay may not wait

    async def _empty_queue(self) -> None:
        asked, short_batches = len(self._drains), 0
        while short_batches < ENOUGH_SHORT_BATCHES:
            batch = await self._api.updates(self._offset, 0)
            await self._store(batch)
            if not batch:
                break
            if len(batch) < FULL_BATCH:
                short_batches += 1
        for drained in self._drains[:asked]:
            if not drained.done():
                drained.set_result(None)
        del self._drains[:asked]

    async def _store(self, batch: list[dict[str, Any]]) -> None:
        def write() -> None:
            for update in batch:
                inbox.add(self._depot.db, _key(update), _sender(update), update, self._depot.now)

        await self._timekeeper.confirm()  # so that neither a message nor a drain is acted on by a wrong clock
        if batch:
            await stored(self._depot.db, self._pace, write)
        # Ids may start again lower after an idle week, so no offset outlives its batch.
        self._offset = batch[-1]["update_id"] + 1 if batch else None

    async def _recover(self, trouble: Exception, failures: int) -> None:
        cause = str(trouble).lower()
        if "webhook" in cause:
            with suppress(Temporary, Rejected):
                await self._api.call("deleteWebhook")
        elif "conflict" in cause:
            log.error("Another program is reading this bot's messages. Stop it, or reports will go astray.")
        elif failures == 1 and blames_the_clock(trouble):
            log.error("Cannot reach Telegram: this computer's date looks wrong. Set it. (%s)", trouble)
        elif failures == 1:
            log.warning("Cannot reach Telegram (%s). Trying again until it answers.", trouble)
        await asyncio.sleep(self._pace.after_failure(failures, getattr(trouble, "retry_after", None)))


def _key(update: dict[str, Any]) -> str:
    """The id alone could belong to another update from before the ids started again."""
    return hashlib.sha256(json.dumps(update, sort_keys=True).encode()).hexdigest()[:32]


def _sender(update: dict[str, Any]) -> int:
    for content in update.values():
        match content:
            case {"from": {"id": int(sender)}} if abs(sender) < 2**63:
                return sender
    return 0
