"""Plans that are made and not issued. A day's last is the kept one; those before it serve to undo."""

import zlib
from datetime import date

from storage.database import Database

MOST_STEPS = 30


def add(db: Database, day: date, document: bytes) -> None:
    """Makes it the day's last, and forgets the steps that are too far back."""
    db.insert("drafts", day=day, document=zlib.compress(document, 1))
    newest = "SELECT id FROM drafts WHERE day = ?1 ORDER BY id DESC LIMIT ?2"
    db.run(f"DELETE FROM drafts WHERE day = ?1 AND id NOT IN ({newest})", day, MOST_STEPS)


def last_id(db: Database, day: date) -> int:
    """0 if there is none. Ids are never used again."""
    return int(db.value("SELECT coalesce(max(id), 0) FROM drafts WHERE day = ?", day))


def latest_day(db: Database, first: date) -> date | None:
    """Of the days from `first` on, the one whose draft was made last."""
    found = db.all(lambda day: day, "SELECT day FROM drafts WHERE day >= ? ORDER BY id DESC LIMIT 1", first)
    return next(iter(found), None)


def count(db: Database, day: date) -> int:
    """How many steps the day has."""
    return int(db.value("SELECT count(*) FROM drafts WHERE day = ?", day))


def last(db: Database, day: date) -> bytes | None:
    """The kept one, as JSON."""
    return db.one(zlib.decompress, "SELECT document FROM drafts WHERE id = ?", last_id(db, day))


def drop_last(db: Database, day: date) -> None:
    """Goes back one step."""
    db.run("DELETE FROM drafts WHERE id = ?", last_id(db, day))


def drop(db: Database, day: date) -> None:
    """Forgets all the day's drafts."""
    db.run("DELETE FROM drafts WHERE day = ?", day)


def prune(db: Database, before: date) -> None:
    """Forgets the drafts of earlier days."""
    db.run("DELETE FROM drafts WHERE day < ?", before)
