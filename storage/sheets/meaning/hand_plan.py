"""A plan made by hand: a row for each stop, with its truck, trip, station and units."""

import re
from collections import Counter
from collections.abc import Iterator

from storage.records import StopRow
from storage.sheets.cells import read_grids
from storage.sheets.findings import Findings, Note, SheetError, SheetSpot
from storage.sheets.grid import Row, id_key
from storage.sheets.headers.recognition import is_serial, mentions, names_depot, suggests_depot
from storage.sheets.headers.vocabulary import PLATE, TRUCK
from storage.sheets.known import Known, Lexicon, Told
from storage.sheets.meaning.directory import Directory, find_truck
from storage.sheets.tables.layout import Layout
from storage.sheets.tables.summaries import says_total
from storage.sheets.tables.table import Table
from storage.sheets.values.numerals import Notation


def read_hand_plan(name: str, content: bytes, known: Known) -> tuple[list[StopRow], list[Note]]:
    """The stops in driving order, with each truck's trips numbered from 1."""
    findings, lexicon = Findings(), Lexicon(known, Told())
    sections = (s for grid in read_grids(name, content, findings) for s in Layout(grid, lexicon).sections())
    tables = [Table(section, lexicon, findings) for section in sections if not section.is_square]
    plans = [table for table in tables if _prepare(table)]
    if not plans:
        findings.fault("no_plan_columns", SheetSpot(name))
    itinerary = _Itinerary(known)
    for table in plans:
        itinerary.read(table)
        table.note_columns()
    if findings.faults:
        raise SheetError(findings.faults)
    return list(itinerary.stops()), findings.notes


def _prepare(table: Table) -> bool:
    table.choose_columns(("truck", "trip", "stop", "units", "station", "name", "to"))
    for column in table.rivals("id"):
        if mentions(table.title(column), f"{TRUCK} {PLATE}"):
            table.columns.setdefault("truck", column)
        elif not is_serial(table.title(column)):
            table.stand_in("name", "station")
            table.columns["station"] = column
    table.stand_in("station", "name")
    table.stand_in("station", "to")
    if not {"truck", "station"} <= table.columns.keys():
        return False
    if "units" not in table.columns:
        table.refuse_flawed(["units"])
        return False
    table.take_rows("station")
    return bool(table.rows)


class _Itinerary:
    def __init__(self, known: Known) -> None:
        self._stations = Directory(known.stations)
        self._trucks = {truck.id for truck in known.trucks}
        self._trips: dict[tuple[str, float, int], list[tuple[float, str, int]]] = {}
        self._returns = Counter[str]()

    def read(self, table: Table) -> None:
        """A blank truck or trip is the one above, as merged cells leave them."""
        truck: str | None = None
        trip = 1
        for row in table.rows:
            if says_total(table.text(row, "truck"), exactly=False):
                continue
            if table.text(row, "truck") or truck is None:
                before, truck = truck, self._truck(table, row)
                trip = trip if truck == before else 1
            if (given := table.number(row, "trip", Notation.units)) is not None:
                trip = given
            self._add(table, row, truck, trip)

    def _truck(self, table: Table, row: Row) -> str:
        typed = table.id(row, "truck") or ""
        bare = re.sub(r"^(camion|truck|carro)(no)?", "", id_key(typed))
        found = find_truck(typed, self._trucks) or find_truck(bare, self._trucks)
        if typed and not found:
            table.fault("unknown_truck", row, "truck")
        return found or ""

    def _add(self, table: Table, row: Row, truck: str, trip: int) -> None:
        label = table.text(row, "station") or table.text(row, "name")
        is_depot = names_depot(label) or (suggests_depot(label) and not table.says(row, "units"))
        if is_depot and label not in self._stations and not self._stations.named(label):
            self._returns[truck] += 1
            return
        if not label and not table.says(row, "units"):  # a truck's heading
            return
        found, units = self._stations.find(label), table.number(row, "units", Notation.units)
        named = self._stations.named(table.text(row, "name"))
        if len(found) > 1:
            table.findings.fault("shared_name", table.where(row, "station"), label)
        elif not found:
            table.findings.fault("unknown_place" if label else "empty", table.where(row, "station"), label)
        elif named and found[0] not in named:
            table.findings.fault("name_of_another", table.where(row, "name"), self._stations.label(named[0]))
        elif not table.says(row, "units"):
            table.fault("empty", row, "units")
        elif units:
            turn = table.number(row, "stop", Notation.amount)
            stops = self._trips.setdefault((truck, trip, self._returns[truck]), [])
            if turn is None:  # it follows the row above
                turn = stops[-1][0] if stops else 0
            stops.append((turn, found[0], units))

    def stops(self) -> Iterator[StopRow]:
        trips = Counter[str]()
        for (truck, _trip, _returns), stops in sorted(self._trips.items()):
            trips[truck] += 1
            for _turn, station, units in sorted(stops, key=lambda stop: stop[0]):
                yield StopRow(truck, trips[truck], station, units)
