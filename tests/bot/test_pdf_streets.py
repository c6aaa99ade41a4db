import io
import random
from dataclasses import replace

import numpy as np
import pytest
from pypdf import PdfReader

from bot.pdf.geography import Geography
from bot.pdf.plan import plan_pdf
from bot.planning.street_lines import street_lines
from storage.streets.reading import read_streets
from tests.bot.test_pdf_plan import pages, planned, read, station
from tests.storage.street_maps import ORIGIN, grid, point, way, write_map


def at(east, north):
    return dict(zip(("lat", "lon"), point(east, north), strict=True))


@pytest.fixture
def on_streets(tmp_path):
    def on_streets(ways, *stations, **terms):
        streets = read_streets(write_map(tmp_path / "map.osm.pbf", ways), ORIGIN, [])
        return replace(planned(*stations, depot=at(0, 0), **terms), streets=streets, distances="streets")

    return on_streets


def test_every_map_credits_openstreetmap_and_the_trucks_names_its_streets(on_streets):
    first, _loading, truck, _cover = pages(on_streets(grid(5), station(1, **at(5, 3))))
    assert "© OpenStreetMap contributors" in first
    assert "Lines are not roads" not in first
    assert "© OpenStreetMap contributors" in truck
    assert "Calle 5" in truck
    assert "OpenStreetMap" not in "".join(pages(planned(station(1))))


def test_a_trip_goes_round_by_the_street_and_straight_to_a_station_off_the_map(on_streets):
    stations = station(1, **at(2, 2), daily_use=20), station(2, name="Loma", **at(-9, 0), stock=1)
    day_plan = on_streets([way((0, 0), (2, 0), (2, 2))], *stations)
    (there, _back), (astray, _home) = Geography.of(day_plan.problem, street_lines(day_plan)).trips("T")
    assert np.linalg.norm(there - (2, 0), axis=1).min() < 0.01
    assert astray == pytest.approx(np.array([(0, 0), (-9, 0)]), abs=0.01)
    assert "Far from any road on the map: Loma." in pages(day_plan)[0]


def test_a_long_day_has_its_map_overleaf(on_streets):
    stations = [station(n, **at(n % 5, n // 5), daily_use=1) for n in range(25)]
    *_front, overleaf, _cover = pages(on_streets(grid(5), *stations, trucks=[{"id": "T", "capacity": 99}]))
    assert "Truck T" in overleaf
    assert "OpenStreetMap" in overleaf


@pytest.mark.parametrize("terms", [{"trucks": []}, {}], ids=["no truck", "a stop at the depot"])
def test_a_day_with_no_driving_still_prints(on_streets, terms):
    assert "OpenStreetMap" in pages(on_streets(grid(2), station(1, **at(0, 0)), **terms))[0]


def test_seventy_stations_on_dense_winding_streets_stay_under_400_kb(on_streets):
    chance = random.Random(0)
    ways = grid(45, 0.2, avenue_every=2)
    moved = {c: (c[0] + chance.random() / 9, c[1] + chance.random() / 9) for cs, _tags in ways for c in cs}
    winding = [([moved[corner] for corner in corners], tags) for corners, tags in ways]
    stations = [station(n, **at(chance.uniform(-9, 9), chance.uniform(-9, 9))) for n in range(70)]
    pdf = plan_pdf(
        on_streets(winding, *stations, trucks=[{"id": n, "capacity": 180} for n in range(13)]), "es"
    )
    corners = [page.get_contents().get_data().count(b" l") for page in PdfReader(io.BytesIO(pdf)).pages]
    assert sum(count > 2000 for count in corners) == sum("OpenStreetMap" in page for page in read(pdf)) == 14
    assert len(pdf) < 400_000
