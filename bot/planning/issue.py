"""Putting a plan in force, or taking it back, and finding whom that affects."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

from bot.books import progress
from bot.depot.state import Depot
from bot.planning import archive
from bot.planning.day_plan import DayPlan
from bot.planning.draft import Draft
from bot.planning.inputs import basis
from storage import days, plans, routes
from storage.plans import IssuedPlan, Origin
from storage.routes import NewStop, Route, Stop

DRIVER_TOLERANCE = timedelta(minutes=10)  # a smaller shift in time is not worth a message


@dataclass(frozen=True)
class Issued:
    day: date
    day_plan: DayPlan
    before: dict[str, Route]
    after: dict[str, Route]
    changed: list[str] | None  # the trucks; None for the day's first plan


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
    archive.store(depot, issued, draft.day_plan)
    changed = changed_trucks(before, draft)
    for truck in changed:
        routes.rewrite(db, day, issued.revision, truck, draft.kept.get(truck, {}), draft.trips.get(truck, []))
    routes.strand(db, day, draft.stranded)
    if origin == "cutoff":
        days.mark_done(db, day, "cutoff")
    else:
        depot.log(author, origin, day, issued.revision)
    day_plan = archive.with_drivers(depot, replace(draft.day_plan, revision=issued.revision))
    return Issued(day, day_plan, before, routes.of_day(db, day), None if is_first else changed)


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


def open_trips(
    route: Route | None, draft: Draft, truck: str
) -> tuple[list[list[Stop]], list[tuple[NewStop, ...]]]:
    """What follows the kept stops: as it is, and as proposed."""
    kept, trips = draft.kept.get(truck, {}), route.trips if route else ()
    old = [[stop for stop in trip.stops if stop.units != kept.get(stop.id, 0)] for trip in trips]
    return [trip for trip in old if trip], [trip.stops for trip in draft.trips.get(truck, ())]


def changed_trucks(before: dict[str, Route], draft: Draft) -> list[str]:
    def is_same(truck: str) -> bool:
        old, new = open_trips(before.get(truck), draft, truck)
        return len(old) == len(new) and all(
            same_stops(*pair, DRIVER_TOLERANCE) for pair in zip(old, new, strict=True)
        )

    return [truck for truck in before | draft.trips if not is_same(truck)]


def same_stops(old: Sequence[Stop], new: Sequence[Stop | NewStop], tolerance: timedelta) -> bool:
    return len(old) == len(new) and all(
        (was.station, was.units) == (now.station, now.units) and abs(was.due_at - now.due_at) <= tolerance
        for was, now in zip(old, new, strict=True)
    )
