"""Untidy deliveries, in the books. Station 1 uses 40 a day, and is due 120 at 07:14."""

import pytest

from storage.ledger import journal
from storage.ledger.statements import Delivered, NotCome, Received
from tests.bot.test_replan import unpin
from tests.bot.town import MONDAY, TUESDAY, WEDNESDAY


@pytest.mark.parametrize(
    ("clock", "who", "texts"),
    [
        ("06:30", "clerk", ["/received 120 ayer"]),
        ("09:00", "clerk", ["ayer llegaron 120", "sí"]),
        ("00:30", "driver", ["/done 1"]),
        ("06:30", "driver", ["/done 1", "ayer"]),
        ("06:30", "clerk", ["/received 120", "fue de ayer"]),
        ("12:00", "driver", ["/entregue 1 120 martes"]),
        ("12:00", "driver", ["ayer dejé 120 en La Ceiba"]),
    ],
)
def test_a_word_on_yesterday_lands_on_yesterday(next_dawn, clock, who, texts):
    next_dawn.go(WEDNESDAY, clock)
    for text in texts:
        next_dawn.say(getattr(next_dawn, who)(), text)
    assert next_dawn.dated_deliveries() == [("1", 120, 2)]


def test_yesterdays_skip_takes_its_delivery_out_of_the_stock(next_dawn):
    next_dawn.go(WEDNESDAY, "06:30")
    assert next_dawn.stock() > 0
    assert "Tue 2 Jun" in next_dawn.say(next_dawn.driver(), "/skip 1 ayer cerrado")
    assert next_dawn.stock() == 0


def test_a_truck_that_comes_after_hours_is_added_to_the_count_before_it(morning):
    morning.go(TUESDAY, "15:30")
    morning.say(morning.clerk(), "0")
    morning.go(TUESDAY, "16:30")
    morning.say(morning.driver(), "/done 1")
    morning.say(morning.clerk(), "sí")
    morning.go(TUESDAY, "18:00")
    assert morning.planned_stock()["1"] == 118


@pytest.mark.parametrize("clock", ["07:40", "09:30"])
def test_a_stop_passed_over_is_still_coming(town, clock):
    town.change("1", capacity=120)
    boss = town.boss
    town.go(MONDAY, "18:00")
    town.go(TUESDAY, "07:30")
    town.say(town.driver(), "/done 2")
    town.go(TUESDAY, clock)
    town.say(town.clerk(), "0")
    assert "no truck is due" not in town.heard(boss)
    assert "would change no route" in town.say(boss, "/replan")


def test_no_replan_sends_more_than_a_station_holds_even_if_a_silent_truck_turns_up(morning):
    morning.change("1", capacity=130)
    morning.go(TUESDAY, "12:00")
    morning.say(morning.clerk(), "0")
    morning.say(morning.boss, "/replan")
    morning.say(morning.boss, "/yes")
    assert sum(units for station, units in morning.stops()["A"] if station == "1") == 130


@pytest.fixture
def long_route(town):
    """Truck A reaches station 3 only at 10:00."""
    town.change("3", opens_minute=180)
    _everyone = town.boss, town.driver("A"), town.driver("B"), town.clerk("3")
    town.go(MONDAY, "18:00")
    town.go(TUESDAY, "07:30")
    town.hush()
    return town


@pytest.mark.parametrize("order", [(0, 1), (1, 0)])
def test_another_trucks_delivery_is_one_extra_and_the_planned_stop_stands(long_route, order):
    words = [(long_route.clerk("3"), "/received 15"), (long_route.driver("B"), "/delivered 3 15")]
    for index in order:
        long_route.say(*words[index])
    assert long_route.deliveries() == [("3", "B", 15)]
    assert "Outside the plan" in long_route.heard(long_route.boss)
    assert "30 cylinders about 10:00" in long_route.say(long_route.clerk("3"), "/status")


def test_the_planned_figure_hours_early_is_asked_about(long_route):
    assert "not due" in long_route.say(long_route.clerk("3"), "/received 30")
    long_route.say(long_route.clerk("3"), "otro")
    assert long_route.deliveries() == [("3", None, 30)]


def test_a_receipt_taken_for_the_planned_truck_moves_to_the_one_that_brought_it(morning):
    morning.say(morning.clerk(), "/received 15")
    morning.say(morning.driver("B"), "dejé 15 en el punto 1")
    morning.say(morning.driver("A"), "/done 1")
    assert sorted(morning.deliveries()) == [("1", "A", 120), ("1", "B", 15)]


def test_a_receipt_with_no_stop_counts_in_the_stock_once_and_can_be_undone(morning):
    morning.say(morning.clerk("4"), "300")
    for _ in range(2):
        morning.say(morning.clerk("4"), "/received 50")
    assert (morning.stock("4"), morning.deliveries()) == (350, [("4", None, 50)])
    morning.say(morning.clerk("4"), "/undo")
    assert (morning.stock("4"), morning.deliveries()) == (300, [])


@pytest.mark.parametrize(("answer", "stored"), [("otra", [50, 20]), ("corrección", [20])])
def test_a_second_figure_hours_later_may_be_a_second_delivery(morning, answer, stored):
    morning.say(morning.clerk("4"), "/received 50")
    morning.go(TUESDAY, "11:00")
    morning.say(morning.clerk("4"), "/received 20")
    morning.say(morning.clerk("4"), answer)
    assert [units for _station, _truck, units in morning.deliveries()] == stored


