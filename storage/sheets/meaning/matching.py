"""Which station each row of a list is. Its id, its name and its place must not point to different ones."""

import hashlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from storage.records import StationRow
from storage.sheets.findings import FaultCode
from storage.sheets.grid import Row, key
from storage.sheets.headers.recognition import is_serial
from storage.sheets.headers.vocabulary import Field
from storage.sheets.meaning.directory import Directory
from storage.sheets.meaning.places import km_between
from storage.sheets.tables.table import MOST_ID_CHARACTERS, Table

ELSEWHERE_KM = 0.2  # further than this is not the same forecourt
_MOST_COMPARISONS = 100_000  # of names with names, in looking for misspellings


class ListedStation(NamedTuple):
    """A row, and what it says of a station."""

    row: Row
    said: StationRow  # with the id as typed, which may be blank


def has_ids(table: Table) -> bool:
    """Whether the list surely has ids. A lone “Punto” may hold ids or names."""
    is_lone = "name" not in table.columns and table.columns.get("id") not in table.rivals("id")
    return "id" in table.columns and not is_lone


def identify(table: Table, entries: Sequence[ListedStation], directory: Directory) -> list[ListedStation]:
    """The entries under their stations' own ids, less those that are at fault."""
    if has_ids(table) and _numbers_rows(table, entries, directory):
        table.accounted.add(column := table.columns.pop("id"))
        table.findings.note("row_numbers", table.spot.at(column=table.title(column)))
    way_of_matching = _ById if has_ids(table) else _ByLabel
    matcher = way_of_matching(table, entries, directory)
    return [ListedStation(entry.row, said) for entry in entries if (said := matcher.match(entry))]


def _counts_up(table: Table, entries: Sequence[ListedStation]) -> bool:
    """Under “No.”, with names beside them, and rising by one or starting again."""
    if "name" not in table.columns or not is_serial(table.title(table.columns["id"])):
        return False
    numbers = [int(said.id) if said.id.isdecimal() else -1 for _row, said in entries]
    steps = zip([0, *numbers], numbers, strict=False)
    return 3 * sum(number in (1, before + 1) for before, number in steps) >= 2 * len(numbers)


def _numbers_rows(table: Table, entries: Sequence[ListedStation], directory: Directory) -> bool:
    if not _counts_up(table, entries):
        return False
    ids = [said.id for _row, said in entries]
    meant = [directory.find(said.name or "") or directory.at(said.point) for _row, said in entries]
    misleads = any(found and number not in found for number, found in zip(ids, meant, strict=True))
    return misleads or all((said.name or "").isdecimal() for _row, said in entries)


class _Matcher:
    def __init__(self, table: Table, directory: Directory) -> None:
        self.table, self.directory = table, directory

    def refuse(self, code: FaultCode, row: Row, field: Field, other: str) -> None:
        spot = self.table.where(row, field if field in self.table.columns else "point")
        self.table.findings.fault(code, spot, self.directory.label(other))

    def is_elsewhere(self, said: StationRow, station: str) -> bool:
        """Whether the row puts the station far from its stored place."""
        place = self.directory.stations[station].point
        if said.point is None or place is None:
            return False
        return km_between(said.point, place) > ELSEWHERE_KM

    def neighbours(self, said: StationRow, own: str) -> list[str]:
        """Other stations at the row's place, unless that is its own place too."""
        stored = self.directory.stations.get(own)
        if stored and stored.point and not self.is_elsewhere(said, own):
            return []
        return [other for other in self.directory.at(said.point) if other != own]


class _ById(_Matcher):
    def __init__(self, table: Table, entries: Sequence[ListedStation], directory: Directory) -> None:
        super().__init__(table, directory)
        self.listed = {said.id: said for _row, said in entries}
        self.may_count = _counts_up(table, entries)

    def match(self, entry: ListedStation) -> StationRow | None:
        """The row under its station's id, or None if it is at fault."""
        row, said = entry
        own = self._stored_as(said) or self.table.id(row)
        if own is None:
            return None
        old_name = self._name(own) if own in self.directory else ""
        is_renamed = bool(said.name) and key(said.name or "") != key(old_name)
        if is_renamed and (other := self._namesake(said, own)):
            self.refuse("name_of_another", row, "name", other)
        elif other := self._occupant(said, own, is_renamed):
            self.refuse("place_of_another", row, "lat", other)
        elif is_renamed and old_name and self.may_count and not self._is_itself(said, own):
            self.refuse("number_or_id", row, "id", own)
        else:
            return replace(said, id=own)
        return None

    def _stored_as(self, said: StationRow) -> str | None:
        if said.id in self.directory:
            return said.id
        if not said.id:
            found = self.directory.named(said.name or "")
        elif said.name:
            agree = (None, "", key(said.name))
            found = [s for s in self.directory.numbered(said.id) if key(self._name(s)) in agree]
        else:
            found = self.directory.numbered(said.id) or self.directory.named(said.id)
        return found[0] if len(found) == 1 and found[0] not in self.listed else None

    def _name(self, station: str) -> str:
        return self.directory.stations[station].name or ""

    def _is_itself(self, said: StationRow, own: str) -> bool:
        return own in (*self.directory.at(said.point), *self.directory.find(said.name or ""))

    def _namesake(self, said: StationRow, own: str) -> str | None:
        """Another station of that name. Two may share one, if both are listed or they stand apart."""
        for other in self.directory.named(said.name or ""):
            listed = self.listed.get(other)
            if listed and (not listed.name or key(listed.name) == key(self._name(other))):
                continue
            if own in self.directory or not self.is_elsewhere(said, other):
                return other
        return None

    def _occupant(self, said: StationRow, own: str, is_renamed: bool) -> str | None:
        """Another station at that place. Two may share one, if both are listed or the new one is named."""
        for other in self.neighbours(said, own):
            if listed := self.listed.get(other):
                # Its own name vouches for it, as when two swapped places are put right.
                is_vouched_for = bool(said.name) and not is_renamed
                if is_vouched_for or not self.is_elsewhere(listed, other):
                    continue
            is_new_neighbour = own not in self.directory and said.name and self._name(other)
            if not is_new_neighbour:
                return other
        return None


