"""Where the books tip a reading, with no database. The phrases are model-written."""

from dataclasses import replace

import pytest

from bot.reading.deciding import decide
from bot.reading.facts import Asked
from bot.reading.situation import OwnStation, OwnStop
from tests.bot.test_reading import DRIVING, TRUCK_DUE, outcome


def test_the_figure_that_was_asked_about_is_not_stored_as_the_stock():
    early = replace(TRUCK_DUE, stations=(OwnStation("30", 50, stock=33, due=(100,)),))
    asked_long_ago = replace(early, asked=Asked("received", 100, "30", is_fresh=False))
    assert outcome("100 llenas", early) == "count=100"
    assert outcome("100 llenas", asked_long_ago) == "?received=100"


@pytest.mark.parametrize(("others_load", "expected"), [(20, "delivered2=80"), (70, "?delivered2=80")])
def test_the_load_tells_a_stops_number_from_another_stations_id(others_load, expected):
    stops = (OwnStop("A", 1, "7", 100), OwnStop("A", 2, "9", 80), OwnStop("A", 3, "2", others_load))
    assert outcome("dejé 80 en 2", replace(DRIVING, names=dict.fromkeys("279", ""), stops=stops)) == expected


def test_a_figure_is_too_large_from_a_million():
    assert decide("999999 balitas", TRUCK_DUE).problem is None
    assert decide("tengo 1.000.000", TRUCK_DUE).problem == "too_large"
