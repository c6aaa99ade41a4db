"""The slow tasks asked for in the chat, such as plans and imports. The bot keeps answering meanwhile."""

import asyncio
import logging
from collections.abc import Awaitable, Callable
from functools import partial

from bot import mail
from bot.depot.state import Depot
from bot.language import Refusal, _
from bot.link.api import Api, Temporary
from bot.link.pace import CommitSignal, Pace, Result, stored
from bot.mail import Letter
from bot.service import file_tasks, report_task
from bot.service.plan_tasks import PlanTasks
from storage import people, tasks
from storage.database import StorageError
from storage.people import Person
from storage.tasks import Ending, Task

MOST_STARTS = 10  # of one task, in case it is what brings the bot down
_FAILED = _("Sorry, I could not do that. Please try again; the cause is in the bot's log.")
log = logging.getLogger(__name__)


class Worker:
    def __init__(self, depot: Depot, api: Api, pace: Pace, plans: PlanTasks) -> None:
        self._depot, self._api, self._pace, self._plans = depot, api, pace, plans
        self._commits = CommitSignal(depot.db)

    async def run(self) -> None:
        """Does the waiting tasks for ever, one at a time."""
        while True:
            for task in tasks.waiting(self._depot.db):
                await self._store(partial(tasks.count_attempt, self._depot.db, task.id))
                person = people.person(self._depot.db, task.person)
                if person is None:
                    continue
                if ending := await self._try(task, person):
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
            "draft": self._plans.draft,
            "pdf": self._plans.pdf,
            "send": self._plans.send,
            "replan": self._plans.replan,
            "review": self._plans.review,
            "report": partial(report_task.send_report, self._depot),
            "import": partial(file_tasks.read_sheets, self._depot, self._api, self._pace),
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
        if isinstance(error, Refusal):
            answer = error.text
        else:
            log.error("The task %s failed.", task.kind, exc_info=error)
            answer = _FAILED
        return partial(mail.write_to, self._depot, person, Letter(answer))

    async def _store(self, write: Callable[[], Result]) -> Result:
        return await stored(self._depot.db, self._pace, write)
