"""Where the cylinders are. Truck A is due at 1 with 120 and at 3 with 30, and B at 2 with 80."""

from contextlib import closing
from dataclasses import replace
from datetime import timedelta

import pytest

from bot.books import cargo, filing, ledger, progress, stock
from bot.books.submissions import Impossible, Unsettled
from bot.depot import controls
from bot.parsing.skips import is_the_trucks_trouble
from bot.planning import supply
from bot.wording import changes as wording
from bot.wording import doubts
from storage import deliveries, known_use, network, routes
from storage.database import Database
from storage.ledger import journal
from storage.network import TruckRecord
from tests.bot.bookkeeping import Books
from tests.bot.town import TUESDAY, WEDNESDAY, populate


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    with closing(Database(tmp_path_factory.mktemp("books") / "reparto.db", create=True)) as opened:
        populate(Books(opened).depot)
        yield opened


@pytest.fixture
def unplanned(db):
    db.run("BEGIN")
    yield Books(db)
    db.run("ROLLBACK")


@pytest.fixture
def books(unplanned):
    unplanned.plan(A=[{"1": 120, "3": 30}], B=[{"2": 80}])
    unplanned.go("07:25")
    return unplanned


@pytest.fixture
def two_trips(unplanned):
    """Truck B leaves at 07:00 with 100, and at 09:30 with 40."""
    unplanned.plan(B=[{"2": 100}, {"4": 40}])
    unplanned.go("06:50")
    return unplanned


def asked(books, *said, **about):
    """The question that it draws. Nothing is stored meanwhile."""
    stored = journal.last_id(books.db)
    with pytest.raises(Unsettled) as raised:
        books.tell(*said, **about)
    assert journal.last_id(books.db) == stored
    return raised.value


def question(books, unsettled):
    return str(doubts.doubt(books.depot, unsettled)[0])


def test_with_no_word_the_plan_stands_in_and_is_shown_as_assumed(books):
    assert books.balance() == {"loaded": 150, "delivered": 120, "aboard": 30}
    books.go("15:00")
    full = [
        (m["from"], m["to"], m["units"], m["assumed"]) for m in books.export("movements") if not m["empty"]
    ]
    assert full == [
        ("depot", "truck:A", 150, True),
        ("depot", "truck:B", 80, True),
        ("truck:A", "station:1", 120, True),
        ("truck:B", "station:2", 80, True),
        ("truck:A", "station:3", 30, True),
    ]


def test_a_trips_close_gives_the_days_balance(books):
    books.tell("loaded", 160, truck="A")
    books.tell("delivered", truck="A", number=1)
    books.tell("delivered", 20, truck="A", number=2)
    books.tell("lost", 2, truck="A")
    books.tell("back", 15, truck="A", empties=138, km=31.5, litres=7)
    row, other = books.export("balance")
    assert row == {
        "date": "2026-06-02",
        "truck": "A",
        "loaded": 160,
        "delivered": 140,
        "lost": 2,
        "returned": 15,
        "handed_over": 0,
        "unexplained": 3,
        "empties": 138,
        "km": 31.5,
        "litres": 7,
        "aboard": 0,
        "assumed": 0,
    }
    assert (other["km"], other["litres"]) == (None, None)
    outside = [
        (m["units"], m["empty"], m["reason"]) for m in books.export("movements") if m["to"] == "outside"
    ]
    assert sorted(outside) == [(2, False, "lost"), (2, True, "unexplained"), (3, False, "unexplained")]


def test_a_dispute_is_unexplained_until_one_side_corrects_it(books):
    books.tell("delivered", truck="B", number=1)
    books.tell("received", 70, "2")
    books.go("10:00")
    assert books.balance("B") == {"loaded": 80, "delivered": 70, "unexplained": 10}
    books.tell("delivered", 70, truck="B", number=1)
    assert books.balance("B") == {"loaded": 80, "delivered": 70, "returned": 10}


