"""Whole copies of the database, safe to take while the bot runs."""

import os
import sqlite3
from contextlib import closing
from pathlib import Path

from storage.database import StorageError, explained, format_version, read_only

_SIDE_FILES = ("-wal", "-shm")


def back_up(database: Path, target: Path) -> None:
    """The copy takes its name only once it is complete, checked and on the disk."""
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
    """Put the backup in the database's place. The database, even a damaged one, moves to `keep_as`."""
    if not format_version(backup):
        raise StorageError("foreign", backup)
    if not is_sound(backup):
        raise StorageError("damaged", backup)
    incoming = database.with_name(f"{database.name}.incoming")
    back_up(backup, incoming)
    for suffix in ("", *_SIDE_FILES):  # a log left behind would be replayed into the restored file
        if (part := Path(f"{database}{suffix}")).exists():
            part.replace(f"{keep_as}{suffix}")
    incoming.replace(database)


def is_sound(database: Path) -> bool:
    try:
        with explained(database), closing(read_only(database)) as connection:
            whole = connection.execute("PRAGMA quick_check").fetchall() == [("ok",)]
            return whole and not connection.execute("PRAGMA foreign_key_check").fetchall()
    except StorageError as error:
        if error.trouble != "damaged":
            raise
        return False
