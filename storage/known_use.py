"""The daily use last learned from a station's well-stocked days. Importing another figure voids it."""

from storage.database import Database


def of_station(db: Database, station: str, imported: float) -> float | None:
    """Its last learned daily use, if that was learned while `imported` was the station's own figure."""
    return db.one(float, "SELECT daily FROM known_use WHERE station = ? AND imported = ?", station, imported)


def put(db: Database, station: str, imported: float, daily: float) -> None:
    """Keep it in place of the last."""
    db.upsert("known_use", "station", station=station, imported=imported, daily=daily)
