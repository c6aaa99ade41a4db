"""The Bot API through python-telegram-bot, with its many errors sorted into the few that matter."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from typing import Any

import httpx
from telegram import Bot, InputFile, error
from telegram.request import HTTPXRequest
from telegram.warnings import PTBUserWarning

from bot.link.http import date_of, is_telegrams
from bot.proxies import client_options
from storage.outbox import ApiCall

MOST_CALLS = 64  # under way at once
PATIENCE_SECONDS = 30  # the library's 5 s is too short for a poor link
SLOWEST_UPLOAD = 500  # bytes a second
UPDATE_KINDS = ["message", "edited_message", "callback_query", "my_chat_member"]


class Temporary(Exception):
    """Worth trying again."""

    def __init__(self, cause: str, retry_after: float | None = None) -> None:
        super().__init__(cause)
        self.retry_after = retry_after


class WrongToken(Temporary):
    """Fatal to whoever polls. A queued message waits for the token to be put right."""


class NotFound(Temporary):
    """Telegram's answer to a malformed token."""


class Rejected(Exception):
    """Will fail again however often it is tried."""


class Blocked(Rejected):
    """The chat is closed to the bot."""


class Api:
    def __init__(self, token: str, url: str) -> None:
        # Answers are taken raw, because one update that the library cannot parse would block its batch.
        warnings.filterwarnings("ignore", category=PTBUserWarning)
        self._http = HTTPXRequest(
            connection_pool_size=MOST_CALLS + 4,
            connect_timeout=PATIENCE_SECONDS,
            read_timeout=PATIENCE_SECONDS,
            write_timeout=PATIENCE_SECONDS,
            pool_timeout=PATIENCE_SECONDS,
            httpx_kwargs=client_options(url) | {"event_hooks": {"response": [self._vet]}},
        )
        self._bot = Bot(token, f"{url}/bot", f"{url}/file/bot", self._http, self._http)
        self.on_answer: Callable[[datetime | None], None] = lambda _date: None

    async def _vet(self, response: httpx.Response) -> None:
        """The library goes by the status alone, and would take a proxy's 403 for a user's block."""
        if response.request.method == "GET" and response.is_success:
            return  # a file
        await response.aread()
        if not is_telegrams(response):
            raise error.NetworkError(f"the answer was not Telegram's: HTTP {response.status_code}")
        self.on_answer(date_of(response))

    async def close(self) -> None:
        """Closes the connections."""
        await self._http.shutdown()

    async def call(
        self, method: str, arguments: dict[str, Any] | None = None, wait_seconds: float = 0
    ) -> Any:
        """Any method's raw result. `wait_seconds` is added to the usual patience."""
        seconds = PATIENCE_SECONDS + wait_seconds
        with _sorted_errors():
            return await self._bot.do_api_request(
                method, arguments, read_timeout=seconds, write_timeout=seconds
            )

    async def updates(self, offset: int | None, wait_seconds: int) -> list[dict[str, Any]]:
        """The updates that wait. Passing an offset tells Telegram to forget everything before it."""
        arguments = {"offset": offset, "timeout": wait_seconds, "allowed_updates": UPDATE_KINDS}
        return list(await self.call("getUpdates", arguments, wait_seconds))

    async def send(self, call: ApiCall) -> int | None:
        """Makes a queued call, and returns the id of its message if it made one."""
        arguments = dict(call.arguments)
        if call.is_message:
            arguments["chat_id"] = call.chat
        if call.document is not None:
            arguments["document"] = InputFile(call.document, filename=arguments.pop("filename"))
        # Writing ends when the system has taken the file. The slow part falls in the wait for the answer.
        match await self.call(call.method, arguments, len(call.document or b"") / SLOWEST_UPLOAD):
            case {"message_id": int(message_id)}:
                return message_id
        return None

    async def download(self, file_id: str) -> bytes:
        """The content of a file that somebody sent."""
        with _sorted_errors():
            file = await self._bot.get_file(file_id)
            content = bytes(await file.download_as_bytearray())
        if file.file_size and len(content) != file.file_size:
            raise Temporary(f"{len(content)} bytes came for a file of {file.file_size}")
        return content


@contextmanager
def _sorted_errors() -> Iterator[None]:
    """`from None` throughout, because some of the library's messages hold the token."""
    try:
        yield
    except error.RetryAfter as pause:
        wait = pause.retry_after
        if isinstance(wait, timedelta):
            raise Temporary("too many requests", wait.total_seconds()) from None
        raise Temporary("too many requests", wait) from None
    except error.InvalidToken as refusal:  # also raised for a 404
        if "unauthorized" in str(refusal.__cause__ or refusal).lower():
            raise WrongToken("no such bot at that address") from None
        raise NotFound("no such bot at that address") from None
    except (error.Forbidden, error.ChatMigrated) as refusal:
        raise Blocked(refusal.message) from None
    except error.BadRequest as refusal:  # before the next clause, since it is a NetworkError too
        if "chat not found" in refusal.message.lower():
            raise Blocked(refusal.message) from None
        raise Rejected(refusal.message) from None
    except (KeyError, TypeError):
        raise Temporary("the answer was not Telegram's") from None
    except error.TelegramError as trouble:
        raise Temporary(trouble.message) from None
