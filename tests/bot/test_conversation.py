"""Who asked last, what has lapsed, and each person's habits."""

import pytest

from storage import people
from storage.people import Post
from tests.bot.town import MONDAY, TUESDAY, WEDNESDAY


def replies(town, phone, text):
    """Each message that answers the text."""
    town.heard(phone)
    phone.send(text)
    town.stage.settle()
    return [message.text for message in phone.unread()]


def test_a_figure_after_a_dispatchers_question_is_its_answer_and_later_a_count_again(morning):
    clerk = morning.clerk("4")
    morning.say(morning.boss, "/avisar punto 4 ¿cuántas personas hay en la cola?")
    morning.go(TUESDAY, "10:00")
    assert "send: /stock 95" in morning.say(clerk, "95")
    assert "“95”" in morning.heard(morning.boss)
    clerk.edit(clerk.send("96"), "97")
    assert "“97”" in morning.heard(morning.boss)
    assert morning.counts() == []
    morning.go(TUESDAY, "10:15")
    morning.say(clerk, "370")
    assert morning.counts() == [("4", 370)]


def test_a_yes_goes_to_whoever_asked_last(morning):
    clerk = morning.clerk()
    morning.say(morning.driver(), "/done 1")
    morning.say(morning.boss, "/say station 1 is the gate open?")
    assert "passed your message on" in morning.say(clerk, "yes")
    assert morning.export("deliveries")[0]["received"] is None
    assert "120 cylinders received" in morning.tap(clerk, "Yes")

    morning.say(morning.boss, "/say station 3 is the gate open?")
    morning.say(morning.driver(), "/done 2")
    assert "30 cylinders received" in morning.say(morning.clerk("3"), "yes")


def test_a_reply_answers_the_question_that_it_quotes_and_no_later_one(morning):
    clerk = morning.clerk()
    morning.say(morning.driver(), "/done 1")
    question = clerk.messages[-1]
    morning.say(clerk, "/empties")
    for answer in ("118 cylinders received", "no longer open"):
        clerk.reply(question, "118")
        morning.stage.settle()
        assert answer in morning.heard(clerk)
    assert (morning.export("deliveries")[0]["received"], morning.counts()) == (118, [])


def test_a_notice_to_everybody_takes_no_answer_and_leaves_counts_alone(morning):
    morning.say(morning.driver(), "/done 1")
    morning.say(morning.boss, "/say all we leave at 8 tomorrow")
    assert "received" not in morning.say(morning.clerk(), "ok")
    morning.say(morning.clerk("4"), "390")
    assert morning.counts() == [("4", 390)]


def test_ok_to_a_later_message_confirms_nothing_but_yes_still_does(morning):
    morning.say(morning.driver(), "/done 1-2")
    morning.say(morning.clerk("1"), "/stock 100")
    morning.say(morning.clerk("3"), "/stock 50")
    assert "received" not in morning.say(morning.clerk("1"), "ok")
    assert "30 cylinders received" in morning.say(morning.clerk("3"), "sí")

    morning.go(TUESDAY, "17:55")
    morning.say(morning.clerk("4"), "290/41")
    morning.go(TUESDAY, "18:00")
    assert "still open" in morning.say(morning.clerk("4"), "ok")
    assert "290 cylinders" in morning.say(morning.clerk("4"), "sí")


def test_a_new_route_lapses_an_offered_mark(morning):
    driver = morning.driver()
    assert "Do you mean stop 2" in morning.say(driver, "/delivered 2 30")
    morning.go(TUESDAY, "18:00")
    assert "Route confirmed for Wed 3 Jun" in morning.say(driver, "ok")
    assert "no longer open" in morning.tap(driver, "Yes, 30")
    assert morning.deliveries() == []


def test_word_that_gas_has_come_withdraws_the_complaint_and_the_next_figure_is_its_receipt(morning):
    clerk = morning.clerk()
    morning.go(TUESDAY, "08:00")
    assert "has not come" in morning.say(clerk, "no ha llegado")
    assert morning.stock() == 0
    assert replies(morning, clerk, "ya llego") == [
        "↩️ La Ceiba (1): noted that the truck has come.\nHow many arrived? Send the number."
    ]
    assert morning.stock() > 100
    morning.go(TUESDAY, "08:30")
    morning.say(clerk, "100")
    assert (morning.deliveries(), morning.counts()) == ([("1", "A", 100)], [])


