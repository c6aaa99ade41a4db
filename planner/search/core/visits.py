"""Serving one place: on which days, in which spots and with how many units.

Dynamic programming over the days and each day's spots. A label is one way to have served the place so far,
and is dropped once another has as many units for no more cost.
"""

from planner.search.core.routes import LEEWAY, begin_edit, end_edit, insert
from planner.search.core.score import lack, unfairness_km
from planner.search.core.spots import find_spots, is_waiting
from planner.search.core.tables import DEPOT, MOST_LABELS, NOBODY, Label, Search, Spot, Table, Tally, Want


def serve(s: Search, place: int) -> None:
    """Add to what the place already gets, as the mood says is best."""
    while _measure_room(s, place) and not _make_drops(s, place, _best_drops(s, place)):
        pass


def _measure_room(s: Search, place: int) -> bool:
    """Units added on a day must fit on every later day too."""
    given, any_room = 0, False
    for day in range(len(s.days)):
        given += s.wants[place, day].units
        s.days[day].given = given
    room = s.wants[place, len(s.days) - 1].most
    for day in range(len(s.days) - 1, -1, -1):
        room = min(room, s.wants[place, day].most - s.days[day].given)
        s.days[day].room = room
        any_room |= room > 0 and s.mood.first_day <= day <= s.mood.last_day
    return any_room


def _best_drops(s: Search, place: int) -> int:
    """The last drop of the best label."""
    tally, labels = s.tally, s.labels[0]
    tally.spots, tally.drops, tally.labels = 0, 0, 1
    labels[0].units, labels[0].cost, labels[0].drop = 0, 0.0, NOBODY
    labels[0].units_that_day = labels[0].stops_that_day = 0
    for day in range(s.mood.first_day, len(s.days)):
        want, first = s.wants[place, day], tally.spots
        room = min(s.days[day].room, want.most_that_day - want.units, s.days[day].stock - s.days[day].units)
        if day <= s.mood.last_day and room > 0 and (s.mood.new_stops or want.stops):
            find_spots(s, place, day, room)
            _try_spots(s, place, day, first, room)
        _end_day(s, place, day)
    best = 0
    for index in range(tally.labels):
        best = index if labels[index].cost < labels[best].cost else best
    return int(labels[best].drop)


def _worth_km(s: Search, place: int, day: int) -> float:
    """Of a unit left that day. At a tie the room on the truck is left for others."""
    if day > s.mood.last_day:
        return 0.0
    thrift_km = s.mood.thrift * s.places[place].haul_km * s.days[day].weight
    return float(s.wants[place, day].worth_km + s.mood.spending * s.days[day].unit_km - thrift_km - 1e-9)


def _try_spots(s: Search, place: int, day: int, first: int, room: int) -> None:
    """New trips take what the others leave. Late spots can only follow one that is in time."""
    count = 0
    for turn in range(4):
        for spot in range(first, s.tally.spots):
            if 2 * s.spots[spot].late + s.spots[spot].own_trip == turn:
                if not (count and s.rules.one_stop):
                    count = _set_aside(s.labels, s.tally)
                for index in range(count):
                    _extend(s, place, s.labels[1, index], spot, room)


def _set_aside(labels: Table, tally: Tally) -> int:
    for index in range(tally.labels):
        labels[1, index] = labels[0, index]
    return tally.labels


