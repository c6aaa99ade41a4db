"""Files in, records out, or else all that is wrong with them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from storage.records import RoadTable, StationRow, TruckRow
from storage.sheets.cells import read_grids
from storage.sheets.findings import Doubt, Findings, Note, SheetError, SheetSpot, refusal
from storage.sheets.grid import Grid, key
from storage.sheets.headers.vocabulary import LABELS
from storage.sheets.known import Known, Lexicon, Told
from storage.sheets.meaning import stations
from storage.sheets.meaning.distances import Atlas
from storage.sheets.meaning.places import check_places, note_distant_depot
from storage.sheets.meaning.sorting import SortedTables
from storage.sheets.tables.layout import Layout, lists_pairs
from storage.sheets.tables.table import Table
from storage.sheets.values.coordinates import Point
from storage.sheets.values.numerals import is_figure


@dataclass(frozen=True)
class Sheets:
    """What some files say, all together."""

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
    """The records in some files, each given by its name and content. Raises SheetError with every fault."""
    known, told = known or Known(), told or Told()
    findings, lexicon = Findings(), Lexicon(known, told)

    tables = SortedTables(known, told, lexicon, findings)
    for name, content in files:
        with findings.carrying_on():
            grids = read_grids(name, content, findings)  # file to cells
            _find_tables(name, grids, tables, lexicon, findings)  # cells to tables
    register = _read_stations(tables, known, findings)  # tables to meaning
    roads = _read_roads(tables, register, findings)
    cover_days = register.cover_days()

    names = [name for name, _content in files]
    if findings.is_partial:  # the file that could not be read may well hold what the others name
        findings.faults = [fault for fault in findings.faults if not fault.code.startswith("unknown_")]
    else:
        for header in told.columns:
            if key(header) not in lexicon.met:
                findings.fault("unknown_header", SheetSpot(names[0]), header)
    doubts = tuple(doubt for doubt in findings.doubts if doubt.key not in told.passed)
    if findings.faults:
        in_order = sorted(findings.faults, key=lambda f: (names.index(f.spot.file), f.spot.row or 0))
        raise SheetError(in_order, doubts, findings.notes)
    return Sheets(
        stations=tuple(register.rows.values()),
        trucks=tuple(tables.fleet.rows),
        roads=roads,
        depot=register.depot.point if register.depot else None,
        cover_days=cover_days,
        notes=tuple(findings.notes),
        doubts=doubts,
    )


def _find_tables(
    name: str, grids: Iterable[Grid], tables: SortedTables, lexicon: Lexicon, findings: Findings
) -> None:
    """Adds a file's tables to `tables`, and remarks on what else it holds. A file with none is refused."""
    unused: list[Layout] = []
    has_table = False
    for grid in grids:
        layout = Layout(grid, lexicon)
        taken = [(section, tables.add(section)) for section in layout.sections()]
        if any(is_taken for _section, is_taken in taken):
            has_table = True
            for row in layout.passed_over:
                findings.note("above_header", grid.spot.at(row.number), row.first())
            for section, is_taken in taken:
                if section.rows and not is_taken:
                    findings.note("table", grid.spot.at(section.header.number))
        elif layout.top:
            findings.note("sheet", grid.spot)
            unused.append(layout)
    if has_table:
        return
    if not unused:
        raise refusal("no_rows", SheetSpot(name))
    raise _unknown_table(SheetSpot(name), unused[0], lexicon, findings)


def _unknown_table(spot: SheetSpot, layout: Layout, lexicon: Lexicon, findings: Findings) -> SheetError:
    """Quotes the headers that were not understood, and asks about them."""
    section = layout.likeliest_table()
    header = section.header
    if not section.rows and len(layout.fields(header)) > 1:
        return refusal("no_rows", spot)
    if 2 * sum(map(is_figure, header.cells)) < len(header.filled()) and not header.is_lone():
        table = Table(section, lexicon, findings)
        if lists_pairs(table.fields):
            table.ask_which("km")
        elif table.fields.isdisjoint(LABELS):
            table.ask_which("id")
        else:
            table.ask_what()
    return refusal("no_table", spot.at(header.number), ", ".join(header.filled().values()))


def _read_stations(tables: SortedTables, known: Known, findings: Findings) -> stations.Register:
    register = stations.Register(known, {*tables.fleet.stored, *tables.fleet.spots}, findings)
    for table in sorted(tables.station_lists, key=stations.in_turn):
        register.read(table)
    register.settle_sales()
    register.require_of_new_stations()
    if register.depot and register.depot.point != known.depot:  # the stored place may be the wrong one
        check_places([register.depot, *register.places], None, findings)
    else:
        check_places(register.places, known.depot, findings)
    if depot := register.depot.point if register.depot else known.depot:
        note_distant_depot(register.places, depot, findings)
    return register


def _read_roads(tables: SortedTables, register: stations.Register, findings: Findings) -> RoadTable | None:
    if not tables.pair_lists and not tables.squares:
        return None
    atlas = Atlas(register.directory(), register.depot_ids, findings)
    with findings.carrying_on():
        for table in tables.pair_lists:
            atlas.read_pairs(table)
        for square in tables.squares:
            atlas.read_square(square)
        return atlas.road_table()
    return None
