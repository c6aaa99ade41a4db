"""Plays the same random weeks against the cascade, the search and look-ahead."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Literal

import numpy as np
from pydantic import BaseModel, ConfigDict

from planner.plan import Method, Policy
from planner.problem import Problem, optional
from planner.solver import Request, plan_day
from planner.workers.pool import Pool
from planner.world import DayFigures, Luck, World

__all__ = ["STRATEGIES", "DayFigures", "Outcome", "Simulation", "Strategy", "simulate"]

Strategy = Literal["cascade", "search", "look-ahead"]

STRATEGIES: dict[Strategy, tuple[Method, Policy]] = {
    "cascade": ("cascade", "top-up"),
    "search": ("search", "top-up"),
    "look-ahead": ("search", "look-ahead"),
}
WARM_UP_DAYS = 4  # the first days only work off the stocks that the problem happened to start with


class _Frozen(BaseModel):
    model_config = ConfigDict(frozen=True)


class Outcome(_Frozen):
    """The totals leave the warm-up out; `daily` has every day."""

    strategy: Strategy
    km: float
    units: int
    km_per_unit: float
    floor_km: float  # no plan delivers these units in less: each rides out and back on a full, largest truck
    stops: int
    demand: int
    lost_sales: int
    station_days_empty: int
    daily: tuple[DayFigures, ...]
    worst_share: float = 1  # the least part of its demand that a station sold, over the mean of those parts
    longest_wait_days: int = 0  # from one delivery to the next, of a station that turned a customer away
    litres: float | None = optional()
    expected_day_kept: float | None = optional()  # of the days told to stations, the share that came true


class Simulation(_Frozen):
    """The outcome of each strategy, and the chance that they all met."""

    days: int
    warm_up_days: int
    seed: int
    missing: float
    miscounted: float
    outcomes: tuple[Outcome, ...]


def simulate(
    problem: Problem,
    *,
    days: int = 28,
    seed: int = 0,
    seconds: float = 2.0,
    iterations: int | None = None,
    missing: float = 0.0,
    miscounted: float = 0.0,
    progress: Callable[[float], None] | None = None,
    strategies: Sequence[Strategy] = tuple(STRATEGIES),
) -> Simulation:
    """`missing` is the share of daily reports never sent, and `miscounted` that of the rest being wrong."""
    if days < 1:
        raise ValueError("days should be at least 1")
    if not (0 <= missing <= 1 and 0 <= miscounted <= 1):
        raise ValueError("missing and miscounted should be between 0 and 1")
    worlds = played(problem, strategies, days, seed, seconds, iterations, missing, miscounted, progress)
    warm_up = min(WARM_UP_DAYS, days // 3)
    outcomes = tuple(outcome(strategy, world, warm_up) for strategy, world in worlds.items())
    return Simulation(
        days=days, warm_up_days=warm_up, seed=seed, missing=missing, miscounted=miscounted, outcomes=outcomes
    )


def played(
    problem: Problem,
    strategies: Sequence[Strategy],
    days: int,
    seed: int = 0,
    seconds: float = 2.0,
    iterations: int | None = None,
    missing: float = 0.0,
    miscounted: float = 0.0,
    progress: Callable[[float], None] | None = None,
) -> dict[Strategy, World]:
    """Each strategy's world after the same days."""
    rng, worlds = np.random.default_rng(seed % 2**64), {strategy: World(problem) for strategy in strategies}
    with Pool() as pool:
        for day in range(days):
            luck = Luck.draw(problem.stations, day, missing, miscounted, rng)
            for strategy, world in worlds.items():
                request = Request(*STRATEGIES[strategy], seconds, seed + day, iterations)
                world.play(plan_day(world.as_reported(luck), request, pool), luck)
            if progress:
                progress((day + 1) / days)
    return worlds


def outcome(strategy: Strategy, world: World, warm_up_days: int) -> Outcome:
    """The totals of a world that has been played."""
    counted = world.daily[warm_up_days:]
    km, units = round(sum(day.km for day in counted), 2), sum(day.units for day in counted)
    return Outcome(
        strategy=strategy,
        km=km,
        units=units,
        km_per_unit=km / units if units else 0,
        floor_km=round(sum(day.floor_km for day in counted), 2),
        stops=sum(day.stops for day in counted),
        demand=sum(day.demand for day in counted),
        lost_sales=sum(day.lost_sales for day in counted),
        station_days_empty=sum(day.stations_empty for day in counted),
        daily=tuple(world.daily),
        worst_share=_worst_share(world, warm_up_days),
        longest_wait_days=_longest_wait_days(world),
        litres=round(sum(day.litres or 0 for day in counted), 2) if world.problem.knows_litres else None,
        expected_day_kept=_expected_day_kept(world, warm_up_days),
    )


def _worst_share(world: World, warm_up_days: int) -> float:
    demand, lost = np.sum(world.demand[warm_up_days:], axis=0), np.sum(world.lost[warm_up_days:], axis=0)
    shares = 1 - lost[demand > 0] / demand[demand > 0]
    return round(float(shares.min() / shares.mean()), 3) if shares.any() else 1


def _longest_wait_days(world: World) -> int:
    """The run is taken to begin the day after a delivery, and to end the day before one."""
    waits = [0]
    for unloaded, lost in zip(np.transpose(world.unloaded), np.transpose(world.lost), strict=True):
        days = [-1, *np.flatnonzero(unloaded).tolist(), len(unloaded)]
        waits += [until - since for since, until in pairwise(days) if lost[max(0, since) : until + 1].any()]
    return max(waits)


def _expected_day_kept(world: World, warm_up_days: int) -> float | None:
    """Each morning's word to each station counts, if the day that it names lies within the run."""
    kept = []
    for today, plan in list(enumerate(world.plans))[warm_up_days:]:
        promised = plan.promised_days()
        for number, station in enumerate(world.problem.stations):
            days = promised.get(station.id)
            if days is not None and today + days < len(world.plans):
                came = [bool(units[number]) for units in world.unloaded[today + 1 : today + days + 1]]
                kept.append(came[-1] and not any(came[:-1]))
    return round(sum(kept) / len(kept), 3) if kept else None