@pytest.mark.parametrize(("truck", "units"), [("A", 80), ("A", 72), ("A", 50), ("C", 80)])
def test_a_truck_that_brings_anothers_gas_is_not_added_to_it(books, truck, units):
    network.put_truck(books.db, TruckRecord("C", 100))
    books.tell("delivered", units, "2", truck=truck)
    books.go("15:00")
    assert [books.credited(station) for station in "123"] == [120, units, 30]
    assert ledger.gone(books.depot, TUESDAY, TUESDAY) == 150 + units
    books.tell("delivered", truck="B", number=1)
    assert books.credited("2") == 80 + units


def test_what_was_said_before_a_stop_was_planned_is_not_about_it(unplanned):
    unplanned.go("07:10")
    unplanned.tell("received", 80, "2")
    unplanned.plan(B=[{"2": 80}])
    unplanned.go("15:00")
    assert unplanned.credited("2") == 160


def test_a_broken_truck_keeps_its_load_until_somebody_says_where_it_went(books):
    books.tell("delivered", 100, truck="A", number=1)
    books.break_down("A")
    books.go("12:00", WEDNESDAY)
    assert [(load.truck, load.day, load.aboard) for load in cargo.stranded(books.depot)] == [
        ("A", TUESDAY, 50)
    ]
    assert ledger.gone(books.depot, TUESDAY, TUESDAY) == 180
    books.tell("lost", 5, truck="A")
    books.tell("back", 45, truck="A")
    assert books.balance() == {"loaded": 150, "delivered": 100, "lost": 5, "returned": 45}
    assert cargo.stranded(books.depot) == []


def test_a_truck_that_is_laid_up_after_its_trip_has_brought_its_load_back(books):
    books.tell("delivered", 0, truck="B", number=1, note="cerrado")
    books.go("13:00")
    books.break_down("B")
    assert books.balance("B") == {"loaded": 80, "returned": 80}


def test_a_load_handed_over_leaves_the_depot_once(books):
    books.tell("delivered", truck="A", number=1)
    books.break_down("A")
    books.tell("handed", truck="A", to="B")
    books.tell("delivered", 30, "3", truck="B")
    books.go("15:00")
    assert books.balance("A") == {"loaded": 150, "delivered": 120, "handed_over": 30}
    assert books.balance("B") == {"loaded": 80, "delivered": 110, "handed_over": -30}


def test_stolen_gas_is_gone_from_a_reserve_and_what_comes_back_is_not(unplanned):
    reserve = supply.set_reserve(unplanned.depot, "test", "depot_stock", 1000, WEDNESDAY)
    unplanned.plan(A=[{"1": 120, "3": 30}])
    unplanned.go("07:25")
    unplanned.tell("lost", 40, truck="A", note="robo")
    unplanned.tell("delivered", 80, truck="A", number=1)
    unplanned.tell("delivered", 0, truck="A", number=2)
    assert supply.daily_share(unplanned.depot, reserve, WEDNESDAY) == 1000 - 80 - 40


@pytest.mark.parametrize(
    ("kind", "units", "credited"),
    [("lost", 100, [50, 0]), ("loaded", 130, [120, 10]), ("sold", 10, [120, 20]), ("back", 150, [0, 0])],
)
def test_no_station_is_assumed_to_get_what_its_truck_did_not_have(books, kind, units, credited):
    books.tell(kind, units, truck="A")
    books.go("15:00")
    assert ([books.credited("1"), books.credited("3")], books.cargo().unexplained) == (credited, 0)


@pytest.mark.parametrize(("told", "left"), [({}, 96), ({"km": 50}, 90), ({"km": 50, "litres": 12.5}, 87.5)])
def test_fuel_that_has_to_last_goes_by_what_was_reported(unplanned, told, left):
    for truck in network.trucks(unplanned.db):
        network.put_truck(unplanned.db, TruckRecord(truck.id, truck.capacity, litres_per_100km=20))
    reserve = supply.set_reserve(unplanned.depot, "test", "fuel_litres", 100, WEDNESDAY)
    unplanned.plan(B=[{"2": 80}])
    unplanned.go("09:00")
    unplanned.tell("back", 0, truck="B", **told)
    assert supply.daily_share(unplanned.depot, reserve, WEDNESDAY) == left


