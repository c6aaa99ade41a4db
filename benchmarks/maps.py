"""The sample's 70 stations and 13 trucks on three invented maps, which need no file."""

import numpy as np

from benchmarks.instances import KM_PER_DEGREE, grown_sample
from bot.depot.sample import sample_problem
from planner import Problem

VILLAGES = 7


def invented_maps() -> dict[str, Problem]:
    """By name: the sample's city, villages 10 to 45 km out, and stations scattered within 25 km."""
    sample = sample_problem()
    return {
        "sample": sample,
        "villages": _in_villages(sample),
        "scattered": grown_sample(len(sample.stations), radius_km=25),
    }


def _in_villages(sample: Problem) -> Problem:
    rng = np.random.default_rng(0)
    reach, angle = rng.uniform(10, 45, VILLAGES), rng.uniform(0, 2 * np.pi, VILLAGES)
    centres = reach[:, None] * np.column_stack([np.sin(angle), np.cos(angle)])
    stations = []
    for number, station in enumerate(sample.stations):
        km_from_depot = rng.normal(centres[number % VILLAGES], 1.5)
        lat, lon = (sample.depot.point + km_from_depot / KM_PER_DEGREE).tolist()
        stations.append(station.model_copy(update={"lat": lat, "lon": lon}))
    return sample.model_copy(update={"stations": tuple(stations)})
