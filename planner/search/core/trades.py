"""Moves that keep each trip's stops: they free a larger truck or an earlier start, or even out the work."""

from planner.search.core.routes import begin_edit, end_edit, insert
from planner.search.core.tables import DEPOT, SAVED, Search, Shift, Table, Tally, chance, pick


def trade(s: Search, day: int) -> int:
    """Two trucks exchange runs of trips, or one turns a run around. Returns a place moved, or the depot."""
    one = s.in_play[day, pick(s.tally, s.days[day].in_play)]
    other = s.in_play[day, pick(s.tally, s.days[day].in_play)]
    for _ in range(s.days[day].in_play):
        one = one if s.shifts[one].length > 1 else s.in_play[day, pick(s.tally, s.days[day].in_play)]
    ours, theirs, whole = s.shifts[one], s.shifts[other], chance(s.tally) < 0.2
    if ours.length == 1 or ours.length + theirs.length >= s.stops.shape[1]:
        return DEPOT
    first, last = _some_trips(s.stops[one], ours, s.tally, whole, 1)
    moved: int = s.stops[one, first + 1].place
    begin_edit(s, one)
    if one == other:
        _reorder(s.stops[one], s.tally, first, last, ours.length - 1)
    else:
        begin_edit(s, other)
        their_first, their_last = _some_trips(s.stops[other], theirs, s.tally, whole, 0)
        _splice(s.stops[one], ours, first, last, s.copies[SAVED, other], their_first, their_last)
        _splice(s.stops[other], theirs, their_first, their_last, s.copies[SAVED, one], first, last)
        end_edit(s, other)
    end_edit(s, one)
    return moved


def _some_trips(stops: Table, shift: Shift, tally: Tally, whole: bool, least: int) -> tuple[int, int]:
    """The positions at the depot between which they lie."""
    end = shift.length - 1
    if whole:
        return 0, end
    first = pick(tally, end) if least or chance(tally) < 0.7 else end
    while stops[first].place != DEPOT:
        first -= 1
    draw = chance(tally)
    if first == end or (draw < 0.3 and not least):
        return first, first
    return first, stops[first].ends if draw < 0.8 else end


def _splice(stops: Table, shift: Shift, first: int, last: int, copy: Table, begins: int, ends: int) -> None:
    for at in range(last + 1, shift.length):
        stops[at - last + first].place, stops[at - last + first].units = stops[at].place, stops[at].units
    shift.length -= last - first
    for at in range(ends, begins, -1):
        insert(stops, shift, first, copy[at, 0], copy[at, 1])


def _reorder(stops: Table, tally: Tally, first: int, last: int, end: int) -> None:
    """Drive those trips backwards, or after the ones that follow them."""
    _reverse(stops, first, last)
    if last < end and chance(tally) < 0.5:
        _reverse(stops, last, end)
        _reverse(stops, first, end)


def _reverse(stops: Table, first: int, last: int) -> None:
    while first < last:
        one, other = stops[first], stops[last]
        one.place, other.place, one.units, other.units = other.place, one.place, other.units, one.units
        first, last = first + 1, last - 1
