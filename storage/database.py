"""The connection: durable settings, transactions and migrations."""

import json
import os
import sqlite3
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import fields
from datetime import UTC, date, datetime
from functools import lru_cache
from importlib.resources import files
from itertools import groupby
from pathlib import Path, PurePath
from typing import Any, Literal, TypeVar
from urllib.parse import quote

Row = TypeVar("Row")
Trouble = Literal["missing", "newer", "foreign", "damaged", "locked", "full", "unwritable", "old_sqlite"]

APPLICATION_ID = 0x52505254  # "RPRT"
OLDEST_SQLITE = (3, 35)  # for RETURNING and DROP COLUMN
BUSY_SECONDS = 3.0
UPGRADE_SECONDS = 120.0  # to wait while another process migrates the same file
LOG_BYTES = 4_000_000  # past this, the write-ahead log is folded into the database

_PRAGMAS = (
    "wal_autocheckpoint = 0",  # see `Database._checkpoint`
    f"journal_size_limit = {LOG_BYTES}",
    "synchronous = FULL",
    "foreign_keys = ON",
    "temp_store = MEMORY",  # or every savepoint writes to a scratch file
    "cache_size = -24000",  # kB; a station's counts lie on as many pages as there are days
)

_TROUBLES: dict[int, Trouble] = {
    sqlite3.SQLITE_BUSY: "locked",
    sqlite3.SQLITE_LOCKED: "locked",
    sqlite3.SQLITE_FULL: "full",
    sqlite3.SQLITE_CORRUPT: "damaged",
    sqlite3.SQLITE_NOTADB: "damaged",
    sqlite3.SQLITE_IOERR: "unwritable",
    sqlite3.SQLITE_CANTOPEN: "unwritable",
    sqlite3.SQLITE_READONLY: "unwritable",
}

sqlite3.register_adapter(datetime, lambda at: at.astimezone(UTC).isoformat(timespec="seconds"))
sqlite3.register_adapter(date, date.isoformat)
sqlite3.register_adapter(dict, json.dumps)
sqlite3.register_adapter(list, json.dumps)
# Times repeat: a plan's are read with each of its stops, and most statements hold the same one twice.
sqlite3.register_converter("INSTANT", lru_cache(4096)(lambda text: datetime.fromisoformat(text.decode())))
sqlite3.register_converter("DAY", lru_cache(512)(lambda text: date.fromisoformat(text.decode())))
sqlite3.register_converter("FLAG", lambda text: text != b"0")
sqlite3.register_converter("JSON", json.loads)


class StorageError(Exception):
    """The file or the disk is at fault, not the data being stored."""

    def __init__(self, trouble: Trouble, path: Path) -> None:
        super().__init__(f"{path}: {trouble}")
        self.trouble, self.path = trouble, path


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """Raises `StorageError` in place of those of SQLite's errors that a user can cure."""
    try:
        yield
    except sqlite3.DatabaseError as error:
        if trouble := _TROUBLES.get(getattr(error, "sqlite_errorcode", 0) & 0xFF):
            raise StorageError(trouble, path) from error
        raise


def migrations() -> list[str]:
    """One step per format, in order. The scripts that share a number are one step, a file per subject."""
    folder = files("storage") / "migrations"
    names = sorted(script.name for script in folder.iterdir() if script.name.endswith(".sql"))
    steps = (step for _number, step in groupby(names, lambda name: name.partition("_")[0]))
    return ["\n".join((folder / name).read_text("utf-8") for name in step) for step in steps]


def read_only(path: Path) -> sqlite3.Connection:
    """A connection for looking. It writes only to roll back a journal that a power cut has left."""
    mode = "rw" if Path(f"{path}-journal").exists() else "ro"
    return sqlite3.connect(f"{file_uri(path.resolve())}?mode={mode}", uri=True)


def file_uri(path: PurePath) -> str:
    """The path as SQLite takes it. It refuses a host, so a Windows share becomes file:////server/share."""
    address = quote(os.fsencode(path.as_posix()), "/:")
    if path.drive.endswith(":"):
        return f"file:///{address}"
    return f"file://{address}"


def format_version(path: Path) -> int:
    """The file's format, read without writing, so that a file which is refused stays untouched."""
    if sqlite3.sqlite_version_info < OLDEST_SQLITE:
        raise StorageError("old_sqlite", path)
    if not path.is_file():
        raise StorageError("missing", path)
    with explained(path), closing(read_only(path)) as probe:
        version, application, tables = probe.execute(
            "SELECT *, (SELECT count(*) FROM sqlite_master) FROM pragma_user_version, pragma_application_id"
        ).fetchone()
    if version > len(migrations()):
        raise StorageError("newer", path)
    if tables and application != APPLICATION_ID:
        raise StorageError("foreign", path)
    return int(version)


