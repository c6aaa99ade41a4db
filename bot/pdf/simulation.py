"""One page on which a depot can see what it would gain by changing method."""

from collections.abc import Iterator

from reportlab.platypus import Flowable, Spacer, Table

from bot.language import Language, _
from bot.pdf.charts import CHART_WIDTH, daily_chart, key, km_per_unit_chart
from bot.pdf.lettering import BOLD
from bot.pdf.sheet import ITEM, NOTE, TITLE, WIDTH, Column, Sheet, padded
from bot.wording.comparison import conditions, measures, strategy_name, verdicts
from planner.simulation import Simulation


def simulation_pdf(simulation: Simulation, language: Language) -> bytes:
    """The strategies' results, as a table and four charts."""
    sheet = Sheet(language)
    return sheet.document(_("Simulation"), _story(sheet, simulation))


def _story(sheet: Sheet, simulation: Simulation) -> Iterator[Flowable]:
    yield sheet.paragraph(_("The same days, planned in different ways"), TITLE)
    yield sheet.paragraph(conditions(simulation))
    yield Spacer(0, 6)
    yield from (sheet.paragraph(verdict, ITEM) for verdict in verdicts(simulation))
    yield _table(sheet, simulation)
    yield Spacer(0, 4)
    floor = _("No plan beats the floor: the sum of cylinders × round trip ÷ the largest truck.")
    yield sheet.paragraph(floor, NOTE)
    yield sheet.paragraph(_("A station's share is the part of its demand that it sold."), NOTE)
    yield sheet.paragraph(_("Demand is random. Sales lost before the truck arrives count."), NOTE)
    yield Spacer(0, 6)
    yield _charts(sheet, simulation)
    yield key(sheet, simulation)


def _table(sheet: Sheet, simulation: Simulation) -> Table:
    columns = [Column(strategy_name(outcome.strategy), 90) for outcome in simulation.outcomes]
    labels = Column(None, WIDTH - 90 * len(columns), "LEFT")
    return sheet.table(
        [labels, *columns], measures(simulation), [("FONT", (0, 0), (-1, 1), BOLD, 9), *padded(1.5)]
    )


def _charts(sheet: Sheet, simulation: Simulation) -> Table:
    km = daily_chart(sheet, simulation, _("km each day"), lambda day: day.km)
    stops = daily_chart(sheet, simulation, _("Stops each day"), lambda day: day.stops)
    lost = daily_chart(sheet, simulation, _("Lost sales each day"), lambda day: day.lost_sales)
    grid = [[km_per_unit_chart(sheet, simulation), km], [stops, lost]]
    return Table(grid, CHART_WIDTH, style=[("LEFTPADDING", (0, 0), (-1, -1), 0)])
