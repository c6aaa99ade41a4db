from datetime import timedelta

import pytest

from storage import people
from storage.people import Post
from tests.bot.town import MONDAY, TUESDAY, at

GROUP = {"chat": {"id": -500, "type": "supergroup"}}


def test_a_count_is_stored_and_answered_with_what_was_understood(town):
    answer = town.say(town.clerk(), "/stock 100")
    assert (
        answer == "✅ La Ceiba (1): 100 cylinders (2.5 days of cover).\nIt counts for the plan of Tue 2 Jun."
    )
    assert town.export("reports")[0]["at"] == "2026-06-01T17:40:00-04:00"


def test_a_spanish_phone_is_answered_in_spanish(town):
    phone = town.stage.enrol(Post("station", "4"), "Clerk", "es-419")
    answer = town.say(phone, "/existencia 150")
    assert (
        answer == "✅ Punto 4: 150 cilindros (1,5 días de cobertura).\nCuenta para el plan del martes 2 jun."
    )


def test_a_count_after_the_cutoff_is_told_that_it_is_for_the_next_plan(morning):
    assert "It counts for the plan of Wed 3 Jun" in morning.say(morning.clerk("4"), "390")
    morning.go(TUESDAY, "18:01")
    assert "Wed 3 Jun is already made, so this counts for Thu 4 Jun" in morning.say(morning.clerk("4"), "300")


def test_an_edit_corrects_its_report_and_keeps_its_time(town):
    message = town.clerk().send("/stock 10")
    town.go(MONDAY, "17:50")
    town.clerk().edit(message, "/stock 100")
    assert "It replaces 10." in town.heard(town.clerk())
    assert [(r["stock"], r["at"][11:16]) for r in town.export("reports")] == [(100, "17:40")]


def test_an_edit_that_holds_no_count_leaves_the_report_and_says_so(town):
    town.clerk().edit(town.clerk().send("/stock 10"), "/stock")
    assert "still stands: 10 cylinders in stock" in town.heard(town.clerk())
    assert town.counts() == [("1", 10)]


def test_a_report_that_arrives_late_does_not_override_a_newer_one(town):
    town.say(town.clerk(), "20")
    assert "A later count of 20 still stands" in town.say(
        town.clerk(), "70", date=int(at(MONDAY, "17:10").timestamp())
    )
    town.go(MONDAY, "18:00")
    assert town.planned_stock()["1"] == 20


def test_two_numbers_store_nothing_until_one_is_tapped(town):
    assert "stored nothing yet" in town.say(town.clerk(), "tengo 80 o 90")
    assert town.counts() == []
    assert "90 cylinders" in town.tap(town.clerk(), "90")
    assert "no longer open" in town.tap(town.clerk(), "80")
    assert town.counts() == [("1", 90)]


@pytest.mark.parametrize(
    ("answer", "stored"), [("Sí", [("1", 3)]), ("/yes", [("1", 3)]), ("no", []), ("ok", [("1", 3)])]
)
def test_an_offer_can_be_answered_by_typing(town, answer, stored):
    assert "Do you mean La Ceiba (1): 3 cylinders in stock, 40 empties?" in town.say(town.clerk(), "3/40")
    assert town.say(town.clerk(), answer)
    assert town.counts() == stored


def test_a_yes_sent_before_the_question_does_not_answer_it(town):
    town.say(town.clerk(), "3/40")
    earlier = int((town.stage.now - timedelta(hours=1)).timestamp())
    assert "no question waiting" in town.say(town.clerk(), "yes", date=earlier)


@pytest.mark.parametrize(
    ("station", "count", "why"), [("3", 101, "the 100 it can hold"), ("1", 1200, "far more than usual")]
)
def test_an_unlikely_count_is_held_until_confirmed(town, station, count, why):
    assert why in town.say(town.clerk(station), f"/stock {count}")
    assert town.counts() == []
    town.tap(town.clerk(station), "Yes")
    assert town.counts() == [(station, count)]


def test_a_clear_count_withdraws_the_held_one(town):
    town.say(town.clerk(), "1200")
    town.say(town.clerk(), "120")
    assert "no longer open" in town.tap(town.clerk(), "Yes")
    assert town.counts() == [("1", 120)]


def test_a_rise_with_no_delivery_is_stored_and_flagged(town):
    town.say(town.clerk(), "20")
    assert "Up from 20 with no delivery" in town.say(town.clerk(), "60")
    assert [report["unexplained_rise"] for report in town.export("reports")] == [False, True]
    assert "Rose with no delivery:\nLa Ceiba (1)" in town.say(town.boss, "/status")


def test_a_rise_after_a_delivery_is_not_flagged(town):
    town.say(town.clerk(), "20")
    town.go(MONDAY, "18:00")
    town.go(TUESDAY, "17:00")
    assert "Up from" not in town.say(town.clerk(), "80")


