"""Help and usage errors in the terminal's language. Typer has its own words in English only."""

import io
import re
import sys
from typing import Any

import typer
from typer.core import TyperCommand, TyperGroup

from bot.cli.common import N_, terminal_language

# What Typer prints, with {…} for the parts that vary. A longer phrase stands before one that it holds.
PHRASES = (
    N_("Usage: "),
    N_("[OPTIONS]"),
    N_("COMMAND [ARGS]..."),
    N_("Arguments:"),
    N_("Options:"),
    N_("Commands:"),
    N_("[default:"),
    N_("required]"),
    N_("Try '{command}' for help."),
    N_("No such command '{name}'"),
    N_("Did you mean {names}?"),
    N_("No such option: "),
    N_("(Possible options: "),
    N_("Missing command."),
    N_("Missing argument "),
    N_("Missing option "),
    N_("Choose from:"),
    N_("Got unexpected extra argument(s) "),
    N_("Option '{name}' does not take a value."),
    N_("Option '{name}' requires an argument."),
    N_("Invalid value for "),
    N_("Invalid value: "),
    N_(" is not one of "),
    N_("Value error, "),
    N_("file '{path}' does not exist."),
    N_("file '{path}' is a directory."),
    N_("'{path}' is not readable."),
    N_("Input should be a valid integer, unable to parse string as an integer"),
    N_("Input should be a valid number, unable to parse string as a number"),
    N_("Input should be a finite number"),
    N_("Input should be greater than or equal to "),
    N_("Input should be less than or equal to "),
    N_("Aborted!"),
)
PLACEHOLDERS = (N_("FILE"), N_("DIR"))
HELP_OPTION = N_("Show this message and exit.")


class TranslatedCommand(TyperCommand):
    def get_usage(self, ctx: Any) -> str:
        return _with_placeholders(super().get_usage(ctx))

    def get_help(self, ctx: Any) -> str:
        _translate_help(self, *self.get_params(ctx))
        return _rephrased(super().get_help(ctx))


class TranslatedGroup(TyperGroup):
    def get_help(self, ctx: Any) -> str:
        _translate_help(self, *self.get_params(ctx), *self.commands.values())
        return _rephrased(super().get_help(ctx))


def _translate_help(*parts: Any) -> None:
    for part in parts:
        part.help = part.help and _looked_up(part.help)
        if getattr(part, "metavar", None):
            part.metavar = _with_placeholders(part.metavar)


def _with_placeholders(text: str) -> str:
    return re.sub(rf"\b({'|'.join(PLACEHOLDERS)})\b", lambda found: _looked_up(found[0]), text)


def complain(error: Any) -> int:
    """Prints what Typer would, and returns the exit status."""
    if isinstance(error, typer.Abort):
        print(_rephrased("Aborted!"), file=sys.stderr)
        return 1
    error.show(shown := io.StringIO())
    print(_rephrased(shown.getvalue()), end="", file=sys.stderr)
    return int(error.exit_code)


def _looked_up(english: str, **values: str) -> str:
    from bot.language import _

    return _(english, **values).render(terminal_language())


def _rephrased(text: str) -> str:
    for phrase in PHRASES:
        pattern = re.sub(r"\\\{(\w+)\\\}", r"(?P<\1>.+?)", re.escape(phrase))
        if found := re.search(pattern, text):
            text = text.replace(found[0], _looked_up(phrase, **found.groupdict()))
    return text
