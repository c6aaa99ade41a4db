"""Where a place could get units on a day: the best spot on each trip with room, and trips of its own."""

import math

from planner.search.core.routes import LEEWAY, stop_cost, unloading_minute
from planner.search.core.tables import DEPOT, MOST_SPOTS, Place, Search, Spot, Table, Tally, chance

MOST_PIECES = 5


def find_spots(s: Search, place: int, day: int, room: int) -> None:
    """Add to `s.spots` those worth considering for up to `room` units."""
    first = s.tally.spots
    pieces = 1 if s.rules.one_stop else min(MOST_PIECES, 2 + room // s.rules.largest)
    enough_km = own_km = math.inf  # the cost of the cheapest spot, and new trip, that takes it all
    for index in range(s.days[day].in_play):
        number = s.in_play[day, index]
        shift, at = s.shifts[number], 0
        usable = not s.barred[place, shift.truck] and shift.length + 3 <= s.stops.shape[1]
        if not (usable and (s.visits[place, number] or _may_stop(s, place, day))):
            continue
        while True:
            depot, last = s.stops[number, at], at == shift.length - 1
            spot = s.spots[s.tally.spots]
            if (last or s.rules.timed) and _own_trip(
                s, place, number, at, room, min(enough_km, own_km), spot
            ):
                if spot.spare == room and not spot.late:
                    enough_km, own_km = min(enough_km, spot.cost + spot.unit_km * room), spot.cost
                _keep(s.spots, s.tally, first, pieces, min(pieces, (room - 1) // spot.spare + 1))
            if last:
                break
            spot = s.spots[s.tally.spots]
            if depot.load < shift.capacity and _on_trip(s, place, number, at, room, enough_km, spot):
                if spot.spare == room and not spot.late:
                    enough_km = min(enough_km, spot.cost)
                _keep(s.spots, s.tally, first, pieces, 1)
            at = depot.ends
    _drop_dearer(s.spots, s.tally, first, enough_km)


def _drop_dearer(spots: Table, tally: Tally, first: int, most_km: float) -> None:
    kept = first
    for index in range(first, tally.spots):
        if spots[index].cost <= most_km:
            spots[kept] = spots[index]
            kept += 1
    tally.spots = kept


def _may_stop(s: Search, place: int, day: int) -> bool:
    return s.mood.new_stops and not (s.rules.one_stop and s.wants[place, day].stops)


def _keep(spots: Table, tally: Tally, first: int, pieces: int, copies: int) -> None:
    """Keep the spot just past the list, unless as many as a need has pieces are as cheap and as roomy."""
    for _ in range(copies):
        new, kept = tally.spots, first
        spots[new].rivals = 0
        for index in range(first, new):
            spots[new].rivals += _is_as_good(spots[index], spots[new])
        if spots[new].rivals >= pieces or new - first == MOST_SPOTS:
            return
        for index in range(first, new + 1):
            spots[index].rivals += not _is_as_good(spots[index], spots[new]) and _is_as_good(
                spots[new], spots[index]
            )
            if spots[index].rivals < pieces:
                spots[kept] = spots[index]
                kept += 1
        tally.spots = kept
        spots[kept] = spots[kept - 1]


def _is_as_good(one: Spot, other: Spot) -> bool:
    cheaper = (
        one.cost + (one.unit_km - other.unit_km) * other.spare * (one.unit_km > other.unit_km) <= other.cost
    )
    return cheaper and one.spare >= other.spare and (other.late or not one.late)


def _own_trip(s: Search, place: int, number: int, at: int, room: int, under_km: float, spot: Spot) -> bool:
    """Fill in the spot for a new trip from that visit to the depot, if one can be made for less."""
    shift, rules = s.shifts[number], s.rules
    day, depot = s.days[shift.day], s.stops[number, at]
    if not _may_stop(s, place, shift.day) or (rules.one_trip and shift.length > 1):
        return False
    km, busy_until = s.km[DEPOT, place] + s.km[place, DEPOT], s.stops[number, shift.length - 1].leaves
    cost = shift.rate * km - s.mood.venture * s.places[place].haul_km * shift.capacity
    cost += stop_cost(rules, s.places[place], shift) + rules.changed_km * shift.as_sent
    cost = day.weight * (cost + shift.call_out_km * (shift.length == 1) + rules.minute_km * busy_until)
    if cost >= under_km or km * shift.litres_per_km > day.litres - day.burnt + LEEWAY:
        return False
    arrival = depot.leaves + s.minutes[DEPOT, place] * rules.pace
    leaves_by = depot.latest - s.minutes[place, DEPOT] * rules.pace
    spot.day, spot.shift, spot.position, spot.cost = shift.day, number, at, cost
    spot.unit_km = day.weight * max(0.0, s.mood.venture - s.mood.thrift) * s.places[place].haul_km
    spot.km, spot.own_trip, spot.existing = km, True, False
    return _fits(s, place, min(room, shift.capacity), arrival, leaves_by, spot)


def _on_trip(s: Search, place: int, number: int, at: int, room: int, under_km: float, spot: Spot) -> bool:
    """Fill in the best spot on the trip that starts there, if it has one for less."""
    shift, stops, rules = s.shifts[number], s.stops[number], s.rules
    day, spare, ends = s.days[shift.day], min(room, shift.capacity - stops[at].load), stops[at].ends
    spot.day, spot.shift, spot.own_trip, spot.existing = shift.day, number, False, False
    spot.cost, spot.unit_km = rules.changed_km * shift.as_sent, 0.0
    for position in range(at + 1, ends if s.visits[place, number] else 0):
        if stops[position].place == place:
            return _enlarged(s, stops, position, spare, spot)
    if spare < s.wants[place, shift.day].least_drop or not _may_stop(s, place, shift.day):
        return False
    spot.cost += stop_cost(rules, s.places[place], shift)
    most_km = (under_km / day.weight - spot.cost) / shift.rate
    if shift.litres_per_km:
        most_km = min(most_km, (day.litres - day.burnt + LEEWAY) / shift.litres_per_km)
    trial = s.spots[len(s.spots) - 1]
    trial.day, best_km = shift.day, math.inf
    for position in range(at, ends):
        before, after = stops[position], stops[position + 1]
        km = s.km[before.place, place] + s.km[place, after.place] - s.km[before.place, after.place]
        if km >= most_km or (km >= best_km and not spot.late) or chance(s.tally) < s.mood.blink:
            continue
        arrival = before.leaves + s.minutes[before.place, place] * rules.pace
        leaves_by = after.latest - s.minutes[place, after.place] * rules.pace
        if _fits(s, place, spare, arrival, leaves_by, trial) and (
            best_km == math.inf or (km < best_km if trial.late == spot.late else spot.late)
        ):
            best_km, spot.position, spot.spare, spot.late = km, position, trial.spare, trial.late
    spot.cost = day.weight * (spot.cost + shift.rate * best_km)
    spot.km = best_km
    return best_km < math.inf


def _enlarged(s: Search, stops: Table, position: int, spare: int, spot: Spot) -> bool:
    stop, after, rules = stops[position], stops[position + 1], s.rules
    if rules.timed and rules.unit_minutes:
        slack = after.latest - s.minutes[stop.place, after.place] * rules.pace - stop.leaves
        spare = int(min(spare, (slack + LEEWAY / 2) / rules.unit_minutes))
    spot.position, spot.spare, spot.km, spot.existing = position, spare, 0.0, True
    spot.late = is_waiting(s.places[stop.place], spot.day) and stop.start > s.places[stop.place].urgent_minute
    return spare > 0


def _fits(s: Search, number: int, spare: int, arrival: float, leaves_by: float, spot: Spot) -> bool:
    """Whether a stop can be made between those minutes; and then, with how many units."""
    place, rules = s.places[number], s.rules
    spot.late = False
    if rules.timed:
        start = unloading_minute(place, s.breaks[number], arrival)
        slack = leaves_by - start - rules.stop_minutes + LEEWAY / 2
        if start > place.closes or slack < 0:
            return False
        if rules.unit_minutes:
            spare = int(min(spare, slack / rules.unit_minutes))
        spot.late = is_waiting(place, spot.day) and start > place.urgent_minute
    spot.spare = spare
    return bool(spare >= s.wants[number, spot.day].least_drop)


def is_waiting(place: Place, day: int) -> bool:
    """Whether its next stop on that day has to be in time."""
    return day == 0 and place.urgent_units > 0 and place.stops_in_time == 0
