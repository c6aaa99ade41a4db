"""When trucks went out of service, as the log of changes has it."""

from datetime import date, datetime

from storage.database import Database


def last(db: Database, truck: str, since: datetime) -> datetime | None:
    """When it last went out of service, if that was since then."""
    sql = (
        "SELECT at FROM changes WHERE kind = 'truck_off' AND at >= ? AND subject = ? ORDER BY at DESC LIMIT 1"
    )
    at: datetime | None = db.value(sql, since, truck)
    return at


def lasting(db: Database, truck: str, since: datetime, until: datetime) -> datetime | None:
    """When it went out of service in that time, unless it also came back in it."""
    sql = """SELECT kind, at FROM changes
        WHERE kind IN ('truck_off', 'truck_on') AND at >= ? AND at < ? AND subject = ? ORDER BY +id"""
    broke_down_at = None
    for kind, at in db.rows(sql, since, until, truck):
        if kind == "truck_on":
            broke_down_at = None
        elif broke_down_at is None:
            broke_down_at = at
    return broke_down_at


def next_outing(db: Database, truck: str, after: date) -> datetime | None:
    """When it first leaves on a later day."""
    sql = """SELECT leaves_at FROM routes JOIN trips ON route = routes.id
        WHERE day > ? AND truck = ?
        AND EXISTS (SELECT 1 FROM stops WHERE trip = trips.id AND lapsed_at IS NULL)
        ORDER BY day, trips.id LIMIT 1"""
    at: datetime | None = db.value(sql, after, truck)
    return at
