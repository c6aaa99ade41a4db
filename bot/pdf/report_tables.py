"""The report's tables. Each is cut to what a manager reads; the spreadsheet has every row."""

from collections.abc import Iterator, Sequence
from datetime import date

from babel.dates import format_date
from reportlab.lib.colors import black
from reportlab.platypus import CondPageBreak, Flowable, Table

from bot.language import Text, _, joined
from bot.pdf.lettering import BOLD, Type
from bot.pdf.sheet import HALF_WIDTH, HEADING, NOTE, WIDTH, Column, Rule, Sheet, padded
from bot.review.figures import Report, Span, StationFigures, TruckFigures
from bot.review.period import Period
from bot.wording.findings import decimal
from bot.wording.report import dates, label, percent

SMALL = Type(7.5)
MOST_STATIONS = 80  # in two columns; up to half as many get one, with room for long names
UNKNOWN = "–"
_TIGHT = padded(0.5)
_TOTAL: list[Rule] = [
    ("FONT", (0, -1), (-1, -1), BOLD, 7.5, 9.4),
    ("LINEABOVE", (0, -1), (-1, -1), 0.8, black),
]


def estimated(heading: object) -> Text:
    return joined("", [heading, "*"])


def figure(value: float | None, places: int = 0) -> object:
    return UNKNOWN if value is None else decimal(value, places)


def share(value: float | None) -> object:
    return UNKNOWN if value is None else percent(value)


def tables(sheet: Sheet, report: Report) -> Iterator[Flowable]:
    by_step = {"day": _("By day"), "week": _("By week"), "month": _("By month")}[report.step]
    if report.steps:
        yield from _section(sheet, by_step, _steps(sheet, report))
    if report.trucks:
        yield from _section(sheet, _("By truck"), _trucks(sheet, report))
    yield from _incidents(sheet, report)
    if report.stations:
        left_out = len(report.stations) - MOST_STATIONS
        yield from _section(
            sheet, _("By station, the worst supplied first"), _stations(sheet, report), left_out
        )


def _section(sheet: Sheet, heading: Text, table: Table, left_out: int = 0) -> Iterator[Flowable]:
    """A table that fits on a page is not cut in two."""
    yield CondPageBreak(min(table.wrap(WIDTH, 0)[1], 480) + 26)
    yield sheet.paragraph(heading, HEADING)
    yield table
    if left_out > 0:
        yield sheet.paragraph(_("And {n} more, in the spreadsheet (xlsx).", n=left_out), NOTE)


def _columns(width: float, first: object, *others: tuple[object, float]) -> list[Column]:
    rest = [Column(heading, size, type=SMALL) for heading, size in others]
    return [Column(first, width - sum(column.width for column in rest), "LEFT", SMALL), *rest]


def _steps(sheet: Sheet, report: Report) -> Table:
    def row(name: object, span: Span) -> list[object]:
        places = int(report.step != "day" or span is report.total)
        return [
            *(name, span.planned, span.delivered, span.assumed),
            *(figure(span.under_target_before, places), figure(span.under_target_after, places)),
            *(figure(span.tonnes, 1), figure(span.km, 1), figure(span.tonnes_per_km, 2), figure(span.litres)),
        ]

    def name(span: Span) -> object:
        if report.step == "month" and span.first.day == 1 and span.last != report.period.last:
            return format_date(span.first, "MMMM y", locale=sheet.language)
        return span.first if report.step == "day" else dates(Period(span.first, span.last))

    columns = _columns(
        WIDTH,
        None,
        *((heading, 46) for heading in (_("Planned"), _("Delivered"), _("Of them, assumed"))),
        (estimated(_("Under target, before")), 54),
        (estimated(_("Under target, after")), 54),
        (_("Load (t)"), 42),
        (estimated("km"), 48),
        (estimated("t/km"), 32),
        (estimated(_("Litres")), 40),
    )
    rows = [*(row(name(span), span) for span in report.steps), row(_("Total or mean"), report.total)]
    return sheet.table(columns, rows, [*_TIGHT, *_TOTAL])


