"""Keeping statements. None is deleted or edited: one that is corrected or taken back only stops standing."""

from collections.abc import Collection, Sequence
from dataclasses import fields, replace
from datetime import date, datetime
from operator import itemgetter
from typing import Any, TypeVar, get_args

from storage.database import Database
from storage.ledger.statements import Counted, EmptiesCounted, Lent, OnDelivery, OnTruck, Statement

Some = TypeVar("Some", bound=Statement)
Stocktake = TypeVar("Stocktake", bound=Counted | EmptiesCounted)

_NEWEST = "ORDER BY at DESC, id DESC LIMIT 1"


class _Query:
    """Reads statements of some kinds, with only the columns that those have."""

    def __init__(self, kinds: object) -> None:
        names = {kind: [field.name for field in fields(kind)] for kind in get_args(kinds)}
        columns = ["kind", *sorted({name for own in names.values() for name in own})]
        self.select = f"SELECT {', '.join(columns)} FROM statements"
        self.is_of_kind = f"kind IN ({', '.join(repr(kind.kind) for kind in names)})"
        self._types = {
            kind.kind: (kind, own, itemgetter(*map(columns.index, own))) for kind, own in names.items()
        }

    def read(self, db: Database, sql: str, *parameters: object) -> list[Any]:
        """Each row as the type of its kind."""
        found = []
        for row in db.rows(sql, *parameters):
            kind, names, pick = self._types[row[0]]
            statement = object.__new__(kind)  # as pickle does: a frozen class's __init__ is slow
            vars(statement).update(zip(names, pick(row), strict=True))
            found.append(statement)
        return found


_ANY, _WORDS, _LOADS = _Query(Statement), _Query(OnDelivery), _Query(OnTruck)
_STANDING = f"{_ANY.select} WHERE state = 'current'"


def _first(found: Sequence[Some]) -> Some | None:
    return found[0] if found else None


def add(db: Database, statement: Some) -> Some:
    """Store it in place of the one that it replaces. Returns it with its id."""
    if statement.replaces:
        db.run("UPDATE statements SET state = 'replaced' WHERE id = ?", statement.replaces)
    values = vars(statement) | {"id": None, "kind": statement.kind, "units": statement.units}
    return replace(statement, id=db.insert("statements", **values))


def withdraw(db: Database, statement: Statement) -> None:
    """Take it back."""
    db.run("UPDATE statements SET state = 'undone' WHERE id = ?", statement.id)


def reinstate(db: Database, statement: Statement) -> None:
    """Let it stand again, now that its correction is taken back."""
    db.run("UPDATE statements SET state = 'current' WHERE id = ?", statement.id)


def bring_back(db: Database, now: datetime) -> None:
    """Date anew what was imported by a clock that ran fast, or it would bury every real count after it."""
    for imported in _ANY.read(db, f"{_STANDING} AND person IS NULL AND told_at > ? ORDER BY at, id", now):
        add(db, replace(imported, at=now, told_at=now, replaces=imported.id))


def last_id(db: Database) -> int:
    """It grows with every statement stored."""
    return int(db.value("SELECT coalesce(max(id), 0) FROM statements"))


def standing(db: Database, statement_id: int) -> Statement | None:
    """That statement, unless it has been corrected or taken back."""
    return _first(_ANY.read(db, f"{_STANDING} AND id = ?", statement_id))


def corrected_by(db: Database, statement: Statement) -> Statement | None:
    """The one that it replaced."""
    return _first(_ANY.read(db, f"{_ANY.select} WHERE id = ? AND state = 'replaced'", statement.replaces))


def of_message(db: Database, chat: int | None, message: int | None) -> list[Statement]:
    """What stands of one chat message."""
    return _ANY.read(db, f"{_STANDING} AND chat = ? AND message = ? ORDER BY id", chat, message)


def last_told(db: Database, person: int, since: datetime) -> Statement | None:
    """The last that stands of what a person has said."""
    sql = f"{_STANDING} AND person = ? AND told_at >= ? ORDER BY id DESC LIMIT 1"
    return _first(_ANY.read(db, sql, person, since))


def told_between(db: Database, since: datetime, until: datetime) -> list[Statement]:
    """All that stands of what was said in that time, both ends included."""
    return _ANY.read(db, f"{_STANDING} AND told_at BETWEEN ? AND ? ORDER BY told_at, id", since, until)


def latest(db: Database, kind: type[Stocktake], station: str) -> Stocktake | None:
    """A station's newest count, of full or of empty cylinders."""
    return _first(_ANY.read(db, f"{_STANDING} AND station = ? AND kind = ? {_NEWEST}", station, kind.kind))


