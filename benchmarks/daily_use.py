"""How well daily use is learned: on simulated stations, and on a CSV of real daily sales."""

import argparse
import csv
import random
from collections.abc import Sequence
from pathlib import Path
from statistics import fmean, median, quantiles

from benchmarks import public_data
from planner.daily_use import HISTORY_DAYS, learn
from planner.stock import Entry

MISSING_SHARE = 0.2
TRUCK_ARRIVES = 0.2  # of the way through the selling day


def counted(
    demand: Sequence[float], target: int, missed_trucks: float, chance: random.Random
) -> tuple[list[Entry], int]:
    """A station topped up each morning, unless its truck fails. Also returns the days that it ran out."""
    stock, entries, sell_outs = float(target), [], 0
    for day, wanted in enumerate(demand):
        units = 0 if chance.random() < missed_trucks else max(0, target - round(stock))
        stock = max(0, stock - TRUCK_ARRIVES * wanted) + units
        stock = max(0, stock - (1 - TRUCK_ARRIVES) * wanted)
        sell_outs += stock == 0
        entries += [Entry(day + TRUCK_ARRIVES, units, counted=False)] * bool(units)
        entries += [Entry(day + 1, round(stock), counted=True)] * (chance.random() >= MISSING_SHARE)
    return entries, sell_outs


def simulated_errors(missed_trucks: float, stations: int, days: int = 21) -> tuple[list[float], float]:
    """Signed errors, with the imported figure wrong by up to half. Also the share of days sold out."""
    chance, errors, sell_outs = random.Random(0), [], 0
    for _ in range(stations):
        true = chance.uniform(20, 120)
        demand = [chance.gammavariate(16, true / 16) for _ in range(days)]
        entries, empty = counted(demand, round(3 * true), missed_trucks, chance)
        errors.append(learn(entries, imported=true * chance.uniform(0.5, 1.5)).daily / true - 1)
        sell_outs += empty
    return errors, sell_outs / stations / days


def weekday_factors(past: Sequence[float], ahead: int) -> float:
    """The coming days' share of an average day, judged by the same weekdays in `past` (whole weeks)."""
    return fmean(fmean(past[day::7]) for day in range(ahead)) / (fmean(past) or 1)


def real_errors(sales: Sequence[float], ahead: int) -> dict[str, float]:
    """Mean absolute error over mean sales, forecasting the next days from each day's history."""
    chance, misses = random.Random(0), {"imported": [], "learned": [], "with weekdays": []}
    imported = fmean(sales[:7])
    entries, _sell_outs = counted(sales, round(4 * fmean(sales)), 0, chance)
    for today in range(HISTORY_DAYS, len(sales) - ahead):
        daily = learn([e for e in entries if today - HISTORY_DAYS <= e.day <= today], imported).daily
        weekly = daily * weekday_factors(sales[today - HISTORY_DAYS : today], ahead)
        for name, guess in zip(misses, (imported, daily, weekly), strict=True):
            misses[name].append(abs(guess - fmean(sales[today : today + ahead])))
    return {name: fmean(errors) / fmean(sales) for name, errors in misses.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="holds CSVs: a date, then a column per product")
    parser.add_argument("--fetch", action="store_true", help="first download the public data that is lacking")
    options = parser.parse_args()
    if options.fetch and not options.folder:
        parser.error("--fetch needs a folder to fill")
    if options.fetch:
        public_data.fetch(public_data.SALES, options.folder)
    paths = sorted(options.folder.glob("*.csv")) if options.folder else []
    if options.folder and not paths:
        parser.error(f"there is no .csv file in {options.folder}; --fetch downloads one")
    for missed_trucks in (0, 0.3, 0.6):
        errors, sold_out = simulated_errors(missed_trucks, stations=2000)
        sizes = list(map(abs, errors))
        print(
            f"{sold_out:4.0%} of days sold out: median error {median(sizes):.1%}, 90th percentile "
            f"{quantiles(sizes, n=10)[-1]:.1%}, bias {fmean(errors):+.1%}"
        )
    for path in paths:
        with path.open(newline="") as file:
            _dates, *products = zip(*csv.reader(file), strict=True)
        for name, *sales in products:
            for ahead in (1, 3):
                errors_by_method = real_errors([float(sold or 0) for sold in sales], ahead)
                print(
                    f"{name}, {ahead} ahead:",
                    ", ".join(f"{method} {error:.1%}" for method, error in errors_by_method.items()),
                )


if __name__ == "__main__":
    main()
