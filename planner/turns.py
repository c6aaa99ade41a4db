"""A lasting shortage of gas or fuel: stations take turns, so that each gets the same share of its use."""

import math
from collections.abc import Sequence

import numpy as np

from planner.demand import ENDLESS_UNITS, Demand
from planner.problem import Floats, Problem, Station
from planner.search.core.tables import Table
from planner.shortage import fair_shares

OVER_FLOOR = 1.15  # the litres of good routes, over those of full trucks that drive straight there and back
TURN_FILL = 0.45  # the least that a turn brings, of what the station holds or is due in the longest wait
MOST_DAYS_BEHIND = 5  # a station that was shut for weeks must not take everything
UNFAIR_HAULS = 0.3  # what it costs each day to be a day's use off one's share, in hauls of that much
FUEL_WORTH = 2  # how much more a unit is worth when fuel binds, so that the fuel is used
SPENDING_HAULS = 0.8  # the worth of giving out a unit


def short_day(problem: Problem, demand: Demand) -> int | None:
    """The first on which the gas or the fuel so far is less than what the stations are owed so far takes."""
    owed, days = demand.wants.owed, demand.days
    short = owed.sum(axis=0) > days.stock.cumsum()
    short |= _litres_per_unit(problem, demand) @ owed > days.litres.cumsum()
    return problem.departures()[short.argmax()] if short.any() else None


def is_lasting_shortage(problem: Problem, demand: Demand) -> bool:
    """Whether the whole week's gas or fuel falls short of what the stations are owed by its end."""
    return _week_share(problem, demand, demand.wants.owed[:, -1]) < 1


def _week_share(problem: Problem, demand: Demand, units: Floats, set_aside: Floats | None = None) -> float:
    """How much of those units the week could deliver, on top of the ones set aside."""
    litres = _litres_per_unit(problem, demand)
    set_aside = np.zeros(len(units)) if set_aside is None else set_aside
    shares = [math.inf]
    if units.any() and demand.days.stock.max() < ENDLESS_UNITS:
        shares.append((demand.days.stock.sum() - set_aside.sum()) / units.sum())
    if units @ litres:
        shares.append((demand.days.litres.sum() - set_aside @ litres) / (units @ litres))
    return max(0, min(shares))


def _litres_per_unit(problem: Problem, demand: Demand) -> Floats:
    mean = np.mean([truck.litres_per_100km or 0 for truck in problem.trucks] or [0])
    return np.asarray(OVER_FLOOR * demand.places.haul_km * mean / 100)


def take_turns(problem: Problem, demand: Demand, selling_days: Sequence[Sequence[int]]) -> None:
    """Give stations a share to keep near, in place of what they are owed.

    `selling_days` counts each station's, through each departure.
    """
    stations, wants, places = problem.stations, demand.wants, demand.places
    use = np.array([station.daily_use for station in stations])
    first = np.array([station.priority for station in stations])
    sharing = ~first & (use > 0) & wants.most_that_day.any(axis=1)
    sold = use[:, None] * selling_days * sharing[:, None]
    share = min(1, _week_share(problem, demand, sold[:, -1], wants.owed[:, -1] * first))
    wants.share = share * sold + _units_behind(stations, use * sharing)[:, None]
    haul_km = float(np.average(places.haul_km, weights=use + 1e-9)) or 1
    places.unfair_km = UNFAIR_HAULS * haul_km * sharing / np.maximum(use, 1e-9)
    full = np.minimum(wants.most_that_day.max(axis=1), share * use * problem.longest_wait_days)
    turn = np.minimum(TURN_FILL * (full * sharing)[:, None], demand.days.stock // 8)
    wants.least_drop = np.maximum(wants.least_drop, turn)
    for station, its_wants in zip(stations, wants, strict=True):
        _owe_in_shortage(problem, station, its_wants)
    if all(station.recent_units is None for station in stations):
        _serve_the_lowest(problem, demand)
    gas_binds = share * sold[:, -1].sum() + wants.owed[:, -1] @ first >= 0.99 * demand.days.stock.sum(
        dtype=float
    )
    if gas_binds or share == 1:
        demand.days.unit_km = (
            SPENDING_HAULS * haul_km * demand.days.weight * (demand.days.stock < ENDLESS_UNITS)
        )
    if not gas_binds:
        wants.worth_km *= FUEL_WORTH


def _units_behind(stations: Sequence[Station], use: Floats) -> Floats:
    """How much less each has had than its like share. Stock that no delivery explains counts as had."""
    if not use.any():
        return use
    had = np.array([max(sum(s.recent_units or ()), s.stock) for s in stations]) * (use > 0)
    used = use * [len(s.recent_units or ()) * np.mean(s.selling_days or 1) for s in stations]
    behind = (had.sum() / used.sum() if used.any() else 0) * used - had
    behind -= use * behind.sum() / use.sum()
    return np.asarray(np.clip(behind, -MOST_DAYS_BEHIND * use, MOST_DAYS_BEHIND * use))


def _owe_in_shortage(problem: Problem, station: Station, wants: Table) -> None:
    """Orders and priority stations get all their need today. Any other is owed only an end to a long wait."""
    today = min(problem.need(station), wants[0].most_that_day) if station.goes_first else 0
    if today:
        wants[0].least_drop = min(problem.least_drop, today)
    if station.priority:
        wants.owed = np.maximum(wants.owed, today)
        return
    running_low, wants.owed = wants.owed > 0, today
    open_days = [day for day, want in zip(problem.departures(), wants, strict=True) if want.most_that_day]
    last_day = problem.longest_wait_days - _days_waited(station)
    if open_days and last_day <= problem.departures()[-1] and not today:
        turn = problem.departures().index(
            max((day for day in open_days if day <= last_day), default=open_days[0])
        )
        drop = np.minimum(wants.most, max(wants[turn].least_drop, math.ceil(station.daily_use)))
        wants.owed[turn:] = (drop * running_low)[turn:]
        wants[turn].least_drop = min(wants[turn].least_drop, wants[turn].owed or wants[turn].least_drop)
    wants.first_day = wants.second_day = 0


def _days_waited(station: Station) -> int:
    """Since its last delivery or, if none is known, since the day before its record begins."""
    recent = station.recent_units or ()
    return next((days for days, units in enumerate(reversed(recent), 1) if units), len(recent) + 1)


def _serve_the_lowest(problem: Problem, demand: Demand) -> None:
    """With no record of turns, those under a day of cover come first."""
    today = demand.wants[:, 0]
    lacks = np.clip([math.ceil(s.daily_use) - s.stock for s in problem.stations], 0, today.most_that_day)
    lacks = np.where([station.goes_first for station in problem.stations], today.owed, lacks)
    today.first_day = fair_shares(problem.stations, lacks.tolist(), int(demand.days[0].stock))
    today.owed = np.maximum(today.owed, today.first_day)
    today.least_drop = np.where(today.owed, np.minimum(today.least_drop, today.owed), today.least_drop)
