"""The command line. Each command imports what it needs when it runs, which keeps `--help` quick."""

import io
import os
import sys

import typer

from bot.cli import data, planning, running, setup

app = typer.Typer(
    help="Runs a gas-cylinder distributor's day over Telegram. Start with `reparto demo`.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command()(running.demo)
app.command()(setup.init)
app.command("import")(data.import_)
app.command("set", context_settings={"ignore_unknown_options": True})(
    setup.set_
)  # a latitude may be negative
app.command()(setup.invite)
app.command()(running.run)
app.command()(planning.plan)
app.command()(planning.send)
app.command()(planning.simulate)
app.command()(data.export)
app.command()(data.roads)
app.command()(data.backup)
app.command()(data.restore)
app.command()(running.doctor)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")  # Windows pipes default to a code page
    try:
        app(prog_name="reparto")
    except Exception as error:
        if os.environ.get("REPARTO_DEBUG"):
            raise
        from bot.cli.errors import explain

        status, message = explain(error)
        print(message, file=sys.stderr)
        sys.exit(status)
