"""The bot under load, at Telegram's real pace: intake, replies during a search, memory, and old history."""

import argparse
import os
import random
import sqlite3
import statistics
import subprocess
import sys
import time
from bisect import bisect_left
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.bot_process import BotProcess
from bot.books.stock import remember_use
from bot.books.submissions import Source
from bot.chat import router
from bot.demo.phone import Phone
from bot.demo.stage import Stage, staged
from bot.depot import controls
from bot.depot.calendar import DAY
from bot.depot.sample import load_sample, sample_problem
from bot.depot.state import Depot
from bot.planning import issue
from bot.planning.draft import make_draft
from bot.planning.inputs import prepare
from planner.daily_use import HISTORY_DAYS
from storage import network, people, plans, routes
from storage.days import mark_done
from storage.ledger import journal
from storage.ledger.statements import NEW, Counted, Delivered, Lost, Received
from storage.network import StationRecord
from storage.people import DISPATCHER, Person, Post
from storage.routes import IssuedStop, NewStop, NewTrip

EVENING = datetime(2026, 6, 1, 21, 40, tzinfo=UTC)  # twenty minutes before the cutoff
HOUR = timedelta(hours=1)
LARGE_DEPOT = 700  # stations


def member(stage: Stage, post: Post) -> Phone:
    phone = stage.phone(post.role)
    people.put(stage.depot.db, Person(phone.id, phone.name, "en"))
    people.appoint(stage.depot.db, phone.id, post)
    return phone


def sample_depot(stage: Stage, **settings: str) -> tuple[Phone, list[Phone], list[Phone]]:
    problem = sample_problem()
    with stage.depot.db.transaction():
        load_sample(stage.depot)
        for key, value in {"reminders": "none", **settings}.items():
            controls.change_setting(stage.depot, "benchmark", key, value)
        staff = [member(stage, Post("station", station.id)) for station in problem.stations]
        return member(stage, DISPATCHER), staff, [member(stage, Post("driver", t.id)) for t in problem.trucks]


def bare_commits_per_second(folder: Path, commits: int = 2000) -> float:
    with closing(sqlite3.connect(folder / "bare.db", isolation_level=None)) as bare:
        bare.executescript("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; CREATE TABLE t (stock)")
        began = time.perf_counter()
        for stock in range(commits):
            bare.execute("INSERT INTO t VALUES (?)", (stock,))
        return commits / (time.perf_counter() - began)


def intake(folder: Path) -> None:
    for days, stations in ((0, 5000), (HISTORY_DAYS, 2000)):
        print(f"{stations} stations, with {days} days of counts and deliveries behind each:")
        _burst(folder / str(days), days, stations)


def _burst(folder: Path, days: int, stations: int) -> None:
    """The stations beyond the sample's report enough to need no truck."""
    with staged(folder, EVENING, speed=1) as stage:
        db, sent = stage.depot.db, stage.telegram.sent
        boss, staff, drivers = sample_depot(stage, method="cascade")
        past = Past(stage)
        with db.transaction():
            for number in range(len(staff), stations):
                network.put_station(db, StationRecord(f"x{number}", 10, lat=20.0, lon=-75.8))
                staff.append(member(stage, Post("station", f"x{number}")))
        past.live(days)
        stage.now, known = EVENING, journal.last_id(db)
        with closing(BotProcess(stage)) as bot:
            boss.send("/help")
            stage.settle()
            stage.wait_for(stage.home.daily_backup(stage.depot.today).exists)
            began, used = time.perf_counter(), processor_seconds(bot.process.pid)
            for phone in staff:
                phone.send("/stock 40")
            stage.wait_for(lambda: db.value("SELECT max(id) FROM inbox") > stations)
            stored = stations / (time.perf_counter() - began)
            stage.wait_for(lambda: journal.last_id(db) == known + stations)
            filed = stations / (time.perf_counter() - began)
            alone = stations / (processor_seconds(bot.process.pid) - used)
            bot.set_clock(EVENING + timedelta(minutes=20))
            stage.wait_for(lambda: plans.in_force(db, stage.depot.today + DAY))
            first, waiting = len(sent), db.value("SELECT count(*) FROM outbox WHERE state = 'queued'")
            stage.wait_for(lambda: all(driver.messages for driver in drivers))
            last = max(sent.index(driver.messages[0]) for driver in drivers)
            time.sleep(10)
        times = [message.seconds for message in sent]
        busiest = max(bisect_left(times, start + 1) - index for index, start in enumerate(times))
        bare = bare_commits_per_second(folder)
        print(f"reports a second: {stored:.0f} into the inbox, {filed:.0f} filed; bare commits: {bare:.0f}")
        print(f"filed for each second of the bot's processor time: {alone:.0f}")
        print(
            f"busiest second: {busiest} messages; refused for breaking a limit: "
            f"{len(stage.telegram.refusals)}"
        )
        print(f"with {waiting} messages queued, all 13 drivers were among the next {last - first + 1}")


