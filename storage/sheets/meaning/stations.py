"""Lists of stations, with the depot's row if they have one."""

from dataclasses import replace
from functools import partial
from typing import Any

from storage.records import StationRow
from storage.sheets.findings import Findings, SheetSpot
from storage.sheets.grid import Row
from storage.sheets.headers.recognition import names_depot, suggests_depot
from storage.sheets.headers.units import selling_days_in
from storage.sheets.headers.vocabulary import CYLINDERS, LABELS, PLACE, Field
from storage.sheets.known import Known
from storage.sheets.limits import MOST_STATIONS
from storage.sheets.meaning import counts, matching
from storage.sheets.meaning.contacts import PhoneColumns
from storage.sheets.meaning.directory import Directory
from storage.sheets.meaning.hours import HOURS, opening_hours
from storage.sheets.meaning.identifiers import choose_id
from storage.sheets.meaning.matching import ListedStation
from storage.sheets.meaning.places import Sighting, km_between, read_place
from storage.sheets.meaning.trucks import truck_rules
from storage.sheets.tables.table import Table
from storage.sheets.values.flags import has_priority, is_active
from storage.sheets.values.numerals import Notation

MOST_COVER_DAYS = 1000
SAME_DEPOT_KM = 1

_LABELS: tuple[Field, ...] = ("id", "station", "name", "address")
_TERMS: tuple[Field, ...] = ("daily_use", "capacity", "cover_days", "pinned_truck", "barred_trucks")
_READ = (*_LABELS, *_TERMS, *PLACE, *counts.COUNTED, *HOURS)


def prepare(table: Table, known: Known, stored: Directory) -> bool:
    """Chooses a list's columns and rows, for `Register.read` to read later. False if it has no labels."""
    counts.set_aside_ledger(table, is_first_list=not known.stations)
    table.choose_columns(_READ)
    if rivals := table.rivals("id"):
        if "name" in table.columns:  # so “Punto” is not needed for the names
            rivals += table.rivals("station")
        choose_id(table, rivals, lambda label: bool(stored.numbered(label)))
    if "from" not in table.fields:
        table.choose_columns(["to"])  # the paper calls stations “destinos”
    for other in ("station", "to"):
        table.stand_in("id", other)
        table.stand_in("name", other)
        table.columns.pop(other, None)
    if "id" not in table.columns and "name" not in table.columns and not table.section.grid.is_map:
        table.lack("id", "no_id_column")
        return False
    if ("lat" in table.columns) != ("lon" in table.columns):
        table.lack("lon" if "lat" in table.columns else "lat", "half_place_columns")
    table.take_rows("id" if "id" in table.columns else "name")
    table.try_column("priority", has_priority)
    table.try_column("active", is_active)
    return True


def in_turn(table: Table) -> tuple[bool, bool]:
    """Lists with ids are read first, and then those that can make stations, for the others to match."""
    return not matching.has_ids(table), not matching.has_ids(table) and "daily_use" not in table.columns


