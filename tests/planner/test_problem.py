import math
from typing import Any

import pytest
from pydantic import ValidationError

from planner import Problem
from planner.roads import Roads, great_circle_km

STATION = {"id": "A", "stock": 5, "daily_use": 10, "lat": 20.1, "lon": -75.8}
TRUCK = {"id": "1", "capacity": 100}


def problem(**fields: Any) -> Problem:
    given = {"depot": {"lat": 20, "lon": -75.8}, "trucks": [TRUCK], "stations": [STATION]}
    return Problem.model_validate(given | fields)


@pytest.mark.parametrize(
    ("fields", "named"),
    [
        ({"stations": [STATION, STATION]}, "stations: duplicate id 'A'"),
        ({"trucks": [TRUCK, TRUCK]}, "trucks: duplicate id '1'"),
        ({"trucks": [TRUCK | {"capacity": 0}]}, "trucks.0.capacity"),
        ({"km": [[0, 1], [1]]}, "km\n.*same length"),
        ({"km": [[0, 1, 2], [1, 0, 2]]}, "km\n.*square"),
        ({"km": [[0]]}, "km: should have 2 rows"),
        ({"km": [[0, math.nan], [1, 0]]}, r"entry \[0\]\[1\]"),
        ({"minutes": [[0, 1], [-1, 0]]}, r"minutes\n.*entry \[1\]\[0\]"),
        ({"depot": {}}, "depot: give lat and lon"),
        ({"cover_days": 0}, "cover_days"),
        ({"shift_minute": 480}, "did you mean shift_minutes"),
    ],
)
def test_an_invalid_problem_names_the_field(fields: dict[str, Any], named: str) -> None:
    with pytest.raises(ValidationError, match=named):
        problem(**fields)


@pytest.mark.parametrize(
    ("fields", "named"),
    [
        ({"stock": -1}, "stations.0.stock"),
        ({"stock": 1.5}, "stations.0.stock"),
        ({"stock": True}, "stations.0.stock"),
        ({"daily_use": math.nan}, "stations.0.daily_use"),
        ({"lat": 91}, "stations.0.lat"),
        ({"lat": None}, r"stations\[0\]: give lat and lon"),
        ({"opens_minute": 60, "closes_minute": 30}, "closes_minute"),
        ({"pinned_truck": "9"}, "pinned_truck: there is no truck '9'"),
        ({"barred_trucks": ["9"]}, "barred_trucks: there is no truck '9'"),
    ],
)
def test_an_invalid_station_names_the_field(fields: dict[str, Any], named: str) -> None:
    with pytest.raises(ValidationError, match=named):
        problem(stations=[STATION | fields])


@pytest.mark.parametrize(
    ("fields", "need", "room"),
    [({}, 25, 25), ({"stock": 40}, 0, 0), ({"capacity": 20}, 15, 15), ({"capacity": 60}, 25, 55)],
)
def test_need_and_room(fields: dict[str, int], need: int, room: int) -> None:
    given = problem(stations=[STATION | fields])

    assert (given.need(given.stations[0]), given.room(given.stations[0])) == (need, room)


def test_a_problem_survives_being_stored_as_json() -> None:
    stored = problem(km=[[0, 1.5], [2, 0]]).model_dump_json()

    assert Problem.model_validate_json(stored).model_dump_json() == stored


def test_a_degree_of_latitude_is_111_km() -> None:
    assert great_circle_km([(20, -75), (21, -75)])[0, 1] == pytest.approx(111.195, abs=0.001)


def test_roads_add_the_detour_and_are_driven_at_the_given_speed() -> None:
    roads = Roads.of(problem(detour=2, speed_kmh=120))

    assert (roads.km[0, 1], roads.minutes(0, 1)) == pytest.approx((22.239, 11.12), abs=0.001)
