"""The report's charts, in greys that any printer keeps apart."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from babel.dates import format_date
from reportlab.graphics.charts.barcharts import VerticalBarChart
from reportlab.graphics.shapes import Drawing, Line, Rect, String
from reportlab.lib.colors import Color, black, white
from reportlab.platypus import Flowable, Table

from bot.language import Text, _
from bot.pdf.charts import CHART_WIDTH, letter, placed, scale
from bot.pdf.lettering import BOLD, REGULAR, Type
from bot.pdf.report_layout import estimated
from bot.pdf.sheet import GREY, Sheet
from bot.review.figures import Report, Span
from bot.review.period import Period

LIGHT = Color(0.78, 0.78, 0.78)
LOWEST, TALLEST = 110, 200
MOST_LABELS = 7
KEY = Type(7)


class Series(NamedTuple):
    """One figure of each span, as it is drawn."""

    label: Text | None
    colour: Color | None  # None for a mark across each bar
    figure: Callable[[Span], float | None]


def charts(sheet: Sheet, report: Report, room: float) -> Iterator[Flowable]:
    """Four charts of the period, two to a row, in the room that is left on the page."""
    if not report.steps:
        return
    delivered = (
        Series(_("Confirmed"), GREY, lambda span: span.confirmed),
        Series(_("Assumed"), LIGHT, lambda span: span.assumed),
        Series(_("Planned"), None, lambda span: span.planned),
    )
    titled = (
        (estimated(_("Station-days empty")), [Series(None, GREY, lambda span: span.days_empty)]),
        (_("Cylinders delivered"), delivered),
        (estimated(_("Distance driven (km)")), [Series(None, GREY, lambda span: span.km)]),
        (estimated(_("Freight traffic (t/km)")), [Series(None, GREY, lambda span: span.tonnes_per_km)]),
    )
    height = min(max(room / 2, LOWEST), TALLEST)
    drawings = [_chart(sheet, report, title, series, height) for title, series in titled]
    flush = [(f"{side}PADDING", (0, 0), (-1, -1), 0) for side in ("LEFT", "TOP", "BOTTOM")]
    yield Table([drawings[:2], drawings[2:]], CHART_WIDTH, style=flush)


def _chart(sheet: Sheet, report: Report, title: Text, series: Sequence[Series], height: float) -> Drawing:
    labels, spans = zip(*_slots(sheet, report), strict=True)
    values = {each: [each.figure(span) if span else None for span in spans] for each in series}
    bars = [each for each in series if each.colour]
    chart = placed(VerticalBarChart(), left=38)
    chart.height = height - 58
    chart.data = [[value or 0 for value in values[each]] for each in bars]
    chart.categoryAxis.style, chart.categoryAxis.categoryNames = "stacked", list(labels)
    chart.categoryAxis.visibleTicks = False
    chart.barWidth, chart.groupSpacing = 7, max(3, 30 / len(spans) - 5)
    for number, each in enumerate(bars):
        chart.bars[number].fillColor, chart.bars[number].strokeColor = each.colour, None
    marked = [value for each in series if not each.colour for value in values[each]]
    tallest = max([*map(sum, zip(*chart.data, strict=True)), *filter(None, marked)])
    letter(chart.categoryAxis)
    scale(sheet, chart.valueAxis, max(tallest, 5) if marked else tallest)
    heading = String(0, height - 18, sheet.say(title), fontName=BOLD, fontSize=9)
    return Drawing(CHART_WIDTH, height, heading, chart, *_marks(chart, marked), *_key(sheet, chart, series))


def _slots(sheet: Sheet, report: Report) -> list[tuple[str, Span | None]]:
    """Each bar's label and span. A day on which nothing went out keeps its place."""
    spans = {span.first: span for span in report.steps}
    days = Period(min(spans), max(spans)).days if report.step == "day" else list(spans)
    every = 1 + (len(days) - 1) // MOST_LABELS
    form = "MMM yy" if report.step == "month" else "d/M"
    return [
        ("" if n % every else format_date(day, form, locale=sheet.language), spans.get(day))
        for n, day in enumerate(days)
    ]


def _marks(chart: Any, values: Sequence[float | None]) -> Iterator[Line]:
    for number, value in enumerate(values):
        if value is not None:
            slot = chart.width / len(values)
            middle = chart.x + slot * (number + 0.5)
            y = chart.y + chart.height * value / chart.valueAxis.valueMax
            half = 0.62 * slot * chart.barWidth / (chart.barWidth + chart.groupSpacing)
            yield Line(middle - half, y, middle + half, y, strokeColor=white, strokeWidth=2.6)
            yield Line(middle - half, y, middle + half, y, strokeColor=black, strokeWidth=1.4)


def _key(sheet: Sheet, chart: Any, series: Sequence[Series]) -> Iterator[object]:
    x, y = chart.x, chart.y + chart.height + 6
    for each in (each for each in series if each.label):
        label = sheet.say(each.label)
        bottom, height = (y, 6) if each.colour else (y + 2, 1.4)
        yield Rect(x, bottom, 9, height, fillColor=each.colour or black, strokeColor=None)
        yield String(x + 12, y, label, fontName=REGULAR, fontSize=KEY.size)
        x += 22 + KEY.width(label)
