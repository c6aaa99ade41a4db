"""The day's plan, to print and hand out."""

from collections.abc import Iterator

from reportlab.platypus import Flowable, PageBreak

from bot.language import Language, Text, _, joined
from bot.pdf.cover import cover_pages
from bot.pdf.geography import Geography
from bot.pdf.handouts import loading_sheet, truck_page
from bot.pdf.overview import attention_in_full, overview
from bot.pdf.runs import runs_of
from bot.pdf.sheet import Sheet
from bot.planning.day_plan import DayPlan


def plan_pdf(day_plan: DayPlan, language: Language) -> bytes:
    sheet = Sheet(language)
    return sheet.document(_running_title(day_plan), _story(sheet, day_plan), draft=day_plan.is_draft)


def _running_title(day_plan: DayPlan) -> Text:
    revision = None if day_plan.revision is None else _("revision {n}", n=day_plan.revision)
    return joined(" · ", (_("Delivery plan"), day_plan.day and day_plan.day.isoformat(), revision))


def _story(sheet: Sheet, day_plan: DayPlan) -> Iterator[Flowable]:
    runs, geography = runs_of(day_plan), Geography.of(day_plan.problem)
    yield from overview(sheet, day_plan, runs, geography)
    if runs:
        yield PageBreak()
        yield from loading_sheet(sheet, runs)
    for run in runs:
        yield PageBreak()
        yield from truck_page(sheet, run, geography)
    if day_plan.problem.stations:
        yield PageBreak()
        yield from cover_pages(sheet, day_plan)
    yield from attention_in_full(sheet, day_plan)
