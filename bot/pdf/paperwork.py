"""Everything that the plan's PDF shows."""

from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Literal

from planner import Plan, Problem

DistanceSource = Literal["great_circle", "table", "osrm", "mixed"]  # mixed: roads, with gaps estimated
Obstacle = Literal["no_place", "no_road"]


@dataclass(frozen=True)
class Paperwork:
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

    @property
    def is_draft(self) -> bool:
        return self.day is not None and self.revision is None
