"""Every station's days of cover, before and after, two stations to a line where their names allow."""

import math
from collections.abc import Iterator, Sequence

from babel.dates import format_date
from reportlab.platypus import Flowable, Spacer, Table

from bot.language import Text, _, joined, ngettext
from bot.pdf.lettering import Type
from bot.pdf.sheet import HALF_WIDTH, NOTE, PADDING, TITLE, WIDTH, Column, Sheet, padded
from bot.planning.day_plan import DayPlan
from bot.wording.findings import date_ahead, decimal
from bot.wording.quantities import days_of_cover
from planner.problem import Station

SILENT, LEARNED, LOW = "*", "†", "●"
BLOCK = 96  # stations to a table; ReportLab is slow to split a very long one
SMALL = Type(7.5)
TIGHT = padded(1.7)
MARK = Column(None, 13, "CENTER", SMALL)

Row = tuple[object, ...]


def cover_pages(sheet: Sheet, day_plan: DayPlan) -> Iterator[Flowable]:
    """A table of every station, the most urgent first."""
    rows, figures = list(_rows(day_plan)), _figure_columns(day_plan)
    half_width = HALF_WIDTH - MARK.width - sum(column.width for column in figures)
    paired = all(SMALL.width(sheet.say(row[1])) <= half_width - 2 * PADDING for row in rows)
    yield sheet.paragraph(_("Days of cover, before and after"), TITLE)
    yield sheet.paragraph(_legend(day_plan), NOTE)
    for start in range(0, len(rows), BLOCK):
        yield Spacer(0, 4)
        yield (_paired if paired else _single)(sheet, figures, rows[start : start + BLOCK])


def _legend(day_plan: DayPlan) -> Text:
    marks = (
        _("The most urgent first"),
        _("● under one day of cover"),
        _("* no report: the stock is an estimate") if day_plan.silent else None,
        _("† daily use learned from the reports") if day_plan.learned else None,
    )
    return joined(" · ", marks)


def _figure_columns(day_plan: DayPlan) -> list[Column]:
    figures = [
        (_("Stock"), 40),
        (_("Daily use"), 39),
        (_("Gets"), 29),
        (_("Days before"), 28),
        (_("Days after"), 34),
    ]
    if _knows_dry_days(day_plan):
        figures.insert(0, (_("Days empty"), 34))
    if day_plan.plan.policy == "look-ahead":
        figures.append((_("Next visit"), 56))
    elif day_plan.plan.unserved:
        figures.append((_("Short"), 28))
    return [Column(heading, width, type=SMALL, lines=2) for heading, width in figures]


def _knows_dry_days(day_plan: DayPlan) -> bool:
    return any(station.dry_days for station in day_plan.problem.stations)


def _urgency(station: Station) -> tuple[float, float]:
    return station.days_of_cover(), -station.dry_days


def _rows(day_plan: DayPlan) -> Iterator[Row]:
    delivered = day_plan.plan.delivered()
    short = {unmet.station: unmet.units for unmet in day_plan.plan.unserved}
    has_dry_column = _knows_dry_days(day_plan)
    for station in sorted(day_plan.problem.stations, key=_urgency):
        dry_days = decimal(station.dry_days, 1) if station.dry_days else None
        yield (
            LOW if station.days_of_cover() < 1 else None,
            station.label,
            *([dry_days] if has_dry_column else []),
            _marked(station.stock, SILENT, station.id in day_plan.silent),
            _marked(station.daily_use, LEARNED, station.id in day_plan.learned),
            delivered[station.id] or None,
            _days(station.days_of_cover()),
            _days(station.days_of_cover(delivered[station.id])),
            _outlook(day_plan, station, short.get(station.id)),
        )


def _marked(value: object, mark: str, applies: bool) -> Text:
    return joined(" ", (mark if applies else None, value))


def _days(cover: float) -> object:
    if math.isinf(cover):
        return "–"
    return ">99" if cover >= 100 else decimal(days_of_cover(cover), 1)


def _outlook(day_plan: DayPlan, station: Station, short: int | None) -> object:
    if day_plan.plan.policy != "look-ahead":
        return short
    if short:
        return ngettext("{n} short", "{n} short", short)
    days = (day_plan.plan.next_visit_days or {}).get(station.id)
    if days is None:
        return None
    if days > 27 or (day := date_ahead(day_plan, days)) is None:
        return ngettext("in {n} day", "in {n} days", days)
    # With no month to fit the column. Spanish weekdays are spelt out, or "mar" would read as March.
    return Text(lambda language: format_date(day, "EEEE d" if language == "es" else "EEE d", locale=language))


def _paired(sheet: Sheet, figures: Sequence[Column], rows: Sequence[Row]) -> Table:
    return sheet.paired_table(_with_names(figures, HALF_WIDTH), rows, TIGHT)


def _single(sheet: Sheet, figures: Sequence[Column], rows: Sequence[Row]) -> Table:
    columns = _with_names([column._replace(width=max(column.width, 46)) for column in figures], WIDTH)
    return sheet.table(columns, [row[: len(columns)] for row in rows], TIGHT)


def _with_names(figures: Sequence[Column], width: float) -> list[Column]:
    left = width - MARK.width - sum(column.width for column in figures)
    return [MARK, Column(_("Station"), left, "LEFT", SMALL, lines=6), *figures]
