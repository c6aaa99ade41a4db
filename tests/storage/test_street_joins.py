import io

import numpy as np
import pytest

from storage.streets.network import Box
from storage.streets.reading import read_streets
from storage.streets.street_map import StreetMap
from tests.storage.street_maps import ORIGIN, point, water, way, write_map

STREET = way((0, 0), (1, 0))
RIVER = (1.1, -5), (1.1, 5)
BOX = Box(*point(-2, -2), *point(2, 2))


@pytest.fixture
def read(tmp_path):
    return lambda *ways, name="map.osm.pbf", **how: read_streets(
        write_map(tmp_path / name, ways, **how), ORIGIN, []
    )


def trip(streets, east, north=0):
    survey = streets.survey([ORIGIN, point(east, north)])
    return round(survey.km[0, 1], 1), survey.faults[1]


def passing_by(**tags):
    """A road that comes within 100 m of the street's end, but is reached by going 7 km round."""
    return way((0, 0), (0, -3), (1.1, -3)), way((1.1, -3), (1.1, 3), **tags), way((1.1, 3), (0, 3), (0, 0))


@pytest.mark.parametrize(
    ("tags", "km"),
    [
        ({"highway": "motorway"}, 1),
        ({"highway": "motorway_link"}, 1),
        ({"highway": "primary", "motorroad": "yes"}, 1),
        ({"highway": "trunk", "oneway": "yes"}, 1),
        ({"tunnel": "yes"}, 1),
        ({"bridge": "viaduct"}, 1),
        ({"layer": "-1"}, 1),
        ({"highway": "trunk"}, 7.1),
        ({"tunnel": "building_passage"}, 7.1),
    ],
    ids=str,
)
def test_a_place_joins_only_a_road_where_a_truck_can_stop(read, tags, km):
    assert trip(read(STREET, *passing_by(**tags)), 1.08) == (pytest.approx(km, abs=0.1), None)


WATERS = [
    water(*RIVER, waterway="river"),
    water(*RIVER, waterway="canal"),
    water(*RIVER, natural="coastline"),
    water(*RIVER, (1.12, 5), (1.12, -5), RIVER[0], natural="water"),
]


@pytest.mark.parametrize("between", WATERS, ids=lambda shape: str(shape[1]))
def test_a_place_keeps_to_its_own_bank_or_is_named(read, between):
    over_the_bridge = way((1, 0), (1, 6), (1.4, 6), (1.4, 0))
    assert trip(read(STREET, between, over_the_bridge), 1.18) == (13.4, None)
    assert trip(read(STREET, between), 1.15) == (1, "across_water")


def test_a_lake_drawn_in_pieces_parts_two_banks_and_a_buried_stream_does_not(read):
    halves = water(*RIVER, (1.12, 5)), water((1.12, 5), (1.12, -5), RIVER[0])
    lake = (2, 3), {"type": "multipolygon", "natural": "water"}
    assert trip(read(STREET, *halves, relations=[lake]), 1.15) == (1, "across_water")
    assert trip(read(STREET, water(*RIVER, waterway="stream", tunnel="culvert")), 1.15) == (1, None)


def test_a_place_whose_own_street_is_out_of_reach_is_named(read):
    weak_bridge, beyond = way((1, 0), (1.1, 0), maxweight="3"), way((1.1, 0), (1.2, 0))
    assert trip(read(STREET, weak_bridge, beyond), 1.2) == (1, "cut_off")
    assert trip(read(STREET, way((1, 0), (1.2, 0), maxwidth="2")), 1.2) == (1, "cut_off")
    assert trip(read(STREET), 1.3) == (1, "far")


def test_a_truck_drives_up_to_a_barrier_from_the_side_that_the_place_is_on(read):
    ring = way((0, 0), (1, 0), (2, 0), (2, 1), (0, 1), (0, 0))
    streets = read(ring, node_tags={(1, 0): {"barrier": "block"}})
    assert (trip(streets, 0.98), trip(streets, 1.02)) == ((1, None), (5, None))


def test_streets_stored_by_format_2_are_routed_on_and_keep_places_off_motorways(read):
    arrays = dict(vars(read(STREET, *passing_by(highway="motorway")).network))
    del arrays["stopping"]
    np.savez_compressed(packed := io.BytesIO(), **arrays)
    streets = StreetMap("digest", packed.getvalue(), None)
    assert (trip(streets, 1.08), streets.waters(BOX), streets.place_names(BOX)) == ((1, None), [], [])


@pytest.mark.parametrize("name", ["José.osm.pbf", "José.osm.gz"])
def test_a_path_with_accents_is_read(read, name):
    assert trip(read(STREET, name=name), 1) == (1, None)


def is_sea(streets, east, north):
    rings = [ring for found in streets.waters(BOX) if found.kind == "sea" for ring in found.rings]
    x, y = point(east, north)
    crossings = 0  # of a ray from the point
    for ring in rings:
        for (x1, y1), (x2, y2) in zip(ring, np.roll(ring, 1, axis=0), strict=True):
            crossings += (y1 > y) != (y2 > y) and x < x1 + (y - y1) * (x2 - x1) / (y2 - y1)
    return crossings % 2 == 1


def coast(*corners):
    return water(*corners, natural="coastline")


@pytest.mark.parametrize(
    ("coasts", "wet", "dry"),
    [
        ([coast((0, 1), (-9, 1)), coast((9, 1), (0, 1))], [(0, 1.5), (-1.9, 1.9)], [(0, 0), (1.9, -1.9)]),
        ([coast((-1.5, -1), (1.5, -1))], [(0, -1.5), (1.9, -1.9)], [(0, 0)]),
        ([coast((-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1))], [(1.5, 1.5)], [(0, 0)]),
        ([coast((-1, -1), (9, -1), (9, 1), (-1, 1), (-1, -1))], [(-1.5, 0), (1, 1.5)], [(1.9, 0)]),
        ([coast((9, 1), (-9, 1)), coast((-9, -1), (9, -1))], [(0, 1.5), (0, -1.5)], [(0, 0)]),
        ([coast((9, 5), (-9, 5))], [], [(0, 0)]),
    ],
    ids=["north", "cut short", "island", "cape", "isthmus", "inland"],
)
def test_the_sea_is_filled_on_the_right_of_the_coast(read, coasts, wet, dry):
    streets = read(STREET, *coasts)
    assert [spot for spot in wet + dry if is_sea(streets, *spot)] == wet


def test_place_names_come_greatest_first(read):
    places = {(0, 1): ("suburb", "Vista Alegre"), (1, 1): ("city", "Santiago"), (9, 9): ("town", "El Cobre")}
    streets = read(STREET, node_tags={at: {"place": kind, "name": n} for at, (kind, n) in places.items()})
    assert [place.name for place in streets.place_names(BOX)] == ["Santiago", "Vista Alegre"]
