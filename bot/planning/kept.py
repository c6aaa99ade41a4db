"""The draft that the dispatcher has seen, kept so that it is the one that goes out."""

from dataclasses import dataclass
from datetime import date

import numpy as np
from pydantic import TypeAdapter, ValidationError

from bot.books import progress
from bot.depot.state import Depot
from bot.planning.day_plan import DayPlan
from planner import Problem
from planner.plan import Policy
from storage import drafts, plans, settings
from storage.choices import Choices

Basis = tuple[int, int]  # the day's last revision, and the last entry in the change log


@dataclass(frozen=True)
class KeptDraft:
    day_plan: DayPlan
    choices: Choices  # over a plan in force, they are stored only when it is sent
    basis: Basis
    begun: frozenset[int]  # the stops of the trips that were under way


_KEPT = TypeAdapter(KeptDraft)
_NO_MATTER = {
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
    return plans.last_revision(depot.db, day), settings.last_change(depot.db, but=("joined", "removed"))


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
    """Whether nothing that matters differs: the limits, the roads, each need, and how urgent it is."""

    def gist(problem: Problem) -> object:
        stocks = [
            s.stock if policy == "look-ahead" or s.stock < s.daily_use else None for s in problem.stations
        ]
        limits = problem.model_dump(exclude=_NO_MATTER)  # type: ignore[arg-type]
        return limits, stocks, list(map(problem.need, problem.stations))

    tables = ((one.km, other.km), (one.minutes, other.minutes))
    return gist(one) == gist(other) and all(np.array_equal(np.asarray(a), np.asarray(b)) for a, b in tables)
