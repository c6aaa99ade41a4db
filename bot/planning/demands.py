"""Whether what a day asks for has changed enough to matter to a plan that was made for it."""

from typing import Any

import numpy as np

from planner import Problem
from planner.plan import Policy
from planner.problem import Station

NEARLY_DAYS = 0.2  # of a station's use: a smaller drift does not call for a new search under look-ahead
MATTERS_DAYS = 0.25  # and a smaller change is not worth revising a plan that is out
ESTIMATED = frozenset({"stock", "daily_use", "use_variation", "count_age_days", "dry_days"})
HABITS = frozenset({"usual_truck", "recent_units", "recent_dry_days", "expected_day", "told_days_ago"})

_TRUCK_HABITS = {"__all__": {"has_driver", "days_out"}}
_NO_LIMITS: dict[str, Any] = {
    "km": True,
    "minutes": True,
    "trucks": _TRUCK_HABITS,
    "coming_choices": {"__all__": {"trucks": _TRUCK_HABITS}},
    "stations": {"__all__": {*ESTIMATED, *HABITS, "name", "address"}},
}


def are_same(one: Problem, other: Problem, policy: Policy) -> bool:
    """Whether nothing that matters differs: the limits, the roads, each need, and how urgent it is.

    Look-ahead chooses its own quantities, so a stock that is nearly the same does not matter to it.
    """
    if one.model_dump(exclude=_NO_LIMITS) != other.model_dump(exclude=_NO_LIMITS):
        return False
    for table, other_table in ((one.km, other.km), (one.minutes, other.minutes)):
        if not np.array_equal(np.asarray(table), np.asarray(other_table)):
            return False

    def is_same(was: Station, now: Station) -> bool:
        is_urgent = was.stock < was.daily_use or now.stock < now.daily_use
        if policy == "look-ahead":
            drift = abs(was.stock - now.stock) + abs(was.daily_use - now.daily_use)
            return drift <= (0 if is_urgent else NEARLY_DAYS * now.daily_use)
        if is_urgent and was.stock != now.stock:
            return False
        return one.need(was) == other.need(now)

    return all(map(is_same, one.stations, other.stations))


def least_that_matters(problem: Problem, station: Station) -> float:
    """The smallest change in its stock or delivery that is worth troubling a driver with."""
    return max(problem.least_drop, MATTERS_DAYS * station.daily_use)


def has_news(problem: Problem, was: Station, now: Station) -> bool:
    """Whether a station's stock or need is much unlike what a plan was made on."""
    change = max(abs(was.stock - now.stock), abs(problem.need(was) - problem.need(now)))
    return change >= least_that_matters(problem, now)


def with_estimates_of(was: Station, now: Station) -> Station:
    """The station as it is now set up, with the stock and use that it was thought to have."""
    return now.model_copy(update={name: getattr(was, name) for name in ESTIMATED})
