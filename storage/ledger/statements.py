"""Statements: what somebody said, and when. They are all that the books store, and they never change.

A correction is a new statement that `replaces` an old one. Units are full cylinders unless the kind says not.
"""

from dataclasses import dataclass
from datetime import date, datetime
from typing import ClassVar, Literal

NEW = 0  # as a word's `extra`: another delivery than the one that it would be taken for


@dataclass(frozen=True, kw_only=True)
class Said:
    """What every statement has. One that came in a spreadsheet has no person, chat or message."""

    at: datetime  # when it happened, however late it was told
    told_at: datetime
    author: str
    person: int | None = None
    chat: int | None = None
    message: int | None = None
    replaces: int | None = None
    id: int = 0

    @property
    def order(self) -> tuple[datetime, int]:
        """Telegram's times are whole seconds, and a phone that was offline sends all it holds in one."""
        return self.at, self.id


@dataclass(frozen=True)
class Counted(Said):
    """The full cylinders at a station."""

    kind: ClassVar[Literal["count"]] = "count"
    station: str
    units: int
    unexplained_rise: bool = False  # with no delivery on record when it was told


@dataclass(frozen=True)
class EmptiesCounted(Said):
    """The empty cylinders at a station."""

    kind: ClassVar[Literal["empties"]] = "empties"
    station: str
    units: int


@dataclass(frozen=True)
class Lost(Said):
    """Leaked, damaged or stolen: at a station, or else aboard a truck."""

    kind: ClassVar[Literal["lost"]] = "lost"
    day: date
    station: str | None
    truck: str | None
    units: int
    note: str | None = None


@dataclass(frozen=True)
class Lent(Said):
    """Handed by a station to another."""

    kind: ClassVar[Literal["lent"]] = "lent"
    day: date
    station: str
    taker: str
    units: int
    extra: int | None = None  # if it corrects a loan, the id of the first word on that one


@dataclass(frozen=True)
class Word(Said):
    """One side's word on a delivery. It names a `stop` or an `extra` only if its author pointed to one."""

    day: date
    station: str
    truck: str | None
    stop: int | None
    extra: int | None  # a delivery outside the plan, by the id of the first word on it


@dataclass(frozen=True)
class Delivered(Word):
    """The driver left so many."""

    kind: ClassVar[Literal["delivered"]] = "delivered"
    units: int
    note: str | None = None


@dataclass(frozen=True)
class Skipped(Word):
    """The driver left none, and perhaps says why."""

    kind: ClassVar[Literal["skipped"]] = "skipped"
    units: ClassVar[int] = 0
    note: str | None = None


@dataclass(frozen=True)
class Received(Word):
    """The station got so many."""

    kind: ClassVar[Literal["received"]] = "received"
    units: int


@dataclass(frozen=True)
class NotCome(Word):
    """The station says that a truck which was due has not come."""

    kind: ClassVar[Literal["missed"]] = "missed"
    units: ClassVar[int] = 0


@dataclass(frozen=True)
class Collected(Word):
    """The driver took so many empties away."""

    kind: ClassVar[Literal["collected"]] = "collected"
    units: int


@dataclass(frozen=True)
class Loaded(Said):
    """Taken on at the depot, for the truck's first, second or later trip of the day."""

    kind: ClassVar[Literal["loaded"]] = "loaded"
    day: date
    truck: str
    trip: int
    units: int


@dataclass(frozen=True)
class Returned(Said):
    """A trip's close: what came back to the depot, and what the trip took."""

    kind: ClassVar[Literal["back"]] = "back"
    day: date
    truck: str
    trip: int
    units: int
    empties: int | None = None
    km: float | None = None
    litres: float | None = None


@dataclass(frozen=True)
class LeftOver(Said):
    """What the driver has aboard and no stop for. It stands in for a trip's close."""

    kind: ClassVar[Literal["leftover"]] = "leftover"
    day: date
    truck: str
    units: int
    trip: int | None = None  # if not given, the one that was under way


@dataclass(frozen=True)
class HandedOver(Said):
    """Moved from a truck to another. With `trip`, they are part of the load planned for that one."""

    kind: ClassVar[Literal["handed"]] = "handed"
    day: date
    truck: str
    taker: str
    units: int
    trip: int | None = None


@dataclass(frozen=True)
class Sold(Said):
    """Left by a truck with somebody who is no station, such as a school. The note says who."""

    kind: ClassVar[Literal["sold"]] = "sold"
    day: date
    truck: str
    units: int
    note: str | None = None


@dataclass(frozen=True)
class Filled(Said):
    """Empties that the plant has filled."""

    kind: ClassVar[Literal["filled"]] = "filled"
    day: date
    units: int


@dataclass(frozen=True)
class YardCounted(Said):
    """The cylinders in the depot's yard."""

    kind: ClassVar[Literal["yard"]] = "yard"
    day: date
    units: int
    empties: int | None = None


Mark = Delivered | Skipped
OnDelivery = Delivered | Skipped | Received | NotCome | Collected | Lent
OnTruck = Loaded | Returned | LeftOver | HandedOver | Sold | Lost
Statement = Counted | EmptiesCounted | OnDelivery | OnTruck | Filled | YardCounted
