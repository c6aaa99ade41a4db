"""Loads, returns, sales and loans, told in the chat."""

import pytest

from bot.parsing import arguments
from bot.parsing.arguments import TypedDrop


def balance(town, *fields):
    row = next(row for row in town.export("balance") if row["truck"] == "A")
    return tuple(row[field] for field in fields)


@pytest.mark.parametrize(
    "texts",
    [
        ["/cargue 160", "/hecho 1-2", "/regrese 10 140 km 45210-45255 litros 18,5"],
        ["/loaded", "160", "/done 1, 2", "/back", "10 full 140 empties 45 km 18.5 litres"],
        ["cargué 160", "todas hechas", "regresé con 140 vacíos", "10", "45 km y 18,5 litros"],
    ],
)
def test_a_trip_from_loading_to_its_close(morning, texts):
    for text in texts:
        morning.say(morning.driver(), text)
    fields = ("loaded", "delivered", "returned", "unexplained", "empties", "km", "litres")
    assert balance(morning, *fields) == (160, 150, 10, 0, 140, 45, 18.5)


def test_empties_alone_are_offered_with_the_full_ones_that_the_books_expect(morning):
    for text in ("/done 1-2", "regresé con 150 vacíos"):
        asked = morning.say(morning.driver(), text)
    assert "Do you mean" in asked
    morning.say(morning.driver(), "sí")
    assert balance(morning, "returned", "empties") == (0, 150)


def test_a_space_in_the_thousands_is_never_taken_for_two_figures_unasked(town):
    assert "3000 cylinders" in town.say(town.boss, "/filled 3 000")
    assert "Do you mean 2400" in town.say(town.boss, "/yard 2 400")


def test_an_odometer_that_runs_backwards_is_asked_about(morning):
    assert "from 45290 to 45210" in morning.say(morning.boss, "/back truck A 0 km 45290-45210")
    assert balance(morning, "km") == (None,)
    morning.say(morning.boss, "/yes")
    assert balance(morning, "km") == (80,)


def test_a_sale_to_a_school_reaches_the_dispatcher(morning):
    morning.say(morning.driver(), "/vendi 10 a la escuela Martí")
    assert "Do you mean" in morning.say(morning.driver(), "/entregue hospital militar 5")
    morning.say(morning.driver(), "sí")
    heard = morning.heard(morning.boss)
    assert "la escuela Martí" in heard
    assert "hospital militar" in heard
    full = [row for row in morning.export("movements") if not row["empty"]]
    assert [row["units"] for row in full if row["reason"] == "sold"] == [10, 5]


def test_loans_hand_overs_and_fillings_are_movements(morning):
    for text in ("/preste 20 a la seiba", "/lent", "calle 23 5"):
        morning.say(morning.clerk("4"), text)
    for text in ("/lent 4 2 7", "/filled 3000", "/handed truck A C 15"):
        morning.say(morning.boss, text)
    told = [(row["from"], row["to"], row["units"]) for row in morning.export("movements") if not row["empty"]]
    assert {
        ("station:4", "station:1", 20),
        ("station:4", "station:3", 5),
        ("station:4", "station:2", 7),
        ("outside", "depot", 3000),
        ("truck:A", "truck:C", 15),
    } <= set(told)
    assert "900 empties" in morning.say(morning.boss, "/yard 2400 900")
    assert "another role" in morning.say(morning.driver(), "/yard 5")


@pytest.mark.parametrize(
    ("text", "figures"),
    [
        ("12", {"full": 12}),
        ("12 300 km 45 litros 18,5", {"full": 12, "empties": 300, "km": 45, "litres": 18.5}),
        ("12 300 45 km 18 l", {"full": 12, "empties": 300, "km": 45, "litres": 18}),
        ("vacíos 300 llenos 12", {"full": 12, "empties": 300}),
        ("1.200", {"full": 1200}),
        ("12 300 45", None),
        ("12 km", {"km": 12}),
        ("-12", None),
        ("12 km 4 km 5", None),
        ("12 rotos", None),
    ],
)
def test_figures_go_by_their_labels_or_their_order(text, figures):
    assert arguments.labelled(text, ("full", "empties")) == figures


@pytest.mark.parametrize(
    ("text", "drops"),
    [
        ("la primera", [TypedDrop((1,))]),
        ("1, 2 y 4", [TypedDrop((1, 2, 4))]),
        ("de la 1 a la 3", [TypedDrop((1, 2, 3))]),
        ("1 8O", [TypedDrop((1,), units=80)]),
        ("1 veintiún cilindros", [TypedDrop((1,), units=21)]),
        ("1 92 vacios 40", [TypedDrop((1,), units=92, empties=40)]),
        ("50 en el punto 12", [TypedDrop(place="punto 12", units=50)]),
        ("80 en la 1 y 30 en la 2", [TypedDrop((1,), units=80), TypedDrop((2,), units=30)]),
        ("1 -5", []),
    ],
)
def test_what_follows_done(text, drops):
    assert arguments.drops(text) == drops
