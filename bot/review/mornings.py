"""The plan that the trucks left with, on each past day."""

from collections import Counter
from dataclasses import dataclass
from datetime import date, timedelta
from typing import cast

from pydantic import BaseModel

from bot.depot.state import Depot
from bot.review.period import Period
from planner import Plan
from planner.problem import Station, Terms
from storage import plans
from storage.plans import IssuedPlan

FURTHEST_DAYS = 366  # a station that sells next to nothing may be expected in a thousand years


@dataclass(frozen=True)
class Morning:
    """What one day's plan asked for and set out to do."""

    day: date
    needs: dict[str, int]  # of every station planned for
    planned: Counter[tuple[str, str]]  # units, by truck and station
    silent: frozenset[str]
    expected: dict[str, date]  # under look-ahead, each station's first visit after this day
    unit_kg: float


class _Station(BaseModel):
    id: str
    stock: int
    daily_use: float
    capacity: int | None = None
    ordered_units: int | None = None
    owed_units: int | None = None

    @property
    def fixed_units(self) -> int | None:
        return self.owed_units if self.ordered_units is None else self.ordered_units


class _Problem(BaseModel):
    cover_days: float
    unit_kg: float
    stations: list[_Station]


class _Stored(BaseModel):
    """The part of a stored plan that is looked back on. To check a year of whole problems takes seconds."""

    problem: _Problem
    plan: Plan
    silent: frozenset[str] = frozenset()
    awaits_gas: bool | None = None  # absent from the plans of formats 1 and 2


def mornings(depot: Depot, period: Period) -> list[Morning]:
    """One for each day of the period whose trucks have left."""
    now = depot.now
    days = [i.day for i in plans.since(depot.db, period.first) if i.day in period and i.leaves_at <= now]
    return [_morning(depot, issue) for day in days if (issue := plans.at_departure(depot.db, day))]


def _morning(depot: Depot, issue: IssuedPlan) -> Morning:
    stored, calendar = _Stored.model_validate_json(plans.document(depot.db, issue)), depot.calendar
    problem, plan = stored.problem, stored.plan
    planned: Counter[tuple[str, str]] = Counter()
    for route in plan.routes:
        for stop in route.stops():
            planned[route.truck, stop.station] += stop.units
    waits = {station: n for station, n in _days_told(stored).items() if 0 < n <= FURTHEST_DAYS}
    dates = {n: calendar.next_working(issue.day + timedelta(n - 1)) for n in set(waits.values())}
    terms = Terms(cover_days=problem.cover_days)
    needs = {station.id: terms.need(cast(Station, station)) for station in problem.stations}
    expected = {station: dates[n] for station, n in waits.items()}
    return Morning(issue.day, needs, planned, stored.silent, expected, problem.unit_kg)


def _days_told(stored: _Stored) -> dict[str, int]:
    """By station, how many days ahead it was told to expect a truck."""
    days = stored.plan.promised_days()
    if stored.awaits_gas is None:  # those releases told the week's forecast too
        for departure in reversed(stored.plan.coming or ()):
            days |= dict.fromkeys(departure.stations, departure.days)
    return days
