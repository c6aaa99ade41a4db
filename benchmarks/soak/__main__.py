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
from benchmarks.soak.run import Soak, SoakSize, soaked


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
    parser.add_argument("--days", type=int, default=SoakSize.days)
    parser.add_argument("--stations", type=int, default=SoakSize.stations)
    parser.add_argument("--kills-a-day", type=int, default=SoakSize.kills_a_day)
    parser.add_argument("--untidiness", type=float, default=1, help="multiplies the chance of each mishap")
    parser.add_argument("--method", choices=("search", "cascade"), default=SoakSize.method)
    parser.add_argument("--seconds", type=float, default=SoakSize.seconds, help="of each search")
    parser.add_argument("--seed", type=int, default=SoakSize.seed)
    parser.add_argument("--chats", type=Path, help="a folder that gets each phone's chat, to trace a fault")
    options = vars(parser.parse_args())
    chats, began = options.pop("chats"), time.monotonic()
    with TemporaryDirectory() as folder, soaked(Path(folder), SoakSize(**options)) as run:
        is_well = report(run, audit(run.world, run.stage.depot))
        if chats:
            chats.mkdir(parents=True, exist_ok=True)
            for person in run.people:
                (chats / f"{person.phone.name}.txt").write_text("\n".join(person.chat), encoding="utf-8")
    seconds, load = time.monotonic() - began, os.getloadavg()[1]
    print(f"\n{seconds:.0f} s; load average {load:.1f}")
    sys.exit(not is_well)


if __name__ == "__main__":
    main()