def test_undo_takes_back_only_the_last_count(town):
    town.say(town.clerk(), "50")
    town.say(town.clerk(), "5")
    assert "The count that stands is 50" in town.say(town.clerk(), "/undo")
    assert town.counts() == [("1", 50)]
    assert "no count" in town.say(town.clerk("2"), "/undo")


def test_someone_with_two_stations_picks_one_and_an_edit_keeps_the_choice(town):
    clerk = town.clerk()
    people.appoint(town.db, clerk.id, Post("station", "2"))
    message = clerk.send("45")
    assert "at which station?" in town.heard(clerk)
    town.tap(clerk, "San Germán")
    clerk.edit(message, "46")
    town.say(clerk, "/stock ceiba 7")
    assert town.counts() == [("2", 46), ("1", 7)]


@pytest.mark.parametrize(
    ("typed", "stored"),
    [
        ("2 45", ("2", 45)),
        ("punto 2: 45", ("2", 45)),
        ("SAN GERMAN 45", ("2", 45)),
        ("san jerman 45 cilindros", ("2", 45)),
        ("seiba 45", None),
        ("Calle 23 45", ("3", 45)),
        ("Calle 24 45", None),
        ("Calle 23", None),
        ("la ceiba agotado", ("1", 0)),
        ("4 1 200", ("4", 1200)),
        ("99 45", None),
        ("45", None),
    ],
)
def test_a_dispatcher_reports_by_id_or_name_and_is_never_guessed_for(town, typed, stored):
    assert town.say(town.boss, f"/stock {typed}")
    assert town.counts() == ([stored] if stored else [])


def test_a_stations_own_id_before_its_count_is_not_taken_for_thousands(town):
    town.change("1", daily_use=400)
    assert "stored nothing yet" in town.say(town.clerk(), "/stock 1 120")
    labels = ["Yes, 120 cylinders in stock", "B) 1120 cylinders in stock", "No"]
    assert list(town.clerk().messages[-1].buttons) == labels


def test_a_forwarded_count_is_asked_about(town):
    forwarded = {"type": "hidden_user", "date": 1, "sender_user_name": "x"}
    assert "stored nothing yet" in town.say(town.clerk(), "/stock 50", forward_origin=forwarded)
    assert "as a new message" in town.say(town.boss, "/send", forward_origin=forwarded)
    assert town.counts() == []
    assert town.stops() == {}


@pytest.mark.parametrize(
    ("message", "answer"),
    [
        ({"text": "gracias"}, "At your service"),
        ({"text": "no hay agua"}, "cannot reach any dispatcher"),
        ({"text": "/undoo"}, "Did you mean /undo?"),
        ({"text": "/plan"}, "another role"),
        ({"text": "/stock 7,5"}, "whole number"),
        ({"text": "/stock -5"}, "from 0 up"),
        ({"voice": {"file_id": "v"}}, "cannot reach any dispatcher"),
    ],
)
def test_every_private_message_is_answered(town, message, answer):
    assert answer in town.say(town.clerk(), **message)
    assert town.counts() == []


def test_in_a_group_commands_work_and_chatter_is_ignored(town):
    for text in ("we have 70 left", "70", "/stock@other_bot 70", "/weather", "/stock@reparto_demo_bot 50"):
        town.say(town.clerk(), text, **GROUP)
    assert town.counts() == [("1", 50)]
    assert len(town.telegram.by_chat[-500]) == 1


def test_an_anonymous_admin_is_nobody(town):
    town.say(town.clerk(), "/stock 50", **GROUP, **{"from": {"id": 1087968824, "first_name": "Group"}})
    assert "cannot tell who" in town.telegram.by_chat[-500][0].text
    assert town.counts() == []


def test_routes_and_pdfs_asked_for_in_a_group_go_to_the_private_chat(morning):
    assert "TRIP 1" in morning.say(morning.driver(), "/route", **GROUP)
    assert "Plan for" in morning.say(morning.boss, "/plan", **GROUP)
    assert {message.text for message in morning.telegram.by_chat[-500]} == {"I have answered you in private."}


def test_a_name_is_never_markup_or_a_template(town):
    town.change("1", name="<b>{stock} *x* %s'; DROP TABLE reports")
    assert "<b>{stock} *x* %s'; DROP TABLE reports (1): 9 cylinders" in town.say(town.clerk(), "9")


def test_running_out_alerts_the_dispatcher_once_unless_a_truck_is_due(morning):
    morning.say(morning.clerk("1"), "0")
    assert morning.heard(morning.boss) == ""
    morning.say(morning.clerk("4"), "no hay")
    morning.say(morning.clerk("4"), "0")
    assert morning.heard(morning.boss).count("Station 4 has run out") == 1


def test_running_out_before_the_plan_is_no_alarm(town):
    boss = town.boss
    town.say(town.clerk("4"), "0")
    assert town.heard(boss) == ""
