"""Calls to Telegram, queued in the same transaction as their cause and kept until they have gone."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from enum import IntEnum
from typing import Any, Literal

from storage.database import Database, columns

Outcome = Literal["sent", "failed", "stale"]


class Priority(IntEnum):
    WORK = 0  # routes, plans and alerts
    REPLY = 1
    NOTICE = 2
    LAST = 3


@dataclass(frozen=True)
class ApiCall:
    chat: int
    lane: str
    method: str
    arguments: dict[str, Any]
    priority: int
    queued_at: datetime
    expires_at: datetime | None = None
    truck: str | None = None
    document: bytes | None = None
    tag: str | None = None  # what it is about, for whoever reads a reply to it or hears that it failed
    topic: str | None = None  # a newer message on it may replace this one

    @property
    def is_message(self) -> bool:
        """Whether it shows in the chat, and so counts against Telegram's rates."""
        return self.method.startswith(("send", "copy", "forward"))


def add(db: Database, call: ApiCall) -> None:
    """Queues a call."""
    db.insert("outbox", **vars(call))


def first(db: Database, except_lanes: Collection[str] = ()) -> tuple[int, ApiCall] | None:
    """The next call to make, with its id."""
    free = "state = 'queued' AND lane NOT IN (SELECT value FROM json_each(?))"
    sql = f"SELECT id, {columns(ApiCall)} FROM outbox WHERE {free} ORDER BY priority, id LIMIT 1"
    return db.one(lambda call_id, *call: (call_id, ApiCall(*call)), sql, list(except_lanes))


def waiting_since(db: Database, now: datetime) -> datetime | None:
    """When the oldest call was queued that has not gone and is still worth sending."""
    waiting = "state = 'queued' AND (expires_at IS NULL OR expires_at > ?)"
    return db.one(lambda at: at, f"SELECT queued_at FROM outbox WHERE {waiting} ORDER BY id LIMIT 1", now)


def has_gone(db: Database, topic: str) -> bool:
    """Whether somebody has been sent all their messages on that topic."""
    chats = "SELECT 1 FROM outbox WHERE topic = ? GROUP BY chat"
    return bool(db.value(f"{chats} HAVING max(state = 'sent') AND NOT max(state = 'queued')", topic))


def is_waiting_for(db: Database, chat: int) -> bool:
    """Whether anything is queued for that chat."""
    return bool(db.value("SELECT 1 FROM outbox WHERE state = 'queued' AND chat = ? LIMIT 1", chat))


def finish(db: Database, call_id: int, outcome: Outcome, message_id: int | None = None) -> None:
    """Takes a call out of the queue."""
    sql = "UPDATE outbox SET state = ?, message_id = ?, document = NULL WHERE id = ?"
    db.run(sql, outcome, message_id, call_id)


def tag_of(db: Database, chat: int, message_id: int) -> str | None:
    """Of a message that the bot sent, until it is pruned."""
    sql = "SELECT tag FROM outbox WHERE chat = ? AND message_id = ? AND tag IS NOT NULL ORDER BY id DESC"
    return db.one(str, sql, chat, message_id)


def put_last(db: Database, call_id: int) -> None:
    """Lets all other calls go before it."""
    db.run("UPDATE outbox SET priority = ? WHERE id = ?", Priority.LAST, call_id)


def drop_chat(db: Database, chat: int) -> None:
    """Gives up what is queued for one chat."""
    db.run("UPDATE outbox SET state = 'stale', document = NULL WHERE state = 'queued' AND chat = ?", chat)


def drop_topic(db: Database, topic: str) -> None:
    """Gives up what is queued on one topic."""
    db.run("UPDATE outbox SET state = 'stale', document = NULL WHERE state = 'queued' AND topic = ?", topic)


def drop_all(db: Database) -> None:
    """Gives up the whole queue."""
    db.run("UPDATE outbox SET state = 'stale', document = NULL WHERE state = 'queued'")


def prune(db: Database, before: datetime) -> None:
    """Forgets old calls that are done with."""
    db.run("DELETE FROM outbox WHERE state != 'queued' AND queued_at < ?", before)