def last_imported(db: Database, kind: type[Stocktake], station: str) -> Stocktake | None:
    """A station's newest count from a spreadsheet."""
    sql = f"{_STANDING} AND station = ? AND kind = ? AND person IS NULL {_NEWEST}"
    return _first(_ANY.read(db, sql, station, kind.kind))


def counts(db: Database, station: str, since: datetime) -> Sequence[tuple[datetime, int, int]]:
    """Time, units and id, oldest first from the last one before `since`. Read for every report, so slim."""
    these = "FROM statements WHERE state = 'current' AND station = ?1 AND kind = 'count'"
    start = f"coalesce((SELECT max(at) {these} AND at <= ?2), ?2)"
    return db.rows(f"SELECT at, units, id {these} AND at >= {start} ORDER BY at, id", station, since)


def at_station(db: Database, kind: type[Some], station: str, since: datetime) -> list[Some]:
    """A station's statements of one kind, oldest first."""
    sql = f"{_STANDING} AND station = ? AND kind = ? AND at >= ? ORDER BY at, id"
    return _ANY.read(db, sql, station, kind.kind, since)


def of_days(db: Database, kind: type[Some], first: date, last: date) -> list[Some]:
    """The statements of one kind on those working days. A station's counts belong to no day."""
    sql = f"{_STANDING} AND kind = ? AND day BETWEEN ? AND ? ORDER BY +id"
    return _ANY.read(db, sql, kind.kind, first, last)


def every(db: Database, kind: type[Some]) -> list[Some]:
    """All that stand of one kind, oldest first."""
    return _ANY.read(db, f"{_STANDING} AND kind = ? ORDER BY at, id", kind.kind)


def on_deliveries(
    db: Database, first: date, last: date, stations: Collection[str] | None
) -> list[OnDelivery]:
    """The words on what reached those stations, or any, on those days."""
    days = f"{_WORDS.select} WHERE state = 'current' AND day BETWEEN ?1 AND ?2"
    if stations is None:
        return _WORDS.read(db, f"{days} AND {_WORDS.is_of_kind}", first, last)
    wanted = "IN (SELECT value FROM json_each(?3))"
    words = f"{days} AND station {wanted} AND +{_WORDS.is_of_kind} AND kind != '{Lent.kind}'"
    loans = f"{days} AND taker {wanted} AND +kind = '{Lent.kind}'"
    return _WORDS.read(db, f"{words} UNION ALL {loans}", first, last, list(stations))


def on_trucks(db: Database, first: date, last: date) -> list[OnTruck]:
    """What was said of the trucks' loads on those days, oldest first."""
    sql = f"{_STANDING} AND day BETWEEN ? AND ? AND {_LOADS.is_of_kind} AND station IS NULL ORDER BY at, id"
    return _ANY.read(db, sql, first, last)


def stations_visited(db: Database, day: date, truck: str) -> list[str]:
    """Those at which the truck is said to have left something."""
    sql = """SELECT DISTINCT station FROM statements
        WHERE state = 'current' AND kind IN ('delivered', 'received') AND day = ? AND truck = ?"""
    return [station for (station,) in db.rows(sql, day, truck)]


def has_complaint(db: Database, day: date, truck: str) -> bool:
    """Whether any station has said that this truck has not come."""
    sql = "SELECT 1 FROM statements WHERE state = 'current' AND kind = 'missed' AND day = ? AND truck = ?"
    return bool(db.value(sql, day, truck))


def is_load_told(db: Database, day: date, truck: str) -> bool:
    """Whether anybody has said what the truck took on."""
    sql = "SELECT 1 FROM statements WHERE state = 'current' AND kind = 'loaded' AND day = ? AND truck = ?"
    return bool(db.value(sql, day, truck))


def is_gate_told(db: Database, day: date, truck: str) -> bool:
    """Whether anybody has said what the truck took on or brought back."""
    sql = """SELECT 1 FROM statements
        WHERE state = 'current' AND kind IN ('loaded', 'back', 'leftover') AND day = ? AND truck = ?"""
    return bool(db.value(sql, day, truck))


def may_be_short(db: Database, day: date, truck: str) -> bool:
    """Whether anything was said that could leave the truck with less than its stops were to get."""
    sql = f"""SELECT 1 FROM statements WHERE state = 'current' AND day = ?1 AND truck = ?2
        AND kind IN ('loaded', 'back', 'leftover', 'handed', 'sold', 'lost', 'delivered')
        AND ({_LOADS.is_of_kind} OR units > coalesce((SELECT units FROM stops WHERE id = stop), 0)) LIMIT 1"""
    return bool(db.value(sql, day, truck))


def mention_empties(db: Database) -> bool:
    """Whether anybody has ever counted or collected empties at a station."""
    sql = "SELECT 1 FROM statements WHERE kind IN ('empties', 'collected') AND state = 'current' LIMIT 1"
    return bool(db.value(sql))
