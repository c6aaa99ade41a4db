"""Who comes before whom, under any policy: the urgent, the promised, the empty, and those behind."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from planner.checker import deadlines
from planner.demand import Ask, Urgency
from planner.plan import Plan
from planner.problem import Floats, Problem, Station
from planner.reasons import out_of_reach
from planner.roads import Roads

PLAN_ROUNDING_MINUTES = 0.06  # deadlines come from the cascade's plan, whose minutes are rounded
MOST_DAYS_BEHIND = 5  # a station that was shut for weeks must not take everything
REPLAY_TRUST = 0.4  # a replay takes a station that sold more than usual for one that had more
OUTWEIGHS = 4  # a claim counts for so many of the next weaker kind
MOST_GRADES = 10  # keeps the sums of weights exact


def within_reach(problem: Problem, roads: Roads, cascade: Plan, units: Sequence[int]) -> list[int]:
    """Those units, but none for a station that no truck could serve today."""
    served, reachable = cascade.delivered(), list(units)
    for number, station in enumerate(problem.stations):
        if units[number] and station.id not in served and out_of_reach(problem, roads, number):
            reachable[number] = 0
    return reachable


def urgencies(
    problem: Problem, cascade: Plan, today: Sequence[Ask], selling_as: Problem | None = None
) -> dict[int, Urgency]:
    """The urgency rule. `selling_as` is the problem with other sales, by which to set the deadlines."""
    due = deadlines(selling_as or problem, cascade)
    stops = (stop for route in cascade.routes for stop in route.stops())
    first_units = {s.station: s.units for s in sorted(stops, key=lambda stop: (-stop.minute, -stop.units))}
    is_rationed = problem.depot_stock is not None or problem.fuel_litres is not None
    found = {}
    for number, (station, ask) in enumerate(zip(problem.stations, today, strict=True)):
        if station.id not in due or not ask.most_that_day:
            continue
        # A token cylinder would meet the rule's letter. Half of the day's lack lets two trucks share it.
        lack = ask.first_day or ask.owed
        units = max(1, min(math.ceil(lack / 2), first_units[station.id]))
        must_go = ask.owed > 0 and not is_rationed
        found[number] = Urgency(due[station.id] + PLAN_ROUNDING_MINUTES, units, must_go)
    return found


def promised_departure(problem: Problem, station: Station) -> int | None:
    """Which of the week's departures keeps the station's promise: the last that finds it selling in time."""
    departures, told = problem.departures(), station.expected_day
    if told is None or told > departures[-1]:
        return None
    in_time = [number for number, day in enumerate(departures) if day <= told and station.sells_on(day)]
    return max(in_time, default=None)


def honoured(problem: Problem, visits: Mapping[int, int], stock: float) -> dict[int, int]:
    """Of the visits promised for one day, in units by station, those that its stock allows.

    The latest promises give way first. Of those made together, the ones to the best stocked do.
    """

    def strength(number: int) -> tuple[float, float, float]:
        station = problem.stations[number]
        return station.told_days_ago, station.dry_days, -station.days_of_cover()

    kept = {}
    for number in sorted(visits, key=strength, reverse=True):
        stock -= visits[number]
        if stock < 0:
            break
        kept[number] = visits[number]
    return kept


def promise_weights(problem: Problem) -> list[int]:
    """By station, what breaking its promise weighs: the older, the more."""
    return _graded([None if s.expected_day is None else s.told_days_ago for s in problem.stations])


def empty_weights(problem: Problem) -> list[int]:
    """By station, what passing it by weighs: the longer dry, the more. Being behind breaks a tie."""
    grades = _graded([math.floor(s.dry_days) if s.is_empty else None for s in problem.stations])
    arrears = np.rint(10 * days_behind(problem.stations)).astype(int).tolist()
    return [500 * grade + behind if grade else 0 for grade, behind in zip(grades, arrears, strict=True)]


def _graded(strengths: Sequence[float | None]) -> list[int]:
    """Weights that rise steeply with the strength of a claim, and 0 where there is none."""
    strongest = sorted({strength for strength in strengths if strength is not None})[-MOST_GRADES:]
    weights = {strength: OUTWEIGHS**grade for grade, strength in enumerate(strongest)}
    return [0 if strength is None else weights.get(strength, 1) for strength in strengths]


def days_behind(stations: Sequence[Station]) -> Floats:
    """By station, how many more days' use it has gone without lately than the stations on average."""
    sharing = np.array(
        [bool(s.recent_units and s.daily_use and not s.priority) for s in stations], dtype=bool
    )
    if not sharing.any():
        return np.zeros(len(stations))
    missed = np.array([_days_missed(s) if shares else 0 for s, shares in zip(stations, sharing, strict=True)])
    behind = (missed - missed[sharing].mean()) * sharing
    return np.asarray(np.clip(behind, -MOST_DAYS_BEHIND, MOST_DAYS_BEHIND))


def _days_missed(station: Station) -> float:
    """If they were not measured, its recent deliveries are replayed at usual sales, from the first on."""
    if station.recent_dry_days is not None:
        return station.recent_dry_days
    recent = station.recent_units or ()
    if not any(recent):
        if not station.is_empty:
            return 0
        return station.dry_days or len(recent)
    first = next(day for day, units in enumerate(recent) if units)
    cover = missed = 0.0
    for day in range(first, len(recent)):
        cover += recent[day] / station.daily_use - station.sells_on(day - len(recent))
        missed += max(0, -cover)
        cover = max(0, cover)
    return REPLAY_TRUST * missed