def test_a_complaint_holds_back_the_trucks_other_stops_until_it_is_seen_further_on(unplanned):
    unplanned.plan(A=[{"1": 50, "2": 40, "3": 30, "4": 20}])
    unplanned.go("09:00")
    unplanned.tell("delivered", truck="A", number=1)
    unplanned.tell("missed", 0, "2")
    assert [unplanned.credited(station) for station in "1234"] == [50, 0, 0, 0]
    assert unplanned.balance() == {"loaded": 140, "delivered": 50, "aboard": 90}
    unplanned.tell("received", 30, "3")
    assert [unplanned.credited(station) for station in "1234"] == [50, 0, 30, 20]


@pytest.mark.parametrize(("choice", "left"), [(0, 125), (1, 5)])
def test_a_count_that_does_not_fit_a_delivery_is_asked_about(books, choice, left):
    books.tell("delivered", truck="A", number=1)
    unsettled = asked(books, "count", 5, "1")
    assert "does not fit the 120 just delivered" in question(books, unsettled)
    books.answer(unsettled, choice)
    assert books.history("1").stock_at(books.now) == pytest.approx(left, abs=2)


@pytest.mark.parametrize(("clock", "units"), [("08:00", 110), ("10:00", 80), ("15:00", 0)])
def test_a_count_that_sales_can_explain_is_stored_at_once(books, clock, units):
    books.tell("delivered", truck="A", number=1)
    books.go(clock)
    books.tell("count", units, "1")
    assert books.history("1").stock_at(books.now) == units


@pytest.mark.parametrize("order", [(0,), (0, 1), (1, 0)])
def test_a_loan_moves_stock_once_and_is_no_trucks_delivery(books, order):
    words = [(("lent", 20, "4"), {"to": "3"}), (("received", 20, "3"), {})]
    for said, about in (words[index] for index in order):
        books.tell(*said, **about)
    books.go("15:00")
    assert (books.credited("4"), books.credited("3")) == (-20, 50)
    assert (books.export("deliveries"), ledger.gone(books.depot, TUESDAY, TUESDAY)) == ([], 230)


@pytest.mark.parametrize(
    ("said", "about", "conflict"),
    [
        (("back", 170), {"truck": "A"}, "more than the 150 that were loaded"),
        (("back", 40), {"truck": "A"}, "only 30 left aboard"),
        (("back", 0), {"truck": "A", "empties": 1500}, "more empties than the 200"),
        (("back", 0), {"truck": "A", "km": 45210}, "about 20 km"),
        (("back", 0), {"truck": "A", "litres": 80}, "about 8 L"),
        (("loaded", 1500), {"truck": "A"}, "carries 200 at most"),
        (("loaded", 15), {"truck": "A"}, "less than the 120 that have come off"),
        (("handed", 90), {"truck": "A", "to": "B"}, "only 30 left aboard"),
        (("sold", 90), {"truck": "A"}, "only 30 left aboard"),
        (("delivered", 180), {"truck": "A", "number": 2}, "far more than the 30 expected"),
        (("delivered", 150, "4"), {"truck": "A"}, "only 30 left aboard"),
        (("lent", 50, "2"), {"to": "3"}, "more than the"),
    ],
)
def test_a_figure_that_cannot_be_draws_a_question_that_names_the_conflict(books, said, about, conflict):
    books.tell("delivered", truck="A", number=1)
    books.tell("count", 10, "2")
    books.tell("delivered", 0, truck="B", number=1)
    unsettled = asked(books, *said, **about)
    assert conflict in question(books, unsettled)
    assert books.answer(unsettled)[0].new.units == said[1]


@pytest.mark.parametrize(
    ("said", "about"), [(("lent", 5, "4"), {"to": "4"}), (("handed", 5), {"truck": "A", "to": "A"})]
)
def test_nobody_gives_to_themselves(books, said, about):
    with pytest.raises(Impossible):
        books.tell(*said, **about)


