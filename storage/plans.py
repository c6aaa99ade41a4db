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


_MISDATED = timedelta(days=1)  # "now" may be when a message was sent, and Telegram holds one for a day
_IN_FORCE = f"SELECT {columns(IssuedPlan)} FROM plans WHERE state = 'current'"


def add(db: Database, issue: IssuedPlan, document: bytes) -> None:
    """Puts a revision in force, in place of the day's last."""
    db.run("UPDATE plans SET state = 'revised' WHERE day = ? AND state = 'current'", issue.day)
    db.insert("plans", document=zlib.compress(document), **vars(issue))


def cancel(db: Database, day: date) -> None:
    """Leaves the day with no plan in force."""
    db.run("UPDATE plans SET state = 'cancelled' WHERE day = ? AND state = 'current'", day)


def in_force(db: Database, day: date) -> IssuedPlan | None:
    """The day's current revision, if it has one."""
    return db.one(IssuedPlan, f"{_IN_FORCE} AND day = ?", day)


def at_departure(db: Database, day: date) -> IssuedPlan | None:
    """The revision that the trucks left with."""
    leaves_at = "SELECT leaves_at FROM plans WHERE day = ?1 AND state = 'current'"
    sql = f"SELECT {columns(IssuedPlan)} FROM plans WHERE day = ?1 AND leaves_at = ({leaves_at})"
    revisions = db.all(IssuedPlan, f"{sql} ORDER BY revision", day)
    in_time = [issue for issue in revisions if issue.issued_at < issue.leaves_at]
    return in_time[-1] if in_time else next(iter(revisions), None)


def revisions(db: Database, day: date) -> list[IssuedPlan]:
    """All that the day has had, latest first."""
    sql = f"SELECT {columns(IssuedPlan)} FROM plans WHERE day = ? AND state != 'cancelled'"
    return db.all(IssuedPlan, f"{sql} ORDER BY revision DESC", day)


def since(db: Database, first: date) -> list[IssuedPlan]:
    """Those in force, earliest first."""
    return db.all(IssuedPlan, f"{_IN_FORCE} AND day >= ? ORDER BY day", first)


def latest(db: Database, now: datetime | None = None) -> IssuedPlan | None:
    """Given the time, it passes over any that a wrong clock has dated in the future."""
    sql = f"{_IN_FORCE} AND (?1 IS NULL OR issued_at <= ?1) ORDER BY day DESC LIMIT 1"
    return db.one(IssuedPlan, sql, now and now + _MISDATED)


def reopen_days_after(db: Database, last: date) -> None:
    """Lets each later day that has no plan in force have its cutoff and its chores when it really comes."""
    later = "day > ? AND day NOT IN (SELECT day FROM plans WHERE state = 'current')"
    db.run(f"DELETE FROM chores WHERE {later}", last)
    db.run(f"UPDATE plans SET origin = 'send' WHERE origin = 'cutoff' AND {later}", last)  # one per day


def last_revision(db: Database, day: date) -> int:
    """Cancelled ones count, so that no number is printed on two different plans."""
    return int(db.value("SELECT coalesce(max(revision), 0) FROM plans WHERE day = ?", day))


def document(db: Database, issue: IssuedPlan) -> bytes:
    """That revision, as JSON."""
    sql = "SELECT document FROM plans WHERE day = ? AND revision = ?"
    return zlib.decompress(db.value(sql, issue.day, issue.revision))


def unfinished(db: Database, now: datetime) -> list[IssuedPlan]:
    """Those in force whose day is not over, earliest first. One dated by a wrong clock is not."""
    recent = since(db, now.date() - timedelta(days=3))
    return [issue for issue in recent if issue.issued_at - _MISDATED <= now < issue.ends_at]
