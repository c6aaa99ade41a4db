"""What somebody says on its way into the books, and what can come of it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from typing import Any, Literal

from bot.books.stock import History
from storage.deliveries import Delivery
from storage.facts import Fact, Kind

NEW = 0  # as `extra`: a delivery of its own, whatever else the day holds


@dataclass(frozen=True)
class Statement:
    """Whatever is left out is worked out, or asked."""

    kind: Kind
    units: int | None = None  # for a stop, by default as planned
    station: str | None = None
    truck: str | None = None
    number: int | None = None  # of a stop on the truck's route
    day: date | None = None
    stop: int | None = None
    extra: int | None = None
    note: str = ""
    confirmed: bool = False  # though it seemed unlikely


@dataclass(frozen=True)
class Source:
    """Who told it, and when. It stays the same through any questions."""

    at: datetime
    author: str
    person: int | None = None
    chat: int | None = None
    message: int | None = None
    replaces: tuple[int, ...] = ()  # the facts of that message before it was edited

    def fact(self, kind: Kind, station: str | None, units: int, **more: Any) -> Fact:
        told = Fact(kind, station, units, self.at, self.author, self.person, self.chat, self.message, self.at)
        return replace(told, **more)


@dataclass(frozen=True)
class Change:
    """One change to the books."""

    fact: Fact | None  # what stands now
    old: Fact | None = None  # what stood in its place
    before: Delivery | None = None  # the delivery that it is about
    after: Delivery | None = None
    past: History | None = None  # for a count: the station as it was known until then
    vacated: Delivery | None = None  # the one that the station's word had been taken to be about

    @property
    def subject(self) -> Fact:
        fact = self.fact or self.old
        assert fact
        return fact


Doubt = Literal[
    "over_capacity",
    "unusual",
    "over_stock",
    "same_loss",
    "which_day",
    "correction",
    "early_truck",
    "renumbered",
]
Obstacle = Literal["no_route", "no_stop", "cancelled", "over_truck", "no_delivery", "gone"]


class Unsettled(Exception):
    """Nothing is stored until one of the `options` is chosen. `figure` is what it is held against."""

    def __init__(self, doubt: Doubt, options: Sequence[Statement], figure: int = 0) -> None:
        self.doubt, self.options, self.figure = doubt, options, figure


class Impossible(Exception):
    def __init__(self, obstacle: Obstacle, said: Statement, figure: int = 0) -> None:
        self.obstacle, self.said, self.figure = obstacle, said, figure
