"""Issued plans. Every revision is kept; one per date is in force."""

import zlib
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Literal

from storage.database import Database, columns

Origin = Literal["cutoff", "send", "replan"]


@dataclass(frozen=True)
class IssuedPlan:
    day: date
    revision: int
    origin: Origin
    issued_at: datetime
    leaves_at: datetime
    ends_at: datetime


_IN_FORCE = f"SELECT {columns(IssuedPlan)} FROM plans WHERE state = 'current'"


def add(db: Database, issue: IssuedPlan, document: bytes) -> None:
    db.run("UPDATE plans SET state = 'revised' WHERE day = ? AND state = 'current'", issue.day)
    db.insert("plans", document=zlib.compress(document), **vars(issue))


def cancel(db: Database, day: date) -> None:
    db.run("UPDATE plans SET state = 'cancelled' WHERE day = ? AND state = 'current'", day)


def in_force(db: Database, day: date) -> IssuedPlan | None:
    return db.one(IssuedPlan, f"{_IN_FORCE} AND day = ?", day)


def at_departure(db: Database, day: date) -> IssuedPlan | None:
    """The revision that the trucks left with."""
    leaves_at = "SELECT leaves_at FROM plans WHERE day = ?1 AND state = 'current'"
    sql = f"SELECT {columns(IssuedPlan)} FROM plans WHERE day = ?1 AND leaves_at = ({leaves_at})"
    revisions = db.all(IssuedPlan, f"{sql} ORDER BY revision", day)
    in_time = [issue for issue in revisions if issue.issued_at < issue.leaves_at]
    return in_time[-1] if in_time else next(iter(revisions), None)


def since(db: Database, first: date) -> list[IssuedPlan]:
    """Those in force, earliest first."""
    return db.all(IssuedPlan, f"{_IN_FORCE} AND day >= ? ORDER BY day", first)


def latest(db: Database) -> IssuedPlan | None:
    return db.one(IssuedPlan, f"{_IN_FORCE} ORDER BY day DESC LIMIT 1")


def last_revision(db: Database, day: date) -> int:
    """Cancelled ones count, so that no number is printed on two different plans."""
    return int(db.value("SELECT coalesce(max(revision), 0) FROM plans WHERE day = ?", day))


def document(db: Database, issue: IssuedPlan) -> bytes:
    sql = "SELECT document FROM plans WHERE day = ? AND revision = ?"
    return zlib.decompress(db.value(sql, issue.day, issue.revision))


def unfinished(db: Database, now: datetime) -> list[IssuedPlan]:
    """Those in force whose day is not over, earliest first."""
    return [issue for issue in since(db, now.date() - timedelta(days=3)) if issue.ends_at > now]