class _ByLabel(_Matcher):
    def __init__(self, table: Table, entries: Sequence[ListedStation], directory: Directory) -> None:
        super().__init__(table, directory)
        self.field: Field = "id" if "id" in table.columns else "name"
        self.times = Counter(self._label(said) for _row, said in entries)
        self.found = {label: self._find(label) for label in self.times}
        self.unclaimed = set(directory.stations).difference(*self.found.values())
        self.spell_checks = len(self.unclaimed) * sum(not f for f in self.found.values()) <= _MOST_COMPARISONS

    def _label(self, said: StationRow) -> str:
        if self.field == "id":
            return said.id
        return said.name or ""

    def _find(self, label: str) -> list[str]:
        if self.field == "name" and (named := self.directory.named(label)):
            return named
        return self.directory.find(label)

    def match(self, entry: ListedStation) -> StationRow | None:
        row, said = entry
        found = self.found[label := self._label(said)]
        if (len(found) > 1 or self.times[label] > 1) and found:
            found = self._told_apart(said, found)
        if len(found) > 1:
            self.table.fault("shared_name", row, self.field)
        elif not found:
            return self._by_place(entry) or self._new(entry)
        elif others := [other for other in self.neighbours(said, found[0]) if self._stays(other, found[0])]:
            self.refuse("place_of_another", row, "lat", others[0])
        else:
            return self._as(found[0], said)
        return None

    def _stays(self, other: str, own: str) -> bool:
        """Neighbours that a list names together may well get their first places together."""
        return other in self.unclaimed or self.directory.stations[own].point is not None

    def _told_apart(self, said: StationRow, namesakes: list[str]) -> list[str]:
        """Those that its place or address does not rule out."""
        here = [station for station in self.directory.at(said.point) if station in namesakes]
        possible = []
        for station in here or namesakes:
            address = self.directory.stations[station].address
            has_other_address = address and said.address and key(address) != key(said.address)
            if not has_other_address and not self.is_elsewhere(said, station):
                possible.append(station)
        return possible or here

    def _as(self, station: str, said: StationRow) -> StationRow:
        """The row under that station's id. With no id beside it, a name renames no station."""
        label = self._label(said)
        is_first_name = not self.directory.stations[station].name and not self.found[label]
        if is_first_name and label:
            return replace(said, id=station, name=label)
        return replace(said, id=station, name=None)

    def _by_place(self, entry: ListedStation) -> StationRow | None:
        if len(here := [s for s in self.directory.at(entry.said.point) if s in self.unclaimed]) != 1:
            return None
        self.unclaimed.remove(here[0])
        pair = f"{self._label(entry.said)} = {self.directory.label(here[0])}"
        self.table.findings.note("by_place", self.table.spot, pair.removeprefix(" = "))
        return self._as(here[0], entry.said)

    def _new(self, entry: ListedStation) -> StationRow | None:
        """A new station, unless its label looks like a misspelling of a stored one's."""
        row, said = entry
        label = self._label(said)
        if self.spell_checks:
            among = [station for station in self.unclaimed if not self.is_elsewhere(said, station)]
            if similar := self.directory.resembling(label, among):
                self.refuse("similar_name", row, self.field, similar)
                return None
        if self.field == "name" and (made_up := self._made_up_id(entry)):
            return replace(said, id=made_up)
        new_id = self.table.id(row, self.field)
        if new_id is None:
            return None
        if not said.name and not any(map(str.isdigit, label)):
            return replace(said, id=new_id, name=label)
        return replace(said, id=new_id)

    def _made_up_id(self, entry: ListedStation) -> str | None:
        """For a name that cannot be the id. Never the row's number, which changes when the list is sorted."""
        name, address = entry.said.name or "", entry.said.address or ""
        can_be_the_id = 0 < len(name) <= MOST_ID_CHARACTERS and self.times[name] == 1 and not self.found[name]
        if can_be_the_id or not (address or entry.said.point):
            return None
        typed = [self.table.text(entry.row, part).replace(",", ".").rstrip("0") for part in ("lat", "lon")]
        place = typed if address or any(typed) else [str(entry.said.point)]
        mark = hashlib.sha256(" ".join([name, address, *place]).encode()).hexdigest()[:6]
        return f"{name[:24].strip()} {mark}".strip()
