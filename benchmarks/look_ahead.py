"""Look-ahead over simulated weeks: python -m benchmarks.look_ahead CASES [TABLE...]

CASES holds problem files; docs/benchmarks.md says where they come from.
"""

import argparse
import math
from collections import Counter
from collections.abc import Iterator
from itertools import combinations
from pathlib import Path
from statistics import mean

import numpy as np

from benchmarks.instances import read_case
from benchmarks.report import peak_mb, print_header, print_machine, print_row
from planner import Plan, Problem
from planner.simulation import WARM_UP_DAYS, Strategy, outcome, played
from planner.timing import trip_times
from planner.world import World

MAPS = ("city", "towns", "havana")
AS_IN_THE_BOT = {"least_drop": 10, "stop_km": 0.5, "even_work": True}
COLUMNS = (
    "km ÷ floor",
    "Stops a day",
    "Units a day",
    "% of demand lost",
    "Worst share",
    "Longest wait",
    "% of days kept",
)


def case(folder: Path, name: str, room_days: int | None = None, **terms: object) -> Problem:
    problem = read_case(folder, name)
    stations = tuple(
        station.model_copy(update={"capacity": room_days and math.ceil(room_days * station.daily_use)})
        for station in problem.stations
    )
    return problem.model_copy(update={"stations": stations, "shift_minutes": 480} | terms)


def play(
    problem: Problem, days: int, iterations: int, strategy: Strategy = "look-ahead", **chance: float
) -> World:
    """Counts of iterations give the same figures on any machine."""
    return played(problem, [strategy], days, iterations=iterations, **chance)[strategy]


def print_outcome(label: str, world: World) -> None:
    result, days = outcome("look-ahead", world, WARM_UP_DAYS), len(world.daily) - WARM_UP_DAYS
    print_row(
        label,
        f"{result.km / result.floor_km:.3f}",
        f"{result.stops / days:.0f}",
        f"{result.units / days:.0f}",
        f"{100 * result.lost_sales / result.demand:.3f}",
        f"{result.worst_share:.2f}",
        result.longest_wait_days,
        "" if result.expected_day_kept is None else f"{100 * result.expected_day_kept:.0f}",
    )


def plenty(folder: Path) -> None:
    print_header("Room for three days; 28 days, 1,000 iterations a day", "Map", *COLUMNS)
    for name in MAPS:
        print_outcome(name, play(case(folder, name), 28, 1000))


def variants(folder: Path) -> None:
    print_header("28 days, 200 iterations a day", "Setting", *COLUMNS)
    for name in MAPS[:2]:
        print_outcome(f"{name}, top-up", play(case(folder, name), 28, 200, "search"))
        print_outcome(f"{name}, room for six days", play(case(folder, name, 6), 28, 200))
        print_outcome(f"{name}, poor reports", play(case(folder, name), 28, 200, missing=0.2, miscounted=0.1))


def stretched(folder: Path) -> None:
    fuel = case(folder, "fuel")
    cases = {
        "fuel": fuel,
        "short-handed": case(folder, "short-handed"),
        "city, 25 litres": case(folder, "city", trucks=fuel.trucks, fuel_litres=25),
        "havana, two trucks": case(folder, "havana", trucks=fuel.trucks[:2]),
    }
    print_header(
        "Station-days left under a day of cover; 14 days, 100 iterations", "Case", "Top-up", "Look-ahead"
    )
    for label, problem in cases.items():
        print_row(
            label, *(left_low(play(problem, 14, 100, strategy)) for strategy in ("search", "look-ahead"))
        )


def left_low(world: World) -> int:
    stations = world.problem.stations
    stock, low = np.array([station.stock for station in stations]), 0
    for unloaded, demand, lost in zip(world.unloaded, world.demand, world.lost, strict=True):
        low += np.count_nonzero(stock + unloaded < [station.daily_use for station in stations])
        stock += unloaded - demand + lost
    return int(low)


def fleet(folder: Path) -> None:
    """The simulator tells the planner of `days_out` only with `even_work`, which costs km of its own."""
    columns = "Litres a unit", "Fewest days out", "Most days out"
    print_header("Fuel to spare; 14 days, 100 iterations", "even_work", *columns)
    for even_work in (False, True):
        problem = case(folder, "city", trucks=read_case(folder, "fuel").trucks, even_work=even_work)
        world = play(problem, 14, 100)
        result = outcome("look-ahead", world, 0)
        outings = Counter(route.truck for plan in world.plans for route in plan.routes)
        days_out = [outings[truck.id] for truck in problem.trucks]
        print_row(even_work, f"{(result.litres or 0) / result.units:.5f}", min(days_out), max(days_out))


def large(folder: Path) -> None:
    print_header("700 stations; 7 days, 10,000 iterations a day", "Case", *COLUMNS)
    print_outcome("tenfold", play(case(folder, "tenfold"), 7, 10_000))
    print(f"\nPeak of the largest process: {peak_mb()} MB")


def drivable(folder: Path) -> None:
    columns = "Small pieces", "Third stops", "Two at once", "Longest ÷ mean", "Its worst day", "% same truck"
    print_header("The bot's defaults; 10 days, 200 iterations a day", "Map", *columns, "km a unit ÷ without")
    for name in MAPS:
        problem = case(folder, name, **AS_IN_THE_BOT)
        world, plain = play(problem, 10, 200), play(case(folder, name), 10, 200)
        odd = Counter(kind for plan in world.plans for kind in odd_stops(problem, plan))
        uneven = [longest_over_mean(problem, plan) for plan in world.plans]
        ours, theirs = (outcome("look-ahead", run, 0).km_per_unit for run in (world, plain))
        print_row(
            name,
            *(odd[kind] for kind in ("small", "third", "at once")),
            f"{mean(uneven):.2f}",
            f"{max(uneven):.2f}",
            f"{100 * mean(by_the_same_truck(world.plans)):.0f}",
            f"{ours / theirs:.3f}",
        )


def odd_stops(problem: Problem, plan: Plan) -> Iterator[str]:
    for station in problem.stations:
        stops = [stop for route in plan.routes for stop in route.stops() if stop.station == station.id]
        yield from ("small" for stop in stops if stop.units < problem.least_drop and len(stops) > 1)
        yield from ("third" for _ in stops[2:])
        yield from (
            "at once" for a, b in combinations(stops, 2) if abs(a.minute - b.minute) < problem.stop_minutes
        )


def longest_over_mean(problem: Problem, plan: Plan) -> float:
    minutes = [trips[-1].home_minute for trips in trip_times(problem, plan).values()]
    return max(minutes) / mean(minutes)


def by_the_same_truck(plans: list[Plan]) -> Iterator[bool]:
    """For each stop, whether its truck made the station's largest stop on the visit before."""
    last: dict[str, str] = {}
    for plan in plans:
        stops = sorted(
            (stop.units, stop.station, route.truck) for route in plan.routes for stop in route.stops()
        )
        yield from (last[station] == truck for _, station, truck in stops if station in last)
        last |= {station: truck for _, station, truck in stops}


TABLES = {table.__name__: table for table in (plenty, variants, stretched, fleet, drivable, large)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "cases", type=Path, help=f"holds {', '.join(MAPS)}, short-handed, fuel and tenfold as .json"
    )
    parser.add_argument("tables", nargs="*", help=f"any of {', '.join(TABLES)}; by default all")
    options = parser.parse_args()
    if unknown := set(options.tables) - set(TABLES):
        parser.error(f"there is no table {', '.join(sorted(unknown))}")
    print_machine()
    for name in options.tables or TABLES:
        TABLES[name](options.cases)


if __name__ == "__main__":
    main()
