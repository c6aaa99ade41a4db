"""One truck's day, with no database: which trip a word belongs to, and what is assumed of the rest."""

from dataclasses import replace

import pytest

from bot.books.cargo import Cargo
from bot.books.legs import TruckDay, has_left, into_legs
from bot.books.reckoning import reckon
from storage.breakdowns import Breakdown
from storage.deliveries import IssuedStop
from storage.ledger.statements import Delivered, LeftOver, Loaded, Lost, Returned, Skipped, Sold
from storage.routes import Trip
from tests.bot.town import TUESDAY, at

FIGURES = ("loaded", "delivered", "lost", "returned", "unexplained", "aboard", "due")


def hour(hours):
    return at(TUESDAY, f"{hours:02}:00")


def told(hours):
    return {"at": hour(hours), "told_at": hour(hours), "author": "driver"}


def trip(leaves, units, drop=None, lapsed_at=None):
    """It has one stop, due an hour after it leaves, and is home an hour after that."""
    due = hour(leaves + 1)
    times = (hour(leaves), due, due, None, lapsed_at, hour(7), hour(18))
    stop = IssuedStop(leaves, TUESDAY, "A", "1", units, drop, None, None, leaves, *times, None, None)
    return Trip(leaves, hour(leaves), hour(leaves + 2), 20, units, (stop,))


def left(units, hours):
    return Delivered(TUESDAY, "1", "A", None, None, units, **told(hours))


def lost(units, hours):
    return Lost(TUESDAY, None, "A", units, **told(hours))


def cargo(trips, said, now, broke_at=None):
    legs = into_legs("A", trips, [], said)
    breakdown = Breakdown(hour(broke_at), None) if broke_at else None
    known = TruckDay(TUESDAY, "A", legs, hour(18), breakdown, None, 0)
    return Cargo(TUESDAY, "A", legs, reckon(known, hour(now)))


def balance(*day, **more):
    """Its figures that are not zero."""
    load = cargo(*day, **more)
    return {name: getattr(load, name) for name in FIGURES if getattr(load, name)}


def trip_of_the_loss(trips, said):
    (number,) = (leg.number for leg in into_legs("A", trips, [], said) if leg.given_up)
    return number


def test_what_stops_wait_for_is_due_until_their_time():
    assert balance([trip(7, 50)], [], now=7) == {"loaded": 50, "aboard": 50, "due": 50}
    assert balance([trip(7, 50)], [], now=10) == {"loaded": 50, "delivered": 50}


def test_a_truck_is_awaited_while_it_has_even_one_cylinder_for_a_stop():
    planned = trip(7, 1)
    doubted = replace(planned, stops=(replace(planned.stops[0], doubted=True),))
    assert balance([doubted], [], now=12) == {"loaded": 1, "aboard": 1, "due": 1}
    assert balance([doubted], [], now=18) == {"loaded": 1, "returned": 1}


def test_an_unplanned_trip_took_what_it_gave_and_what_it_brought_back():
    said = [Sold(TUESDAY, "A", 30, **told(8)), Returned(TUESDAY, "A", 1, 5, **told(9))]
    assert balance([], said, now=10) == {"loaded": 35, "delivered": 30, "returned": 5}


def test_a_loss_told_on_a_later_trip_explains_what_was_missing_from_the_first():
    said = [Returned(TUESDAY, "A", 1, 0, **told(9)), Returned(TUESDAY, "A", 2, 0, **told(11)), lost(5, 12)]
    assert balance([trip(7, 50, left(48, 8))], said, now=13) == {"loaded": 53, "delivered": 48, "lost": 5}


@pytest.mark.parametrize(("delivered", "is_stranded"), [(49, True), (50, False)])
def test_a_broken_truck_is_stranded_only_with_gas_aboard(delivered, is_stranded):
    assert cargo([trip(7, 50, left(delivered, 7))], [], now=12, broke_at=8).is_stranded == is_stranded


@pytest.mark.parametrize(("reason", "where"), [("se rompió el camión", "aboard"), ("cerrado", "returned")])
def test_a_breakdown_told_late_keeps_the_load_if_it_was_the_reason_for_a_skip(reason, where):
    skip = Skipped(TUESDAY, "1", "A", None, None, reason, **told(8))
    assert balance([trip(7, 50, skip)], [], now=13, broke_at=12) == {"loaded": 50, where: 50}


@pytest.mark.parametrize(("broke_at", "where"), [(8, "aboard"), (9, "returned")])
def test_a_trip_that_lost_all_its_stops_keeps_its_load_if_the_truck_was_broken_by_then(broke_at, where):
    emptied = Trip(1, hour(8), hour(8), 0, 50, ())
    assert balance([emptied], [], now=13, broke_at=broke_at) == {"loaded": 50, where: 50}


def test_a_trip_has_left_by_a_mark_or_by_the_timetable_unless_it_had_lapsed():
    assert has_left(trip(9, 50, left(50, 8)), hour(8))
    assert not has_left(trip(9, 50), hour(8))
    assert has_left(trip(9, 50, lapsed_at=hour(9)), hour(10))
    assert not has_left(trip(9, 50, lapsed_at=hour(8)), hour(10))


def test_a_word_that_names_no_trip_is_of_the_one_under_way():
    trips = [trip(7, 50), trip(11, 40)]
    assert [trip_of_the_loss(trips, [lost(5, hours)]) for hours in (10, 11)] == [1, 2]
    loaded_early = Loaded(TUESDAY, "A", 2, 40, **told(9))
    assert [trip_of_the_loss(trips, [loaded_early, lost(5, hours)]) for hours in (8, 10)] == [1, 2]


@pytest.mark.parametrize(("units", "number"), [(10, 2), (11, 1)])
def test_a_loss_that_the_trip_under_way_cannot_have_had_is_of_an_earlier_one(units, number):
    trips = [trip(7, 50, left(30, 8)), trip(11, 40, left(30, 12))]
    assert trip_of_the_loss(trips, [lost(units, 13)]) == number


@pytest.mark.parametrize(("named", "closed"), [(1, [1]), (None, [2])])
def test_a_leftover_closes_the_trip_that_it_names(named, closed):
    legs = into_legs("A", [trip(7, 50), trip(11, 40)], [], [LeftOver(TUESDAY, "A", 5, named, **told(12))])
    assert [leg.number for leg in legs if leg.close] == closed
