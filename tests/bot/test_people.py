from datetime import timedelta

from bot.depot import members
from storage import people
from storage.people import Post
from tests.bot.town import MONDAY


def menu(town, phone):
    return [entry["command"] for entry in town.telegram.menus[phone.id]]


def test_a_stranger_gets_a_polite_line_and_no_data(morning):
    stranger = morning.stage.phone("Stranger")
    for text in ("/start", "/status", "/plan", "/route A", "/stock 1 50"):
        assert morning.say(stranger, text).endswith("ask the dispatcher for an invitation.")
    stranger.tap(morning.button(morning.driver(), "1 done"))
    assert morning.heard(stranger) == ""
    assert morning.counts() == morning.deliveries() == []


def test_an_invitation_from_the_chat_works_once(town):
    invitation = town.say(town.boss, "/invite station ceiba")
    start = invitation.splitlines()[-1]
    assert f"https://t.me/reparto_demo_bot?start={start.split()[1]}" in invitation
    assert "You are in as: La Ceiba (1)" in town.say(town.stage.phone("First"), start.upper())
    assert "used up, expired or mistyped" in town.say(town.stage.phone("Second"), start)


def test_an_invitation_expires(town):
    code = members.invite(town.depot, Post("driver", "A")).code
    town.go(MONDAY + timedelta(8), "17:00")
    assert "expired" in town.say(town.stage.phone("Late"), f"/start {code}")


def test_the_database_does_not_hold_an_unused_code(town):
    code = members.invite(town.depot, Post("driver", "A")).code
    assert code not in str(town.db.rows("SELECT * FROM invitations"))


def test_several_people_share_a_station(town):
    first, second = town.clerk(), town.stage.enrol(Post("station", "1"), "Second")
    town.say(second, "30")
    town.go(MONDAY, "18:00")
    assert "90 cylinders about" in town.heard(first)
    assert "90 cylinders about" in town.heard(second)


def test_each_role_has_its_own_menu_and_help(town):
    assert menu(town, town.clerk()) == [
        "status",
        "stock",
        "received",
        "empties",
        "lost",
        "undo",
        "language",
        "help",
    ]
    assert menu(town, town.driver()) == [
        "status",
        "route",
        "confirm",
        "done",
        "skip",
        "delivered",
        "empties",
        "lost",
        "back",
        "undo",
        "language",
        "help",
    ]
    assert {"plan", "replan", "move"} < set(menu(town, town.boss))
    assert not {"send", "invite"} & set(menu(town, town.boss))
    assert "/send" not in town.say(town.driver(), "/ayuda")


def test_a_chosen_language_outlasts_the_phones(town):
    clerk = town.clerk()
    town.say(clerk, "/language")
    assert town.tap(clerk, "Español") == "Desde ahora le escribiré en español."
    assert "cilindros" in town.say(clerk, "/stock 5")
    assert "existencia" in menu(town, clerk)


def test_a_phone_in_another_language_gets_the_depots(town):
    town.set(language="es")
    assert "Ya está dentro" in town.heard(town.stage.enrol(Post("driver", "A"), "Driver", "fr"))


def test_a_removed_person_is_a_stranger_whose_reports_remain(town):
    clerk = town.clerk()
    town.say(clerk, "50")
    assert f"Clerk 1 ({clerk.id}) · La Ceiba (1)" in town.say(town.boss, "/people")
    town.say(town.boss, "/remove clerk")
    assert "is removed" in town.tap(town.boss, "Clerk 1")
    assert "invitation" in town.say(clerk, "60")
    assert town.counts() == [("1", 50)]
    assert menu(town, clerk) == []


def test_a_removed_dispatchers_invitations_die_with_them(town):
    other = town.stage.enrol(Post("dispatcher"), "Other")
    start = town.say(other, "/invite dispatcher").splitlines()[-1]
    town.say(town.boss, f"/remove {other.id}")
    assert "used up" in town.say(other, start)


def test_the_last_dispatcher_cannot_be_removed(town):
    assert "only dispatcher" in town.say(town.boss, f"/remove {town.boss.id}")
    assert people.person(town.db, town.boss.id)


def test_the_sheet_of_invitations_comes_as_a_pdf(town):
    town.clerk()
    town.say(town.boss, "/invite all")
    assert town.boss.messages[-1].document.startswith(b"%PDF")
    assert town.db.value("SELECT count(*) FROM invitations") == 3 + 3


def test_a_driver_who_joins_after_the_plan_gets_the_route(town):
    town.go(MONDAY, "18:00")
    assert "TRIP 1: load 150" in town.heard(town.stage.enrol(Post("driver", "A"), "Driver"))
