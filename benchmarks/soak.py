"""Days at the sample depot under kills, dropped connections, 429s and 5xx, then an audit."""

import argparse
import random
import time
from collections import Counter
from contextlib import closing
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.bot_process import BotProcess
from bot.demo.stage import Stage, staged
from bot.demo.telegram import ApiError, Dropped
from bot.depot import controls
from bot.depot.sample import load_sample, sample_problem
from storage import backups, facts, routes
from storage.people import DISPATCHER, Post

START = datetime(2026, 2, 23, 19, tzinfo=UTC)  # thirty days from here take in Havana's clock change
SPEED = 100
FAULT_SHARE = 0.02  # of calls, for each of the four kinds
HOUR = timedelta(hours=1)


class Soak:
    def __init__(self, stage: Stage, bot: BotProcess, seed: int) -> None:
        self.stage, self.bot, self.calendar = stage, bot, stage.depot.calendar
        self.chance, self.network = random.Random(seed), random.Random(seed)
        self.problem = sample_problem()
        self.faults: Counter[str] = Counter()
        self.sent: Counter[tuple[str, int, int]] = Counter()
        self.planned: list[date] = []
        self.dispatcher = stage.enrol(DISPATCHER, "Dispatcher")
        self.drivers = {t.id: stage.enrol(Post("driver", t.id), "Driver") for t in self.problem.trucks}
        self.staff = {s.id: stage.enrol(Post("station", s.id), "Clerk") for s in self.problem.stations}
        stage.settle()
        stage.telegram.before, stage.telegram.after = self._fault_before, self._fault_after

    def _fault_before(self, _method: str, _arguments: object) -> None:
        faults = [
            ("dropped", Dropped()),
            ("429", ApiError(429, "Too Many Requests", 3)),
            ("5xx", ApiError(502, "Bad Gateway")),
        ]
        for name, fault in faults:
            self._maybe(name, fault)

    def _fault_after(self, _method: str, _arguments: object) -> None:
        self._maybe("answer lost", Dropped())

    def _maybe(self, name: str, fault: Exception) -> None:
        if self.network.random() < FAULT_SHARE:
            self.faults[name] += 1
            raise fault

    def play(self, today: date) -> None:
        """Kills as reports come in, as they are answered, at the cutoff, and as routes go out."""
        cutoff = self.calendar.cutoff(self.calendar.next_working(today))
        if not self.calendar.is_working(today):
            self.bot.set_clock(self.calendar.departure(today) + 10.5 * HOUR)
            self._report(self.problem.stations[:10], kill_within=0.02)
            self.stage.settle()
            return
        self.bot.set_clock(cutoff - HOUR)
        self._report(self.problem.stations[:35], kill_within=0.02)
        self._report(self.problem.stations[35:], kill_within=0.2)
        self._wait_until_up()
        self.bot.set_clock(cutoff)
        self._kill(within=0.6, clock=cutoff + self.chance.choice([0, 1, 11]) * HOUR)
        self.planned.append(day := self.calendar.next_working(today))
        self.stage.wait_for(lambda: routes.of_day(self.stage.depot.db, day))
        self._kill(within=0.1)
        self.stage.settle()

    def _report(self, stations: tuple, kill_within: float) -> None:
        self._wait_until_up()
        for station in stations:
            stock = self.chance.randint(0, int(3 * station.daily_use))
            message = self.staff[station.id].send(f"/stock {stock}")
            self.sent[station.id, stock, message["message_id"]] += 1
        self._kill(kill_within)

    def _wait_until_up(self) -> None:
        self.dispatcher.send("thanks")
        self.stage.wait_for(lambda: not self.stage.telegram.queue)

    def _kill(self, within: float, clock: datetime | None = None) -> None:
        time.sleep(self.chance.uniform(0, within))
        self.bot.kill()
        self.bot.set_clock(clock or self.stage.now)
        self.bot.restart()

    def audit(self) -> dict[str, int]:
        db = self.stage.depot.db
        stored = Counter((r.station, r.units, r.message) for r in facts.every(db, "count"))
        made = Counter(day for (day,) in db.rows("SELECT day FROM plans"))
        due = [route for day in self.planned for route in routes.of_day(db, day).values()]
        answered = sum(
            min(self._answers(station), n) for station, n in Counter(s for s, _, _ in self.sent).items()
        )
        return {
            "kills": self.bot.kills,
            **self.faults,
            "reports sent": self.sent.total(),
            "reports lost": (self.sent - stored).total(),
            "reports doubled": (stored - self.sent).total()
            + db.value("SELECT count(*) FROM facts WHERE state != 'current'"),
            "reports unanswered": self.sent.total() - answered,
            "working days": len(self.planned),
            "days without exactly one plan": sum(
                made[day] != (day in self.planned) for day in {*made, *self.planned}
            ),
            "routes": len(due),
            "routes undelivered": sum(not self._was_delivered(route) for route in due),
            "database damaged": not backups.is_sound(db.path),
        }

    def _answers(self, station: str) -> int:
        return sum(message.text.startswith("✅") for message in self.staff[station].messages)

    def _was_delivered(self, route: routes.Route) -> bool:
        day = f"{route.day:%a} {route.day.day} {route.day:%b}"
        text = "\n".join(m.text for m in self.drivers[route.truck].messages if f"· {day} · rev. 1" in m.text)
        return all(
            f"{n}. Station {s.station}\nLeave {s.units}," in text for n, s in enumerate(route.stops, 1)
        )


def soak(folder: Path, days: int, seed: int, method: str) -> dict[str, int]:
    with staged(folder, START, SPEED) as stage:
        with stage.depot.db.transaction():
            load_sample(stage.depot)
            for key, value in {"method": method, "seconds": "0.5", "working_days": "mon-sat"}.items():
                controls.change_setting(stage.depot, "soak", key, value)
        with closing(BotProcess(stage)) as bot:
            run = Soak(stage, bot, seed)
            for day in range(days):
                run.play(START.date() + timedelta(day))
            return run.audit()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=30)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--method", default="search")
    with TemporaryDirectory() as folder:
        for name, figure in soak(Path(folder), **vars(parser.parse_args())).items():
            print(f"{name:32}{figure:6d}")


if __name__ == "__main__":
    main()
