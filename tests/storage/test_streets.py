import random

import numpy as np
import pytest

from storage.streets.lines import simplified
from storage.streets.map_file import MapError
from storage.streets.network import Box
from storage.streets.reading import read_streets
from tests.storage.street_maps import ORIGIN, grid, point, way, write_map

DIRECT = (0, 0), (0.9, 0), (1, 0), (1.1, 0), (2, 0)
ROUNDABOUT = way((0, 0), (0, 1), (2, 1), (2, 0))  # 4 km, where the direct way is 2


@pytest.fixture
def read(tmp_path):
    def read(ways, stations=(), name="map.osm.pbf", **options):
        return read_streets(write_map(tmp_path / name, ways, **options), ORIGIN, stations)

    return read


def there_and_back(streets):
    km = streets.survey([ORIGIN, point(2, 0)]).km
    return round(km[0, 1], 1), round(km[1, 0], 1)


@pytest.mark.parametrize(
    ("tags", "km"),
    [
        ({}, (2, 2)),
        ({"oneway": "yes"}, (2, 4)),
        ({"oneway": "-1"}, (4, 2)),
        ({"oneway": "reversible"}, (4, 4)),
        ({"oneway": "yes", "oneway:hgv": "no"}, (2, 2)),
        ({"junction": "roundabout"}, (2, 4)),
        ({"highway": "motorway"}, (2, 4)),
        ({"highway": "motorway", "oneway": "no"}, (2, 2)),
        ({"highway": "footway"}, (4, 4)),
        ({"highway": "construction"}, (4, 4)),
        ({"access": "private"}, (4, 4)),
        ({"access": "no", "hgv": "yes"}, (2, 2)),
        ({"access": "destination"}, (4, 4)),
        ({"motor_vehicle": "no"}, (4, 4)),
        ({"hgv": "no"}, (4, 4)),
        ({"goods": "no"}, (4, 4)),
        ({"hazmat": "no"}, (4, 4)),
        ({"maxweight": "3,5 t"}, (4, 4)),
        ({"maxweight": "7500 kg"}, (4, 4)),
        ({"maxweight": "26"}, (2, 2)),
        ({"maxheight": "8'6\""}, (4, 4)),
        ({"maxheight": "default", "maxspeed": "CU:urban"}, (2, 2)),
        ({"maxspeed": "5"}, (4, 4)),
        ({"maxweight:forward": "5"}, (4, 2)),
        ({"hgv:backward": "no"}, (2, 4)),
    ],
    ids=str,
)
def test_a_truck_obeys_the_tags(read, tags, km):
    assert there_and_back(read([way(*DIRECT, **tags), ROUNDABOUT])) == km


@pytest.mark.parametrize(
    ("tags", "km"),
    [({"barrier": "bollard"}, 4), ({"barrier": "gate"}, 2), ({"barrier": "gate", "access": "private"}, 4)],
)
def test_a_barrier_closes_its_street(read, tags, km):
    assert there_and_back(read([way(*DIRECT), ROUNDABOUT], node_tags={(1, 0): tags})) == (km, km)


def test_a_way_is_not_joined_across_a_node_that_the_file_lacks(read):
    assert there_and_back(read([way(*DIRECT), ROUNDABOUT], missing=[(1, 0)])) == (4, 4)


def test_a_street_for_deliveries_only_is_used_to_deliver_on_it(read):
    assert there_and_back(read([way(*DIRECT, hgv="delivery")])) == (2, 2)


def test_the_quicker_road_is_taken_and_timed_at_its_speed(read):
    streets = read([way(*DIRECT), way((0, 0), (0, 0.5), (2, 0.5), (2, 0), highway="primary")])
    survey = streets.survey([ORIGIN, point(2, 0)])
    assert (survey.km[0, 1], survey.minutes[0, 1]) == pytest.approx((3, 4.5), abs=0.01)


def test_a_place_joins_a_long_straight_road_where_it_stands(read):
    survey = read([way((0, 0), (10, 0))]).survey([ORIGIN, point(4, 0.03)])
    assert survey.km[0, 1] == pytest.approx(4, abs=0.06)
    assert survey.gap_km[1] < 0.06


