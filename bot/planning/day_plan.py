"""A day's plan with its problem and its notes: what is stored, printed and shown."""

from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Annotated

from pydantic import Field

from bot.roads.sources import DistanceSource, Obstacle
from planner import Plan, Problem
from storage.streets.street_map import StreetMap


@dataclass(frozen=True)
class DayPlan:
    """A plan with all that is needed to show it."""

    problem: Problem
    plan: Plan
    day: date | None = None  # None for a plan made from files
    revision: int | None = None  # None on a dated plan marks a draft
    leaves_at: datetime | None = None  # local; without it, times are shown as hours after leaving
    distances: DistanceSource = "great_circle"
    silent: frozenset[str] = frozenset()  # stations planned on an estimate
    learned: frozenset[str] = frozenset()  # stations whose daily use comes from their reports
    unplanned: dict[str, Obstacle] = field(default_factory=dict)  # by name: these are not in the problem
    drivers: dict[str, str] = field(default_factory=dict)  # by truck
    driverless: frozenset[str] = frozenset()  # trucks with a route and no reachable driver
    invented_map: bool = False
    empties: dict[str, int] | None = None  # by station, as the trucks leave; None where none are tracked
    collect: dict[str, list[int]] | None = None  # by truck, each stop's empties; None where none are tracked
    loaded: dict[str, list[int]] = field(default_factory=dict)  # by truck, what each trip that has left took
    # By truck and trip, from 0: the part of its load that it takes off each other truck.
    fetched: dict[str, dict[int, dict[str, int]]] = field(default_factory=dict)
    new_stops: dict[str, list[int]] = field(default_factory=dict)  # by truck, numbers new in this revision
    # For each revision that gave some stations more, earliest first: by station, the units that it had.
    raised_from: list[dict[str, int]] = field(default_factory=list)
    waived_days: dict[str, int] = field(default_factory=dict)  # later days told, which an early visit ended
    awaits_gas: bool = False  # the day's figure was not known, so nothing is planned yet
    streets: Annotated[StreetMap | None, Field(exclude=True)] = None  # for drawing; not stored with the plan

    @property
    def is_draft(self) -> bool:
        """Whether it is for a stored depot's day, and not issued."""
        return self.day is not None and self.revision is None
