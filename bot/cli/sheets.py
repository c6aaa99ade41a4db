"""`reparto import`"""

from pathlib import Path
from typing import Annotated

import typer

from bot.cli.common import opened, spreadsheets
from bot.depot import COMMAND_LINE


def import_(files: Annotated[list[Path], typer.Argument(metavar="FILE...")]) -> None:
    """Load stations, trucks or distances from spreadsheets."""
    from bot.sheets import importing

    with opened() as depot:
        print(importing.describe(importing.load(depot, spreadsheets(files), COMMAND_LINE)))
