"""Taking stations out: strings of stops near one another, after Christiaens and Vanden Berghe (2020)."""

from planner.search.core.routes import begin_edit, close_gaps, end_edit
from planner.search.core.tables import DEPOT, Search, chance, pick


def add_to_pool(s: Search, place: int) -> None:
    if not s.places[place].pooled:
        s.places[place].pooled = True
        s.pool[s.tally.pool] = place
        s.tally.pool += 1


def ruin(s: Search, seed: int, day: int, whole: bool, first_day: int) -> None:
    """Around the seed on that day. If `whole`, the stations lose all their stops from `first_day` on."""
    tally, rules = s.tally, s.rules
    wanted = 2 + int((rules.most_ruined - 1) * chance(tally) ** 2)  # mostly few, which is quick
    longest = 1 + pick(tally, rules.longest_string)
    for place in s.nearest[seed]:
        if tally.pool >= wanted:
            break
        if s.places[place].pooled:
            continue
        if s.wants[place, day].stops:
            _cut_string(s, _some_shift(s, place, day), place, 1 + pick(tally, longest))
        elif whole and len(s.days) > 1 and chance(tally) < 0.5:
            add_to_pool(s, place)
    for index in range(tally.pool):
        s.places[s.pool[index]].ruined = True
        if whole:
            take_out(s, s.pool[index], first_day)


def take_out(s: Search, place: int, first_day: int) -> None:
    for day in range(first_day, len(s.days)):
        while s.wants[place, day].stops:
            number = _some_shift(s, place, day)
            begin_edit(s, number)
            for at in range(s.shifts[number].length):
                if s.stops[number, at].place == place:
                    s.stops[number, at].units = 0
            close_gaps(s.stops[number], s.shifts[number])
            end_edit(s, number)


def _some_shift(s: Search, place: int, day: int) -> int:
    """One of those that stop there that day."""
    want, number = s.wants[place, day], day * s.rules.trucks
    if want.stops == 1 and s.visits[place, want.shift]:
        return int(want.shift)
    skipped = pick(s.tally, want.stops) - s.visits[place, number]
    while skipped >= 0:
        number += 1
        skipped -= s.visits[place, number]
    return number


def _cut_string(s: Search, number: int, place: int, length: int) -> None:
    """So many stops in a row through the place; now and then, with some in their middle spared."""
    stops, tally, first = s.stops[number], s.tally, 0
    skipped = pick(tally, s.visits[place, number])
    while stops[first].place != place or skipped:
        skipped -= stops[first].place == place
        first += 1
    last, spared = first, pick(tally, s.rules.longest_string) if length > 1 and chance(tally) < 0.3 else 0
    for _ in range(length + spared - 1):
        if stops[first - 1].place != DEPOT and (stops[last + 1].place == DEPOT or chance(tally) < 0.5):
            first -= 1
        elif stops[last + 1].place != DEPOT:
            last += 1
    gap = first + 1 + pick(tally, length - 1)
    begin_edit(s, number)
    for at in range(first, last + 1):
        if not gap <= at < gap + last + 1 - first - length:
            add_to_pool(s, stops[at].place)
            stops[at].units = 0
    close_gaps(stops, s.shifts[number])
    end_edit(s, number)
