"""A delivery: the driver's word and the station's, side by side."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, datetime

from storage import facts
from storage.database import Database
from storage.facts import Fact


@dataclass(frozen=True)
class Delivery:
    """As it is, one that was not planned. A planned one is a `Stop`."""

    id: int
    day: date
    truck: str | None
    station: str
    units: int  # as planned
    delivered: int | None
    delivered_at: datetime | None
    note: str | None
    received: int | None
    received_at: datetime | None
    collected: int | None
    word: int | None  # the id of a fact about it, which tells the order within one second

    @property
    def link(self) -> tuple[int | None, int | None]:
        """The `stop` and `extra` of the facts that are about it."""
        return None, self.id

    @property
    def arrived(self) -> int | None:
        """The confirmed units. In a dispute the lower figure stands: too much gas beats none."""
        if self.delivered is None or self.received is None:
            return self.received if self.delivered is None else self.delivered
        return min(self.delivered, self.received)

    @property
    def expected(self) -> int:
        return self.units if self.arrived is None else self.arrived

    @property
    def on_record(self) -> int:
        """What the station's word is held against: the driver's, or else the plan."""
        return self.units if self.delivered is None else self.delivered

    @property
    def confirmed_at(self) -> datetime | None:
        if self.delivered_at is None or self.received_at is None:
            return self.delivered_at or self.received_at
        return min(self.delivered_at, self.received_at)

    @property
    def disputed(self) -> bool:
        return None not in (self.delivered, self.received) and self.delivered != self.received


def extras(db: Database, first: date, last: date, station: str | None = None) -> list[Delivery]:
    words: dict[int, dict[str, Fact]] = defaultdict(dict)
    for fact in facts.on_extras(db, first, last, station):
        words[fact.extra or 0][fact.kind] = fact
    return [_joined(extra, said) for extra, said in sorted(words.items()) if said.keys() - {"collected"}]


def _joined(extra: int, said: dict[str, Fact]) -> Delivery:
    driver, clerk, empties = map(said.get, ("delivered", "received", "collected"))
    first = driver or said["received"]
    assert first.day
    assert first.station
    return Delivery(
        extra,
        first.day,
        first.truck,
        first.station,
        units=0,
        delivered=driver.units if driver else None,
        delivered_at=driver.at if driver else None,
        note=driver.note if driver else None,
        received=clerk.units if clerk else None,
        received_at=clerk.at if clerk else None,
        collected=empties.units if empties else None,
        word=min(fact.id for fact in said.values()),
    )
