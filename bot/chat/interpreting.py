"""From the reader's facts to the books' submissions, with the station or truck that the words left open."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, assert_never

from bot.books.submissions import Submission
from bot.chat import situations
from bot.chat.conversation import Gap
from bot.chat.marking import MOST_NOTE_CHARACTERS, likely_trucks, skip_reason
from bot.chat.turn import Turn
from bot.depot import names
from bot.parsing.words import fold
from bot.reading import habits
from bot.reading.facts import Fact, Kind
from bot.reading.situation import Situation
from storage import network
from storage.ledger.matching import are_alike
from storage.ledger.statements import Statement

_AT_A_STATION: tuple[Kind, ...] = ("count", "empties", "received", "lent", "missed")
_IN_THE_DEPOT: tuple[Kind, ...] = ("filled", "yard", "yard_empties")
MISCOUNT = 0.25  # a second figure for a stop, if further off than this, may be a second delivery
_FILED_FIRST = ("loaded", "received", "delivered", "sold", "lent", "lost")  # a count comes after them

PostKind = Literal["station", "truck"]


@dataclass(frozen=True)
class Heard:
    """A message with all that it was read in the light of."""

    turn: Turn
    text: str
    situation: Situation
    gap: Gap | None = None
    told: dict[Fact, Statement] = field(default_factory=dict)  # the situation's, each with its statement


def open_post(heard: Heard, facts: Sequence[Fact]) -> tuple[PostKind, list[str]] | None:
    """If the facts leave a station or a truck open: which of the two, and those that it may be."""
    if unplaced := [f for f in facts if _is_at_a_station(heard, f) and f.station is None]:
        return "station", _likely_stations(heard, unplaced)
    unplaced = [f for f in facts if _is_on_a_truck(heard, f) and f.truck is None]
    if not unplaced:
        return None
    trucks = heard.situation.trucks
    if heard.gap and heard.gap.truck and any(fact.kind == heard.gap.kind for fact in unplaced):
        return "truck", [heard.gap.truck]
    if not trucks and all(fact.kind == "delivered" and fact.station for fact in unplaced):
        return None  # a dispatcher need not say who brought it
    numbers = [fact.stop for fact in unplaced if fact.stop]
    visited = [fact.station for fact in unplaced if fact.station]
    return "truck", likely_trucks(heard.turn, trucks, unplaced[0].day, numbers, visited)


def _is_at_a_station(heard: Heard, fact: Fact) -> bool:
    if fact.kind == "lost":
        speaks_for_stations = bool(heard.situation.stations) or heard.situation.is_dispatcher
        return (
            fact.truck is None and speaks_for_stations and (bool(fact.station) or not heard.situation.trucks)
        )
    return fact.kind in _AT_A_STATION


def _is_on_a_truck(heard: Heard, fact: Fact) -> bool:
    return not (_is_at_a_station(heard, fact) or fact.kind in _IN_THE_DEPOT or fact.kind == "delay")


def _likely_stations(heard: Heard, facts: Sequence[Fact]) -> list[str]:
    """The one that was asked about or that awaits that very load, or else all of the writer's."""
    own = heard.situation.stations
    if heard.gap and heard.gap.station and any(fact.kind == heard.gap.kind for fact in facts):
        return [heard.gap.station]
    for fact in facts:
        if fact.kind == "received" and (awaiting := [s.id for s in own if fact.units in s.due]):
            return awaiting
        if fact.kind == "missed" and len(facts) == 1 and (awaiting := [s.id for s in own if s.due]):
            return awaiting
    return [station.id for station in own]


def placed(heard: Heard, facts: Sequence[Fact], post: PostKind, chosen: str) -> list[Fact]:
    """The facts, with that station or truck wherever they name none."""
    found = []
    for fact in facts:
        if post == "station" and _is_at_a_station(heard, fact):
            fact = replace(fact, station=fact.station or chosen)
        elif post == "truck" and _is_on_a_truck(heard, fact):
            fact = replace(fact, truck=fact.truck or chosen)
        found.append(fact)
    return found


def may_tell(heard: Heard, fact: Fact) -> bool:
    """Whether it can be booked: staff speak only for their own posts, and a delivery needs a place."""
    turn = heard.turn
    is_nowhere = fact.kind == "delivered" and not (fact.stop or fact.station or fact.note)
    if is_nowhere and not (heard.gap and (heard.gap.number or heard.gap.station or heard.gap.note)):
        return False
    if turn.has("dispatcher"):
        return True
    if _is_at_a_station(heard, fact):
        return turn.has("station") and fact.station in (None, *turn.subjects("station"))
    if fact.kind in _IN_THE_DEPOT:
        return False
    return turn.has("driver") and fact.truck in (None, *turn.subjects("driver"))


def submissions(heard: Heard, facts: Sequence[Fact]) -> list[Submission]:
    """In the order in which the books need them. The figures of a trip's close, or of the yard, make one."""
    said: list[Submission] = []
    for fact in facts:
        one = _submission(heard, _within_the_gap(heard, fact))
        if one is None:
            continue
        same = next((other for other in said if (other.kind, other.truck) == (one.kind, one.truck)), None)
        if same and one.kind in ("back", "yard"):
            given = {name: value for name, value in vars(one).items() if value is not None}
            said[said.index(same)] = replace(same, **given)
        else:
            said.append(one)
    return sorted(said, key=lambda one: one.kind not in _FILED_FIRST)


