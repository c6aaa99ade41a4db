"""The simulation's charts. Strategies differ by line and dash, so that black and white is enough."""

from collections.abc import Callable
from typing import Any

from reportlab.graphics.charts.barcharts import HorizontalBarChart
from reportlab.graphics.charts.lineplots import LinePlot
from reportlab.graphics.shapes import Drawing, Line, Rect, String
from reportlab.graphics.widgets.markers import makeMarker
from reportlab.lib.colors import Color, black, white

from bot.language import Text, _
from bot.pdf.lettering import BOLD, REGULAR
from bot.pdf.sheet import GREY, PALE, WIDTH, Sheet
from bot.wording.comparison import strategy_name
from bot.wording.findings import decimal
from planner.simulation import DayFigures, Simulation

CHART_WIDTH, CHART_HEIGHT = WIDTH / 2, 172
SHADE = Color(0.9, 0.9, 0.9)
STROKES: dict[str, dict[str, Any]] = {
    "cascade": {"strokeColor": GREY, "strokeWidth": 0.9},
    "search": {"strokeColor": black, "strokeWidth": 1.1, "strokeDashArray": (3, 2)},
    "look-ahead": {"strokeColor": black, "strokeWidth": 2},
}


def key(sheet: Sheet, simulation: Simulation) -> Drawing:
    """Which line is which strategy."""
    drawing = Drawing(WIDTH, 14)
    for number, outcome in enumerate(simulation.outcomes):
        left = 110 * number
        drawing.add(Line(left, 6, left + 28, 6, **STROKES[outcome.strategy]))
        drawing.add(_label(left + 33, 3, sheet.say(strategy_name(outcome.strategy))))
    if simulation.warm_up_days:
        drawing.add(Rect(330, 1, 28, 10, fillColor=SHADE, strokeColor=None))
        drawing.add(_label(363, 3, sheet.say(_("Warm-up"))))
    return drawing


def km_per_unit_chart(sheet: Sheet, simulation: Simulation) -> Drawing:
    """A bar for each strategy: the floor, and on top of it what was driven beyond the floor."""
    outcomes = simulation.outcomes[::-1]
    floors = [min(outcome.floor_km, outcome.km) / (outcome.units or 1) for outcome in outcomes]
    chart = placed(HorizontalBarChart(), left=62)
    chart.data = [floors, [each.km_per_unit - floor for each, floor in zip(outcomes, floors, strict=True)]]
    chart.bars[0].fillColor, chart.bars[1].fillColor = PALE, white
    chart.categoryAxis.style = "stacked"
    chart.categoryAxis.categoryNames = [sheet.say(strategy_name(outcome.strategy)) for outcome in outcomes]
    letter(chart.categoryAxis)
    scale(sheet, chart.valueAxis, max(outcome.km_per_unit for outcome in outcomes))
    return _titled(sheet, _("km per cylinder (the floor in grey)"), chart)


def daily_chart(
    sheet: Sheet, simulation: Simulation, title: Text, figure: Callable[[DayFigures], float]
) -> Drawing:
    """One figure day by day, with a line for each strategy."""
    chart = placed(LinePlot(), left=34)
    chart.data = [list(enumerate(map(figure, outcome.daily), 1)) for outcome in simulation.outcomes]
    for number, outcome in enumerate(simulation.outcomes):
        chart.lines[number].setProperties(STROKES[outcome.strategy])
        if simulation.days == 1:  # one point makes no line
            chart.lines[number].symbol = makeMarker("Circle", **STROKES[outcome.strategy])
    days = chart.xValueAxis
    days.valueMin, days.valueMax = 0.5, simulation.days + 0.5
    days.valueSteps = list(range(1, simulation.days + 1, 1 + (simulation.days - 1) // 10))
    letter(days)
    scale(sheet, chart.yValueAxis, max(5, *(value for line in chart.data for _day, value in line)))
    warm_up = chart.width * simulation.warm_up_days / simulation.days
    return _titled(
        sheet, title, Rect(chart.x, chart.y, warm_up, chart.height, fillColor=SHADE, strokeColor=None), chart
    )


def placed(chart: Any, left: float) -> Any:
    """The chart, sized for half the page's width with that margin for its axis."""
    chart.x, chart.y = left, 22
    chart.width, chart.height = CHART_WIDTH - left - 14, CHART_HEIGHT - 50
    return chart


def letter(axis: Any) -> None:
    """Gives an axis the document's typeface."""
    axis.labels.fontName, axis.labels.fontSize = REGULAR, 7
    axis.strokeWidth = 0.5


def scale(sheet: Sheet, axis: Any, largest: float) -> None:
    """Sets an axis of values from zero, so that a line half as high is half as much."""
    letter(axis)
    axis.valueMin, axis.valueMax = 0, 1.05 * largest or 1
    axis.labelTextFormat = lambda value: sheet.say(decimal(value, _places(value)))
    axis.visibleGrid, axis.gridStrokeColor, axis.gridStrokeWidth = True, PALE, 0.25


def _places(value: float) -> int:
    """The decimals that it takes to write it."""
    _whole, fraction = f"{value:f}".split(".")
    return len(fraction.rstrip("0"))


def _titled(sheet: Sheet, title: Text, *shapes: object) -> Drawing:
    heading = String(0, CHART_HEIGHT - 18, sheet.say(title), fontName=BOLD, fontSize=9)
    return Drawing(CHART_WIDTH, CHART_HEIGHT, heading, *shapes)


def _label(x: float, y: float, text: str) -> String:
    return String(x, y, text, fontName=REGULAR, fontSize=8)
