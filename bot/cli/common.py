"""What several commands share, and how they speak the terminal's language.

    @about(N_("Copy the database."))  # in place of a docstring
    def backup(file: Annotated[Path, typer.Argument(help=N_("Where the copy goes."))]) -> None:
        from bot.language import Refusal, _  # here, so that `--help` need not wait for it

        say(_("Wrote {path}.", path=file))  # `worded` gives the string, for a table or a prompt

`N_` marks help, which is translated only when shown. Bad input raises `Refusal(_(...))`, and any other
failure `Failure(_(...))`. Codes, JSON and export headers are printed as they are, in every language.
"""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from itertools import takewhile
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, TypeVar

import typer

if TYPE_CHECKING:
    from bot.depot.state import Depot
    from bot.language import Language

Command = TypeVar("Command", bound=Callable[..., None])


def N_(english: str) -> str:  # noqa: N802 - gettext's name for a sentence that is translated later
    """Marks a sentence for the catalogue. It is translated later, when it is shown."""
    return english


def about(help_text: str) -> Callable[[Command], Command]:
    """A command's help. Its first sentence stands in the list of commands."""

    def describe(command: Command) -> Command:
        command.__doc__ = help_text
        return command

    return describe


def terminal_language() -> "Language":
    """Spanish if the system's is, or else the guided `init`'s choice, or else the system's or the depot's."""
    from bot.depot.home import Home

    system = _system_language()
    if system == "es":
        return "es"
    home = Home.find()
    if chosen := home.language():
        return chosen
    if system in ("", "c", "posix"):
        return home.depot_language() or "en"
    return "en"


def _system_language() -> str:
    """The letters that begin the locale's name, such as “es” for es_CU.UTF-8."""
    named = next(filter(None, map(os.environ.get, ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"))), "")
    if sys.platform == "win32" and not named:
        from ctypes import windll
        from locale import windows_locale

        named = windows_locale.get(windll.kernel32.GetUserDefaultUILanguage(), "")
    return "".join(takewhile(str.isalpha, named)).lower()


def worded(text: object) -> str:
    """A `Text`, a number or a date in the terminal's language."""
    from bot.language import spell

    return spell(text, terminal_language())


def say(text: object, *, err: bool = False) -> None:
    """Prints in the terminal's language."""
    print(worded(text), file=sys.stderr if err else sys.stdout, flush=True)


LanguageOption = Annotated[Literal["es", "en"] | None, typer.Option(help=N_("Language of the PDF."))]
PdfOption = Annotated[Path | None, typer.Option(metavar="FILE", help=N_("Also write a PDF."))]
JsonOption = Annotated[bool, typer.Option("--json", help=N_("Print JSON in place of the table."))]
SeedOption = Annotated[int, typer.Option(min=0, max=2**31 - 1)]


def on_terminal() -> bool:
    """Whether somebody is there to answer questions."""
    return bool(sys.stdin) and sys.stdin.isatty() and sys.stdout.isatty()


@contextmanager
def opened() -> Iterator["Depot"]:
    from bot.depot.home import Home
    from bot.depot.state import Depot
    from storage.database import Database

    with closing(Database(Home.find().database)) as db:
        yield Depot(db)


@contextmanager
def progress_bar(label: object) -> Iterator[Callable[[float], None]]:
    """Drawn on standard error, and only if that is a terminal."""
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task(worded(label), total=1)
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
    """Refuses a path that cannot be written, before slow work is wasted on it."""
    from bot.language import Refusal, _

    if path and (path.is_dir() or not path.parent.is_dir()):
        raise Refusal(_("Cannot write {path}: name a file in a folder that exists.", path=path))
