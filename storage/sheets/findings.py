"""What a reading finds besides records, as data: faults stop an import and notes do not."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Literal

FaultCode = Literal[
    # A whole file or table
    "too_big",
    "too_many_cells",
    "too_many_list_cells",
    "too_many_columns",
    "too_many_texts",
    "too_many_elements",
    "too_big_unpacked",
    "too_many_stations",
    "too_many_trucks",
    "too_many_pairs",
    "too_many_rows",
    "too_many_places",
    "unreadable",
    "encoding",
    "no_rows",
    "no_table",
    "no_id_column",
    "no_use_column",
    "no_capacity_column",
    "no_stock_column",
    "no_fuel_unit",
    "no_km_column",
    "no_plan_columns",
    "no_pins",
    "trucks_or_stations",
    "unknown_header",
    "half_place_columns",
    "twin_columns",
    "minutes_alone",
    "other_unit",
    "column_unit",
    "column_period",
    "column_word",
    "future_count",
    # A row
    "open_quote",
    "extra_cells",
    "duplicate_id",
    "second_depot",
    "two_distances",
    "two_counts",
    "name_of_another",
    "place_of_another",
    "number_or_id",
    "shared_name",
    "similar_name",
    # A cell
    "empty",
    "long_id",
    "not_number",
    "ambiguous_number",
    "not_whole",
    "too_small",
    "too_large",
    "odd_consumption",
    "not_time",
    "not_date",
    "not_understood",
    "uncomputed",
    "never_open",
    "closes_early",
    "closes_before_departure",
    "unknown_truck",
    "pinned_and_barred",
    "unknown_place",
    "mangled_coordinate",
    "short_link",
    "half_place",
    "swapped",
    "wrong_sign",
    "stray_place",
]
NoteCode = Literal[
    # Left unread
    "sheet",
    "table",
    "column",
    "row",
    "column_unit",
    "column_period",
    "column_word",
    "column_not_understood",
    "ledger",
    "not_understood",
    "row_numbers",
    "uneven_cover",
    "not_pins",
    "unknown_pins",
    "above_header",
    "merged_count",
    "depot_figures",
    # Read, in a way that its reader should know of
    "per_day",
    "per_selling_day",
    "converted",
    "told",
    "dated",
    "by_place",
    "ids_from_names",
    "mirrored",
    "far_from_depot",
    "long_distances",
    "merged_down",
    "merged_across",
    "hidden_rows",
    "hidden_columns",
    "chosen_id",
    "taken_for_depot",
]


@dataclass(frozen=True)
class SheetSpot:
    """Where in the files something is."""

    file: str
    sheet: str | None = None
    row: int | None = None  # as a spreadsheet numbers it
    column: str | None = None  # its header as written

    def at(self, row: int | None = None, column: str | None = None) -> "SheetSpot":
        """Another spot on the same sheet."""
        return SheetSpot(self.file, self.sheet, row, column)


@dataclass(frozen=True)
class SheetFault:
    """Something wrong, which keeps all the files from being loaded."""

    code: FaultCode
    spot: SheetSpot
    value: str = ""
    other: SheetSpot | None = None  # what it clashes with


@dataclass(frozen=True)
class Note:
    """Something left unread, or read other than as it stands."""

    code: NoteCode
    spot: SheetSpot
    value: str = ""


@dataclass(frozen=True)
class Doubt:
    """A question whose answer would let more be read."""

    about: Literal["which_column", "what_column", "kind"]
    spot: SheetSpot
    options: tuple[str, ...]  # headers, fields or kinds of table
    field: str = ""  # the one whose column is sought, or that the column seems to hold

    @property
    def key(self) -> str:
        spot = self.spot
        return "|".join(map(str, (spot.file, spot.sheet, spot.row, spot.column, self.about, self.field)))


class SheetError(Exception):
    """The files cannot be loaded. An answer to one of the doubts may cure that."""

    def __init__(
        self, faults: Iterable[SheetFault], doubts: Iterable[Doubt] = (), notes: Iterable[Note] = ()
    ) -> None:
        self.faults, self.doubts, self.notes = tuple(faults), tuple(doubts), tuple(notes)
        super().__init__(self.faults)


@dataclass
class Findings:
    """What every step of a reading adds to, so that none has to stop at its first fault."""

    faults: list[SheetFault] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    is_partial: bool = False  # some file or table could not be read at all

    @contextmanager
    def carrying_on(self) -> Iterator[None]:
        """Keeps the faults of a refusal, so that the other files are still checked."""
        try:
            yield
        except SheetError as error:
            self.faults += error.faults
            self.is_partial = True

    def fault(
        self, code: FaultCode, spot: SheetSpot, value: str = "", other: SheetSpot | None = None
    ) -> None:
        """Adds a fault."""
        self.faults.append(SheetFault(code, spot, value, other))

    def note(self, code: NoteCode, spot: SheetSpot, value: str = "") -> None:
        """Adds a note."""
        self.notes.append(Note(code, spot, value))


class BadCell(Exception):
    """Raised by a parser, which knows what is wrong but not where."""

    def __init__(self, code: FaultCode) -> None:
        self.code = code


def refusal(code: FaultCode, spot: SheetSpot, value: object = "") -> SheetError:
    """The error for a fault after which the rest of the file cannot be read."""
    return SheetError([SheetFault(code, spot, str(value))])
