"""The day's plan, to print and hand out."""

from collections.abc import Iterator

from reportlab.platypus import Flowable, PageBreak

from bot.language import Language, Text, _, joined
from bot.pdf.cover import cover_pages
from bot.pdf.geography import Geography
from bot.pdf.handouts import loading_sheet, truck_page
from bot.pdf.overview import attention_in_full, overview
from bot.pdf.paperwork import Paperwork
from bot.pdf.runs import runs_of
from bot.pdf.sheet import Sheet


def plan_pdf(paperwork: Paperwork, language: Language) -> bytes:
    sheet = Sheet(language)
    return sheet.document(_running_title(paperwork), _story(sheet, paperwork), draft=paperwork.is_draft)


def _running_title(paperwork: Paperwork) -> Text:
    revision = None if paperwork.revision is None else _("revision {n}", n=paperwork.revision)
    return joined(" · ", (_("Delivery plan"), paperwork.day and paperwork.day.isoformat(), revision))


def _story(sheet: Sheet, paperwork: Paperwork) -> Iterator[Flowable]:
    runs, geography = runs_of(paperwork), Geography.of(paperwork.problem)
    yield from overview(sheet, paperwork, runs, geography)
    if runs:
        yield PageBreak()
        yield from loading_sheet(sheet, runs)
    for run in runs:
        yield PageBreak()
        yield from truck_page(sheet, run, geography)
    if paperwork.problem.stations:
        yield PageBreak()
        yield from cover_pages(sheet, paperwork)
    yield from attention_in_full(sheet, paperwork)
