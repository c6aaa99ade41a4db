"""Settings, the program's own notes, and the log of who changed what."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from storage.database import Database, columns

Note = Literal["first_run", "bot_name", "invented_map", "clock", "columns", "policy_is_default"]


@dataclass(frozen=True)
class LoggedChange:
    at: datetime
    author: str
    kind: str
    subject: str
    value: str


def as_json(db: Database) -> str:
    """Every setting that has been stored, as one JSON object."""
    return str(db.value("SELECT json_group_object(key, json(value)) FROM settings"))


def put(db: Database, key: str, json: str) -> None:
    db.upsert("settings", "key", key=key, value=json)


def note(db: Database, key: Note) -> str | None:
    """Something that the program keeps for itself, such as the bot's name. It is no setting."""
    return db.one(str, "SELECT value FROM notes WHERE key = ?", key)


def put_note(db: Database, key: Note, value: str) -> None:
    db.upsert("notes", "key", key=key, value=value)


def log_change(db: Database, change: LoggedChange) -> None:
    db.insert("changes", **vars(change))


def changes(db: Database, most: int = -1) -> list[LoggedChange]:
    """The latest lines of the change log, newest first."""
    return db.all(LoggedChange, f"SELECT {columns(LoggedChange)} FROM changes ORDER BY id DESC LIMIT ?", most)


def last_change(db: Database, but: tuple[str, ...]) -> int:
    """The id of the change log's latest line that is of none of those kinds, or 0."""
    sql = "SELECT id FROM changes WHERE kind NOT IN (SELECT value FROM json_each(?)) ORDER BY id DESC LIMIT 1"
    return int(db.value(sql, list(but)) or 0)
