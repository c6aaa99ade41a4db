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
from contextlib import closing
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.bot_process import BotProcess
from bot.chat import router
from bot.demo.phone import Phone
from bot.demo.stage import Stage, staged
from bot.depot import controls
from bot.depot.sample import load_sample, sample_problem
from bot.planning import issue
from bot.planning.draft import Draft, make_draft
from bot.planning.inputs import prepare
from bot.service import chores
from planner.daily_use import HISTORY_DAYS
from storage import facts, network, people, plans
from storage.facts import Fact
from storage.network import Station
from storage.people import DISPATCHER, Person, Post
from storage.routes import NewTrip

EVENING = datetime(2026, 6, 1, 21, 40, tzinfo=UTC)  # twenty minutes before the cutoff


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
    for days in (0, HISTORY_DAYS):
        print(f"with {days} days of counts behind each station:")
        _burst(folder / str(days), days)


def _burst(folder: Path, days: int, stations: int = 5000) -> None:
    """The stations beyond the sample's report enough to need no truck."""
    with staged(folder, EVENING, speed=1) as stage:
        db, sent, chance = stage.depot.db, stage.telegram.sent, random.Random(0)
        boss, staff, drivers = sample_depot(stage, method="cascade")
        with db.transaction():
            for number in range(len(staff), stations):
                network.put_station(db, Station(f"x{number}", 10, lat=20.0, lon=-75.8))
                staff.append(member(stage, Post("station", f"x{number}")))
            for ago in range(days, 0, -1):
                count_everywhere(stage, EVENING - timedelta(ago), chance)
        with closing(BotProcess(stage)) as bot:
            boss.send("/help")
            stage.settle()
            stage.wait_for(stage.home.daily_backup(stage.depot.today).exists)
            began = time.perf_counter()
            for phone in staff:
                phone.send("/stock 40")
            stage.wait_for(lambda: db.value("SELECT max(id) FROM inbox") > stations)
            stored = stations / (time.perf_counter() - began)
            stage.wait_for(lambda: db.value("SELECT max(id) FROM facts") == stations * (days + 1))
            filed = stations / (time.perf_counter() - began)
            bot.set_clock(EVENING + timedelta(minutes=20))
            stage.wait_for(lambda: plans.latest(db))
            first, waiting = len(sent), db.value("SELECT count(*) FROM outbox WHERE state = 'queued'")
            stage.wait_for(lambda: all(driver.messages for driver in drivers))
            last = max(sent.index(driver.messages[0]) for driver in drivers)
            time.sleep(10)
        times = [message.seconds for message in sent]
        busiest = max(bisect_left(times, start + 1) - index for index, start in enumerate(times))
        bare = bare_commits_per_second(folder)
        print(f"reports a second: {stored:.0f} into the inbox, {filed:.0f} filed; bare commits: {bare:.0f}")
        print(
            f"busiest second: {busiest} messages; refused for breaking a limit: "
            f"{len(stage.telegram.refusals)}"
        )
        print(f"with {waiting} messages queued, all 13 drivers were among the next {last - first + 1}")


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


def median_seconds(*works: Callable[[], object], times: int = 41) -> list[float]:
    """Taken in turns, so that the machine's noise falls on all alike."""

    def timed(work: Callable[[], object]) -> float:
        began = time.perf_counter()
        work()
        return time.perf_counter() - began

    return [
        statistics.median(runs)
        for runs in zip(*([timed(w) for w in works] for _ in range(times)), strict=True)
    ]


def start_up(_folder: Path) -> None:
    (seconds,) = median_seconds(
        lambda: subprocess.run([sys.executable, "-m", "bot", "--help"], capture_output=True, check=True)
    )
    print(f"reparto --help: {seconds:.2f} s")


def count_everywhere(stage: Stage, at: datetime, chance: random.Random) -> None:
    for station in network.stations(stage.depot.db):
        stock = round(station.daily_use * chance.uniform(1.6, 2.4))
        facts.add(stage.depot.db, Fact("count", station.id, stock, at, "benchmark"))


def earlier(draft: Draft, by: timedelta) -> Draft:
    def moved(trip: NewTrip) -> NewTrip:
        stops = tuple(replace(stop, due_at=stop.due_at - by) for stop in trip.stops)
        return NewTrip(trip.leaves_at - by, trip.home_at - by, trip.km, stops)

    trips = {truck: list(map(moved, tour)) for truck, tour in draft.trips.items()}
    return replace(
        draft,
        day=draft.day - by,
        leaves_at=draft.leaves_at - by,
        ends_at=draft.ends_at - by,
        trips=trips,
    )


def lived_in(stage: Stage, days: int) -> dict[str, Callable[[], object]]:
    """Give the depot a past of daily counts and plans, and return the work to be timed on it."""
    depot, chance = stage.depot, random.Random(0)
    boss, staff, _drivers = sample_depot(stage, method="cascade")
    tomorrows = make_draft(prepare(depot, depot.calendar.coming(EVENING)))
    for ago in range(days, -1, -1):
        stage.now = EVENING - timedelta(ago)
        with depot.db.transaction():
            count_everywhere(stage, stage.now, chance)
            if ago:
                issue.issue(depot, earlier(tomorrows, timedelta(ago)), "cutoff", "")
                chores.do_due(depot)

    def handled(phone: Phone, text: str) -> None:
        phone.send(text)
        with depot.db.transaction():
            router.handle(depot, stage.telegram.queue.popleft(), stage.now)

    return {
        "/stock": lambda: handled(chance.choice(staff), "/stock 40"),
        "/status": lambda: handled(boss, "/status"),
        "building the problem": lambda: prepare(depot, depot.calendar.coming(stage.now)),
    }


def history(folder: Path) -> None:
    with staged(folder / "month", EVENING, 1) as month, staged(folder / "years", EVENING, 1) as years:
        young, old = lived_in(month, 30), lived_in(years, 3 * 365)
        for name in young:
            short, long = median_seconds(young[name], old[name])
            print(
                f"{name}: {1000 * short:.1f} ms after a month, {1000 * long:.1f} ms after three years "
                f"({long / short:.2f} ×)"
            )
        print(f"database after three years: {years.home.database.stat().st_size / 2**20:.0f} MB")


def main() -> None:
    parts = {"intake": intake, "replies": replies, "start-up": start_up, "history": history}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts)
    only = parser.parse_args().only
    for name in [only] if only else parts:
        with TemporaryDirectory() as folder:
            parts[name](Path(folder))


if __name__ == "__main__":
    main()
