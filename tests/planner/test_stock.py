from datetime import UTC, datetime, timedelta

import pytest

from planner.stock import Count, Entry, Transfer, dry_between, ledger, stock_on

START = datetime(2026, 6, 1, tzinfo=UTC)


def on(day):
    return START + timedelta(day)


def estimate(counts, deliveries, day):
    """At ten a day. A delivery is (day, units, earliest day[, latest day])."""
    entries = ledger(
        [Count(on(when), units) for when, units in counts],
        [
            Transfer(on(when), units, on(first), on(max([when, *last])))
            for when, units, first, *last in deliveries
        ],
        10,
        lambda at: (at - START) / timedelta(1),
    )
    return stock_on(day, entries, 10)


def test_stock_is_the_last_count_plus_deliveries_since_minus_use_since():
    assert estimate([(0, 99), (2, 30)], [(1.5, 500, 1), (3.5, 40, 3)], day=5) == pytest.approx(30 + 40 - 30)


def test_an_empty_station_sells_nothing_while_it_waits():
    assert estimate([(0, 5)], [(3, 40, 3)], day=4) == pytest.approx(30)


def test_stock_never_goes_below_zero_nor_up_for_a_count_from_the_future():
    assert estimate([(0, 5)], [], day=9) == 0
    assert estimate([(3, 5)], [], day=1) == 5


@pytest.mark.parametrize("counted", [55, 15])
def test_a_count_shows_whether_it_includes_a_delivery_confirmed_later(counted):
    assert estimate([(1, 20), (1.5, counted)], [(1.8, 40, 1.1)], day=2) == pytest.approx(50)


def test_a_count_from_before_the_truck_could_come_includes_nothing():
    assert estimate([(0, 20), (1, 60)], [(1.5, 40, 1.2)], day=2) == pytest.approx(90)


@pytest.mark.parametrize(("counted", "expected"), [(0, 35), (38, 33)])
def test_a_count_shows_whether_a_truck_that_was_due_has_come(counted, expected):
    assert estimate([(0, 0), (1.5, counted)], [(1.3, 40, 1, 1.6)], day=2) == pytest.approx(expected)


def test_the_days_dry_are_summed_and_a_count_of_some_shows_that_there_were_none():
    entries = [
        Entry(0, 10, True),
        Entry(3, 20, False),
        Entry(6, 0, True),
        Entry(7, 10, False),
        Entry(9, 4, True),
    ]
    assert dry_between(0, 9, entries, daily_use=10) == 4
    assert dry_between(2, 6, entries, daily_use=10) == 2
