"""What a message can tell, and what the bot is to do about it."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

Kind = Literal[
    # At a station
    "count",  # full cylinders held
    "empties",  # empties held
    "received",
    "lent",  # to the station in `to`
    "missed",  # the truck has not come
    # At a station, or aboard a truck
    "lost",
    # On a truck's route
    "delivered",  # 0 for a skip, whose reason is in `note`
    "collected",  # empties taken at a stop
    "leftover",  # aboard, with no stop for them
    "delay",  # minutes
    # At the depot's gate
    "loaded",
    "returned",
    "returned_empties",
    "km",  # in `measure`
    "litres",  # in `measure`
    # In the depot, from a dispatcher
    "filled",
    "yard",
    "yard_empties",
]

Talk = Literal[
    "yes",
    "ok",
    "no",
    "greeting",
    "courtesy",
    "help",
    "when",  # asks when the truck comes
    "sales",  # tells only what was sold, which is never stored
    "wait",  # "one moment": the open question stays open
]

Problem = Literal["fraction", "negative", "too_large"]


@dataclass(frozen=True)
class Fact:
    """One thing that a message tells. A station, truck, stop or day that it leaves open is None."""

    kind: Kind
    units: int = 0
    station: str | None = None
    truck: str | None = None
    stop: int | None = None  # its number on the truck's route
    day: date | None = None
    is_earlier: bool = False  # "esta mañana": before any count since
    to: str | None = None
    measure: float = 0.0
    note: str = ""

    @property
    def subject(self) -> tuple[object, ...]:
        """What it is about. Two facts with one subject cannot both stand."""
        return self.kind, self.station, self.stop, self.day, self.to

    @property
    def is_nothing(self) -> bool:
        """As the "Recibidos: 0" of a daily form."""
        return self.units == 0 and self.kind in ("received", "lost", "lent")


@dataclass(frozen=True)
class Asked:
    """A figure that is awaited. With `units`, the question was whether that figure is right."""

    kind: Kind
    units: int | None = None
    station: str | None = None
    stop: int | None = None
    is_fresh: bool = True  # later, a bare figure may as well be something else
    is_quoted: bool = False  # the message is a reply to it


@dataclass(frozen=True)
class Decision:
    """What becomes of one message."""

    store: tuple[Fact, ...] = ()
    replaces: tuple[Fact, ...] = ()  # those of the thread's facts that `store`, or else an offer, puts right
    offers: tuple[tuple[Fact, ...], ...] = ()  # readings of the rest, best first: a yes takes the first
    wanted: Asked | None = None  # it began a fact and gave no figure, so ask how many
    talk: Talk | None = None
    problem: Problem | None = None
    pass_on: bool = False  # it says something that a person should read
    is_urgent: bool = False
    is_own_form: bool = False  # its shape is the writer's own, and worth learning as a habit
