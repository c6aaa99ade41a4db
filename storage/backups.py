"""Whole copies of the database, safe to take while the bot runs."""

import os
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

from storage.database import Database, StorageError, explained, format_version, read_only

_PARTS = ("", "-wal", "-shm", "-journal")  # the endings of the files that make up a database


def back_up(database: Path, target: Path) -> None:
    """Copies the database. The copy takes its name only once it is complete, checked and on the disk."""
    partial = target.with_name(f"{target.name}.partial")
    partial.unlink(missing_ok=True)
    partial.touch(mode=0o600)
    try:
        with (
            explained(target),
            closing(read_only(database)) as source,
            closing(sqlite3.connect(partial)) as copy,
        ):
            source.backup(copy)
            copy.execute("PRAGMA journal_mode = DELETE")  # one file, so it can be carried away
        if not is_sound(partial):
            raise StorageError("damaged", database)
        with partial.open("rb+") as written:
            os.fsync(written.fileno())
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


def restore(backup: Path, database: Path, keep_as: Path) -> None:
    """Puts the backup in the database's place. The database, even a damaged one, is kept as `keep_as`.

    The file is rewritten through SQLite and not replaced, so whoever has it open, as the board may, goes on
    with the restored data. A replaced file would take their later writes away with it.
    """
    if not format_version(backup):
        raise StorageError("foreign", backup)
    if not is_sound(backup):
        raise StorageError("damaged", backup)
    incoming = database.with_name(f"{database.name}.incoming")
    _remove(incoming)
    try:
        back_up(backup, incoming)
        Database(incoming).close()  # an open connection expects the current format
        try:
            _keep(database, keep_as)
            _overwrite(database, incoming)
        except (StorageError, sqlite3.DatabaseError) as error:
            if isinstance(error, StorageError) and error.trouble in ("locked", "full"):
                raise
            _move(database, keep_as)  # SQLite cannot write in it, so nobody is working in it
            incoming.replace(database)
    finally:
        _remove(incoming)


def _keep(database: Path, keep_as: Path) -> None:
    if not database.exists():
        return
    if is_sound(database):
        back_up(database, keep_as)
        return
    for ending in _PARTS:
        if Path(f"{database}{ending}").exists():
            shutil.copy(f"{database}{ending}", f"{keep_as}{ending}")


def _overwrite(database: Path, source: Path) -> None:
    def refuse_to_wait(status: int, _remaining: int, _total: int) -> None:
        if status in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):  # Python would try again for ever
            raise StorageError("locked", database)

    if not database.exists():
        _remove(database)  # a log left behind would be replayed into the restored file
        database.touch(mode=0o600)
    with (
        explained(database),
        closing(sqlite3.connect(source)) as original,
        closing(sqlite3.connect(database)) as target,
    ):
        target.execute("PRAGMA wal_autocheckpoint = 0")  # as on every connection that writes
        original.backup(target, progress=refuse_to_wait)


def _move(database: Path, target: Path) -> None:
    for ending in _PARTS:
        if Path(f"{database}{ending}").exists():
            Path(f"{database}{ending}").replace(f"{target}{ending}")


def _remove(database: Path) -> None:
    for ending in reversed(_PARTS):
        Path(f"{database}{ending}").unlink(missing_ok=True)


def is_sound(database: Path) -> bool:
    """Whether the file is whole, and every reference in it holds."""
    try:
        with explained(database), closing(read_only(database)) as connection:
            whole = connection.execute("PRAGMA quick_check").fetchall() == [("ok",)]
            return whole and not connection.execute("PRAGMA foreign_key_check").fetchall()
    except StorageError as error:
        if error.trouble != "damaged":
            raise
        return False
