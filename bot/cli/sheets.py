"""`reparto import`, and the questions that reading a spreadsheet may raise on a terminal."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from bot.cli.common import N_, about, opened, say, spreadsheets, worded
from bot.depot import COMMAND_LINE

if TYPE_CHECKING:
    from bot.depot.state import Depot
    from bot.language import Text
    from storage.sheets import Doubt, Known, Sheets, Told

ColumnOption = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="HEADER=FIELD",
        help=N_("What a column holds, such as Sold=daily_use. With none, it is not read. May be repeated."),
    ),
]
KindOption = Annotated[
    Literal["stations", "trucks"] | None,
    typer.Option("--as", help=N_("What the lists in these files are of.")),
]


@about(N_("Load stations, trucks or distances from spreadsheets or map files."))
def import_(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...")],
    columns: ColumnOption = None,
    kind: KindOption = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help=N_("Show what would change, and store nothing."))
    ] = False,
) -> None:
    with opened() as depot:
        say(load(depot, files, told_by_flags(columns, kind), dry_run=dry_run))


def load(depot: "Depot", paths: list[Path], told: "Told | None" = None, *, dry_run: bool = False) -> "Text":
    """All or nothing. Returns what changed, in words."""
    from bot.importing import storing
    from bot.importing.changes import compare
    from bot.importing.preview import describe
    from bot.language import _, lines
    from bot.roads import streets

    sheets, told = read_asking(spreadsheets(paths), storing.known(depot), told)
    with depot.db.transaction():
        changes = compare(depot, sheets, depot.now)
        if not dry_run:
            storing.apply(depot, changes, COMMAND_LINE)
            storing.remember(depot, told)
    if dry_run:
        return lines(describe(changes), _("Nothing was stored."))
    streets.surveyed(depot)
    warnings = streets.join_warnings(depot)
    moved = [new.id for old, new in changes.stations if old is None or old.point != new.point]
    return lines(describe(changes), streets.to_be_checked([warnings[s] for s in moved if s in warnings]))


def told_by_flags(columns: Sequence[str] | None, kind: str | None = None) -> "Told":
    """The answers that --column and --as give."""
    from storage.sheets import Told

    fields = dict(map(_header_and_field, columns or ()))
    kinds = {"": kind} if kind else {}
    return Told(fields, kinds)


def _header_and_field(typed: str) -> tuple[str, str]:
    from bot.language import Refusal, _
    from storage.sheets.known import field_named

    header, _sign, name = (part.strip() for part in typed.rpartition("="))
    if header and (field := field_named(name)):
        return header, field
    raise Refusal(
        _(
            "“{typed}” does not fit --column. Give the header, =, and a field such as "
            "id, name, daily_use, stock, empties, capacity, lat, lon or none.",
            typed=typed,
        )
    )


def read_asking(
    files: Sequence[tuple[str, bytes]], known: "Known", told: "Told | None"
) -> tuple["Sheets", "Told"]:
    """Reads the files, asking about each doubt, and returns the answers too.

    With nobody at the keyboard, a refusal names the flag that would answer.
    """
    from bot.importing.files import SheetRefusal, read_files
    from bot.language import Refusal, joined

    told = told or told_by_flags(None)
    can_ask = sys.stdin is not None and sys.stdin.isatty()
    while True:
        try:
            sheets = read_files(files, known, told)
            if not (can_ask and sheets.doubts):
                return sheets, told
            doubt = sheets.doubts[0]
        except SheetRefusal as refusal:
            if not refusal.doubts:
                raise
            if not can_ask:
                raise Refusal(joined("\n\n", [refusal.text, _flag_for(refusal.doubts[0])])) from None
            doubt = refusal.doubts[0]
        told = told.answering(doubt, _ask(doubt))


def _ask(doubt: "Doubt") -> str | None:
    from bot.importing.wording import NEITHER, question
    from bot.language import _

    text, labels = question(doubt)
    say(text, err=True)
    for number, label in (*enumerate(labels, 1), (0, NEITHER)):
        say(f"  {number}. {worded(label)}", err=True)
    answers = {str(number): option for number, option in enumerate([None, *doubt.options])}
    answers = {
        worded(label).casefold(): option for label, option in zip(labels, doubt.options, strict=True)
    } | answers
    while (typed := typer.prompt(worded(_("Its number")), "0", err=True).strip().casefold()) not in answers:
        say(_("Type a number from 0 to {n}.", n=len(labels)), err=True)
    return answers[typed]


def _flag_for(doubt: "Doubt") -> "Text":
    from bot.importing.wording import question
    from bot.language import _, lines

    if doubt.about == "kind":
        flags = [f"--as {kind}" for kind in doubt.options]
    elif doubt.about == "which_column":
        flags = [f'--column "{header}={doubt.field}"' for header in doubt.options]
    else:
        flags = [f'--column "{doubt.spot.column}={field}"' for field in doubt.options]
    return lines(
        question(doubt)[0], _("To answer, add one of these to the command:"), *(f"  {f}" for f in flags)
    )
