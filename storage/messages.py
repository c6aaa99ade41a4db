"""What staff wrote: the text of recent messages, and the remarks that go on to the dispatchers."""

from dataclasses import dataclass
from datetime import datetime

from storage.database import Database, columns


@dataclass(frozen=True)
class Remark:
    person: int
    name: str
    posts: list[list[str]]  # role and subject, as they were then
    text: str
    at: datetime
    attachment: int | None = None  # the id of its message, if that holds more than text
    id: int | None = None


_REMARKS = f"SELECT {columns(Remark)} FROM remarks"


def last_text(db: Database, chat: int, message: int) -> str | None:
    return db.one(str, "SELECT text FROM messages WHERE chat = ? AND message = ?", chat, message)


def texts_between(db: Database, chat: int, after: int, before: int) -> list[str]:
    """What was written in a chat between two of its messages."""
    sql = "SELECT text FROM messages WHERE chat = ? AND message > ? AND message < ?"
    return db.all(str, sql, chat, after, before)


def put_text(db: Database, chat: int, message: int, text: str, at: datetime) -> None:
    db.upsert("messages", "chat, message", chat=chat, message=message, text=text, at=at)


def prune_texts(db: Database, before: datetime) -> None:
    db.run("DELETE FROM messages WHERE at < ?", before)


def add_remark(db: Database, remark: Remark) -> None:
    db.insert("remarks", **vars(remark))


def remarks_since(db: Database, since: datetime) -> list[Remark]:
    return db.all(Remark, f"{_REMARKS} WHERE at >= ? ORDER BY id", since)


def waiting_remarks(db: Database) -> list[Remark]:
    return db.all(Remark, f"{_REMARKS} WHERE NOT passed ORDER BY person, id")


def mark_passed(db: Database, person: int) -> None:
    db.run("UPDATE remarks SET passed = 1 WHERE NOT passed AND person = ?", person)
