"""Commands that move data in and out."""

import sys
from pathlib import Path
from typing import Annotated, Literal

import typer

from bot.cli.common import N_, about, opened, require_folder, say

Subject = Literal[
    "stations",
    "trucks",
    "reports",
    "deliveries",
    "stock",
    "losses",
    "plan",
    "changes",
    "movements",
    "balance",
]
Form = Literal["csv", "xlsx", "json", "pdf"]


@about(N_("Write stored data."))
def export(
    subject: Subject,
    form: Annotated[
        Form | None,
        typer.Option("--format", help=N_("By default the file's ending, or csv. Only the plan has a pdf.")),
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help=N_("By default, standard output."))] = None,
) -> None:
    from bot import exports
    from bot.language import Refusal, _

    require_folder(out)
    endings: dict[str, Form] = {".xlsx": "xlsx", ".json": "json", ".pdf": "pdf"}
    if form is None:
        ending = out.suffix.lower() if out else ""
        form = endings.get(ending, "csv")
    if form in ("xlsx", "pdf") and not out and sys.stdout.isatty():
        raise Refusal(_("{form} cannot be shown on a terminal: add --out FILE.", form=form))
    with opened() as depot:
        content = exports.export(depot, subject, form)
    if out:
        out.write_bytes(content)
    else:
        sys.stdout.buffer.write(content)


@about(N_("Copy the database, even while the bot runs."))
def backup(
    file: Annotated[Path | None, typer.Argument(help=N_("By default, in the data folder's backups."))] = None,
) -> None:
    from bot.depot.home import Home
    from bot.language import Refusal, _

    home = Home.find()
    with opened() as depot:
        name = f"manual-{depot.calendar.local(depot.now):%Y-%m-%d-%H%M%S}.db"
    if file is None:
        target = home.backups / name
    elif file.is_dir():
        target = file / name
    else:
        require_folder(file)
        target = file
    if target.exists() and target.samefile(home.database):
        raise Refusal(_("That is the database itself: name another file."))
    home.back_up(target)
    print(target)


@about(N_("Put a backup in the database's place. The database that it replaces is kept."))
def restore(file: Annotated[Path, typer.Argument(exists=True, dir_okay=False)]) -> None:
    from bot.depot.home import Home
    from bot.depot.state import wall_clock
    from bot.language import Refusal, _
    from storage.database import StorageError

    try:
        kept = Home.find().restore(file, wall_clock())
    except StorageError as error:
        if error.path == file and error.trouble in ("damaged", "foreign"):
            raise Refusal(
                _("{path} is not a sound Reparto backup. Nothing changed; try another.", path=file)
            ) from None
        raise
    say(_("Restored {path}.", path=file))
    if kept:
        say(_("The database that it replaced is {path}", path=kept))