def test_each_trip_takes_its_own_load_and_close(two_trips):
    books = two_trips
    books.tell("loaded", 100, truck="B")
    books.go("07:10")
    assert (books.cargo("B").aboard, books.cargo("B").waiting) == (100, 40)
    books.tell("delivered", 95, truck="B", number=1)
    books.go("09:10")
    books.tell("back", 5, truck="B", km=21)
    books.tell("loaded", 45, truck="B")
    books.go("11:20")
    books.tell("delivered", truck="B", number=2)
    books.tell("back", 4, truck="B", km=19)
    books.tell("back", 5, truck="B")
    assert (books.balance("B"), books.cargo("B").km) == (
        {"loaded": 145, "delivered": 135, "returned": 10},
        40,
    )


def test_what_is_left_over_from_a_second_trip_does_not_replace_the_firsts(two_trips):
    books = two_trips
    books.go("07:30")
    books.tell("delivered", 95, truck="B", number=1)
    books.tell("leftover", 5, truck="B")
    books.go("11:20")
    books.tell("delivered", 32, truck="B", number=2)
    books.tell("leftover", 8, truck="B")
    books.go("18:00")
    assert [leg.close.units for leg in books.cargo("B").legs] == [5, 8]


def test_a_second_leftover_may_be_of_a_trip_that_is_home_early(two_trips):
    two_trips.go("09:00")
    two_trips.tell("leftover", 5, truck="B")
    two_trips.go("11:00")
    assert asked(two_trips, "leftover", 8, truck="B").doubt == "which_trip"


def test_a_close_is_not_given_to_a_later_trip_by_the_timetable_alone(two_trips):
    two_trips.go("12:00")
    assert [said.trip for said in asked(two_trips, "back", 0, truck="B").options] == [1, 2]


def test_a_second_figure_for_a_station_is_asked_about_once_the_driver_has_marked_another(books):
    books.tell("delivered", truck="A", number=1)
    books.tell("delivered", 110, "1", truck="A")
    books.tell("delivered", truck="A", number=2)
    assert asked(books, "delivered", 10, "1", truck="A").doubt == "correction"


def test_the_gates_sheet_at_the_days_end_is_asked_which_trip(two_trips):
    books = two_trips
    books.go("14:00")
    books.tell("delivered", 95, truck="B", number=1)
    books.tell("delivered", truck="B", number=2)
    for kind, units, choice in (("loaded", 100, 0), ("back", 5, 0)):
        books.answer(asked(books, kind, units, truck="B"), choice)
    books.tell("loaded", 40, truck="B")
    books.tell("back", 0, truck="B")
    assert books.balance("B") == {"loaded": 140, "delivered": 135, "returned": 5}
    assert not books.cargo("B").is_load_assumed


def test_a_load_told_in_the_evening_may_be_tomorrows(books):
    books.go("18:30")
    books.plan(WEDNESDAY, B=[{"2": 60}])
    books.answer(asked(books, "loaded", 60, truck="B"), 1)
    assert (books.cargo("B", WEDNESDAY).aboard, books.cargo("B").loaded) == (60, 80)


def test_until_the_yard_is_counted_the_depot_shows_only_the_gate(books):
    books.go("15:00")
    balance = ledger.depot_balance(books.depot, TUESDAY, TUESDAY)
    assert (balance.full.opening, balance.full.out, balance.empty.back, balance.full.closing) == (
        None,
        230,
        230,
        None,
    )


def test_a_count_of_the_yard_shows_what_is_missing_and_a_late_filling_explains_a_surplus(books):
    books.go("06:00")
    books.tell("yard", 1000, empties=500)
    books.go("15:00")
    books.tell("yard", 1165, empties=330)
    books.tell("filled", 400)
    balance = ledger.depot_balance(books.depot, TUESDAY, TUESDAY)
    assert list(vars(balance.full).values()) == [1000, 400, 230, 0, 5, 1165]
    assert list(vars(balance.empty).values()) == [500, -400, 0, 230, 0, 330]
    assert ledger.depot_balance(books.depot, WEDNESDAY, WEDNESDAY).full.opening == 1165


