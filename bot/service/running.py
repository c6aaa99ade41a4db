"""The running bot: four loops and four scheduled jobs around one database."""

import asyncio
import logging
import time
from collections.abc import Awaitable, Callable
from contextlib import closing, suppress
from datetime import UTC, datetime, timedelta
from functools import partial

from apscheduler.schedulers.asyncio import AsyncIOScheduler
from apscheduler.triggers.interval import IntervalTrigger

from bot import mail
from bot.depot import schedule
from bot.depot.home import Home
from bot.depot.state import Clock, Depot
from bot.language import Refusal, Text, _, lines
from bot.link.api import Api, Rejected, Temporary
from bot.link.pace import Pace, off_loop, stored
from bot.link.receiver import Receiver
from bot.link.sender import Sender
from bot.link.timekeeper import Timekeeper
from bot.news.briefings import renew
from bot.news.undelivered import undelivered
from bot.roads import sources, streets
from bot.service import chores, compiling, wrong_clock
from bot.service.plan_tasks import PlanTasks
from bot.service.reader import Reader
from bot.service.worker import Worker
from storage import days, settings
from storage.database import Database, StorageError

UPKEEP_TICKS = 5
OFFLINE_TICKS = 15  # between tries at reading Telegram's clock
RETRY_TICKS = 600  # after a backup or the road server has failed
log = logging.getLogger(__name__)


async def serve(home: Home, token: str, url: str, clock: Clock, pace: Pace) -> None:
    """Runs until cancelled. Being killed at any moment is as safe as that."""
    with closing(Database(home.database)) as db, home.locked():
        api = Api(token, url)
        try:
            await _Service(home, Depot(db, clock), api, pace).run()
        except ExceptionGroup as failures:
            raise failures.exceptions[0] from None
        finally:
            await api.close()


