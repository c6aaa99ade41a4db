"""Untidy days, and the books that they must leave. Station 1 uses 40 a day, and is due 120 at 07:14."""

import pytest

from storage import facts
from tests.bot.test_replan import unpin
from tests.bot.town import MONDAY, TUESDAY, WEDNESDAY


def test_a_no_and_then_a_figure_is_a_receipt_and_the_dispatcher_hears_of_both(morning):
    morning.say(morning.driver(), "/done 1")
    assert "How many really arrived?" in morning.say(morning.clerk(), "no")
    assert "has given no figure yet" in morning.heard(morning.boss)
    morning.say(morning.clerk(), "35")
    assert "received 35 on Tue 2 Jun, but truck A says 120" in morning.heard(morning.boss)
    assert (morning.deliveries(), morning.counts()) == ([("1", "A", 35)], [])


@pytest.mark.parametrize(
    ("answer", "units"),
    [
        ("120", 120),
        ("118", 118),
        ("no, 100", 100),
        ("llegaron 90", 90),
        ("sip", 120),
        ("ok", 120),
        ("👍", 120),
    ],
)
def test_the_answer_to_did_they_arrive_is_a_receipt(morning, answer, units):
    morning.say(morning.driver(), "/done 1")
    morning.say(morning.clerk(), answer)
    assert [row["received"] for row in morning.export("deliveries")] == [units]
    assert morning.counts() == []


@pytest.mark.parametrize(
    ("clock", "text"),
    [
        ("07:15", "tengo 118"),
        ("07:15", "118 left"),
        ("07:15", "118 llenos"),
        ("12:00", "118"),
        ("17:00", "118"),
    ],
)
def test_a_count_is_still_a_count_while_that_question_is_open(morning, clock, text):
    morning.say(morning.driver(), "/done 1")
    morning.go(TUESDAY, clock)
    morning.say(morning.clerk(), text)
    assert morning.counts() == [("1", 118)]


@pytest.mark.parametrize(("clock", "text"), [("09:00", "100"), ("07:15", "200"), ("12:00", "120")])
def test_a_figure_that_could_be_either_is_asked_about(morning, clock, text):
    morning.say(morning.driver(), "/done 1")
    morning.go(TUESDAY, clock)
    assert "stored nothing yet" in morning.say(morning.clerk(), text)
    morning.say(morning.clerk(), "en existencia")
    assert morning.counts() == [("1", int(text))]


def test_a_tapped_command_takes_the_next_message_as_its_arguments(morning):
    assert "How many arrived?" in morning.say(morning.clerk("2"), "/received")
    answer = morning.clerk("2").send("78")
    morning.clerk("2").edit(answer, "79")
    morning.say(morning.driver(), "/done")
    morning.say(morning.driver(), "1")
    morning.say(morning.clerk("4"), "/merma")
    morning.say(morning.clerk("4"), "3 con salidero")
    morning.say(morning.boss, "/stock")
    morning.say(morning.boss, "calle 23 9")
    assert sorted(morning.deliveries()) == [("1", "A", 120), ("2", "B", 79)]
    assert [(loss["units"], loss["note"]) for loss in morning.export("losses")] == [(3, "con salidero")]
    assert morning.counts() == [("3", 9)]


def test_a_tapped_command_does_not_swallow_what_is_plainly_something_else(morning):
    for text in ("tengo 50", "se fue la corriente"):
        morning.say(morning.clerk("2"), "/received")
        morning.say(morning.clerk("2"), text)
    morning.say(morning.clerk("2"), "45")
    assert (morning.deliveries(), morning.counts()) == ([], [("2", 50), ("2", 45)])
    assert "corriente" in morning.heard(morning.boss)


def test_a_command_and_its_figure_that_waited_out_an_outage_stay_together(morning):
    sent = int(morning.stage.now.timestamp())
    morning.go(TUESDAY, "08:20")
    for text in ("/received", "80"):
        morning.clerk("2").send(text, date=sent)
    morning.stage.settle()
    assert (morning.deliveries(), morning.counts()) == ([("2", "B", 80)], [])


@pytest.fixture
def next_dawn(morning):
    """Nothing was marked on Tuesday, and Wednesday's plan is out."""
    morning.go(TUESDAY, "18:00")
    assert morning.stops(WEDNESDAY)["A"]
    return morning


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


def test_a_skip_that_is_put_right_is_put_right_for_the_dispatcher_too(morning):
    morning.say(morning.driver(), "/skip 1")
    morning.say(morning.driver(), "/done 1")
    assert "Correction: truck A did deliver 120" in morning.heard(morning.boss)


