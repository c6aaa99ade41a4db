"""The phrases here are model-written, and so are their readings."""

from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bot.chat.incoming import command_in
from bot.parsing import driver_talk, skips, small_talk, station_talk
from bot.parsing.driver_talk import Drop
from bot.parsing.past_days import split_day
from bot.parsing.station_talk import Reading


def read(text):
    typed = command_in(text)
    return station_talk.read(typed.arguments, "count") if typed else station_talk.read(text)


def each(texts):
    return texts.split("|")


@pytest.mark.parametrize(
    ("count", "texts"),
    [
        (85, "/stock 85|/Existencia 85|/stock85|/stock:85|/stock = 85|/ stock [85].|/stock@bot 85"),
        (85, "85| 85. |085|85!|hola 85 gracias|Existencia: 85|stock85|85 balitas|85cilindros|85 hoy"),
        (85, "Buenos días, nos quedan 85|hay 85 llenos|I have 85 left, thanks|tengo 85 en el punto"),
        (85, "compañero, te informo que aquí nos quedan 85 balitas|cerramos con 85 cilindros|Existencia\n85"),
        (85, "yo aki tengo 85|tengo 85 cilindors|tengo 85 gracias a dios|tengo unos 85 nada más"),
        (85, "ochenta y cinco|tengo ochenta y sinco balitas|eighty-five|we have eighty five left"),
        (85, "/stock ٨٥|/stock ８５|/stock 85,0|/stock 85.00|/stock \u200e85"),
        (85, "85 exactas|amanecí con 85|el conteo de hoy dio 85|terminé el día con 85|tengo 85 pa mañana"),
        (85, "85 de 20 libras|acabo de contar y hay 85|por aquí todo bien, 85 llenos|85 sin vender|son 85"),
        (125, "ciento veinte y cinco|un ciento veinticinco"),
        (6, "media docena"),
        (110, "/stock 11O|/stock l1o|/stock I10|quedan 1l0|ciento diez|one hundred and ten"),
        (2500, "/stock 2.500|/stock 2,500|/stock 2 500|/stock 2\u202f500|/stock 2.500,00|dos mil quinientos"),
        (1, "me queda una|tengo una sola|una balita|one left"),
        (0, "0|No hay|no hay gas|ya no nos quedan cilindros|AGOTADO!|se acabó el gas|cero|no queda ni una"),
        (0, "buenas, no queda nada|sold out|we're out of gas|none left|/stock nada|tengo cero|estamos en 0"),
    ],
)
def test_a_plain_count_is_sure(count, texts):
    assert {text: read(text) for text in each(texts)} == dict.fromkeys(
        each(texts), Reading((("count", count),))
    )


@pytest.mark.parametrize(
    "text",
    each(
        "tengo 40 llenas y 85 vacías|40 llenas 85 basias|llenos 40 vacios 85|40 llenos vacios 85|40 con "
        "gas y 85 sin gas|llenos: 40\nvacíos: 85|40 "
        "full, 85 empty"
    ),
)
def test_empties_come_with_the_count(text):
    assert read(text) == Reading((("count", 40), ("empties", 85)))


@pytest.mark.parametrize(
    ("meaning", "texts"),
    [
        ("received", "llegaron 30|me entraron 30 balitas|me trajeron treinta|30 arrived"),
        ("lost", "me robaron 30 balitas|devuelvo 30|tengo 30 con salidero|tengo 30, están rotas"),
        ("sold", "vendí 30 cilindros|hoy salieron 30 balitas|se fueron 30 balas hoy"),
        (
            "other",
            "hay 30 personas|tengo cola de 30|me robaron 30 vacías|no llegaron 30|necesito 30 "
            "cilindros|en la cola hay 30",
        ),
        ("empties", "tengo 30, todas vacías|vacíos: tengo 30"),
        (
            "unknown",
            "Quintero tiene 30 balitas|quedaban 30|no tengo 30|tengo 30 apartadas|hay gas hasta el 30",
        ),
        ("unknown", "/stock 30k|tengo 30 a las 10:30|caben 30 cilindros"),
        ("count", "¿hay 30?|/stock <30|/stock S30|punto 30|treinta y pico|del otro punto, tengo 30"),
    ],
)
def test_a_figure_that_may_be_something_else_is_only_offered(meaning, texts):
    readings = {text: read(text)[:2] for text in each(texts)}
    assert readings == dict.fromkeys(each(texts), ((), ((meaning, 30),)))


