"""The pages that leave the office: the loading sheet, and one for each truck."""

from collections.abc import Iterator, Sequence

from reportlab.lib.colors import black
from reportlab.platypus import CondPageBreak, Flowable, Spacer, Table

from bot.language import Text, _, joined, ngettext
from bot.pdf.geography import Geography
from bot.pdf.lettering import BOLD, REGULAR, Type
from bot.pdf.route_map import RouteMap, StopPin
from bot.pdf.sheet import HEADING, HEIGHT, NOTE, PADDING, TITLE, WIDTH, Column, Rule, Sheet, height_of, padded
from bot.pdf.waybill import waybill
from bot.planning.runs import Load, Run, litres_of
from bot.roads.plane import CREDIT
from bot.wording.findings import about_litres, clipped, decimal
from planner.problem import Station

STRONG = Type(11, BOLD)
SMALLEST_MAP, LARGEST_MAP = 150, 400


def loading_sheet(sheet: Sheet, runs: Sequence[Run]) -> Iterator[Flowable]:
    """What each trip takes on, for whoever loads the trucks."""
    loads, litres = [load for run in runs for load in run.loads], litres_of(runs)
    fuel = [] if litres is None else [Column(_("Litres (estimate)"), 52)]
    columns = (
        Column(_("Truck"), 70, "LEFT", Type(10, BOLD), lines=2),
        Column(_("Driver"), WIDTH - 362 - 52 * len(fuel), "LEFT", lines=2),
        *fuel,
        Column(_("Trip"), 34),
        Column(_("Leaves"), 46),
        Column(_("Stops"), 38),
        Column("km", 48),
        Column(_("Cylinders to load"), 56, type=STRONG),
        Column(None, 10),
        Column(_("Loaded"), 60, "CENTER", Type(8)),
    )
    stops, km, _units = _totals(loads)
    total = (None, None, stops, decimal(km, 1), sum(load.loaded for load in loads), None, None)
    rows = [*(row for run in runs for row in _loading_rows(run)), (_("Total"), None, *_fuel(litres), *total)]
    rules = [*_boxes(first_column=-1, padding=5), ("LINEABOVE", (0, -1), (-1, -1), 0.8, black)]
    yield sheet.paragraph(_("Loading sheet"), TITLE)
    yield sheet.paragraph(_("Load only what each trip delivers."))
    if fuel:
        estimate = _(
            "Litres are for the truck's whole day, estimated from its km. Its fuel card has the last word."
        )
        yield sheet.paragraph(estimate, NOTE)
    if any(load.is_new for load in loads):
        yield sheet.paragraph(_("► has stops that are new in this revision"), NOTE)
    yield Spacer(0, 6)
    yield sheet.table(columns, rows, rules)
    for run in runs:
        for number, load in enumerate(run.loads, 1):
            trip = joined(", ", (_title(run), _("trip {number}", number=number)))
            yield from (sheet.paragraph(joined(": ", (trip, pick_up))) for pick_up in _pick_ups(load))
    yield _signatures(sheet, _("Loader's signature"))


def _loading_rows(run: Run) -> Iterator[tuple[object, ...]]:
    for number, load in enumerate(run.loads, 1):
        fuel = [litres if number == 1 else None for litres in _fuel(run.litres)]
        trip = (_flagged(number, load.is_new), load.leaves, len(load.calls), decimal(load.km, 1))
        gone = None if load.left_with is None else _("has left")
        yield run.truck, run.driver if number == 1 else None, *fuel, *trip, load.loaded, None, gone


def _pick_ups(load: Load) -> list[Text]:
    return [
        _("Take {units} off truck {truck}.", units=units, truck=clipped(giver))
        for giver, units in load.fetched.items()
    ]


def _fuel(litres: float | None) -> list[Text]:
    """A cell, if the sheet has the column."""
    return [] if litres is None else [decimal(litres, 1)]


def _flagged(number: int, is_new: bool) -> str:
    return f"►{number}" if is_new else str(number)


def truck_page(sheet: Sheet, run: Run, geography: Geography) -> list[Flowable]:
    """A driver's stops, waybill and map.

    A long day gives up its tall rows to stay on one page. If that is not enough, the map is overleaf.
    """
    legend = sheet.paragraph(_legend(geography), NOTE)
    trips = [
        [StopPin(call.place, str(call.number), call.urgent) for call in load.calls] for load in run.loads
    ]
    for padding in (7, 2.5):
        page = list(_stop_list(sheet, run, padding))
        room = HEIGHT - height_of([*page, legend]) - 16
        if room >= SMALLEST_MAP:
            break
    else:
        if not geography.lines:  # a sketch is not worth a sheet of paper
            return page
        page += [CondPageBreak(LARGEST_MAP + 80), sheet.paragraph(_title(run), HEADING)]
        room = LARGEST_MAP
    route_map = RouteMap(geography, trips, min(room, LARGEST_MAP), truck=run.truck)
    return [*page, Spacer(0, 12), route_map, Spacer(0, 3), legend]


