"""The streets and their last survey, in the database, so that a backup holds them too."""

import numpy as np

from storage.database import Database
from storage.streets.joins import JoinFault
from storage.streets.network import Point
from storage.streets.street_map import StreetMap, Survey

_last_read: dict[str, StreetMap] = {}  # by digest: megabytes that every loaded plan would read again


def street_map(db: Database) -> StreetMap | None:
    """The streets that the depot keeps, if any."""
    if (digest := db.value("SELECT digest FROM streets")) is None:
        return None
    if (found := _last_read.get(digest)) is None:
        _last_read.clear()
        if found := db.one(StreetMap, "SELECT digest, network, scenery FROM streets"):
            _last_read[found.digest] = found
    return found


def put_street_map(db: Database, streets: StreetMap, surveyed: Survey) -> None:
    """Keeps these streets in place of any others."""
    with db.transaction():
        forget(db)
        db.insert(
            "streets", digest=streets.digest, network=streets.packed_network, scenery=streets.packed_scenery
        )
        put_survey(db, streets, surveyed)


def forget(db: Database) -> None:
    """Drops the streets, and their survey with them."""
    db.run("DELETE FROM streets")


def survey(db: Database, streets: StreetMap) -> Survey | None:
    """The last survey of those streets."""
    sql = "SELECT points, faults, gap_km, km, minutes FROM street_surveys WHERE streets = ?"
    return db.one(_survey, sql, streets.digest)


def surveyed_points(db: Database) -> set[Point] | None:
    """The points whose ways are known, or None if no streets are kept."""
    sql = "SELECT points FROM streets LEFT JOIN street_surveys ON street_surveys.streets = digest"
    return db.one(lambda points: set(map(tuple, points or ())), sql)


def put_survey(db: Database, streets: StreetMap, surveyed: Survey) -> None:
    """Keeps a survey, unless the streets were replaced while it was being made."""
    figures = (part.astype("<f8").tobytes() for part in (surveyed.gap_km, surveyed.km, surveyed.minutes))
    sql = "REPLACE INTO street_surveys SELECT digest, ?, ?, ?, ?, ? FROM streets WHERE digest = ?"
    db.run(sql, surveyed.points, *figures, surveyed.faults, streets.digest)


def _survey(points: list[list[float]], faults: list[JoinFault | None], *blobs: bytes) -> Survey:
    gap_km, km, minutes = (np.frombuffer(blob, "<f8") for blob in blobs)
    square = len(points), len(points)
    return Survey(
        [(lat, lon) for lat, lon in points], gap_km, faults, km.reshape(square), minutes.reshape(square)
    )
