"""What is particular to one date: a day off, and the chores already done."""

from datetime import date

from storage.database import Database


def is_off(db: Database, day: date) -> bool:
    """Whether the dispatcher has made it a day off."""
    return bool(db.value("SELECT off FROM days WHERE day = ?", day))


def off_since(db: Database, first: date) -> list[date]:
    """The days off from that day on, in order."""
    return [day for (day,) in db.rows("SELECT day FROM days WHERE day >= ? AND off ORDER BY day", first)]


def set_off(db: Database, day: date, off: bool) -> None:
    db.upsert("days", "day", day=day, off=off)


def is_done(db: Database, day: date, chore: str) -> bool:
    """Whether that chore has been done for that day, and so must not be again."""
    return bool(db.value("SELECT 1 FROM chores WHERE day = ? AND name = ?", day, chore))


def mark_done(db: Database, day: date, chore: str) -> None:
    db.run("INSERT OR IGNORE INTO chores VALUES (?, ?)", day, chore)
