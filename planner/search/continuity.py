"""Replanning so that few drivers have to be told."""

from collections.abc import Collection, Sequence

import numpy as np

from planner.search.dealing import give
from planner.search.effort import Effort
from planner.search.leftovers import with_leftovers
from planner.search.rounds import Search
from planner.search.sector import Schedule, Sector, Trips, units_by_place, visits_of
from planner.search.starts import starting_schedules
from planner.tours import Tour

TOLERATED_KM = 0.02  # as a fraction: a smaller saving is not worth changing a route that a driver has


def least_changed(search: Search, sent: Sequence[Tour], free: Schedule, effort: Effort) -> Schedule:
    """Of the schedules nearly as good as `free`, the one found that changes the fewest routes.

    The routes that still hold are frozen, and more and more of those nearest the change are let go.
    """
    day, everyone = search.day, range(len(sent))
    start = min(starting_schedules(day, sent), key=lambda schedule: day.score(schedule).shortfall)
    holding = _nearest_the_change_first(day, start, sent, free)
    steps = sorted({0, 1, len(holding) // 6, len(holding) // 3, 2 * len(holding) // 3})
    patched = with_leftovers(day, search.filled(start, everyone), everyone)
    good = [patched] if _nearly_as_good(day, patched, free) else []
    for let_go, its_effort in zip(steps, effort.divided([1] * len(steps)), strict=True):
        trucks = sorted({*everyone} - {*holding[let_go:]})
        found = search.improved(search.filled(start, trucks), trucks, its_effort)
        if _nearly_as_good(day, found, free):
            good.append(_on_their_old_trucks(day, found, sent, trucks))
        # One route let go may do what would otherwise call out an idle truck, so that is always tried.
        if good and (let_go or not _changes(good[0], sent)):
            break
    good.append(_on_their_old_trucks(day, free, sent, everyone))
    return min(good, key=lambda schedule: (_changes(schedule, sent), day.score(schedule)))


def _nearly_as_good(day: Sector, schedule: Schedule, free: Schedule) -> bool:
    best = day.score(free)
    return day.score(schedule) <= best._replace(cost_km=best.cost_km + TOLERATED_KM * day.km(free))


def _same(trips: Trips, tour: Tour) -> bool:
    now = [[(visit.place, visit.units) for visit in trip] for trip in trips]
    return now == [[(drop.station + 1, drop.units) for drop in trip] for trip in tour]


def _changes(schedule: Schedule, sent: Sequence[Tour]) -> int:
    return sum(not _same(trips, tour) for trips, tour in zip(schedule, sent, strict=True))


def _nearest_the_change_first(
    day: Sector, start: Schedule, sent: Sequence[Tour], free: Schedule
) -> list[int]:
    """The trucks whose route still holds."""
    holding = [truck for truck, trips in enumerate(start) if trips and _same(trips, sent[truck])]
    kept, wanted = units_by_place([start[truck] for truck in holding]), units_by_place(free)
    changed = [
        place for place, order in enumerate(day.orders) if kept[place] < min(order.owed, wanted[place])
    ]

    def km_to_change(truck: int) -> float:
        places = [visit.place for visit in visits_of([start[truck]])]
        return float(day.roads.km[np.ix_(places, changed)].min(initial=np.inf))

    return sorted(holding, key=km_to_change)


def _on_their_old_trucks(
    day: Sector, schedule: Schedule, sent: Sequence[Tour], trucks: Collection[int]
) -> Schedule:
    """Trucks exchange whole routes wherever that gives drivers more of the stops they had."""
    schedule = list(schedule)
    had = [{drop.station + 1 for trip in tour for drop in trip} for tour in sent]

    def likeness(truck: int, trips: Trips) -> int:
        shared = sum(visit.place in had[truck] for visit in visits_of([trips]))
        return shared + len(day.orders) * _same(trips, sent[truck])

    for truck in trucks:
        for other in trucks if had[truck] and not _same(schedule[truck], sent[truck]) else ():
            ours, theirs = schedule[truck], schedule[other]
            gained = likeness(truck, theirs) - likeness(truck, ours)
            if gained > 0 and gained + likeness(other, ours) > likeness(other, theirs):
                give(day, schedule, {truck: theirs, other: ours})
    return schedule
