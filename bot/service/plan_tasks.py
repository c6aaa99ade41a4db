"""The slow work on plans: the cutoff's, and that asked for in the chat. One search runs at a time."""

import asyncio
import logging
from collections import Counter
from collections.abc import Awaitable, Callable
from datetime import date
from functools import partial

from bot import mail
from bot.chat.office import revisions
from bot.depot import schedule
from bot.depot.state import Depot
from bot.language import Refusal, Text, _, lines
from bot.link.pace import Pace, Result, off_loop, stored
from bot.mail import Letter
from bot.news import plans as news
from bot.planning import archive, desk, effects, kept
from bot.planning.day_plan import DayPlan
from bot.planning.draft import make_draft
from bot.planning.inputs import prepare
from bot.planning.kept import Draft
from bot.wording import notices
from storage import days, people, plans, tasks
from storage.outbox import Priority
from storage.people import DISPATCHER, Person
from storage.tasks import Ending, Task

MOST_CUTOFF_FAILURES = 3
log = logging.getLogger(__name__)


class PlanTasks:
    def __init__(self, depot: Depot, pace: Pace, catch_up: Callable[[], Awaitable[None]]) -> None:
        self._depot, self._pace, self._catch_up = depot, pace, catch_up
        self._one_search = asyncio.Lock()
        self._cutoff_failures: Counter[date] = Counter()  # in a row, by the day being planned

    async def cutoff(self) -> None:
        """Makes the plan whose cutoff has come, if any. The database says, so a missed one is made up for."""
        if (day := schedule.cutoff_due(self._depot)) is None:
            return
        try:
            async with self._one_search:
                await self._catch_up()
                while schedule.cutoff_due(self._depot) == day:
                    if schedule.cutoff_step(self._depot, day) == "review":
                        await self._store(partial(self._queue_review, day))
                    else:
                        await self._plan_and(day, self._end_cutoff)
        except Refusal as refusal:
            await self._store(partial(self._abandon_cutoff, day, refusal.text))
        except Exception:
            log.exception("Planning %s failed.", day)
            self._cutoff_failures[day] += 1
            if self._cutoff_failures[day] < MOST_CUTOFF_FAILURES:
                return  # the next tick tries again
            await self._store(partial(self._abandon_cutoff, day, _("The cause is in the bot's log.")))
        del self._cutoff_failures[day]

    def _end_cutoff(self, draft: Draft) -> None:
        depot, day = self._depot, draft.day
        if (step := schedule.cutoff_step(depot, day)) == "hold":
            desk.keep(depot, draft)
            days.mark_done(depot.db, day, "held")
            news.announce_held(depot, day, archive.as_of_now(depot, draft.day_plan))
        elif step == "issue":
            remark = _("⏰ Nobody approved the plan in time, so it has gone out anyway.")
            issued = desk.send_unseen(depot, "", draft, "cutoff")
            news.announce(depot, issued, remark if depot.settings.approval else None)
            log.info("Issued the plan for %s.", day)

    def _queue_review(self, day: date) -> None:
        days.mark_done(self._depot.db, day, "cutoff")
        for dispatcher in people.reachable(self._depot.db, DISPATCHER)[:1]:  # it is offered to them all
            tasks.add(self._depot.db, "review", dispatcher.id, day=day.isoformat())

    def _abandon_cutoff(self, day: date, cause: Text) -> None:
        days.mark_done(self._depot.db, day, "cutoff")
        failed = _("🚨 I could not make the plan for {day}.", day=day)
        mail.alert(self._depot, lines(failed, cause, _("Once that is put right, type / send")))

    async def send(self, task: Task, person: Person) -> None:
        """`/send`: issues the day's plan, or its smallest revision, without asking."""

        def end(draft: Draft) -> None:
            if tasks.finish(self._depot.db, task.id):  # with the plan, so that no restart issues it twice
                news.announce(self._depot, desk.send_unseen(self._depot, person.signature, draft, "send"))
                log.info("Issued the plan for %s.", draft.day)

        async with self._one_search:
            await self._catch_up()
            while not await self._plan_and(_day(task), end):
                pass

    async def _plan_and(self, day: date, end: Callable[[Draft], None]) -> bool:
        """Plans the day and ends it so. False, with nothing done, if the day changed during the search."""
        depot, version = self._depot, desk.version_of(self._depot, day)

        def commit(draft: Draft) -> bool:
            if desk.version_of(depot, day) != version or not kept.is_current(depot, draft):
                return False
            end(draft)
            return True

        depot.planning = day
        try:
            return await self._store(partial(commit, await self._make_draft(day)))
        finally:
            depot.planning = None

    async def _make_draft(self, day: date) -> Draft:
        schedule.require_plannable(self._depot, day)
        return await off_loop(partial(make_draft, prepare(self._depot, day)))

    async def replan(self, task: Task, person: Person) -> Ending:
        """`/replan`: offers the smallest revision of a plan that is out."""
        async with self._one_search:
            if not plans.in_force(self._depot.db, _day(task)):
                raise _cancelled(task)
            draft = await self._make_draft(_day(task))
        return partial(revisions.offer, self._depot, person, draft)

    async def review(self, task: Task, _person: Person) -> Ending:
        """Offers a revision of a plan that was sent early, if the later counts call for one."""
        async with self._one_search:
            if not effects.is_news(inputs := prepare(self._depot, _day(task))):
                return lambda: None
            draft = await off_loop(partial(make_draft, inputs))
        return partial(revisions.offer_if_it_matters, self._depot, draft)

    async def draft(self, task: Task, person: Person) -> Ending:
        """`/plan`: makes and keeps a draft, and shows it with its PDF."""
        depot, day = self._depot, _day(task)
        async with self._one_search:
            while not plans.in_force(depot.db, day):
                seen, draft = desk.version_of(depot, day), await self._make_draft(day)
                if version := await self._store(partial(self._keep, draft, seen)):
                    break
            else:  # the cutoff came first
                return await self.pdf(task, person)
        day_plan = archive.as_of_now(depot, draft.day_plan)
        send_pdf = await self._printed(day_plan, task, person)

        def show() -> None:
            mail.write_to(depot, person, Letter(news.summary(depot, day_plan), priority=Priority.WORK))
            send_pdf()
            if schedule.is_held(depot, day) and desk.version_of(depot, day) == version:
                news.ask_approval(depot, person, day)

        return show

    def _keep(self, draft: Draft, seen: str) -> str | None:
        """Its version; or None if the depot or the kept draft changed during the search."""
        if desk.version_of(self._depot, draft.day) != seen:
            return None
        desk.keep(self._depot, draft)
        return desk.version_of(self._depot, draft.day)

    async def pdf(self, task: Task, person: Person) -> Ending:
        """Prints the plan in force, or else the kept draft."""
        depot = self._depot
        if issued := plans.in_force(depot.db, _day(task)):
            return await self._printed(archive.load(depot, issued), task, person)
        if draft := kept.load(depot, _day(task)):
            return await self._printed(archive.as_of_now(depot, draft.day_plan), task, person)
        raise _cancelled(task)

    async def _printed(self, day_plan: DayPlan, task: Task, person: Person) -> Ending:
        is_short = bool(task.details.get("short"))

        def render() -> bytes:
            from bot.pdf.plan import plan_pdf  # slow to import, so off the loop too

            return plan_pdf(day_plan, person.language, short=is_short)

        version = f"r{day_plan.revision}" if day_plan.revision else _("draft").render(person.language)
        form = "-" + _("short").render(person.language) if is_short else ""
        name, content = f"plan-{day_plan.day}-{version}{form}.pdf", await off_loop(render)
        return partial(
            mail.send_file, self._depot, person, name, content, notices.title(day_plan), day_plan.day
        )

    async def _store(self, write: Callable[[], Result]) -> Result:
        return await stored(self._depot.db, self._pace, write)


def _day(task: Task) -> date:
    return date.fromisoformat(task.details["day"])


def _cancelled(task: Task) -> Refusal:
    return Refusal(_("The plan for {day} has been cancelled.", day=_day(task)))
