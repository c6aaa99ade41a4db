"""A message is read in the light of what the bot last asked."""

import pytest

from storage.ledger import journal
from storage.ledger.statements import Delivered, Skipped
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


def test_a_bare_figure_taken_as_the_answer_can_be_made_the_count(morning):
    clerk = morning.clerk("2")
    morning.say(clerk, "/stock 100")
    morning.say(morning.driver("B"), "/done 1")
    assert "72 cylinders received" in morning.say(clerk, "72")
    morning.say(clerk, "existencia")
    assert (morning.export("deliveries")[0]["received"], morning.counts()[-1]) == (None, ("2", 72))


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


def test_yesterdays_question_does_not_swallow_todays_receipt(next_dawn):
    next_dawn.go(WEDNESDAY, "06:30")
    next_dawn.say(next_dawn.driver(), "listo la 1 ayer")
    next_dawn.go(WEDNESDAY, "07:20")
    units = dict(next_dawn.stops(WEDNESDAY)["A"])["1"]
    next_dawn.say(next_dawn.clerk(), f"llegaron {units}")
    assert next_dawn.dated_deliveries() == [("1", 120, 2), ("1", units, 3)]


def test_once_the_talk_has_moved_on_the_figure_that_was_asked_about_is_asked_about_again(morning):
    morning.say(morning.driver(), "/done 1")
    morning.say(morning.clerk(), "tengo 119")
    assert "stored nothing yet" in morning.say(morning.clerk(), "120")


@pytest.mark.parametrize(
    ("text", "units"),
    [
        ("en la ceiba solo cupieron ochenta", 80),
        ("fui primero a la ceiba y dejé 114 de una vez", 114),
        ("no voy a llegar a ceiba, se rompió el cloche", 0),
        ("calle 23 cerrado, no hay nadie", 0),
    ],
)
def test_a_longer_sentence_about_a_stop_needs_at_most_a_yes(morning, text, units):
    if "/yes" in morning.say(morning.driver(), text):
        morning.say(morning.driver(), "sí")
    assert [mark.units for kind in (Delivered, Skipped) for mark in journal.every(morning.db, kind)] == [
        units
    ]


def test_undo_after_a_question_takes_back_the_question_and_no_older_count(town):
    town.say(town.clerk(), "84")
    town.go(MONDAY, "17:45")
    for text in ("me robaron 2", "/undo", "sí"):
        town.say(town.clerk(), text)
    assert (town.counts(), town.export("losses")) == ([("1", 84)], [])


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


def test_a_prompt_that_an_outage_held_up_can_still_be_answered(morning):
    sent = int(morning.stage.now.timestamp())
    morning.go(TUESDAY, "08:30")
    morning.say(morning.driver(), "/merma", date=sent)
    morning.say(morning.driver(), "2")
    assert [(loss["truck"], loss["units"]) for loss in morning.export("losses")] == [("A", 2)]
