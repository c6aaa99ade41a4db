"""The days that stations have been told to expect gas."""

from dataclasses import dataclass
from datetime import date, datetime

from storage.database import Database, columns


@dataclass(frozen=True)
class Promise:
    station: str
    day: date
    made_at: datetime  # when it was first told that day


def standing(db: Database, first: date) -> list[Promise]:
    """Those for that day or a later one, soonest first."""
    return db.all(Promise, f"SELECT {columns(Promise)} FROM promises WHERE day >= ? ORDER BY day", first)


def make(db: Database, promise: Promise) -> None:
    """Stores a promise. One that is only repeated keeps its first time."""
    sql = "INSERT OR IGNORE INTO promises (day, station, made_at) VALUES (?, ?, ?)"
    db.run(sql, promise.day, promise.station, promise.made_at)


def withdraw(db: Database, promise: Promise) -> None:
    """Ends a promise that will not be kept, or that an earlier visit has met."""
    db.run("DELETE FROM promises WHERE day = ? AND station = ?", promise.day, promise.station)
