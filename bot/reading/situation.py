"""What the books and the conversation know when a message comes, to weigh its readings against."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime

from bot.reading.facts import Asked, Fact, Kind

Habit = tuple[Kind | None, ...]  # what each figure of a form tells, in order; None for one that is not stored


@dataclass(frozen=True)
class OwnStation:
    """A station that the writer reports for."""

    id: str
    daily_use: float
    stock: int = 0  # as estimated now
    due: tuple[int, ...] = ()  # today's loads that it has not confirmed: the driver's figure, or the plan's
    is_truck_near: bool = False  # one of those is marked by its driver, or its time has about come


@dataclass(frozen=True)
class OwnStop:
    """A stop on the route that the writer is driving."""

    truck: str
    number: int
    station: str
    planned: int
    marked: int | None = None


@dataclass(frozen=True)
class Situation:
    """Who writes, when, and after what."""

    now: datetime  # when the message was sent, on the depot's clock
    names: Mapping[str, str] = field(default_factory=dict)  # of every station, by id; "" if it has none
    stations: tuple[OwnStation, ...] = ()
    trucks: tuple[str, ...] = ()  # that the writer drives
    stops: tuple[OwnStop, ...] = ()
    is_dispatcher: bool = False
    fleet: tuple[str, ...] = ()  # every truck, for a dispatcher
    asked: Asked | None = None  # by the bot's open question, or by the command that the text follows
    is_command: bool = False
    dispatcher_asked: bool = False  # a dispatcher's words came last, so this may be the answer to them
    is_forwarded: bool = False
    thread: tuple[str, ...] = ()  # the writer's messages of the last few minutes, oldest first
    told: tuple[Fact, ...] = ()  # what those stored
    habits: Mapping[str, Habit] = field(default_factory=dict)  # by `habits.shape`

    @property
    def is_receipt_asked(self) -> bool:
        return self.asked is not None and self.asked.kind == "received"

    @property
    def loads(self) -> list[int]:
        """The load that the bot has asked about, or else those that the writer's stations await."""
        if self.asked is not None and self.is_receipt_asked and self.asked.units is not None:
            return [self.asked.units]
        return [load for station in self.stations for load in station.due]

    @property
    def known_figures(self) -> set[int]:
        """Those that the writer may deny: the loads planned, and what was just told."""
        return {*self.loads, *(stop.planned for stop in self.stops), *(fact.units for fact in self.told)}

    @property
    def is_second_hand(self) -> bool:
        """Whether the words are forwarded, or are a dispatcher's, in passing, of somebody else's place."""
        is_asked_for = self.is_command or self.asked is not None or bool(self.told)
        has_a_place = bool(self.stations or self.trucks)
        return self.is_forwarded or (self.is_dispatcher and not is_asked_for and not has_a_place)
