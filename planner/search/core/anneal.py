"""The steps of the search, and whether each is kept."""

import math

from planner.search.core.recreate import recreate, set_plain_mood
from planner.search.core.routes import (
    begin_edit,
    book,
    bring_into_play,
    end_edit,
    is_missed,
    read_copy,
    write_copy,
)
from planner.search.core.ruin import add_to_pool, ruin, take_out
from planner.search.core.score import breaches, is_better, reprice, roster_km
from planner.search.core.tables import BEST, DEPOT, SAVED, Search, chance, pick
from planner.search.core.trades import trade
from planner.search.core.visits import serve

FEW_TRUCKS = 16  # with more, a step uses only those that stop nearby, and a few others
NEARBY_PLACES = 40
OTHER_TRUCKS = 5
RESUME, FILL, ANNEAL = 0, 1, 2


def run(s: Search, task: int) -> None:
    """The one way in, so that what the tasks share is compiled once."""
    if task == ANNEAL:
        _anneal(s)
    else:
        _resume(s)
        if task == FILL:
            _fill(s)


def _resume(s: Search) -> None:
    """Go on from the routes kept as the best, whoever wrote them there."""
    for number in range(len(s.shifts)):
        book(s, number, -1)
        read_copy(s.stops[number], s.shifts[number], s.copies[BEST, number])
        end_edit(s, number)
    cost = 0.0  # added afresh, which sheds what rounding has gathered
    for place in range(1, len(s.places)):
        reprice(s, place)
        cost += s.places[place].cost
    for number in range(len(s.shifts)):
        cost += s.shifts[number].cost
    s.tally.cost, score = cost, s.scores[SAVED]
    score.breaches, score.lack, score.cost = breaches(s), s.tally.lack, cost + roster_km(s)
    s.scores[BEST] = s.scores[SAVED]


def _fill(s: Search) -> None:
    """Give each place in turn what fits: first a day of cover, then what it is owed, then any more."""
    for number in range(len(s.shifts)):
        bring_into_play(s.shifts[number], number, s.days, s.in_play)
    for turn in range(3):
        for place in range(1, len(s.places)):
            set_plain_mood(s.mood, s.rules, 0, len(s.days) - 1)
            s.mood.tier, s.mood.spending, s.mood.thrift = min(2, 2 * turn), turn == 2, 9.0 * (turn == 0)
            if turn or s.wants[place, 0].first_day > 0:
                add_to_pool(s, place)
                if turn == 1 and _is_badly_served(s, place):
                    take_out(s, place, 0)
                serve(s, place)
                _settle(s, 0.0, s.rules.dear_km)


def _is_badly_served(s: Search, place: int) -> bool:
    """Late for its urgency, short with what it has in the way or, it may be, in too small a piece."""
    today = s.wants[place, 0]
    cut_up = s.tally.small_drops > 0 and today.stops > (today.units >= today.least_drop)
    return cut_up or today.units < today.owed or is_missed(s.places[place], today.stops)


def _anneal(s: Search) -> None:
    tally, first_day, days = s.tally, s.slice.first_day, len(s.days)
    for _ in range(s.slice.steps):
        seed = 1 + pick(tally, len(s.places) - 1)
        day = first_day + pick(tally, 1 if chance(tally) < s.slice.focus else days - first_day)
        _choose_trucks(s, seed)
        if chance(tally) < s.rules.trade_chance:
            moved = trade(s, day)
            seed = moved if chance(tally) < 0.3 else DEPOT
        if seed != DEPOT:
            whole = chance(tally) < s.rules.whole_chance
            ruin(s, seed, day, whole, first_day)
            recreate(s, seed, first_day if whole else day, days - 1 if whole else day)
        lack_km = s.slice.lack_km if s.scores[BEST].lack else s.rules.dear_km
        _settle(s, -s.slice.heat_km * math.log(chance(tally)), lack_km)


def _choose_trucks(s: Search, seed: int) -> None:
    trucks = s.rules.trucks
    for day in range(len(s.days) if trucks > FEW_TRUCKS else 0):
        for index in range(s.days[day].in_play):
            s.shifts[s.in_play[day, index]].in_play = False
        s.days[day].in_play = 0
        for rank in range(min(NEARBY_PLACES, s.nearest.shape[1]) + OTHER_TRUCKS):
            number = day * trucks + pick(s.tally, trucks)
            if rank >= OTHER_TRUCKS:
                want = s.wants[s.nearest[seed, rank - OTHER_TRUCKS], day]
                number = want.shift if want.stops else s.in_play[day, 0]
            bring_into_play(s.shifts[number], number, s.days, s.in_play)


def _settle(s: Search, tolerated_km: float, lack_km: float) -> None:
    """End a step: keep it unless it is worse by more than is tolerated."""
    tally, old = s.tally, s.scores[SAVED]
    for index in range(tally.pool):
        reprice(s, s.pool[index])
    breached, cost = breaches(s), tally.cost
    most_cost = old.cost + tolerated_km + lack_km * (old.lack - tally.lack)
    if breached != old.breaches:
        most_cost = math.inf if breached < old.breaches else -math.inf
    if cost <= most_cost:
        cost += roster_km(s)
    if cost <= most_cost:
        old.breaches, old.lack, old.cost = breached, tally.lack, cost
    else:
        _undo(s)
    for index in range(tally.touched):
        s.shifts[s.touched[index]].touched = False
    for index in range(tally.pool):
        s.places[s.pool[index]].pooled = s.places[s.pool[index]].ruined = False
    tally.touched = tally.pool = 0
    if is_better(old, s.scores[BEST]):
        _keep_as_best(s)


def _undo(s: Search) -> None:
    for index in range(s.tally.touched):
        number = s.touched[index]
        begin_edit(s, number)
        read_copy(s.stops[number], s.shifts[number], s.copies[SAVED, number])
        end_edit(s, number)
    for index in range(s.tally.pool):
        reprice(s, s.pool[index])


def _keep_as_best(s: Search) -> None:
    s.scores[BEST] = s.scores[SAVED]
    for number in range(len(s.shifts)):
        if s.shifts[number].strayed:
            s.shifts[number].strayed = False
            write_copy(s.stops[number], s.shifts[number], s.copies[BEST, number])
