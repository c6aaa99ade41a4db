"""The books, held against the world's own list of what was told. Read from the exports where there is one."""

import json
import statistics
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

from benchmarks.soak.world import Entry, World
from bot.depot.state import Depot
from bot.exports import export
from storage import deliveries
from storage.ledger import journal
from storage.ledger.statements import (
    Collected,
    EmptiesCounted,
    Filled,
    HandedOver,
    LeftOver,
    Lent,
    Loaded,
    NotCome,
    Received,
    Returned,
    Skipped,
    Sold,
    YardCounted,
)


class Pair(NamedTuple):
    """The driver's word and the station's, on one delivery."""

    day: date
    station: str
    delivered: int | None
    received: int | None


@dataclass(frozen=True)
class Audit:
    told: Counter[Entry]
    missing: Counter[Entry]  # a fact stored wrongly is both missing and untold
    untold: Counter[Entry]
    deliveries: int
    mismatched: Counter[Pair]  # split in two, or joined with another


def audit(world: World, depot: Depot) -> Audit:
    rows = exported(depot, "deliveries")
    told = world.told + Counter(_told_of_drops(world)) - Counter(_skips_made_good(world))
    stored = Counter(_stored(depot, rows))
    made = Counter(
        Pair(d.day, d.station, d.by_driver, d.by_clerk) for d in world.drops if d.by_driver or d.by_clerk
    )
    booked = Counter(Pair(_day(r["date"]), r["station"], r["delivered"], r["received"]) for r in rows)
    return Audit(told, told - stored, stored - told, made.total(), made - booked - _twins(made, booked))


def _twins(made: Counter[Pair], booked: Counter[Pair]) -> Counter[Pair]:
    """Two drops of one size, one told only by its driver and one only by the clerk, sound just like one."""
    twins: Counter[Pair] = Counter()
    for joined in (booked - made).elements():
        halves = Counter([joined._replace(received=None), joined._replace(delivered=None)])
        if joined.delivered == joined.received and halves <= made - booked:
            twins += halves
    return twins


def exported(depot: Depot, subject: str) -> list[dict[str, Any]]:
    return json.loads(export(depot, subject, "json"))


def _day(stamp: str) -> date:
    return date.fromisoformat(stamp[:10])


def _told_of_drops(world: World) -> Iterator[Entry]:
    for drop in world.drops:
        if drop.by_driver is not None:
            yield Entry("delivered", drop.day, drop.station, drop.by_driver, drop.truck)
        if drop.by_clerk is not None:
            yield Entry("received", drop.day, drop.station, drop.by_clerk)


def _skips_made_good(world: World) -> Iterator[Entry]:
    """A driver who came back to a skipped station, and said so, has replaced the skip."""
    for drop in world.drops:
        if drop.by_driver and drop.number is None:
            yield Entry("skipped", drop.day, drop.station, 0, drop.truck)


def _stored(depot: Depot, delivery_rows: list[dict[str, Any]]) -> Iterator[Entry]:
    for row in exported(depot, "reports"):
        yield Entry("count", _day(row["at"]), row["station"], row["stock"])
    for row in exported(depot, "losses"):
        yield Entry("lost", _day(row["date"]), row["station"], row["units"], row["truck"])
    for row in delivery_rows:
        if row["delivered"] is not None:
            yield Entry("delivered", _day(row["date"]), row["station"], row["delivered"], row["truck"])
        if row["received"] is not None:
            yield Entry("received", _day(row["date"]), row["station"], row["received"])
    yield from _not_exported(depot)


def _not_exported(depot: Depot) -> Iterator[Entry]:
    db = depot.db
    for fact in journal.every(db, EmptiesCounted):
        yield Entry("empties", depot.calendar.date_of(fact.at), fact.station, fact.units)
    for fact in journal.every(db, Loaded):
        yield Entry("loaded", fact.day, None, fact.units, fact.truck)
    for fact in (*journal.every(db, LeftOver), *journal.every(db, Returned)):
        yield Entry("close: back", fact.day, None, fact.units, fact.truck)
    for fact in journal.every(db, Returned):
        for name in ("empties", "km", "litres"):
            if (figure := getattr(fact, name)) is not None:
                yield Entry(f"close: {name}", fact.day, None, figure, fact.truck)
    for fact in journal.every(db, Lent):
        yield Entry("lent", fact.day, fact.station, fact.units, taker=fact.taker)
    for loan in deliveries.of_days(db, date.min, date.max):
        if loan.lender and loan.received is not None:
            yield Entry("borrowed", loan.day, loan.station, loan.received)
    for fact in journal.every(db, HandedOver):
        yield Entry("handed", fact.day, None, fact.units, fact.truck, fact.taker)
    for fact in (*journal.every(db, Sold), *journal.every(db, Filled), *journal.every(db, YardCounted)):
        yield Entry(fact.kind, fact.day, None, fact.units)  # nobody tells these, so each is a misreading
    for fact in (*journal.every(db, Collected), *journal.every(db, Skipped)):
        yield Entry(fact.kind, fact.day, fact.station, fact.units, fact.truck)
    # One complaint speaks against every truck that was due.
    denials = (fact for kind in (NotCome, Received) for fact in journal.every(db, kind) if not fact.units)
    for day, station, _message in {(fact.day, fact.station, fact.message) for fact in denials}:
        yield Entry("missed", day, station, 0)


class Errors:
    """How far `export stock` is from the shelves, in cylinders."""

    def __init__(self) -> None:
        self.by_name: dict[str, list[float]] = defaultdict(list)

    def measure(self, world: World, depot: Depot, moment: str) -> None:
        for row in exported(depot, "stock"):
            shelf = world.shelves[row["station"]]
            self.by_name[f"stock at {moment}"].append(row["stock"] - shelf.full)
            if row["counted"] is not None:
                self.by_name[f"stock at {moment}, by the last count alone"].append(
                    row["counted"] - shelf.full
                )
            if row["empties"] is not None:
                self.by_name[f"empties at {moment}"].append(row["empties"] - shelf.empties)

    def summary(self) -> dict[str, tuple[float, float, float, float]]:
        """The mean, median and 95th percentile of the error's size, and its bias."""

        def figures(errors: list[float]) -> tuple[float, float, float, float]:
            sizes = sorted(map(abs, errors))
            high = sizes[int(0.95 * len(sizes))]
            return statistics.mean(sizes), statistics.median(sizes), high, statistics.mean(errors)

        return {name: figures(errors) for name, errors in sorted(self.by_name.items())}
