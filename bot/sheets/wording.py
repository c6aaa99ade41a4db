"""What is wrong with a spreadsheet, and what was left out of it, in words."""

from collections import Counter
from collections.abc import Iterable, Sequence

from bot.language import Text, _, joined, lines, ngettext
from storage.road_tables import MOST_PLACES
from storage.sheets import MOST_BYTES, Fault, Note, Spot
from storage.sheets.findings import FaultCode, NoteCode
from storage.sheets.stations import MOST_STATIONS
from storage.sheets.tables import MOST_ID_CHARACTERS

Wording = dict[FaultCode, tuple[Text, Text]]

MOST_FAULTS, MOST_REMARKS, MOST_LISTED = 12, 8, 6  # what fits in one chat message
MOST_QUOTED_CHARACTERS = 60


def explain(faults: Sequence[Fault]) -> Text:
    """By sheet, with each cure said once, after the faults that it cures."""
    shown = _varied(faults)
    groups: dict[Spot, dict[FaultCode, list[Fault]]] = {}
    for fault in shown:
        groups.setdefault(fault.spot.at(), {}).setdefault(fault.code, []).append(fault)
    parts = [lines(_source(spot), *map(_alike, kinds.values())) for spot, kinds in groups.items()]
    rest = len(faults) - len(shown)
    more = ngettext("And {n} more error.", "And {n} more errors.", rest) if rest else None
    heading = ngettext("Nothing was loaded: {n} error.", "Nothing was loaded: {n} errors.", len(faults))
    return joined("\n\n", [heading, *parts, more])


def _varied(faults: Sequence[Fault]) -> list[Fault]:
    """A hundred faults of one kind must not hide the only one of another."""
    seen: Counter[tuple[str, FaultCode]] = Counter()
    turns = []
    for number, fault in enumerate(faults):
        seen[fault.spot.file, fault.code] += 1
        turns.append((seen[fault.spot.file, fault.code], number))
    return [faults[number] for number in sorted(number for _turn, number in sorted(turns)[:MOST_FAULTS])]


def _alike(faults: Sequence[Fault]) -> Text:
    causes = [joined("", ["• ", joined(": ", [_position(f.spot), _wording(f)[0]])]) for f in faults]
    return lines(*causes, joined(" ", ["→", _wording(faults[0])[1]]))


def _source(spot: Spot) -> Text:
    file = (
        spot.file
        if len(spot.file) <= 2 * MOST_QUOTED_CHARACTERS
        else "…" + spot.file[-MOST_QUOTED_CHARACTERS:]
    )
    return (
        _("{file}, sheet “{sheet}”", file=file, sheet=_clip(spot.sheet)) if spot.sheet else joined("", [file])
    )


def _position(spot: Spot) -> Text | None:
    if spot.row and spot.column:
        return _("Row {row}, column “{column}”", row=spot.row, column=_clip(spot.column))
    return _("Row {row}", row=spot.row) if spot.row else None


def _clip(text: str) -> str:
    return text if len(text) <= MOST_QUOTED_CHARACTERS else text[: MOST_QUOTED_CHARACTERS - 1] + "…"


def listed(items: Iterable[object]) -> Text:
    named = list(items)
    rest = len(named) - MOST_LISTED
    return joined(", ", [*named[:MOST_LISTED], _("and {n} more", n=rest) if rest > 0 else None])


def _wording(fault: Fault) -> tuple[Text, Text]:
    """The cause and the cure."""
    value = _clip(fault.value)
    general = _of_files(value) | _of_tables(value) | _of_rows(value, _rival(fault))
    return (general | _of_cells(value) | _of_places(value))[fault.code]


def _rival(fault: Fault) -> Text | None:
    if fault.other is None:
        return None
    if fault.other.at() == fault.spot.at():
        return _("row {row}", row=fault.other.row)
    return _("row {row} of {source}", row=fault.other.row, source=_source(fault.other))


