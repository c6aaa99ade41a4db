"""Files in, records out, or else all that is wrong with them."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from storage.records import RoadTable, StationRow, TruckRow
from storage.sheets.cells import read_grids
from storage.sheets.findings import Doubt, Findings, Note, SheetError, Spot, refusal
from storage.sheets.grid import Grid, key
from storage.sheets.headers.vocabulary import LABELS
from storage.sheets.known import Known, Lexicon, Told
from storage.sheets.meaning import stations
from storage.sheets.meaning.directory import Directory
from storage.sheets.meaning.distances import Atlas
from storage.sheets.meaning.kinds import kinds_of
from storage.sheets.meaning.places import check_places, note_distant_depot
from storage.sheets.meaning.trucks import Fleet
from storage.sheets.tables.layout import Layout, Section
from storage.sheets.tables.table import Table
from storage.sheets.values.coordinates import Point
from storage.sheets.values.numerals import is_figure


@dataclass(frozen=True)
class Sheets:
    stations: tuple[StationRow, ...] = ()
    trucks: tuple[TruckRow, ...] = ()
    roads: RoadTable | None = None
    depot: Point | None = None
    cover_days: float | None = None
    notes: tuple[Note, ...] = ()
    doubts: tuple[Doubt, ...] = ()  # these stop nothing, but are worth asking


def read_sheets(
    files: Sequence[tuple[str, bytes]], known: Known | None = None, told: Told | None = None
) -> Sheets:
    reading = _Reading(known or Known(), told or Told())
    for name, content in files:
        reading.open(name, content)
    sheets = reading.sheets()
    names = [name for name, _content in files]
    for header in reading.told.columns:
        if key(header) not in reading.lexicon.met and not reading.refused:
            reading.findings.fault("unknown_header", Spot(names[0]), header)
    if faults := reading.findings.faults:
        raise SheetError(
            sorted(faults, key=lambda f: (names.index(f.spot.file), f.spot.row or 0)), sheets.doubts
        )
    return sheets


class _Reading:
    """Files come in any order, but stations name trucks and distances name stations."""

    def __init__(self, known: Known, told: Told) -> None:
        self.known, self.told, self.lexicon = known, told, Lexicon(known, told)
        self.findings, self.fleet, self.stored = Findings(), Fleet(known.trucks), Directory(known.stations)
        self.station_lists: list[Table] = []
        self.pair_lists: list[Table] = []
        self.squares: list[Section] = []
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
            unused = [self._open_sheet(grid) for grid in read_grids(name, content, self.findings)]
            if None not in unused:
                raise self._nothing_to_read(Spot(name), next((u for u in unused if u and u.top), None))

    def _open_sheet(self, grid: Grid) -> Layout | None:
        """Its layout if it is of no use, to be quoted should the whole file be of none."""
        with self._carrying_on():
            layout = Layout(grid, self.lexicon)
            skipped = [section if not self._take(section) else None for section in layout.sections()]
            if None not in skipped:
                if layout.top:
                    self.findings.note("sheet", grid.spot)
                return layout
            for section in filter(None, skipped):
                if section.rows:
                    self.findings.note("table", grid.spot.at(section.header.number))
        return None

    def _take(self, section: Section) -> bool:
        """False if it is no table of ours."""
        if not section.rows:
            return False
        if section.is_square:
            self.squares.append(section)
            return True
        table, faults = Table(section, self.lexicon, self.findings), len(self.findings.faults)
        kind = self._kind(table)
        if kind == "pairs":
            self.pair_lists.append(table)
            return True
        if kind == "trucks":
            self.fleet.read(table)
        elif kind == "stations" and stations.prepare(table, self.known):
            self.station_lists.append(table)
        return bool(table.rows) or len(self.findings.faults) > faults

    def _kind(self, table: Table) -> str | None:
        kinds = kinds_of(table, self.known, self.stored)
        if kinds == {"pairs"}:
            return "pairs" if table.fields & {"km", "minutes"} else None
        doubt = Doubt("kind", table.spot.at(table.header.number), ("stations", "trucks"))
        if kinds and (told := self.told.kinds.get(doubt.key) or self.told.kinds.get("")):
            return told
        if len(kinds) > 1:
            self.findings.fault("trucks_or_stations", doubt.spot)
            self.findings.doubts.append(doubt)
            self.refused = True
        return kinds.pop() if len(kinds) == 1 else None

    def _nothing_to_read(self, spot: Spot, layout: Layout | None) -> SheetError:
        if layout is None or len(layout.fields(layout.top[-1])) > 1:
            return refusal("no_rows", spot)
        header = max(layout.top, key=lambda row: (len(layout.fields(row)), len(row.filled())))
        table = Table(layout.section_under(header), self.lexicon, self.findings)
        if len(header.filled()) > 1 and not any(map(is_figure, header.cells)):
            if table.fields.isdisjoint(LABELS):
                table.ask_which("id")
            else:
                table.ask_what()
        return refusal("no_table", spot.at(header.number), ", ".join(header.filled().values()))

    def sheets(self) -> Sheets:
        register = self._register()
        depot = register.depot.point if register.depot else None
        roads, cover_days = self._roads(register), register.cover_days()
        if self.refused:  # the file that could not be read may well hold what the others name
            self.findings.faults = [f for f in self.findings.faults if not f.code.startswith("unknown_")]
        if place := depot or self.known.depot:
            note_distant_depot(register.places, place, self.findings)
        found, notes = tuple(register.rows.values()), tuple(self.findings.notes)
        doubts = tuple(doubt for doubt in self.findings.doubts if doubt.key not in self.told.passed)
        return Sheets(found, tuple(self.fleet.rows), roads, depot, cover_days, notes, doubts)

    def _register(self) -> stations.Register:
        known = self.known
        register = stations.Register(known, {*self.fleet.stored, *self.fleet.spots}, self.findings)
        for table in sorted(self.station_lists, key=stations.in_turn):
            register.read(table)
        register.settle_sales()
        register.require_of_new_stations()
        if register.depot and register.depot.point != known.depot:  # the stored place may be the wrong one
            check_places([register.depot, *register.places], None, self.findings)
        else:
            check_places(register.places, known.depot, self.findings)
        return register

    def _roads(self, register: stations.Register) -> RoadTable | None:
        if not (self.pair_lists or self.squares):
            return None
        atlas = Atlas(register.directory(), register.depot_ids, self.findings)
        with self._carrying_on():
            for table in self.pair_lists:
                atlas.read_pairs(table)
            for square in self.squares:
                atlas.read_square(square)
            return atlas.road_table()
        return None