def _within_the_gap(heard: Heard, fact: Fact) -> Fact:
    """The answer to a "how many?" is about the stop and the day that were asked about."""
    gap = heard.gap
    if gap is None or fact.kind != gap.kind or gap.stop or gap.extra:
        return fact
    if fact.stop or fact.station not in (None, gap.station):
        return fact
    return replace(
        fact,
        station=gap.station,
        stop=gap.number,
        day=fact.day or gap.day,
        to=fact.to or gap.to,
        note=gap.note or fact.note,
    )


def _submission(heard: Heard, fact: Fact) -> Submission | None:
    note = names.clip(re.sub(r"^[\d.,]+\W*", "", fact.note), MOST_NOTE_CHARACTERS)
    truck, day = fact.truck, fact.day
    match fact.kind:
        case "count" | "empties" | "missed":
            return Submission(fact.kind, fact.units, fact.station, day=day)
        case "received":
            return _receipt(heard, fact)
        case "lent":
            return Submission(
                "lent", fact.units, fact.station, day=day, to=fact.to, is_earlier=fact.is_earlier
            )
        case "lost" if _is_at_a_station(heard, fact):
            return Submission(
                "lost", fact.units, fact.station, day=day, note=note, is_earlier=fact.is_earlier
            )
        case "lost" | "loaded" | "leftover":
            return Submission(fact.kind, fact.units, truck=truck, day=day, note=note)
        case "delivered" if fact.stop is None and fact.station is None:
            return Submission("sold", fact.units, truck=truck, day=day, note=note)
        case "delivered" | "collected":
            return _at_a_stop(heard, fact, Submission(fact.kind, fact.units, truck=truck, day=day, note=note))
        case "returned":
            return Submission("back", fact.units, truck=truck, day=day)
        case "returned_empties":
            return Submission("back", truck=truck, day=day, empties=fact.units)
        case "km":
            return Submission("back", truck=truck, day=day, km=fact.measure)
        case "litres":
            return Submission("back", truck=truck, day=day, litres=fact.measure)
        case "filled" | "yard":
            return Submission(fact.kind, fact.units, day=day)
        case "yard_empties":
            return Submission("yard", day=day, empties=fact.units)
        case "delay":
            return None
        case _:
            assert_never(fact.kind)


def _receipt(heard: Heard, fact: Fact) -> Submission:
    """Of the very delivery that was asked about, unless it is plainly of another."""
    said = Submission("received", fact.units, fact.station, day=fact.day)
    gap, turn = heard.gap, heard.turn
    if gap is None or gap.kind != "received" or fact.station is None or fact.station != gap.station:
        return said
    if not (gap.stop or gap.extra) or fact.day not in (None, gap.day):
        return said
    todays = situations.unconfirmed(turn, fact.station, turn.today)
    others = [load for load in todays if load.link != (gap.stop, gap.extra)]
    is_of_today = gap.day in (None, turn.today)
    if fact.units in habits.figures(heard.text) and not (is_of_today and fact.units == gap.units):
        if any(other.on_record == fact.units for other in others):
            return said
        is_their_total = bool(others) and fact.units == sum(d.on_record for d in others) + (gap.units or 0)
        if is_their_total or (not is_of_today and any(situations.is_near(turn, d) for d in others)):
            return said
        if is_of_today and _is_news_of_its_own(heard, fact):
            return said  # the books then ask whether it came on another truck
    return replace(said, day=gap.day, stop=gap.stop, extra=gap.extra)


def _is_news_of_its_own(heard: Heard, receipt: Fact) -> bool:
    """As "recibí 75" under a question about 12: far from that load, and not worded as an answer."""
    asked = heard.situation.asked
    if asked is None or asked.units is None or asked.is_quoted or are_alike(receipt.units, asked.units):
        return False
    return not re.match(r"\W*(no\b|fueron|eran|solo|only|\d+\W*$)", fold(heard.text))


def _at_a_stop(heard: Heard, fact: Fact, said: Submission) -> Submission:
    """By the stop's number, or by its station where the books may have to ask which visit it was."""
    stops = [stop for stop in heard.situation.stops if stop.truck == fact.truck]
    stop = next((stop for stop in stops if stop.number == fact.stop), None)
    if stop is None:
        return replace(said, number=fact.stop, station=None if fact.stop else fact.station)
    station = network.station(heard.turn.depot.db, stop.station)
    if fact.kind == "delivered" and not fact.units:
        said = replace(said, note=skip_reason(said.note, station))
    is_only_visit = sum(other.station == station.id for other in stops) == 1
    if is_only_visit and fact.units and names.hinted_at([station], heard.text):
        turn = heard.turn
        may_be_yesterdays = turn.sent_at < turn.depot.calendar.departure(turn.today)
        may_be_another = bool(stop.marked and abs(fact.units - stop.marked) > MISCOUNT * stop.marked)
        if may_be_yesterdays or may_be_another:
            return replace(said, station=station.id)
    return replace(said, number=stop.number)


def as_planned(heard: Heard, said: Submission) -> Submission:
    """Leave out a figure that came from the plan, in case the driver means another day's route."""
    if said.kind != "delivered" or re.search(rf"\b{said.units}\b", heard.text):
        return said
    for stop in heard.situation.stops:
        is_meant = stop.truck == said.truck and (stop.number == said.number or stop.station == said.station)
        if is_meant and stop.marked is None and stop.planned == said.units:
            return replace(said, units=None)
    return said
