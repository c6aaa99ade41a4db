"""Where in a draft a station could be served. The search spends most of its time here."""

import math
from random import Random
from typing import NamedTuple

from planner.roads import DEPOT
from planner.search.draft import Draft, Line
from planner.search.sector import STOP_KM, Visit

BLINK = 0.1  # how often a spot is overlooked, so that the same draft is not always rebuilt the same way


class Spot(NamedTuple):
    km: float
    spare: int
    line: int
    position: int
    own_trip: bool = False


def spots_for(draft: Draft, visit: Visit, least: int, blink: Random | None) -> list[Spot]:
    """The cheapest position in each trip with room for `least` units, and in a trip of its own.

    Spots dearer than one that takes the whole visit may be left out.
    """
    place, wanted, urgent = visit
    km_from, km_to, timed = draft.km[place], draft.km_to[place], draft.timed
    spots, whole_km = [], math.inf
    for number in draft.admitted[place]:
        line = draft.lines[number]
        for spare, gaps in line.open_trips:
            if spare < least:
                continue
            best_km, best = whole_km, 0
            for before, after, km, index in gaps:
                if after == place:  # it stops there already
                    best_km, best = -STOP_KM, 0 if urgent else index
                    break
                detour = km_to[before] + km_from[after] - km
                if detour < best_km and (not timed or _in_time(draft, line, index - 1, index, visit)):
                    best_km, best = detour, index
            if best and not (blink and blink.random() < BLINK):
                spots.append(Spot(best_km + STOP_KM, spare, number, best))
                whole_km = best_km if spare >= wanted else whole_km
    round_trip_km = km_to[DEPOT] + km_from[DEPOT]
    if round_trip_km < whole_km and (own := _own_trip(draft, visit, least, round_trip_km + STOP_KM)):
        spots.append(own)
    return spots


def _own_trip(draft: Draft, visit: Visit, least: int, km: float) -> Spot | None:
    """On the largest truck that has the time, and an idle one if there is a choice."""
    lines, shifts, found = draft.lines, draft.shifts, None
    for number in draft.admitted[visit.place]:
        line, capacity = lines[number], shifts[number].capacity
        if capacity < (found.spare if found else least):
            break
        idle = len(line.places) == 1
        if (idle or not found) and (home := _free_home(draft, line, visit)) is not None:
            found = Spot(km, capacity, number, home, own_trip=True)
            if idle:
                break
    return found


def _free_home(draft: Draft, line: Line, visit: Visit) -> int | None:
    """The last call at the depot from which a trip to the visit and back makes nothing late."""
    for index in reversed(range(len(line.places))):
        if line.places[index] == DEPOT and (not draft.timed or _in_time(draft, line, index, index, visit)):
            return index
    return None


def _in_time(draft: Draft, line: Line, before: int, after: int, visit: Visit) -> bool:
    place, legs = visit.place, draft.legs
    start = line.earliest[before] + legs[line.places[before]][place]
    if start < draft.opens[place]:
        start = draft.opens[place]
    in_hours = start <= draft.closes[place][visit.urgent]
    return in_hours and start + legs[place][line.places[after]] <= line.latest[after]