def test_any_statement_can_be_corrected_and_taken_back_and_none_is_ever_edited(books):
    words = [
        (("count", 300, "4"), {}),
        (("empties", 40, "4"), {}),
        (("lost", 4, "4"), {}),
        (("lent", 10, "4"), {"to": "3"}),
        (("loaded", 155), {"truck": "A"}),
        (("delivered", 110), {"truck": "A", "number": 1}),
        (("received", 110, "1"), {}),
        (("collected", 90), {"truck": "A"}),
        (("sold", 5), {"truck": "A"}),
        (("handed", 6), {"truck": "A", "to": "B"}),
        (("leftover", 7), {"truck": "B"}),
        (("back", 4), {"truck": "A"}),
        (("filled", 500), {}),
        (("yard", 900), {}),
    ]
    for said, about in words:
        (change,) = books.tell(*said, **about)
        first, moves = change.new, books.export("movements")
        edit = replace(books.source(), replaces=(first.id,))
        (corrected,) = filing.file(books.depot, filing.restated(first, first.units - 1), edit)
        assert filing.finish_edit(books.depot, edit) == []
        assert (corrected.old, corrected.new.units) == (first, first.units - 1)
        assert str(first.units - 1) in str(wording.stored(books.depot, [corrected]))
        filing.take_back(books.depot, [corrected.new])
        assert (journal.standing(books.db, first.id), books.export("movements")) == (first, moves)


def test_a_receipt_far_from_the_figure_that_follows_it_may_have_been_another_trucks(books):
    books.tell("received", 15, "1")
    books.answer(asked(books, "received", 120, "1"), 1)
    assert [(d.truck, d.arrived) for d in deliveries.of_day(books.db, "1", TUESDAY)] == [
        ("A", 120),
        (None, 15),
    ]


def test_a_station_has_been_dry_since_its_stock_ran_out(unplanned):
    unplanned.go("07:00")
    unplanned.tell("count", 20, "1")
    unplanned.go("17:00")
    assert unplanned.history("1").dry_days(unplanned.now) == 0.5
    unplanned.tell("count", 0, "1")
    unplanned.go("12:00", WEDNESDAY)
    assert unplanned.history("1").dry_days(unplanned.now) == 1
    unplanned.tell("received", 50, "1")
    assert unplanned.history("1").dry_days(unplanned.now) == 0


def test_the_quick_estimate_keeps_the_deliveries_to_a_station_that_has_been_silent(unplanned):
    unplanned.tell("count", 30, "3")
    known_use.put(unplanned.db, "3", 20, 10)
    unplanned.plan(A=[{"3": 60}])
    unplanned.go("07:00", TUESDAY + timedelta(5))
    quick = stock.recent(unplanned.depot, network.station(unplanned.db, "3"), unplanned.now)
    assert quick.stock_at(unplanned.now) == unplanned.history("3").stock_at(unplanned.now) > 0


def test_a_second_breakdown_does_not_strand_a_load_that_has_been_home(books):
    books.tell("delivered", truck="A", number=1)
    books.break_down("A")
    books.go("10:00")
    controls.set_in_service(books.depot, "test", network.truck(books.db, "A"), True)
    books.go("12:00")
    books.break_down("A")
    assert books.balance() == {"loaded": 150, "delivered": 120, "returned": 30}


def test_a_load_handed_over_for_a_later_trip_is_aboard_and_not_waiting_too(unplanned):
    unplanned.plan(A=[{"1": 120}], B=[{"2": 20}, {"3": 70}])
    unplanned.go("07:10")
    unplanned.tell("handed", 30, truck="A", to="B", trip=2)
    assert (unplanned.cargo("B").aboard, unplanned.cargo("B").waiting) == (50, 40)
    unplanned.go("15:00")
    assert unplanned.balance("B") == {"loaded": 60, "delivered": 90, "handed_over": -30}


