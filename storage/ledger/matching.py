"""Which words are of one delivery. A pure function of one station's stops and statements on one day.

Each table is read from the top. A row is tried on every word that is still unplaced before the next row is,
so a better fit wins whichever word came first. A delivery takes one word from each side, and a word that no
row places is a delivery of its own, outside the plan.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from operator import attrgetter
from typing import Generic, Literal, NamedTuple, TypeVar, assert_never

from storage.ledger.statements import (
    Collected,
    Delivered,
    Lent,
    Mark,
    NotCome,
    OnDelivery,
    Received,
    Skipped,
    Word,
)

EARLY = timedelta(minutes=20)  # how far ahead of its time a truck is believed to have come
FAR_TOO_EARLY = timedelta(minutes=90)  # even if the figure is the planned one
ONE_VISIT = timedelta(hours=3)  # between two words on one delivery whose figures differ
MISCOUNT = 0.25  # figures further apart than this are not alike

_IN_ORDER = attrgetter("at", "id")

AnyWord = TypeVar("AnyWord", bound=Word)


class Intention(NamedTuple):
    """A stop as it is planned."""

    id: int
    day: date
    truck: str
    station: str
    units: int
    trip: int
    leaves_at: datetime
    due_at: datetime
    planned_at: datetime
    collect: int | None
    lapsed_at: datetime | None
    day_starts_at: datetime
    day_ends_at: datetime
    planned_after: int  # the last statement stored by then


@dataclass(slots=True)
class Match:
    """One delivery and the words on it."""

    id: int
    stop: Intention | None = None
    drop: Mark | Lent | None = None  # the giver's word
    receipt: Received | None = None
    collection: Collected | None = None
    complaint: NotCome | None = None
    stand_in: Delivered | None = None  # what another truck brought in this stop's place


@dataclass(frozen=True)
class Rule(Generic[AnyWord]):
    """A row of a table. A `stand_in` is a delivery of its own, and the stop is no longer awaited."""

    goes_in: Literal["drop", "stand_in", "receipt"]
    situation: str
    fits: Callable[[AnyWord, Match], bool]


def are_alike(units: int, other: int) -> bool:
    """Near enough for one to be a miscount of the other."""
    return abs(units - other) <= MISCOUNT * other


def is_too_early(at: datetime, leaves_at: datetime, due_at: datetime) -> bool:
    """Whether a truck with those times cannot be believed to have come by then."""
    return at < max(due_at - FAR_TOO_EARLY, leaves_at - EARLY)


def _names_it(word: Word, match: Match) -> bool:
    return match.id == (word.stop if match.stop else word.extra)


def _open_stop(word: Word, match: Match) -> Intention | None:
    """The match's stop, if a word that names none could be about it."""
    if match.stop is None or word.extra is not None or word.id <= match.stop.planned_after:
        return None
    return match.stop


def _was_due(word: Word, stop: Intention) -> bool:
    return stop.due_at - EARLY <= word.at


# The driver's word


def _own_stop(mark: Mark, match: Match) -> bool:
    stop = _open_stop(mark, match)
    return stop is not None and stop.units > 0 and mark.truck in (None, stop.truck)


def _own_stop_of_that_figure(mark: Mark, match: Match) -> bool:
    return match.stop is not None and match.stop.units == mark.units and _own_stop(mark, match)


def _own_stop_not_lapsed(mark: Mark, match: Match) -> bool:
    return match.stop is not None and match.stop.lapsed_at is None and _own_stop(mark, match)


def _others_stop(mark: Mark, match: Match) -> Intention | None:
    """The match's stop, if it is another truck's and has not been made."""
    stop = match.stop
    if stop is None or isinstance(match.drop, Delivered) or not stop.units or not mark.units:
        return None
    if mark.truck in (None, stop.truck) or mark.id <= stop.planned_after:
        return None
    return stop


def _others_stop_of_that_figure(mark: Mark, match: Match) -> bool:
    stop = _others_stop(mark, match)
    return stop is not None and mark.units == stop.units


def _others_stop_of_a_like_figure(mark: Mark, match: Match) -> bool:
    stop = _others_stop(mark, match)
    return stop is not None and are_alike(mark.units, stop.units)


def _others_stop_mostly_met(mark: Mark, match: Match) -> bool:
    stop = _others_stop(mark, match)
    if stop is None or 2 * mark.units <= stop.units:
        return False
    return _was_due(mark, stop) or stop.lapsed_at is not None


DRIVERS_WORD: Sequence[Rule[Mark]] = (
    Rule("drop", "the stop that it names", _names_it),
    Rule("drop", "the truck's own stop, planned for that figure", _own_stop_of_that_figure),
    Rule("stand_in", "another truck's unmade stop, planned for that figure", _others_stop_of_that_figure),
    Rule("drop", "the truck's next stop there", _own_stop_not_lapsed),
    Rule("drop", "the truck's own stop that had lapsed", _own_stop),
    Rule("stand_in", "another truck's unmade stop of a like figure", _others_stop_of_a_like_figure),
    Rule(
        "stand_in", "another truck's overdue or lapsed stop, if it brings over half", _others_stop_mostly_met
    ),
)