def _of_files(value: str) -> Wording:
    trim = _("Copy just the table into a new file.")
    return {
        "too_big": (_("The file is larger than {n} MB.", n=MOST_BYTES // 2**20), trim),
        "too_many_cells": (_("The file is too large once opened."), trim),
        "too_many_rows": (
            _("The list is too long: the limit is {n} stations.", n=MOST_STATIONS),
            _("Keep only this depot's rows. Give a long list of distances as a square table."),
        ),
        "unreadable": (
            _("This is not a spreadsheet, or it is damaged or has a password."),
            _("Save it again as xlsx or CSV, with no password."),
        ),
        "encoding": (
            _("the accents cannot be read in “{value}”: unknown encoding.", value=value),
            _("Save it as xlsx or as “CSV UTF-8”."),
        ),
        "no_rows": (_("The file is empty: it has no rows of data."), _("Fill it in, save it and try again.")),
        "no_table": (
            _("the headers “{value}” are not those of a known table.", value=value),
            _(
                "Stations need id and daily_use; trucks, id and capacity; "
                "distances, from, to and km, or the ids along the top and down the side."
            ),
        ),
    }


def _of_tables(value: str) -> Wording:
    return {
        "no_id_column": (_("The id column is missing."), _("Add a column “id” with each row's own code.")),
        "no_use_column": (
            _("The daily use is missing for new stations: {value}", value=value),
            _("Add a column “daily_use” with the cylinders that each sells in a day."),
        ),
        "no_capacity_column": (
            _("The trucks' capacity is missing."),
            _("Add a column “capacity”, in cylinders."),
        ),
        "half_place_columns": (
            _("There is a column for only one of latitude and longitude."),
            _("Head them “lat” and “lon”."),
        ),
        "twin_columns": (
            _("column “{value}” means the same.", value=value),
            _("Delete or rename the one that should not be read."),
        ),
        "too_many_places": (
            _("The table has more than {n} stations.", n=MOST_PLACES - 1),
            _("Leave out stations that have coordinates: their distances will be estimated."),
        ),
        "minutes_alone": (_("There are minutes but no km."), _("Import both tables together.")),
        "other_unit": (
            _("“{value}” is not in km or minutes.", value=value),
            _("Convert the table and its title."),
        ),
    }


def _of_rows(value: str, other: Text | None) -> Wording:
    return {
        "open_quote": (_("a quotation mark opens and is not closed."), _("Close it or delete it.")),
        "extra_cells": (
            _("it has more cells than there are headers."),
            _("Look for a missing header, or for a decimal comma or a name that needs quotation marks."),
        ),
        "duplicate_id": (
            _("duplicate id “{value}”, also in {other}.", value=value, other=other),
            _("Give each its own id, or delete the repeated one."),
        ),
        "second_depot": (_("the depot has another place in {other}.", other=other), _("Keep only one.")),
        "two_distances": (
            _("{value} differs from an earlier figure for the same two places.", value=value),
            _("Keep only one. If the table holds times, write “minutes” in its top left cell."),
        ),
        "closes_early": (
            _("at {value} it closes before it opens.", value=value),
            _("Use the 24-hour clock, such as 17:00."),
        ),
        "closes_before_departure": (
            _("at {value} it closes before the trucks leave.", value=value),
            _("Use the 24-hour clock, or change the “departure” setting."),
        ),
        "pinned_and_barred": (
            _("truck “{value}” is both pinned and barred.", value=value),
            _("Keep only one."),
        ),
    }


def _of_cells(value: str) -> Wording:
    return {
        "empty": (_("the value is missing."), _("Fill in the cell, or delete the row.")),
        "long_id": (
            _("“{value}” is too long for an id.", value=value),
            _("Use {n} characters at most.", n=MOST_ID_CHARACTERS),
        ),
        "not_number": (
            _("“{value}” is not a number.", value=value),
            _("Write only the figure, such as 120."),
        ),
        "ambiguous_number": (
            _("“{value}” is ambiguous: the mark may be for thousands or for decimals.", value=value),
            _("Write it with no thousands mark (1200), or with one or two decimals (1.2)."),
        ),
        "not_whole": (_("“{value}” is not a whole number.", value=value), _("Count whole cylinders.")),
        "too_small": (
            _("“{value}” is too small.", value=value),
            _("Nothing can be negative, and a capacity or a cover must be above 0."),
        ),
        "too_large": (_("“{value}” is too large.", value=value), _("Look for digits too many.")),
        "not_time": (_("“{value}” is not a time of day.", value=value), _("Write it like 08:30 or 17:00.")),
        "unknown_truck": (
            _("there is no truck “{value}”.", value=value),
            _("Correct the id, or import the list of trucks first or with this file."),
        ),
    }


def _of_places(value: str) -> Wording:
    degrees = _("Write degrees with one decimal mark, such as 20.0247 and -75.8219.")
    return {
        "unknown_place": (
            _("there is no station “{value}”.", value=value),
            _("Correct the id, or import the stations first or with this file. Call the depot “depot”."),
        ),
        "mangled_coordinate": (_("“{value}” is not a valid coordinate.", value=value), degrees),
        "half_place": (
            _("half of the place is missing."),
            _("Give both latitude and longitude, or neither."),
        ),
        "swapped": (
            _("latitude and longitude look swapped ({value}).", value=value),
            _("Swap them. If they are right, correct the depot's place."),
        ),
        "wrong_sign": (
            _("a sign looks wrong in the coordinates ({value}).", value=value),
            _("West and south take a minus sign. If they are right, correct the depot's place."),
        ),
        "stray_place": (_("the place ({value}) is thousands of km from the others.", value=value), degrees),
    }


def remark(notes: Sequence[Note]) -> Text | None:
    groups: dict[tuple[Spot, NoteCode], list[Note]] = {}
    for note in notes:
        source = Spot(note.spot.file) if note.code == "sheet" else note.spot.at()
        groups.setdefault((source, note.code), []).append(note)
    said = [joined(": ", [_source(source), _remark(alike)]) for (source, _code), alike in groups.items()]
    rest = len(said) - MOST_REMARKS
    return lines(*said[:MOST_REMARKS], _("and {n} more", n=rest) if rest > 0 else None) if said else None


def _remark(notes: Sequence[Note]) -> Text:
    match notes[0].code:
        case "sheet":
            return _("sheets not read: {names}", names=listed(_clip(note.spot.sheet or "") for note in notes))
        case "column":
            return _("columns not read: {names}", names=listed(_clip(n.spot.column or "") for n in notes))
        case "row":
            rows = listed(f"{note.spot.row} ({_clip(note.value)})" for note in notes)
            return _("totals or notes, not read: row {rows}", rows=rows)
        case "ids_from_names":
            return _("there is no id column, so the names serve as ids. A renamed station will count as new.")
        case "uneven_cover":
            return _("the days of cover differ between rows and were not read: one target holds for all.")
        case "mirrored":
            return _("where only one direction is given, the way back is taken to be the same.")
        case "far_from_depot":
            return _(
                "the nearest station is {km} km from the depot. Check the depot's place.", km=notes[0].value
            )
