"""Remarks on how a spreadsheet was read, and questions about it, in words."""

from collections.abc import Iterable, Sequence
from datetime import date

from bot.language import Text, _, joined, lines
from storage.sheets import Doubt, Note, SheetSpot
from storage.sheets.findings import NoteCode

MOST_REMARKS, MOST_LISTED = 12, 6  # what fits in one chat message
MOST_QUOTED_CHARACTERS = 60

# What a column can be said to hold.
CONTENTS = {
    "id": _("the id or the name"),
    "name": _("the name"),
    "address": _("the address"),
    "phone": _("the phone number"),
    "lat": _("the latitude"),
    "lon": _("the longitude"),
    "point": _("the coordinates"),
    "daily_use": _("the cylinders sold in a day"),
    "stock": _("the full cylinders in stock"),
    "empties": _("the empty cylinders"),
    "capacity": _("the capacity in cylinders"),
    "km": _("the km"),
    "minutes": _("the minutes"),
    "cover_days": _("the days of cover"),
    "litres_per_100km": _("the litres per 100 km"),
}
NEITHER = _("None of these")
_KINDS = {"stations": _("Stations"), "trucks": _("Trucks")}
_ROUTINE: tuple[NoteCode, ...] = ("sheet", "row", "mirrored", "ids_from_names")
_WARNINGS: tuple[NoteCode, ...] = (
    "column",
    "column_unit",
    "column_period",
    "column_word",
    "column_not_understood",
    "not_understood",
    "above_header",
    "merged_count",
    "merged_across",
    "hidden_rows",
    "hidden_columns",
    "long_distances",
)


def source(spot: SheetSpot) -> Text:
    """The file and the sheet."""
    is_long = len(spot.file) > 2 * MOST_QUOTED_CHARACTERS
    file = "…" + spot.file[-MOST_QUOTED_CHARACTERS:] if is_long else spot.file
    return (
        _("{file}, sheet “{sheet}”", file=file, sheet=clip(spot.sheet)) if spot.sheet else joined("", [file])
    )


def position(spot: SheetSpot) -> Text | None:
    """The row and the column."""
    if spot.row and spot.column:
        return _("Row {row}, column “{column}”", row=spot.row, column=clip(spot.column))
    return _("Row {row}", row=spot.row) if spot.row else None


def clip(text: str) -> str:
    """Short enough to quote."""
    return text if len(text) <= MOST_QUOTED_CHARACTERS else text[: MOST_QUOTED_CHARACTERS - 1] + "…"


def listed(items: Iterable[object]) -> Text:
    """The first few, and how many more."""
    named = list(items)
    rest = len(named) - MOST_LISTED
    return joined(" ", [joined(", ", named[:MOST_LISTED]), _("and {n} more", n=rest) if rest > 0 else None])


def question(doubt: Doubt) -> tuple[Text, list[Text | str]]:
    """A doubt as a question, with a label for each of its options."""
    labels: list[Text | str]
    if doubt.about == "kind":
        asked = _("Is the list in row {row} of stations or of trucks?", row=doubt.spot.row)
        labels = [_KINDS[kind] for kind in doubt.options]
    elif doubt.about == "which_column":
        asked = _("Which column holds {what}?", what=CONTENTS[doubt.field])
        labels = [clip(header) for header in doubt.options]
    else:
        asked = _("What does column “{column}” hold?", column=clip(doubt.spot.column or ""))
        labels = [CONTENTS[field] for field in doubt.options]
    return joined(": ", [source(doubt.spot), asked]), labels


def remark(notes: Sequence[Note]) -> Text | None:
    """The notes in words, with the warnings last, where the eye is when it answers.

    If they are too many for a message, routine ones are left out first and warnings last.
    """
    if not notes:
        return None
    groups: dict[tuple[SheetSpot, NoteCode, str | None], list[Note]] = {}
    for note in sorted(notes, key=_precedence):
        where = SheetSpot(note.spot.file) if note.code == "sheet" else note.spot.at()
        column = None if note.code in ("column", "ledger", "hidden_columns") else note.spot.column
        groups.setdefault((where, note.code, column), []).append(note)
    said: list[Text] = []
    warnings: list[Text] = []
    for (where, code, _column), alike in list(groups.items())[:MOST_REMARKS]:
        sentence = joined(": ", [source(where), _remark(alike)])
        if code in _WARNINGS:
            warnings.append(sentence)
        else:
            said.append(sentence)
    if len(groups) > MOST_REMARKS:
        said.append(_("and {n} more", n=len(groups) - MOST_REMARKS))
    return lines(*said, *warnings)


def _precedence(note: Note) -> tuple[bool, bool, bool]:
    return note.code in _ROUTINE, note.code not in _WARNINGS, note.code == "column"