@pytest.mark.parametrize(
    "text", each("/stock 40 50|tengo 40 o 50|tengo 40o50|quedan 40-50|hay entre 40 y 50")
)
def test_of_two_figures_neither_is_taken(text):
    assert read(text)[:3] == ((), (), (40, 50))


@pytest.mark.parametrize(
    ("text", "sure", "guesses", "has_more"),
    [
        ("vendí 30, quedan 50", [("count", 50)], [("sold", 30)], False),
        ("llegaron 120 y tengo 150", [("count", 150)], [("received", 120)], False),
        ("llegaron 80 llenas y 20 vacías", [], [("received", 80), ("empties", 20)], False),
        ("tengo 90 vacios 40", [], [("count", 90), ("empties", 40)], False),
        ("85 vacias tengo 40", [("empties", 85), ("count", 40)], [], False),
        ("42 llenos, vacios ninguno", [("count", 42), ("empties", 0)], [], False),
        ("tengo 20 vacias y ninguna llena", [("empties", 20), ("count", 0)], [], False),
        ("se acabaron los vacios", [("empties", 0)], [], False),
        ("me bajaron 250 y se llevaron 200 vacios", [], [("received", 250), ("collected", 200)], False),
        ("llegaron 148, dos venian botando gas", [], [("received", 148), ("lost", 2)], False),
        ("seguimos en cero, nunca vino el carro", [("count", 0)], [], True),
        ("tengo 10, no hay corriente desde temprano", [("count", 10)], [], True),
        ("se terminó el gas y hay mucha gente esperando", [("count", 0)], [], True),
        ("no hay luz", [], [], True),
        ("el chofer está agotado", [], [], True),
        ("hay un salidero", [], [], True),
        ("llámame al 52345678", [], [], True),
    ],
)
def test_each_clause_is_read_for_itself(text, sure, guesses, has_more):
    assert read(text) == Reading(tuple(sure), tuple(guesses), has_more=has_more)


@pytest.mark.parametrize(
    ("problem", "texts"),
    [
        ("no_number", "/stock|/stock lOO|/stock 10:30|/stock 20/12|/stock 52345678|stock"),
        ("fraction", "/stock 7,5|7.25|/stock .5|/stock 7½|/stock 0.500|/stock 1.2.3"),
        ("negative", "/stock -3|-3|tengo −3|/stock:-3"),
        ("too_large", "/stock 9.999.999"),
    ],
)
def test_what_is_no_count_gives_no_figure(problem, texts):
    assert {text: read(text) for text in each(texts)} == dict.fromkeys(each(texts), Reading(problem=problem))


@pytest.mark.parametrize(
    ("sort", "texts"),
    [
        ("yes", "sí|Sip|siii|sí señor|claro que sí|correcto|así es|cómo no|yep|confirmo"),
        ("ok", "ok|dale|👍|de acuerdo|recibido"),
        ("no", "no|No, gracias|qué va|nope|👎"),
        ("greeting", "Buenos días|hola|good morning"),
        ("courtesy", "gracias|Thank you!|mil gracias|hasta mañana|🙏"),
        ("help", "ayuda|help please|?"),
        (
            "when",
            "¿cuándo viene el camión?|a que hora llega el gas|viene el camion hoy?|when does the truck come",
        ),
        (
            "not_come",
            "el camión no ha llegado|todavía no ha llegado nada|the truck hasn't come|sigo esperando el "
            "gas|no han llegado los 45",
        ),
        (None, "no hay|no ha llegado el agua|ayuda, hay fuego|sí pero faltan|¿sí?"),
    ],
)
def test_small_talk(sort, texts):
    assert {text: small_talk.sort_of(text) for text in each(texts)} == dict.fromkeys(each(texts), sort)