def test_an_assumed_delivery_is_shown_so_and_gives_way_to_word_against_it(morning):
    morning.go(TUESDAY, "08:00")
    assert "assumes a delivery of 120" in morning.say(morning.clerk(), "/status")
    morning.say(morning.clerk(), "el camión no ha llegado")
    assert "truck A, due at 07:14, has not come" in morning.heard(morning.boss)
    assert (morning.stock("1"), morning.stock("3", "assumed"), morning.stock("2", "assumed")) == (0, 0, 80)
    morning.go(TUESDAY, "15:00")
    assert "word against it:\nLa Ceiba (1), Calle 23 (3)" in morning.heard(morning.boss)


def test_a_doubted_truck_counts_once_it_is_marked(morning):
    morning.go(TUESDAY, "08:00")
    morning.say(morning.clerk(), "/received 0")
    morning.say(morning.driver(), "/done 1")
    assert "reached La Ceiba (1) after all" in morning.heard(morning.boss)
    assert morning.stock() == 120


def test_an_overdue_truck_is_flagged_once(morning):
    morning.say(morning.driver("B"), "/done 1")
    morning.go(TUESDAY, "09:00")
    morning.go(TUESDAY, "11:00")
    heard = morning.heard(morning.boss)
    assert (heard.count("Truck A was due at La Ceiba (1) at 07:14"), heard.count("Truck B")) == (1, 0)


def test_a_trip_that_has_left_keeps_its_load_and_the_day_closes_against_the_morning(morning):
    morning.say(morning.driver(), "/done 1")
    for order in ("/truck A off", "/replan", "/yes"):
        morning.say(morning.boss, order)
    assert "load 150, leave at 07:00\n30 of them have no stop now" in morning.heard(morning.driver())
    assert "30 aboard" in morning.say(morning.boss, "/status")
    morning.go(TUESDAY, "15:00")
    close = morning.heard(morning.boss)
    assert "The morning's plan was for 230." in close
    assert "Truck A: 120 of 120; 30 should come back" in close


def test_a_skip_for_the_trucks_trouble_is_sent_again_and_a_refused_part_is_not(morning):
    unpin(morning)
    morning.say(morning.driver("A"), "/done 1 70")
    morning.say(morning.driver("B"), "/skip 1 goma ponchada")
    morning.say(morning.boss, "/replan")
    morning.say(morning.boss, "/yes")
    planned = [stop for stops in morning.stops().values() for stop in stops]
    assert sorted(planned) == [("1", 120), ("2", 80), ("2", 80), ("3", 30)]


def test_every_fact_has_its_author(morning):
    morning.say(morning.boss, "/delivered truck B calle 23 10")
    morning.say(morning.clerk("3"), "sí")
    words = [*journal.every(morning.db, Delivered), *journal.every(morning.db, Received)]
    assert [(fact.person, fact.truck) for fact in words] == [
        (morning.boss.id, "B"),
        (morning.clerk("3").id, "B"),
    ]


def test_what_is_left_over_is_held_against_the_marks(morning):
    morning.say(morning.driver(), "todas hechas")
    assert "it would be 0" in morning.say(morning.driver(), "me sobraron 82")
    assert "82 cylinders left over" in morning.heard(morning.boss)


def test_a_receipt_far_from_the_drivers_figure_may_be_another_trucks(morning):
    morning.say(morning.driver(), "/done 1")
    morning.go(TUESDAY, "10:15")
    assert "another truck" in morning.say(morning.clerk(), "/recibido 44")
    morning.say(morning.clerk(), "otro")
    assert morning.deliveries() == [("1", "A", 120), ("1", None, 44)]


def test_an_unplanned_drop_told_before_the_trucks_leave_may_be_yesterdays(next_dawn):
    next_dawn.go(WEDNESDAY, "06:30")
    for text in ("/entregue 4 29", "ayer"):
        next_dawn.say(next_dawn.driver(), text)
    assert next_dawn.dated_deliveries() == [("4", 29, 2)]


def test_word_that_yesterdays_truck_never_came_leaves_todays_alone(next_dawn):
    next_dawn.go(WEDNESDAY, "09:00")
    next_dawn.say(next_dawn.clerk(), "ayer no vino el camión")
    assert [fact.day for fact in journal.every(next_dawn.db, NotCome)] == [TUESDAY]


def test_another_delivery_that_the_driver_has_told_of_meanwhile_is_one(morning):
    morning.say(morning.clerk("4"), "/received 50")
    morning.go(TUESDAY, "11:00")
    morning.say(morning.clerk("4"), "/received 26")
    another = morning.button(morning.clerk("4"), "Another")
    morning.say(morning.driver(), "dejé 26 en el punto 4")
    morning.clerk("4").tap(another)
    morning.stage.settle()
    assert morning.deliveries() == [("4", None, 50), ("4", "A", 26)]


def test_not_come_disputes_the_drivers_mark_at_once(morning):
    morning.say(morning.driver(), "/done 1")
    morning.say(morning.clerk(), "el camión no ha venido")
    morning.say(morning.clerk(), "41")
    assert (morning.deliveries(), morning.counts()) == ([], [("1", 41)])


def test_a_station_is_asked_again_once_its_word_has_moved_to_another_truck(morning):
    morning.say(morning.driver("A"), "/done 1")
    morning.say(morning.clerk(), "recibí 52")
    morning.say(morning.driver("B"), "dejé 52 en La Ceiba")
    assert "truck A says it left 120" in morning.heard(morning.clerk())


def test_an_unexplained_cylinder_reaches_the_dispatcher_once_and_so_does_its_explanation(morning):
    for text in ("/loaded 155", "/done 1, 2", "/back 2", "/back 2"):
        morning.say(morning.driver(), text)
    assert morning.heard(morning.boss).count("3 cylinders are unexplained") == 1
    morning.say(morning.driver(), "/lost 3 leaking")
    assert "Truck A now adds up" in morning.heard(morning.boss)
