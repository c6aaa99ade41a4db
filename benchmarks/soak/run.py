"""The world and the real bot, joined by a link that fails and a computer that loses power and time."""

import time
from collections import Counter
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from pathlib import Path

from benchmarks.soak.audit import Errors
from benchmarks.soak.clerk import Clerk
from benchmarks.soak.dispatcher import Dispatcher
from benchmarks.soak.driver import Driver
from benchmarks.soak.forked_bot import ForkedBot
from benchmarks.soak.world import CUTOFF, DAY, HOUR, MINUTE, OPENS, SUNDAY, Life, Shelf, World, at
from bot.demo.phone import Phone
from bot.demo.stage import Stage, staged
from bot.demo.telegram import ApiError, Dropped, Intercepted
from bot.depot import clock, controls
from bot.depot.sample import sample_problem
from bot.planning import archive
from storage import backups, inbox, network, outbox, plans, routes
from storage.network import StationRecord, TruckRecord
from storage.people import DISPATCHER, Post

EVE = date(2026, 3, 2)  # a week from here takes in Havana's clock change
SPEED = 40  # the bot looks at its chores this often a second, so more only costs
FAULT_SHARE = 0.02  # of calls, for each of the five kinds
BUSY_HOURS = ((7, 11), (15.5, 17.75))
TYPING = timedelta(seconds=20)
PC_ERRORS = (3 * MINUTE, 4 * HOUR, -5 * HOUR, 365 * DAY, -9000 * DAY)


@dataclass(frozen=True)
class SoakSize:
    """What to play. The defaults are those of the published run."""

    days: int = 10
    stations: int = 50
    kills_a_day: int = 23
    untidiness: float = 1  # multiplies the chance of each mishap
    method: str = "search"
    seconds: float = 0.5  # of each search
    seed: int = 0