def test_a_stations_name_is_not_the_reason_of_a_skip(morning):
    morning.say(morning.driver(), "/skip 2 Calle 23 cerrado")
    assert morning.heard(morning.boss).endswith("“cerrado”")
    morning.say(morning.driver(), "/skip 1 calle cerrada")
    assert morning.heard(morning.boss).endswith("To send another truck: /replan")


def test_all_that_comes_of_a_message_is_said_in_one_reply(morning):
    clerk = morning.clerk("4")
    for text in ("estación 4", "casilla 12"):
        assert replies(morning, clerk, text) == ["📨 I have passed your message on to the dispatcher."]
    (reply,) = replies(morning, clerk, "tengo 390 llenos y 20 vacíos, y hay un salidero")
    assert all(part in reply for part in ("390 cylinders", "20 empties", "passed your message on"))
    assert "stored nothing" not in reply
    assert morning.counts() == [("4", 390)]


def test_a_doubt_about_one_figure_does_not_hold_back_the_other(morning):
    clerk = morning.clerk("3")
    (reply,) = replies(morning, clerk, "/stock 150 llenos y 20 vacíos")
    assert "✅ Calle 23 (3): 20 empties" in reply
    assert "the 100 it can hold" in reply
    assert "stored nothing" not in reply
    morning.say(clerk, "sí")
    assert morning.counts() == [("3", 150)]


def test_a_reading_that_is_agreed_is_asked_about_again_only_for_a_real_conflict(morning):
    forwarded = {"forward_origin": {"type": "hidden_user"}}
    morning.say(morning.clerk("2"), "/stock 900", **forwarded)
    assert morning.say(morning.clerk("2"), "sí").startswith("✅")
    morning.say(morning.clerk("3"), "/stock 150", **forwarded)
    assert "the 100 it can hold" in morning.say(morning.clerk("3"), "sí")
    assert morning.counts() == [("2", 900)]


@pytest.mark.parametrize(
    ("answers", "full", "empty"),
    [
        (["sí"], 24, 41),
        (["b"], 41, 24),
        (["no, al revés"], 41, 24),
        (["no", "quedan 41 llenos", "tengo 24 vacíos"], 41, 24),
    ],
)
def test_a_form_is_asked_about_once(town, answers, full, empty):
    clerk = town.clerk("2")
    assert "stored nothing yet" in town.say(clerk, "24/41")
    for answer in answers:
        town.say(clerk, answer)
    assert (town.stock("2"), town.stock("2", "empties")) == (full, empty)
    town.go(MONDAY, "17:55")
    town.say(clerk, "23/40")
    assert (town.stock("2"), town.stock("2", "empties")) == (full - 1, empty - 1)
    assert "stored nothing yet" in town.say(town.clerk("3"), "23/40")


@pytest.mark.parametrize("how", ["undo", "edit", "correction"])
def test_taking_a_form_back_unlearns_it(morning, how):
    clerk = morning.clerk("4")
    for text in ("390/41", "sí"):
        morning.say(clerk, text)
    morning.go(TUESDAY, "07:45")
    message = clerk.send("385/46")
    morning.stage.settle()
    assert morning.counts()[-1] == ("4", 385)
    if how == "edit":
        clerk.edit(message, "384 llenos")
    else:
        clerk.send("/undo" if how == "undo" else "perdón, son 384 llenos")
    morning.stage.settle()
    assert "stored nothing yet" in morning.say(clerk, "380/50")


def test_a_misspelt_command_does_what_was_plainly_meant(morning):
    for station, text in (("4", "/stok 395"), ("3", "/ quedan 11")):
        morning.say(morning.clerk(station), text)
    assert morning.counts() == [("4", 395), ("3", 11)]
    assert "TRIP 1" in morning.say(morning.driver(), "/rutaa")
    morning.say(morning.driver(), "/entrege 1 110")
    assert morning.deliveries() == [("1", "A", 110)]
    assert "Did you mean /truck?" in morning.say(morning.boss, "/truk A off")


