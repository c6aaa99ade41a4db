"""The boxes of a hoja de ruta, which the gate and the driver fill in by hand."""

from collections.abc import Iterator

from reportlab.lib.colors import black
from reportlab.platypus import Flowable, Spacer

from bot.language import _
from bot.pdf.lettering import BOLD, Type
from bot.pdf.sheet import HEADING, NOTE, WIDTH, Column, Sheet, padded

TRIP_WIDTH, ODOMETER_WIDTH = 30, 76


def waybill(sheet: Sheet, trips: int, padding: float) -> Iterator[Flowable]:
    """A row for each trip, and how to tell the bot what it says."""
    odometer = (_("Odometer out"), _("Odometer back"))
    others = (
        _("Fuel out (L)"),
        _("Fuel added (L)"),
        _("Fuel back (L)"),
        _("Full ones loaded"),
        _("Full ones returned"),
        _("Empties returned"),
    )
    width = (WIDTH - TRIP_WIDTH - 2 * ODOMETER_WIDTH) / len(others)
    boxes = [Column(heading, ODOMETER_WIDTH, "CENTER") for heading in odometer]
    boxes += (Column(heading, width, "CENTER") for heading in others)
    rows = [(trip, *[None] * len(boxes)) for trip in range(1, trips + 1)]
    yield sheet.paragraph(_("Waybill"), HEADING)
    yield sheet.table(
        [Column(_("Trip"), TRIP_WIDTH, "CENTER", Type(9, BOLD)), *boxes],
        rows,
        [("GRID", (1, 1), (-1, -1), 0.6, black), *padded(padding)],
    )
    yield Spacer(0, 2)
    yield sheet.paragraph(_("After each trip, send the bot: /back FULL EMPTIES km N litres N"), NOTE)
