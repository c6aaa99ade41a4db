"""The search against the cascade, the open solvers and the best known solutions.

python -m benchmarks.routing [--cases DIR] [--sdvrp DIR] [--cvrp DIR] [--fetch] [--stations 5000] [--seeds N]

docs/benchmarks.md says where the cases and the public instances come from.
"""

import argparse
import sys
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from statistics import mean

from benchmarks import public_data
from benchmarks.instances import Instance, grown_sample, read_case, read_cvrp, read_sdvrp
from benchmarks.peers import PEERS, PYVRP, pyvrp_litres
from benchmarks.report import peak_mb, print_header, print_machine, print_row
from planner import Plan, Problem, solve
from planner.workers.pool import cores

MAPS = ("city", "towns", "plain")
REAL_MAP = "havana"
LIMITED = ("shortage", "short-handed", "restricted")


def searched(problem: Problem, seconds: float, seed: int) -> Plan:
    plan = solve(problem, seconds=seconds, seed=seed)
    if plan.search_failure:
        sys.exit(f"the search failed: {plan.search_failure}")
    return plan


def against_the_cascade(folder: Path, seeds: Sequence[int]) -> None:
    print_header("Urgency on, 5 s", "Map", "Cascade km", "Search km", "Ratio")
    ratios = []
    for name in (*MAPS, REAL_MAP):
        problem = read_case(folder, name)
        cascade_km, km = solve(problem, method="cascade").km, mean(searched(problem, 5, s).km for s in seeds)
        ratios.append(km / cascade_km)
        print_row(name, f"{cascade_km:.1f}", f"{km:.1f}", f"{ratios[-1]:.3f}")
    print_row("mean", "", "", f"{mean(ratios):.3f}")


def against_the_peers(folder: Path, seeds: Sequence[int]) -> None:
    peers = [peer for peer in PEERS if peer.is_installed()]
    names = (f"{peer.name} (cores: {peer.cores})" for peer in peers)
    print_header("Urgency off, 5 s, km", "Map", f"Search (cores: {cores()})", "Its worst seed", *names)
    for name in MAPS:
        problem = read_case(folder, name).model_copy(update={"urgent_slack_minutes": None})
        ours = [searched(problem, 5, seed).km for seed in seeds]
        theirs = (mean(peer.km(problem, 5, seed) for seed in seeds) for peer in peers)
        print_row(name, *(f"{km:.1f}" for km in (mean(ours), max(ours), *theirs)))


def under_limits(folder: Path) -> None:
    print_header("With limits, 5 s: cascade → search", "Case", "Units", "Lowest days of cover", "km")
    for name in LIMITED:
        problem = read_case(folder, name)
        plans = solve(problem, method="cascade"), searched(problem, 5, 0)
        figures = ((plan.units, f"{lowest_cover(problem, plan):.2f}", f"{plan.km:.1f}") for plan in plans)
        print_row(name, *(f"{before} → {after}" for before, after in zip(*figures, strict=True)))


def on_fuel(folder: Path) -> None:
    """The consumptions are those of the case `fuel`, which are invented."""
    columns = "Litres", "PyVRP's", "Fuel given", "Units", "Units for 1.5 days", "Lowest days of cover"
    print_header("Fuel, 5 s: with no limits; and with 5% more than 1.5 days of cover takes", "Map", *columns)
    for name in MAPS:
        problem = read_case(folder, name).model_copy(update={"trucks": read_case(folder, "fuel").trucks})
        free = problem.model_copy(update={"urgent_slack_minutes": None})
        modest = searched(problem.model_copy(update={"cover_days": 1.5, "shift_minutes": 480}), 5, 0)
        fuel = 1.05 * (modest.litres or 0)
        short = searched(problem.model_copy(update={"fuel_litres": fuel, "shift_minutes": 480}), 5, 0)
        litres = searched(free, 5, 0).litres, pyvrp_litres(free, 5, 0), fuel
        cover = f"{lowest_cover(problem, short):.2f}"
        print_row(name, *(f"{figure:.1f}" for figure in litres), short.units, modest.units, cover)


def lowest_cover(problem: Problem, plan: Plan) -> float:
    delivered = plan.delivered()
    return min(station.days_of_cover(delivered[station.id]) for station in problem.stations)


def against_best_known(title: str, instances: Iterable[Instance], seeds: Sequence[int]) -> None:
    print_header(
        f"{title}, 10 s, % above best known", "Instance", f"Search (cores: {cores()})", "PyVRP (cores: 1)"
    )
    gaps = []
    for name, problem, best_known in instances:
        kms = mean(searched(problem, 10, s).km for s in seeds), mean(PYVRP.km(problem, 10, s) for s in seeds)
        gaps.append([100 * (km / best_known - 1) for km in kms])
        print_row(name, *(f"{gap:.2f}" for gap in gaps[-1]))
    print_row("mean", *(f"{mean(column):.2f}" for column in zip(*gaps, strict=True)))


def at_scale(problem: Problem, seconds: float) -> None:
    print_header(
        f"{len(problem.stations)} stations, {seconds} s", "Cascade km", "Search km", "Ratio", "Wall s", "MB"
    )
    started = time.monotonic()
    plan = searched(problem, seconds, 0)
    wall_seconds, cascade_km = time.monotonic() - started, plan.cascade_km or 0
    print_row(
        f"{cascade_km:.0f}", f"{plan.km:.0f}", f"{plan.km / cascade_km:.3f}", f"{wall_seconds:.1f}", peak_mb()
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--cases",
        type=Path,
        help=f"holds {', '.join((*MAPS, REAL_MAP, *LIMITED))}, fuel and tenfold as .json",
    )
    parser.add_argument("--sdvrp", type=Path, help="holds DIMACS split-delivery files and best_known.csv")
    parser.add_argument("--cvrp", type=Path, help="holds VRPLIB .vrp and .sol files")
    parser.add_argument("--stations", type=int, help="grow the sample to this size")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--fetch", action="store_true", help="first download the public data that is lacking")
    options = parser.parse_args()
    public_sets = (
        (options.sdvrp, public_data.SDVRP, "best_known.csv"),
        (options.cvrp, public_data.CVRP, "*.vrp"),
    )
    for folder, data, needed in public_sets:
        if folder and options.fetch:
            public_data.fetch(data, folder)
        if folder and not any(folder.glob(needed)):
            parser.error(f"there is no {needed} in {folder}; --fetch downloads the instances")
    if options.fetch and not (options.sdvrp or options.cvrp):
        parser.error("--fetch needs a folder to fill: --sdvrp DIR or --cvrp DIR")
    seeds = range(options.seeds)
    print_machine()
    if options.cases:
        at_scale(read_case(options.cases, "tenfold"), 30)
        against_the_cascade(options.cases, seeds)
        against_the_peers(options.cases, seeds)
        under_limits(options.cases)
        on_fuel(options.cases)
    if options.sdvrp:
        against_best_known("Split deliveries", read_sdvrp(options.sdvrp), seeds)
    if options.cvrp:
        against_best_known("Whole deliveries", read_cvrp(options.cvrp), seeds)
    if options.stations:
        at_scale(grown_sample(options.stations), 60)


if __name__ == "__main__":
    main()
