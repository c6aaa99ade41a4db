"""A month of shortage, with a supply that changes from day to day, under look-ahead and under a plain queue.

python -m benchmarks.shortage [CASES] [--maps NAME...] [--seeds N] [--iterations N]

CASES holds the maps as problem files. Without it, those of `benchmarks.maps` are played. The supplies and the
sales are invented.
"""

import argparse
import math
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import numpy as np

from benchmarks.instances import read_case
from benchmarks.maps import invented_maps
from benchmarks.report import print_header, print_machine, print_row
from planner import Plan, Problem
from planner.problem import COMING_DEPARTURES, Station
from planner.simulation import WARM_UP_DAYS, outcome
from planner.solver import Request, plan_day
from planner.workers.pool import Pool
from planner.world import Luck, World

MAPS = ("city", "towns", "havana")
SUPPLIES = (900, 1800, 2400, 3000, 3900)
DAYS = 28
QUEUE_DAYS = 2  # of use, that the plain queue brings
LATER_DAYS = tuple(range(1, COMING_DEPARTURES + 1))

Planner = Callable[[Problem, Request, Pool], Plan]


class ShortageFigures(NamedTuple):
    """Of one month. Shares are in per cent."""

    passing_by: float  # the worst week's share of gas left with those who would last, while an empty got none
    longest_dry: int  # whole days in a row with nothing to sell
    kept: float  # of the days first told since a delivery: gas came that day, or the station had a day's use
    told_ahead: float  # of the deliveries to empty stations, those that had been told a day
    worst_share: float
    km_over_floor: float


COLUMNS = (
    "% passing an empty by",
    "Longest dry",
    "% of days kept",
    "% of the dry told",
    "Worst share",
    "km ÷ floor",
)


def plain_queue(problem: Problem, request: Request, pool: Pool) -> Plan:
    """The promised, then the longest dry, two days of use each. The search only routes that."""
    stations, week = problem.stations, []
    for day, supply in enumerate([problem.depot_stock, *(problem.coming_depot_stock or ())]):
        week.append(_head_of_queue(problem, stations, day, supply or 0))
        stations = tuple(_a_day_later(station, week[-1].get(station.id, 0)) for station in stations)
    ordered = tuple(s.model_copy(update={"ordered_units": week[0].get(s.id, 0)}) for s in problem.stations)
    routing = Request("search", "top-up", 0, request.seed, request.iterations)
    plan = plan_day(problem.model_copy(update={"stations": ordered}), routing, pool)
    told: dict[str, int] = {}
    for station in problem.stations:
        day = next((day for day, units in enumerate(week) if station.id in units), 0)
        if day and day not in problem.unknown_supply_days and station.stock < day * station.daily_use:
            told[station.id] = day
    return plan.model_copy(update={"next_visit_days": told})


def _head_of_queue(problem: Problem, stations: Sequence[Station], day: int, supply: int) -> dict[str, int]:
    def place(station: Station) -> tuple[bool, float, float]:
        is_due = station.expected_day == day and not problem.will_last(station)
        return not is_due, -station.dry_days, station.days_of_cover()

    units = {}
    for station in sorted(stations, key=place):
        turn = min(math.ceil(QUEUE_DAYS * station.daily_use), problem.need(station), supply)
        if turn >= station.daily_use:
            units[station.id] = turn
            supply -= turn
    return units


def _a_day_later(station: Station, units: int) -> Station:
    later = {
        "stock": max(0, round(station.stock + units - station.daily_use)),
        "dry_days": 0 if station.stock + units else station.dry_days + 1,
        "expected_day": None if units else station.expected_day,
    }
    return station.model_copy(update=later)


def without(*fields: str) -> Planner:
    """Look-ahead with those fields of the problem or its stations unset, to see what a rule costs."""

    def planner(problem: Problem, request: Request, pool: Pool) -> Plan:
        of_stations = dict.fromkeys(field for field in fields if field in Station.model_fields)
        stations = tuple(station.model_copy(update=of_stations) for station in problem.stations)
        terms = dict.fromkeys(field for field in fields if field in Problem.model_fields)
        return plan_day(problem.model_copy(update={**terms, "stations": stations}), request, pool)

    return planner


ROWS = (  # the label, the planner, and whether the supply is known a week ahead
    ("look-ahead", plan_day, True),
    ("plain queue", plain_queue, True),
    ("look-ahead, supply known at dawn", plan_day, False),
    ("plain queue, supply known at dawn", plain_queue, False),
    ("without recent_dry_days", without("recent_dry_days"), True),
    ("without even shares", without("recent_dry_days", "recent_units"), True),
    ("without the urgency rule", without("urgent_slack_minutes"), True),
)


