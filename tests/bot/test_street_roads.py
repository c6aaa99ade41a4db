import io
import sys
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest
from pypdf import PdfReader

from bot import cli, exports
from bot.depot.home import Home
from bot.depot.state import Depot
from bot.planning import archive
from bot.planning.inputs import prepare
from bot.planning.street_lines import street_lines
from bot.roads import sources, streets
from storage import network, plans
from storage.database import Database
from storage.records import RoadTable
from storage.streets import kept
from tests.bot.town import MONDAY, TUESDAY
from tests.storage.street_maps import ORIGIN, grid, point, water, way, write_map


@pytest.fixture
def reparto(idle, tmp_path, monkeypatch, capfd):
    monkeypatch.setenv("REPARTO_HOME", str(idle.db.path.parent))
    monkeypatch.setenv("LANGUAGE", "en")

    def run(*words):
        monkeypatch.setattr(sys, "argv", ["reparto", *map(str, words)])
        with pytest.raises(SystemExit) as exit_:
            cli.main()
        return exit_.value.code, "".join(capfd.readouterr())

    return run


@pytest.fixture
def mapped(idle, reparto, tmp_path):
    """Station 1 stands 3 blocks east and 4 north: 5 km as the crow flies, and 7 by street."""
    move(idle, "1", 3, 4)
    file = write_map(tmp_path / "town.osm.pbf", grid(8, avenue_every=100))
    assert reparto("roads", file)[0] == 0
    file.unlink()
    return idle


def move(town, station, east, north):
    lat, lon = point(east, north)
    town.change(station, lat=lat, lon=lon)


def to_first(depot):
    way = sources.distances(depot, network.stations(depot.db))
    return way.source, round(way.km[0, 1], 1)


def test_the_issued_plan_holds_street_distances_and_is_drawn_along_them(mapped):
    with mapped.stage.bot_running():
        mapped.go(MONDAY, "18:00")
        mapped.stage.wait_for(lambda: plans.latest(mapped.db))
    assert mapped.export("plan")["problem"]["km"][0][1] == pytest.approx(7, abs=0.02)
    issue = plans.latest(mapped.db)
    assert b'"streets":' not in plans.document(mapped.db, issue)
    there, *_rest = street_lines(archive.load(mapped.depot, issue)).trips["A"][0]
    assert there[[0, -1]] == pytest.approx(np.array([ORIGIN, point(3, 4)]))
    assert (abs(np.diff(there, axis=0)).min(axis=1) < 1e-6).all()  # never across a block
    first = PdfReader(io.BytesIO(exports.export(mapped.depot, "plan", "pdf"))).pages[0]
    assert "along the streets" in " ".join(first.extract_text().split())


def test_a_moved_or_new_station_needs_no_file_and_is_searched_for_once(mapped):
    move(mapped, "1", -2, 1)
    network.put_station(mapped.db, replace(network.station(mapped.db, "1"), id="5", lat=point(0, 3)[0]))
    assert sources.overdue_query(mapped.depot)
    problem = prepare(mapped.depot, TUESDAY).day_plan.problem
    assert (problem.km[0, 1], problem.km[5, 0], problem.km[1, 5]) == pytest.approx((3, 5, 2), abs=0.02)
    assert sources.overdue_query(mapped.depot) is None


def test_too_many_new_places_are_estimated_until_the_bot_has_surveyed_them(mapped, monkeypatch):
    monkeypatch.setattr(streets, "MOST_AT_ONCE", 0)
    move(mapped, "1", 6, 8)
    assert to_first(mapped.depot) == ("mixed", 13)
    with mapped.stage.bot_running():
        mapped.stage.wait_for(lambda: not streets.is_overdue(mapped.depot))
    assert to_first(mapped.depot) == ("streets", 14)


@pytest.mark.parametrize(("north", "found"), [(9, ("streets", 8 + 1.3)), (20, ("mixed", 26))])
def test_a_station_far_from_any_road_is_named_and_still_planned(mapped, reparto, north, found):
    move(mapped, "1", 0, north)
    assert to_first(mapped.depot) == found
    assert f"La Ceiba (1) is far from any road that a truck can reach: {north - 8} km" in reparto("roads")[1]