def _trucks(sheet: Sheet, report: Report) -> Table:
    def row(truck: TruckFigures) -> list[object]:
        late = UNKNOWN if truck.median_minutes_late is None else round(truck.median_minutes_late)
        return [
            *(_name(truck), truck.days_out, truck.trips, truck.planned, truck.delivered, truck.assumed),
            *(figure(truck.km, 1), figure(truck.hours, 1), figure(truck.litres, 1), late),
        ]

    columns = _columns(
        WIDTH,
        _("Truck"),
        (_("Days out"), 36),
        (_("Trips"), 32),
        *((heading, 46) for heading in (_("Planned"), _("Delivered"), _("Of them, assumed"))),
        (estimated("km"), 46),
        (estimated(_("Hours")), 42),
        (estimated(_("Litres")), 44),
        (_("Typical delay (min)"), 54),
    )
    return sheet.table(columns, map(row, report.trucks), _TIGHT)


def _stations(sheet: Sheet, report: Report) -> Table:
    def row(station: StationFigures) -> list[object]:
        supplied = figure(station.days_empty, 1), share(station.share_supplied)
        return [_name(station), station.delivered, station.assumed, *supplied, station.silent]

    is_paired = len(report.stations) > MOST_STATIONS // 2
    columns = _columns(
        HALF_WIDTH if is_paired else WIDTH,
        _("Station"),
        (_("Received"), 37),
        (_("Of them, assumed"), 37),
        (estimated(_("Days empty")), 34),
        (estimated(_("Use met")), 38),
        (_("Days silent"), 35),
    )
    worst = sorted(
        report.stations, key=lambda s: (1 if s.share_supplied is None else s.share_supplied, -s.silent)
    )
    table = sheet.paired_table if is_paired else sheet.table
    return table(columns, [row(station) for station in worst[:MOST_STATIONS]], _TIGHT)


def _name(subject: StationFigures | TruckFigures) -> object:
    """The id first, since a long name is cut."""
    id_ = subject.station if isinstance(subject, StationFigures) else subject.truck
    name = subject.name if subject.name != id_ else None
    return joined(" ", [id_, _("(retired)") if subject.retired else None, name])


def _incidents(sheet: Sheet, report: Report) -> Iterator[Flowable]:
    stations = {station.station: label(station) for station in report.stations}
    most = 10 if len(report.steps) <= 7 else 5  # so that three pages hold it all

    def day(when: date) -> object:
        return dates(Period(when, when))

    def text(heading: Text, width: float) -> Column:
        return Column(heading, width, "LEFT", SMALL)

    def section(heading: Text, columns: list[Column], rows: Sequence[Sequence[object]]) -> Iterator[Flowable]:
        if rows:
            table = sheet.table(columns, rows[:most], _TIGHT)
            yield from _section(sheet, heading, table, len(rows) - most)

    def place(station: str | None, truck: str | None = None) -> object:
        return stations.get(station, station) if station else _("Truck {truck}", truck=truck)

    when = text(_("Date"), 70)
    yield from section(
        _("Losses, the largest first"),
        [when, *_columns(240, _("Station or truck"), (_("Cylinders"), 50)), text(_("Reason"), WIDTH - 310)],
        [
            [day(loss.day), place(loss.station, loss.truck), loss.units, loss.note]
            for loss in sorted(report.losses, key=lambda loss: -loss.units)
        ],
    )
    says = (_("Truck"), 70), (_("The driver says"), 70), (_("The station says"), 70)
    yield from section(
        _("Open disputes, the largest first"),
        [when, *_columns(WIDTH - 70, _("Station"), *says)],
        [
            [day(d.day), place(d.station), d.truck, d.delivered, d.received]
            for d in sorted(report.disputes, key=lambda d: -abs(d.delivered - d.received))
        ],
    )
    held = (_("Before"), 50), (_("After"), 50), (_("Not explained by deliveries or losses"), 80)
    yield from section(
        _("Stations whose full plus empty cylinders do not add up"),
        [text(_("Counted"), 130), *_columns(WIDTH - 130, _("Station"), *held)],
        [
            [dates(Period(d.first, d.last)), place(d.station), d.before, d.after, f"{d.unexplained:+}"]
            for d in report.drifts
        ],
    )
