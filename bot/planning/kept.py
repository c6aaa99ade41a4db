"""The draft that the dispatcher has seen, kept so that it is the one that goes out."""

from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
from pydantic import TypeAdapter, ValidationError

from bot.books import progress
from bot.depot.state import Depot
from bot.planning.day_plan import DayPlan
from planner import Problem
from planner.plan import Policy
from planner.problem import Station
from storage import drafts, plans, settings
from storage.choices import Choices

NEARLY_DAYS = 0.2  # of a station's use

Basis = tuple[int, int]  # the day's last revision, and the last entry in the change log


@dataclass(frozen=True)
class KeptDraft:
    day_plan: DayPlan
    choices: Choices  # over a plan in force, they are stored only when it is sent
    basis: Basis
    begun: frozenset[int]  # the stops of the trips that were under way


_KEPT = TypeAdapter(KeptDraft)
_NO_MATTER: dict[str, Any] = {
    "km": True,
    "minutes": True,
    "trucks": {"__all__": {"has_driver", "days_out"}},
    "stations": {
        "__all__": {
            *("name", "address", "stock", "daily_use", "use_variation", "count_age_days"),
            *("usual_truck", "recent_units", "expected_day"),
        }
    },
}


def basis(depot: Depot, day: date) -> Basis:
    """Differs once another revision has been issued or the dispatcher has changed something."""
    return plans.last_revision(depot.db, day), settings.last_change(
        depot.db, but=("joined", "removed", "say")
    )


def load(depot: Depot, day: date) -> KeptDraft | None:
    """A draft of changes to a plan in force lapses as soon as that plan's day moves on."""
    if (document := drafts.last(depot.db, day)) is None:
        return None
    try:
        kept = _KEPT.validate_json(document)
    except ValidationError:  # left by another release, and quickly made again
        return None
    if plans.in_force(depot.db, day) is None:
        return kept if kept.basis[0] == plans.last_revision(depot.db, day) else None
    begun = {stop.id for way in progress.of_fleet(depot, day).values() for stop in way.stops}
    return kept if kept.basis == basis(depot, day) and kept.begun == begun else None


def add(depot: Depot, day: date, kept: KeptDraft) -> None:
    drafts.prune(depot.db, depot.today)
    drafts.add(depot.db, day, _KEPT.dump_json(kept))


def same_demands(one: Problem, other: Problem, policy: Policy) -> bool:
    """Whether nothing that matters differs: the limits, the roads, each need, and how urgent it is.

    Look-ahead chooses its own quantities, so a stock that is nearly the same does not matter to it.
    """
    tables = ((one.km, other.km), (one.minutes, other.minutes))
    if _limits(one) != _limits(other) or not all(
        np.array_equal(np.asarray(a), np.asarray(b)) for a, b in tables
    ):
        return False

    def is_same(was: Station, now: Station) -> bool:
        is_urgent = was.stock < was.daily_use or now.stock < now.daily_use
        if policy == "look-ahead":
            drift = abs(was.stock - now.stock) + abs(was.daily_use - now.daily_use)
            return drift <= (0 if is_urgent else NEARLY_DAYS * now.daily_use)
        return one.need(was) == other.need(now) and (not is_urgent or was.stock == now.stock)

    return all(map(is_same, one.stations, other.stations))


def _limits(problem: Problem) -> dict[str, Any]:
    return problem.model_dump(exclude=_NO_MATTER)
