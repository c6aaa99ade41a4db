"""Ruin and recreate under simulated annealing. This is what finds the splits, the parts and the extras."""

import math
from random import Random
from typing import NamedTuple

import numpy as np

from planner.search.draft import Draft
from planner.search.effort import Effort
from planner.search.job import Heat
from planner.search.placing import refill
from planner.search.sector import Schedule, Score, Sector, visits_of

NEIGHBOURHOOD = 10  # stations that may take the room that a ruin frees
TRADE_CHANCE = 0.5
LOAD_LEGS = 20  # what a truckload left undelivered counts for while annealing, in mean legs


class Temper(NamedTuple):
    """How boldly to move. Temperatures are in mean legs between stops, so they suit any map."""

    hot_legs: float
    cold_legs: float
    most_ruined: int
    longest_string: int

    def legs(self, heat: float) -> float:
        return self.cold_legs * math.pow(self.hot_legs / self.cold_legs, heat)


# A clock rules out most small moves, so getting anywhere takes larger ones.
TIMED = Temper(hot_legs=0.7, cold_legs=0.02, most_ruined=12, longest_string=5)
UNTIMED = Temper(hot_legs=0.2, cold_legs=0.03, most_ruined=8, longest_string=3)


def anneal(sector: Sector, schedule: Schedule, effort: Effort, heat: Heat, rng: Random) -> Schedule:
    current = best = Draft(sector, schedule)
    current_score = best_score = current.score()
    nearest = (np.argsort((sector.roads.km + sector.roads.km.T)[1:, 1:], kind="stable") + 1).tolist()
    leg_km = _mean_leg_km(sector, schedule)
    unit_km = LOAD_LEGS * leg_km / max(shift.capacity for shift in sector.shifts)
    temper, iteration = TIMED if current.timed else UNTIMED, 0
    while (spent := effort.spent(iteration)) < 1:
        iteration += 1
        draft = _rebuilt(current, rng.choice(nearest), temper, rng)
        score = draft.score()
        tolerated_km = leg_km * temper.legs(heat[0] + (heat[1] - heat[0]) * spent) * rng.expovariate(1)
        if _worsening_km(current_score, score, unit_km) <= tolerated_km and draft.on_time():
            current, current_score = draft, score
            if score < best_score:
                best, best_score = draft, score
    return best.schedule()


def _mean_leg_km(sector: Sector, schedule: Schedule) -> float:
    legs = sum(1 for _ in visits_of(schedule)) + sum(map(len, schedule))
    return sector.km(schedule) / max(1, legs) or float(sector.roads.km.mean()) or 1


def _worsening_km(old: Score, new: Score, unit_km: float) -> float:
    """The urgency rule and the floor are never traded. Other shortfall is, on the way to less of it."""
    if (new.urgent_missed, new.units_under_floor) != (old.urgent_missed, old.units_under_floor):
        return -math.inf if new < old else math.inf
    return (new.shortfall - old.shortfall) * unit_km + new.cost_km - old.cost_km


def _rebuilt(current: Draft, nearby: list[int], temper: Temper, rng: Random) -> Draft:
    """A copy with some stations around `nearby[0]` taken out, and they and their neighbours put back."""
    draft, ruined = current.copy(), _strings(current, nearby, temper, rng)
    draft.remove(ruined)
    if draft.timed and rng.random() < TRADE_CHANCE:
        _trade_trips(draft, rng)
    # A few from anywhere, as the freed room may suit a station along the way.
    others = [*nearby[:NEIGHBOURHOOD], *rng.choices(nearby, k=3), *draft.unanswered]
    refill(draft, ruined.union(p for p in others if draft.units[p] < draft.orders[p].most), rng)
    return draft


def _strings(draft: Draft, nearby: list[int], temper: Temper, rng: Random) -> set[int]:
    """Runs of consecutive stops, each through one of the nearest stations."""
    ruined: set[int] = set()
    wanted = 2 + int((temper.most_ruined - 1) * rng.random() ** 2)  # mostly few, which is quick
    longest = rng.randint(1, temper.longest_string)
    for place in nearby:
        if len(ruined) >= wanted:
            break
        if draft.units[place] and place not in ruined:
            places = next(line.places for line in draft.lines if place in line.places)
            ruined.update(_string(places, places.index(place), rng.randint(1, longest), rng))
    return ruined


def _string(places: list[int], index: int, length: int, rng: Random) -> list[int]:
    first = last = index
    for _ in range(length - 1):
        if places[first - 1] and (not places[last + 1] or rng.random() < 0.5):
            first -= 1
        elif places[last + 1]:
            last += 1
    return places[first : last + 1]


def _trade_trips(draft: Draft, rng: Random) -> None:
    """Two trucks exchange their last trips, at no km. It frees a large truck, or an early start."""
    if len(draft.lines) > 1:
        one, other = rng.sample(range(len(draft.lines)), 2)
        ours, theirs = draft.trips(one), draft.trips(other)
        kept, left = rng.randint(0, len(ours)), rng.randint(0, len(theirs))
        draft.reassign({one: ours[:kept] + theirs[left:], other: theirs[:left] + ours[kept:]})
