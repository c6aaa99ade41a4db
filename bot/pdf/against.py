"""The pages on which a depot sees its own plan beside Reparto's."""

from collections.abc import Iterator

from reportlab.platypus import Flowable, Spacer, Table

from bot.language import Text, _, joined
from bot.pdf.lettering import BOLD, Type
from bot.pdf.sheet import HEADING, ITEM, NOTE, TITLE, WIDTH, Column, Sheet
from bot.wording.against import SIDES, Against
from planner.plan import Route

_FIGURE_WIDTH, _TRUCK_WIDTH = 90, 60
_MOST_LINES = 40  # of one trip, so that its row fits a page


def against_pages(against: Against, sheet: Sheet) -> Iterator[Flowable]:
    """The verdict, the measures side by side, the limits broken, and both sets of routes."""
    yield sheet.paragraph(_("The plan made by hand, beside Reparto's"), TITLE)
    yield sheet.paragraph(against.verdict())
    columns = [
        Column(None, WIDTH - 2 * _FIGURE_WIDTH, "LEFT"),
        *(Column(side, _FIGURE_WIDTH) for side in SIDES),
    ]
    yield sheet.table(columns, against.measures(), [("FONT", (0, 0), (-1, 1), BOLD, 9)])
    yield Spacer(0, 4)
    yield sheet.paragraph(_("Both are measured with the same distances, speeds and stopping times."), NOTE)
    yield sheet.paragraph(against.heading(), HEADING)
    yield from (sheet.paragraph(breach, ITEM) for breach in against.breaches())
    yield sheet.paragraph(_("Truck by truck, with the cylinders left at each stop"), HEADING)
    yield _routes(sheet, against)


def _routes(sheet: Sheet, against: Against) -> Table:
    width, labels = (WIDTH - _TRUCK_WIDTH) / 2, against.labels()
    columns = [
        Column(_("Truck"), _TRUCK_WIDTH, "LEFT"),
        *(Column(s, width, "LEFT", Type(8), _MOST_LINES) for s in SIDES),
    ]
    sides = [{route.truck: route for route in side.routes} for side in (against.by_hand, against.ours)]
    rows = [
        [None if trip else truck.id, *(_trip(side.get(truck.id), trip, labels) for side in sides)]
        for truck in against.problem.trucks
        for trip in range(max(len(side[truck.id].trips) if truck.id in side else 0 for side in sides))
    ]
    return sheet.table(columns, rows, [("VALIGN", (0, 1), (-1, -1), "TOP")])


def _trip(route: Route | None, trip: int, labels: dict[str, str]) -> Text | None:
    if route is None or trip >= len(route.trips):
        return None
    stops = (
        _("station {station}: {units}", units=stop.units, station=labels[stop.station])
        for stop in route.trips[trip]
    )
    return joined(" · ", [_("Trip {n}", n=trip + 1), joined("; ", stops)])
