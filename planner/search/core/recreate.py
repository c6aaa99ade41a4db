"""Putting stations back, in an order and a mood that differ each time."""

from planner.search.core.ruin import add_to_pool
from planner.search.core.tables import DEPOT, SAVED, Mood, Rules, Search, chance, pick
from planner.search.core.visits import serve

NEIGHBOURS = 8  # that may take the room that a ruin frees
STRANGERS = 3  # from anywhere, which may take the stock or the fuel
BLINK = 0.02
MOST_THRIFT = 3.0


def recreate(s: Search, seed: int, first_day: int, last_day: int) -> None:
    """First each gets what it should in a sparing mood, and then whatever more is worth it."""
    tally, mood = s.tally, s.mood
    for rank in range(min(NEIGHBOURS, s.nearest.shape[1])):
        add_to_pool(s, s.nearest[seed, rank])
    for _ in range(STRANGERS):
        add_to_pool(s, 1 + pick(tally, len(s.places) - 1))
    _order_pool(s)
    set_plain_mood(mood, s.rules, first_day, last_day)
    _vary_mood(s)
    for index in range(tally.pool):
        place = s.places[s.pool[index]]
        if place.ruined or place.lack:
            serve(s, s.pool[index])
    short = mood.tier < 2 or mood.lack_km < s.rules.dear_km
    set_plain_mood(mood, s.rules, first_day, last_day)
    for index in range(tally.pool):
        place = s.places[s.pool[index]]
        mood.new_stops = (short and (place.ruined or place.lack > 0)) or _is_stock_left(s)
        serve(s, s.pool[index])


def set_plain_mood(mood: Mood, rules: Rules, first_day: int, last_day: int) -> None:
    mood.first_day, mood.last_day, mood.tier, mood.lack_km = first_day, last_day, 2, rules.dear_km
    mood.new_stops = mood.spending = True
    mood.thrift = mood.blink = 0.0
    mood.venture = 1e-6  # of two trucks that cost the same, the larger


def _vary_mood(s: Search) -> None:
    tally, mood = s.tally, s.mood
    mood.spending, mood.blink = False, BLINK
    if chance(tally) < s.rules.thrift_chance:
        mood.thrift = MOST_THRIFT * chance(tally)
    if chance(tally) < s.rules.venture_chance:
        mood.venture = chance(tally)
    if s.scores[SAVED].lack and chance(tally) < 0.6:
        mood.tier = pick(tally, 3)
        mood.lack_km = s.slice.lack_km * chance(tally)


def _is_stock_left(s: Search) -> bool:
    left = False
    for day in range(s.mood.first_day, s.mood.last_day + 1):
        left |= s.days[day].unit_km > 0 and s.days[day].units < s.days[day].stock
    return left


def _order_pool(s: Search) -> None:
    """At random, the largest, the farthest or the nearest first; and often the urgent before the rest."""
    way, urgent_first = chance(s.tally), chance(s.tally) < 0.5
    for index in range(s.tally.pool):
        number, at = s.pool[index], index
        place = s.places[number]
        place.order = chance(s.tally)
        if way < 0.35:
            place.order -= s.wants[number, len(s.days) - 1].owed
        elif way < 0.6:
            place.order = s.km[DEPOT, number] * (1 if way < 0.42 else -1)
        if urgent_first and place.urgent_units:
            place.order = place.urgent_minute - 1e12
        while at and s.places[s.pool[at - 1]].order > place.order:
            s.pool[at], at = s.pool[at - 1], at - 1
        s.pool[at] = number
