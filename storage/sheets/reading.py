"""Files in, records out, or else all that is wrong with them."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import time
from itertools import chain, islice
from pathlib import PureWindowsPath
from typing import Literal

from storage.records import RoadTable, StationRow, TruckRow
from storage.sheets import distances, stations
from storage.sheets.delimited import read_delimited
from storage.sheets.findings import Findings, Note, SheetError, Spot, refusal
from storage.sheets.grid import MOST_BYTES, Grid, Row
from storage.sheets.headers import PLATE, STATION, TRUCK, meaning, mentions
from storage.sheets.places import Point, check_places, note_distant_depot
from storage.sheets.tables import Table, fields_of
from storage.sheets.trucks import Fleet
from storage.sheets.workbooks import is_workbook, read_workbook

Kind = Literal["stations", "trucks", "pairs"]

_TOP_ROWS = 30  # where the headers are looked for


@dataclass(frozen=True)
class Known:
    """What the depot has stored already."""

    stations: frozenset[str] = frozenset()
    trucks: frozenset[str] = frozenset()
    depot: Point | None = None
    departure: time = time(7)


@dataclass(frozen=True)
class Sheets:
    stations: tuple[StationRow, ...] = ()
    trucks: tuple[TruckRow, ...] = ()
    roads: RoadTable | None = None
    depot: Point | None = None
    cover_days: float | None = None
    notes: tuple[Note, ...] = ()


NOTHING_KNOWN = Known()


def read_sheets(files: Sequence[tuple[str, bytes]], known: Known = NOTHING_KNOWN) -> Sheets:
    reading = _Reading(known)
    for name, content in files:
        reading.open(name, content)
    sheets = reading.sheets()
    if faults := reading.findings.faults:
        names = [name for name, _content in files]
        raise SheetError(sorted(faults, key=lambda f: (names.index(f.spot.file), f.spot.row or 0)))
    return sheets


class _Reading:
    """Files come in any order, but stations name trucks and distances name stations."""

    def __init__(self, known: Known) -> None:
        self.known, self.findings, self.fleet = known, Findings(), Fleet()
        self.station_lists: list[Table] = []
        self.pair_lists: list[Table] = []
        self.squares: list[distances.Square] = []
        self.refused = False

    @contextmanager
    def _carrying_on(self) -> Iterator[None]:
        try:
            yield
        except SheetError as error:
            self.findings.faults += error.faults
            self.refused = True

    def open(self, name: str, content: bytes) -> None:
        with self._carrying_on():
            unused = [self._open_sheet(grid) for grid in self._grids(name, content)]
            if None not in unused:
                raise _nothing_to_read(Spot(name), next(filter(None, unused), []))

    def _open_sheet(self, grid: Grid) -> list[Row] | None:
        """Its first rows if it is of no use, to be quoted should the whole file be of none."""
        with self._carrying_on():
            if not (top := list(islice(grid.rows, _TOP_ROWS))):
                return top
            if not self._take(grid, top):
                self.findings.note("sheet", grid.spot)
                return top
        return None

    def _grids(self, name: str, content: bytes) -> Iterable[Grid]:
        if len(content) > MOST_BYTES:
            raise refusal("too_big", Spot(name))
        if is_workbook(content):
            return read_workbook(name, content, self.findings)
        return [read_delimited(name, content)]

    def _take(self, grid: Grid, top: list[Row]) -> bool:
        """False if the grid holds no table of ours."""
        header = max(top, key=lambda row: len(fields_of(row)))
        is_list = len(fields_of(header)) > 1
        for n, row in enumerate(top[: top.index(header) + 1] if is_list else top):
            if distances.heads_square(row, top[n + 1 :]):
                self.squares.append(distances.square(grid, top[:n], row, chain(top[n + 1 :], grid.rows)))
                return True
        below = top[top.index(header) + 1 :]
        if not (is_list and below and (kind := _kind(header, grid.spot))):
            return False
        return self._take_list(kind, Table(grid, header, self.findings), chain(below, grid.rows))

    def _take_list(self, kind: Kind, table: Table, rows: Iterable[Row]) -> bool:
        faults = len(self.findings.faults)
        if kind == "trucks":
            self.fleet.read(table, rows)
        elif kind == "stations":
            stations.prepare(table, rows)
            self.station_lists.append(table)
        else:
            distances.prepare_pairs(table, rows)
            self.pair_lists.append(table)
        return bool(table.rows) or len(self.findings.faults) > faults

    def sheets(self) -> Sheets:
        register = self._register()
        depot = register.depot.point if register.depot else None
        roads, cover_days = self._roads(register), register.cover_days()
        if self.refused:  # the file that could not be read may well hold what the others name
            self.findings.faults = [f for f in self.findings.faults if not f.code.startswith("unknown_")]
        if place := depot or self.known.depot:
            note_distant_depot(register.places, place, self.findings)
        found, notes = tuple(register.rows.values()), tuple(self.findings.notes)
        return Sheets(found, tuple(self.fleet.rows), roads, depot, cover_days, notes)

    def _register(self) -> stations.Register:
        known, trucks = self.known, {*self.known.trucks, *self.fleet.spots}
        register = stations.Register(known.stations, trucks, known.departure, self.findings)
        for table in self.station_lists:
            register.read(table)
        register.require_daily_use()
        if register.depot and register.depot.point != known.depot:  # the stored place may be the wrong one
            check_places([register.depot, *register.places], None, self.findings)
        else:
            check_places(register.places, known.depot, self.findings)
        return register

    def _roads(self, register: stations.Register) -> RoadTable | None:
        atlas = distances.Atlas({*self.known.stations, *register.rows}, register.depot_ids, self.findings)
        with self._carrying_on():
            for table in self.pair_lists:
                atlas.read_pairs(table)
            for square in self.squares:
                atlas.read_square(square)
            return atlas.road_table()
        return None


def _kind(header: Row, spot: Spot) -> Kind | None:
    fields = fields_of(header)
    if {"from", "to"} <= fields and "daily_use" not in fields:
        return "pairs" if fields & {"km", "minutes"} else None
    if fields & {"stock", "lat", "lon", "point"}:
        return "stations"
    named = _subject(" ".join(text for text in header.filled().values() if _is_label(text)))
    if named and ("capacity" in fields or fields.isdisjoint(stations.STATION_ONLY)):
        return named  # beside a truck's capacity, “Consumo” is its fuel
    if fields.isdisjoint(stations.STATION_ONLY) and "capacity" in fields:  # stations have a capacity too
        return _subject(spot.sheet or "") or _subject(PureWindowsPath(spot.file).stem) or "trucks"
    return "stations" if fields & {"name", *stations.STATION_ONLY} else None


def _is_label(header: str) -> bool:
    found = meaning(header)
    return found is not None and found.field in ("id", "name", "station", "truck", "capacity")


def _subject(text: str) -> Kind | None:
    of_stations, of_trucks = mentions(text, STATION), mentions(text, f"{TRUCK} {PLATE}")
    return None if of_stations == of_trucks else "stations" if of_stations else "trucks"


def _nothing_to_read(spot: Spot, top: Sequence[Row]) -> SheetError:
    if not top or len(fields_of(top[-1])) > 1:
        return refusal("no_rows", spot)
    likeliest = max(top, key=lambda row: (len(fields_of(row)), len(row.filled())))
    return refusal("no_table", spot.at(likeliest.number), ", ".join(likeliest.filled().values()))
