"""With the line down, the call list says who must be told what. On its return each gets what holds then."""

import pytest

from bot import mail
from bot.depot import controls
from bot.language import Refusal, lines
from bot.mail import Letter
from bot.news import briefings
from storage import network, people
from storage.outbox import Priority
from storage.people import Post
from tests.bot.board_client import opened
from tests.bot.town import MONDAY, TUESDAY, WEDNESDAY, at


@pytest.fixture
def cut_off(idle):
    """Tuesday's plan has been sent from the board, with the bot stopped. Truck B has nobody in the chat."""
    with idle.stage.bot_running():
        _everyone = idle.boss, idle.driver("A"), *map(idle.clerk, "123")
    idle.browser = opened(idle)
    idle.browser.draft(idle.stage)
    idle.browser.step("send")
    return idle


def calls(town):
    listed = briefings.call_list(town.depot)
    return {call.briefing.subject: call.state for call in listed if call.is_pressing}


def phone(town, subject, is_phoned=True):
    call = next(call for call in briefings.call_list(town.depot) if call.briefing.subject == subject)
    briefings.tick(town.depot, call.briefing.topic, call.promised, is_phoned)


def break_down(town, truck):
    with town.db.transaction():
        controls.set_in_service(town.depot, "test", network.truck(town.db, truck), False)


def test_the_list_holds_whoever_has_not_been_reached(cut_off):
    assert calls(cut_off) == {"A": "unsent", "B": "no_chat", "1": "unsent", "2": "unsent", "3": "unsent"}
    phone(cut_off, "B")
    phone(cut_off, "1")
    phone(cut_off, "1", is_phoned=False)
    assert (calls(cut_off)["B"], calls(cut_off)["1"]) == ("phoned", "unsent")
    with cut_off.stage.bot_running():
        cut_off.stage.settle()
    assert calls(cut_off) == {"B": "phoned"}
    break_down(cut_off, "B")
    assert calls(cut_off) == {"B": "outdated", "2": "outdated"}
    cut_off.stage.now = at(TUESDAY, "20:00")
    assert calls(cut_off) == {}


def test_a_tick_is_for_the_words_that_were_read_out(cut_off):
    call = next(call for call in briefings.call_list(cut_off.depot) if call.briefing.subject == "1")
    phone(cut_off, "1")
    cut_off.browser.step("change", kind="give", station="1", value="60")
    cut_off.browser.step("send")
    with pytest.raises(Refusal, match="has just changed"):
        briefings.tick(cut_off.depot, call.briefing.topic, call.promised, True)
    assert calls(cut_off)["1"] == "unsent"


def test_on_its_return_the_line_carries_only_the_last_revision(cut_off):
    cut_off.browser.step("change", kind="give", station="1", value="60")
    cut_off.browser.step("send")
    with cut_off.stage.bot_running():
        route, notice, summary = map(cut_off.heard, (cut_off.driver("A"), cut_off.clerk("1"), cut_off.boss))
    assert "Leave 60" in route
    assert "rev. 1" not in route
    assert "60 cylinders" in notice
    assert "120" not in notice
    assert "revision 1" not in summary


def test_what_was_done_or_lost_meanwhile_is_not_promised(cut_off):
    cut_off.stage.now = at(TUESDAY, "07:30")
    cut_off.browser.enter("1", "120", "delivered")
    break_down(cut_off, "B")
    with cut_off.stage.bot_running():
        route, served, let_down = map(cut_off.heard, (cut_off.driver("A"), *map(cut_off.clerk, "12")))
    assert "✅ 120 delivered" in route
    assert "Leave 30" in route
    assert "about 07" not in served
    assert "Truck B cannot come after all" in let_down
    assert "80 cylinders" not in let_down


def test_nothing_of_a_day_that_has_passed_is_sent(cut_off):
    depot, clerk = cut_off.depot, people.reachable(cut_off.db, Post("station", "1"))[0]
    mail.alert(depot, lines("A truck is late"), MONDAY)
    mail.alert(depot, lines("The disk is full"))
    mail.write_to(depot, clerk, Letter(lines("Expected at ten"), priority=Priority.NOTICE))
    cut_off.stage.now = at(WEDNESDAY, "06:00")
    with cut_off.stage.bot_running():
        route, notice, office = map(cut_off.heard, (cut_off.driver("A"), cut_off.clerk("1"), cut_off.boss))
    assert "Wed 3 Jun" in route
    assert "Tue 2 Jun" not in route + notice
    assert "Expected at ten" not in notice
    assert "The disk is full" in office
    assert "A truck is late" not in office
    assert "Plan for Tue 2 Jun" not in office