def processor_seconds(pid: int) -> float:
    user, system = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def resident_megabytes(pid: int) -> float:
    pages = int(Path(f"/proc/{pid}/statm").read_text().split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE") / 2**20


def reply_milliseconds(stage: Stage, phone: Phone, stock: int) -> float:
    phone.unread()
    began = time.monotonic()
    phone.send(str(stock))
    stage.wait_for(lambda: len(phone.messages) > phone.seen)
    return 1000 * (phone.messages[-1].seconds - began)


def replies(folder: Path) -> None:
    """From the cutoff, imports and all, until the plan is stored. A report comes every 0.1 s."""
    with staged(folder, EVENING, speed=1) as stage:
        boss, staff, _drivers = sample_depot(stage)
        with closing(BotProcess(stage)) as bot:
            boss.send("/help")
            stage.settle()
            fresh = resident_megabytes(bot.process.pid)
            bot.set_clock(EVENING + timedelta(minutes=20))
            waits = []
            while not plans.latest(stage.depot.db):
                waits.append(reply_milliseconds(stage, staff[len(waits) % len(staff)], 40))
                time.sleep(0.1)
            stage.settle()
            rested = resident_megabytes(bot.process.pid)
    median, high = statistics.median(waits), statistics.quantiles(waits, n=20)[-1]
    print(f"{len(waits)} replies during a search: median {median:.0f} ms, 95th percentile {high:.0f} ms")
    print(f"memory at rest: {fresh:.0f} MB after starting, {rested:.0f} MB after a plan and its PDF")


def median_seconds(
    *works: Callable[[], object], times: int = 41, clock: Callable[[], float] = time.perf_counter
) -> list[float]:
    """Taken in turns, so that the machine's noise falls on all alike."""

    def timed(work: Callable[[], object]) -> float:
        began = clock()
        work()
        return clock() - began

    return [
        statistics.median(runs)
        for runs in zip(*([timed(w) for w in works] for _ in range(times)), strict=True)
    ]


def start_up(_folder: Path) -> None:
    (seconds,) = median_seconds(
        lambda: subprocess.run([sys.executable, "-m", "bot", "--help"], capture_output=True, check=True)
    )
    print(f"reparto --help: {seconds:.2f} s")


class Past:
    """Days on which every station is served, both sides say so, and it counts. Some bring a little more."""

    def __init__(self, stage: Stage) -> None:
        self.stage, self.depot, self.chance = stage, stage.depot, random.Random(0)
        self.draft = make_draft(prepare(self.depot, self.depot.calendar.coming(EVENING)))

    def live(self, days: int) -> None:
        """Up to yesterday."""
        for ago in range(days, 0, -1):
            with self.depot.db.transaction():
                self.plan(day := self.depot.calendar.date_of(EVENING) - ago * DAY)
                self.stage.now = EVENING - ago * DAY
                for stop in routes.of_days(self.depot.db, day, day):
                    self._tell(stop)
                mark_done(self.depot.db, day, "day end")
        with self.depot.db.transaction():
            remember_use(self.depot)  # as each day's end does

    def plan(self, day: date) -> None:
        calendar, stations = self.depot.calendar, network.stations(self.depot.db)
        self.stage.now, leaves_at, ends_at = calendar.cutoff(day), calendar.departure(day), calendar.end(day)
        stops = [NewStop(s.id, round(s.daily_use), leaves_at + HOUR) for s in stations]
        fleet = [truck.id for truck in network.trucks(self.depot.db)]
        trips = {
            truck: [NewTrip(leaves_at, ends_at, 20, tuple(stops[n :: len(fleet)]))]
            for n, truck in enumerate(fleet)
        }
        draft = replace(self.draft, day=day, leaves_at=leaves_at, ends_at=ends_at, trips=trips)
        issue.issue(self.depot, draft, "cutoff", "")

    def _tell(self, stop: IssuedStop) -> None:
        db, stamp = self.depot.db, Source(stop.due_at, "benchmark").stamp()
        word = (stop.day, stop.station, stop.truck)
        journal.add(db, Delivered(*word, *stop.link, stop.units, **stamp))
        journal.add(db, Received(*word, *stop.link, stop.units, **stamp))
        stock = round(stop.units * self.chance.uniform(1.6, 2.4))
        journal.add(db, Counted(stop.station, stock, **Source(self.stage.now, "benchmark").stamp()))
        if self.chance.random() < 0.03:
            journal.add(db, Delivered(*word, None, NEW, 5, **stamp))
        if self.chance.random() < 0.03:
            journal.add(db, Lost(stop.day, stop.station, None, 1, **stamp))


def enlarge(depot: Depot, stations: int) -> None:
    """Up to so many stations, each like one of the sample's and a little further north."""
    sample = network.stations(depot.db)
    for number in range(len(sample), stations):
        model = sample[number % len(sample)]
        lat = (model.lat or 0) + 0.001 * (number // len(sample))
        network.put_station(depot.db, replace(model, id=f"x{number}", name=None, lat=lat))


class TakenBack(Exception):
    pass


def lived_in(stage: Stage, days: int, stations: int = 0) -> dict[str, Callable[[], object]]:
    """Give the depot a past, and return the work to be timed on it, with today's trucks on the road."""
    depot, (boss, staff, drivers) = stage.depot, sample_depot(stage, method="cascade")
    past = Past(stage)
    with depot.db.transaction():
        enlarge(depot, stations)
    past.live(days)
    past.plan(today := depot.calendar.date_of(EVENING))
    stage.now = depot.calendar.departure(today) + HOUR
    due = round(network.stations(depot.db)[0].daily_use)

    def handled(phone: Phone, text: str, stores: int) -> None:
        """Rolled back, so that every run does the same work and none waits for the disk."""
        phone.send(text)
        with suppress(TakenBack), depot.db.transaction():
            first = journal.last_id(depot.db)
            router.handle(depot, stage.telegram.queue.popleft(), stage.now)
            if journal.last_id(depot.db) != first + stores:
                raise RuntimeError(f"{text} was not filed")
            raise TakenBack

    return {
        "/stock": lambda: handled(staff[0], "/stock 40", stores=1),
        "/status": lambda: handled(boss, "/status", stores=0),
        "/done": lambda: handled(drivers[0], "/done 1", stores=1),
        "/received": lambda: handled(staff[0], f"/received {due}", stores=1),
        "building the problem": lambda: prepare(depot, today + DAY),
    }


def history(folder: Path) -> None:
    with staged(folder / "month", EVENING, 1) as month, staged(folder / "years", EVENING, 1) as years:
        young, old = lived_in(month, 30), lived_in(years, 3 * 365)
        for name in young:
            short, long = median_seconds(young[name], old[name], clock=time.process_time)
            print(
                f"{name}: {1000 * short:.1f} ms after a month, {1000 * long:.1f} ms after three years "
                f"({long / short:.2f} ×)"
            )
        print(f"database after three years: {years.home.database.stat().st_size / 2**20:.0f} MB")


def year(folder: Path) -> None:
    """Estimates look back six weeks, so a large depot should be as quick after a year as after those."""
    with staged(folder / "weeks", EVENING, 1) as weeks, staged(folder / "year", EVENING, 1) as whole:
        young, old = lived_in(weeks, HISTORY_DAYS + 1, LARGE_DEPOT), lived_in(whole, 365, LARGE_DEPOT)
        print(f"{LARGE_DEPOT} stations, in processor time:")
        for name in young:
            short, long = median_seconds(young[name], old[name], times=5, clock=time.process_time)
            print(
                f"{name}: {1000 * short:.0f} ms after six weeks, {1000 * long:.0f} ms after a year "
                f"({long / short:.2f} ×)"
            )
        print(f"database after a year: {whole.home.database.stat().st_size / 2**20:.0f} MB")


def main() -> None:
    parts = {"intake": intake, "replies": replies, "start-up": start_up, "history": history, "year": year}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts)
    only = parser.parse_args().only
    for name in [only] if only else parts:
        with TemporaryDirectory() as folder:
            parts[name](Path(folder))
        print(f"load average after {name}: {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores\n")


if __name__ == "__main__":
    main()
