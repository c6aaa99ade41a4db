"""When trucks went out of service, as the log of changes has it."""

from datetime import date, datetime
from typing import NamedTuple

from storage.database import Database


def last(db: Database, truck: str, since: datetime) -> datetime | None:
    """When it last went out of service, if that was since then."""
    sql = (
        "SELECT at FROM changes WHERE kind = 'truck_off' AND at >= ? AND subject = ? ORDER BY at DESC LIMIT 1"
    )
    at: datetime | None = db.value(sql, since, truck)
    return at


class Breakdown(NamedTuple):
    at: datetime
    repaired_at: datetime | None  # from an earlier one


def lasting(db: Database, truck: str, since: datetime, until: datetime) -> Breakdown | None:
    """The one in that time from which it had not come back by its end."""
    sql = """SELECT kind, at FROM changes
        WHERE kind IN ('truck_off', 'truck_on') AND at >= ? AND at < ? AND subject = ? ORDER BY +id"""
    breakdown, repaired_at = None, None
    for kind, at in db.rows(sql, since, until, truck):
        if kind == "truck_off" and breakdown is None:
            breakdown = Breakdown(at, repaired_at)
        elif kind == "truck_on" and breakdown is not None:
            breakdown, repaired_at = None, at
    return breakdown


def next_outing(db: Database, truck: str, after: date) -> datetime | None:
    """When it first leaves on a later day."""
    sql = """SELECT leaves_at FROM routes JOIN trips ON route = routes.id
        WHERE day > ? AND truck = ?
        AND EXISTS (SELECT 1 FROM stops WHERE trip = trips.id AND lapsed_at IS NULL)
        ORDER BY day, trips.id LIMIT 1"""
    at: datetime | None = db.value(sql, after, truck)
    return at
