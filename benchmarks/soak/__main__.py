"""Prints the soak's figures, and what went wrong if anything did."""

import argparse
import os
import sys
import time
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import soak
from benchmarks.soak.audit import Audit, audit
from benchmarks.soak.run import Soak, soaked


def _table(title: str, figures: Mapping[str, int]) -> None:
    print(f"\n{title}", *(f"  {name:44}{figure:6d}" for name, figure in figures.items()), sep="\n")


def report(run: Soak, found: Audit) -> bool:
    """Returns whether all is well."""
    _table("Faults", {"kills": run.bot.kills, **run.faults})
    _table("Untidiness", dict(sorted(run.world.mishaps.items())))
    _table("Facts told", Counter(entry.kind for entry in found.told.elements()))
    totals = {
        "messages and taps": sum(person.sent for person in run.people),
        "doubts that the bot asked about": sum(person.questions for person in run.people),
        "facts told": found.told.total(),
        "deliveries told of": found.deliveries,
        "plans due": len(run.planned),
        "routes": run.routes,
    }
    _table("In all", totals)
    wrong = {
        "told, and not in the books": found.missing,
        "in the books, and not told": found.untold,
        "deliveries split or wrongly joined": found.mismatched,
    }
    checks = {name: entries.total() for name, entries in wrong.items()} | run.checks()
    _table("Audit", checks)
    print(f"\n{'Error, in cylinders':48}    mean  median    95th    bias")
    for name, figures in run.errors.summary().items():
        print(f"  {name:46}", *(f"{figure:8.1f}" for figure in figures), sep="")
    shelves = run.world.shelves.values()
    print(
        f"A station sells {sum(shelf.usual_sales for shelf in shelves) / len(shelves):.0f} a day on average."
    )
    for name, entries in wrong.items():
        for entry in entries.elements():
            print(f"{name}:", *entry)
    return not any(checks.values())


def main() -> None:
    parser = argparse.ArgumentParser(description=soak.__doc__)
    parser.add_argument("--days", type=int, default=30)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--method", default="search")
    parser.add_argument("--stations", type=int, default=70)
    parser.add_argument("--untidiness", type=float, default=1, help="multiplies the chance of each mishap")
    began = time.monotonic()
    with TemporaryDirectory() as folder, soaked(Path(folder), **vars(parser.parse_args())) as run:
        is_well = report(run, audit(run.world, run.stage.depot))
    seconds, load = time.monotonic() - began, os.getloadavg()[1]
    print(f"\n{seconds:.0f} s, {sum(os.times()[:4]):.0f} s of processor time; load average {load:.1f}")
    sys.exit(not is_well)


if __name__ == "__main__":
    main()
