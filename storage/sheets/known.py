"""What a reading has to go by besides the files: the depot's records, and its people's answers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, time
from typing import cast, get_args

from storage.records import StationRow, TruckRow
from storage.sheets.findings import Doubt
from storage.sheets.grid import key
from storage.sheets.headers.recognition import meaning, meaning_as
from storage.sheets.headers.vocabulary import ColumnMeaning, Field
from storage.sheets.values.coordinates import Point

UNREAD = "none"  # told in place of a field

_TOLD_RANK, _REMEMBERED_RANK = -1, 1000  # an old answer yields to a column that needs none


@dataclass(frozen=True)
class Told:
    """Answers about the files in hand. Plain data, so that it can wait in a question."""

    columns: dict[str, str] = field(default_factory=dict)  # the field under each header
    kinds: dict[str, str] = field(default_factory=dict)  # by the doubt's key, or "" for any table
    passed: list[str] = field(default_factory=list)  # keys of doubts that nobody could answer
    afresh: bool = False  # earlier answers are to be set aside

    def answering(self, doubt: Doubt, option: str | None) -> "Told":
        """These answers and one more: an option of the doubt, or None for none of them."""
        if option is None and doubt.about == "what_column" and doubt.field:
            option = UNREAD  # remembered, or the same sheet would raise the same question every day
        if option is None:
            return replace(self, passed=[*self.passed, doubt.key])
        if doubt.about == "kind":
            return replace(self, kinds=self.kinds | {doubt.key: option})
        if doubt.about == "which_column":
            return replace(self, columns=self.columns | {option: doubt.field})
        header = doubt.spot.column or ""
        return replace(self, columns=self.columns | {header: option})

    def by_key(self) -> dict[str, str]:
        """The answers about columns, under a key that any spelling of the header has."""
        return {key(header): field for header, field in self.columns.items()}


@dataclass(frozen=True)
class Known:
    """What the depot has stored, as far as it bears on reading a sheet."""

    stations: Sequence[StationRow] = ()
    trucks: Sequence[TruckRow] = ()
    depot: Point | None = None
    departure: time = time(7)
    today: date = field(default_factory=date.today)
    columns: Mapping[str, str] = field(default_factory=dict)  # as `Told.by_key` gave them before
    needs_stock: bool = False  # there are no stored counts to fall back on
    selling_days: Sequence[int] = range(7)  # the depot's, 0 being Monday


def field_named(typed: str) -> str | None:
    """The field that was typed, by its own name or by any plain header for it in either language."""
    if key(typed) in (UNREAD, "ninguno", "nada"):
        return UNREAD
    if typed in get_args(Field):
        return typed
    found = meaning(typed)
    if found is None or found.flaw or found.day or found.scale != 1:
        return None
    return found.field


class Lexicon:
    """The meaning of headers, with what has been told of them."""

    def __init__(self, known: Known, told: Told) -> None:
        remembered = {} if told.afresh else known.columns
        self._fields = {header: (field, _REMEMBERED_RANK) for header, field in remembered.items()}
        self._fields |= {header: (field, _TOLD_RANK) for header, field in told.by_key().items()}
        self.met: set[str] = set()

    def is_told(self, header: str) -> bool:
        """Whether somebody has said what that header means, now or before."""
        return bool(self._fields) and key(header) in self._fields

    def meaning(self, header: str) -> ColumnMeaning | None:
        """What was told of a header, or else what its words say."""
        if not self.is_told(header):
            return meaning(header)
        self.met.add(key(header))
        told, rank = self._fields[key(header)]
        return None if told == UNREAD else meaning_as(cast(Field, told), header, rank)
