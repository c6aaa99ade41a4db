"""The week search on the DIMACS inventory-routing instances.

python -m benchmarks.irp FOLDER [--fetch] [--seconds S | --iterations N] [--out DIR]

FOLDER holds instances of the 12th DIMACS challenge, as in github.com/sbeyer/plaisir, and a best_known.csv.
"Whole horizon" plans all days at once by the benchmark's costs, which no depot runs. "Rolling" plans each
morning as look-ahead does, and knows nothing of holding costs.
"""

import argparse
import csv
import json
import math
from dataclasses import replace
from pathlib import Path
from random import Random
from statistics import mean
from typing import NamedTuple, Self

import numpy as np

from benchmarks import public_data
from benchmarks.report import print_header, print_machine, print_row
from planner import Problem, solve
from planner.demand import Ask, Demand, allowances
from planner.look_ahead import week_demand
from planner.outlook import outlooks
from planner.problem import Floats, Ints
from planner.roads import Roads
from planner.search.model import SearchModel
from planner.search.rounds import Annealer
from planner.search.starts import routes_of, tours_by_day
from planner.workers.pool import Pool

Deliveries = list[list[list[tuple[int, int]]]]  # days, trips, (customer, units)


class Instance(NamedTuple):
    """Arrays have the depot first. Its use is minus its production."""

    days: int
    capacity: int
    trucks: int
    km: Floats
    stock: Ints
    most: Ints
    least: Ints
    use: Ints
    holding: Floats

    @classmethod
    def read(cls, path: Path) -> Self:
        lines = [line.split() for line in path.read_text(encoding="utf-8").splitlines() if line.strip()]
        _, days, capacity, trucks = map(int, lines[0])
        *depot, production, holding = lines[1]
        rows = np.array([[*depot, 0, 0, -float(production), holding], *lines[2:]], dtype=float)
        km = np.floor(np.linalg.norm(rows[:, None, 1:3] - rows[:, 1:3], axis=2) + 0.5)
        return cls(days, capacity, trucks, km, *rows[:, 3:7].astype(np.int64).T, rows[:, 7])

    def model(self) -> SearchModel:
        """The benchmark's rules as the search's terms. The depot's stock is left to `cost` to check."""
        problem = Problem(
            trucks=[{"id": number, "capacity": self.capacity} for number in range(self.trucks)],
            stations=[{"id": number, "stock": 0, "daily_use": 0} for number in range(1, len(self.km))],
            km=self.km,
        )
        asks = [[self._ask(customer, day) for day in range(self.days)] for customer in range(1, len(self.km))]
        demand = Demand(asks, allowances(problem, self.days), {}, one_stop=True, one_trip=True)
        return SearchModel.of(problem, Roads.of(problem), demand)

    def _ask(self, customer: int, day: int) -> Ask:
        stock, most, least, use, holding = (column[customer] for column in self[4:])
        return Ask(
            owed=max(0, (day + 1) * use + least - stock),
            most=day * use + most - stock,
            most_that_day=most,
            worth_km=(self.holding[0] - holding) * (self.days - day),
        )

    def morning(self, day: int, stock: Ints) -> Problem:
        """That day as a depot would give it. Sales are certain, and end with the horizon."""
        stations = [
            {
                "id": customer,
                "stock": max(0, int(stock[customer] - self.least[customer])),
                "capacity": int(self.most[customer] - self.least[customer]),
                "daily_use": int(self.use[customer]),
                "use_variation": 0,
                "selling_days": [day + later < self.days for later in range(self.days + 14)],
            }
            for customer in range(1, len(self.km))
        ]
        trucks = [{"id": number, "capacity": self.capacity} for number in range(self.trucks)]
        # The benchmark has no clock, so distances must not count as a late arrival.
        return Problem(
            trucks=trucks, stations=stations, km=self.km, speed_kmh=10**6, urgent_slack_minutes=None
        )

    def cost(self, deliveries: Deliveries) -> float:
        """By the benchmark's own rules, and NaN if one is broken."""
        stock, cost = self.stock.copy(), 0.0
        for trips in deliveries:
            visited = [customer for trip in trips for customer, _ in trip]
            loads = [sum(units for _, units in trip) for trip in trips]
            for trip in trips:
                way = [0, *(customer for customer, _ in trip), 0]
                cost += self.km[way[:-1], way[1:]].sum()
                stock[way[1:-1]] += [units for _, units in trip]
            stock[0] -= sum(loads)
            fits = max(loads, default=0) <= self.capacity and (stock <= self.most)[1:].all()
            stock -= self.use
            if (
                not fits
                or len(trips) > self.trucks
                or len(set(visited)) < len(visited)
                or (stock < self.least).any()
            ):
                return math.nan
            cost += stock @ self.holding
        return float(cost)


