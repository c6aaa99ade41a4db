"""Reading a whole period at once, for the look back. Nothing here writes."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime
from typing import get_args

from storage.database import Database
from storage.ledger.statements import Statement


@contextmanager
def snapshot(db: Database) -> Iterator[None]:
    """Every read sees the same moment, so that the tables agree. Writers are not held up."""
    db.run("SAVEPOINT looking")
    try:
        yield
    finally:
        db.run("RELEASE looking")


def empties(db: Database, station: str, since: datetime) -> Sequence[tuple[datetime, int]]:
    """Time and units of each count of empty cylinders, oldest first."""
    these = "FROM statements WHERE state = 'current' AND station = ? AND kind = 'empties' AND at >= ?"
    return db.rows(f"SELECT at, units {these} ORDER BY at, id", station, since)


def has_records(db: Database, first: date, last: date, since: datetime, until: datetime) -> bool:
    """A route that has left, or anybody's word. A count that came in a spreadsheet is not news."""
    sql = """SELECT EXISTS (
            SELECT 1 FROM trips JOIN routes ON routes.id = route
            WHERE day BETWEEN ?1 AND ?2 AND leaves_at <= ?4
        ) OR EXISTS (
            SELECT 1 FROM statements WHERE kind IN (SELECT value FROM json_each(?5))
            AND day BETWEEN ?1 AND ?2 AND state = 'current'
        )
        OR EXISTS (
            SELECT 1 FROM statements WHERE station IN (SELECT id FROM stations)
            AND kind IN ('count', 'empties')
            AND at BETWEEN ?3 AND ?4 AND state = 'current' AND person IS NOT NULL
        )"""
    return bool(db.value(sql, first, last, since, until, [kind.kind for kind in get_args(Statement)]))