class Register:
    """The stations of all the files. Two files may each tell a part of one station."""

    def __init__(self, known: Known, trucks: set[str], findings: Findings) -> None:
        self.known, self.trucks, self.findings = known, trucks, findings
        self.stored = {station.id: station for station in known.stations}
        self.rows: dict[str, StationRow] = {}
        self.places: list[Sighting] = []
        self.depot: Sighting | None = None
        self.depot_ids: set[str] = set()
        self._covers: dict[float, SheetSpot] = {}
        self._sources: dict[str, list[tuple[Table, Row]]] = {}
        self._sales: dict[str, tuple[Table, float]] = {}  # those given for more than a day

    def directory(self) -> Directory:
        """The stations as they would be after the lists that have been read."""
        read = (replace(self.stored.get(station, row), **_said(row)) for station, row in self.rows.items())
        return Directory([*(s for s in self.stored.values() if s.id not in self.rows), *read])

    def read(self, table: Table) -> None:
        """Adds the stations of one list, and the depot if it has a row there."""
        tally, entries, directory = counts.Counts(table, self.known.today), [], self.directory()
        depot_rows = self._depot_rows(table, directory)
        phones = PhoneColumns(table, of_drivers=False)
        for row in table.rows:
            if row.number in depot_rows:
                self._add_depot(table, row)
            else:
                entries.append(ListedStation(row, self._station(table, row, tally, phones)))
                self._add_cover(table, row)
        entries = self._of_use(table, matching.identify(table, entries, directory), directory)
        for row, station in entries:
            self._add(table, row, station)
        if "id" not in table.columns and any(said.id not in directory for _row, said in entries):
            self.findings.note("ids_from_names", table.spot)
        if not tally.columns and table.columns.keys() <= set(LABELS):
            self._read_nothing(table)
        elif not tally.columns:
            table.ask_about_lookalikes(["daily_use", "stock", "empties", "capacity"])
        tally.note()
        table.note_columns()
        if len(self.rows) > MOST_STATIONS:
            self.findings.fault("too_many_stations", table.spot)

    def _of_use(
        self, table: Table, entries: list[ListedStation], directory: Directory
    ) -> list[ListedStation]:
        """The entries that are stations. A phone's map has its owner's home on it too."""
        stations = [
            entry for entry in entries if entry.said.id in directory or entry.said.daily_use is not None
        ]
        if not table.section.grid.is_map or not stations:
            return entries
        for entry in entries:
            if entry.said.id not in directory and entry.said.daily_use is None:
                self.findings.note("unknown_pins", table.spot, entry.said.name or entry.said.id)
                self.places = [seen for seen in self.places if seen.point != entry.said.point]
        return stations

    def _read_nothing(self, table: Table) -> None:
        """Nothing but labels: the list was surely sent for a column that is not understood."""
        if all(
            station in self.stored for station, sources in self._sources.items() if sources[-1][0] is table
        ):
            table.refuse_flawed(CYLINDERS)
            table.ask_what()

    def _depot_rows(self, table: Table, directory: Directory) -> set[int]:
        """Their numbers: the rows that sell nothing and are called “depot”, or else the one that may be."""
        idle = {
            row.number: (row, table.text(row, "id"), table.text(row, "name"))
            for row in table.rows
            if not _has_figure(table, row, "daily_use") and table.text(row, "id") not in directory
        }
        if named := {number for number, (_row, *labels) in idle.items() if any(map(names_depot, labels))}:
            return named
        likely = [
            (row, name or code)
            for row, code, name in idle.values()
            if _hints_at_depot(row, code, name) and not directory.find(name or code)
        ]
        if len(likely) != 1 or not self._may_be_depot(table, likely[0][0]):
            return set()
        row, label = likely[0]
        self.findings.note("taken_for_depot", table.spot.at(row.number), label)
        return {row.number}

    def _may_be_depot(self, table: Table, row: Row) -> bool:
        """A guess must not move a depot that has its place, or swallow a station whose use comes later."""
        is_first_list = not self.stored and not self.rows
        if is_first_list and "daily_use" not in table.columns and table.says(row, "stock"):
            return False
        place = read_place(table.unheard(), row)
        settled = self.depot.point if self.depot else self.known.depot
        return place is None or settled is None or km_between(place.point, settled) <= SAME_DEPOT_KM

    def _add_depot(self, table: Table, row: Row) -> None:
        self.depot_ids.update((table.text(row, "id"), table.text(row, "name")))
        if any(_has_figure(table, row, field) for field in (*counts.COUNTED, "capacity")):
            self.findings.note("depot_figures", table.spot.at(row.number))
        place = read_place(table, row)
        if self.depot is None:
            self.depot = place
        elif place and place.point != self.depot.point:
            self.findings.fault("second_depot", table.spot.at(row.number), other=self.depot.spot)

    def _station(self, table: Table, row: Row, tally: counts.Counts, phones: PhoneColumns) -> StationRow:
        if place := read_place(table, row):
            self.places.append(place)
        hours = opening_hours(table, row, self.known.departure)
        pinned, barred = truck_rules(table, row, self.trucks)
        is_open = table.parsed(row, "active", partial(is_active, asks_if_closed=table.scale("active") < 0))
        return StationRow(
            id=table.text(row, "id"),
            daily_use=table.number(row, "daily_use", Notation.amount),
            stock=tally.undated(row, "stock"),
            name=table.text(row, "name") or None,
            address=table.text(row, "address") or None,
            lat=place.point[0] if place else None,
            lon=place.point[1] if place else None,
            capacity=table.number(row, "capacity", Notation.capacity),
            opens_minute=hours.opens,
            closes_minute=hours.closes,
            pinned_truck=pinned,
            barred_trucks=barred,
            breaks=hours.breaks,
            selling_weekdays=hours.weekdays,
            priority=table.parsed(row, "priority", has_priority),
            closed=None if is_open is None else not is_open,
            empties=tally.undated(row, "empties"),
            dated_counts=tally.dated(row),
            phone=phones.numbers(row),
        )

    def _add(self, table: Table, row: Row, station: StationRow) -> None:
        """Joins a row to what earlier lists said of its station. Only a list by dates may name one twice."""
        if station.daily_use is not None and table.scale("daily_use") != 1:
            self._sales[station.id] = table, station.daily_use
            station = self._per_day(station)
        sources = self._sources.setdefault(station.id, [])
        if sources:
            last_table, last_row = sources[-1]
            merged = _merged(self.rows[station.id], station)
            if merged is None or (last_table is table and "date" not in table.columns):
                spot = table.where(row, "id" if "id" in table.columns else "name")
                self.findings.fault("duplicate_id", spot, station.id, last_table.spot.at(last_row.number))
                return
            station = merged
        self.rows[station.id] = station
        sources.append((table, row))

    def _divisor(self, table: Table, station: StationRow) -> float:
        told = (station, self.rows.get(station.id), self.stored.get(station.id))
        own = next((s.selling_weekdays for s in told if s and s.selling_weekdays is not None), None)
        return selling_days_in(round(1 / table.scale("daily_use")), len(own or self.known.selling_days))

    def _per_day(self, station: StationRow) -> StationRow:
        table, sold = self._sales[station.id]
        return replace(station, daily_use=round(sold / self._divisor(table, station), 6))

    def settle_sales(self) -> None:
        """Once all is read, for a later file may give a station's selling days."""
        divisors: dict[Table, set[float]] = {}
        for station, (table, _sold) in self._sales.items():
            self.rows[station] = self._per_day(self.rows[station])
            divisors.setdefault(table, set()).add(self._divisor(table, self.rows[station]))
        for table, days in divisors.items():
            spot = table.spot.at(column=table.title(table.columns["daily_use"]))
            is_plain = days == {round(1 / table.scale("daily_use"))}
            shown = " ".join(f"{round(n, 1):g}" for n in sorted(days))
            self.findings.note("per_day" if is_plain else "per_selling_day", spot, shown)

    def _add_cover(self, table: Table, row: Row) -> None:
        if (days := table.amount(row, "cover_days")) is not None:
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

    def require_of_new_stations(self) -> None:
        """Once all is read: a new station needs a daily use, and is asked its name and place."""
        new = {station: sources for station, sources in self._sources.items() if station not in self.stored}
        lacking: dict[Table, list[str]] = {}
        for station, sources in new.items():
            table, row = max(sources, key=lambda source: "daily_use" in source[0].columns)
            if "daily_use" not in table.columns:
                lacking.setdefault(table, []).append(station)
            elif not any(table.says(row, "daily_use") for table, row in sources):
                table.fault("empty", row, "daily_use")
        for table, stations in lacking.items():
            table.lack("daily_use", "no_use_column", ", ".join(stations))
        for table in dict.fromkeys(sources[0][0] for sources in new.values()):
            if self.known.needs_stock and all(row.latest_stock is None for row in self.rows.values()):
                table.lack("stock", "no_stock_column")
            if "name" not in table.columns and "id" in table.columns and table.is_told(table.columns["id"]):
                table.ask_which("name")
            if not self.places and table.columns.keys().isdisjoint(PLACE):
                table.ask_which("lat")


def _hints_at_depot(row: Row, code: str, name: str) -> bool:
    """By its id, by its name, or in some such column as “Tipo”."""
    return suggests_depot(code) or suggests_depot(name) or any(map(names_depot, row.filled().values()))


def _has_figure(table: Table, row: Row, field: Field) -> bool:
    """Other than a zero."""
    return table.says(row, field) and bool(table.text(row, field).strip("0.,"))


def _said(row: StationRow) -> dict[str, Any]:
    return {name: value for name, value in vars(row).items() if value is not None}


def _merged(old: StationRow, new: StationRow) -> StationRow | None:
    """What two rows say of one station, or None if they contradict each other."""
    said = _said(replace(new, dated_counts=None))
    dated = counts.combined([*(old.dated_counts or ()), *(new.dated_counts or ())])
    if dated is None or any(getattr(old, name) not in (None, value) for name, value in said.items()):
        return None
    both = replace(old, **said, dated_counts=dated or None)
    if both.closes_minute is not None and both.closes_minute < (both.opens_minute or 0):
        return None
    return both
