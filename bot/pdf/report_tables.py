"""The report's tables. Each is cut to what a manager reads; the spreadsheet has every row."""

from collections.abc import Iterator, Sequence
from datetime import date

from babel.dates import format_date
from reportlab.platypus import Flowable, Table

from bot.language import Text, _
from bot.pdf.report_layout import (
    SMALL,
    TIGHT,
    TOTAL,
    columns,
    estimated,
    figure,
    left_out,
    section,
    share,
    text_column,
)
from bot.pdf.sheet import HEADING, WIDTH, Column, Sheet
from bot.review.figures import Drift, Report, Span, StationFigures
from bot.review.period import Period
from bot.wording import report as wording

MOST_WAITS, MOST_INCIDENTS, MOST_STATIONS = 6, 8, 80


def longest_waits(sheet: Sheet, report: Report) -> Iterator[Flowable]:
    """The few stations whose customers waited longest, if any ran out."""
    if worst := wording.longest_waits(report)[:MOST_WAITS]:
        yield sheet.paragraph(_("The longest waits"), HEADING)
        yield _stations(sheet, worst)


def details(sheet: Sheet, report: Report) -> Iterator[Flowable]:
    """What is to be looked into, then the days, then the stations."""
    yield from _incidents(sheet, report)
    if report.steps:
        heading = {"day": _("By day"), "week": _("By week"), "month": _("By month")}[report.step]
        yield from section(sheet, heading, _steps(sheet, report))
    if report.stations:
        worst = sorted(report.stations, key=_how_well_supplied)[:MOST_STATIONS]
        yield from section(sheet, _("By station, the worst supplied first"), _stations(sheet, worst))
        yield from left_out(sheet, len(report.stations) - MOST_STATIONS)


def _how_well_supplied(station: StationFigures) -> tuple[float, int]:
    return 1 if station.share_supplied is None else station.share_supplied, -station.silent


def _steps(sheet: Sheet, report: Report) -> Table:
    def row(name: object, span: Span, places: int) -> list[object]:
        return [
            name,
            figure(span.days_empty, 1),
            span.planned,
            span.delivered,
            span.assumed,
            figure(span.under_target_before, places),
            figure(span.under_target_after, places),
            figure(span.tonnes, 1),
            figure(span.km, 1),
            figure(span.tonnes_per_km, 2),
            figure(span.litres),
        ]

    def name(span: Span) -> object:
        if report.step == "day":
            return span.first
        if report.step == "month" and span.first.day == 1 and span.last != report.period.last:
            return format_date(span.first, "MMMM y", locale=sheet.language)
        return wording.dates(Period(span.first, span.last))

    headings = columns(
        WIDTH,
        None,
        (estimated(_("Station-days empty")), 50),
        (_("Planned"), 40),
        (_("Delivered"), 44),
        (_("Of them, assumed"), 40),
        (estimated(_("Under target, before")), 52),
        (estimated(_("Under target, after")), 52),
        (_("Load (t)"), 38),
        (estimated("km"), 44),
        (estimated("t/km"), 28),
        (estimated(_("Litres")), 36),
    )
    places = 0 if report.step == "day" else 1  # a mean of several days' stations is no whole number
    rows = [row(name(span), span, places) for span in report.steps]
    return sheet.table(headings, [*rows, row(_("Total or mean"), report.total, 1)], [*TIGHT, *TOTAL])


def _stations(sheet: Sheet, stations: Sequence[StationFigures]) -> Table:
    headings = columns(
        WIDTH,
        _("Station"),
        (estimated(_("Longest wait (days)")), 52),
        (estimated(_("Days empty")), 38),
        (estimated(_("Empty at the end")), 40),
        (estimated(_("Demand met")), 42),
        (_("Received"), 40),
        (_("Of them, assumed"), 40),
        (_("Days silent"), 38),
    )
    rows = [
        [
            wording.label(station),
            figure(station.longest_wait, 1),
            figure(station.days_empty, 1),
            _("yes") if station.ends_empty else None,
            share(station.share_supplied),
            station.delivered,
            station.assumed,
            station.silent,
        ]
        for station in stations
    ]
    return sheet.table(headings, rows, TIGHT)


def _incidents(sheet: Sheet, report: Report) -> Iterator[Flowable]:
    """Losses, disputes, unlikely stops and drifts: the largest of each kind that there is."""
    labels = {station.station: wording.label(station) for station in report.stations}

    def day(when: date) -> object:
        return wording.dates(Period(when, when))

    def days(drift: Drift) -> object:
        return wording.dates(Period(drift.first, drift.last))

    def place(station: str | None, truck: str | None = None) -> object:
        return labels.get(station, station) if station else _("Truck {truck}", truck=truck)

    def listed(title: Text, headings: list[Column], rows: Sequence[Sequence[object]]) -> Iterator[Flowable]:
        if rows:
            yield from section(sheet, title, sheet.table(headings, rows[:MOST_INCIDENTS], TIGHT))
            yield from left_out(sheet, len(rows) - MOST_INCIDENTS)

    when = text_column(_("Date"), 62)
    losses = sorted(report.losses, key=lambda loss: -loss.units)
    reason = text_column(_("Reason"), WIDTH - 312)._replace(lines=2)
    yield from listed(
        _("Losses, the largest first"),
        [when, text_column(_("Station or truck"), 200), reason, Column(_("Cylinders"), 50, type=SMALL)],
        [[day(loss.day), place(loss.station, loss.truck), loss.note, loss.units] for loss in losses],
    )

    disputes = sorted(report.disputes, key=lambda dispute: -abs(dispute.delivered - dispute.received))
    says = (_("Truck"), 70), (_("The driver says"), 70), (_("The station says"), 70)
    yield from listed(
        _("Open disputes, the largest first"),
        [when, *columns(WIDTH - when.width, _("Station"), *says)],
        [[day(d.day), place(d.station), d.truck, d.delivered, d.received] for d in disputes],
    )

    unlikely = sorted(report.unlikely_stops, key=lambda stop: -stop.units)
    yield from listed(
        _("Assumed stops that the station's count does not show"),
        [when, *columns(WIDTH - when.width, _("Station"), (_("Truck"), 70), (_("Cylinders"), 70))],
        [[day(stop.day), place(stop.station), stop.truck, stop.units] for stop in unlikely],
    )

    held = (_("Before"), 50), (_("After"), 50), (_("Not explained by deliveries or losses"), 80)
    yield from listed(
        _("Stations whose full plus empty cylinders do not add up"),
        [text_column(_("Counted"), 130), *columns(WIDTH - 130, _("Station"), *held)],
        [[days(d), place(d.station), d.before, d.after, f"{d.unexplained:+}"] for d in report.drifts],
    )
