"""The report as a spreadsheet, in its reader's language."""

from collections.abc import Iterator, Sequence

from bot.language import Language, Text, _, joined
from bot.review import export
from bot.review.figures import ESTIMATES, Report
from bot.wording import report as wording
from bot.wording import report_balance
from storage.sheets import write_workbook

_TITLES = {
    "days": _("days"),
    "trucks": _("trucks"),
    "balance": _("balance"),
    "stations": _("stations"),
    "losses": _("losses"),
    "disputes": _("disputes"),
    "unlikely_stops": _("unlikely stops"),
    "drifts": _("drifts"),
}

_HEADERS = {
    "day": _("Day"),
    "first": _("From"),
    "last": _("To"),
    "truck": _("Truck"),
    "station": _("Station"),
    "name": _("Name"),
    "retired": _("Retired"),
    # Deliveries
    "planned": _("Planned"),
    "delivered": _("Delivered"),
    "confirmed": _("Confirmed"),
    "assumed": _("Assumed"),
    "unplanned": _("Outside the plan"),
    "pending": _("Still to come"),
    "lost": _("Lost"),
    "under_target_before": _("Under target, before"),
    "under_target_after": _("Under target, after"),
    "tonnes": _("Load (t)"),
    "tonnes_per_km": _("Freight traffic (t/km)"),
    # Driving
    "days_out": _("Days out"),
    "trips": _("Trips"),
    "km": _("Distance driven (km)"),
    "hours": _("Hours"),
    "litres": _("Litres"),
    "timed_stops": _("Stops timed"),
    "median_minutes_late": _("Typical delay (min)"),
    "measured_trips": _("Trips measured"),
    "km_per_litre": _("Real km/L"),
    "norm_km_per_litre": _("Norm km/L"),
    # A truck's balance
    "loaded": _("Loaded"),
    "loaded_assumed": _("Loaded, assumed"),
    "delivered_assumed": _("Delivered, assumed"),
    "returned": _("Returned"),
    "returned_assumed": _("Returned, assumed"),
    "handed_over": _("To other trucks"),
    "unexplained": _("Unexplained"),
    "aboard": _("Aboard"),
    "empties_collected": _("Empties collected"),
    "empties_collected_assumed": _("Empties collected, assumed"),
    "empties_returned": _("Empties returned"),
    "empties_returned_assumed": _("Empties returned, assumed"),
    "empties_unexplained": _("Empties unexplained"),
    "empties_aboard": _("Empties aboard"),
    # Customers
    "share_supplied": _("Demand met (0 to 1)"),
    "days_empty": _("Days empty"),
    "selling_days": _("Selling days"),
    "longest_wait": _("Longest wait (days)"),
    "ends_empty": _("Empty at the end"),
    "stations": _("Stations"),
    "ran_out": _("Stations that ran out"),
    "still_empty": _("Stations still empty"),
    "got_nothing": _("Stations that ran out and got nothing"),
    "use": _("Usual use"),
    "plans": _("Counts due"),
    "silent": _("Counts not sent"),
    "last_count": _("Last count"),
    # Incidents
    "units": _("Cylinders"),
    "note": _("Reason"),
    "author": _("Told by"),
    "received": _("Received"),
    "before": _("Before"),
    "after": _("After"),
}


def as_xlsx(report: Report, language: Language) -> bytes:
    """A sheet for each table, between the totals and the notes on what is estimated."""
    sheets: list[tuple[Text, Sequence[Sequence[object]]]] = [
        (_("total"), [[_("Figure"), _("Value"), _("Estimate")], *_totals(report)]),
        (_("depot"), _depot(report)),
    ]
    for name, (fields, *rows) in export.tables(report).items():
        sheets.append((_TITLES[name], [[_HEADERS[field] for field in fields], *rows]))
    notes = [*report_balance.notes(report), *wording.notes(report)]
    sheets.append((_("notes"), [[wording.HOW_TO_READ], *([note] for note in notes)]))
    return write_workbook(
        {
            title.render(language): [[_cell(value, language) for value in row] for row in rows]
            for title, rows in sheets
        }
    )


def _totals(report: Report) -> Iterator[tuple[Text, object, bool]]:
    """What customers got comes first."""
    figures = {
        "first": report.period.first,
        "last": report.period.last,
        "share_supplied": report.share_supplied,
        **vars(report.customers),
        **export.total(report),
    }
    for name, value in figures.items():
        yield _HEADERS[name], value, name in ESTIMATES
    if timed := report.punctuality:
        yield _HEADERS["timed_stops"], timed.stops, False
        yield _HEADERS["median_minutes_late"], timed.median_minutes_late, False
        yield _("Stops made early"), timed.early, False
        yield _("Stops made on time"), timed.on_time, False
        yield _("Stops made late"), timed.late, False
    if days := report.expected_days:
        yield _("Expected days kept"), days.kept, False
        yield _("Trucks that came before the expected day"), days.earlier, False
        yield _("Trucks that came later, or not yet"), days.later, False


def _depot(report: Report) -> list[Sequence[object]]:
    headers = [_("Depot"), _("Full"), joined(": ", [_("Full"), _("assumed")]), _("Empties")]
    headers.append(joined(": ", [_("Empties"), _("assumed")]))
    return [headers, *report_balance.yard_rows(report.depot)]


def _cell(value: object, language: Language) -> object:
    """The value as a workbook can hold it: in one language, and with no control characters."""
    if isinstance(value, Text):
        value = value.render(language)
    if isinstance(value, str):
        return "".join(letter if letter.isprintable() else " " for letter in value)
    return value
