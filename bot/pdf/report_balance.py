"""The report's second page: the depot's balance, each truck's, and its fuel."""

from collections.abc import Iterator

from reportlab.platypus import Flowable, Spacer, Table

from bot.language import _, joined
from bot.pdf.report_layout import TIGHT, TOTAL, UNKNOWN, columns, estimated, figure, section
from bot.pdf.sheet import NOTE, WIDTH, Sheet
from bot.review.figures import Report, TruckBalance, TruckFigures
from bot.wording import report_balance
from bot.wording.report import is_over_norm, label


def balance_page(sheet: Sheet, report: Report) -> Iterator[Flowable]:
    """What left the gate, where it went, and the fuel that it took."""
    yield from section(sheet, _("Balance of cylinders"), _depot(sheet, report))
    yield Spacer(0, 2)
    yield from (sheet.paragraph(note, NOTE) for note in report_balance.notes(report))
    if report.balances:
        labels = {truck.truck: label(truck) for truck in report.trucks}
        rows = [(labels.get(balance.truck, balance.truck), balance) for balance in report.balances]
        named: list[tuple[object, TruckBalance]] = [*rows, (_("Total"), report.fleet_balance)]
        yield from section(sheet, _("By truck: full cylinders"), _full(sheet, named))
        yield from section(sheet, _("By truck: empty cylinders"), _empty(sheet, named))
        signs = _(
            "Unexplained: a positive figure is missing, a negative one extra. The first page adds both."
        )
        yield sheet.paragraph(signs, NOTE)
    if report.trucks:
        yield from section(sheet, _("By truck: driving and fuel"), _driving(sheet, report))


def _depot(sheet: Sheet, report: Report) -> Table:
    assumed = _("Of them, assumed"), 70
    headings = columns(WIDTH, _("Depot"), (_("Full"), 70), assumed, (_("Empties"), 70), assumed)
    rows = [
        (row.label, row.full, row.full_assumed or None, figure(row.empty), row.empty_assumed or None)
        for row in report_balance.yard_rows(report.depot)
    ]
    is_whole = report.depot.full.closing is not None
    return sheet.table(headings, rows, [*TIGHT, *TOTAL] if is_whole else TIGHT)


def _full(sheet: Sheet, balances: list[tuple[object, TruckBalance]]) -> Table:
    assumed = _("Of them, assumed"), 44
    headings = columns(
        WIDTH,
        _("Truck"),
        (_("Loaded"), 44),
        assumed,
        (_("Delivered"), 46),
        assumed,
        (_("Returned"), 44),
        assumed,
        (_("Lost"), 36),
        (_("To other trucks"), 40),
        (_("Aboard"), 34),
        (_("Unexplained"), 48),
    )
    rows = [
        [
            name,
            balance.loaded,
            balance.loaded_assumed or None,
            balance.delivered,
            balance.delivered_assumed or None,
            balance.returned,
            balance.returned_assumed or None,
            balance.lost or None,
            balance.handed_over or None,
            balance.aboard or None,
            balance.unexplained,
        ]
        for name, balance in balances
    ]
    return sheet.table(headings, rows, [*TIGHT, *TOTAL])


def _empty(sheet: Sheet, balances: list[tuple[object, TruckBalance]]) -> Table:
    assumed = _("Of them, assumed"), 70
    headings = columns(
        WIDTH,
        _("Truck"),
        (_("Empties collected"), 70),
        assumed,
        (_("Empties returned"), 70),
        assumed,
        (_("Aboard"), 50),
        (_("Unexplained"), 48),
    )
    rows = [
        [
            name,
            balance.empties_collected,
            balance.empties_collected_assumed or None,
            balance.empties_returned,
            balance.empties_returned_assumed or None,
            balance.empties_aboard or None,
            balance.empties_unexplained,
        ]
        for name, balance in balances
    ]
    return sheet.table(headings, rows, [*TIGHT, *TOTAL])


def _driving(sheet: Sheet, report: Report) -> Table:
    headings = columns(
        WIDTH,
        _("Truck"),
        (_("Days out"), 34),
        (_("Trips"), 30),
        (estimated(_("Hours")), 36),
        (_("Typical delay (min)"), 52),
        (estimated("km"), 44),
        (estimated(_("Litres")), 40),
        (_("Trips measured"), 42),
        (_("Real km/L"), 36),
        (_("Norm km/L"), 36),
        (_("Fuel over the norm"), 56),
    )
    rows = [
        [
            label(truck),
            truck.days_out,
            truck.trips,
            figure(truck.hours, 1),
            UNKNOWN if truck.median_minutes_late is None else round(truck.median_minutes_late),
            figure(truck.km, 1),
            figure(truck.litres, 1),
            truck.measured_trips,
            figure(truck.km_per_litre, 2),
            figure(truck.norm_km_per_litre, 2),
            _over_norm(truck),
        ]
        for truck in report.trucks
    ]
    return sheet.table(headings, rows, TIGHT)


def _over_norm(truck: TruckFigures) -> object:
    if truck.over_norm is None:
        return UNKNOWN
    signed = format(round(100 * truck.over_norm), "+")
    return joined(" ", ["►" if is_over_norm(truck) else None, _("{n}%", n=signed)])
