"""Ruin and recreate under simulated annealing. This is what decides quantities: splits, parts and extras.

The ruin follows Christiaens and Vanden Berghe's string removal.
"""

import math
from random import Random

import numpy as np

from planner.search.draft import Draft
from planner.search.effort import Effort
from planner.search.placing import fill
from planner.search.sector import Schedule, Score, Sector

MEAN_RUINED = 7
LONGEST_STRING = 6
HOT, COLD = 0.15, 0.01  # in mean legs


def anneal(
    sector: Sector, schedule: Schedule, effort: Effort, heat: tuple[float, float], rng: Random
) -> Schedule:
    current = best = Draft(sector, schedule)
    current_score = best_score = current.score()
    near = (np.argsort((sector.roads.km + sector.roads.km.T)[:, 1:], kind="stable") + 1).tolist()
    leg_km = sector.km(schedule) / max(1, sum(len(line.places) - 1 for line in current.lines))
    leg_km = leg_km or float(sector.roads.km.mean()) or 1
    unit_km = 20 * leg_km / max(shift.capacity for shift in sector.shifts)
    iteration = 0
    while (spent := effort.spent(iteration)) < 1:
        iteration += 1
        draft = current.copy()
        draft.remove(_strings(draft, near, rng))
        fill(draft, rng)
        score = draft.score()
        temperature = leg_km * COLD * (HOT / COLD) ** (heat[0] + (heat[1] - heat[0]) * spent)
        if (
            _worsening_km(current_score, score, unit_km) <= temperature * rng.expovariate(1)
            and draft.on_time()
        ):
            current, current_score = draft, score
            if score < best_score:
                best, best_score = draft, score
    return best.schedule()


def _worsening_km(old: Score, new: Score, unit_km: float) -> float:
    if new[:2] != old[:2]:
        return -math.inf if new < old else math.inf
    return (new.shortfall - old.shortfall) * unit_km + new.cost_km - old.cost_km


def _strings(draft: Draft, near: list[list[int]], rng: Random) -> set[int]:
    """Runs of consecutive stops, from trips that pass near one station."""
    ruined: set[int] = set()
    wanted = rng.uniform(2, 2 * MEAN_RUINED - 2)
    longest = rng.randint(1, LONGEST_STRING)
    for place in near[rng.randrange(1, len(near))]:
        if len(ruined) >= wanted:
            break
        if place in ruined or not draft.units[place]:
            continue
        places = next(line.places for line in draft.lines if place in line.places)
        first = last = places.index(place)
        for _ in range(rng.randrange(longest)):
            if places[first - 1] and (not places[last + 1] or rng.random() < 0.5):
                first -= 1
            elif places[last + 1]:
                last += 1
        ruined.update(places[first : last + 1])
    return ruined
