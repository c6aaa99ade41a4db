"""Streets from a map file: how true the distances are, and how time and memory grow.

    python -m benchmarks.streets [FOLDER]

FOLDER holds one .osm.pbf, points.csv (lat, lon), and two tables between those points with no headers:
shortest_metres.csv and fastest_metres.csv. Its first point stands for the depot.
`python -m benchmarks.public_data` says where the one that was measured came from.
"""

import argparse
import csv
import math
import random
import resource
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

import numpy as np
import osmium
from osmium.osm.mutable import Node, Way

from benchmarks.report import print_header, print_machine, print_row
from planner.problem import Floats
from storage.streets.network import KM_PER_DEGREE, Point
from storage.streets.reading import read_streets
from storage.streets.street_map import StreetMap

DEPOT = (20.0, -75.8)
NODES, PLACES = 125_000, 71
STEP_KM, STEPS_TO_A_BLOCK = 0.04, 3
COLUMNS = ("Map", "Nodes kept", "Kept, MB", "Import, CPU s", "A moved station, CPU s", "Peak memory, MB")


class Trial(NamedTuple):
    nodes: int
    kept_bytes: int
    seconds: float
    moved_seconds: float
    peak_mb: float
    km: Floats


def take_streets(file: Path, points: list[Point]) -> Trial:
    began = time.process_time()
    streets = read_streets(file, points[0], points)
    survey = streets.survey(points)
    imported = time.process_time()
    StreetMap(streets.digest, streets.packed_network, streets.packed_scenery).survey(
        [*points[:-1], (points[-1][0] + 0.001, points[-1][1])], survey
    )
    moved = time.process_time()
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    nodes = len(streets.network.places)
    return Trial(nodes, len(streets.packed_network), imported - began, moved - imported, peak_mb, survey.km)


def measure(label: str, file: Path, points: list[Point]) -> Trial:
    """In a process of its own, so that the processor time and peak memory are this map's."""
    with ProcessPoolExecutor(1, get_context("forkserver")) as pool:
        trial = pool.submit(take_streets, file, points).result()
    figures = (trial.kept_bytes / 1e6, trial.seconds, trial.moved_seconds)
    print_row(label, trial.nodes, *(f"{figure:.1f}" for figure in figures), round(trial.peak_mb))
    return trial


def write_towns(file: Path, nodes: int, towns: int) -> list[Point]:
    """Square towns of that many nodes, 200 km apart. Returns places in the first."""
    blocks = round(math.sqrt(nodes / (2 * STEPS_TO_A_BLOCK - 1)))
    side, step, chance = blocks * STEPS_TO_A_BLOCK + 1, STEP_KM / KM_PER_DEGREE, random.Random(0)
    with osmium.SimpleWriter(str(file), overwrite=True) as writer:
        for town, row, column in np.ndindex(towns, side, side):
            if not (row % STEPS_TO_A_BLOCK and column % STEPS_TO_A_BLOCK):
                north, east = (step * (n - side / 2 + chance.random() / 3) for n in (row, column))
                place = DEPOT[1] + east + 2 * town, DEPOT[0] + north
                writer.add_node(Node(id=1 + (town * side + row) * side + column, location=place))
        ways = (way for town in range(towns) for way in _ways(town, side))
        for number, (ids, tags) in enumerate(ways, 1):
            writer.add_way(Way(id=number, nodes=ids, tags=tags))
    offsets = np.random.default_rng(0).uniform(-1, 1, (PLACES - 1, 2)) * step * side / 2
    return [DEPOT, *map(tuple, (DEPOT + offsets).tolist())]


def _ways(town: int, side: int) -> list[tuple[list[int], dict[str, str]]]:
    """Two blocks long. Every tenth street is an avenue, and of the rest a third are one-way."""
    ids = 1 + town * side**2 + np.arange(side**2).reshape(side, side)
    ways, length = [], 2 * STEPS_TO_A_BLOCK
    for streets in (ids[::STEPS_TO_A_BLOCK], ids.T[::STEPS_TO_A_BLOCK]):
        for number, street in enumerate(streets):
            oneway = {1: "yes", 4: "-1"}.get(number % 6, "no")
            tags = {"highway": "residential", "oneway": oneway} if number % 10 else {"highway": "primary"}
            ways += [
                (street[start : start + length + 1].tolist(), tags) for start in range(0, side - 1, length)
            ]
    return ways


def real_map(folder: Path) -> None:
    with (folder / "points.csv").open(encoding="utf-8") as file:
        points = [(float(row["lat"]), float(row["lon"])) for row in csv.DictReader(file)]
    print_header(f"A real map, {len(points)} places", *COLUMNS)
    km = measure(folder.name, next(folder.glob("*.osm.pbf")), points).km
    tables = [
        np.loadtxt(folder / f"{kind}_metres.csv", delimiter=",") / 1000 for kind in ("shortest", "fastest")
    ]
    close = (km >= 0.95 * np.minimum(*tables)) & (km <= 1.05 * np.maximum(*tables))
    share = close[~np.eye(len(km), dtype=bool)].mean()
    print(f"\n{share:.1%} of pairs are within 5% of the range between the shortest and the fastest table.")


def growth() -> None:
    print_header(f"Generated maps, {PLACES} places", *COLUMNS)
    maps = {"One town": (NODES, 1), "Ten times as large": (10 * NODES, 1), "Ten towns, one near": (NODES, 10)}
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "map.osm.pbf"
        small, large, _country = (
            measure(name, file, write_towns(file, *size)) for name, size in maps.items()
        )
    time_ratio, memory_ratio = large.seconds / small.seconds, large.peak_mb / small.peak_mb
    print(f"\nTen times the streets: {time_ratio:.1f} × the time, {memory_ratio:.1f} × the memory.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path)
    folder = parser.parse_args().folder
    print_machine()
    if folder:
        real_map(folder)
    growth()


if __name__ == "__main__":
    main()
