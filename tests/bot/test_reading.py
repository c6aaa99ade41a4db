import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bot.chat.incoming import command_in
from bot.parsing.reading import read_count


def read(text):
    typed = command_in(text)
    return read_count(typed.arguments, commanded=True) if typed else read_count(text)


@pytest.mark.parametrize(
    ("count", "texts"),
    [
        (
            85,
            [
                "/stock 85",
                "/Existencia 85",
                "/stock85",
                "/stock:85",
                "/stock = 85",
                "/ stock [85].",
                "/stock@bot 85",
            ],
        ),
        (
            85,
            [
                "85",
                " 85. ",
                "085",
                "85!",
                "hola 85 gracias",
                "Existencia: 85",
                "stock85",
                "85 balitas",
                "85cilindros",
            ],
        ),
        (
            85,
            ["Buenos días, nos quedan 85", "hay 85 llenos", "I have 85 left, thanks", "tengo 85 en el punto"],
        ),
        (85, ["/stock ٨٥", "/stock ８５", "/stock 85,0", "/stock 85.00", "/stock \u200e85"]),
        (110, ["/stock 11O", "/stock l1o", "/stock I10", "quedan 1l0"]),
        (
            2500,
            [
                "/stock 2.500",
                "/stock 2,500",
                "/stock 2 500",
                "/stock 2\u202f500",
                "/stock 2.500,00",
                "tengo 2 500",
            ],
        ),
        (
            0,
            [
                "0",
                "No hay",
                "no hay gas",
                "ya no nos quedan cilindros",
                "AGOTADO!",
                "se acabó el gas",
                "cero",
            ],
        ),
        (
            0,
            [
                "buenas, no queda nada",
                "sold out",
                "we're out of gas",
                "none left",
                "/stock nada",
                "tengo cero",
            ],
        ),
    ],
)
def test_a_plain_count_is_sure(count, texts):
    assert {text: read(text) for text in texts} == dict.fromkeys(texts, ("sure", (count,)))


@pytest.mark.parametrize(
    ("text", "offered"),
    [
        ("/stock 85 30", (85, 30)),
        ("tengo 40 o 50", (40, 50)),
        ("tengo 40o50", (40, 50)),
        ("quedan 40-50", (40, 50)),
        ("hay entre 40 y 50", (40, 50)),
        ("/stock 80 100", (80, 100, 80100)),
        ("tengo 85 a las 10:30", (85,)),
        ("tengo 85, mi teléfono es 5 234 5678", (85,)),
        ("viene a las 4", (4,)),
        ("hay gas hasta las 4", (4,)),
        ("we have gas until 4", (4,)),
        ("tengo 4pm", (4,)),
        ("hay 30 personas en la cola", (30,)),
        ("quedan 2 días de gas", (2,)),
        ("tengo 20 vacíos", (20,)),
        ("necesito 90 cilindros", (90,)),
        ("vendí 30 cilindros", (30,)),
        ("llegaron 80 cilindros", (80,)),
        ("ayer tenía 50 cilindros", (50,)),
        ("no tengo 50", (50,)),
        ("¿hay 50?", (50,)),
        ("tengo 2 mil", (2,)),
        ("/stock 2k", (2,)),
        ("/stock S5", (5,)),
        ("/stock <10", (10,)),
        ("¿no hay?", (0,)),
    ],
)
def test_a_figure_that_may_be_something_else_is_only_offered(text, offered):
    assert read(text) == ("unsure", offered)


@pytest.mark.parametrize(
    ("verdict", "texts"),
    [
        (
            "no_number",
            ["/stock", "/stock lOO", "/stock cien", "tengo veinte", "/stock 10:30", "/stock 20/12"],
        ),
        ("no_number", ["/stock 52345678", "tengo el +53 5 234 5678", "stock"]),
        ("fraction", ["/stock 7,5", "7.25", "/stock .5", "/stock 7½", "/stock 0.500", "/stock 1.2.3"]),
        ("negative", ["/stock -3", "-3", "tengo −3", "/stock:-3"]),
        ("too_large", ["/stock 9.999.999"]),
        ("courtesy", ["gracias", "Thank you!", "ok", "👍", "buenos días"]),
        (
            "chatter",
            ["no hay luz", "no hay problema", "el chofer está agotado", "llámame al 52345678", "10:30"],
        ),
    ],
)
def test_what_is_no_count_gives_no_figure(verdict, texts):
    assert {text: read(text) for text in texts} == dict.fromkeys(texts, (verdict, ()))


@settings(derandomize=True, max_examples=400, deadline=None, database=None)
@given(st.text() | st.text("0123456789 .,:-/oOlI½hay"), st.booleans())
def test_any_text_is_read_and_a_sure_one_has_one_fit_figure(text, commanded):
    reading = read_count(text, commanded)
    assert all(0 <= number < 10**6 for number in reading.numbers)
    assert len(reading.numbers) == 1 or reading.verdict != "sure"
    assert bool(reading.numbers) == (reading.verdict in ("sure", "unsure"))