def _legend(geography: Geography) -> Text:
    signs = _("D: depot · ○ stop · ● urgent stop: under one day of cover")
    if not geography.lines:
        return signs
    caution = _("The line is a suggestion: obey the road signs")
    return joined(" · ", (signs, _("dashed: the way back"), caution, CREDIT))


def _title(run: Run) -> Text:
    return _("Truck {truck}", truck=clipped(run.truck))


def _stop_list(sheet: Sheet, run: Run, padding: float) -> Iterator[Flowable]:
    yield sheet.paragraph(_title(run), TITLE)
    yield sheet.paragraph(_day_in_brief(run))
    if any(load.is_new for load in run.loads):
        yield sheet.paragraph(_("► new in this revision"))
    for number, load in enumerate(run.loads, 1):
        yield from _trip(sheet, number, load, padding)
    driver = _("Signature of the driver of truck {truck}", truck=clipped(run.truck, 12))
    closing = [
        *waybill(sheet, len(run.loads), padding),
        _signatures(sheet, driver, _("Signature at the gate")),
    ]
    yield CondPageBreak(min(height_of(closing), HEIGHT / 2))
    yield from closing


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
        None if run.litres is None else about_litres(run.litres),
    )
    return joined(" · ", facts)


def _trip(sheet: Sheet, number: int, load: Load, padding: float) -> Iterator[Flowable]:
    collects = any(call.empties is not None for call in load.calls)
    figures = [Column(_("Time"), 40), Column(_("Cylinders"), 46, type=STRONG)]
    boxes = [Column(_("Delivered"), 50, "CENTER"), Column(_("Received by (signature)"), 84, "CENTER")]
    if collects:
        figures.append(Column(_("Empties to collect"), 44))
        boxes.insert(1, Column(_("Empties collected"), 44, "CENTER"))
    right = [*figures, Column(None, 6), *boxes]
    names = Column(_("Station and address"), WIDTH - 42 - sum(c.width for c in right), "LEFT", lines=3)
    blanks = (None,) * (1 + len(boxes))
    rows = [
        (
            _flagged(call.number, call.is_new),
            _whereabouts(sheet, call.station, names),
            call.time,
            call.units or "–",
            *([call.empties or "–"] if collects else []),
            *blanks,
        )
        for call in load.calls
    ]
    yield CondPageBreak(90)  # no heading without a stop under it
    yield sheet.paragraph(_trip_heading(number, load), HEADING)
    yield from map(sheet.paragraph, _pick_ups(load))
    yield sheet.table(
        [Column(_("Stop"), 42, "CENTER", STRONG), names, *right], rows, _boxes(-len(boxes), padding)
    )


def _trip_heading(number: int, load: Load) -> Text:
    if load.left_with is not None:
        return ngettext(
            "Trip {trip}: left with {n} cylinder",
            "Trip {trip}: left with {n} cylinders",
            load.left_with,
            trip=number,
        )
    to_load = ngettext(
        "Trip {trip}: load {n} cylinder", "Trip {trip}: load {n} cylinders", load.loaded, trip=number
    )
    return joined(" · ", (to_load, _("leaves at {time}", time=load.leaves)))


def _whereabouts(sheet: Sheet, station: Station, column: Column) -> tuple[object, ...]:
    """A stop's name, id and address. The id never stands bare: it would read as a stop's number."""
    if station.label == station.id:
        return _("Station {id}", id=station.id), station.address
    named = station.label, _("code {id}", id=station.id)
    line = sheet.say(joined(" · ", named))
    if column.type.width(line) <= column.width - 2 * PADDING:
        return line, station.address
    return *named, station.address


def _boxes(first_column: int, padding: float) -> list[Rule]:
    """The last columns are boxes, tall enough to write in."""
    return [("GRID", (first_column, 1), (-1, -1), 0.6, black), *padded(padding)]


def _signatures(sheet: Sheet, *signers: Text) -> Table:
    """A line to sign on for each of them, and one for the dispatcher."""
    labels = [sheet.say(signer) for signer in (*signers, _("Dispatcher's signature"))]
    gap = 16
    width = (WIDTH - gap * len(signers)) / len(labels)
    cells, widths = [], []
    style: list[Rule] = [("FONT", (0, 0), (-1, -1), REGULAR, 7.5), ("LEFTPADDING", (0, 0), (-1, -1), 0)]
    for number, label in enumerate(labels):
        cells += ["\n".join(Type(7.5).wrap(label, width, 2)), ""]
        widths += [width, gap]
        style.append(("LINEABOVE", (2 * number, 0), (2 * number, 0), 0.6, black))
    style.append(("VALIGN", (0, 0), (-1, -1), "TOP"))
    return Table([cells[:-1]], widths[:-1], style=style, spaceBefore=30)
