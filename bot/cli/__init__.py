"""The command line. Each command imports what it needs when it runs, which keeps `--help` quick."""

import io
import os
import sys

import typer

from bot.cli.commands import COMMANDS
from bot.cli.common import N_, worded
from bot.cli.usage import TranslatedCommand, TranslatedGroup, complain

app = typer.Typer(
    cls=TranslatedGroup,
    help=N_("Runs a gas-cylinder distributor's day over Telegram. Start with `reparto demo`."),
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for name, command in COMMANDS.items():
    # A latitude given to `set` may be negative, and so look like an option.
    app.command(name, cls=TranslatedCommand, context_settings={"ignore_unknown_options": name == "set"})(
        command
    )


def main() -> None:
    """Runs the command line. Every error ends as a message and an exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")  # Windows pipes default to a code page
    try:
        sys.exit(app(prog_name="reparto", standalone_mode=False) or 0)
    except (typer.TyperException, typer.Abort) as error:
        sys.exit(complain(error))
    except Exception as error:
        if os.environ.get("REPARTO_DEBUG"):
            raise
        from bot.cli.errors import explain

        status, message = explain(error)
        print(worded(message), file=sys.stderr)
        sys.exit(status)
