"""Sorting the tables of all the files by what they list, before any is read into records."""

from storage.sheets.findings import Doubt, Findings, refusal
from storage.sheets.known import Known, Lexicon, Told
from storage.sheets.limits import MOST_ROWS
from storage.sheets.meaning import stations
from storage.sheets.meaning.directory import Directory
from storage.sheets.meaning.kinds import kinds_of
from storage.sheets.meaning.trucks import TruckLists
from storage.sheets.tables.layout import Section
from storage.sheets.tables.table import Table


class SortedTables:
    """Files come in any order, but stations name trucks and distances name stations.

    So trucks are read at once, and the other tables wait here.
    """

    def __init__(self, known: Known, told: Told, lexicon: Lexicon, findings: Findings) -> None:
        self._known, self._told, self._lexicon, self._findings = known, told, lexicon, findings
        self._stored = Directory(known.stations)
        self._station_ids: set[str] = set()
        self.fleet = TruckLists(known.trucks)
        self.station_lists: list[Table] = []
        self.pair_lists: list[Table] = []
        self.squares: list[Section] = []

    def add(self, section: Section) -> bool:
        """Puts a table with its like. False if it is of no kind that is read."""
        if not section.rows:
            return False
        if section.is_square:
            self.squares.append(section)
            return True
        table = Table(section, self._lexicon, self._findings)
        faults_before = len(self._findings.faults)
        kind = self._kind(table)
        if kind == "pairs":
            self.pair_lists.append(table)
            return True
        if kind == "trucks":
            self.fleet.read(table)
        elif kind == "stations" and stations.prepare(table, self._known, self._stored):
            self._add_stations(table)
        return bool(table.rows) or len(self._findings.faults) > faults_before

    def _add_stations(self, table: Table) -> None:
        self._station_ids.update(table.text(row, "id") for row in table.rows)
        if len(self._station_ids) > MOST_ROWS:  # spread over many sheets, which need not all be read
            self.station_lists.clear()
            raise refusal("too_many_stations", table.spot)
        self.station_lists.append(table)

    def _kind(self, table: Table) -> str | None:
        kinds = kinds_of(table, self._known, self._stored)
        if not kinds:
            return None
        if kinds == {"pairs"}:
            return "pairs" if table.fields & {"km", "minutes"} else None
        doubt = Doubt("kind", table.spot.at(table.header.number), ("stations", "trucks"))
        if told := self._told.kinds.get(doubt.key, self._told.kinds.get("")):
            return told
        if len(kinds) == 1:
            return kinds.pop()
        self._findings.fault("trucks_or_stations", doubt.spot)
        self._findings.doubts.append(doubt)
        self._findings.is_partial = True
        return None
