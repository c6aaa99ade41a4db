"""Week: the coming days, and the report of a period gone by."""

from datetime import date
from io import BytesIO
from typing import NamedTuple

from flask import Blueprint, request, send_file
from werkzeug.wrappers import Response

from bot.board import booked, visit
from bot.board.visit import Notice
from bot.depot import schedule
from bot.depot.calendar import DAY
from bot.depot.state import Depot
from bot.language import Refusal
from bot.planning import desk, supply
from bot.planning.day_plan import DayPlan
from bot.review import period
from bot.review.period import Period
from bot.review.report import make_report
from bot.wording import report as wording
from bot.wording import report_balance
from bot.wording.findings import shortfall
from bot.wording.report_workbook import as_xlsx
from planner.plan import Departure
from storage import choices

DAYS = 7

pages = Blueprint("week", __name__)


class Day(NamedTuple):
    day: date
    is_working: bool
    state: str  # the desk's, or "expected" by look-ahead
    departure: Departure | None
    gas: int | None  # None is no limit
    fuel: float | None


@pages.get("/week")
def show() -> str:
    depot, notice = visit.depot(), None
    try:
        asked = _period(depot)
    except Refusal as refusal:
        asked, notice = period.ending(depot.today), Notice("refused", refusal.text)
    days, newest = _coming(depot)
    visited = {station for day in days if day.departure for station in day.departure.stations}
    stations = newest.problem.stations if newest and newest.plan.coming else ()
    return visit.page(
        "week.html",
        notice,
        days=days,
        looks_ahead=depot.settings.policy == "look-ahead",
        shortfall=shortfall(newest) if newest else None,
        visited=[station for station in stations if station.id in visited],
        period=asked,
    )


@pages.get("/report")
def report_part() -> str:
    """A long period takes seconds, so the page does not wait for it."""
    report = make_report(visit.depot(), _period(visit.depot()))
    return visit.page(
        "report.html",
        report=report,
        findings=[wording.nothing_recorded(report.period)] if report.is_empty else wording.findings(report),
        label_of=wording.label,
        notes=wording.notes(report),
        worst_first=sorted(report.stations, key=lambda row: -(row.longest_wait or 0)),
        yard_rows=report_balance.yard_rows(report.depot),
        yard_notes=report_balance.notes(report),
    )


@pages.get("/report.<any(pdf, xlsx):form>")
def download(form: str) -> Response:
    from bot.pdf.report import report_pdf  # slow to import

    report, language = make_report(visit.depot(), _period(visit.depot())), visit.language()
    content = report_pdf(report, language) if form == "pdf" else as_xlsx(report, language)
    name = wording.file_name(report.period, form).render(language)
    return send_file(BytesIO(content), as_attachment=True, download_name=name)


def _period(depot: Depot) -> Period:
    return period.between(request.args.get("from") or None, request.args.get("to") or None, depot.today)


def _coming(depot: Depot) -> tuple[list[Day], DayPlan | None]:
    """A day's own plan, or else what the newest plan before it expects. Also that plan."""
    first = schedule.under_way(depot, depot.now) or schedule.to_send(depot, depot.now)
    dates = [first + n * DAY for n in range(DAYS)]
    chosen = choices.of_day(depot.db, first)
    gas, fuel = (supply.by_day(depot, name, dates, chosen) for name in choices.SUPPLIES)
    days, newest, expected = [], None, dict[date, Departure]()
    for day, units, litres in zip(dates, gas, fuel, strict=True):
        seen = desk.view(depot, day)
        if day_plan := booked.plan_of(depot, seen):
            newest, plan = day_plan, day_plan.plan
            served = {station: gets for station, gets in plan.delivered().items() if gets}
            own = Departure(days=0, km=plan.km, stations=served, litres=plan.litres)
            expected = {day + later.days * DAY: later for later in (own, *(plan.coming or ()))}
        state = "expected" if seen.state == "none" and day in expected else seen.state
        whole = None if units is None else int(units)
        days.append(Day(day, depot.calendar.is_working(day), state, expected.get(day), whole, litres))
    return days, newest
