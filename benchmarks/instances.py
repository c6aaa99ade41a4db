"""Benchmark problems: read from public formats, or grown from the sample on an invented map."""

import csv
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from bot.depot.sample import sample_problem
from planner import Problem
from planner.problem import Floats

KM_PER_DEGREE = 111


class Instance(NamedTuple):
    name: str
    problem: Problem
    best_known: float


def read_case(folder: Path, name: str) -> Problem:
    return Problem.model_validate_json((folder / f"{name}.json").read_bytes())


def read_cvrp(folder: Path) -> Iterator[Instance]:
    """VRPLIB `.vrp` files, each beside its `.sol`."""
    import vrplib  # of the `peers` extra, which the other benchmarks do without

    for path in sorted(folder.glob("*.vrp")):
        read = vrplib.read_instance(path, compute_edge_weights=False)
        problem = _routing_problem(read["node_coord"], read["demand"][1:].tolist(), read["capacity"])
        yield Instance(path.stem, problem, vrplib.read_solution(path.with_suffix(".sol"))["cost"])


def read_sdvrp(folder: Path) -> Iterator[Instance]:
    """The DIMACS split-delivery files that `best_known.csv` lists."""
    for row in csv.DictReader((folder / "best_known.csv").read_text(encoding="utf-8").splitlines()):
        size, capacity, *rest = map(int, (folder / row["file"]).read_text(encoding="utf-8").split())
        points = np.reshape(rest[size : 3 * size + 2], (-1, 2))
        yield Instance(
            row["instance"], _routing_problem(points, rest[:size], capacity), float(row["best_known"])
        )


def _routing_problem(points: Floats, demands: Sequence[int], capacity: int) -> Problem:
    """Both sets round each distance to a whole number, and have no clock and no limit on trucks."""
    trucks = 2 * sum(demands) // capacity + 1
    return Problem(
        cover_days=1,
        urgent_slack_minutes=None,
        trucks=[{"id": number, "capacity": capacity} for number in range(trucks)],
        stations=[{"id": number, "stock": 0, "daily_use": units} for number, units in enumerate(demands)],
        km=np.floor(np.linalg.norm(points[:, None] - points, axis=2) + 0.5),
    )


def grown_sample(stations: int, radius_km: float = 40, seed: int = 0) -> Problem:
    """The sample's stations and trucks, repeated in proportion, and scattered evenly around the depot."""
    sample, rng = sample_problem(), np.random.default_rng(seed)
    reach, angle = radius_km / KM_PER_DEGREE * np.sqrt(rng.random(stations)), 2 * np.pi * rng.random(stations)
    points = sample.depot.point + reach[:, None] * np.column_stack([np.sin(angle), np.cos(angle)])
    trucks = round(stations * len(sample.trucks) / len(sample.stations))
    return Problem(
        depot=sample.depot,
        trucks=[{"id": n, "capacity": sample.trucks[n % len(sample.trucks)].capacity} for n in range(trucks)],
        stations=[
            sample.stations[n % len(sample.stations)].model_copy(
                update={"id": str(n), "lat": lat, "lon": lon}
            )
            for n, (lat, lon) in enumerate(points.tolist())
        ],
    )