def test_a_clerk_of_two_stations_tells_both_at_once_and_is_asked_only_where_it_is_open(morning):
    clerk = morning.clerk("2")
    people.appoint(morning.db, clerk.id, Post("station", "3"))
    morning.say(clerk, "San Germán 8, Calle 23 28")
    assert morning.counts() == [("2", 8), ("3", 28)]
    morning.say(clerk, "llegaron 80")
    assert morning.deliveries() == [("2", "B", 80)]
    assert "at which station?" in morning.say(clerk, "/empties 12")
    morning.say(clerk, "en calle 23")
    assert morning.stock("3", "empties") == 12


def test_a_driver_of_two_trucks_is_asked_which_unless_only_one_has_that_stop(morning):
    driver = morning.driver()
    people.appoint(morning.db, driver.id, Post("driver", "B"))
    assert "Truck B · stop 1, San Germán (2): 80 cylinders delivered" in morning.say(driver, "/hecho 1")
    assert morning.deliveries() == []
    for text in ("camión B", "/hecho 2"):
        morning.say(driver, text)
    assert sorted(morning.deliveries()) == [("2", "B", 80), ("3", "A", 30)]


def test_a_stop_named_at_dawn_gets_the_figure_of_the_day_that_is_chosen(next_dawn):
    next_dawn.go(WEDNESDAY, "06:00")
    assert "yesterday" in next_dawn.say(next_dawn.driver(), "listo la 1")
    next_dawn.say(next_dawn.driver(), "ayer")
    assert next_dawn.dated_deliveries() == [("1", 120, 2)]


def test_help_is_short_and_its_subjects_hold_every_command(town):
    first_page = town.say(town.boss, "/help")
    assert len(first_page.splitlines()) < 20
    subjects = [town.tap(town.boss, label) for label in list(town.boss.messages[-1].buttons)]
    everything = town.say(town.boss, "/help all")
    assert set("\n".join(subjects).splitlines()) == set(everything.splitlines())
    assert town.say(town.boss, "/ayuda viajes") in subjects


@pytest.mark.parametrize(
    ("answer", "counts", "lost"),
    [("sí, y me robaron 2", [24], [2]), ("sí, 24 llenos", [24], []), ("sí, pero son 25 llenos", [25], [])],
)
def test_a_yes_with_more_takes_the_offer_unless_it_contradicts_it(town, answer, counts, lost):
    town.say(town.clerk("4"), "24/41")
    assert len(replies(town, town.clerk("4"), answer)) == 1
    assert [units for _station, units in town.counts()] == counts
    assert [loss["units"] for loss in town.export("losses")] == lost
    assert (town.stock("4", "empties") == 41) == (counts == [24])


def test_undo_after_how_many_takes_back_no_count_and_no_with_a_figure_gives_it(morning):
    for text in ("8", "llegó el gas", "/undo"):
        morning.say(morning.clerk("2"), text)
    assert morning.counts() == [("2", 8)]
    morning.say(morning.driver(), "/done 1")
    morning.say(morning.clerk(), "/no 113")
    assert morning.deliveries() == [("1", "A", 113)]


@pytest.mark.parametrize(
    ("texts", "stored"),
    [
        (["/merma 500", "5"], "5 cylinders written off"),
        (["/merma 500", "no", "eran 5"], "5 cylinders written off"),
        (["/merma 2,5", "2"], "2 cylinders written off"),
        (["me robaron 500", "no, 5"], "5 cylinders written off"),
        (["le presté 200 a San Germán", "no, eran 20"], "20 cylinders lent to San Germán"),
        (["5000 vacíos", "no, 50"], "50 empties"),
        (["/recibido 1200", "no, 120"], "120 cylinders received"),
    ],
)
def test_a_second_try_corrects_the_figure_that_was_queried_and_not_the_count(morning, texts, stored):
    for text in ("tengo 50", *texts):
        answer = morning.say(morning.clerk(), text)
    if "✅" not in answer:
        answer = morning.say(morning.clerk(), "sí")
    assert stored in answer
    assert morning.counts() == [("1", 50)]


