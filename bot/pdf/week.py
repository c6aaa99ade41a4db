"""Look-ahead's week on one page: each day's driving, and who is visited when."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from babel.dates import format_date
from reportlab.platypus import Flowable, Spacer, Table

from bot.language import Text, _, joined
from bot.pdf.lettering import BOLD, Type
from bot.pdf.sheet import HALF_WIDTH, HEADING, NOTE, PALE, TITLE, WIDTH, Column, Sheet, padded
from bot.planning.day_plan import DayPlan
from bot.planning.runs import Run, litres_of
from bot.wording.findings import date_ahead, days_ahead, decimal, shortfall
from planner.plan import Departure
from planner.problem import Station

FIRST_BLOCK, BLOCK = 76, 116  # stations to a table, so that each fills a page
DAY_WIDTH = 22
SMALL = Type(7)


def week_page(sheet: Sheet, day_plan: DayPlan, runs: Sequence[Run]) -> Iterator[Flowable]:
    """The coming days' totals, and then each station's visits."""
    plan = day_plan.plan
    week = [
        Departure(days=0, km=plan.km, stations=plan.delivered(), litres=litres_of(runs)),
        *(plan.coming or ()),
    ]
    yield sheet.paragraph(_("The week ahead"), TITLE)
    yield sheet.paragraph(
        _("Only the first day is firm. The rest is planned again each day, from new counts.")
    )
    if warning := shortfall(day_plan):
        yield sheet.paragraph(warning, HEADING)
    yield _days(sheet, day_plan, week)
    yield sheet.paragraph(_("Cylinders that each station gets"), HEADING)
    if day_plan.day is None:
        yield sheet.paragraph(_("The columns count days from this plan's departure."), NOTE)
    yield from _visits(sheet, day_plan, week)


def _days(sheet: Sheet, day_plan: DayPlan, week: Sequence[Departure]) -> Table:
    columns = [Column(_("Stations"), 70), Column(_("Cylinders"), 70), Column("km", 70)]
    figures: list[list[float]] = [[len(day.stations), sum(day.stations.values()), day.km] for day in week]
    if day_plan.problem.knows_litres and all(day.litres is not None or not day.km for day in week):
        columns.append(Column(_("Litres (estimate)"), 80))
        figures = [[*row, day.litres or 0] for row, day in zip(figures, week, strict=True)]
    figures.append([sum(column) for column in zip(*figures, strict=True)])
    labels = [*(_day_label(day_plan, day.days) for day in week), _("Total")]
    rows = [
        (label, *(decimal(value, 0) for value in row)) for label, row in zip(labels, figures, strict=True)
    ]
    first = Column(_("Day"), WIDTH - sum(column.width for column in columns), "LEFT")
    rules = [("FONT", (0, -1), (-1, -1), BOLD, 9), *padded(1.5)]
    return sheet.table([first, *columns], rows, rules)


def _day_label(day_plan: DayPlan, days: int) -> Text:
    short = _("◄ supply falls short") if days == day_plan.plan.short_day else None
    return joined(" ", (days_ahead(day_plan, days), short))


def _visits(sheet: Sheet, day_plan: DayPlan, week: Sequence[Departure]) -> Iterator[Flowable]:
    rows = [
        (_name(station), *(day.stations.get(station.id) for day in week))
        for station in day_plan.problem.stations
    ]
    largest = str(max((units for day in week for units in day.stations.values()), default=0))
    figures = SMALL.shrunk(largest, DAY_WIDTH - 6.1)
    days = [Column(_heading(day_plan, day.days), DAY_WIDTH, type=figures) for day in week]
    columns = [Column(_("Station"), HALF_WIDTH - DAY_WIDTH * len(days), "LEFT", SMALL), *days]
    rules = [("INNERGRID", (0, 1), (-1, -1), 0.25, PALE), *padded(1.2)]
    cuts = [0, *range(FIRST_BLOCK, len(rows), BLOCK), len(rows)]
    for start, end in pairwise(cuts):
        yield Spacer(0, 2)
        yield sheet.paired_table(columns, rows[start:end], rules)


def _name(station: Station) -> str:
    """With its code first, since a long name is cut."""
    return station.id if station.label == station.id else f"{station.id} · {station.label}"


def _heading(day_plan: DayPlan, days: int) -> object:
    if (day := date_ahead(day_plan, days)) is None:
        return f"+{days}"
    return Text(lambda language: format_date(day, "EEEEEE", locale=language)), day.day
