import random

import pytest

from planner import check
from planner.checker import first_minutes
from planner.edits import Breach
from planner.giving_way import PromiseOrder
from planner.revision import revised, taken_over, with_room_for
from tests.planner.problems import cascade, changed, drops, on_a_road, unserved


def planned(stations, capacities, **terms):
    """Each station is (km, stock, daily use, truck), needs two days, and is served by that truck."""
    given = [
        {"at": at, "stock": stock, "daily_use": use, "pinned_truck": t} for at, stock, use, t in stations
    ]
    problem = on_a_road(given, capacities, **{"cover_days": 2, "least_drop": 10} | terms)
    plan = cascade(problem)
    for station in problem.stations:
        problem = changed(problem, station.id, pinned_truck=None)
    return problem, plan


def three_routes(capacities=(200, 200, 200), **terms):
    """A, C and D are empty. B and E will last."""
    stations = [(10, 0, 30, "1"), (12, 40, 40, "1"), (-20, 0, 40, "2"), (30, 0, 25, "3"), (32, 45, 30, "3")]
    return planned(stations, capacities, **terms)


def without(problem, truck):
    return changed(problem, trucks=tuple(other for other in problem.trucks if other.id != truck))


def changed_routes(before, after):
    old, new = drops(before), drops(after)
    return {truck for truck in old | new if old.get(truck) != new.get(truck)}


def test_a_plan_that_still_fits_is_left_as_it_is():
    problem, plan = three_routes()
    assert revised(problem, plan, PromiseOrder()) is plan


def test_a_missing_trucks_route_goes_whole_to_an_idle_one_that_has_a_driver():
    problem, plan = three_routes((200, 200, 200, 50, 200, 200))
    trucks = tuple(truck.model_copy(update={"has_driver": truck.id != "5"}) for truck in problem.trucks)
    after = revised(without(changed(problem, trucks=trucks), "1"), plan, PromiseOrder())
    assert (changed_routes(plan, after), drops(after)["6"]) == ({"1", "6"}, drops(plan)["1"])


def test_two_missing_routes_each_find_an_idle_truck_that_holds_them():
    problem, plan = planned([(10, 0, 25, "1"), (-10, 0, 90, "2")], (200, 200, 200, 60))
    rested = problem.trucks[2], problem.trucks[3].model_copy(update={"days_out": 5})
    assert drops(revised(changed(problem, trucks=rested), plan, PromiseOrder())) == {
        "3": [[("B", 180)]],
        "4": [[("A", 50)]],
    }


def test_a_route_too_large_for_any_idle_truck_is_shared_among_them_and_no_other_changes():
    stations = [(30, 40, 40, "1"), (31, 40, 40, "1"), (32, 40, 40, "2")]
    problem, plan = planned(stations, (200, 200, 50, 50), shift_minutes=100)
    assert changed_routes(plan, revised(without(problem, "1"), plan, PromiseOrder())) == {"1", "3", "4"}


def test_a_missing_trucks_empty_station_displaces_one_that_will_last():
    stations = [(30, 0, 30, "1"), (-10, 0, 20, "2"), (-30, 40, 30, "2")]
    problem, plan = planned(stations, (200, 200), shift_minutes=125)
    after = revised(without(problem, "1"), plan, PromiseOrder())
    assert after.delivered() == {"A": 60, "B": 40}


def test_an_urgent_station_does_not_wait_while_a_smaller_truck_stays_home():
    problem, plan = planned([(10, 0, 90, "1"), (-40, 0, 100, "2")], (200, 200, 60), shift_minutes=480)
    after = revised(without(problem, "1"), plan, PromiseOrder())
    assert (first_minutes(after), after.delivered()) == (first_minutes(plan), plan.delivered())