def test_undo_brings_back_what_a_mark_had_corrected(morning):
    for text in ("/done 1 100", "/done 1 10", "/undo"):
        morning.say(morning.driver(), text)
    assert morning.deliveries() == [("1", "A", 100)]


def test_an_edit_of_an_old_count_says_which_day_it_corrects(town):
    message = town.clerk().send("0")
    town.go(TUESDAY, "09:00")
    town.heard(town.clerk())
    town.clerk().edit(message, "60")
    answer = town.heard(town.clerk())
    assert "count of Mon 1 Jun at 17:40" in answer
    assert "counts for" not in answer


def test_a_reaction_changes_nothing(town):
    message = town.clerk().send("20")
    town.say(town.clerk(), "/undo")
    town.clerk().edit(message, "20")
    assert (town.heard(town.clerk()), town.counts()) == ("", [])


def test_an_edit_corrects_a_receipt_and_may_change_what_a_message_meant(morning):
    morning.clerk().edit(morning.clerk().send("/received 12"), "/received 120")
    morning.clerk("4").edit(morning.clerk("4").send("85"), "85 vacías")
    morning.stage.settle()
    assert (morning.deliveries(), morning.counts()) == ([("1", "A", 120)], [])
    assert morning.stock("4", "empties") == 85


def test_a_loss_comes_off_the_stock_once(town):
    town.say(town.clerk(), "84")
    assert "stored nothing yet" in town.say(town.clerk(), "me robaron 2 balitas")
    assert "leaves about 82" in town.say(town.clerk(), "sí")
    assert "on record for that day already" in town.say(town.clerk(), "/merma 2")
    assert (town.stock(), town.counts()) == (82, [("1", 84)])


@pytest.mark.parametrize("loss_first", [True, False])
def test_a_loss_is_not_a_sale(town, loss_first):
    town.change("4", daily_use=40)
    for day in range(7):
        town.go(MONDAY + (TUESDAY - MONDAY) * day, "17:41")
        stock = 500 - 40 * day - 70 * (day >= 5)
        for text in ([str(stock), "/lost 70 leaking"] if day == 5 else [str(stock)])[
            :: -1 if loss_first else 1
        ]:
            town.say(town.clerk("4"), text)
            town.stage.now += (TUESDAY - MONDAY) / 1440
        assert town.stock("4") == stock
    assert town.stock("4", "daily_use") == 40


def test_nothing_is_sold_or_asked_for_on_a_day_that_a_station_is_shut(town):
    town.set(selling_days="wed-mon")
    town.change("1", selling_weekdays=list(range(7)), daily_use=10)
    for station, stock in (("1", "100"), ("4", "400")):
        town.say(town.clerk(station), stock)
    town.go(TUESDAY, "17:45")
    assert (town.stock("1"), town.stock("4")) == (90, 400)
    assert "⏰" in town.heard(town.clerk("1"))
    assert "⏰" not in town.heard(town.clerk("4"))


def test_a_closed_station_is_told_so(town):
    town.say(town.boss, "/station 1 close")
    answer = town.say(town.clerk(), "20")
    assert "marked as closed" in answer
    assert "counts for" not in answer


@pytest.mark.parametrize(("stock", "cover"), [(99, "0.9 days"), (4, "under 0.1 days"), (699, "6.9 days")])
def test_cover_is_rounded_down(town, stock, cover):
    assert cover in town.say(town.clerk("4"), str(stock))


def test_empties_follow_sales_and_trucks_and_a_surplus_is_asked_for(town):
    driver = town.driver()
    town.say(town.clerk(), "tengo 20 llenas y 180 vacías")
    town.go(MONDAY, "18:00")
    assert "Leave 100, about 07:14\nCollect 170 empties" in town.heard(
        driver
    )  # the truck has room for 70 more
    town.go(TUESDAY, "07:15")
    town.say(driver, "/done 1")
    assert town.stock(field="empties") == 81
    town.say(driver, "recogí 170 vacíos")
    town.go(TUESDAY, "17:00")
    town.say(town.clerk(), "70")
    assert (town.stock(field="empties"), town.stock("2", "empties")) == (180 - 170 + 50, None)


def test_a_depot_that_never_mentions_empties_is_never_asked_about_them(morning):
    morning.say(morning.driver(), "/done 1")
    morning.say(morning.clerk(), "sí")
    morning.go(TUESDAY, "18:00")
    assert not [m.text for m in morning.telegram.sent if "empties" in m.text and "Welcome" not in m.text]