def test_a_truck_that_is_back_is_not_overdue_and_its_late_marks_come_before_its_return(books):
    books.go("08:30")
    books.tell("back", 5, truck="A")
    books.go("12:00")
    books.tell("delivered", 115, truck="A", number=1)
    books.go("14:00")
    assert progress.overdue(books.depot, routes.of_truck(books.db, TUESDAY, "A")) is None
    moves = [move for move in books.export("movements") if not move["empty"] and "truck:A" in move.values()]
    assert [move["to"] for move in moves] == ["truck:A", "station:3", "station:1", "depot"]


@pytest.mark.parametrize("order", [(0, 1), (1, 0)])
@pytest.mark.parametrize(("told", "moved"), [(None, 80), (78, 78)])
def test_a_take_overs_transfer_and_the_drivers_word_on_it_are_one(books, order, told, moved):
    books.break_down("B")
    words = [(80, {"trip": 1, "confirmed": True}), (told, {})]
    for units, about in (words[index] for index in order):
        books.tell("handed", units, truck="B", to="A", **about)
    assert (books.cargo("B").loaded, books.cargo("B").handed_over) == (80, moved)


@pytest.mark.parametrize(("kind", "units"), [("filled", 3_000_000), ("yard", 24_000)])
def test_a_wild_figure_for_the_yard_is_asked_about(books, kind, units):
    books.tell("yard", 2400, empties=900)
    books.go("15:00")
    assert "far more than usual" in question(books, asked(books, kind, units))


def test_a_loss_of_more_than_is_aboard_is_asked_about_though_the_load_is_only_assumed(books):
    books.tell("delivered", truck="A", number=1)
    assert "more than the 30" in question(books, asked(books, "lost", 100, truck="A"))


@pytest.mark.parametrize(("kind", "about"), [("lost", {}), ("lent", {"to": "2"})])
def test_what_left_a_station_before_its_last_count_is_not_taken_off_that(books, kind, about):
    books.tell("count", 400, "4")
    books.go("16:00")
    books.tell("count", 300, "4")
    books.tell(kind, 20, "4", is_earlier=True, **about)
    assert (books.history("4").stock_at(books.now), books.credited("4")) == (300, -20)


def test_a_loan_taken_back_after_its_receipt_is_a_dispute_and_no_delivery_from_the_depot(books):
    (loan,) = books.tell("lent", 20, "4", to="3")
    books.tell("received", 20, "3", day=TUESDAY, extra=loan.after.id)
    (change,) = filing.take_back(books.depot, [loan.new])
    assert (change.after.disputed, books.credited("3"), books.credited("4")) == (True, 0, 0)
    books.tell("lent", 20, "4", to="3")
    assert (books.credited("3"), books.credited("4"), books.export("deliveries")) == (20, -20, [])


def test_a_load_that_comes_back_whole_leaves_its_stops_owed_until_the_figure_is_corrected(books):
    _close, *skips = books.tell("back", 150, truck="A")
    assert [skip.new.station for skip in skips if is_the_trucks_trouble(skip.new.note)] == ["1", "3"]
    books.tell("back", 15, truck="A")
    assert books.balance() == {"loaded": 150, "delivered": 135, "returned": 15}


def test_cylinders_in_dispute_that_come_back_are_explained(books):
    books.tell("loaded", 80, truck="B")
    books.tell("delivered", truck="B", number=1)
    books.tell("received", 75, "2")
    books.tell("back", 5, truck="B")
    assert books.balance("B") == {"loaded": 80, "delivered": 75, "returned": 5}
    assert [move for move in books.export("movements") if move["reason"]] == []


def test_damaged_cylinders_that_come_back_are_not_counted_as_full_too(books):
    books.tell("lost", 2, truck="B")
    books.tell("delivered", 78, truck="B", number=1)
    unsettled = asked(books, "back", 2, truck="B")
    assert "include 2 that were written off" in question(books, unsettled)
    books.answer(unsettled)
    assert books.balance("B") == {"loaded": 80, "delivered": 78, "lost": 2}


