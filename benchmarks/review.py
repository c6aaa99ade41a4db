"""The report on a year of 70 stations: how long it takes, and how the bot answers meanwhile."""

import argparse
import os
import random
import statistics
import subprocess
import sys
import time
from contextlib import closing
from dataclasses import replace
from datetime import date, datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.bot_process import BotProcess
from benchmarks.load import EVENING, reply_milliseconds, resident_megabytes, sample_depot
from benchmarks.report import print_header, print_machine, print_row
from bot.books.submissions import Source, Stamp
from bot.demo.phone import Phone
from bot.demo.stage import Stage, staged
from bot.planning import issue
from bot.planning.draft import make_draft
from bot.planning.inputs import prepare
from storage import network, routes, tasks
from storage.ledger import journal
from storage.ledger.statements import Counted, Delivered, EmptiesCounted, Lost, Received, Skipped, Statement


class Life:
    """Invented days, planned by the product: most stations count, most stops are marked, some go wrong."""

    def __init__(self, stage: Stage) -> None:
        self.stage, self.depot, self.chance = stage, stage.depot, random.Random(0)
        self.stations = network.stations(stage.depot.db)
        self.stock = {station.id: station.opening_stock for station in self.stations}
        self.held = {
            station.id: round(4 * station.daily_use) + station.opening_stock for station in self.stations
        }

    def live(self, day: date) -> None:
        calendar = self.depot.calendar
        self.stage.now = calendar.cutoff(day)
        issue.issue(self.depot, make_draft(prepare(self.depot, day)), "cutoff", "")
        for route in routes.of_day(self.depot.db, day).values():
            late = self.chance.gauss(10, 15)
            for stop in route.stops:
                late += self.chance.gauss(3, 8)
                self._visit(stop, timedelta(minutes=late))
        for station in self.stations:
            self._close(station, day)

    def _visit(self, stop: routes.IssuedStop, late: timedelta) -> None:
        luck = self.chance.random()
        units = 0 if luck < 0.02 else stop.units
        self.stock[stop.station] += units
        word, stamp = (stop.day, stop.station, stop.truck, *stop.link), _stamp(stop.due_at + late)
        if luck < 0.9:
            self._tell(Delivered(*word, units, **stamp) if units else Skipped(*word, **stamp))
        if 0.02 < luck < 0.5:
            self._tell(Received(*word, max(0, units - (luck < 0.025)), **stamp))

    def _close(self, station: network.StationRecord, day: date) -> None:
        at, chance, id_ = self.depot.calendar.closing_time(day), self.chance, station.id
        self.stock[id_] = max(0, self.stock[id_] - round(station.daily_use * chance.gammavariate(16, 1 / 16)))
        if self.stock[id_] and chance.random() < 0.005:
            self._tell(Lost(day, id_, None, 1, "salidero", **_stamp(at - timedelta(hours=1))))
            self.stock[id_], self.held[id_] = self.stock[id_] - 1, self.held[id_] - 1
        self.held[id_] -= 3 * (chance.random() < 0.004)  # and nobody tells
        if chance.random() < (0.4 if id_.endswith("7") else 0.95):
            self._tell(Counted(id_, self.stock[id_], **_stamp(at)))
            self._tell(EmptiesCounted(id_, max(0, self.held[id_] - self.stock[id_]), **_stamp(at)))

    def _tell(self, statement: Statement) -> None:
        journal.add(self.depot.db, statement)


def _stamp(at: datetime) -> Stamp:
    return Source(at, "benchmark", person=1).stamp()


def lived_in(stage: Stage, days: int) -> tuple[Phone, list[Phone]]:
    """The sample depot with that many days behind it. Its trucks' consumptions are invented."""
    depot = stage.depot
    last = depot.today
    stage.now -= timedelta(days)
    boss, staff, _drivers = sample_depot(stage, method="cascade", weekly_report="off")
    for truck in network.trucks(depot.db):
        network.put_truck(depot.db, replace(truck, litres_per_100km=12 + truck.capacity / 20))
    life = Life(stage)
    for ago in reversed(range(days)):
        with depot.db.transaction():
            life.live(last - timedelta(ago))
    stage.now = EVENING
    return boss, staff


def command_seconds(stage: Stage, first: date, form: str) -> tuple[float, float]:
    """The whole process, imports and all: on the clock, and of processor time."""
    out = stage.home.path / f"report.{form}"
    line = ["report", "--from", str(first), "--to", str(stage.depot.today), "--out", str(out)]
    began, used = time.perf_counter(), sum(os.times()[2:4])
    subprocess.run(
        [sys.executable, "-m", "bot", *line],
        env=os.environ | {"REPARTO_HOME": str(stage.home.path)},
        check=True,
        capture_output=True,
    )
    return time.perf_counter() - began, sum(os.times()[2:4]) - used


def in_the_bot(stage: Stage, boss: Phone, staff: list[Phone], days: int) -> None:
    with closing(BotProcess(stage)) as bot:
        boss.send("/help")
        stage.settle()
        fresh, waits, began = resident_megabytes(bot.process.pid), [], time.perf_counter()
        boss.send(f"/report {days}")
        stage.wait_for(lambda: tasks.waiting(stage.depot.db))
        while tasks.waiting(stage.depot.db):
            waits.append(reply_milliseconds(stage, staff[len(waits) % len(staff)], 40))
            time.sleep(0.1)
        seconds = time.perf_counter() - began
        stage.settle()
        rested = resident_megabytes(bot.process.pid)
    print(f"\n/report {days}, the bot's first, with a count coming in every 0.1 s: {seconds:.1f} s")
    print(
        f"{len(waits)} replies meanwhile: median {statistics.median(waits):.0f} ms, most {max(waits):.0f} ms"
    )
    print(f"memory at rest: {fresh:.0f} MB before, {rested:.0f} MB after")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=365)
    days = parser.parse_args().days
    print_machine()
    with TemporaryDirectory() as folder, staged(Path(folder), EVENING, speed=1) as stage:
        boss, staff = lived_in(stage, days)
        print_header(
            "reparto report: seconds (of processor), the median of three", "Days", "json", "xlsx", "pdf"
        )
        for length in (7, days):
            first = stage.depot.today - timedelta(length - 1)
            runs = [
                [command_seconds(stage, first, form) for _ in range(3)] for form in ("json", "xlsx", "pdf")
            ]
            print_row(length, *("{:.1f} ({:.1f})".format(*sorted(three)[1]) for three in runs))
        in_the_bot(stage, boss, staff, days)


if __name__ == "__main__":
    main()
