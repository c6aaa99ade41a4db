"""The dispatcher's /status in a shortage."""

from bot.wording import status
from storage import network
from storage.network import StationRecord
from tests.bot.board_client import send_plan
from tests.bot.town import WEDNESDAY, at


def add_empty_stations(town):
    with town.db.transaction():
        for number in range(10, 60):
            network.put_station(town.db, StationRecord(str(number), 30, f"Reparto Las Flores {number}"))


def test_a_shortage_takes_about_ten_lines_and_leads_with_the_broken_truck(idle):
    send_plan(idle).post("/truck/service", truck="B", works="no")
    add_empty_stations(idle)
    whole, summary = status.of_depot(idle.depot)
    for language in ("es", "en"):
        assert len(summary.render(language).splitlines()) <= 12
        assert len(summary.render(language)) < 600
    assert str(summary).splitlines()[1] == "Truck B: 0/1 stop, 🔧 broken down · 80 aboard"
    assert "51 stations are empty" in str(summary)
    assert str(whole).count("Las Flores") == 50


def test_a_load_left_on_a_broken_truck_is_named_until_it_is_back(idle):
    browser = send_plan(idle)
    browser.post("/truck/service", truck="B", works="no")
    idle.stage.now = at(WEDNESDAY, "09:00")
    assert "Truck B still has 80 aboard from Tue 2 Jun" in str(status.of_depot(idle.depot).whole)
    assert "Truck B still has 80 aboard" in browser.get("/")
    browser.tell("B", "back", figure="80")
    assert "aboard" not in str(status.of_depot(idle.depot).whole)


def test_the_rest_is_one_tap_away(town):
    add_empty_stations(town)
    assert "Las Flores 59" not in town.say(town.boss, "/status")
    assert "Las Flores 59" in town.tap(town.boss, "Show all")
    assert "Las Flores 59" in town.say(town.boss, "/estado todo")