def test_a_yard_or_a_trap_nearer_than_the_street_is_passed_over(read):
    streets = read([way(*DIRECT), way((2, 0.29), (2.1, 0.29)), way((1, 0), (1.99, 0.3), oneway="yes")])
    survey = streets.survey([ORIGIN, point(2, 0.3)])
    assert (survey.km[0, 1], survey.km[1, 0], survey.gap_km[1]) == pytest.approx((2, 2, 0.3), abs=0.01)


def test_a_depot_on_an_island_keeps_to_it_however_large_the_mainland(read):
    assert there_and_back(read([way(*DIRECT), way((-20, 9), (20, 9))])) == (2, 2)


def test_only_the_region_of_the_depot_and_its_stations_is_kept(read):
    ways = [way(*DIRECT), way((0, 100), (0, 100.05), name="Near"), way((0, 500), (0, 500.05), name="Far")]
    assert list(read(ways).network.names) == [""]
    assert list(read(ways, [point(0, 90), point(0, 500)]).network.names) == ["", "Near"]


@pytest.mark.parametrize("name", ["map.osm", "map.osm.gz", "map.osm.bz2"])
def test_xml_is_read_too(read, name):
    assert there_and_back(read([way(*DIRECT)], name=name)) == (2, 2)


def test_no_cut_of_a_file_is_taken_for_a_map(tmp_path):
    whole = write_map(tmp_path / "map.osm.pbf", grid(2)).read_bytes()
    for size in range(0, len(whole), 23):
        (cut := tmp_path / "cut").write_bytes(whole[:size])
        with pytest.raises(MapError):
            read_streets(cut, ORIGIN, [])


@pytest.mark.parametrize("seed", range(3))
def test_a_survey_mended_for_new_places_is_the_whole_survey_and_paths_are_as_long(read, seed):
    chance = random.Random(seed)
    corners = {(x, y): (x + chance.random() / 3, y + chance.random() / 3) for x in range(6) for y in range(6)}
    streets = read(
        [
            way(corners[x, y], corners[end], oneway=chance.choice(["yes", "-1", "no", "no"]))
            for x, y in corners
            for end in ((x + 1, y), (x, y + 1))
            if end in corners
        ]
    )
    points = [point(5 * chance.random(), 5 * chance.random()) for _place in range(12)]
    whole, mended = streets.survey(points), streets.survey(points, streets.survey(points[:2:-1]))
    assert (whole.km != whole.km.T).any()
    assert mended.km == pytest.approx(whole.km, abs=0.002)
    assert mended.minutes == pytest.approx(whole.minutes, abs=0.02)
    paths, _gaps = streets.paths(points, [(0, 5), (5, 0), (0, 7), (3, 3)])
    per_km = np.subtract(point(1, 1), ORIGIN)
    for leg, path in paths.items():
        assert np.hypot(*(np.diff(path, axis=0) / per_km).T).sum() == pytest.approx(whole.km[leg], abs=0.01)


def test_side_streets_are_drawn_only_while_all_of_them_fit(read):
    streets, box = read(grid(5)), Box.around([ORIGIN], 6)
    assert [len(streets.streets(box, most)) for most in (44, 43, 5)] == [22, 6, 2]
    assert {street.rank for street in streets.streets(box, 43)} == {0}


def test_a_street_in_pieces_is_drawn_as_one(read):
    pieces = [way((1, 0), (0, 0), name="Enramadas"), way((1, 0), (2, 0), (2, 1), name="Enramadas")]
    (street,) = read(pieces).streets(Box.around([ORIGIN], 3))
    assert (street.name, len(street.points)) == ("Enramadas", 3)


def test_simplifying_keeps_ends_corners_and_turnings_back():
    lines = [[(0, 0), (1, 0.01), (2, 0), (2, 2)], [(0, 0), (3, 0), (1, 0)], [(5, 5)]]
    kept = simplified([np.array(line, float) for line in lines], 0.1)
    assert [line.tolist() for line in kept] == [[[0, 0], [2, 0], [2, 2]], [[0, 0], [3, 0], [1, 0]], [[5, 5]]]
