"""The record of what happened. Nothing is deleted: a correction marks the old fact as replaced or undone."""

from dataclasses import dataclass, replace
from datetime import date, datetime
from typing import Literal

from storage.database import Database, columns

Kind = Literal[
    "count",  # full cylinders at a station
    "empties",  # empty ones there
    "lost",  # full ones that left a station or a truck unsold
    "delivered",  # the driver's word on a delivery; 0 is a skip
    "received",  # the station's word on it
    "collected",  # the empties taken away with it
    "missed",  # the station says that a truck which was due has not come
    "leftover",  # full ones that the driver brings back
]


@dataclass(frozen=True)
class Fact:
    kind: Kind
    station: str | None  # None for what happened aboard a truck
    units: int
    at: datetime  # when it happened, however late it was told
    author: str
    person: int | None = None
    chat: int | None = None
    message: int | None = None
    told_at: datetime | None = None  # by default, `at`
    truck: str | None = None
    day: date | None = None  # the working day, for all but counts of full or empty cylinders
    stop: int | None = None
    extra: int | None = None  # in place of `stop`, for a delivery that was not planned
    note: str | None = None
    unexplained_rise: bool = False
    replaces: int | None = None
    id: int = 0


_FACTS = f"SELECT {columns(Fact)} FROM facts"
_CURRENT = f"{_FACTS} WHERE state = 'current'"
_NEWEST = "ORDER BY at DESC, id DESC LIMIT 1"


def add(db: Database, fact: Fact) -> Fact:
    if fact.replaces:
        db.run("UPDATE facts SET state = 'replaced' WHERE id = ?", fact.replaces)
    values = vars(fact) | {"id": None, "told_at": fact.told_at or fact.at}
    return replace(fact, id=db.insert("facts", **values))


def withdraw(db: Database, fact: Fact, state: Literal["replaced", "undone"] = "undone") -> None:
    db.run("UPDATE facts SET state = ? WHERE id = ?", state, fact.id)


def current(db: Database, fact_id: int) -> Fact | None:
    return db.one(Fact, f"{_CURRENT} AND id = ?", fact_id)


def replaced_by(db: Database, fact: Fact) -> Fact | None:
    return db.one(Fact, f"{_FACTS} WHERE id = ?", fact.replaces)


def reinstate(db: Database, fact: Fact, beside: Fact) -> None:
    """On the delivery that the fact which replaced it had come to belong to."""
    db.run("UPDATE facts SET state = 'current' WHERE id = ?", fact.id)
    db.run("UPDATE facts SET replaces = NULL WHERE id = ?", beside.id)
    attach(db, fact, beside.truck, beside.stop, beside.extra)


def attach(db: Database, fact: Fact, truck: str | None, stop: int | None, extra: int | None) -> None:
    """Which delivery a word is about is our reading of it, and may change when another word comes."""
    db.run("UPDATE facts SET truck = ?, stop = ?, extra = ? WHERE id = ?", truck, stop, extra, fact.id)


def bring_back(db: Database, now: datetime) -> None:
    """A count dated in the future, by a clock that ran fast, would bury every real one after it."""
    db.run("UPDATE facts SET at = ?1, told_at = ?1 WHERE person IS NULL AND told_at > ?1", now)


def new_extra(db: Database) -> int:
    return int(db.value("SELECT coalesce(max(id), 0) + 1 FROM facts"))


def of_message(db: Database, chat: int | None, message: int | None) -> list[Fact]:
    return db.all(Fact, f"{_CURRENT} AND chat = ? AND message = ? ORDER BY id", chat, message)


def last_told(db: Database, person: int, since: datetime) -> Fact | None:
    return db.one(Fact, f"{_CURRENT} AND person = ? AND told_at >= ? ORDER BY id DESC LIMIT 1", person, since)


def word(db: Database, kind: Kind, stop: int | None, extra: int | None) -> Fact | None:
    """The one of that kind that stands on a delivery."""
    return db.one(Fact, f"{_CURRENT} AND kind = ? AND {'stop' if stop else 'extra'} = ?", kind, stop or extra)


def latest(db: Database, kind: Kind, station: str) -> Fact | None:
    return db.one(Fact, f"{_CURRENT} AND station = ? AND kind = ? {_NEWEST}", station, kind)


def last_imported(db: Database, station: str, kind: Kind = "count") -> Fact | None:
    return db.one(
        Fact, f"{_CURRENT} AND station = ? AND kind = ? AND person IS NULL {_NEWEST}", station, kind
    )


def counts(db: Database, station: str, since: datetime) -> list[tuple[datetime, int, int]]:
    """Time, units and id, oldest first from the last one before `since`. Read for every report, so slim."""
    these = "FROM facts WHERE state = 'current' AND station = ?1 AND kind = 'count'"
    start = f"coalesce((SELECT max(at) {these} AND at <= ?2), ?2)"
    return list(db.rows(f"SELECT at, units, id {these} AND at >= {start} ORDER BY at, id", station, since))


def at_station(db: Database, kind: Kind, station: str, since: datetime) -> list[Fact]:
    sql = f"{_CURRENT} AND station = ? AND kind = ? AND at >= ? ORDER BY at, id"
    return db.all(Fact, sql, station, kind, since)


def of_days(db: Database, kind: Kind, first: date, last: date) -> list[Fact]:
    return db.all(Fact, f"{_CURRENT} AND day BETWEEN ? AND ? AND kind = ? ORDER BY id", first, last, kind)


def on_extras(db: Database, first: date, last: date, station: str | None = None) -> list[Fact]:
    sql = f"{_CURRENT} AND extra IS NOT NULL AND day BETWEEN ? AND ?"
    if station is None:
        return db.all(Fact, sql, first, last)
    return db.all(Fact, f"{sql} AND station = ?", first, last, station)


def every(db: Database, kind: Kind) -> list[Fact]:
    return db.all(Fact, f"{_CURRENT} AND kind = ? ORDER BY at, id", kind)


def mention_empties(db: Database) -> bool:
    sql = "SELECT 1 FROM facts WHERE kind IN ('empties', 'collected') AND state = 'current' LIMIT 1"
    return bool(db.value(sql))


def known_use(db: Database, station: str, imported: float) -> float | None:
    return db.one(float, "SELECT daily FROM known_use WHERE station = ? AND imported = ?", station, imported)


def put_known_use(db: Database, station: str, imported: float, daily: float) -> None:
    db.upsert("known_use", "station", station=station, imported=imported, daily=daily)
