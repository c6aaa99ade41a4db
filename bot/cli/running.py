"""Commands that run the bot, or look at why it will not."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from bot.cli.common import N_, about


@about(N_("Play a whole day, with no token and no network."))
def demo(
    out: Annotated[Path, typer.Option(metavar="DIR", help=N_("Where plan.pdf goes."))] = Path("reparto-demo"),
    language: Literal["es", "en"] = "en",
    interactive: Annotated[bool, typer.Option("--interactive", help=N_("Play the parts yourself."))] = False,
) -> None:
    from bot.demo.cast import sample_cast
    from bot.demo.interactive import play
    from bot.demo.story import Story

    out.mkdir(parents=True, exist_ok=True)
    with sample_cast(out, language) as cast:
        play(cast) if interactive else Story(cast).play()


@about(N_("Run the bot."))
def run() -> None:
    import asyncio
    import signal
    from contextlib import suppress

    from bot.depot.home import Home
    from bot.depot.state import wall_clock
    from bot.link.http import api_url
    from bot.link.logs import start_logging
    from bot.link.pace import Pace
    from bot.service.running import serve

    home = Home.find()
    token = home.token()
    start_logging(token)
    # asyncio stops cleanly on SIGINT, but a process started in the background inherits it as ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.signal(signal.SIGTERM, lambda _number, _frame: signal.raise_signal(signal.SIGINT))
    with suppress(KeyboardInterrupt):
        asyncio.run(serve(home, token, api_url(), wall_clock, Pace()))


@about(N_("Check the installation, and say how to cure each fault."))
def doctor() -> None:
    from bot.cli.checkup import examine
    from bot.depot.home import Home
    from bot.depot.state import wall_clock

    findings = list(examine(Home.find(), wall_clock))
    for finding in findings:
        print(f"{finding.verdict:5} {finding.subject}: {finding.text}")
    raise typer.Exit(any(finding.verdict == "FAIL" for finding in findings))
