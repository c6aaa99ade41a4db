"""The day's plan, to print and hand out."""

from collections.abc import Callable, Iterable, Iterator

from reportlab.platypus import Flowable, PageBreak

from bot.language import Language, Text, _, joined
from bot.pdf.cover import cover_pages
from bot.pdf.geography import Geography
from bot.pdf.handouts import loading_sheet, truck_page
from bot.pdf.overview import attention_in_full, overview
from bot.pdf.sheet import Sheet
from bot.pdf.week import week_page
from bot.planning.day_plan import DayPlan
from bot.planning.runs import Run, runs_of
from bot.planning.street_lines import street_lines

Appendix = Callable[[Sheet], Iterable[Flowable]]


def plan_pdf(
    day_plan: DayPlan, language: Language, *, short: bool = False, appendix: Appendix | None = None
) -> bytes:
    """The whole plan, or if `short` its first page and loading sheet. An appendix begins on a new page."""
    sheet = Sheet(language)
    story = _story(sheet, day_plan, short, appendix)
    return sheet.document(_running_title(day_plan), story, draft=day_plan.is_draft)


def _running_title(day_plan: DayPlan) -> Text:
    revision = None if day_plan.revision is None else _("revision {n}", n=day_plan.revision)
    day = day_plan.day.isoformat() if day_plan.day else None
    return joined(" · ", (_("Delivery plan"), day, revision))


def _story(sheet: Sheet, day_plan: DayPlan, short: bool, appendix: Appendix | None) -> Iterator[Flowable]:
    runs, geography = runs_of(day_plan), Geography.of(day_plan.problem, street_lines(day_plan))
    yield from overview(sheet, day_plan, runs, geography, short)
    if runs:
        yield PageBreak()
        yield from loading_sheet(sheet, runs)
    if not short:
        yield from _details(sheet, day_plan, runs, geography)
    if appendix:
        yield PageBreak()
        yield from appendix(sheet)


def _details(sheet: Sheet, day_plan: DayPlan, runs: list[Run], geography: Geography) -> Iterator[Flowable]:
    for run in runs:
        yield PageBreak()
        yield from truck_page(sheet, run, geography)
    if day_plan.plan.coming and day_plan.problem.stations:
        yield PageBreak()
        yield from week_page(sheet, day_plan, runs)
    if day_plan.problem.stations:
        yield PageBreak()
        yield from cover_pages(sheet, day_plan)
    yield from attention_in_full(sheet, day_plan)
