"""Which of a sheet's counts are news. People send the same sheet again and again, with one row changed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal

from bot.depot.state import Depot
from storage.ledger import journal
from storage.ledger.statements import Counted, EmptiesCounted
from storage.records import StationRow

SAME_COUNT_WITHIN = timedelta(hours=12)

Kind = Literal["count", "empties"]

_FIELDS: dict[Kind, str] = {"count": "stock", "empties": "empties"}
STORED_AS: dict[Kind, type[Counted | EmptiesCounted]] = {"count": Counted, "empties": EmptiesCounted}


@dataclass(frozen=True)
class SheetCount:
    """A count of full or empty cylinders that a sheet gives."""

    kind: Kind
    station: str
    units: int
    at: datetime
    latest: Counted | EmptiesCounted | None  # the station's newest count of that kind until now
    replaces: int | None = None  # the fact that an earlier sheet gave for the same date


def sort_counts(
    depot: Depot, rows: Sequence[StationRow], sent_at: datetime
) -> tuple[list[SheetCount], list[SheetCount]]:
    """The new ones, and the old figures that would bury a newer count."""
    fresh: list[SheetCount] = []
    stale: list[SheetCount] = []
    for kind, field in _FIELDS.items():
        fresh += (count for row in rows for count in _dated(depot, kind, row, sent_at))
        figures = {row.id: units for row in rows if (units := getattr(row, field)) is not None}
        for count, is_fresh in _undated(depot, kind, figures, sent_at):
            (fresh if is_fresh else stale).append(count)
    return fresh, stale


def _undated(
    depot: Depot, kind: Kind, figures: dict[str, int], at: datetime
) -> Iterator[tuple[SheetCount, bool]]:
    """If most figures differ, all were counted again, and so were those that happen to be the same."""
    last = {
        station: fact
        for station in figures
        if (fact := journal.last_imported(depot.db, STORED_AS[kind], station))
    }
    same = {station: fact for station, fact in last.items() if fact.units == figures[station]}
    is_new_round = len(last) - len(same) >= max(1, sum(bool(fact.units) for fact in same.values()))
    for station, units in figures.items():
        count = SheetCount(
            kind, station, units, at, latest := journal.latest(depot.db, STORED_AS[kind], station)
        )
        if station not in same:
            yield count, True
        elif latest and latest.id != same[station].id:
            if latest.units != units:
                yield count, False
        elif is_new_round and at - same[station].at >= SAME_COUNT_WITHIN:
            yield count, True


def _dated(depot: Depot, kind: Kind, row: StationRow, sent_at: datetime) -> Iterator[SheetCount]:
    """A day's count is taken to be of the end of its selling."""
    if not row.dated_counts:
        return
    calendar, latest = depot.calendar, journal.latest(depot.db, STORED_AS[kind], row.id)
    since = calendar.departure(row.dated_counts[0].day) - timedelta(1)
    stored = journal.at_station(depot.db, STORED_AS[kind], row.id, since)
    imported = {calendar.local(fact.at).date(): fact for fact in stored if fact.person is None}
    for dated in row.dated_counts:
        units, before = getattr(dated, _FIELDS[kind]), imported.get(dated.day)
        if units is None or (before and before.units == units):
            continue
        if dated.day == calendar.local(sent_at).date():
            yield SheetCount(kind, row.id, units, sent_at, latest)
            continue
        opens = calendar.departure(dated.day)
        shuts = opens + timedelta(hours=depot.settings.selling_hours)
        at = min(shuts, calendar.local(opens).replace(hour=23, minute=59), sent_at)
        yield SheetCount(kind, row.id, units, at, latest, replaces=before.id if before else None)
