"""Updates exactly as Telegram handed them over, kept until they have been acted on."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from storage.database import Database, columns


@dataclass(frozen=True)
class ReceivedUpdate:
    id: int
    sender: int
    payload: Any
    received_at: datetime
    attempts: int


def add(db: Database, key: str, sender: int, payload: dict[str, Any], at: datetime) -> None:
    """Stores an update. A second copy, handed over again after a crash, is ignored."""
    sql = "INSERT OR IGNORE INTO inbox (key, sender, payload, received_at) VALUES (?, ?, ?, ?)"
    db.run(sql, key, sender, payload, at)


def waiting(db: Database, except_from: Collection[int], most: int) -> list[ReceivedUpdate]:
    """The oldest updates that have not been acted on, but for those of some senders."""
    others = "sender NOT IN (SELECT value FROM json_each(?))"
    sql = f"SELECT {columns(ReceivedUpdate)} FROM inbox WHERE NOT done AND {others} ORDER BY id LIMIT ?"
    return db.all(ReceivedUpdate, sql, list(except_from), most)


def finish(db: Database, update_id: int) -> None:
    """Marks an update as acted on. It is kept, so that a copy of it is still recognised."""
    db.run("UPDATE inbox SET done = 1 WHERE id = ?", update_id)


def count_attempt(db: Database, update_id: int) -> None:
    """Notes that handling it has failed once more."""
    db.run("UPDATE inbox SET attempts = attempts + 1 WHERE id = ?", update_id)


def prune(db: Database, before: datetime) -> None:
    """Forgets the finished updates that came before then."""
    db.run("DELETE FROM inbox WHERE done AND received_at < ?", before)