def _extend(s: Search, number: int, label: Label, which: int, room_that_day: int) -> None:
    """Add the labels that go on from this one with a drop in that spot: all that fits, or just enough."""
    place, spot, mood = s.places[number], s.spots[which], s.mood
    want = s.wants[number, spot.day]
    room = min(s.days[spot.day].room - label.units, room_that_day - label.units_that_day)
    most, least = min(room, spot.spare), 1 if spot.existing else want.least_drop
    if is_waiting(place, spot.day) and not label.units_that_day:
        already = s.stops[spot.shift, spot.position].units if spot.existing else 0
        least = most + 1 if spot.late else max(least, place.urgent_units - already)
    if most < least or s.tally.drops + len(s.days) + 2 > len(s.drops):
        return
    cost, worth_km = label.cost + spot.cost, _worth_km(s, number, spot.day)
    if not spot.existing and want.stops + label.stops_that_day >= place.most_stops:
        cost += s.rules.awkward_km
    if spot.day == place.expected_day and not (label.units or s.days[spot.day].given):
        cost -= place.moved_km
    new, last = s.labels[0, MOST_LABELS], 0
    new.stops_that_day = label.stops_that_day + (not spot.existing)
    for day in range(spot.day if worth_km < 0 or place.unfair_km else len(s.days), len(s.days) + 1):
        units = most
        if day < len(s.days):
            goal = _goal(s.wants[number, day], mood.tier) - s.days[day].given - label.units
            units = min(most, max(least, goal)) if goal > 0 else last
        owed = want.owed - s.days[spot.day].given - label.units
        if units < owed and 0 < room - units < want.least_drop <= room - least:
            units = room - want.least_drop  # so that the rest is not too small a piece
        if units != last:
            new.units, new.units_that_day = label.units + units, label.units_that_day + units
            new.cost, new.drop, last = cost + (spot.unit_km - worth_km) * units, s.tally.drops, units
            if _admit(s.labels[0], s.tally, max(0.0, worth_km)):
                drop = s.drops[s.tally.drops]
                drop.spot, drop.units, drop.before = which, units, label.drop
                s.tally.drops += 1


def _goal(want: Want, tier: int) -> int:
    return max(want.owed, int(want.share)) if tier >= 2 else want.second_day if tier else want.first_day


def _admit(labels: Table, tally: Tally, worth_km: float) -> bool:
    """Take in the label past the list's end, unless it is beaten. Units can still earn `worth_km` later."""
    new, kept = labels[MOST_LABELS], 0
    cost = new.cost + worth_km * new.units
    for index in range(tally.labels):
        if labels[index].units >= new.units and labels[index].cost + worth_km * labels[index].units <= cost:
            return False
    for index in range(tally.labels):
        if labels[index].units > new.units or labels[index].cost + worth_km * labels[index].units < cost:
            labels[kept] = labels[index]
            kept += 1
    kept = min(kept, MOST_LABELS - 1)
    labels[kept], tally.labels = new, kept + 1
    return True


def _end_day(s: Search, number: int, day: int) -> None:
    """Each label pays for what the place lacks that day."""
    place, want, new = s.places[number], s.wants[number, day], s.labels[0, MOST_LABELS]
    count, worth_km = _set_aside(s.labels, s.tally), max(0.0, _worth_km(s, number, day + 1))
    s.tally.labels = 0
    for index in range(count):
        s.labels[0, MOST_LABELS] = s.labels[1, index]
        units = new.units + s.days[day].given
        new.cost += s.mood.lack_km * lack(place, want, units, s.mood.tier)
        new.cost += s.days[day].weight * unfairness_km(place, want, units)
        if place.must_go and is_waiting(place, day) and not new.units_that_day:
            new.cost += s.rules.dear_km
        new.units_that_day = new.stops_that_day = 0
        _admit(s.labels[0], s.tally, worth_km)


def _make_drops(s: Search, place: int, last: int) -> bool:
    """False if the place should be looked at again: a truck was to stop twice, or was filled by it alone."""
    made = again = False
    while last != NOBODY:
        drop, last = s.drops[last], s.drops[last].before
        spot = s.spots[drop.spot]
        shift = s.shifts[spot.shift]
        if shift.edited or not _make(s, place, spot, drop.units):
            again = True
        else:
            made = shift.edited = True
            again |= drop.units == shift.capacity
    for index in range(s.tally.spots):
        s.shifts[s.spots[index].shift].edited = False
    return not (made and again)


def _make(s: Search, place: int, spot: Spot, units: int) -> bool:
    shift, stops, day = s.shifts[spot.shift], s.stops[spot.shift], s.days[spot.day]
    if spot.km * shift.litres_per_km > day.litres - day.burnt + LEEWAY:
        return False
    begin_edit(s, spot.shift)
    if spot.existing:
        stops[spot.position].units += units
    else:
        if spot.own_trip:
            insert(stops, shift, spot.position, DEPOT, 0)
        insert(stops, shift, spot.position, place, units)
    end_edit(s, spot.shift)
    return True
