"""What really happens, and what people have told the bot of it. Nothing here reads the books."""

import heapq
import itertools
import random
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

MINUTE, HOUR, DAY = timedelta(minutes=1), timedelta(hours=1), timedelta(days=1)
STEP = 15 * MINUTE  # whatever falls within one happens together
HAVANA = ZoneInfo("America/Havana")
OPENS, SELLING_HOURS, CUTOFF, SUNDAY = 7, 10, 18, 6

Life = Iterator[datetime]  # yields the moment at which it goes on


def at(day: date, hour: float) -> datetime:
    return (datetime.combine(day, time(), HAVANA) + hour * HOUR).astimezone(UTC)


class Entry(NamedTuple):
    """One fact, as the audit compares it."""

    kind: str
    day: date
    station: str | None
    units: int
    truck: str | None = None
    taker: str | None = None  # of a loan or a hand-over


@dataclass(eq=False)
class Drop:
    day: date
    station: str
    truck: str
    units: int
    planned: int = 0
    number: int | None = None  # on the driver's route
    by_driver: int | None = None  # what each side has told the bot
    by_clerk: int | None = None


@dataclass
class Shelf:
    usual_sales: float
    full: int
    empties: int
    demand: float = 0  # today's
    sold_share: float = 0  # of today's selling hours
    drops: list[Drop] = field(default_factory=list)

    def sell_until(self, share: float) -> None:
        """A full one goes for an empty one, and a customer who finds none is lost."""
        sold = min(self.full, int(self.demand * share) - int(self.demand * self.sold_share))
        self.full, self.empties, self.sold_share = self.full - sold, self.empties + sold, share


class World:
    def __init__(self, now: datetime, shelves: dict[str, Shelf], seed: int, untidiness: float) -> None:
        self.now, self.shelves, self.seed, self.untidiness = now, shelves, seed, untidiness
        self.told: Counter[Entry] = Counter()  # all but the words on a drop, which it holds itself
        self.trucks: list[str] = []
        self.stopped: set[str] = set()  # trucks
        self.mishaps: Counter[str] = Counter()
        self._chance = self.chance("sales")
        self._agenda: list[tuple[datetime, int, Life]] = []
        self._order = itertools.count()

    def chance(self, whose: str) -> random.Random:
        """Each has their own, so that one person's extra question does not change everybody's day."""
        return random.Random(f"{self.seed} {whose}")

    @property
    def today(self) -> date:
        return self.now.astimezone(HAVANA).date()

    @property
    def drops(self) -> list[Drop]:
        return [drop for shelf in self.shelves.values() for drop in shelf.drops]

    def begin(self, day: date) -> None:
        self.now = max(self.now, at(day, 0))
        self.stopped.clear()
        for shelf in self.shelves.values():
            shelf.demand = (
                0 if day.weekday() == SUNDAY else shelf.usual_sales * self._chance.lognormvariate(0, 0.2)
            )
            shelf.sold_share = 0

    def start(self, life: Life) -> None:
        if (when := next(life, None)) is not None:
            when = max(when, self.now)
            heapq.heappush(self._agenda, (when + (at(self.today, 0) - when) % STEP, next(self._order), life))

    def steps(self, until: datetime) -> Iterator[None]:
        """Pauses after each moment at which something happened."""
        while self._agenda and (when := self._agenda[0][0]) < until:
            self.move_to(when)
            while self._agenda and self._agenda[0][0] <= when:
                self.start(heapq.heappop(self._agenda)[2])
            yield

    def move_to(self, when: datetime) -> None:
        self.now = max(self.now, when)
        share = min(1, max(0, (self.now - at(self.today, OPENS)) / (SELLING_HOURS * HOUR)))
        for shelf in self.shelves.values():
            shelf.sell_until(share)
