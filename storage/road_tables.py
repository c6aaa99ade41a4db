"""From a road table with gaps to the finite one that a plan needs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from planner.problem import Floats
from planner.roads import DEPOT, great_circle_km
from storage.records import RoadTable

MOST_PLACES = 2001  # the depot and 2,000 stations: 64 MB of km and minutes


@dataclass(frozen=True)
class FilledRoads:
    ids: tuple[str, ...]  # the depot, then the stations that can be reached
    km: Floats
    minutes: Floats | None
    estimated: bool  # the table did not know some pair


def fill_roads(
    table: RoadTable,
    ids: Sequence[str],
    points: Sequence[tuple[float, float] | None],
    detour: float,
    speed_kmh: float,
) -> FilledRoads:
    """`ids[0]` is the depot. A pair with no road, or with no way to guess one, goes by way of it."""
    km = _picked(table.km, table.ids, ids)
    minutes = None if table.minutes is None else _picked(table.minutes, table.ids, ids)
    if minutes is not None:
        km[np.isinf(minutes)] = np.inf
    if (unknown := np.isnan(km)).any():
        km[unknown] = great_circle_km(points)[unknown] * detour
    reached = np.isfinite(km[DEPOT]) & np.isfinite(km[:, DEPOT])
    kept = np.ix_(reached, reached)
    if minutes is not None:
        minutes = _by_way_of_depot(
            np.where(np.isnan(minutes) | np.isinf(km), km * 60 / speed_kmh, minutes)[kept]
        )
    return FilledRoads(
        ids=tuple(place for place, ok in zip(ids, reached, strict=True) if ok),
        km=_by_way_of_depot(km[kept]),
        minutes=minutes,
        estimated=bool(unknown[kept].any()),
    )


def _picked(figures: Floats, held: Sequence[str], wanted: Sequence[str]) -> Floats:
    numbers = {place: number for number, place in enumerate(held)}
    order = [numbers.get(place, -1) for place in wanted]  # -1 is the padding
    picked = np.pad(figures, (0, 1), constant_values=np.nan)[np.ix_(order, order)]
    np.fill_diagonal(picked, 0)
    return picked


def _by_way_of_depot(figures: Floats) -> Floats:
    return np.where(np.isfinite(figures), figures, figures[:, DEPOT, None] + figures[DEPOT])
