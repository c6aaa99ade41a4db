"""Editing routes. Each edit lies between `begin_edit` and `end_edit`, which keep times and totals true."""

from planner.problem import BREAK_GRACE_MINUTES
from planner.search.core.tables import DEPOT, NOBODY, SAVED, SENT, Place, Rules, Search, Shift, Table

LEEWAY = 1e-6  # the same minutes or litres, added in another order, must stay within their limit


def begin_edit(s: Search, number: int) -> None:
    shift = s.shifts[number]
    if not shift.touched:
        shift.touched = shift.strayed = True
        s.touched[s.tally.touched] = number
        s.tally.touched += 1
        write_copy(s.stops[number], shift, s.copies[SAVED, number])
        bring_into_play(shift, number, s.days, s.in_play)
    book(s, number, -1)


def end_edit(s: Search, number: int) -> None:
    _drive(s, number)
    if s.rules.timed:
        _set_latest(s, number)
    book(s, number, 1)


def bring_into_play(shift: Shift, number: int, days: Table, in_play: Table) -> None:
    if not shift.in_play:
        shift.in_play = True
        in_play[shift.day, days[shift.day].in_play] = number
        days[shift.day].in_play += 1


def write_copy(stops: Table, shift: Shift, copy: Table) -> None:
    for at in range(shift.length):
        copy[at, 0], copy[at, 1] = stops[at].place, stops[at].units
    copy[shift.length, 0] = NOBODY


def read_copy(stops: Table, shift: Shift, copy: Table) -> None:
    at = 0
    while copy[at, 0] != NOBODY:
        stops[at].place, stops[at].units = copy[at, 0], copy[at, 1]
        at += 1
    shift.length = at


def insert(stops: Table, shift: Shift, after: int, place: int, units: int) -> None:
    for at in range(shift.length, after + 1, -1):
        stops[at].place, stops[at].units = stops[at - 1].place, stops[at - 1].units
    stops[after + 1].place, stops[after + 1].units = place, units
    shift.length += 1


def close_gaps(stops: Table, shift: Shift) -> None:
    """Drop the stops that have no units, and the trips left with no stop."""
    kept = 1
    for at in range(1, shift.length):
        if stops[at].units or (stops[at].place == DEPOT and stops[kept - 1].place != DEPOT):
            stops[kept].place, stops[kept].units = stops[at].place, stops[at].units
            kept += 1
    shift.length = kept


def unloading_minute(place: Place, breaks: Table, arrival: float) -> float:
    minute = max(arrival, place.opens)
    for number in range(place.breaks):
        if breaks[number, 0] + BREAK_GRACE_MINUTES < minute < breaks[number, 1]:
            minute = breaks[number, 1]
    return minute


def book(s: Search, number: int, sign: int) -> None:
    """Add the route to the totals or, with a sign of -1, take it off them."""
    shift, tally = s.shifts[number], s.tally
    day = s.days[shift.day]
    tally.cost += sign * shift.cost
    tally.faults += sign * shift.faults
    day.burnt += sign * shift.km * shift.litres_per_km
    for at in range(1, shift.length - 1):
        stop = s.stops[number, at]
        if stop.place != DEPOT:
            place, want = s.places[stop.place], s.wants[stop.place, shift.day]
            tally.urgent_missed -= is_missed(place, s.wants[stop.place, 0].stops)
            want.units += sign * stop.units
            want.stops += sign
            want.shift = number
            place.stops_in_time += sign * stop.in_time
            tally.urgent_missed += is_missed(place, s.wants[stop.place, 0].stops)
            tally.small_drops += sign * (stop.units < want.least_drop)
            s.visits[stop.place, number] += sign
            day.units += sign * stop.units


def is_missed(place: Place, stops_today: int) -> bool:
    return place.urgent_units > 0 and place.stops_in_time == 0 and (place.must_go or stops_today > 0)


def _drive(s: Search, number: int) -> None:
    """Follow the route for its times, loads, faults and cost."""
    rules, shift, stops = s.rules, s.shifts[number], s.stops[number]
    depot = stops[0]
    depot.start = depot.leaves = shift.ready
    depot.load = faults = 0
    km = extra_km = 0.0
    for at in range(1, shift.length):
        last, stop = stops[at - 1], stops[at]
        km += s.km[last.place, stop.place]
        stop.start = last.leaves + s.minutes[last.place, stop.place] * rules.pace
        if stop.place == DEPOT:
            faults += depot.load > shift.capacity or stop.start > shift.due + LEEWAY
            faults += rules.one_trip and at < shift.length - 1
            depot.ends, depot = at, stop
            stop.leaves, stop.load = stop.start + rules.reload_minutes, 0
            continue
        place = s.places[stop.place]
        stop.start = unloading_minute(place, s.breaks[stop.place], stop.start)
        stop.leaves = stop.start + (rules.stop_minutes + rules.unit_minutes * stop.units)
        stop.in_time = (
            shift.day == 0
            and 0 < place.urgent_units <= stop.units
            and stop.start <= place.urgent_minute + LEEWAY
        )
        depot.load += stop.units
        faults += stop.start > place.closes + LEEWAY or s.barred[stop.place, shift.truck]
        extra_km += stop_cost(s.rules, place, shift) + rules.minute_km * stop.start
    shift.as_sent = rules.changed_km > 0 and shift.day == 0 and _is_same(stops, shift, s.copies[SENT, number])
    extra_km += shift.call_out_km * (shift.length > 1) - rules.changed_km * shift.as_sent
    shift.km, shift.faults = km, faults
    shift.cost = s.days[shift.day].weight * (shift.rate * km + extra_km)


def stop_cost(rules: Rules, place: Place, shift: Shift) -> float:
    unusual = shift.day == 0 and place.usual_truck != NOBODY and place.usual_truck != shift.truck
    return rules.stop_km + rules.unusual_km * unusual


def _is_same(stops: Table, shift: Shift, copy: Table) -> bool:
    at = 0
    while at < shift.length and copy[at, 0] == stops[at].place and copy[at, 1] == stops[at].units:
        at += 1
    return bool(at == shift.length and copy[at, 0] == NOBODY)


def _set_latest(s: Search, number: int) -> None:
    rules, shift, stops = s.rules, s.shifts[number], s.stops[number]
    stops[shift.length - 1].latest = shift.due
    for at in range(shift.length - 2, -1, -1):
        stop, following = stops[at], stops[at + 1]
        leaves = following.latest - s.minutes[stop.place, following.place] * rules.pace
        if stop.place == DEPOT:
            stop.latest = leaves - rules.reload_minutes
            continue
        place, breaks = s.places[stop.place], s.breaks[stop.place]
        latest = min(
            leaves - (stop.leaves - stop.start), place.urgent_minute if stop.in_time else place.closes
        )
        for pause in range(place.breaks - 1, -1, -1):
            if breaks[pause, 0] + BREAK_GRACE_MINUTES < latest < breaks[pause, 1]:
                latest = breaks[pause, 0] + BREAK_GRACE_MINUTES
        stop.latest = latest
