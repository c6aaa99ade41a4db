"""Everything that planning needs, gathered so that it can run on another thread without the database."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime

from bot.books import progress
from bot.books.progress import Progress
from bot.depot.calendar import MINUTE
from bot.depot.settings import Settings
from bot.depot.state import Depot
from bot.planning import archive, day_problem, demands, kept, loads
from bot.planning.choices import available
from bot.planning.day_plan import DayPlan
from bot.planning.kept import Basis
from bot.planning.loads import GasOut
from bot.planning.remainder import Remainder
from planner import Problem
from planner.giving_way import PromiseOrder
from storage import choices as stored
from storage import plans, promises, routes
from storage.choices import Choices
from storage.routes import IssuedStop

DRAFT_LASTS = 15 * MINUTE  # once the trucks are due out, an older one's times are too far off


@dataclass(frozen=True)
class Inputs:
    """One day as it stood at one moment."""

    day: date
    read_at: datetime
    leaves_at: datetime
    ends_at: datetime
    settings: Settings
    choices: Choices
    swaps: dict[str, str]  # by truck, the one that is to take over from it
    day_plan: DayPlan  # the whole day's, with no plan in it yet
    rest: Problem | None  # what is still to be planned, once the day has begun
    underway: dict[str, Progress]  # by truck, the trips that are fixed
    begun: frozenset[int]  # the stops that have set out, those of a truck that gives up its route too
    gas: GasOut
    previous: DayPlan | None  # in force
    seen: DayPlan | None  # the one to stay close to: that, or the kept draft
    promised_at: dict[str, float]  # by station, when it was told of this day, as a timestamp
    basis: Basis
    urgent: list[str]  # the stations under one day of cover
    follows_counts: bool

    @property
    def problem(self) -> Problem:
        """What there is to solve."""
        return self.rest or self.day_plan.problem

    @property
    def needs(self) -> dict[str, int]:
        """By station, where it has any."""
        problem = self.problem
        return {station.id: need for station in problem.stations if (need := problem.need(station))}

    @property
    def is_revision(self) -> bool:
        """Whether routes have been told, and so should change as little as they can."""
        return self.rest is not None or (self.previous is not None and not self.previous.awaits_gas)

    @property
    def told(self) -> PromiseOrder:
        """The order of the promises, in terms of what is still to be planned."""
        begun: Counter[str] = Counter()
        for way in self.underway.values():
            for stop in way.stops:
                begun[stop.station] += stop.expected
        raised_from = [
            {station: max(0, units - begun[station]) for station, units in had.items()}
            for had in (self.previous.raised_from if self.previous else ())
        ]
        return PromiseOrder(self.promised_at, raised_from)

    @property
    def has_more_gas(self) -> bool:
        """Whether the day's figure has risen since the plan that was seen."""
        was = self.seen.problem.depot_stock if self.seen else None
        now = self.day_plan.problem.depot_stock
        return was is not None and now is not None and now > was

    def trips_begun(self, truck: str) -> int:
        """How many of that truck's trips are fixed."""
        return len(self.underway.get(truck, Progress()).kept)

    def stops_begun(self, station: str) -> list[IssuedStop]:
        """That station's stops on the fixed trips."""
        return [stop for way in self.underway.values() for stop in way.stops if stop.station == station]