@pytest.mark.parametrize(
    ("text", "act", "drops"),
    [
        ("listo la 1", "done", [Drop((1,))]),
        ("1 hecha", "done", [Drop((1,))]),
        ("entregué la primera", "done", [Drop((1,))]),
        ("hechas 1, 2 y 4", "done", [Drop((1, 2, 4))]),
        ("de la 1 a la 3 listas", "done", [Drop((1, 2, 3))]),
        ("hecho 1 92 vacios 40", "done", [Drop((1,), units=92, empties=40)]),
        ("dejé 2", "done", [Drop(units=2)]),
        ("dejé 50 en el punto 12", "done", [Drop(place="punto 12", units=50)]),
        ("deje 80 en la 1 y 30 en la 2", "done", [Drop((1,), units=80), Drop((2,), units=30)]),
        ("dejé 50 en La Ceiba y recogí 60 vacíos", "done", [Drop(place="la ceiba", units=50, empties=60)]),
        ("no pude entregar en la 2, cerrado", "skip", [Drop((2,))]),
        ("me sobraron 82", "leftover", [Drop(units=82)]),
        ("recogí 95 vacíos", "collected", [Drop(empties=95)]),
    ],
)
def test_a_drivers_phrases(text, act, drops):
    assert driver_talk.deed(text)[:2] == (act, drops)


@pytest.mark.parametrize(
    "text", each("la 2 no está hecha|¿listo la 1?|mañana entrego la 3|se me ponchó una goma")
)
def test_what_a_driver_has_not_done_is_no_deed(text):
    assert driver_talk.deed(text) is None


@pytest.mark.parametrize(
    ("minutes", "texts"),
    [
        (60, "voy con una hora de atraso|an hour behind|me demoro 60 minutos"),
        (30, "media hora tarde|running 30 min late"),
        (90, "hora y media de retraso"),
        (None, "buenas tardes, 20 min|voy atrasado|llego tarde, a las 3|no voy con 1 hora de atraso"),
    ],
)
def test_a_delay(minutes, texts):
    assert {text: driver_talk.delay_minutes(text) for text in each(texts)} == dict.fromkeys(
        each(texts), minutes
    )


def test_whose_trouble_a_skip_was():
    reasons = each(
        "goma ponchada|flat tyre|calle cerrada|no me dio tiempo|cerrado|no había nadie|está lleno|"
    )
    assert list(map(skips.is_the_trucks_trouble, reasons)) == [True] * 4 + [False] * 4


@pytest.mark.parametrize(
    ("text", "day", "rest"),
    [
        ("120 ayer", 1, "120"),
        ("lunes: existencia 5", 1, "existencia 5"),
        ("1/6 80", 1, "80"),
        ("agotado desde ayer", None, "agotado desde ayer"),
        ("llegaron 16. ayer no trajeron nada", None, "llegaron 16. ayer no trajeron nada"),
        ("ayer 5, hoy 3", None, "ayer 5, hoy 3"),
    ],
)
def test_an_earlier_day(text, day, rest):
    assert split_day(text, date(2026, 6, 2)) == (day and date(2026, 6, day), rest)


WORDS = each(
    "tengo|hay|no|y|,|1|200|mil|una|la|en|vacías|listo|dejé|-|.|sobraron|hora|tarde|salté|cero|and|one"
)


@settings(derandomize=True, max_examples=500, deadline=None, database=None)
@given(st.text() | st.text("0123456789 .,:-/oOlI½hay") | st.lists(st.sampled_from(WORDS)).map(" ".join))
def test_any_text_is_read_and_no_meaning_is_sure_twice(text):
    reading = station_talk.read(text)
    assert all(0 <= figure.units < 10**6 for figure in (*reading.sure, *reading.guesses))
    assert len({figure.meaning for figure in reading.sure}) == len(reading.sure)
    assert (deed := driver_talk.deed(text)) is None or deed.drops
    assert (driver_talk.delay_minutes(text) or 1) > 0