class _Service:
    def __init__(self, home: Home, depot: Depot, api: Api, pace: Pace) -> None:
        self.home, self.depot, self.pace = home, depot, pace
        self.timekeeper = Timekeeper(depot, api, pace, self._on_clock_reading)
        self.receiver = Receiver(depot, api, pace, self.timekeeper)
        self.reader = Reader(depot, pace)
        self.sender = Sender(depot, api, pace, self.timekeeper, undelivered, renew)
        self.plans = PlanTasks(depot, pace, self.catch_up)
        self.worker = Worker(depot, api, pace, self.plans)
        self.retry_at: dict[str, float] = {}
        self.first_run_unchecked = settings.note(depot.db, "first_run") is None

    async def run(self) -> None:
        await stored(self.depot.db, self.pace, partial(schedule.note_first_run, self.depot))
        await self._try_the_clock()  # a power cut may have reset it, and left work waiting
        async with asyncio.TaskGroup() as loops:
            for loop in (
                self.receiver.run,
                self.reader.run,
                self.sender.run,
                self.worker.run,
                self.keep_time,
                self.compile_search,
            ):
                loops.create_task(loop())

    async def catch_up(self) -> None:
        """Nothing is planned, and nobody reminded, while reports are waiting unread."""
        await self.receiver.drain()
        await self.reader.catch_up()

    async def compile_search(self) -> None:
        """Once, at the start, so that no cutoff waits for it and a fault is known before one."""
        if self.depot.settings.method == "search":
            warning = _(
                "🛠 The route search does not run on this computer. "
                "Until that is cured, plans simply go by urgency."
            )
            await self._attempt("compile", warning, partial(off_loop, compiling.compile_search))

    async def keep_time(self) -> None:
        """Runs the scheduled jobs: the clock, the cutoff, the chores and the upkeep."""
        logging.getLogger("apscheduler.scheduler").setLevel(logging.ERROR)  # it warns while a search runs
        logging.getLogger("apscheduler.executors.default").addFilter(_is_a_failure)
        scheduler = AsyncIOScheduler(
            timezone=UTC, job_defaults={"misfire_grace_time": None, "coalesce": True}
        )
        jobs = {self.watch_clock: 1, self.plans.cutoff: 1, self.do_chores: 1, self.keep_up: UPKEEP_TICKS}
        for job, ticks in jobs.items():
            every = _Interval(seconds=ticks * self.pace.tick, timezone=UTC)
            scheduler.add_job(job, every, next_run_time=datetime.now(UTC))
        scheduler.start()
        try:
            while True:
                await asyncio.sleep(self.pace.tick)
                _undo_clock_change(scheduler)
        finally:
            scheduler.shutdown(wait=False)

    async def watch_clock(self) -> None:
        if not await self._try_the_clock():
            await asyncio.sleep(OFFLINE_TICKS * self.pace.tick)
        elif wrong_clock.warning_due(self.depot):
            await stored(self.depot.db, self.pace, partial(wrong_clock.warn, self.depot))

    async def _try_the_clock(self) -> bool:
        """Offline, the last known difference has to do. The receiver logs why."""
        with suppress(Temporary, Rejected):
            await self.timekeeper.confirm()
            return True
        return False

    def _on_clock_reading(self, moved: timedelta | None) -> None:
        first_run_error = timedelta(0)
        if moved and self.first_run_unchecked:
            first_run_error = moved
        wrong_clock.move_first_run(self.depot, first_run_error)
        if moved is not None:
            wrong_clock.take_back_the_future(self.depot)
        self.first_run_unchecked = False

    async def do_chores(self) -> None:
        if chores.due(self.depot):
            await self.catch_up()
            await stored(self.depot.db, self.pace, partial(chores.do_due, self.depot))

    async def keep_up(self) -> None:
        """Makes the day's backup, and fetches road distances that are out of date."""
        if not self.home.daily_backup(self.depot.today).exists():
            await self._try_the_clock()
        if not (target := self.home.daily_backup(self.depot.today)).exists():
            warning = _("💾 Today's backup failed. Is the computer's disk full? `reparto doctor` will tell.")
            await self._attempt("backup", warning, partial(off_loop, partial(self.home.back_up, target)))
        if query := sources.overdue_query(self.depot):
            warning = _(
                "🗺 I could not fetch road distances. Where they are missing, plans use straight lines."
            )
            await self._attempt("roads", warning, partial(self._fetch_roads, query))

    async def _fetch_roads(self, query: sources.RoadQuery) -> None:
        fetched = await off_loop(query.fetch)
        with self.depot.db.transaction():
            known = streets.join_warnings(self.depot)
            query.store(self.depot, fetched)
            fresh = [text for place, text in streets.join_warnings(self.depot).items() if place not in known]
            if warning := streets.to_be_checked(fresh):
                mail.alert(self.depot, warning)

    async def _attempt(self, name: str, warning: Text, work: Callable[[], Awaitable[None]]) -> None:
        """A failure is retried after a rest, and told to the dispatchers once a day."""
        if time.monotonic() < self.retry_at.get(name, 0):
            return
        try:
            await work()
        except Exception as error:
            is_foreseen = isinstance(error, Refusal | StorageError | OSError)
            log.error("The %s job failed: %s", name, error, exc_info=not is_foreseen)
            self.retry_at[name] = time.monotonic() + RETRY_TICKS * self.pace.tick
            cause = error.text if isinstance(error, Refusal) else None
            await stored(self.depot.db, self.pace, partial(self._warn_once, name, lines(warning, cause)))

    def _warn_once(self, name: str, warning: Text) -> None:
        if not days.is_done(self.depot.db, self.depot.today, name):
            days.mark_done(self.depot.db, self.depot.today, name)
            mail.alert(self.depot, warning)


class _Interval(IntervalTrigger):  # type: ignore[misc]
    """Counts from now. The library's own lists every run that a clock set forward has skipped."""

    def get_next_fire_time(self, _previous: datetime | None, now: datetime) -> datetime:
        return now + timedelta(seconds=self.interval_length)


def _is_a_failure(record: logging.LogRecord) -> bool:
    """The scheduler would log an ordinary stop as a failed job."""
    return not (record.exc_info and record.exc_info[0] is asyncio.CancelledError)


def _undo_clock_change(scheduler: AsyncIOScheduler) -> None:
    """A clock set back, as after a power cut, would leave every job waiting for its old time."""
    now = datetime.now(UTC)
    for job in scheduler.get_jobs():
        if job.next_run_time > now + job.trigger.interval + timedelta(seconds=1):
            job.modify(next_run_time=now)