def searched(model: SearchModel, pool: Pool, options: argparse.Namespace, share: float = 1) -> Deliveries:
    """The model's deliveries, for that share of the effort."""
    iterations = None if options.iterations is None else round(share * options.iterations)
    annealer = Annealer(model, pool, Random(options.seed), share * options.seconds, iterations)
    return [
        [[(drop.station + 1, drop.units) for drop in trip] for tour in tours for trip in tour]
        for tours in tours_by_day(model, annealer.best([routes_of(model, [])]).routes)
    ]


def rolled(instance: Instance, pool: Pool, options: argparse.Namespace) -> Deliveries:
    """Each day is the first of a week planned by look-ahead, held to one trip a truck and one visit."""
    stock, deliveries = instance.stock.copy(), []
    for day in range(instance.days):
        problem = instance.morning(day, stock)
        roads = Roads.of(problem)
        week = week_demand(problem, roads, outlooks(problem, roads), solve(problem, method="cascade"))
        model = SearchModel.of(problem, roads, replace(week.demand, one_stop=True, one_trip=True))
        deliveries.append(searched(model, pool, options, 1 / instance.days)[0])
        for customer, units in (stop for trip in deliveries[-1] for stop in trip):
            stock[customer] += units
        stock -= instance.use
    return deliveries


def best_known(folder: Path) -> dict[str, float]:
    listed = folder / "best_known.csv"
    rows = csv.DictReader(listed.read_text(encoding="utf-8").splitlines() if listed.exists() else [])
    return {row["instance"]: float(row["best_known"]) for row in rows}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds .dat files and, if there is one, best_known.csv")
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--iterations", type=int, help="in place of seconds")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--out", type=Path, help="gets INSTANCE.json: days, trips, [customer, units]")
    parser.add_argument("--fetch", action="store_true", help="first download the public data that is lacking")
    options = parser.parse_args()
    if options.fetch:
        public_data.fetch(public_data.IRP, options.folder)
    if not (paths := sorted(options.folder.glob("*.dat"))):
        parser.error(f"there is no .dat file in {options.folder}; --fetch downloads them")
    records, gaps = best_known(options.folder), []
    print_machine()
    print_header(
        "Inventory routing, % above best known", "Instance", "Best known", "Whole horizon", "Rolling"
    )
    with Pool() as pool:
        for path in paths:
            instance, record = Instance.read(path), records.get(path.stem, math.nan)
            deliveries = searched(instance.model(), pool, options)
            if options.out:
                options.out.mkdir(parents=True, exist_ok=True)
                (options.out / f"{path.stem}.json").write_text(json.dumps(deliveries), encoding="utf-8")
            costs = instance.cost(deliveries), instance.cost(rolled(instance, pool, options))
            gaps.append([100 * (cost / record - 1) for cost in costs])
            print_row(path.stem, f"{record:.2f}", *(f"{gap:.2f}" for gap in gaps[-1]))
    print_row("mean", "", *(f"{mean(column):.2f}" for column in zip(*gaps, strict=True)))


if __name__ == "__main__":
    main()