def test_more_gas_only_adds_and_reaches_the_longest_dry_first():
    problem, plan = three_routes(depot_stock=0)
    problem = changed(changed(problem, "D", dry_days=3), "C", dry_days=1)
    first = revised(changed(problem, depot_stock=70), plan, PromiseOrder())
    assert first.delivered().keys() == {"C", "D"}
    second = revised(changed(problem, depot_stock=110), first, PromiseOrder())
    assert second.delivered().keys() == {"A", "C", "D"}
    assert second.delivered() >= first.delivered()


def test_less_gas_takes_from_the_latest_promise():
    problem, plan = three_routes()
    told = PromiseOrder({"A": 1, "B": 1, "C": 1, "D": 2, "E": 1})
    after = revised(changed(problem, depot_stock=plan.units - 50), plan, told)
    assert (unserved(after), changed_routes(plan, after)) == ({"D": (50, "depot_stock")}, {"3"})


def test_of_those_promised_together_the_empty_keep_a_days_use():
    problem, plan = three_routes()
    assert revised(changed(problem, depot_stock=95), plan, PromiseOrder()).delivered() == {
        "A": 30,
        "C": 40,
        "D": 25,
    }


@pytest.mark.parametrize(("units", "truck"), [(65, "3"), (85, "1")])
def test_an_order_in_a_shortage_changes_one_route(units, truck):
    problem, plan = three_routes()
    problem = changed(changed(problem, depot_stock=plan.units), "D", ordered_units=units)
    after = with_room_for(problem, plan, "D", PromiseOrder())
    assert (after.delivered()["D"], changed_routes(plan, after)) == (units, {truck})
    assert check(problem, after) == []


def test_an_order_that_no_giving_way_could_meet_finds_no_room():
    problem, plan = three_routes()
    assert (
        with_room_for(
            changed(changed(problem, depot_stock=300), "D", ordered_units=301), plan, "D", PromiseOrder()
        )
        is None
    )


def test_a_shorter_shift_moves_only_what_no_longer_fits():
    problem, plan = three_routes((200, 200, 200, 200))
    after = revised(changed(problem, shift_minutes=85), plan, PromiseOrder())
    assert (changed_routes(plan, after), after.delivered()) == ({"3", "4"}, plan.delivered())


def test_a_take_over_follows_the_takers_own_trips_or_is_split_to_fit():
    problem, plan = three_routes((200, 200, 200, 60))
    assert drops(taken_over(problem, plan, "1", "2"))["2"] == drops(plan)["2"] + drops(plan)["1"]
    small = taken_over(problem, plan, "1", "4")
    assert (changed_routes(plan, small), small.delivered()) == ({"1", "4"}, plan.delivered())
    with pytest.raises(Breach) as refused:
        taken_over(changed(problem, shift_minutes=100), plan, "3", "2")
    assert refused.value.fault == ("shift", "2")


@pytest.mark.parametrize("seed", range(25))
def test_any_run_of_mishaps_keeps_every_limit_and_a_second_revision_takes_nothing_back(seed):
    chance = random.Random(seed)
    stations = [
        {
            "at": chance.randint(-30, 30),
            "daily_use": chance.randint(10, 90),
            "stock": chance.choice([0, 0, 20, 60]),
            "closes_minute": chance.choice([None, None, 150]),
            "priority": chance.random() < 0.1,
        }
        for _ in range(12)
    ]
    whole = on_a_road(stations, (150, 150, 100, 100, 60), cover_days=2, least_drop=10, shift_minutes=300)
    fleet = tuple(truck.model_copy(update={"litres_per_100km": 20}) for truck in whole.trucks)
    problem = changed(whole, trucks=fleet, depot_stock=chance.choice([None, 500]))
    plan = cascade(problem)
    told = PromiseOrder(
        at={station.id: chance.randrange(3) for station in problem.stations},
        raised_from=[{"A": 0, "B": 20}, {"A": 15, "C": 0}],
    )
    for _ in range(6):
        mishap = chance.choice(
            [
                {"trucks": tuple(truck for truck in fleet if chance.random() < 0.7) or fleet},
                {"depot_stock": chance.randrange(900)},
                {"fuel_litres": chance.randrange(20, 90)},
                {"shift_minutes": chance.randrange(120, 400)},
            ]
        )
        before, problem = plan, changed(problem, **mishap)
        plan = revised(problem, before, told)
        assert [fault for fault in check(problem, plan) if fault.rule != "least_drop"] == []
        old = {(stop.station, stop.units) for route in before.routes for stop in route.stops()}
        slivers = {(s.station, s.units) for route in plan.routes for s in route.stops() if s.units < 10}
        assert {station for station, _units in slivers - old} <= {station for station, n in old if n < 20}
        assert revised(problem, plan, told).delivered() >= plan.delivered()


