import pytest

from storage.streets import rules


def tags_of(text):
    return dict(pair.split("=", 1) for pair in text.split(" | "))


ROADS = {
    "closed": [
        "maxweightrating=3.5",
        "maxweightrating:hgv=7.5",
        "maxweight:hgv=5",
        "maxweight=20 | maxweight:hgv=5",
        "maxweight=10 st",
        "maxweight=12,000 lbs",
        "maxaxleload=2",
        "maxunladenweight=3",
        "maxheight:physical=2.4",
        "maxheight=4 | maxheight:physical=2.8",
        "maxheight=250 cm",
        "maxheight=9 ft",
        "maxwidth=1.8",
        "maxwidth:physical=6'6\"",
        "width=2",
        "maxlength=5 m",
        "hgv:conditional=no @ (weight>7.5)",
        "access:conditional=no @ (weight > 3.5 AND length>5)",
        "maxweight=3 | maxweight:conditional=none @ (22:00-06:00)",
        "maxheight:physical=2 | maxheight:conditional=none @ delivery",
    ],
    "to deliver": [
        "maxweight=3.5 | maxweight:conditional=none @ destination",
        "maxweightrating:hgv=3.5 | maxweightrating:hgv:conditional=none @ (delivery)",
        "hgv=no | hgv:conditional=yes @ delivery",
        "motor_vehicle:conditional=destination @ (weight>5)",
        "hazmat=destination",
    ],
    "open": [
        "maxweight=3.5 | maxweight:hgv=none",
        "maxweight:bus=5",
        "maxweight=10",
        "maxweight=40,000 lbs",
        "maxweight=unsigned",
        "maxheight=9'11\"",
        "maxwidth=2.5",
        "width=6",
        "hgv:conditional=no @ (weight>12)",
        "hgv:conditional=no @ (Sa; Su)",
    ],
}


@pytest.mark.parametrize("access", ROADS)
def test_limits_are_read_with_their_units_vehicles_and_conditions(access):
    for text in ROADS[access]:
        road = rules.road({"highway": "residential"} | tags_of(text))
        assert access == ("closed" if road.is_closed else "to deliver" if road.avoided else "open"), text


BARRIERS = {
    True: [
        *(f"barrier={kind}" for kind in ("debris", "turnstile", "chain", "bus_trap", "yes", "unheard_of")),
        "barrier=gate | locked=yes",
        "barrier=lift_gate | locked=yes | access=yes",
        "barrier=bollard | foot=yes",
        "barrier=height_restrictor",
        "barrier=height_restrictor | maxheight=2.2",
        "barrier=entrance | maxwidth:physical=2",
        "barrier=kerb | kerb=raised",
        "maxheight=2.5",
    ],
    False: [
        *(f"barrier={kind}" for kind in ("cattle_grid", "toll_booth", "lift_gate", "entrance", "kerb")),
        "barrier=gate | locked=no",
        "barrier=gate | access=delivery",
        "barrier=bollard | motor_vehicle=yes",
        "barrier=height_restrictor | maxheight=4",
        "barrier=gate | height=2",
        "place=town",
    ],
}


@pytest.mark.parametrize("blocks", BARRIERS)
def test_a_barrier_blocks_unless_a_truck_passes_it(blocks):
    assert [text for text in BARRIERS[blocks] if rules.blocks(tags_of(text)) != blocks] == []
