"""Stock counts. None is ever deleted: a correction marks the old one as replaced or undone."""

from dataclasses import dataclass
from datetime import datetime

from storage.database import Database, columns


@dataclass(frozen=True)
class Report:
    station: str
    stock: int
    at: datetime  # when it was sent, however late it arrived
    author: str
    person: int | None = None
    chat: int | None = None
    message: int | None = None
    unexplained_rise: bool = False


_CURRENT = f"SELECT {columns(Report)} FROM reports WHERE state = 'current'"


def add(db: Database, report: Report) -> None:
    db.insert("reports", **vars(report))


def of_message(db: Database, chat: int | None, message: int | None) -> Report | None:
    return db.one(Report, f"{_CURRENT} AND chat = ? AND message = ?", chat, message)


def withdraw_message(db: Database, chat: int | None, message: int | None) -> None:
    sql = "UPDATE reports SET state = 'replaced' WHERE state = 'current' AND chat = ? AND message = ?"
    db.run(sql, chat, message)


def undo_last(db: Database, person: int, since: datetime) -> Report | None:
    last = (
        "SELECT id FROM reports WHERE person = ? AND state = 'current' AND at >= ? ORDER BY id DESC LIMIT 1"
    )
    found = db.value(last, person, since)
    db.run("UPDATE reports SET state = 'undone' WHERE id = ?", found)
    return db.one(Report, f"SELECT {columns(Report)} FROM reports WHERE id = ?", found)


def recent(db: Database, station: str, since: datetime) -> list[Report]:
    """Oldest first, from the last one before `since`."""
    start = "SELECT max(at) FROM reports WHERE state = 'current' AND station = ?1 AND at <= ?2"
    sql = f"{_CURRENT} AND station = ?1 AND at >= coalesce(({start}), ?2) ORDER BY at, id"
    return db.all(Report, sql, station, since)


def latest(db: Database, station: str) -> Report | None:
    return db.one(Report, f"{_CURRENT} AND station = ? ORDER BY at DESC, id DESC LIMIT 1", station)


def last_imported(db: Database, station: str) -> Report | None:
    return db.one(
        Report, f"{_CURRENT} AND station = ? AND chat IS NULL ORDER BY at DESC, id DESC LIMIT 1", station
    )


def every(db: Database) -> list[Report]:
    return db.all(Report, f"{_CURRENT} ORDER BY at, id")
