"""The command that serves the dispatcher's board."""

from typing import TYPE_CHECKING, Annotated

import typer

from bot.cli.common import N_, about, opened, say

if TYPE_CHECKING:
    from bot.depot.home import Home
    from bot.depot.state import Clock

PortOption = Annotated[
    int, typer.Option(min=0, max=65535, metavar="N", help=N_("The board's port. By default, any free one."))
]
NoBrowserOption = Annotated[bool, typer.Option("--no-browser", help=N_("Only print the board's link."))]


@about(N_("Show the day on a map, in this computer's browser. It needs no internet."))
def board(port: PortOption = 0, no_browser: NoBrowserOption = False) -> None:
    from bot.depot.home import Home
    from bot.depot.state import wall_clock

    with opened():  # a missing or damaged database is explained here, not on a page
        pass
    show(Home.find(), wall_clock, port, no_browser)


def show(home: "Home", clock: "Clock", port: int, no_browser: bool) -> None:
    """Until Ctrl+C. The link is all that goes to standard output."""
    import signal
    import threading
    import webbrowser
    from contextlib import suppress

    from bot.board.app import serve
    from bot.board.visit import Board
    from bot.cli.errors import explain
    from bot.language import _

    def on_ready(link: str) -> None:
        say(link)
        say(_("The board is at that link. Leave this window open; Ctrl+C stops it."), err=True)
        if not no_browser:  # some browsers do not return until they are closed
            threading.Thread(target=webbrowser.open, args=[link], daemon=True).start()

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)
    with suppress(KeyboardInterrupt):
        serve(Board(home, clock, lambda error: explain(error)[1]), port, on_ready)