def test_an_offer_that_is_passed_over_reaches_the_dispatcher(morning):
    assert "Do you mean" in morning.say(morning.driver(), "/entregue escuela 10")
    assert "You did not confirm" in morning.say(morning.driver(), "/hecho 1")
    assert "escuela 10" in morning.heard(morning.boss)


def test_the_earlier_of_two_receipts_is_asked_about_again(morning):
    clerk = morning.clerk()
    people.appoint(morning.db, clerk.id, Post("station", "3"))
    morning.say(morning.driver(), "/done 1-2")
    assert "La Ceiba (1): did the other 120 arrive too?" in morning.say(clerk, "sí")
    morning.say(clerk, "sí")
    assert [row["received"] for row in morning.export("deliveries")] == [120, 30]


def test_a_no_with_a_figure_answers_the_receipt_asked_again_and_takes_back_no_other(morning):
    clerk = morning.clerk()
    people.appoint(morning.db, clerk.id, Post("station", "3"))
    morning.say(morning.driver(), "/done 1-2")
    morning.say(clerk, "sí")
    morning.say(clerk, "no, 112")
    assert [row["received"] for row in morning.export("deliveries")] == [112, 30]


def test_a_no_with_a_figure_after_a_count_may_still_answer_the_receipt_question(morning):
    clerk = morning.clerk()
    morning.say(morning.driver(), "/done 1")
    morning.say(clerk, "tengo 140 balitas")
    assert "stored nothing yet" in morning.say(clerk, "no, 115")
    morning.say(clerk, "b")
    assert (morning.export("deliveries")[0]["received"], morning.counts()) == (115, [("1", 140)])


def test_one_answer_dates_all_the_stops_of_a_message_at_dawn(next_dawn):
    next_dawn.go(WEDNESDAY, "06:30")
    assert "Not stored until you answer: stop 2." in next_dawn.say(next_dawn.driver(), "/done 1, 2")
    assert "?" not in next_dawn.say(next_dawn.driver(), "yesterday")
    assert [row["date"] for row in next_dawn.export("deliveries")] == [str(TUESDAY)] * 2


def test_the_same_receipt_hours_later_may_be_a_second_delivery(morning):
    clerk = morning.clerk()
    morning.say(clerk, "/received 120")
    assert "another" not in morning.say(clerk, "/received 120")
    morning.go(TUESDAY, "11:00")
    morning.say(clerk, "/received 120")
    morning.say(clerk, "another")
    assert [row["received"] for row in morning.export("deliveries")] == [120, 120]


def test_a_receipt_far_from_the_load_asked_about_may_be_of_another_truck(morning):
    morning.say(morning.driver(), "/done 1")
    morning.say(morning.clerk(), "llegaron 60")
    morning.say(morning.clerk(), "otro")
    assert {row["received"] for row in morning.export("deliveries")} == {None, 60}


def test_a_reminder_does_not_withdraw_a_count_that_has_just_been_said_back(morning):
    morning.go(TUESDAY, "17:28")
    morning.say(morning.clerk("4"), "380 o 390")
    morning.go(TUESDAY, "17:31")
    morning.say(morning.clerk("4"), "sí")
    assert [station for station, _units in morning.counts()] == ["4"]


def test_empties_told_after_a_tap_are_of_the_tapped_stop(morning):
    driver = morning.driver()
    morning.say(driver, "dejé 110 en la parada 1")
    morning.say(driver, "recogí 100 vacíos")
    morning.tap(driver, "✅ 2")
    morning.say(driver, "recogí 25 vacíos")
    assert [row["empties"] for row in morning.export("deliveries")] == [100, 25]


def test_a_denied_loan_names_its_lender(morning):
    morning.say(morning.clerk("4"), "/lent 2 20")
    morning.say(morning.clerk("2"), "no")
    assert "the 20 lent by Station 4 are not right" in morning.heard(morning.boss)


def test_a_loss_of_this_morning_is_not_taken_off_a_later_count(morning):
    morning.go(TUESDAY, "16:00")
    for text in ("tengo 300", "esta mañana me robaron 10"):
        morning.say(morning.clerk("4"), text)
    assert [loss["units"] for loss in morning.export("losses")] == [10]
    assert morning.stock("4") == 300
