"""The period's report, for a manager: what happened on one page, and the tables behind it."""

from collections.abc import Iterator

from reportlab.lib.colors import black
from reportlab.platypus import Flowable, PageBreak, Spacer, Table

from bot.language import Language, Text, _
from bot.pdf import report_tables as tables
from bot.pdf.lettering import BOLD, REGULAR, Type
from bot.pdf.report_charts import charts
from bot.pdf.sheet import HEADING, HEIGHT, ITEM, NOTE, PALE, TITLE, WIDTH, Sheet, height_of
from bot.review.figures import Report
from bot.wording import report as wording


def report_pdf(report: Report, language: Language) -> bytes:
    sheet = Sheet(language)
    return sheet.document(wording.title(report.period), _story(sheet, report))


def _story(sheet: Sheet, report: Report) -> Iterator[Flowable]:
    title = sheet.paragraph(wording.title(report.period), TITLE)
    if report.is_empty:
        yield from (title, sheet.paragraph(wording.nothing_recorded(report.period)))
        return
    above, below = [title, *_summary(sheet, report)], [*_notes(sheet, report)]
    yield from (*above, *charts(sheet, report, HEIGHT - height_of([*above, *below]) - 1), *below)
    yield PageBreak()
    yield from tables.tables(sheet, report)


def _summary(sheet: Sheet, report: Report) -> Iterator[Flowable]:
    made = _("Made on {date} at {time}.", date=report.made_at.date(), time=report.made_at)
    yield sheet.paragraph(_("{made} Figures marked * are estimates.", made=made), NOTE)
    yield Spacer(0, 6)
    yield _headline(sheet, report)
    yield Spacer(0, 8)
    yield from (sheet.paragraph(finding, ITEM) for finding in wording.findings(report))


def _notes(sheet: Sheet, report: Report) -> Iterator[Flowable]:
    yield sheet.paragraph(_("How to read the figures"), HEADING)
    yield from (sheet.paragraph(note, NOTE) for note in wording.notes(report))


def _headline(sheet: Sheet, report: Report) -> Table:
    total = report.total
    of_plan = total.delivered / total.planned if total.planned else None
    figures: list[tuple[Text, object]] = [
        (_("Cylinders delivered"), total.delivered),
        (_("Delivered, of those planned"), tables.share(of_plan)),
        (tables.estimated(_("Use supplied")), tables.share(report.share_supplied)),
        (tables.estimated(_("Distance driven (km)")), tables.figure(total.km)),
        (tables.estimated(_("Freight traffic (t/km)")), tables.figure(total.tonnes_per_km, 2)),
    ]
    if total.litres is not None:
        figures.append((tables.estimated(_("Fuel (litres)")), tables.figure(total.litres)))
    width = WIDTH / len(figures)
    values = [sheet.say(value) for _label, value in figures]
    labels = ["\n".join(Type(7.5).wrap(sheet.say(label), width - 10, 3)) for label, _value in figures]
    size = min(Type(19, BOLD).shrunk(value, width - 12).size for value in values)
    style = [
        ("FONT", (0, 0), (-1, 0), BOLD, size, 23),
        ("FONT", (0, 1), (-1, 1), REGULAR, 7.5, 9.5),
        ("ALIGN", (0, 0), (-1, -1), "CENTER"),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("BOTTOMPADDING", (0, 1), (-1, 1), 6),
        ("LINEBEFORE", (1, 0), (-1, -1), 0.4, PALE),
        ("BOX", (0, 0), (-1, -1), 0.8, black),
    ]
    return Table([values, labels], width, style=style)
