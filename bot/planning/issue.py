"""Putting a plan in force, or taking it back, and finding whom that affects."""

from dataclasses import dataclass, replace
from datetime import date

from bot.books import cargo, filing
from bot.books.legs import has_left
from bot.books.submissions import Source, Submission
from bot.depot.state import Depot
from bot.planning import archive, choices, effects, loads, promises
from bot.planning.day_plan import DayPlan
from bot.planning.effects import CauseOfCuts, Effects
from bot.planning.kept import Draft
from storage import days, drafts, plans, routes
from storage.plans import IssuedPlan, Origin
from storage.routes import IssuedRoute


@dataclass(frozen=True)
class Issued:
    """A plan that has just been put in force, with what its announcement needs."""

    day: date
    day_plan: DayPlan
    before: dict[str, IssuedRoute]
    after: dict[str, IssuedRoute]
    effects: Effects | None  # None for the first routes of a day
    cause_of_cuts: CauseOfCuts | None = None


@dataclass(frozen=True)
class Cancelled:
    """Whom a day off lets down."""

    routes: list[IssuedRoute]  # those cut short, as they were
    stations: list[str]  # that were still expecting gas that day


def issue(depot: Depot, draft: Draft, origin: Origin, author: str) -> Issued:
    """Stores the plan, its routes, choices and promises. The desk has seen that the draft still holds."""
    db, day = depot.db, draft.day
    last, before = plans.in_force(db, day), routes.of_day(db, day)
    previous = archive.load(depot, last) if last else None
    if previous and previous.awaits_gas and not before:  # it told no routes, so these are the first
        previous = None
    changes = effects.of(before, draft)
    revision = plans.last_revision(db, day) + 1
    day_plan = replace(draft.day_plan, revision=revision)
    if previous:
        day_plan = replace(
            day_plan,
            new_stops=effects.new_stops(before, draft),
            raised_from=promises.raised_from(previous, day_plan),
            waived_days=promises.waived_days(previous, day_plan),
        )

    archive.store(
        depot, IssuedPlan(day, revision, origin, depot.now, draft.leaves_at, draft.ends_at), day_plan
    )
    choices.store(depot, author, day, draft.choices)
    drafts.drop(db, day)
    for truck in changes.trucks:
        if truck in before:
            _undo_pick_ups(depot, before[truck], draft.kept.get(truck, {}))
        routes.rewrite(db, day, revision, truck, draft.kept.get(truck, {}), draft.trips.get(truck, []))
    routes.strand(db, day, draft.stranded)
    _book_pick_ups(depot, draft, changes, author)

    after = routes.of_day(db, day)
    promises.record(depot, day, day_plan, after)
    for giver, taker in draft.swaps.items():
        depot.log(author, "swap", giver, taker)
    if origin == "cutoff":
        days.mark_done(db, day, "cutoff")
    else:
        depot.log(author, origin, day, revision)
    day_plan = archive.as_of_now(depot, day_plan)
    if previous is None:
        return Issued(day, day_plan, before, after, None)
    return Issued(day, day_plan, before, after, changes, effects.cause_of_cuts(previous, day_plan))


def cancel(depot: Depot, day: date) -> Cancelled:
    """Takes the day's plan and promises back, for a day off. What was delivered stays on record."""
    cut_short, served, waiting = [], set(), []
    for truck, route in routes.of_day(depot.db, day).items():
        done = {stop.id: stop.units for stop in route.stops if stop.confirmed_at}
        served |= {stop.station for stop in route.stops if stop.confirmed_at}
        waiting += [stop.station for stop in route.stops if stop.units and stop.arrived is None]
        if len(done) < len(route.stops):
            _undo_pick_ups(depot, route, done)
            routes.rewrite(depot.db, day, route.revision, truck, done, [])
            cut_short.append(route)
    plans.cancel(depot.db, day)
    promised = [station for station in promises.withdraw_day(depot, day) if station not in served]
    return Cancelled(cut_short, list(dict.fromkeys([*waiting, *promised])))


def _undo_pick_ups(depot: Depot, route: IssuedRoute, kept: dict[int, int]) -> None:
    """A trip that is dropped before it leaves takes nothing from another truck after all."""
    handed = loads.fetched(cargo.of_truck(depot, route.day, route.truck))
    for trip in route.trips:
        is_kept = any(stop.id in kept for stop in trip.stops)
        if handed.get(trip.id) and not is_kept and not has_left(trip, depot.now):
            filing.strike(depot, handed[trip.id])


def _book_pick_ups(depot: Depot, draft: Draft, changes: Effects, author: str) -> None:
    """Each is a hand-over in the books, which names the trip that will carry it."""
    for taker, index, giver, units in changes.pick_ups:
        planned = [leg for leg in cargo.of_truck(depot, draft.day, taker).legs if leg.stops]
        trip = planned[index - len(draft.trips[taker])].number
        handed = Submission("handed", units, truck=giver, to=taker, day=draft.day, trip=trip, confirmed=True)
        filing.file(depot, handed, Source(depot.now, author))