def test_the_figure_of_yesterdays_late_mark_confirms_it_though_todays_truck_is_due(books):
    books.plan(WEDNESDAY, B=[{"2": 55}])
    books.go("09:00", WEDNESDAY)
    books.tell("delivered", truck="B", number=1, day=TUESDAY)
    (change,) = books.tell("received", 80, "2")
    assert (change.after.day, books.credited("2")) == (TUESDAY, 80 + 55)


def test_a_truck_has_been_out_unless_all_its_stops_came_to_nothing(books):
    books.tell("received", 30, "3")
    books.break_down("A")
    books.break_down("B")
    assert deliveries.outings(books.db, TUESDAY, WEDNESDAY) == [(TUESDAY, "A")]


def test_what_a_count_of_the_yard_lacks_is_among_that_days_movements(unplanned):
    unplanned.tell("yard", 1000)
    unplanned.go("15:00")
    unplanned.tell("yard", 995)
    (missing,) = ledger.movements(unplanned.depot, TUESDAY, TUESDAY)
    assert (str(missing.giver), missing.units, missing.reason) == ("depot", 5, "unexplained")


def test_a_reserve_counts_on_the_plan_being_driven(books):
    assert ledger.gone(books.depot, TUESDAY, TUESDAY) == 230


@pytest.fixture
def small_stop(unplanned):
    """Truck A leaves at 07:00 with 189, and at 09:30 with 40."""
    unplanned.plan(A=[{"1": 120, "2": 9, "3": 60}, {"4": 40}])
    unplanned.go("08:00")
    return unplanned


def mark_stop(books, number, units):
    return books.tell("delivered", units, truck="A", number=number)


def question_on(books, number, units):
    with pytest.raises(Unsettled) as raised:
        mark_stop(books, number, units)
    return raised.value


@pytest.mark.parametrize("earlier", [None, 0, 9])
def test_an_extra_digit_on_a_small_stop_is_asked_about_whatever_it_corrects(small_stop, earlier):
    if earlier is not None:
        mark_stop(small_stop, 2, earlier)
    question = question_on(small_stop, 2, 90)
    assert (question.doubt, question.figure) == ("over_plan", 9)
    assert small_stop.answer(question)[0].new.units == 90


def test_a_trip_delivers_no_more_than_fits_aboard(small_stop):
    mark_stop(small_stop, 1, 120)
    mark_stop(small_stop, 3, 80)
    assert question_on(small_stop, 3, 81).doubt == "over_trip"


def test_a_trip_delivers_no_more_than_it_loaded_though_another_waits(small_stop):
    small_stop.tell("loaded", 189, truck="A", trip=1)
    mark_stop(small_stop, 1, 120)
    question = question_on(small_stop, 3, 75)
    assert (question.doubt, question.figure) == ("over_aboard", 69)


@pytest.mark.parametrize("kind", ["delivered", "received"])
def test_far_more_than_an_unplanned_station_takes_is_asked_about(unplanned, kind):
    unplanned.db.run("UPDATE stations SET daily_use = 5 WHERE id = '2'")
    unplanned.go("09:00")
    with pytest.raises(Unsettled) as raised:
        unplanned.tell(kind, 190, "2")
    assert raised.value.doubt == "unusual"
    assert unplanned.tell(kind, 60, "2")[0].new.units == 60


def test_a_stop_of_a_trip_that_has_not_left_is_asked_about(small_stop):
    small_stop.go("06:30")
    assert question_on(small_stop, 1, 120).doubt == "not_left"
    small_stop.go("06:50")
    mark_stop(small_stop, 1, 120)
    assert question_on(small_stop, 4, 40).doubt == "not_left"
    mark_stop(small_stop, 3, 60)
    assert mark_stop(small_stop, 4, 40)[0].new.units == 40


def test_a_stations_higher_figure_casts_no_doubt_on_the_trucks_next_stop(books):
    books.tell("loaded", 150, truck="A")
    mark_stop(books, 1, 110)
    books.tell("received", 135, "1")
    assert mark_stop(books, 2, 40)[0].new.units == 40
