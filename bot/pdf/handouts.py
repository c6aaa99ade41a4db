"""The pages that leave the office: the loading sheet, and one for each truck."""

from collections.abc import Iterator, Sequence

from reportlab.lib.colors import black
from reportlab.platypus import CondPageBreak, Flowable, Spacer, Table

from bot.language import Text, _, joined, ngettext
from bot.pdf.geography import Geography
from bot.pdf.lettering import BOLD, REGULAR, Type
from bot.pdf.route_map import Pin, RouteMap
from bot.pdf.runs import Call, Load, Run
from bot.pdf.sheet import HEADING, HEIGHT, NOTE, TITLE, WIDTH, Column, Rule, Sheet, height_of
from bot.wording.findings import clipped, decimal

STRONG = Type(11, BOLD)
SMALLEST_MAP, LARGEST_MAP = 170, 300


def loading_sheet(sheet: Sheet, runs: Sequence[Run]) -> Iterator[Flowable]:
    columns = (
        Column(_("Truck"), 84, "LEFT", Type(10, BOLD), lines=2),
        Column(_("Driver"), WIDTH - 390, "LEFT", lines=2),
        Column(_("Trip"), 34),
        Column(_("Stops"), 44),
        Column("km", 50),
        Column(_("Cylinders to load"), 78, type=STRONG),
        Column(None, 10),
        Column(_("Loaded"), 90, "CENTER"),
    )
    rows: list[tuple[object, ...]] = [
        (run.truck, run.driver, number, len(load.calls), decimal(load.km, 1), load.units, None, None)
        for run in runs
        for number, load in enumerate(run.loads, 1)
    ]
    loads = [load for run in runs for load in run.loads]
    stops, km, units = _totals(loads)
    rows.append((_("Total"), None, None, stops, decimal(km, 1), units, None, None))
    rules = [*_boxes(first_column=-1, padding=5), ("LINEABOVE", (0, -1), (-1, -1), 0.8, black)]
    yield sheet.paragraph(_("Loading sheet"), TITLE)
    yield sheet.paragraph(_("Load only what each trip delivers."))
    yield Spacer(0, 6)
    yield sheet.table(columns, rows, rules)
    yield _signatures(sheet, _("Loader's signature"))


def truck_page(sheet: Sheet, run: Run, geography: Geography) -> list[Flowable]:
    """A long day gives up first its tall rows and then its map, to stay on one sheet."""
    legend = sheet.paragraph(_("D: depot · ○ stop · ● urgent stop: under one day of cover"), NOTE)
    trips = [[Pin(call.place, str(call.number), call.urgent) for call in load.calls] for load in run.loads]
    for padding in (7, 2.5):
        page = list(_stop_list(sheet, run, padding))
        room = HEIGHT - height_of([*page, legend]) - 16
        if room >= SMALLEST_MAP:
            return [
                *page,
                Spacer(0, 12),
                RouteMap(geography, trips, min(room, LARGEST_MAP)),
                Spacer(0, 3),
                legend,
            ]
    return page


def _stop_list(sheet: Sheet, run: Run, padding: float) -> Iterator[Flowable]:
    yield sheet.paragraph(_("Truck {truck}", truck=clipped(run.truck)), TITLE)
    yield sheet.paragraph(_day_in_brief(run))
    for number, load in enumerate(run.loads, 1):
        yield from _trip(sheet, number, load, padding)
    yield _signatures(sheet, _("Signature of the driver of truck {truck}", truck=clipped(run.truck, 12)))


def _totals(loads: Sequence[Load]) -> tuple[int, float, int]:
    return (
        sum(len(load.calls) for load in loads),
        sum(load.km for load in loads),
        sum(load.units for load in loads),
    )


def _day_in_brief(run: Run) -> Text:
    stops, km, units = _totals(run.loads)
    facts = (
        _("Driver: {name}", name=clipped(run.driver, 60)) if run.driver else None,
        ngettext("{n} stop", "{n} stops", stops),
        ngettext("{n} cylinder", "{n} cylinders", units),
        joined(" ", (km, "km")),
    )
    return joined(" · ", facts)


def _trip(sheet: Sheet, number: int, load: Load, padding: float) -> Iterator[Flowable]:
    columns = (
        Column(_("Stop"), 34, "CENTER", STRONG),
        Column(_("Station and address"), WIDTH - 294, "LEFT", lines=3),
        Column(_("Time"), 46),
        Column(_("Cylinders"), 50, type=STRONG),
        Column(None, 10),
        Column(_("Delivered"), 54, "CENTER"),
        Column(_("Received by (signature)"), 100, "CENTER"),
    )
    rows = [
        (call.number, (_name(call), call.station.address), call.time, call.units or "–", None, None, None)
        for call in load.calls
    ]
    heading = ngettext(
        "Trip {trip}: load {n} cylinder", "Trip {trip}: load {n} cylinders", load.units, trip=number
    )
    yield CondPageBreak(90)  # no heading without a stop under it
    yield sheet.paragraph(heading, HEADING)
    yield sheet.table(columns, rows, _boxes(first_column=-2, padding=padding))


def _name(call: Call) -> object:
    """A bare id beside the stop's number would read as another number."""
    station = call.station
    return station.label if station.label != station.id else _("Station {id}", id=station.id)


def _boxes(first_column: int, padding: float) -> list[Rule]:
    """The last columns are boxes, tall enough to write in."""
    return [
        ("GRID", (first_column, 1), (-1, -1), 0.6, black),
        ("TOPPADDING", (0, 1), (-1, -1), padding),
        ("BOTTOMPADDING", (0, 1), (-1, -1), padding),
    ]


def _signatures(sheet: Sheet, signer: Text) -> Table:
    labels = sheet.say(signer), "", sheet.say(_("Dispatcher's signature"))
    style = [
        ("FONT", (0, 0), (-1, -1), REGULAR, 7.5),
        ("LINEABOVE", (0, 0), (0, 0), 0.6, black),
        ("LINEABOVE", (2, 0), (2, 0), 0.6, black),
        ("LEFTPADDING", (0, 0), (-1, -1), 0),
    ]
    return Table([labels], [200, WIDTH - 400, 200], style=style, spaceBefore=32)
