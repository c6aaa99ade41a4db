"""The connection: durable settings, transactions and migrations."""

import json
import os
import sqlite3
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import fields
from datetime import UTC, date, datetime
from importlib.resources import files
from itertools import groupby
from pathlib import Path, PurePath
from typing import Any, Literal, TypeVar
from urllib.parse import quote

Row = TypeVar("Row")
Trouble = Literal["missing", "newer", "foreign", "damaged", "locked", "full", "unwritable"]

APPLICATION_ID = 0x52505254  # "RPRT"
BUSY_SECONDS = 3.0

_PRAGMAS = (
    "journal_mode = WAL",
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
sqlite3.register_converter("INSTANT", lambda text: datetime.fromisoformat(text.decode()))
sqlite3.register_converter("DAY", lambda text: date.fromisoformat(text.decode()))
sqlite3.register_converter("FLAG", lambda text: text != b"0")
sqlite3.register_converter("JSON", json.loads)


class StorageError(Exception):
    """The file or the disk is at fault, not the data being stored."""

    def __init__(self, trouble: Trouble, path: Path) -> None:
        super().__init__(f"{path}: {trouble}")
        self.trouble, self.path = trouble, path


@contextmanager
def explained(path: Path) -> Iterator[None]:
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
    """A journal left by a power cut has to be rolled back before anything can be read, and that writes."""
    mode = "rw" if Path(f"{path}-journal").exists() else "ro"
    return sqlite3.connect(f"{file_uri(path.resolve())}?mode={mode}", uri=True)


def file_uri(path: PurePath) -> str:
    """SQLite refuses a host, so a Windows share goes in the path: file:////server/share."""
    return f"file://{'/' * (path.drive[1:2] == ':')}{quote(os.fsencode(path.as_posix()), '/:')}"


def format_version(path: Path) -> int:
    """Read without writing, so that a file which is refused stays untouched."""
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
    def __init__(self, path: Path, *, create: bool = False) -> None:
        self.path = path
        self.on_commit: list[Callable[[], None]] = []
        if create and not path.exists():
            path.touch(mode=0o600)
        version = format_version(path)
        with explained(path):
            self._connection = sqlite3.connect(
                path, timeout=BUSY_SECONDS, isolation_level=None, detect_types=sqlite3.PARSE_DECLTYPES
            )
        for pragma in _PRAGMAS:
            self.run(f"PRAGMA {pragma}")
        self._migrate(version)

    def _migrate(self, version: int) -> None:
        for number, script in enumerate(migrations()[version:], version + 1):
            stamp = f"PRAGMA user_version = {number}; PRAGMA application_id = {APPLICATION_ID};"
            with explained(self.path):
                self._connection.executescript(f"BEGIN IMMEDIATE; {script}\n{stamp} COMMIT;")

    def close(self) -> None:
        self._connection.close()

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """All or nothing. Inside another it is a savepoint, so one failure spares the rest of a batch."""
        nested = self._connection.in_transaction
        self.run("SAVEPOINT step" if nested else "BEGIN IMMEDIATE")
        try:
            yield
            self.run("RELEASE step" if nested else "COMMIT")
        except BaseException:
            if self._connection.in_transaction:  # a full disk may have rolled it back already
                for statement in ("ROLLBACK TO step", "RELEASE step") if nested else ("ROLLBACK",):
                    self.run(statement)
            raise
        for listener in () if nested else self.on_commit:
            listener()

    def run(self, sql: str, *parameters: object) -> int:
        """Returns how many rows changed."""
        with explained(self.path):
            return self._connection.execute(sql, parameters).rowcount

    def insert(self, table: str, **values: object) -> int:
        """Returns the new row's id."""
        sql = f"INSERT INTO {table} ({', '.join(values)}) VALUES ({_marks(values)}) RETURNING rowid"
        return int(self.value(sql, *values.values()))

    def upsert(self, table: str, key: str, /, **values: object) -> None:
        updates = ", ".join(f"{column} = excluded.{column}" for column in values)
        insertion = f"INSERT INTO {table} ({', '.join(values)}) VALUES ({_marks(values)})"
        self.run(f"{insertion} ON CONFLICT ({key}) DO UPDATE SET {updates}", *values.values())

    def rows(self, sql: str, *parameters: object) -> Sequence[Any]:
        with explained(self.path):
            return self._connection.execute(sql, parameters).fetchall()

    def all(self, make: Callable[..., Row], sql: str, *parameters: object) -> list[Row]:
        return [make(*row) for row in self.rows(sql, *parameters)]

    def one(self, make: Callable[..., Row], sql: str, *parameters: object) -> Row | None:
        return next(iter(self.all(make, sql, *parameters)), None)

    def value(self, sql: str, *parameters: object) -> Any:
        return self.one(lambda value: value, sql, *parameters)


def columns(record: type[Any]) -> str:
    """A dataclass's fields as a SELECT list, so that the two cannot drift apart."""
    return ", ".join(field.name for field in fields(record))


def _marks(values: dict[str, object]) -> str:
    return ", ".join("?" * len(values))