def play(
    problem: Problem, planner: Planner, known_ahead: bool, seed: int, iterations: int, pool: Pool
) -> ShortageFigures:
    """Gas that a day does not give out is there on the next."""
    rng, world = np.random.default_rng(seed), World(problem)
    supplies = rng.choice(SUPPLIES, DAYS + COMING_DEPARTURES).tolist()
    mornings, left = [], 0
    for day in range(DAYS):
        luck = Luck.draw(problem.stations, day, 0, 0, rng)
        coming = supplies[day + 1 :] if known_ahead else [round(mean(SUPPLIES))] * COMING_DEPARTURES
        supply = {
            "depot_stock": supplies[day] + left,
            "coming_depot_stock": tuple(coming[:COMING_DEPARTURES]),
            "unknown_supply_days": () if known_ahead else LATER_DAYS,
        }
        mornings.append(world.as_reported(luck).model_copy(update=supply))
        plan = planner(mornings[-1], Request("search", "look-ahead", 0, seed + day, iterations), pool)
        if plan.search_failure:
            raise RuntimeError(f"the search failed on day {day}: {plan.search_failure}")
        world.play(plan, luck)
        left += supplies[day] - plan.units
    return _figures(world, mornings)


def play_months(
    case: Problem, number: int, planner: Planner, known_ahead: bool, count: int, iterations: int, pool: Pool
) -> list[ShortageFigures]:
    """That many on one map, with an 8-hour shift. Each map's `number` gives it seeds of its own."""
    problem = case.model_copy(update={"shift_minutes": 480})
    seeds = range(number * count, (number + 1) * count)
    return [play(problem, planner, known_ahead, seed, iterations, pool) for seed in seeds]


def _figures(world: World, mornings: Sequence[Problem]) -> ShortageFigures:
    """Tables are by day and station."""
    use = np.array([station.daily_use for station in world.problem.stations])
    stock = np.array([[station.stock for station in morning.stations] for morning in mornings])
    is_told = np.array([[s.expected_day is not None for s in morning.stations] for morning in mornings])
    units = np.array(world.unloaded)
    is_passed_by = (stock == 0) & (units < 0.9 * use)
    passing = (units * (stock >= use)).sum(axis=1) * is_passed_by.any(axis=1)
    weeks = [slice(first, first + 7) for first in range(0, DAYS, 7)]
    dry_days = [station.dry_days for morning in mornings for station in morning.stations]
    relieved = ((stock == 0) & (units > 0))[1:]
    kept = [units[day, j] > 0 or stock[day, j] >= use[j] for day, j in _days_first_told(world)]
    result = outcome("look-ahead", world, WARM_UP_DAYS)
    return ShortageFigures(
        passing_by=100 * max(passing[week].sum() / units[week].sum() for week in weeks),
        longest_dry=int(max(*dry_days, *world.dry_days)),
        kept=100 * float(np.mean(kept)) if kept else math.nan,
        told_ahead=100 * is_told[1:][relieved].mean(),
        worst_share=result.worst_share,
        km_over_floor=result.km / result.floor_km,
    )


def _days_first_told(world: World) -> list[tuple[int, int]]:
    """Each day of the run that a station was the first to hear after a delivery, with that station."""
    told = []
    for number, station in enumerate(world.problem.stations):
        has_heard = False
        for today, plan in enumerate(world.plans):
            if world.unloaded[today][number]:
                has_heard = False
            days = plan.promised_days().get(station.id)
            if days is not None and not has_heard:
                has_heard = True
                told.append((today + days, number))
    return [(day, number) for day, number in told if day < DAYS]


def print_figures(label: str, months: Sequence[ShortageFigures]) -> None:
    """The worst month for passing by and for days dry, and the mean for the rest."""
    passing_by, longest_dry, kept, told_ahead, worst_share, km_over_floor = zip(*months, strict=True)
    print_row(
        label,
        f"{max(passing_by):.1f}",
        max(longest_dry),
        "none told" if math.isnan(mean(kept)) else f"{mean(kept):.1f}",
        f"{mean(told_ahead):.0f}",
        f"{mean(worst_share):.3f}",
        f"{mean(km_over_floor):.3f}",
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="?", type=Path, help="holds each map as NAME.json")
    parser.add_argument("--maps", nargs="+", default=MAPS, help="which of CASES to play")
    parser.add_argument("--seeds", type=int, default=2, help="how many months to play on each map")
    parser.add_argument("--iterations", type=int, default=200, help="of each day's search")
    options = parser.parse_args()
    if options.cases is None:
        cases = invented_maps()
    elif missing := [name for name in options.maps if not (options.cases / f"{name}.json").is_file()]:
        parser.error(f"there is no {missing[0]}.json in {options.cases}")
    else:
        cases = {name: read_case(options.cases, name) for name in options.maps}
    print_machine()
    print_header(f"{DAYS} days, {options.iterations} iterations a day", "Plan", *COLUMNS)
    with Pool() as pool:
        for label, planner, known_ahead in ROWS:
            every_month = []
            for number, (name, case) in enumerate(cases.items()):
                played = play_months(
                    case, number, planner, known_ahead, options.seeds, options.iterations, pool
                )
                print_figures(f"{label}: {name}", played)
                every_month += played
            print_figures(f"{label}: all", every_month)


if __name__ == "__main__":
    main()
