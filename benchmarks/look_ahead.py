"""Look-ahead against the cascade over 28 simulated days: python -m benchmarks.look_ahead CASES_DIR"""

import argparse
import math
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from benchmarks.instances import read_case
from benchmarks.report import print_header, print_machine, print_row
from planner import Problem
from planner.simulation import Strategy, simulate

MAPS = ("city", "towns")
FORMATS = (".3f", ".2f", ".0f", ".3f", ".3f")


class Setting(NamedTuple):
    name: str
    room_days: int | None = None
    missing: float = 0
    miscounted: float = 0
    strategy: Strategy = "look-ahead"


SETTINGS = (
    Setting("Top-up by the search, for comparison", strategy="search"),
    Setting("Room for three days"),
    Setting("Room for six days", room_days=6),
    Setting("20% of reports missing, 10% miscounted", missing=0.2, miscounted=0.1),
)


def prepared(problem: Problem, room_days: int | None) -> Problem:
    stations = tuple(
        station.model_copy(update={"capacity": room_days and math.ceil(room_days * station.daily_use)})
        for station in problem.stations
    )
    return problem.model_copy(update={"stations": stations, "shift_minutes": 480})


def figures(problem: Problem, setting: Setting, seed: int) -> tuple[float, ...]:
    result = simulate(
        prepared(problem, setting.room_days),
        seed=seed,
        missing=setting.missing,
        miscounted=setting.miscounted,
        strategies=("cascade", setting.strategy),
    )
    cascade, rival = result.outcomes
    return (
        rival.km_per_unit / cascade.km_per_unit,
        rival.km / rival.floor_km,
        rival.stops / (result.days - result.warm_up_days),
        100 * rival.lost_sales / rival.demand,
        100 * cascade.lost_sales / cascade.demand,
    )


def print_means(label: str, runs: list[tuple[float, ...]]) -> None:
    print_row(label, *map(format, map(mean, zip(*runs, strict=True)), FORMATS))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", type=Path, help="holds city.json and towns.json")
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    print_machine()
    for setting in SETTINGS:
        columns = (
            "km per unit ÷ cascade's",
            "km ÷ floor",
            "Stops a day",
            "% of demand lost",
            "% the cascade loses",
        )
        print_header(setting.name, "Map", *columns)
        runs = []
        for name in MAPS:
            runs += [figures(read_case(options.cases, name), setting, seed) for seed in range(options.seeds)]
            print_means(name, runs[-options.seeds :])
        print_means("mean", runs)


if __name__ == "__main__":
    main()
