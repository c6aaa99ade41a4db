import pytest

from bot.depot.sample import sample_problem
from planner import Plan
from tests.planner.problems import cascade, changed, drops, on_a_road, search

SAMPLE = changed(sample_problem(), shift_minutes=480)


@pytest.fixture(scope="module")
def sent() -> Plan:
    return search(SAMPLE, 1500)


def told(before: Plan, after: Plan) -> set[str]:
    old, new = drops(before), drops(after)
    return {truck for truck in old | new if old.get(truck) != new.get(truck)}


def test_the_same_problem_changes_no_route(sent: Plan) -> None:
    assert told(sent, search(SAMPLE, previous=sent)) == set()


def test_a_smaller_need_changes_only_the_route_that_serves_it(sent: Plan) -> None:
    route = sent.routes[0]
    stop = next(stop for stop in route.stops() if stop.units == sent.delivered()[stop.station])
    station = next(station for station in SAMPLE.stations if station.id == stop.station)

    plan = search(changed(SAMPLE, station.id, capacity=station.stock + stop.units - 1), previous=sent)

    assert told(sent, plan) == {route.truck}


def test_a_new_need_changes_few_routes(sent: Plan) -> None:
    plan = search(changed(SAMPLE, "1", stock=60), 300, previous=sent)

    assert plan.delivered()["1"] == 27
    assert 1 <= len(told(sent, plan)) <= 2


def test_a_truck_or_a_station_that_is_gone_leaves_the_other_routes_alone() -> None:
    stations = [{"at": at, "daily_use": 100} for at in (10, 20, 30)]
    before = on_a_road(stations, [100] * 4)
    sent = search(before)
    truck_of = {next(route.stops()).station: route.truck for route in sent.routes}
    trucks = tuple(truck for truck in before.trucks if truck.id != truck_of["A"])

    plan = search(changed(on_a_road(stations[:2]), trucks=trucks), previous=sent)

    assert plan.units == 200
    assert drops(plan)[truck_of["B"]] == [[("B", 100)]]


def test_routes_change_when_that_saves_many_km() -> None:
    wasteful = cascade(SAMPLE)

    assert search(SAMPLE, 300, previous=wasteful).km < 0.8 * wasteful.km


def test_a_station_found_empty_is_served_sooner_whatever_that_changes(sent: Plan) -> None:
    last = max((stop for route in sent.routes for stop in route.stops()), key=lambda stop: stop.minute)

    plan = search(changed(SAMPLE, last.station, stock=0), previous=sent)

    minutes = [stop.minute for route in plan.routes for stop in route.stops() if stop.station == last.station]
    assert min(minutes) < last.minute
