"""`reparto report`: the look back on a period."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from bot.cli.common import N_, LanguageOption, about, opened, require_folder, say

if TYPE_CHECKING:
    from bot.language import Language
    from bot.review.figures import Report

Form = Literal["pdf", "xlsx", "json"]
_ENDINGS: dict[str, Form] = {".pdf": "pdf", ".xlsx": "xlsx", ".json": "json"}


@about(N_("Report on past days: deliveries, km, fuel, empty stations and losses."))
def report(
    first: Annotated[
        str | None,
        typer.Option("--from", metavar="DATE", help=N_("The first day. By default, seven days are taken.")),
    ] = None,
    last: Annotated[
        str | None, typer.Option("--to", metavar="DATE", help=N_("The last day. By default, today."))
    ] = None,
    form: Annotated[
        Form | None, typer.Option("--format", help=N_("By default the file's ending, or pdf."))
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help=N_("By default, standard output, or a file named by its dates.")),
    ] = None,
    language: LanguageOption = None,
) -> None:
    from bot.language import Refusal, _
    from bot.review import period
    from bot.review.report import make_report
    from bot.wording.report import file_name, nothing_recorded

    require_folder(out)
    if form is None:
        ending = out.suffix.lower() if out else ""
        if ending and ending not in _ENDINGS:
            raise Refusal(_("A report is a pdf, xlsx or json file. Name it so, or give --format."))
        form = _ENDINGS.get(ending, "pdf")
    with opened() as depot:
        made = make_report(depot, period.between(first, last, depot.today))
        language = language or depot.settings.language
    content = _content(made, form, language)
    if made.is_empty:
        say(nothing_recorded(made.period), err=True)
    if out is None and (form == "json" or not sys.stdout.isatty()):
        sys.stdout.buffer.write(content)
        return
    out = out or Path(file_name(made.period, form).render(language))
    out.write_bytes(content)
    say(_("Wrote {path}.", path=out), err=True)


def _content(made: "Report", form: Form, language: "Language") -> bytes:
    from bot.review import export
    from bot.wording.report_workbook import as_xlsx

    if form == "json":
        return export.as_json(made)
    if form == "xlsx":
        return as_xlsx(made, language)
    from bot.pdf.report import report_pdf

    return report_pdf(made, language)
