"""Each row of the matching tables, with a day that only that row gets right."""

from dataclasses import replace
from datetime import UTC, date, datetime, time, timedelta
from itertools import permutations

import pytest

from storage.ledger import matching
from storage.ledger.matching import DRIVERS_WORD, STATIONS_WORD, Intention, match_day
from storage.ledger.statements import NEW, Collected, Delivered, Received

DAY = date(2026, 6, 2)


def at(hour):
    return datetime.combine(DAY, time(hour), UTC)


def stop(number, truck, units, hour=9, lapsed=False):
    times = (at(7), at(hour), at(hour), None, at(8) if lapsed else None, at(7), at(7) + timedelta(hours=8))
    return Intention(number, DAY, truck, "1", units, 1, *times, planned_after=0)


def left(truck, units, hour=9, names=None):
    return Delivered(DAY, "1", truck, names, None, units, at=at(hour), told_at=at(hour), author="driver")


def got(units, hour=9, names=None):
    return Received(DAY, "1", None, names, None, units, at=at(hour), told_at=at(hour), author="clerk")


def outcome(stops, words):
    """The driver's figure and the station's for each stop, or "instead"; then those off the plan."""
    matches = match_day(stops, [replace(word, id=100 + number) for number, word in enumerate(words)])
    figures = [(m.drop and m.drop.units, m.receipt and m.receipt.units) for m in matches]
    return [
        "instead" if m.stand_in and not m.receipt else pair for m, pair in zip(matches, figures, strict=True)
    ]


NO_WORD = (None, None)
A_TWICE, A_AND_B = [stop(1, "A", 90), stop(2, "A", 40)], [stop(1, "A", 90), stop(2, "B", 40)]
DAYS = {
    "the stop that it names": (A_TWICE, [left("A", 90, names=2)], [NO_WORD, (90, None)]),
    "the truck's own stop, planned for that figure": (A_TWICE, [left("A", 40)], [NO_WORD, (40, None)]),
    "another truck's unmade stop, planned for that figure": (
        A_AND_B,
        [left("B", 90)],
        ["instead", NO_WORD, (90, None)],
    ),
    "the truck's next stop there": (
        [stop(1, "A", 90, lapsed=True), stop(2, "A", 40)],
        [left("A", 35)],
        [NO_WORD, (35, None)],
    ),
    "the truck's own stop that had lapsed": ([stop(1, "A", 90, lapsed=True)], [left("A", 35)], [(35, None)]),
    "another truck's unmade stop of a like figure": (
        [stop(1, "A", 90, 13)],
        [left("B", 85)],
        ["instead", (85, None)],
    ),
    "another truck's overdue or lapsed stop, if it brings over half": (
        [stop(1, "A", 90)],
        [left("B", 50)],
        ["instead", (50, None)],
    ),
    "the delivery that it names, if the driver gives the same figure": (
        A_AND_B,
        [left("A", 40, names=1), left("B", 40, names=2), got(40, names=2)],
        [(40, None), (40, 40)],
    ),
    "a delivery or a loan whose giver says that figure": (
        [stop(1, "A", 90)],
        [left("A", 90), left("B", 15), got(15, names=1)],
        [(90, None), (15, 15)],
    ),
    "the delivery that it names": (A_AND_B, [got(90, names=2)], [NO_WORD, (None, 90)]),
    "an unmarked stop of that figure, unless far too early": (
        A_AND_B,
        [left("B", 80, names=2), got(90)],
        [(None, 90), (80, None)],
    ),
    "a delivery or a loan of a like figure, told within three hours": (
        A_AND_B,
        [left("A", 90), left("B", 40), got(38, 10)],
        [(90, None), (40, 38)],
    ),
    "a stop of that figure which another truck seemed to have made": (
        [stop(1, "A", 90)],
        [left("B", 50), got(90, 10)],
        [(None, 90), (50, None)],
    ),
    "a delivery that the driver had marked, or marks once it was due": (
        A_AND_B,
        [left("B", 40), got(10, 10)],
        [NO_WORD, (40, 10)],
    ),
    "an unmarked stop whose time had come": ([stop(1, "A", 90)], [got(60)], [(None, 60)]),
}


@pytest.mark.parametrize("rule", [*DRIVERS_WORD, *STATIONS_WORD], ids=lambda rule: rule.situation)
def test_each_row_decides_its_situation_in_any_order_and_is_needed(rule, monkeypatch):
    stops, words, expected = DAYS[rule.situation]
    for order in permutations(words):
        assert outcome(stops, order) == expected
    for name in ("DRIVERS_WORD", "STATIONS_WORD"):
        monkeypatch.setattr(matching, name, [other for other in getattr(matching, name) if other is not rule])
    assert outcome(stops, words) != expected


def test_a_small_drop_or_an_early_receipt_leaves_the_stop_standing():
    assert outcome([stop(1, "A", 90, 13)], [left("B", 15)]) == [NO_WORD, (15, None)]
    assert outcome([stop(1, "A", 90, 13)], [got(90)]) == [NO_WORD, (None, 90)]


def test_a_stop_of_one_cylinder_takes_its_mark_and_one_of_none_does_not():
    assert outcome([stop(1, "A", 1)], [left("A", 1)]) == [(1, None)]
    assert outcome([stop(1, "A", 0)], [left("A", 1)]) == [NO_WORD, (1, None)]


@pytest.mark.parametrize(("hour", "expected"), [(9, [(40, 38)]), (8, [(40, None), (None, 38)])])
def test_like_figures_are_one_visit_for_three_hours(hour, expected):
    assert outcome([], [got(38, hour), left("A", 40, 12)]) == expected


@pytest.mark.parametrize(("minutes", "expected"), [(20, [(None, 60)]), (21, [NO_WORD, (None, 60)])])
def test_a_truck_is_believed_to_come_twenty_minutes_early(minutes, expected):
    early = replace(got(60), at=at(9) - timedelta(minutes=minutes))
    assert outcome([stop(1, "A", 90)], [early]) == expected


def test_another_delivery_is_not_the_one_that_was_known_by_then():
    another = replace(got(38), extra=NEW)
    assert outcome([], [left("A", 40), another]) == [(40, None), (None, 38)]
    assert outcome([], [another, left("A", 40)]) == [(40, 38)]


def test_a_second_receipt_that_names_a_delivery_does_not_take_its_id():
    first, second = (replace(got(units), id=number, extra=7) for number, units in ((8, 40), (9, 15)))
    assert [match.id for match in match_day([], [first, second])] == [7, 9]


@pytest.mark.parametrize(("names", "taken_at"), [(2, 2), (None, 1), (9, 1)])
def test_empties_go_with_the_stop_that_they_name_or_else_with_their_truck(names, taken_at):
    empties = Collected(DAY, "1", "A", names, None, 70, at=at(9), told_at=at(9), author="driver")
    matches = match_day(A_TWICE, [left("A", 90, names=1), empties])
    assert [match.id for match in matches if match.collection] == [taken_at]
