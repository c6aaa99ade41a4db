"""Everything that planning needs, gathered so that it can run on another thread without the database."""

from dataclasses import dataclass, replace
from datetime import date, datetime

from bot.books import empties, progress
from bot.books.progress import Progress
from bot.books.stock import History
from bot.depot.calendar import MINUTE
from bot.depot.settings import Settings
from bot.depot.state import Depot
from bot.planning import archive, day_problem
from bot.planning.day_plan import DayPlan
from bot.planning.remainder import Remainder
from planner import Problem
from storage import facts, plans
from storage import settings as stored


@dataclass(frozen=True)
class Inputs:
    day: date
    leaves_at: datetime
    ends_at: datetime
    settings: Settings
    day_plan: DayPlan  # the whole day's, with no plan in it yet
    rest: Problem | None  # what is still to be planned, once the day has begun
    underway: dict[str, Progress]  # by truck
    previous: DayPlan | None
    basis: tuple[int, int]
    empties: dict[str, int] | None  # by station, as the trucks leave; None if the depot never mentions any

    @property
    def problem(self) -> Problem:
        return self.rest or self.day_plan.problem

    @property
    def needs(self) -> dict[str, int]:
        return {s.id: need for s in self.problem.stations if (need := self.problem.need(s))}


def basis(depot: Depot, day: date) -> tuple[int, int]:
    """Differs once another revision has been issued or the dispatcher has changed something."""
    return plans.last_revision(depot.db, day), stored.last_change(depot.db, but=("joined", "removed"))


def prepare(depot: Depot, day: date) -> Inputs:
    issue, underway = plans.in_force(depot.db, day), progress.of_fleet(depot, day)
    kept = [stop for truck in underway.values() for stop in truck.stops]
    begun = bool(kept or (issue and issue.leaves_at <= depot.now))
    leaves_at = issue.leaves_at if issue and begun else _leaves_at(depot, day)
    day_plan, histories = day_problem.build(depot, day, leaves_at, kept)
    rest = None
    if begun:
        whole, rest = Remainder(depot, day, leaves_at, underway).split(day_plan.problem, histories)
        day_plan = replace(day_plan, problem=whole)
    ends_at = max(depot.calendar.end(day), leaves_at + MINUTE)
    previous = archive.load(depot, issue) if issue else None
    held = _empties(depot, histories, max(depot.now, leaves_at))
    return Inputs(
        day, leaves_at, ends_at, depot.settings, day_plan, rest, underway, previous, basis(depot, day), held
    )


def _empties(depot: Depot, histories: list[History], at: datetime) -> dict[str, int] | None:
    if not facts.mention_empties(depot.db):
        return None
    return {past.station.id: empties.estimate(depot, past, at) or 0 for past in histories}


def _leaves_at(depot: Depot, day: date) -> datetime:
    """A plan made after the usual time leaves as soon as the trucks are loaded."""
    departure = depot.calendar.departure(day)
    return departure if depot.now <= departure else depot.now + depot.settings.reload_minutes * MINUTE
