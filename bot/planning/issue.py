"""Putting a plan in force, or taking it back, and finding whom that affects."""

from dataclasses import dataclass, replace
from datetime import date

from bot.books import progress
from bot.depot.state import Depot
from bot.planning import archive, choices, effects
from bot.planning.day_plan import DayPlan
from bot.planning.draft import Draft
from bot.planning.effects import Effects
from bot.planning.kept import basis
from storage import days, drafts, plans, routes
from storage.plans import IssuedPlan, Origin
from storage.routes import Route


@dataclass(frozen=True)
class Issued:
    day: date
    day_plan: DayPlan
    before: dict[str, Route]
    after: dict[str, Route]
    effects: Effects | None  # None for the day's first plan
    urgent: dict[str, int]  # the present stock of each station under one day of cover


def is_current(depot: Depot, draft: Draft) -> bool:
    """False if the day has moved on while the plan was being searched or read."""
    if basis(depot, draft.day) != draft.basis:
        return False
    return all(
        stop.id in draft.kept.get(truck, ())
        for truck, way in progress.of_fleet(depot, draft.day).items()
        for stop in way.stops
    )


def issue(depot: Depot, draft: Draft, origin: Origin, author: str) -> Issued:
    """Call in one transaction with its announcement: the plan and its messages stand or fall together."""
    db, day = depot.db, draft.day
    is_first, before = plans.in_force(db, day) is None, routes.of_day(db, day)
    issued = IssuedPlan(
        day, plans.last_revision(db, day) + 1, origin, depot.now, draft.leaves_at, draft.ends_at
    )
    changes = effects.of(before, draft)
    day_plan = replace(draft.day_plan, new_stops={} if is_first else effects.new_stops(before, draft))
    archive.store(depot, issued, day_plan)
    choices.store(depot, author, day, draft.choices)
    drafts.drop(db, day)
    for truck in changes.trucks:
        routes.rewrite(db, day, issued.revision, truck, draft.kept.get(truck, {}), draft.trips.get(truck, []))
    routes.strand(db, day, draft.stranded)
    if origin == "cutoff":
        days.mark_done(db, day, "cutoff")
    else:
        depot.log(author, origin, day, issued.revision)
    day_plan = archive.with_drivers(depot, replace(day_plan, revision=issued.revision))
    return Issued(day, day_plan, before, routes.of_day(db, day), None if is_first else changes, draft.urgent)


def cancel(depot: Depot, day: date) -> list[Route]:
    """For a day off. What was delivered stays on record. Returns the routes cut short, as they were."""
    cut_short = []
    for truck, route in routes.of_day(depot.db, day).items():
        done = {stop.id: stop.units for stop in route.stops if stop.confirmed_at}
        if len(done) < len(route.stops):
            routes.rewrite(depot.db, day, route.revision, truck, done, [])
            cut_short.append(route)
    plans.cancel(depot.db, day)
    return cut_short