def test_a_depot_moved_off_the_map_goes_back_to_straight_lines(mapped):
    mapped.set(depot="21,-77")
    day_plan = archive.as_of_now(mapped.depot, prepare(mapped.depot, TUESDAY).day_plan)
    assert (day_plan.distances, street_lines(day_plan)) == ("great_circle", None)


def test_a_bad_file_is_refused_by_its_fault_and_changes_nothing(mapped, reparto, tmp_path):
    good = write_map(tmp_path / "good.osm.pbf", grid(3)).read_bytes()
    abroad = write_map(tmp_path / "abroad.osm.pbf", [way((900, 900), (901, 900))]).read_bytes()
    next_town = write_map(tmp_path / "next.osm.pbf", [way((9, 9), (10, 9))]).read_bytes()
    before = kept.street_map(mapped.db)
    for content, words in (
        (b"", "not an OpenStreetMap file"),
        (b"<!doctype html><title>404</title>", "not an OpenStreetMap file"),
        (good[:-30], "cut off or damaged"),
        (good[:-60] + bytes(60), "cut off or damaged"),
        (b'<osm version="0.6"><node id="1" lat="2', "cut off or damaged"),
        (abroad, "no road within 2 km of the depot"),
        (next_town, "no road within 2 km of the depot"),
    ):
        (file := tmp_path / "cuba.osm.pbf").write_bytes(content)
        status, said = reparto("roads", file)
        assert (status, words in said) == (2, True), said
    assert reparto("roads", tmp_path / "missing.osm.pbf")[0] == 2
    assert kept.street_map(mapped.db) == before


def test_a_backup_holds_the_streets(mapped, tmp_path):
    Home(mapped.db.path.parent).back_up(tmp_path / "copy.db")
    (elsewhere := Home(tmp_path / "new PC")).restore(tmp_path / "copy.db", mapped.depot.now)
    with closing(Database(elsewhere.database)) as db:
        network.put_station(db, replace(network.station(db, "1"), lat=ORIGIN[0]))
        assert to_first(Depot(db)) == ("streets", 3)


def test_an_imported_table_goes_first_and_each_can_be_forgotten(mapped, reparto):
    network.put_roads(mapped.db, "table", RoadTable(("", "1"), np.array([[0, 99], [99, 0]])), "digest")
    assert to_first(mapped.depot) == ("mixed", 99)
    assert "Plans use the imported table" in reparto("roads")[1]
    reparto("roads", "--forget-table")
    assert to_first(mapped.depot) == ("streets", 7)
    reparto("roads", "--forget-streets")
    assert prepare(mapped.depot, TUESDAY).day_plan.distances == "great_circle"


def test_a_survey_of_streets_that_were_replaced_meanwhile_is_dropped(mapped, reparto, tmp_path):
    move(mapped, "1", 2, 2)
    late = sources.overdue_query(mapped.depot)
    reparto("roads", write_map(tmp_path / "new.osm.pbf", [way((0, 0), (2, 2))]))
    late.store(mapped.depot, late.fetch())
    assert to_first(mapped.depot)[1] == 2.8


def test_the_dispatcher_hears_of_a_station_moved_across_a_river(idle, reparto, tmp_path):
    river = water((8.1, -9), (8.1, 9), waterway="river")
    reparto("roads", write_map(tmp_path / "town.osm.pbf", [*grid(8), river]))
    with idle.stage.bot_running():
        boss = idle.boss
        move(idle, "1", 8.2, 0)
        idle.stage.wait_for(lambda: not streets.is_overdue(idle.depot))
        assert "La Ceiba (1) has water between it and the nearest road" in idle.heard(boss)


def test_streets_whose_survey_an_upgrade_dropped_are_surveyed_by_the_next_plan(mapped, monkeypatch):
    monkeypatch.setattr(streets, "MOST_AT_ONCE", 0)
    mapped.db.run("DELETE FROM street_surveys")
    assert streets.is_overdue(mapped.depot)
    assert to_first(mapped.depot) == ("streets", 7)
