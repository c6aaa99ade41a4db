"""The real bot, on a thread of its own, with a stand-in Telegram and a clock that is moved by hand."""

import asyncio
import itertools
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from datetime import datetime, timedelta
from pathlib import Path

from bot.demo.phone import Phone
from bot.demo.server import serving
from bot.demo.telegram import TOKEN, Telegram
from bot.depot import clock, members, schedule
from bot.depot.home import Home
from bot.depot.state import Depot
from bot.link.pace import Pace
from bot.service import chores, wrong_clock
from bot.service.running import serve
from storage import inbox, outbox, tasks
from storage.people import Post

PATIENCE_SECONDS = 300  # the first search on a slow computer has to be compiled


class Stage:
    def __init__(self, home: Home, now: datetime, speed: float) -> None:
        self.home, self.now, self.pace = home, now, Pace(speed)
        self.telegram = Telegram(lambda: self.now, speed)
        self.pc_error = timedelta(0)  # how fast the bot's computer runs; `now` is Telegram's time
        # A second connection, as the command line has, but always on the right time.
        self.depot = Depot(home.create(), lambda: self.now, difference=timedelta(0))
        self.url = ""
        self._phone_ids = itertools.count(101)
        self._check_alive: Callable[[], object] = lambda: None

    def pc_clock(self) -> datetime:
        """What the bot's computer takes the time to be."""
        return self.now + self.pc_error

    @contextmanager
    def bot_running(self) -> Iterator[None]:
        """Runs the bot for the length of the block. If it dies, its error is raised here."""
        with ThreadPoolExecutor(1) as thread, closing(asyncio.new_event_loop()) as loop:
            bot = loop.create_task(serve(self.home, TOKEN, self.url, self.pc_clock, self.pace))
            ended = thread.submit(_run, loop, bot)
            self._check_alive = lambda: ended.done() and ended.result()
            try:
                yield
            finally:
                loop.call_soon_threadsafe(bot.cancel)
                ended.result()

    def phone(self, name: str, language: str = "en") -> Phone:
        """A new person's phone, unknown to the bot."""
        return Phone(self.telegram, next(self._phone_ids), name, language)

    def enrol(self, post: Post, name: str, language: str = "en") -> Phone:
        """A new person's phone, which has sent the bot an invitation to that post."""
        phone = self.phone(name, language)
        phone.send(f"/start {members.invite(self.depot, post).code}")
        return phone

    def move_to(self, at: datetime) -> None:
        """Sets the clock, and waits for the bot to do whatever has fallen due."""
        self.now = at
        self.settle()

    def settle(self) -> None:
        """Wait until the bot has nothing left to do."""
        self.wait_for(self.is_idle)

    def is_idle(self) -> bool:
        """Whether the bot has nothing left to do.

        Looks in the order in which work flows, so that none can slip between two looks.
        """
        db = self.depot.db
        if tasks.waiting(db) or outbox.first(db):  # the usual answer while it works, and cheap to get
            return False
        as_the_bot = Depot(db, self.pc_clock)  # whose corrected clock can be a second behind
        return not (
            abs(clock.last_known(db).difference + self.pc_error) > clock.TOLERANCE
            or self.telegram.queue
            or inbox.waiting(db, (), 1)
            or wrong_clock.warning_due(as_the_bot)
            or schedule.cutoff_due(as_the_bot)
            or chores.due(as_the_bot)
            or tasks.waiting(db)
            or outbox.first(db)
        )

    def wait_for(self, happened: Callable[[], object]) -> None:
        """Waits until something has happened, or raises TimeoutError."""
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not happened():
            self._check_alive()
            if time.monotonic() > deadline:
                raise TimeoutError("the bot did not finish its work")
            time.sleep(0.005)


def _run(loop: asyncio.AbstractEventLoop, bot: asyncio.Task[None]) -> None:
    with suppress(asyncio.CancelledError):
        loop.run_until_complete(bot)
    if leftovers := asyncio.all_tasks(loop):
        for task in leftovers:
            task.cancel()
        loop.run_until_complete(asyncio.wait(leftovers))


@contextmanager
def staged(folder: Path, now: datetime, speed: float) -> Iterator[Stage]:
    """A depot with an empty database and a Telegram to talk to. The bot is not started yet."""
    stage = Stage(Home(folder), now, speed)
    with closing(stage.depot.db), serving(stage.telegram) as stage.url:
        yield stage
