"""The period's report, for a manager: what happened on one page, and the tables behind it."""

from collections.abc import Iterator

from reportlab.platypus import Flowable, KeepTogether, PageBreak, Spacer

from bot.language import Language, Text, _
from bot.pdf import report_tables as tables
from bot.pdf.report_balance import balance_page
from bot.pdf.report_charts import charts
from bot.pdf.report_layout import UNKNOWN, estimated, share
from bot.pdf.sheet import HEADING, HEIGHT, ITEM, NOTE, TITLE, Sheet, height_of
from bot.review.figures import Report
from bot.wording import report as wording


def report_pdf(report: Report, language: Language) -> bytes:
    """What customers got, then the balance, then the tables behind them."""
    sheet = Sheet(language)
    return sheet.document(wording.title(report.period), _story(sheet, report))


def _story(sheet: Sheet, report: Report) -> Iterator[Flowable]:
    title = sheet.paragraph(wording.title(report.period), TITLE)
    if report.is_empty:
        yield from (title, sheet.paragraph(wording.nothing_recorded(report.period)))
        return
    summary = [title, *_summary(sheet, report)]
    yield from summary
    yield from charts(sheet, report, HEIGHT - height_of(summary) - 1)
    yield PageBreak()
    yield from balance_page(sheet, report)
    yield from tables.details(sheet, report)
    notes = [sheet.paragraph(note, NOTE) for note in wording.notes(report)]
    yield KeepTogether([sheet.paragraph(wording.HOW_TO_READ, HEADING), *notes])


def _summary(sheet: Sheet, report: Report) -> Iterator[Flowable]:
    made = _("Made on {date} at {time}.", date=report.made_at.date(), time=report.made_at)
    yield sheet.paragraph(_("{made} Figures marked * are estimates.", made=made), NOTE)
    yield Spacer(0, 6)
    yield sheet.headline(_headline(report))
    yield Spacer(0, 8)
    yield from (sheet.paragraph(finding, ITEM) for finding in wording.findings(report))
    yield from tables.longest_waits(sheet, report)
    yield Spacer(0, 4)


def _headline(report: Report) -> list[tuple[Text, object]]:
    customers = report.customers
    estimates = [
        (_("Demand met"), share(report.share_supplied)),
        (_("Station-days empty"), wording.days_figure(customers.days_empty)),
        (_("Longest wait (days)"), wording.days_figure(customers.longest_wait)),
        (_("Stations that ran out"), f"{customers.ran_out}/{customers.stations}"),
    ]
    # With no station's stock known, a zero would read as good news.
    figures = [(estimated(label), value if customers.stations else UNKNOWN) for label, value in estimates]
    return [*figures, (_("Cylinders delivered"), report.total.delivered)]
