"""Whatever happens during a day, a replan loses no mark, matches its paper, and settles the day."""

import random
from datetime import timedelta

import pytest

from tests.bot.town import MONDAY, TUESDAY, at


def mishap(town, chance):
    truck, station, stop = chance.choice("ABC"), chance.choice("1234"), chance.randint(1, 3)
    driver, clerk = town.driver(truck), town.clerk(station)
    return chance.choice(
        [
            (driver, f"/done {stop}"),
            (driver, f"/done {stop} 15"),
            (driver, f"/skip {stop}"),
            (clerk, "0"),
            (clerk, "/received 10"),
            (town.boss, f"/truck {truck} {chance.choice(['on', 'off'])}"),
            (town.boss, f"/station {station} {chance.choice(['open', 'close'])}"),
            (town.boss, f"/pin {station} none"),
            (town.boss, "/depot 400"),
        ]
    )


@pytest.mark.parametrize("seed", range(4))
def test_replans_hold_together(morning, seed):
    chance = random.Random(seed)
    morning.say(morning.clerk("4"), "0")  # so that there is something to replan
    for _round in range(6):
        for _ in range(3):
            morning.stage.move_to(morning.stage.now + timedelta(minutes=chance.randrange(20)))
            morning.say(*mishap(morning, chance))
        delivered = morning.deliveries()
        if "would change this" in morning.say(morning.boss, "/replan"):
            assert "revision" in morning.say(morning.boss, "/yes")
            assert "would change no route" in morning.say(morning.boss, "/replan")
        assert_paper_matches(morning)
        assert morning.deliveries() == delivered
    assert morning.export("plan")["revision"] > 1


def steering(chance):
    truck, station = chance.choice("ABC"), chance.choice("1234")
    return chance.choice(
        [
            f"/move {station} {chance.choice([truck, truck, 'none'])}",
            f"/give {station} {chance.choice([0, 15, 90, 260, 'auto'])}",
            f"/trucks {chance.choice(['all', 'A B', 'B C'])}",
        ]
    )


@pytest.mark.parametrize("seed", range(2))
def test_steering_holds_together(town, seed):
    """From the evening before to the middle of the morning."""
    chance, boss = random.Random(seed), town.boss
    town.go(MONDAY, "18:00")
    town.go(TUESDAY, "06:00")
    for _round in range(10):
        town.stage.move_to(town.stage.now + timedelta(minutes=chance.randrange(30)))
        if town.stage.now > at(TUESDAY, "07:00"):
            town.say(*mishap(town, chance))
        delivered, answer = town.deliveries(), town.say(boss, steering(chance))
        assert "Sorry" not in answer
        if "would change this" in answer:
            assert "revision" in town.say(boss, "/yes")
            assert_paper_matches(town)
        assert town.deliveries() == delivered
    assert town.export("plan")["revision"] > 1


def assert_paper_matches(town):
    routes = town.export("plan")["routes"]
    paper = {
        route["truck"]: [stop["station"] for trip in route["trips"] for stop in trip] for route in routes
    }
    assert paper == {truck: [station for station, _ in stops] for truck, stops in town.stops(TUESDAY).items()}