def prepare(
    depot: Depot,
    day: date,
    choices: Choices | None = None,
    swaps: Mapping[str, str] | None = None,
    seen: DayPlan | None = None,
    follow_counts: bool = True,
) -> Inputs:
    """Reads the depot and its books. By default the choices are those stored, and `seen` is looked up.

    Unless it is to `follow_counts`, a day that has not begun keeps the stocks of `seen`, and is quick.
    """
    if choices is None:
        choices = stored.of_day(depot.db, day)
    swaps = dict(swaps or {})
    issue = plans.in_force(depot.db, day)
    previous = archive.load(depot, issue) if issue else None
    if seen is None:
        seen = previous
    if seen is None and (draft := kept.load(depot, day)):
        seen = draft.day_plan

    on_the_road = progress.of_fleet(depot, day)
    underway = _within_orders(on_the_road | _giving_up(depot, day, swaps), choices.orders)
    fixed_stops = [stop for way in underway.values() for stop in way.stops]
    has_left = bool(fixed_stops)
    if issue and previous and not previous.awaits_gas and issue.leaves_at <= depot.now:
        has_left = True
    leaves_at = issue.leaves_at if issue and has_left else _leaves_at(depot, day, seen)

    reused = None if follow_counts or has_left else seen
    known = reused.problem.stations if reused else ()
    day_plan, histories = day_problem.build(depot, day, leaves_at, choices, fixed_stops, known, has_left)
    if reused:
        held = day_plan.empties
        if held is not None:
            held = dict.fromkeys((station.id for station in known), 0) | (reused.empties or {}) | held
        day_plan = replace(day_plan, silent=reused.silent, learned=reused.learned, empties=held)
    problem, rest, gas = day_plan.problem, None, GasOut()
    urgent = [station.id for station in problem.stations if station.stock < station.daily_use]
    if has_left:
        gas = loads.gas_out(depot, day, on_the_road, swaps)
        remainder = Remainder(depot, day, leaves_at, underway)
        problem, rest = remainder.split(problem, histories, available(depot, choices), gas)
    elif previous and not previous.awaits_gas and not reused:
        problem = _without_small_news(problem, previous)

    todays_promises = [promise for promise in promises.standing(depot.db, day) if promise.day == day]
    return Inputs(
        day=day,
        read_at=depot.now,
        leaves_at=leaves_at,
        ends_at=max(depot.calendar.end(day), leaves_at + MINUTE),
        settings=depot.settings,
        choices=choices,
        swaps=swaps,
        day_plan=replace(day_plan, problem=problem),
        rest=rest,
        underway=underway,
        begun=frozenset(stop.id for way in on_the_road.values() for stop in way.stops),
        gas=gas,
        previous=previous,
        seen=seen,
        promised_at={promise.station: promise.made_at.timestamp() for promise in todays_promises},
        basis=kept.basis(depot, day),
        urgent=urgent,
        follows_counts=reused is None,
    )


def as_seen(inputs: Inputs, seen: DayPlan) -> Inputs:
    """With the stocks that a plan was made on, so that later counts do not disturb a change made by hand."""
    if inputs.rest:
        return inputs
    then = {station.id: station for station in seen.problem.stations}
    stations = [demands.with_estimates_of(then.get(now.id, now), now) for now in inputs.problem.stations]
    problem = inputs.problem.model_copy(update={"stations": tuple(stations)})
    day_plan = replace(inputs.day_plan, problem=problem, silent=seen.silent, learned=seen.learned)
    return replace(inputs, day_plan=day_plan, follows_counts=False)


def _without_small_news(problem: Problem, in_force: DayPlan) -> Problem:
    """A count near the stock that the plan was made on changes no route, if the delivery still fits."""
    then, coming = {station.id: station for station in in_force.problem.stations}, in_force.plan.delivered()
    stations = []
    for now in problem.stations:
        was = demands.with_estimates_of(then.get(now.id, now), now)
        overflows = now.capacity is not None and now.stock + coming[now.id] > now.capacity
        stations.append(now if overflows or demands.has_news(problem, was, now) else was)
    return problem.model_copy(update={"stations": tuple(stations)})


def _giving_up(depot: Depot, day: date, swaps: Mapping[str, str]) -> dict[str, Progress]:
    """How far each truck that gives up its route has come: it makes no more of its stops."""
    fleet = (routes.of_truck(depot.db, day, truck) for truck in swaps)
    return {route.truck: progress.if_stopped(depot, route) for route in fleet if route}


def _within_orders(underway: dict[str, Progress], orders: dict[str, int]) -> dict[str, Progress]:
    """A truck that is on its way leaves no more than the station's order."""
    left = dict(orders)
    for way in underway.values():
        for stop in way.stops:
            if stop.station in left:
                left[stop.station] -= stop.arrived or 0

    def cut(stop: IssuedStop) -> IssuedStop:
        if stop.station not in left or not stop.is_due:
            return stop
        units = max(0, min(stop.units, left[stop.station]))
        left[stop.station] -= units
        return replace(stop, units=units)

    return {
        truck: replace(way, kept=tuple(replace(trip, stops=tuple(map(cut, trip.stops))) for trip in way.kept))
        for truck, way in underway.items()
    }


def _leaves_at(depot: Depot, day: date, seen: DayPlan | None) -> datetime:
    """A plan made after the usual time leaves as soon as the trucks are loaded."""
    if depot.now <= (departure := depot.calendar.departure(day)):
        return departure
    loaded_at = depot.now + depot.settings.reload_minutes * MINUTE
    if seen and seen.leaves_at and max(depot.now, loaded_at - DRAFT_LASTS) <= seen.leaves_at <= loaded_at:
        return seen.leaves_at.astimezone(UTC)
    return loaded_at