def test_a_count_of_an_earlier_day_is_asked_about_and_stored_on_that_day(morning):
    assert "on Mon 1 Jun" in morning.say(morning.clerk("4"), "lunes: existencia 5")
    morning.say(morning.clerk("4"), "sí")
    assert [(row["stock"], row["at"][:16]) for row in morning.export("reports")] == [(5, "2026-06-01T17:00")]


def test_every_fact_has_its_author(morning):
    morning.say(morning.boss, "/delivered truck B calle 23 10")
    morning.say(morning.clerk("3"), "sí")
    words = [*facts.every(morning.db, "delivered"), *facts.every(morning.db, "received")]
    assert [(fact.person, fact.truck) for fact in words] == [
        (morning.boss.id, "B"),
        (morning.clerk("3").id, "B"),
    ]


@pytest.mark.parametrize(
    ("text", "made"),
    [
        ("listo la 1", [("1", "A", 120)]),
        ("listo la seiba", [("1", "A", 120)]),
        ("/hecho calle 23", [("3", "A", 30)]),
        ("/hecho Calle 23 25", [("3", "A", 25)]),
        ("/hecho 1 y 2", [("1", "A", 120), ("3", "A", 30)]),
        ("todas hechas", [("1", "A", 120), ("3", "A", 30)]),
        ("dejé 50 en el punto 4", [("4", "A", 50)]),
        ("/entregue 3 25", [("3", "A", 25)]),
        ("/entregue San Germán 25", [("2", "A", 25)]),
        ("dejé 5 en 2", []),
        ("listo", []),
        ("dejé 50 en casa de mi tía", []),
    ],
)
def test_a_drivers_ordinary_phrases(morning, text, made):
    morning.say(morning.driver(), "/confirm")
    assert morning.say(morning.driver(), text)
    assert morning.deliveries() == made


def test_two_numbers_after_done_are_a_stop_and_its_units_and_the_reply_says_so(morning):
    assert "/done 1, 2" in morning.say(morning.driver(), "/hecho 1 2")
    assert morning.deliveries() == [("1", "A", 2)]


@pytest.mark.parametrize("text", ["recibido", "confirmo", "ok", "/recibido"])
def test_a_driver_confirms_the_route_in_a_word(morning, text):
    assert "Route confirmed" in morning.say(morning.driver(), text)


def test_what_is_left_over_is_held_against_the_marks(morning):
    morning.say(morning.driver(), "todas hechas")
    assert "it would be 0" in morning.say(morning.driver(), "me sobraron 82")
    assert "82 cylinders left over" in morning.heard(morning.boss)


@pytest.mark.parametrize(("texts", "stock"), [(["80", "/received 50"], 130), (["/received 50", "80"], 80)])
def test_what_is_told_in_one_second_keeps_its_order(town, texts, stock):
    for text in texts:
        town.say(town.clerk("4"), text)
    assert town.stock("4") == stock


def test_a_count_imported_under_a_fast_clock_does_not_bury_later_ones(idle):
    facts.add(idle.db, facts.Fact("count", "1", 120, idle.stage.now.replace(year=2027), "sheet"))
    with idle.stage.bot_running():
        idle.go(MONDAY, "17:45")
        idle.stage.wait_for(lambda: idle.export("reports")[0]["at"].startswith("2026"))
        idle.go(MONDAY, "17:50")
        idle.say(idle.clerk(), "3")
    assert idle.stock() == 3


@pytest.mark.parametrize(
    ("first", "second", "kind", "units"),
    [
        ("/merma 2", "eran 3", "lost", 3),
        ("/vacios 20", "no 25", "empties", 25),
        ("60", "me equivoqué son 66", "count", 66),
    ],
)
def test_a_second_thought_corrects_the_last_figure(town, first, second, kind, units):
    for text in (first, second):
        town.say(town.clerk("4"), text)
    assert [fact.units for fact in facts.every(town.db, kind)] == [units]
    assert kind == "count" or town.counts() == []


def test_a_receipt_far_from_the_drivers_figure_may_be_another_trucks(morning):
    morning.say(morning.driver(), "/done 1")
    morning.go(TUESDAY, "10:15")
    assert "another truck" in morning.say(morning.clerk(), "/recibido 44")
    morning.say(morning.clerk(), "otro")
    assert morning.deliveries() == [("1", "A", 120), ("1", None, 44)]


