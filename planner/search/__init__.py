"""Plans that serve better or drive less than the cascade's.

In the parent: `orders` and `starts` restate the problem and the cascade's plan in the terms of `sector`;
`rounds` has `partition` cut the day into jobs for the `crew`; `dealing` and `leftovers` finish the best
schedule, and `continuity` brings it close to the routes already sent.
In each child (`worker`): `improve` alternates `reroute`, which is PyVRP, with `anneal`, which edits a `draft`
by `placing` units in `spots`.
"""

from planner.search.continuity import least_changed
from planner.search.effort import Effort
from planner.search.rounds import Search
from planner.search.sector import Schedule
from planner.search.starts import starting_schedules
from planner.tours import Tour

FREE_SHARE = 0.6  # of the effort, when the rest goes on keeping the routes already sent


def best_schedule(search: Search, cascade: list[Tour], sent: list[Tour] | None, effort: Effort) -> Schedule:
    day, trucks = search.day, range(len(cascade))
    starts = starting_schedules(day, cascade) + (starting_schedules(day, sent) if sent else [])
    start = min((search.filled(schedule, trucks) for schedule in starts), key=day.score)
    if sent is None:
        return search.improved(start, trucks, effort)
    efforts = effort.divided([FREE_SHARE, 1 - FREE_SHARE])
    free = search.improved(start, trucks, next(efforts))
    return least_changed(search, sent, free, next(efforts))
