"""The part of Telegram that the bot meets: its queue of updates, its limits, and faults on request."""

import itertools
import json
import re
import threading
import time
from collections import defaultdict, deque
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, ClassVar

from bot.depot.state import Clock

TOKEN = "1000:a-token-for-the-loopback-server"
BOT = {"id": 1000, "is_bot": True, "first_name": "Reparto", "username": "reparto_demo_bot"}
Json = dict[str, Any]


class ApiError(Exception):
    def __init__(self, status: int, description: str, retry_after: int | None = None) -> None:
        self.status, self.description, self.retry_after = status, description, retry_after


class Dropped(Exception):
    """The connection is cut with no answer. Raised after a call, it is a send that arrived unconfirmed."""


class Intercepted(Exception):
    """Something on the way answers in Telegram's place, by a clock of its own."""

    def __init__(self, status: int, body: bytes = b"<html>Access denied</html>") -> None:
        self.status, self.body = status, body


@dataclass(frozen=True)
class Sent:
    chat: int
    text: str
    buttons: dict[str, str]  # data by label
    filename: str | None
    document: bytes | None
    id: int = 0  # its own message id
    from_chat_id: int | None = None  # with `message_id`, the original of a copy or a forward
    message_id: int | None = None
    seconds: float = field(default_factory=time.monotonic)


Fault = Callable[[str, Json], None]  # given the method and its arguments; may raise or sleep


class Telegram:
    def __init__(self, clock: Clock, speed: float = 1) -> None:
        self.clock, self.speed = clock, speed
        self.sent: list[Sent] = []
        self.by_chat: dict[int, list[Sent]] = defaultdict(list)
        self.menus: dict[int, list[Json]] = {}
        self.files: dict[str, bytes] = {}
        self.blocked: set[int] = set()
        self.webhook = False
        self.gives_date = True
        self.before: Fault = lambda _method, _arguments: None
        self.after: Fault = lambda _method, _arguments: None
        self.refusals: list[ApiError] = []  # the times that the bot broke a limit
        self.update_ids = itertools.count(1)
        self.message_ids = itertools.count(1_000_000)  # clear of the phones' own
        self.queue: deque[Json] = deque()
        self._changed = threading.Condition()
        self._recent: dict[int | None, deque[float]] = defaultdict(deque)
        self._polls = 0

    def push(self, **content: object) -> None:
        """Queues an update for the bot, and wakes its poll."""
        with self._changed:
            self.queue.append({"update_id": next(self.update_ids), **content})
            self._changed.notify_all()

    def call(self, token: str, method: str, arguments: Json) -> object:
        """Answers one call of the Bot API, or raises ApiError as Telegram would."""
        self.before(method, arguments)
        if token != TOKEN:
            raise ApiError(401, "Unauthorized")
        if (handler := self._METHODS.get(method)) is None:
            raise ApiError(404, "Not Found")
        with self._changed:
            result = handler(self, arguments)
        self.after(method, arguments)
        return result

    def hang_up(self) -> None:
        """End the poll that is waiting, as a newer one would."""
        with self._changed:
            self._polls += 1
            self._changed.notify_all()

    def _get_updates(self, arguments: Json) -> object:
        if self.webhook:
            raise ApiError(409, "Conflict: can't use getUpdates method while webhook is active")
        self.hang_up()
        poll = self._polls
        while self.queue and self.queue[0]["update_id"] < int(arguments.get("offset", 0)):
            self.queue.popleft()
        self._changed.wait_for(lambda: self.queue or self._polls != poll, float(arguments.get("timeout", 0)))
        if self._polls != poll:
            raise ApiError(409, "Conflict: terminated by other getUpdates request")
        return list(itertools.islice(self.queue, 100))

    def _send(self, arguments: Json) -> object:
        chat = int(arguments["chat_id"])
        filename, document = arguments.get("document", (None, None))
        original = [int(arguments[key]) for key in ("from_chat_id", "message_id") if key in arguments]
        if filename or original:
            text, most_units = arguments.get("caption", ""), 1024
        else:
            text, most_units = arguments.get("text", ""), 4096
        rows = json.loads(arguments.get("reply_markup", "{}")).get("inline_keyboard", [])
        buttons = {key["text"]: key["callback_data"] for row in rows for key in row}
        if chat in self.blocked:
            raise ApiError(403, "Forbidden: bot was blocked by the user")
        self._require(bool(filename or original or text.strip()), "message text is empty")
        self._require(len(text.encode("utf-16-le")) <= 2 * most_units, "message is too long")
        self._require(sum(map(len, rows)) <= 100 and all(len(row) <= 8 for row in rows), "too many buttons")
        self._require(all(len(data.encode()) <= 64 for data in buttons.values()), "BUTTON_DATA_INVALID")
        self._limit_rate(chat)
        message = Sent(chat, text, buttons, filename, document, next(self.message_ids), *original)
        self.sent.append(message)
        self.by_chat[chat].append(message)
        return {
            "message_id": message.id,
            "date": int(self.clock().timestamp()),
            "chat": {"id": chat, "type": "private"},
        }

    def _limit_rate(self, chat: int) -> None:
        now = time.monotonic() * self.speed
        limits = {None: (30, 1), chat: (1, 1) if chat > 0 else (20, 60)}
        for key, (most, seconds) in limits.items():
            recent = self._recent[key]
            while recent and recent[0] <= now - seconds:
                recent.popleft()
            if len(recent) >= most:
                self.refusals.append(refusal := ApiError(429, "Too Many Requests", retry_after=seconds))
                raise refusal
        for key in limits:
            self._recent[key].append(now)

    def _require(self, holds: bool, fault: str) -> None:
        if not holds:
            self.refusals.append(refusal := ApiError(400, f"Bad Request: {fault}"))
            raise refusal

    def _set_menu(self, arguments: Json) -> object:
        commands = json.loads(arguments.get("commands", "[]"))
        for entry in commands:
            self._require(bool(re.fullmatch(r"[a-z0-9_]{1,32}", entry["command"])), "BOT_COMMAND_INVALID")
            self._require(0 < len(entry["description"]) <= 256, "BOT_COMMAND_DESCRIPTION_INVALID")
        self.menus[json.loads(arguments["scope"])["chat_id"]] = commands
        return True

    def _get_file(self, arguments: Json) -> object:
        if (file_id := arguments["file_id"]) not in self.files:
            raise ApiError(400, "Bad Request: invalid file_id")
        about = {"file_path": f"documents/{file_id}", "file_size": len(self.files[file_id])}
        return {"file_id": file_id, "file_unique_id": file_id, **about}

    def _delete_webhook(self, _arguments: Json) -> object:
        self.webhook = False
        return True

    _METHODS: ClassVar[dict[str, Callable[["Telegram", Json], object]]] = {
        "getMe": lambda _self, _arguments: BOT,
        "getUpdates": _get_updates,
        "getFile": _get_file,
        "sendMessage": _send,
        "sendDocument": _send,
        "copyMessage": _send,
        "forwardMessage": _send,
        "setMyCommands": _set_menu,
        "deleteMyCommands": _set_menu,
        "deleteWebhook": _delete_webhook,
        "answerCallbackQuery": lambda _self, _arguments: True,
    }
