import pytest

from bot.planning.inputs import prepare
from bot.roads import sources
from storage import network
from tests.bot.fake_osrm import ISLAND
from tests.bot.town import MONDAY, TUESDAY


def fetch(town, osrm):
    town.set(osrm_url=osrm.url)
    query = sources.overdue_query(town.depot)
    query.store(town.depot, query.fetch())


def test_the_bot_fetches_roads_by_itself_and_the_cutoff_needs_no_server(town, osrm):
    town.set(osrm_url=osrm.url)
    town.stage.wait_for(lambda: network.roads(town.db, "osrm"))
    osrm.paths.clear()
    town.go(MONDAY, "18:00")
    km = town.export("plan")["problem"]["km"]
    assert (km[0][1], km[1][0]) == pytest.approx((0.1, 0.05))
    assert osrm.paths == []


def test_a_station_that_has_moved_is_estimated_until_it_is_fetched_again(idle, osrm):
    fetch(idle, osrm)
    assert prepare(idle.depot, TUESDAY).day_plan.distances == "osrm"
    idle.change("1", lat=20.1)
    day_plan = prepare(idle.depot, TUESDAY).day_plan
    assert day_plan.distances == "mixed"
    assert day_plan.problem.km[0, 1:3] == pytest.approx([11.12 * 1.3, 0.05], rel=0.01)
    assert sources.overdue_query(idle.depot)


def test_a_station_with_no_road_is_left_out(idle, osrm):
    idle.change("2", lat=ISLAND[0], lon=ISLAND[1])
    fetch(idle, osrm)
    assert prepare(idle.depot, TUESDAY).day_plan.unplanned == {"San Germán (2)": "no_road"}


def test_a_failing_server_is_reported_and_the_plan_uses_the_great_circle(town, osrm):
    boss = town.boss
    osrm.mishaps = [(400, {"code": "InvalidUrl"})] * 100
    town.set(osrm_url=osrm.url)
    town.stage.wait_for(lambda: any("could not fetch road" in message.text for message in boss.messages))
    town.go(MONDAY, "18:00")
    assert town.export("plan")["problem"]["km"] is None