def test_yesterdays_question_does_not_swallow_todays_receipt(next_dawn):
    next_dawn.go(WEDNESDAY, "06:30")
    next_dawn.say(next_dawn.driver(), "listo la 1 ayer")
    next_dawn.go(WEDNESDAY, "07:20")
    units = dict(next_dawn.stops(WEDNESDAY)["A"])["1"]
    next_dawn.say(next_dawn.clerk(), f"llegaron {units}")
    assert next_dawn.dated_deliveries() == [("1", 120, 2), ("1", units, 3)]


def test_an_unplanned_drop_told_before_the_trucks_leave_may_be_yesterdays(next_dawn):
    next_dawn.go(WEDNESDAY, "06:30")
    for text in ("/entregue 4 29", "ayer"):
        next_dawn.say(next_dawn.driver(), text)
    assert next_dawn.dated_deliveries() == [("4", 29, 2)]


def test_once_the_talk_has_moved_on_the_figure_that_was_asked_about_is_asked_about_again(morning):
    morning.say(morning.driver(), "/done 1")
    morning.say(morning.clerk(), "tengo 119")
    assert "stored nothing yet" in morning.say(morning.clerk(), "120")


def test_word_that_yesterdays_truck_never_came_leaves_todays_alone(next_dawn):
    next_dawn.go(WEDNESDAY, "09:00")
    next_dawn.say(next_dawn.clerk(), "ayer no vino el camión")
    assert [fact.day for fact in facts.every(next_dawn.db, "missed")] == [TUESDAY]


@pytest.mark.parametrize(
    ("text", "units"),
    [
        ("en la ceiba solo cupieron ochenta", 80),
        ("fui primero a la ceiba y dejé 114 de una vez", 114),
        ("no voy a llegar a ceiba, se rompió el cloche", 0),
        ("calle 23 cerrado, no hay nadie", 0),
    ],
)
def test_a_longer_sentence_about_a_stop_is_offered_and_passed_on(morning, text, units):
    assert "stored nothing yet" in morning.say(morning.driver(), text)
    assert text in morning.heard(morning.boss)
    morning.say(morning.driver(), "sí")
    assert [fact.units for fact in facts.every(morning.db, "delivered")] == [units]


def test_a_second_truck_within_minutes_can_be_told_apart_from_a_correction(morning):
    morning.say(morning.driver(), "/done 1")
    for text in ("sí", "/recibido 115", "otro"):
        morning.say(morning.clerk(), text)
    assert morning.deliveries() == [("1", "A", 120), ("1", None, 115)]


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


def test_undo_after_a_question_takes_back_the_question_and_no_older_count(town):
    town.say(town.clerk(), "84")
    town.go(MONDAY, "17:45")
    for text in ("me robaron 2", "/undo", "sí"):
        town.say(town.clerk(), text)
    assert (town.counts(), town.export("losses")) == ([("1", 84)], [])


def test_a_station_is_asked_again_once_its_word_has_moved_to_another_truck(morning):
    morning.say(morning.driver("A"), "/done 1")
    morning.say(morning.clerk(), "recibí 52")
    morning.say(morning.driver("B"), "dejé 52 en el punto 1")
    assert "truck A says it left 120" in morning.heard(morning.clerk())


def test_a_number_that_a_replan_has_just_given_to_another_station_is_asked_about(morning):
    unpin(morning)
    for order in ("/truck A off", "/replan", "/yes"):
        morning.say(morning.boss, order)
    assert "stop 2 is now" in morning.say(morning.driver("B"), "/done 2")
    assert morning.deliveries() == []


def test_a_tapped_command_is_forgotten_once_something_is_stored(morning):
    morning.say(morning.clerk(), "/received")
    morning.say(morning.driver(), "/done 1")
    for text in ("120", "101"):
        morning.say(morning.clerk(), text)
    assert (morning.deliveries(), morning.counts()) == ([("1", "A", 120)], [("1", 101)])


def test_a_receipt_that_was_no_correction_gives_the_earlier_one_back(morning):
    morning.say(morning.driver("A"), "/done 1")
    for text in ("sí", "/recibido 7"):
        morning.say(morning.clerk(), text)
    morning.say(morning.driver("B"), "/entregue 1 7")
    morning.say(morning.clerk(), "otro")
    assert [(row["delivered"], row["received"]) for row in morning.export("deliveries")] == [
        (120, 120),
        (7, 7),
    ]


def test_a_prompt_that_an_outage_held_up_can_still_be_answered(morning):
    sent = int(morning.stage.now.timestamp())
    morning.go(TUESDAY, "08:30")
    morning.say(morning.driver(), "/merma", date=sent)
    morning.say(morning.driver(), "2")
    assert [(loss["truck"], loss["units"]) for loss in morning.export("losses")] == [("A", 2)]
