"""Slow work: the cutoff's plan, and the tasks asked for in the chat. The bot keeps answering meanwhile."""

import asyncio
import logging
from collections.abc import Awaitable, Callable
from datetime import date
from functools import partial

from bot import mail
from bot.chat.office import planning
from bot.depot import schedule
from bot.depot.state import Depot
from bot.language import Refusal, Text, _, lines
from bot.link.api import Api, Temporary
from bot.link.pace import CommitSignal, Pace, Result, off_loop, stored
from bot.mail import Letter
from bot.news.plans import announce
from bot.planning import archive, issue
from bot.planning.day_plan import DayPlan
from bot.planning.draft import Draft, make_draft
from bot.planning.inputs import prepare
from bot.service import file_tasks
from bot.service.ending import Ending
from bot.wording import notices
from storage import days, people, plans, tasks
from storage.database import StorageError
from storage.outbox import Priority
from storage.people import Person
from storage.tasks import Task

MOST_STARTS = 10  # of one task, in case it is what brings the bot down
MOST_CUTOFF_FAILURES = 3
_FAILED = _("Sorry, I could not do that. Please try again; the cause is in the bot's log.")
log = logging.getLogger(__name__)


class Worker:
    def __init__(self, depot: Depot, api: Api, pace: Pace, catch_up: Callable[[], Awaitable[None]]) -> None:
        self._depot, self._api, self._pace, self._catch_up = depot, api, pace, catch_up
        self._commits = CommitSignal(depot.db)
        self._one_search = asyncio.Lock()
        self._cutoff_failures = 0

    async def cutoff(self) -> None:
        """The scheduled job. It asks the database what is due, which also makes up for a missed cutoff."""
        if (day := schedule.cutoff_due(self._depot)) is None:
            return
        try:
            await self._issue(day)
        except Refusal as refusal:
            await self._store(partial(self._abandon_cutoff, day, refusal.text))
        except Exception:
            log.exception("Planning %s failed.", day)
            self._cutoff_failures += 1
            if self._cutoff_failures % MOST_CUTOFF_FAILURES == 0:
                await self._store(partial(self._abandon_cutoff, day, _("The cause is in the bot's log.")))

    def _abandon_cutoff(self, day: date, cause: Text) -> None:
        days.mark_done(self._depot.db, day, "cutoff")
        failed = _("🚨 I could not make the plan for {day}.", day=day)
        mail.alert(self._depot, lines(failed, cause, _("Once that is put right: /send")))

    async def _issue(self, day: date, asker: tuple[Task, Person] | None = None) -> None:
        """Searches again if the depot changes meanwhile, so that no plan goes out already wrong."""
        depot = self._depot

        def commit(draft: Draft) -> bool:
            if not issue.is_current(depot, draft):
                return False
            if asker is None:
                announce(depot, issue.issue(depot, draft, "cutoff", ""))
            elif tasks.finish(depot.db, asker[0].id):  # with the plan, so that no restart issues it twice
                announce(depot, issue.issue(depot, draft, "send", asker[1].signature))
            return True

        async with self._one_search:
            await self._catch_up()
            while asker or schedule.cutoff_due(depot) == day:
                depot.planning = day
                try:
                    if await self._store(partial(commit, await self._make_draft(day))):
                        log.info("Issued the plan for %s.", day)
                        return
                finally:
                    depot.planning = None

    async def _make_draft(self, day: date) -> Draft:
        schedule.require_plannable(self._depot, day)
        return await off_loop(partial(make_draft, prepare(self._depot, day)))

    async def run(self) -> None:
        while True:
            for task in tasks.waiting(self._depot.db):
                await self._store(partial(tasks.count_attempt, self._depot.db, task.id))
                if (person := people.person(self._depot.db, task.person)) and (
                    ending := await self._try(task, person)
                ):
                    await self._store(partial(self._end, task, person, ending))
            await self._commits.wait(self._pace.tick)

    def _end(self, task: Task, person: Person, ending: Ending) -> None:
        if not tasks.finish(self._depot.db, task.id):  # it is gone if its person was removed meanwhile
            return
        try:
            with self._depot.db.transaction():
                ending()
        except StorageError:
            raise
        except Exception as error:
            self._apology(task, person, error)()

    async def _try(self, task: Task, person: Person) -> Ending | None:
        """None if the task has ended itself, or is left for another try."""
        doers: dict[str, Callable[[Task, Person], Awaitable[Ending | None]]] = {
            "draft": self._draft,
            "pdf": self._pdf,
            "send": self._send,
            "replan": self._replan,
            "import": partial(file_tasks.read_sheet, self._depot, self._api),
            "cards": partial(file_tasks.print_cards, self._depot, self._pace),
        }
        try:
            if task.attempts >= MOST_STARTS:
                log.error("The task %s was started %d times and never ended.", task.kind, task.attempts)
                raise Refusal(_FAILED)
            return await doers[task.kind](task, person)
        except (Temporary, StorageError) as trouble:
            log.warning("The task %s failed on try %d: %s", task.kind, task.attempts + 1, trouble)
            await asyncio.sleep(self._pace.after_failure(task.attempts + 1))
            return None
        except Exception as error:
            return self._apology(task, person, error)

    def _apology(self, task: Task, person: Person, error: Exception) -> Ending:
        if not isinstance(error, Refusal):
            log.error("The task %s failed.", task.kind, exc_info=error)
        answer = error.text if isinstance(error, Refusal) else _FAILED
        return partial(mail.write_to, self._depot, person, Letter(answer))

    async def _send(self, task: Task, person: Person) -> None:
        await self._issue(_day(task), (task, person))

    async def _replan(self, task: Task, person: Person) -> Ending:
        async with self._one_search:
            draft = await self._make_draft(_day(task))
        return lambda: mail.write_to(self._depot, person, planning.replan_offer(self._depot, person, draft))

    async def _draft(self, task: Task, person: Person) -> Ending:
        async with self._one_search:
            if plans.in_force(self._depot.db, _day(task)):  # the cutoff came first
                return await self._pdf(task, person)
            day_plan = archive.with_drivers(self._depot, (await self._make_draft(_day(task))).day_plan)
        send_pdf = await self._printed(day_plan, person)
        summary = Letter(notices.summary(day_plan), priority=Priority.WORK)

        def send_both() -> None:
            mail.write_to(self._depot, person, summary)
            send_pdf()

        return send_both

    async def _pdf(self, task: Task, person: Person) -> Ending:
        if (issued := plans.in_force(self._depot.db, _day(task))) is None:
            raise Refusal(_("The plan for {day} has been cancelled.", day=_day(task)))
        return await self._printed(archive.load(self._depot, issued), person)

    async def _printed(self, day_plan: DayPlan, person: Person) -> Ending:
        def render() -> bytes:
            from bot.pdf.plan import plan_pdf  # slow to import, so off the loop too

            return plan_pdf(day_plan, person.language)

        version = f"r{day_plan.revision}" if day_plan.revision else _("draft").render(person.language)
        name = f"plan-{day_plan.day}-{version}.pdf"
        return partial(
            mail.send_file, self._depot, person, name, await off_loop(render), notices.title(day_plan)
        )

    async def _store(self, write: Callable[[], Result]) -> Result:
        return await stored(self._depot.db, self._pace, write)


def _day(task: Task) -> date:
    return date.fromisoformat(task.details["day"])
