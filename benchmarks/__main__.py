"""Reruns the headline figures that need no download, and prints them as the README's table."""

import argparse
import math
import sys
from collections import Counter
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks import phrases, shortage
from benchmarks.maps import invented_maps
from benchmarks.report import print_header, print_machine, print_row
from benchmarks.routing import searched
from benchmarks.soak.audit import audit
from benchmarks.soak.run import SoakSize, soaked
from bot.demo.stage import staged
from planner import solve
from planner.solver import plan_day
from planner.workers.pool import Pool

PHRASES = Path(__file__).parent / "staff_phrases.tsv"


class Effort(NamedTuple):
    search_seconds: float
    seeds: int  # of each search, and months of shortage on each map
    shortage_maps: int
    shortage_iterations: int
    every_nth_phrase: int
    soak: SoakSize


FULL = Effort(5, 2, 3, 200, 1, SoakSize())
QUICK = Effort(1, 1, 1, 30, 10, SoakSize(days=3, stations=16, kills_a_day=4))


def search_against_the_cascade(effort: Effort) -> None:
    ratios = []
    for problem in invented_maps().values():
        km = mean(searched(problem, effort.search_seconds, seed).km for seed in range(effort.seeds))
        ratios.append(km / solve(problem, method="cascade").km)
    print_row(
        f"The search, in {effort.search_seconds} s, for 70 stations",
        f"{min(ratios):.2f} to {max(ratios):.2f} × the km of the published cascade",
        "Three invented maps",
    )


def months_of_shortage(effort: Effort) -> None:
    """Look-ahead beside a plain queue, on the same supplies and sales."""
    maps = list(invented_maps().values())[: effort.shortage_maps]
    results = []
    with Pool() as pool:
        for planner in (plan_day, shortage.plain_queue):
            months = [
                month
                for number, problem in enumerate(maps)
                for month in shortage.play_months(
                    problem, number, planner, True, effort.seeds, effort.shortage_iterations, pool
                )
            ]
            kept = mean(month.kept for month in months)
            results.append(
                f"at most {max(month.longest_dry for month in months)} days dry in a row, "
                + ("no day told, " if math.isnan(kept) else f"{kept:.0f}% of the days told kept, ")
                + f"{mean(month.km_over_floor for month in months):.2f} × the floor of km"
            )
    print_row(
        f"{shortage.DAYS} days of shortage",
        "Look-ahead: {}. A plain queue: {}".format(*results),
        f"Invented maps, supplies and sales; months played: {len(months)}",
    )


def reading_of_phrases(effort: Effort) -> None:
    rows = phrases.read_rows(PHRASES)[:: effort.every_nth_phrase]
    start = phrases.at(phrases.MONDAY, 8, 0)
    with TemporaryDirectory() as folder, staged(Path(folder), start, speed=100) as stage:
        verdicts = phrases.verdicts_of(stage, rows, "4", show=False)
    with_a_fact: Counter[str] = verdicts["clerk"] + verdicts["driver"]
    at_once, after_yes = (with_a_fact[verdict] / with_a_fact.total() for verdict in ("at once", "after yes"))
    wrong = with_a_fact["wrong"] + verdicts["no fact"]["wrong"]
    print_row(
        f"{len(rows):,} messages in everyday words",
        f"Of those with a fact, {at_once:.0%} right at once and {at_once + after_yes:.0%} after at most one "
        f"“sí”. Wrong figures stored: {wrong}",
        "Model-written and model-labelled, and the reader has been mended since it first saw them",
    )


def soak(effort: Effort) -> bool:
    """Returns whether every check passed."""
    with TemporaryDirectory() as folder, soaked(Path(folder), effort.soak) as run:
        found = audit(run.world, run.stage.depot)
        others = {"deliveries split or wrongly joined": found.mismatched.total(), **run.checks()}
    told = found.told.total()
    failures = "".join(f"; {name}: {count}" for name, count in others.items() if count)
    print_row(
        f"{effort.soak.days} untidy days at {effort.soak.stations} stations, with {run.bot.kills} kills "
        "and a failing network",
        f"{told - found.missing.total():,} of {told:,} facts rightly in the books, and "
        f"{found.untold.total()} there that nobody told{failures}",
        f"Invented people; look-ahead, {effort.soak.seconds} s a search",
    )
    return not (found.missing or found.untold or failures)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a small size, only to try it")
    is_quick = parser.parse_args().quick
    effort = QUICK if is_quick else FULL
    print_machine()
    print_header("Measured, at the quick size" if is_quick else "Measured", "What", "Result", "Method")
    search_against_the_cascade(effort)
    months_of_shortage(effort)
    reading_of_phrases(effort)
    if not soak(effort):
        sys.exit("The soak found faults. `python -m benchmarks.soak --chats FOLDER` lists them.")


if __name__ == "__main__":
    main()
