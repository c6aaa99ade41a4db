import numpy as np
import pytest
from numpy.testing import assert_allclose

from bot.language import Refusal
from bot.roads.osrm import fetch_table
from storage.records import DEPOT_ID
from tests.bot.fake_osrm import ISLAND, OFF_MAP, FakeOsrm, metres


def places(count):
    return {str(n) if n else DEPOT_ID: (20 + n / 100, -75.8) for n in range(count)}


def refusal(url, points):
    with pytest.raises(Refusal) as refused:
        fetch_table(url, points, pause=lambda _seconds: None)
    assert refused.value.text.render("es") != refused.value.text.render("en")
    return str(refused.value.text)


def test_longitude_goes_first_under_the_servers_own_path(osrm):
    fetch_table(f"{osrm.url}/roads/", places(2))
    assert osrm.paths == [
        "/roads/table/v1/driving/-75.800000,20.000000;-75.800000,20.010000?annotations=distance,duration"
    ]


@pytest.mark.parametrize(("count", "limit", "requests"), [(1, 100, 1), (130, 100, 4), (9, 3, 2 + 25)])
def test_the_table_is_put_together_from_blocks_that_the_server_takes(osrm, count, limit, requests):
    osrm.limit, points = limit, places(count)
    table = fetch_table(osrm.url, points)
    km = np.array([[metres(start, end) / 1000 for end in points.values()] for start in points.values()])
    assert (table.ids, len(osrm.paths)) == (tuple(points), requests)
    assert_allclose([table.km, table.minutes], [km, 2 * km])


def test_no_road_is_infinite_and_off_the_map_is_unknown(osrm):
    table = fetch_table(osrm.url, places(1) | {"island": ISLAND, "abroad": OFF_MAP})
    expected = [[0, np.inf, np.nan], [np.inf, 0, np.nan], [np.nan, np.nan, 0]]
    assert_allclose([table.km, table.minutes], [expected, expected])


def test_the_map_of_another_country_is_refused(osrm):
    assert "no road near the depot" in refusal(osrm.url, places(2) | {DEPOT_ID: OFF_MAP})


def test_a_busy_server_is_asked_again_after_a_pause(osrm):
    osrm.mishaps, pauses = [(429, ""), (503, "")], []
    assert fetch_table(osrm.url, places(2), pauses.append).km[1, 0] == pytest.approx(0.01)
    assert pauses == [1, 4]


@pytest.mark.parametrize(
    ("mishap", "cause"),
    [
        ((503, ""), "off or busy"),
        ((404, "<html>"), "HTTP 404"),
        ((400, {"code": "NoSegment", "message": "No match"}), "NoSegment No match"),
        ((400, {"code": "TooBig"}), "TooBig"),
        ((200, {"code": "Ok", "durations": [[0, 1], [1, 0]]}), "no table of distances"),
        ((200, {"code": "Ok", "distances": [[0]], "durations": [[0]]}), "no table of distances"),
    ],
)
def test_a_bad_answer_is_refused_with_its_cause(osrm, mishap, cause):
    osrm.mishaps = [mishap] * 3
    assert cause in refusal(osrm.url, places(2))


def test_a_server_that_is_off_is_named_without_its_password():
    with FakeOsrm() as stopped:
        url = stopped.url.replace("//", "//ana:secreto@")
    message = refusal(url, places(2))
    assert f"at 127.0.0.1:{stopped.server_port} is off" in message
    assert "secreto" not in message


@pytest.mark.parametrize("url", ["", "osrm", "http://"])
def test_there_is_no_default_server(url):
    assert refusal(url, places(2)).startswith("Set “osrm_url”")


def test_too_many_places_are_refused_before_asking(osrm):
    assert "2000 stations at most" in refusal(osrm.url, places(2002))
    assert osrm.paths == []