def _remark(notes: Sequence[Note]) -> Text:
    if notes[0].code == "dated":
        first, last = map(date.fromisoformat, notes[0].value.split())
        if first == last:
            return _("read as the counts of {day}.", day=last.isoformat())
        return _("read as counts, from {first} to {last}.", first=first.isoformat(), last=last.isoformat())
    return (_unread(notes) | _read(notes) | _of_markup(notes))[notes[0].code]


def _unread(notes: Sequence[Note]) -> dict[NoteCode, Text]:
    column, value = clip(notes[0].spot.column or ""), clip(notes[0].value)
    columns = listed(clip(note.spot.column or "") for note in notes)
    rows = listed(f"{note.spot.row} ({clip(note.value)})" for note in notes)
    return {
        "sheet": _("sheets not read: {names}", names=listed(clip(note.spot.sheet or "") for note in notes)),
        "table": _("the table in row {rows} was not read.", rows=listed(note.spot.row for note in notes)),
        "column": _("⚠️ columns not read: {names}", names=columns),
        "row": _("totals or notes, not read: row {rows}", rows=rows),
        "column_unit": _(
            "⚠️ “{column}” was not read: its unit does not fit (“{value}”).", column=column, value=value
        ),
        "column_period": _(
            "⚠️ “{column}” was not read: I cannot tell how many days its figures are for.", column=column
        ),
        "column_word": _(
            "⚠️ “{column}” was not read: I cannot tell what “{value}” means.", column=column, value=value
        ),
        "column_not_understood": _(
            "⚠️ “{column}” was not read: “{value}” is neither yes nor no.", column=column, value=value
        ),
        "not_understood": _(
            "⚠️ “{column}” was not understood, and not read, in row {rows}", column=column, rows=rows
        ),
        "ledger": _(
            "not read, being a period's movements and not today's stock or daily use: {names}", names=columns
        ),
        "row_numbers": _(
            "“{column}” only counts the rows, so the stations were found by name.", column=column
        ),
        "uneven_cover": _(
            "the days of cover differ between rows and were not read: one target holds for all."
        ),
        "above_header": _("⚠️ above the headers, and not read: row {rows}", rows=rows),
        "depot_figures": _("of the depot's row ({row}), only the place was read.", row=notes[0].spot.row),
        "not_pins": _("lines or areas, not read: {n}", n=value),
        "unknown_pins": _(
            "not read, being no known station: {names}", names=listed(clip(note.value) for note in notes)
        ),
    }


def _of_markup(notes: Sequence[Note]) -> dict[NoteCode, Text]:
    column = clip(notes[0].spot.column or "")
    spans = listed(note.value for note in notes)
    rows = listed(f"{note.spot.row} ({clip(note.value)})" for note in notes)
    return {
        "merged_down": _(
            "“{column}” has merged cells in rows {rows}: each of those rows got the same value.",
            column=column,
            rows=spans,
        ),
        "merged_count": _(
            "⚠️ “{column}” has merged cells in rows {rows}, which were not read. Give each row its figure.",
            column=column,
            rows=spans,
        ),
        "merged_across": _(
            "⚠️ cells merged across columns were read only as “{column}”: row {rows}", column=column, rows=rows
        ),
        "hidden_rows": _("⚠️ hidden, but read: row {rows}", rows=rows),
        "hidden_columns": _(
            "⚠️ hidden columns that were read: {names}",
            names=listed(clip(note.spot.column or "") for note in notes),
        ),
    }


def _read(notes: Sequence[Note]) -> dict[NoteCode, Text]:
    column, value = clip(notes[0].spot.column or ""), notes[0].value
    what = CONTENTS.get(value, value)
    return {
        "per_day": _("“{column}” was divided by {days} to give the daily use.", column=column, days=value),
        "per_selling_day": _(
            "“{column}” was divided by its selling days ({days}) to give the daily use.",
            column=column,
            days=" / ".join(value.split()),
        ),
        "converted": _("“{column}” was converted to give {what}.", column=column, what=what),
        "told": _("“{column}” was read as {what}, as I was told.", column=column, what=what),
        "chosen_id": _(
            "“{column}” was taken for the ids, and not “{other}”.", column=column, other=clip(value)
        ),
        "taken_for_depot": _("“{name}” was taken for the depot.", name=clip(value)),
        "long_distances": _(
            "⚠️ half the distances are over {km} km. If they are metres, say so in the header.", km=value
        ),
        "by_place": _("found by their place: {names}", names=listed(clip(note.value) for note in notes)),
        "ids_from_names": _("there is no id column, so the names of new stations serve as their ids."),
        "mirrored": _("where only one direction is given, the way back is taken to be the same."),
        "far_from_depot": _(
            "the nearest station is {km} km from the depot. Check the depot's place.", km=value
        ),
    }
