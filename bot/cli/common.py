"""What several commands share."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

if TYPE_CHECKING:
    from bot.depot.state import Depot

LanguageOption = Annotated[Literal["es", "en"] | None, typer.Option(help="Language of the PDF.")]
PdfOption = Annotated[Path | None, typer.Option(metavar="FILE", help="Also write a PDF.")]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON in place of the table.")]
SeedOption = Annotated[int, typer.Option(min=0, max=2**31 - 1)]


@contextmanager
def opened() -> Iterator["Depot"]:
    from bot.depot.home import Home
    from bot.depot.state import Depot
    from storage.database import Database

    with closing(Database(Home.find().database)) as db:
        yield Depot(db)


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None]]:
    """Drawn on standard error, and only if that is a terminal."""
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task(label, total=1)
        yield lambda fraction: bar.update(task, completed=fraction)


def spreadsheets(paths: list[Path]) -> list[tuple[str, bytes]]:
    """Reads just enough of an oversized file for the importer to refuse it."""
    from storage.sheets import MOST_BYTES

    files = []
    for path in paths:
        with path.open("rb") as file:
            files.append((path.name, file.read(MOST_BYTES + 1)))
    return files


def require_folder(path: Path | None) -> None:
    """Before slow work, so that a mistyped path does not waste it."""
    if path and (path.is_dir() or not path.parent.is_dir()):
        raise typer.BadParameter(f"cannot write {path}: name a file in a folder that exists.")