class Database:
    """One thread's connection to a depot's file, which opening brings up to the current format."""

    def __init__(self, path: Path, *, create: bool = False) -> None:
        self.path = path
        self.on_commit: list[Callable[[], None]] = []
        if create and not path.exists():
            path.touch(mode=0o600)
        is_old = format_version(path) < len(migrations())
        self._log = Path(f"{path.resolve()}-wal")
        with explained(path):
            self._connection = sqlite3.connect(
                path, timeout=BUSY_SECONDS, isolation_level=None, detect_types=sqlite3.PARSE_DECLTYPES
            )
        try:
            self._start_log()
            for pragma in _PRAGMAS:
                self.run(f"PRAGMA {pragma}")
            if is_old:
                self._migrate()
        except BaseException:
            self.close()  # or Windows would not let a restore move the file
            raise

    def _start_log(self) -> None:
        """When two processes switch a file to WAL at once, SQLite refuses one without waiting."""
        gives_up = time.monotonic() + BUSY_SECONDS
        while True:
            try:
                self.run("PRAGMA journal_mode = WAL")
                return
            except StorageError as error:
                if error.trouble != "locked" or time.monotonic() > gives_up:
                    raise
            time.sleep(0.05)

    def _migrate(self) -> None:
        """Each step reads the format under the write lock, since another process may be migrating too."""
        steps = migrations()
        self.run(f"PRAGMA busy_timeout = {UPGRADE_SECONDS * 1000:.0f}")
        while True:
            with self.transaction():
                version = self.value("PRAGMA user_version")
                if version > len(steps):
                    raise StorageError("newer", self.path)
                if version == len(steps):
                    break
                for statement in _statements(steps[version]):
                    self.rows(statement)
                self.run(f"PRAGMA user_version = {version + 1}")
                self.run(f"PRAGMA application_id = {APPLICATION_ID}")
        self.run(f"PRAGMA busy_timeout = {BUSY_SECONDS * 1000:.0f}")

    def _checkpoint(self) -> None:
        """Folds a long write-ahead log into the database, while no other connection can write.

        SQLite would do it unasked, but without that lock. Up to version 3.51.2, a commit that restarts the
        log just as another connection begins a checkpoint can corrupt the file.
        """
        with suppress(OSError, sqlite3.OperationalError):  # the commit stands, and the next one tries again
            if self._log.stat().st_size <= LOG_BYTES:
                return
            self._connection.execute("BEGIN IMMEDIATE")
            try:
                with closing(sqlite3.connect(self.path)) as other:  # none can do it inside a transaction
                    other.execute("PRAGMA wal_checkpoint(PASSIVE)")
            finally:
                self._connection.execute("ROLLBACK")

    def close(self) -> None:
        self._connection.close()

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """All or nothing. Inside another it is a savepoint, so one failure spares the rest of a batch."""
        nested = self._connection.in_transaction
        if nested:
            begin, commit, roll_back = "SAVEPOINT step", "RELEASE step", ["ROLLBACK TO step", "RELEASE step"]
        else:
            begin, commit, roll_back = "BEGIN IMMEDIATE", "COMMIT", ["ROLLBACK"]
        self.run(begin)
        try:
            yield
            self.run(commit)
        except BaseException:
            if self._connection.in_transaction:  # a full disk may have rolled it back already
                for statement in roll_back:
                    self.run(statement)
            raise
        if not nested:
            self._checkpoint()
            for listener in self.on_commit:
                listener()

    def run(self, sql: str, *parameters: object) -> int:
        """Executes a statement, and returns how many rows it changed."""
        with explained(self.path):
            return self._connection.execute(sql, parameters).rowcount

    def insert(self, table: str, **values: object) -> int:
        """Adds a row, and returns its id."""
        sql = f"INSERT INTO {table} ({', '.join(values)}) VALUES ({_marks(values)}) RETURNING rowid"
        return int(self.value(sql, *values.values()))

    def upsert(self, table: str, key: str, /, **values: object) -> None:
        """Inserts a row, or updates the one that has the same `key` columns."""
        updates = ", ".join(f"{column} = excluded.{column}" for column in values)
        insertion = f"INSERT INTO {table} ({', '.join(values)}) VALUES ({_marks(values)})"
        self.run(f"{insertion} ON CONFLICT ({key}) DO UPDATE SET {updates}", *values.values())

    def rows(self, sql: str, *parameters: object) -> Sequence[Any]:
        """A query's rows, as tuples."""
        with explained(self.path):
            return self._connection.execute(sql, parameters).fetchall()

    def all(self, make: Callable[..., Row], sql: str, *parameters: object) -> list[Row]:
        """A query's rows, each passed to `make`."""
        return [make(*row) for row in self.rows(sql, *parameters)]

    def one(self, make: Callable[..., Row], sql: str, *parameters: object) -> Row | None:
        """A query's first row, passed to `make`; None if it has none."""
        return next(iter(self.all(make, sql, *parameters)), None)

    def value(self, sql: str, *parameters: object) -> Any:
        """The one column of a query's first row; None if it has none."""
        return self.one(lambda value: value, sql, *parameters)


def columns(record: type[Any]) -> str:
    """A dataclass's fields as a SELECT list, so that the two cannot drift apart."""
    return ", ".join(field.name for field in fields(record))


def _statements(script: str) -> Iterator[str]:
    """One by one, because `executescript` would first commit, and so let go of the lock."""
    statement = ""
    for piece in script.split(";"):
        statement += f"{piece};"
        if sqlite3.complete_statement(statement):  # not so within a string, a comment or a trigger
            yield statement
            statement = ""
    yield statement


def _marks(values: dict[str, object]) -> str:
    return ", ".join("?" * len(values))
