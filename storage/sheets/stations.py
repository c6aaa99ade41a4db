"""Lists of stations, with the depot's row if they have one."""

import hashlib
from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from datetime import time

from storage.records import StationRow
from storage.sheets.findings import Findings, Spot, refusal
from storage.sheets.grid import Row
from storage.sheets.headers import Field, names_depot
from storage.sheets.hours import opening_hours
from storage.sheets.numerals import Notation
from storage.sheets.places import Sighting, read_place
from storage.sheets.tables import MOST_ID_CHARACTERS, Table, fields_of
from storage.sheets.trucks import truck_rules

MOST_STATIONS = 10_000
MOST_COVER_DAYS = 1000

STATION_ONLY: tuple[Field, ...] = (
    *("address", "lat", "lon", "point", "daily_use", "stock", "cover_days"),
    *("opens", "closes", "opens_minute", "closes_minute", "pinned_truck", "barred_trucks"),
)


def prepare(table: Table, rows: Iterable[Row]) -> None:
    """Apart from `Register.read`, which has to wait until all the trucks are known."""
    table.choose_columns(("id", "station", "name", "capacity", *STATION_ONLY))
    if "from" not in fields_of(table.header):
        table.choose_columns(["to"])  # the paper calls stations “destinos”
    for other in ("station", "to"):
        table.stand_in("id", other)
        table.stand_in("name", other)
        table.columns.pop(other, None)
    if "id" not in table.columns and "name" not in table.columns:
        raise refusal("no_id_column", table.spot)
    if ("lat" in table.columns) != ("lon" in table.columns):
        table.findings.fault("half_place_columns", table.spot)
    table.take_rows(rows, "id" if "id" in table.columns else "name", MOST_STATIONS)


@dataclass
class Register:
    """The stations of all the files. Two files may each tell a part of one station."""

    stored: Collection[str]
    trucks: Collection[str]
    departure: time
    findings: Findings
    rows: dict[str, StationRow] = field(default_factory=dict)
    places: list[Sighting] = field(default_factory=list)
    depot: Sighting | None = None
    depot_ids: set[str] = field(default_factory=set)
    _covers: dict[float, Spot] = field(default_factory=dict)
    _sources: dict[str, list[tuple[Table, Row]]] = field(default_factory=dict)

    def read(self, table: Table) -> None:
        ids = [table.id(row) for row in table.rows] if "id" in table.columns else _ids_from_names(table)
        for station_id, row in zip(ids, table.rows, strict=True):
            if self._is_depot(table, row):
                self._add_depot(table, row)
                continue
            station = self._station(table, row, station_id or "")  # a row with no id has other faults too
            self._add_cover(table, row)
            if station_id:
                self._add(table, row, station)
        if len(self.rows) > MOST_STATIONS:
            self.findings.fault("too_many_rows", table.spot)

    def _is_depot(self, table: Table, row: Row) -> bool:
        labels = table.text(row, "id"), table.text(row, "name")
        sells = table.says(row, "daily_use") and table.text(row, "daily_use").strip("0.,")
        is_station = labels[0] in self.stored or labels[0] in self.rows
        return not sells and not is_station and any(map(names_depot, labels))

    def _add_depot(self, table: Table, row: Row) -> None:
        self.depot_ids.add(table.text(row, "id"))
        place = read_place(table, row)
        if place and self.depot and place.point != self.depot.point:
            self.findings.fault("second_depot", table.spot.at(row.number), other=self.depot.spot)
        self.depot = self.depot or place

    def _station(self, table: Table, row: Row, station_id: str) -> StationRow:
        if place := read_place(table, row):
            self.places.append(place)
        opens, closes = opening_hours(table, row, self.departure)
        pinned, barred = truck_rules(table, row, self.trucks)
        return StationRow(
            id=station_id,
            daily_use=table.number(row, "daily_use", Notation.amount),
            stock=table.number(row, "stock", Notation.units),
            name=table.text(row, "name") or None,
            address=table.text(row, "address") or None,
            lat=place.point[0] if place else None,
            lon=place.point[1] if place else None,
            capacity=table.number(row, "capacity", Notation.capacity),
            opens_minute=opens,
            closes_minute=closes,
            pinned_truck=pinned,
            barred_trucks=barred,
        )

    def _add(self, table: Table, row: Row, station: StationRow) -> None:
        sources = self._sources.setdefault(station.id, [])
        merged = _merged(self.rows.get(station.id, station), station)
        if sources and (merged is None or sources[-1][0] is table):
            first = sources[-1][0].spot.at(sources[-1][1].number)
            self.findings.fault("duplicate_id", table.where(row, "id"), station.id, first)
        elif merged:
            self.rows[station.id] = merged
            sources.append((table, row))

    def _add_cover(self, table: Table, row: Row) -> None:
        days = table.number(row, "cover_days", Notation.amount)
        if days is not None:
            self._covers.setdefault(days, table.where(row, "cover_days"))

    def cover_days(self) -> float | None:
        """The depot has one target. A column that varies is likelier each station's cover today."""
        if len(self._covers) > 1:
            self.findings.note("uneven_cover", next(iter(self._covers.values())))
            return None
        for days, spot in self._covers.items():
            if not 0 < days <= MOST_COVER_DAYS:
                self.findings.fault("too_large" if days else "too_small", spot, f"{days:g}")
            return days
        return None

    def require_daily_use(self) -> None:
        lacking: dict[Spot, list[str]] = {}
        for station, sources in self._sources.items():
            if station in self.stored or any(table.says(row, "daily_use") for table, row in sources):
                continue
            table, row = max(sources, key=lambda source: "daily_use" in source[0].columns)
            if "daily_use" in table.columns:
                table.fault("empty", row, "daily_use")
            else:
                lacking.setdefault(table.spot, []).append(station)
        for spot, stations in lacking.items():
            self.findings.fault("no_use_column", spot, ", ".join(stations))


def _merged(old: StationRow, new: StationRow) -> StationRow | None:
    """None if they contradict each other."""
    if old is new:
        return new
    said = {name: value for name, value in vars(new).items() if value is not None}
    if any(getattr(old, name) not in (None, value) for name, value in said.items()):
        return None
    both = replace(old, **said)
    return both if both.closes_minute is None or both.closes_minute >= (both.opens_minute or 0) else None


def _ids_from_names(table: Table) -> list[str | None]:
    """Never from the row's number, which would make a station another one when the list is sorted."""
    table.findings.note("ids_from_names", table.spot)
    times = Counter(table.text(row, "name") for row in table.rows)
    return [_id_from_name(table, row, shared=times[table.text(row, "name")] > 1) for row in table.rows]


def _id_from_name(table: Table, row: Row, *, shared: bool) -> str | None:
    name, address = table.text(row, "name"), table.text(row, "address")
    if not address or (name and not shared and len(name) <= MOST_ID_CHARACTERS):
        return table.id(row, "name")
    degrees = (table.text(row, part).replace(",", ".").rstrip("0") for part in ("lat", "lon"))
    mark = hashlib.sha256(" ".join([name, address, *degrees]).encode()).hexdigest()[:6]
    return f"{name[:24].strip()} {mark}".strip()
