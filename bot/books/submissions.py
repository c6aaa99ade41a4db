"""What somebody says on its way into the books, and what can come of it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from typing import Literal, TypedDict

from bot.books.stock import History
from storage.deliveries import Delivery
from storage.ledger.statements import NEW as NEW
from storage.ledger.statements import Statement

Kind = Literal[
    "count",
    "empties",
    "lost",
    "lent",
    "delivered",
    "received",
    "missed",
    "collected",
    "loaded",
    "back",
    "leftover",
    "handed",
    "sold",
    "filled",
    "yard",
]


@dataclass(frozen=True)
class Submission:
    """A statement as it is first told. Whatever is left out is worked out, or asked."""

    kind: Kind
    units: int | None = None  # for a stop, by default as planned, and 0 is a skip
    station: str | None = None
    truck: str | None = None
    number: int | None = None  # of a stop on the truck's route
    day: date | None = None
    stop: int | None = None
    extra: int | None = None
    note: str = ""
    confirmed: bool = False  # though it seemed unlikely
    to: str | None = None  # the station or the truck that takes them
    trip: int | None = None  # the truck's first of the day, its second, and so on
    empties: int | None = None
    km: float | None = None
    litres: float | None = None
    at: datetime | None = None  # when a count was taken, once that has been asked
    is_earlier: bool = False  # it happened before the station's last count of the day


class Stamp(TypedDict):
    """The fields that every statement has."""

    at: datetime
    told_at: datetime
    author: str
    person: int | None
    chat: int | None
    message: int | None
    replaces: int | None


@dataclass(frozen=True)
class Source:
    """Who told it, and when. It stays the same through any questions."""

    at: datetime
    author: str
    person: int | None = None
    chat: int | None = None
    message: int | None = None
    replaces: tuple[int, ...] = ()  # the statements of that message before it was edited

    def stamp(self, old: Statement | None = None, at: datetime | None = None) -> Stamp:
        """For a statement that takes the place of `old`, about what happened `at` another time than now."""
        return Stamp(
            at=at or self.at,
            told_at=self.at,
            author=self.author,
            person=self.person,
            chat=self.chat,
            message=self.message,
            replaces=old.id if old else None,
        )


@dataclass(frozen=True)
class Change:
    """One change to the books."""

    new: Statement | None  # what stands now
    old: Statement | None = None  # what stood in its place
    before: Delivery | None = None  # the delivery that it is about
    after: Delivery | None = None
    past: History | None = None  # for a count: the station as it was known until then
    vacated: Delivery | None = None  # the one that the station's word had been taken to be about

    @property
    def subject(self) -> Statement:
        """What stands, or else what was taken back."""
        statement = self.new or self.old
        assert statement
        return statement

    @property
    def is_repeat(self) -> bool:
        """It was on record already, so nothing was stored."""
        return self.new == self.old


Unlikely = Literal[  # asked with a yes or a no
    "over_capacity",
    "unusual",
    "over_stock",
    "same_again",
    "over_plan",
    "over_aboard",
    "over_truck",
    "over_trip",
    "not_left",
    "over_loaded",
    "under_unloaded",
    "too_many_empties",
    "too_far",
    "too_thirsty",
]
Doubt = (
    Unlikely
    | Literal[
        "which_day",
        "which_route",
        "which_trip",
        "correction",
        "early_truck",
        "renumbered",
        "stale_count",
        "damaged_back",
    ]
)
Obstacle = Literal[
    "no_route", "no_stop", "cancelled", "over_truck", "no_delivery", "gone", "to_itself", "nothing_moved"
]


class Unsettled(Exception):
    """Nothing is stored until one of the `options` is chosen. `figure` is what it is held against."""

    def __init__(self, doubt: Doubt, options: Sequence[Submission], figure: int = 0) -> None:
        self.doubt, self.options, self.figure = doubt, options, figure


class Impossible(Exception):
    """It cannot be stored, whatever its author says."""

    def __init__(self, obstacle: Obstacle, said: Submission, figure: int = 0) -> None:
        self.obstacle, self.said, self.figure = obstacle, said, figure


def query(doubt: Unlikely, said: Submission, figure: float) -> None:
    """Ask whether an unlikely figure is meant, unless its author has said so."""
    if not said.confirmed:
        raise Unsettled(doubt, [replace(said, confirmed=True)], round(figure))
