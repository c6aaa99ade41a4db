"""Making a report off the bot's loop, when a dispatcher asks and once a week."""

from contextlib import closing
from datetime import date, datetime, timedelta
from functools import partial
from pathlib import Path

from bot import mail
from bot.depot.state import Depot
from bot.language import Language
from bot.link.pace import off_loop
from bot.review.figures import Report
from bot.review.period import Period
from bot.review.report import has_records, make_report
from bot.wording import report as wording
from bot.wording.report_workbook import as_xlsx
from storage import people, tasks
from storage.database import Database
from storage.people import DISPATCHER, Person
from storage.tasks import Ending, Task


def order_weekly(depot: Depot, week: Period) -> None:
    """Queues that week's report for each dispatcher, unless nothing was recorded in it."""
    if not has_records(depot, week):
        return
    first, last = str(week.first), str(week.last)
    for person in people.reachable(depot.db, DISPATCHER):
        tasks.add(depot.db, "report", person.id, first=first, last=last, form="pdf", weekly=True)


async def send_report(depot: Depot, task: Task, person: Person) -> Ending:
    asked, language = task.details, person.language
    period = Period(date.fromisoformat(asked["first"]), date.fromisoformat(asked["last"]))
    report, content = await off_loop(
        partial(_made, depot.db.path, depot.now, period, asked["form"], language)
    )
    name = wording.file_name(period, asked["form"]).render(language)
    return partial(mail.send_file, depot, person, name, content, wording.caption(report, "weekly" in asked))


def _made(path: Path, now: datetime, period: Period, form: str, language: Language) -> tuple[Report, bytes]:
    from bot.pdf.report import report_pdf  # slow to import, so off the loop too

    with closing(Database(path)) as db:  # a connection belongs to one thread
        report = make_report(Depot(db, lambda: now, difference=timedelta(0)), period)
    if form == "pdf":
        return report, report_pdf(report, language)
    return report, as_xlsx(report, language)