class Soak:
    def __init__(self, stage: Stage, bot: ForkedBot, world: World, kills_a_day: int) -> None:
        self.stage, self.bot, self.world, self.db = stage, bot, world, stage.depot.db
        self.chance, self.network = world.chance("computer"), world.chance("network")
        self.faults: Counter[str] = Counter()
        self.errors = Errors()
        self.planned: list[date] = []
        self.routes = self.routes_undelivered = self.searches_failed = 0
        self._kills_a_day, self._kills_due = kills_a_day, 0
        clerks = {s: Clerk(world, self._enrol(Post("station", s)), s) for s in world.shelves}
        self.drivers = {
            truck.id: Driver(world, self._enrol(Post("driver", truck.id)), truck.id, clerks)
            for truck in network.trucks(self.db)
        }
        world.trucks = list(self.drivers)
        dispatcher = Dispatcher(world, stage.enrol(DISPATCHER, "Dispatcher"))
        self.people = [*clerks.values(), *self.drivers.values(), dispatcher]
        self._settle()
        stage.telegram.before, stage.telegram.after = self._fault_before, self._fault_after

    def _enrol(self, post: Post) -> Phone:
        return self.stage.enrol(post, f"{post.role}-{post.subject}", self.chance.choice(["es", "es", "en"]))

    def _fault_before(self, _method: str, _arguments: object) -> None:
        self._maybe("connections dropped", Dropped())
        self._maybe("429s", ApiError(429, "Too Many Requests", 3))
        self._maybe("5xx", ApiError(502, "Bad Gateway"))
        self._maybe("a proxy's error pages", Intercepted(self.network.choice([401, 403, 404, 503])))

    def _fault_after(self, _method: str, _arguments: object) -> None:
        self._maybe("answers lost", Dropped())

    def _maybe(self, name: str, fault: Exception) -> None:
        if self.network.random() < FAULT_SHARE:
            self.faults[name] += 1
            raise fault

    def play(self, day: date) -> None:
        """One kill comes at the cutoff or as routes go out, and the others amid the marks and the counts."""
        world = self.world
        world.begin(day)
        for person in self.people:
            world.start(person.live(day))
        for _kill in range(self._kills_a_day - 1):
            first, last = self.chance.choice(BUSY_HOURS)
            world.start(self._kill_soon(at(day, self.chance.uniform(first, last))))
        if day.weekday() != SUNDAY:
            if day != EVE:
                self._morning(day)
            self._live_until(at(day, CUTOFF))
            self.errors.measure(world, self.stage.depot, "the cutoff")
            self._cutoff(day + DAY * (2 if (day + DAY).weekday() == SUNDAY else 1))
        if world.today == day:
            self._live_until(at(day, 24) - MINUTE)

    def _morning(self, day: date) -> None:
        self._live_until(at(day, self.chance.uniform(OPENS, 9.5)))
        if self.chance.random() < 0.15 * self.world.untidiness:
            self.faults["power cuts of two hours, with trucks out"] += 1
            self._power_cut(self.world.now + 2 * HOUR)
            self._settle()
            self._talk()
        elif self.chance.random() < 0.25 * self.world.untidiness:
            self._upset_the_clock()
        self._live_until(at(day, 12))
        self.errors.measure(self.world, self.stage.depot, "noon")

    def _cutoff(self, day: date) -> None:
        self._move_to(self.world.now + clock.TOLERANCE)  # by which the bot's clock may be behind
        if len(self.planned) % 2:
            self.stage.wait_for(lambda: plans.in_force(self.db, day))
            self._kill(within=0.1)
        else:
            time.sleep(self.chance.uniform(0, 0.6))
            self._power_cut(self.world.now + self.chance.choice([0, 1, 5.5]) * HOUR)
        self._settle()
        self.planned.append(day)
        if issue := plans.in_force(self.db, day):  # the audit counts a day that never gets one
            self.searches_failed += bool(archive.load(self.stage.depot, issue).plan.search_failure)
        for truck, route in routes.of_day(self.db, day).items():
            shown = [(stop.station, stop.units) for stop in self.drivers[truck].route(day).values()]
            self.routes += 1
            self.routes_undelivered += shown != [(stop.station, stop.units) for stop in route.stops]
        self._talk()

    def _live_until(self, end: datetime) -> None:
        for _step in self.world.steps(end):
            self._talk()
        self._move_to(end)

    def _talk(self) -> None:
        while any(person.has_more for person in self.people):
            self._move_to(self.world.now + TYPING)
            for person in self.people:
                person.speak()
            if not any(person.is_waiting for person in self.people):
                return
            if self._kills_due:
                self._kills_due -= 1
                self._kill_amid_messages()
            self._settle()

    def _move_to(self, when: datetime) -> None:
        self.world.move_to(when)
        self.bot.set_clock(self.world.now)

    def _settle(self) -> None:
        self.stage.wait_for(
            lambda: not (self.stage.telegram.queue or outbox.first(self.db)) and self.stage.is_idle()
        )
        for person in self.people:
            person.look()

    def _kill_soon(self, when: datetime) -> Life:
        yield when
        self._kills_due += 1

    def _kill_amid_messages(self) -> None:
        """Once they are in the inbox, or once answers are queued: a slow bot might not have begun sooner."""
        has_begun = self.chance.choice([lambda: inbox.waiting(self.db, (), 1), lambda: outbox.first(self.db)])
        self.stage.wait_for(lambda: has_begun() or not self.stage.telegram.queue)
        self._kill(within=0.005)

    def _kill(self, within: float) -> None:
        time.sleep(self.chance.uniform(0, within))
        self.bot.kill()
        self.faults["kills that left work half done"] += bool(
            inbox.waiting(self.db, (), 1) or outbox.first(self.db)
        )
        self.bot.restart()

    def _power_cut(self, until: datetime) -> None:
        """People go on writing, and Telegram keeps it. The computer may come back with another time."""
        self.bot.kill()
        for _step in self.world.steps(until):
            self._move_to(self.world.now)
            for person in self.people:
                person.speak()
        self._move_to(until)
        if self.chance.random() < 0.3:
            self._upset_the_clock()
        self.bot.restart()

    def _upset_the_clock(self) -> None:
        """Or sets it right again."""
        self.faults["jumps of the computer's clock"] += 1
        self.bot.set_pc_error(timedelta(0) if self.stage.pc_error else self.chance.choice(PC_ERRORS))

    def checks(self) -> dict[str, int]:
        """Each should be zero."""
        made = Counter(
            day for (day,) in self.db.rows("SELECT day FROM plans WHERE revision = 1 OR origin != 'replan'")
        )
        return {
            "messages unanswered": sum(person.unanswered for person in self.people),
            "days without exactly one plan": sum(
                made[d] != (d in self.planned) for d in {*made, *self.planned}
            ),
            "plans that fell back on the cascade": self.searches_failed,
            "routes undelivered": self.routes_undelivered,
            "database damaged": int(not backups.is_sound(self.db.path)),
        }


def _found(stage: Stage, size: SoakSize) -> World:
    """That many of the sample's stations, and their share of its trucks. Sales are not what was imported."""
    problem, depot = sample_problem(), stage.depot
    world, stations = World(stage.now, {}, size.seed, size.untidiness), size.stations
    chance = world.chance("shelves")
    settings = {
        "method": size.method,
        "seconds": str(size.seconds),
        "working_days": "mon-sat",
        "selling_days": "mon-sat",
    }
    with depot.db.transaction():
        controls.set_up_new_depot(depot)
        for truck in problem.trucks[: 1 + len(problem.trucks) * stations // len(problem.stations)]:
            network.put_truck(depot.db, TruckRecord(truck.id, truck.capacity))
        for s in problem.stations[:stations]:
            network.put_station(
                depot.db, StationRecord(s.id, s.daily_use, lat=s.lat, lon=s.lon, opening_stock=s.stock)
            )
            world.shelves[s.id] = Shelf(
                s.daily_use * chance.uniform(0.75, 1.25), s.stock, round(2 * s.daily_use)
            )
        for key, value in (settings | {"depot": f"{problem.depot.lat},{problem.depot.lon}"}).items():
            controls.change_setting(depot, "soak", key, value)
    return world


@contextmanager
def soaked(folder: Path, size: SoakSize) -> Iterator[Soak]:
    """The first day has counts and a plan, but no trucks yet. The books stay open for the audit."""
    with staged(folder, at(EVE, 15), SPEED) as stage:
        world = _found(stage, size)
        with closing(ForkedBot(stage)) as bot:
            run = Soak(stage, bot, world, size.kills_a_day)
            for day in range(size.days):
                run.play(EVE + day * DAY)
        yield run