# The station's word


def _agrees(receipt: Received, match: Match) -> bool:
    if match.drop is None or match.drop.units != receipt.units:
        return False
    stop = match.stop
    if stop is None:
        return True
    # Asked about a truck that was not due for hours, the station has said that it was another.
    is_denied = receipt.extra is not None and is_too_early(receipt.at, stop.leaves_at, stop.due_at)
    return receipt.id > stop.planned_after and not is_denied


def _names_it_and_agrees(receipt: Received, match: Match) -> bool:
    return match.drop is not None and match.drop.units == receipt.units and _names_it(receipt, match)


def _is_as_planned(receipt: Received, match: Match) -> bool:
    stop = _open_stop(receipt, match)
    if stop is None or match.drop is not None or stop.units != receipt.units:
        return False
    return not is_too_early(receipt.at, stop.leaves_at, stop.due_at)


def _is_as_planned_and_expected(receipt: Received, match: Match) -> bool:
    return match.stand_in is None and _is_as_planned(receipt, match)


def _nearly_agrees(receipt: Received, match: Match) -> bool:
    drop = match.drop
    if drop is None or not are_alike(receipt.units, drop.units) or abs(drop.at - receipt.at) > ONE_VISIT:
        return False
    if match.stop is not None:
        return _open_stop(receipt, match) is not None
    return receipt.extra is None or receipt.id < drop.id  # "another" means not the one known by then


def _was_marked(receipt: Received, match: Match) -> bool:
    if not isinstance(match.drop, Delivered) or receipt.extra is not None:
        return False
    if match.drop.order < receipt.order:
        return True
    stop = _open_stop(receipt, match)
    return stop is not None and _was_due(receipt, stop)


def _was_awaited(receipt: Received, match: Match) -> bool:
    stop = _open_stop(receipt, match)
    if stop is None or match.drop or match.stand_in or stop.lapsed_at:
        return False
    return stop.units > 0 and _was_due(receipt, stop)


STATIONS_WORD: Sequence[Rule[Received]] = (
    Rule("receipt", "the delivery that it names, if the driver gives the same figure", _names_it_and_agrees),
    Rule("receipt", "a delivery or a loan whose giver says that figure", _agrees),
    Rule("receipt", "the delivery that it names", _names_it),
    Rule("receipt", "an unmarked stop of that figure, unless far too early", _is_as_planned_and_expected),
    Rule("receipt", "a delivery or a loan of a like figure, told within three hours", _nearly_agrees),
    Rule("receipt", "a stop of that figure which another truck seemed to have made", _is_as_planned),
    Rule("receipt", "a delivery that the driver had marked, or marks once it was due", _was_marked),
    Rule("receipt", "an unmarked stop whose time had come", _was_awaited),
)


def match_day(stops: Sequence[Intention], said: Iterable[OnDelivery]) -> list[Match]:
    """The stops in their order, and then the deliveries outside the plan."""
    matches = [Match(stop.id, stop) for stop in stops]
    marks: list[Mark] = []
    receipts: list[Received] = []
    asides: list[Collected | NotCome] = []
    for word in sorted(said, key=_IN_ORDER):
        match word:
            case Delivered() | Skipped():
                marks.append(word)
            case Received():
                receipts.append(word)
            case Lent():
                matches.append(Match(word.extra or word.id, drop=word))
            case Collected() | NotCome():
                asides.append(word)
            case _:
                assert_never(word)

    off_plan = _place(marks, matches, DRIVERS_WORD)
    off_plan += [match.stand_in for match in matches if match.stand_in]
    for mark in sorted(off_plan, key=_IN_ORDER):
        matches.append(Match(mark.extra or mark.id, drop=mark))
    for receipt in _place(receipts, matches, STATIONS_WORD):
        is_taken = any(match.stop is None and match.id == receipt.extra for match in matches)
        matches.append(Match(receipt.id if is_taken else receipt.extra or receipt.id, receipt=receipt))
    for aside in asides:
        _attach(aside, matches)
    return matches


def _place(words: list[AnyWord], matches: list[Match], table: Sequence[Rule[AnyWord]]) -> list[AnyWord]:
    """Give each word to the first match that fits it and has room for it. Returns those left over."""
    for rule in table:
        if not words:
            break
        unplaced = []
        for word in words:
            for match in matches:
                if getattr(match, rule.goes_in) is None and rule.fits(word, match):
                    setattr(match, rule.goes_in, word)
                    break
            else:
                unplaced.append(word)
        words = unplaced
    return words


def _attach(word: Collected | NotCome, matches: list[Match]) -> None:
    """Empties follow their truck, if the delivery that they named has turned out to be another."""
    named = [match for match in matches if _names_it(word, match)]
    if isinstance(word, NotCome):
        for match in named:
            match.complaint = word
        return
    same_truck = [m for m in matches if isinstance(m.drop, Delivered) and m.drop.truck == word.truck]
    if found := named or same_truck:
        found[-1].collection = word
