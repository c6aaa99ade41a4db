"""Whatever happens during a day, a replan loses no mark, matches its paper, and settles the day."""

import random
from datetime import timedelta

import pytest

from tests.bot.town import TUESDAY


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
        paper = {
            r["truck"]: [s["station"] for t in r["trips"] for s in t]
            for r in morning.export("plan")["routes"]
        }
        assert paper == {
            truck: [station for station, _ in stops] for truck, stops in morning.stops(TUESDAY).items()
        }
        assert morning.deliveries() == delivered
    assert morning.export("plan")["revision"] > 1