def test_new_stops_are_grouped_by_where_they_are_and_not_by_who_needs_them_most():
    places = [30, -30, 31, -31, 32, -32]
    stations = [{"at": at, "daily_use": 30, "dry_days": 9 - rank} for rank, at in enumerate(places)]
    problem = on_a_road(stations, (90, 90), depot_stock=0, urgent_slack_minutes=None, selling_hours=1)
    after = revised(changed(problem, depot_stock=180), cascade(problem), PromiseOrder())
    assert (after.units, after.km) == (180, 128)


def rationed(stations, given, gas, **week):
    """A look-ahead plan that gives the stations those units, and its problem once there is that much gas."""
    ordered = [station | {"ordered_units": units} for station, units in zip(stations, given, strict=True)]
    plan = cascade(on_a_road(ordered, (500,))).model_copy(update={"policy": "look-ahead"} | week)
    return on_a_road(stations, (500,), cover_days=3, least_drop=10, depot_stock=gas), plan


def test_a_later_increase_is_cut_before_an_earlier_promise():
    problem, plan = three_routes()
    told = PromiseOrder({"A": 1, "B": 2, "C": 1, "D": 2, "E": 2}, raised_from=[{"C": 60}, {"A": 35}])
    after = revised(changed(problem, depot_stock=plan.units - 35), plan, told)
    assert plan.delivered() - after.delivered() == {"A": 25, "C": 10}


def test_more_gas_is_used_when_the_week_is_short_and_only_then():
    stations = [{"at": 10, "daily_use": 40}, {"at": 12, "daily_use": 30, "stock": 35}]
    problem, plan = rationed(stations, (40, 0), gas=175, short_day=0)
    after = revised(problem, plan, PromiseOrder(), has_more_gas=True)
    assert (after.delivered(), after.unserved) == ({"A": 120, "B": 55}, ())
    assert revised(problem, plan, PromiseOrder()) is plan
    ample = plan.model_copy(update={"short_day": None})
    assert revised(problem, ample, PromiseOrder(), has_more_gas=True) is ample


def test_more_gas_makes_up_the_day_of_an_empty_station_before_it_goes_to_one_with_stock():
    stations = [{"at": 10, "daily_use": 54}, {"at": 12, "daily_use": 31, "stock": 15}]
    problem, plan = rationed(stations, (23, 0), gas=54, short_day=0)
    assert revised(problem, plan, PromiseOrder(), has_more_gas=True).delivered() == {"A": 54}


@pytest.mark.parametrize(("gas", "days"), [(50, {"A": 1}), (120, {})])
def test_an_early_visit_ends_a_promise_only_if_it_lasts_through_that_day(gas, days):
    problem, plan = rationed([{"at": 10, "daily_use": 40}], (0,), gas, short_day=0, next_visit_days={"A": 1})
    after = revised(problem, plan, PromiseOrder(), has_more_gas=True)
    assert (after.units, after.promised_days()) == (gas, days)


@pytest.mark.parametrize(("use", "units"), [(3, 9), (30, 0)])
def test_a_small_stop_outlives_its_truck_only_if_it_is_a_days_use(use, units):
    problem = on_a_road([{"at": 10, "daily_use": use, "owed_units": 9}], (100, 100), depot_stock=9)
    plan = cascade(problem)
    after = revised(without(changed(problem, least_drop=10), plan.routes[0].truck), plan, PromiseOrder())
    assert after.units == units
