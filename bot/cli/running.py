"""Commands that run the bot, or look at why it will not."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from bot.cli.board import NoBrowserOption, PortOption, show
from bot.cli.common import N_, about, on_terminal, say, terminal_language, worded
from bot.cli.compiling import compile_search

if TYPE_CHECKING:
    from bot.depot.home import Home


@about(N_("Play a whole day, with no token and no network."))
def demo(
    out: Annotated[Path, typer.Option(metavar="DIR", help=N_("Where plan.pdf goes."))] = Path("reparto-demo"),
    language: Literal["es", "en"] | None = None,
    interactive: Annotated[bool, typer.Option("--interactive", help=N_("Play the parts yourself."))] = False,
    board: Annotated[bool, typer.Option("--board", help=N_("Open the board on the demo's morning."))] = False,
    port: PortOption = 0,
    no_browser: NoBrowserOption = False,
) -> None:
    from bot.demo.cast import sample_cast
    from bot.demo.interactive import play
    from bot.demo.morning import set_scene
    from bot.demo.story import Story
    from bot.language import Refusal, _

    if board and interactive:
        raise Refusal(_("Choose either --board or --interactive."))
    if not board:
        out.mkdir(parents=True, exist_ok=True)
    compile_search()
    with sample_cast(out, language or terminal_language()) as cast:
        if board:
            say(_("Playing the demo up to its morning, where the clock stops. Nothing is kept."), err=True)
            set_scene(cast)
            show(cast.stage.home, cast.stage.pc_clock, port, no_browser)
        elif interactive:
            play(cast)
        else:
            Story(cast).play()


@about(N_("Run the bot."))
def run(
    folder: Annotated[
        Path | None,
        typer.Option("--home", metavar="DIR", help=N_("The data folder, in place of REPARTO_HOME.")),
    ] = None,
) -> None:
    import logging

    from bot.cli.errors import explain
    from bot.depot.home import Home
    from bot.link.logs import FILE_ONLY, start_logging

    home = Home(folder) if folder else Home.find()
    start_logging("", home.log)
    try:
        start_logging(token := home.token(), home.log)
        _serve(home, token)
    except Exception as error:
        status, cause = explain(error)
        logging.getLogger(FILE_ONLY).error("Stopped: %s", cause, exc_info=status == 1)
        raise


def _serve(home: "Home", token: str) -> None:
    import asyncio
    import signal
    from contextlib import suppress

    from bot.depot.state import wall_clock
    from bot.language import _
    from bot.link.http import api_url
    from bot.link.pace import Pace
    from bot.service.running import serve

    if on_terminal():
        say(_("Starting the bot. Leave this window open; Ctrl+C stops it. Its log is {path}", path=home.log))
    # asyncio stops cleanly on SIGINT, but a process started in the background inherits it as ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.signal(signal.SIGTERM, lambda _number, _frame: signal.raise_signal(signal.SIGINT))
    with suppress(KeyboardInterrupt):
        asyncio.run(serve(home, token, api_url(), wall_clock, Pace()))


@about(N_("Check the installation, and say how to cure each fault."))
def doctor() -> None:
    _try_numpy()
    from bot.cli.checkup import VERDICTS, examine
    from bot.depot.home import Home
    from bot.depot.state import wall_clock

    verdicts = set()
    for finding in examine(Home.find(), wall_clock):
        say(f"{worded(VERDICTS[finding.verdict]):5} {worded(finding.subject)}: {worded(finding.text)}")
        verdicts.add(finding.verdict)
    raise typer.Exit("FAIL" in verdicts)


def _try_numpy() -> None:
    """In a process of its own, because on a processor that is too old NumPy kills whoever imports it."""
    import subprocess
    import sys

    from bot.depot.home import Failure
    from bot.wording.computer import library_cure

    trial = subprocess.run([sys.executable, "-P", "-c", "import numpy"], capture_output=True, check=False)
    if trial.returncode and (cure := library_cure(trial.stderr.decode(errors="replace"), trial.returncode)):
        raise Failure(cure)
