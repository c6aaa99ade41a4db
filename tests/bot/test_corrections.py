"""Edits, undoing and second thoughts."""

import pytest

from storage.ledger import journal
from storage.ledger.statements import Counted, EmptiesCounted, Lost
from tests.bot.town import TUESDAY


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


@pytest.mark.parametrize(
    ("first", "second", "kind", "units"),
    [
        ("/merma 2", "eran 3", Lost, 3),
        ("/vacios 20", "no 25", EmptiesCounted, 25),
        ("60", "me equivoqué son 66", Counted, 66),
    ],
)
def test_a_second_thought_corrects_the_last_figure(town, first, second, kind, units):
    for text in (first, second):
        town.say(town.clerk("4"), text)
    assert [fact.units for fact in journal.every(town.db, kind)] == [units]
    assert kind is Counted or town.counts() == []


def test_a_second_truck_within_minutes_can_be_told_apart_from_a_correction(morning):
    morning.say(morning.driver(), "/done 1")
    for text in ("sí", "/recibido 115", "otro"):
        morning.say(morning.clerk(), text)
    assert morning.deliveries() == [("1", "A", 120), ("1", None, 115)]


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
