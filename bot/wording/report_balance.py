"""The manager's balance in words, the same on paper, on the board and in a spreadsheet."""

from collections.abc import Iterator
from typing import NamedTuple

from bot.language import Text, _, joined, ngettext
from bot.review.figures import DepotFigures, Report


class YardRow(NamedTuple):
    """One line of the depot's balance. None is a figure that is not known, or does not apply."""

    label: Text
    full: int | None
    full_assumed: int | None
    empty: int | None
    empty_assumed: int | None


def yard_rows(depot: DepotFigures) -> list[YardRow]:
    """The depot's balance, signed so that each column adds up. Lines that are not known are left out."""
    full, empty = depot.full, depot.empty
    at_a_count = _("Missing (-) or extra (+) at a count")
    rows = [
        YardRow(_("In the yard at the start"), full.opening, None, empty.opening, None),
        YardRow(_("Filled by the plant"), full.filled, None, empty.filled, None),
        YardRow(_("Out through the gate"), -full.out, full.out_assumed, -empty.out, empty.out_assumed),
        YardRow(_("In through the gate"), full.back, full.back_assumed, empty.back, empty.back_assumed),
        YardRow(at_a_count, _taken_off(full.unexplained), None, _taken_off(empty.unexplained), None),
        YardRow(_("In the yard at the end"), full.closing, None, empty.closing, None),
    ]
    return [row for row in rows if row.full is not None]


def _taken_off(units: int | None) -> int | None:
    return None if units is None else -units


def summary(report: Report) -> Text | None:
    """What left the gate and came back, in a line. None if nothing did."""
    full, empty = report.depot.full, report.depot.empty
    if not (full.out or full.back or empty.back):
        return None
    return _(
        "Gate: full ones out, {out}; full ones back, {back}; empties in, {empties}.",
        out=_with_assumed(full.out, full.out_assumed),
        back=_with_assumed(full.back, full.back_assumed),
        empties=_with_assumed(empty.back, empty.back_assumed),
    )


def _with_assumed(units: int, assumed: int) -> Text:
    part = ngettext("({n} assumed)", "({n} assumed)", assumed) if assumed else None
    return joined(" ", [units, part])


def notes(report: Report) -> Iterator[Text]:
    """What the depot's balance rests on, or what it lacks and how to give it."""
    depot = report.depot
    if depot.full.closing is None:
        yield _("The depot has no balance yet, so only what crossed the gate is shown.")
    else:
        yield _("The yard was last counted on {day}. Any later figure is by the books.", day=depot.last_count)
    if not depot.has_fillings:
        yield _("It needs what the plant filled in the period. Use the board's Book, or /filled 2400")
    if depot.last_count is None:
        yield _("It needs a count of the yard, full and empty. Use the board's Book, or /yard 3000 1200")
    elif depot.full.closing is not None and depot.empty.closing is None:
        yield _("The yard's empties have never been counted. Use the board's Book, or /yard 3000 1200")
    if depot.on_no_truck:
        yield ngettext(
            "{n} cylinder reached a station on no known truck, and is in no truck's balance.",
            "{n} cylinders reached stations on no known truck, and are in no truck's balance.",
            depot.on_no_truck,
        )
