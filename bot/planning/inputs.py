"""Everything that planning needs, gathered so that it can run on another thread without the database."""

from dataclasses import dataclass, replace
from datetime import UTC, date, datetime

from bot.books import empties, progress
from bot.books.progress import Progress
from bot.books.stock import History
from bot.depot.calendar import MINUTE
from bot.depot.settings import Settings
from bot.depot.state import Depot
from bot.planning import archive, day_problem, kept
from bot.planning.day_plan import DayPlan
from bot.planning.kept import Basis
from bot.planning.remainder import Remainder
from planner import Problem
from storage import choices as stored
from storage import plans
from storage.choices import Choices
from storage.ledger import journal
from storage.routes import Stop

DRAFT_LASTS = 15 * MINUTE  # once the trucks are due out, an older one's times are too far off
_ESTIMATED = {"stock", "daily_use", "use_variation", "count_age_days"}


@dataclass(frozen=True)
class Inputs:
    day: date
    leaves_at: datetime
    ends_at: datetime
    settings: Settings
    choices: Choices
    day_plan: DayPlan  # the whole day's, with no plan in it yet
    rest: Problem | None  # what is still to be planned, once the day has begun
    underway: dict[str, Progress]  # by truck
    previous: DayPlan | None  # in force
    seen: DayPlan | None  # the one to stay close to: that, or the kept draft
    basis: Basis
    empties: dict[str, int] | None  # by station, as the trucks leave; None if the depot never mentions any
    urgent: dict[str, int]  # the present stock of each station under one day of cover
    follows_counts: bool = True

    @property
    def problem(self) -> Problem:
        return self.rest or self.day_plan.problem

    @property
    def needs(self) -> dict[str, int]:
        return {s.id: need for s in self.problem.stations if (need := self.problem.need(s))}

    def trips_begun(self, truck: str) -> int:
        return len(self.underway.get(truck, Progress()).kept)

    def stops_begun(self, station: str) -> list[Stop]:
        return [stop for way in self.underway.values() for stop in way.stops if stop.station == station]


def prepare(depot: Depot, day: date, choices: Choices | None = None) -> Inputs:
    """By default, with the day's choices as they are stored."""
    choices, issue = choices or stored.of_day(depot.db, day), plans.in_force(depot.db, day)
    previous = archive.load(depot, issue) if issue else None
    seen = draft.day_plan if not issue and (draft := kept.load(depot, day)) else previous
    underway = _within_orders(progress.of_fleet(depot, day), choices.orders)
    stops = [stop for truck in underway.values() for stop in truck.stops]
    begun = bool(stops or (issue and issue.leaves_at <= depot.now))
    leaves_at = issue.leaves_at if issue and begun else _leaves_at(depot, day, seen)
    day_plan, histories = day_problem.build(depot, day, leaves_at, choices, stops)
    urgent, rest = {s.id: s.stock for s in day_plan.problem.stations if s.stock < s.daily_use}, None
    if begun:
        remainder, working = Remainder(depot, day, leaves_at, underway), day_problem.available(depot, choices)
        whole, rest = remainder.split(day_plan.problem, histories, working)
        day_plan = replace(day_plan, problem=whole)
    return Inputs(
        day=day,
        leaves_at=leaves_at,
        ends_at=max(depot.calendar.end(day), leaves_at + MINUTE),
        settings=depot.settings,
        choices=choices,
        day_plan=day_plan,
        rest=rest,
        underway=underway,
        previous=previous,
        seen=seen,
        basis=kept.basis(depot, day),
        empties=_empties(depot, histories, max(depot.now, leaves_at)),
        urgent=urgent,
    )


def as_seen(inputs: Inputs, seen: DayPlan) -> Inputs:
    """With the stocks that a plan was made on, so that later counts do not disturb a change made by hand."""
    if inputs.rest:
        return inputs
    then = {station.id: station.model_dump(include=_ESTIMATED) for station in seen.problem.stations}
    stations = tuple(s.model_copy(update=then.get(s.id, {})) for s in inputs.problem.stations)
    problem = inputs.problem.model_copy(update={"stations": stations})
    day_plan = replace(inputs.day_plan, problem=problem, silent=seen.silent, learned=seen.learned)
    return replace(inputs, day_plan=day_plan, follows_counts=False)


def _within_orders(underway: dict[str, Progress], orders: dict[str, int]) -> dict[str, Progress]:
    """A truck that is on its way leaves no more than the station's order."""
    left = dict(orders)
    for stop in (stop for way in underway.values() for stop in way.stops if stop.station in left):
        left[stop.station] -= stop.arrived or 0

    def cut(stop: Stop) -> Stop:
        if stop.station not in left or not stop.is_due:
            return stop
        units = max(0, min(stop.units, left[stop.station]))
        left[stop.station] -= units
        return replace(stop, units=units)

    return {
        truck: replace(way, kept=tuple(replace(trip, stops=tuple(map(cut, trip.stops))) for trip in way.kept))
        for truck, way in underway.items()
    }


def _empties(depot: Depot, histories: list[History], at: datetime) -> dict[str, int] | None:
    if not journal.mention_empties(depot.db):
        return None
    return {past.station.id: empties.estimate(depot, past, at) or 0 for past in histories}


def _leaves_at(depot: Depot, day: date, seen: DayPlan | None) -> datetime:
    """A plan made after the usual time leaves as soon as the trucks are loaded."""
    if depot.now <= (departure := depot.calendar.departure(day)):
        return departure
    loaded_at = depot.now + depot.settings.reload_minutes * MINUTE
    if seen and seen.leaves_at and max(depot.now, loaded_at - DRAFT_LASTS) <= seen.leaves_at <= loaded_at:
        return seen.leaves_at.astimezone(UTC)
    return loaded_at
