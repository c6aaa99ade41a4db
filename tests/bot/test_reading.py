"""The reader alone, with no database. The phrases and their readings are model-written."""

from dataclasses import replace
from datetime import date, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bot.depot.zones import zone
from bot.reading import habits
from bot.reading.deciding import decide, talk_of
from bot.reading.facts import Asked, Fact
from bot.reading.situation import OwnStation, OwnStop, Situation

NAMES = {"21": "La Ceiba", "22": "San Germán", "23": "Dos Ríos", "24": "Calle 23", "30": "Altamira", "31": ""}
TUESDAY = date(2026, 6, 2)


def at(hour):
    return datetime(2026, 6, 2, hour, tzinfo=zone("America/Havana"))


EVENING = Situation(at(17), NAMES, (OwnStation("30", 50, stock=10),))
TRUCK_DUE = Situation(at(8), NAMES, (OwnStation("30", 50, stock=33, due=(100,), is_truck_near=True),))
RECEIPT_ASKED = replace(TRUCK_DUE, asked=Asked("received", 100, "30"))
ROUTE = (
    OwnStop("A", 1, "21", 100, marked=100),
    OwnStop("A", 2, "22", 80),
    OwnStop("A", 3, "23", 60),
    OwnStop("A", 4, "24", 50),
)
DRIVING = Situation(at(9), NAMES, trucks=("A",), stops=ROUTE)


def brief(facts):
    return " ".join(f"{fact.kind}{fact.stop or ''}={fact.measure or fact.units:g}" for fact in facts)


def outcome(text, situation):
    """What is stored, and after a ? what a yes would add."""
    decision = decide(text, situation)
    offered = f"?{brief(decision.offers[0])}" if decision.offers else ""
    return f"{brief(decision.store)} {offered}".strip()


def assert_each(texts, situation, expected):
    found = {text: outcome(text, situation) for text in texts.split("|")}
    assert found == dict.fromkeys(found, expected)


def after(situation, *thread):
    """The situation once those messages have been read, and what was sure in them stored."""
    for text in thread:
        decision = decide(text, situation)
        standing = tuple(fact for fact in situation.told if fact not in decision.replaces)
        situation = replace(situation, thread=(*situation.thread, text), told=(*standing, *decision.store))
    return situation


@pytest.mark.parametrize(
    ("count", "texts"),
    [
        (85, "85| 85. |085|85!|hola 85 gracias|Existencia: 85|stock85|85 balitas|85cilindros|85 hoy"),
        (85, "Buenos días, nos quedan 85|hay 85 llenos|I have 85 left, thanks|tengo 85 en el punto"),
        (85, "compañero, te informo que aquí nos quedan 85 balitas|cerramos con 85|Existencia\n85"),
        (85, "yo aki tengo 85|tengo 85 cilindors|qdan 85|tngo 85 yenas|tengo unos 85 nada más"),
        (85, "ochenta y cinco|tengo ochenta i sinco balitas|eighty-five|ochenticinco|٨٥|８５|85,0"),
        (85, "el conteo de hoy dio 85|terminé el día con 85|tengo 85 pa mañana|85 de 20 libras|son 85"),
        (85, "vendí 30, quedan 85|de las 120 que había quedan 85|ayer tenía 5 y hoy tengo 85"),
        (85, "tenía 120, ahora 85|quedan 58, que diga, 85|quedaron 85 dios los bendiga|85ll"),
        (
            85,
            "quedan 85, mañana no abro|no hay corriente quedan 85|tengo 58, perdón, 85|ochenta y cinco (85)",
        ),
        (85, "quedan 85 cuándo viene el carro?|a las 5 y 20 quedan 85|QUEDAN.85.LLENAS|no quedan más que 85"),
        (121, "ciento veintiún cilindros|ciento veinte y uno|ciento veintiuna"),
        (6, "media docena"),
        (110, "11O|quedan 1l0|ciento diez|one hundred and ten"),
        (2500, "2.500|2,500|2 500|2\u202f500|2.500,00|dos mil quinientos"),
        (1, "me queda una|tengo una sola|una balita|one left"),
        (0, "0|No hay|no hay gas|ya no nos quedan cilindros|AGOTADO!|se acabó el gas|cero|no queda ni una"),
        (0, "buenas, no queda nada|sold out|we're out of gas|none left|estamos en 0|estamos sin gas"),
    ],
)
def test_a_plain_count_is_stored(count, texts):
    assert_each(texts, EVENING, f"count={count}")


def test_each_label_finds_its_figure_on_whichever_side():
    texts = (
        "tengo 40 llenas y 85 vacías|40 llenas 85 basias|llenos 40 vacios 85|40 llenos vacios 85|Llenos: 40 "
        "Vacíos: 85|40 con gas y 85 sin gas|40 full, 85 empty|llenos/vacíos 40/85|40\nllenos\n85\nvacíos|"
        "Inicial 90\nRecibidos 0\nVendidos 50\nFinal 40\nVacíos 85|"
        "1. Apertura: 90\n2. Cierre: 40\n3. Vacíos: 85|"
        "LLENOS\nInicio: 90\nFinal: 40\nVACÍOS\nInicio: 35\nFinal: 85"
    )
    assert_each(texts, EVENING, "count=40 empties=85")
    assert_each("Vacíos: 110 Llenos: 0|110 vacías y ninguna llena", EVENING, "empties=110 count=0")


@pytest.mark.parametrize(
    "texts",
    [
        "hay 30 personas|tengo cola de 30|en la cola hay 30|hay 2 heridos",
        "tengo 30 apartadas|tengo 39 de fiebre",
        "necesito 30 cilindros|caben 30 cilindros|si quedan 30 te aviso|¿hay 30?|quedaban 30|vendí 30",
        "estación 4|casilla 12|llámame al 52345678|abro a las 10|vivo en calle 23|la balita a 225 pesos",
        "no hay luz|se acabó la corriente|el chofer está agotado|no se acabó",
        "seguimos sin camión|se está acabando|la pesa está rota hace 3 dia",
        "me robaron 30 vacías|el martes pasado me sobraron veinte|a La Ceiba le quedan 30",
    ],
)
def test_a_figure_that_counts_something_else_is_neither_stored_nor_offered(texts):
    assert_each(texts, EVENING, "")


@pytest.mark.parametrize(
    "texts",
    [
        "Quintero tiene 30 balitas|creo que quedan 30|treinta y pico|tengo 30 o 40|ayer tenía 30",
        "rifé 30 balitas|tengo 30 gallinas|quedan 30, no 31|punto 21 cierra con 30",
    ],
)
def test_a_loose_end_turns_a_count_into_a_question(texts):
    assert_each(texts, EVENING, "?count=30")


def test_each_of_two_figures_is_offered():
    assert [brief(offer) for offer in decide("tengo 80 o 90", EVENING).offers][:2] == ["count=80", "count=90"]
    assert {brief(offer) for offer in decide("24/41", EVENING).offers[:2]} == {
        "count=24 empties=41",
        "empties=24 count=41",
    }


def test_a_count_with_news_of_a_leak_is_stored_and_passed_on():
    decision = decide("quedan 30, hay un salidero", EVENING)
    assert (brief(decision.store), decision.pass_on, decision.is_urgent) == ("count=30", True, True)
    assert not decide("buenas, quedan 30, gracias", EVENING).pass_on


def test_a_loss_keeps_its_reason():
    assert_each("me robaron 2 balitas|2 con salidero|dos llenas se poncharon|merma: 2", EVENING, "lost=2")
    assert decide("Me robaron 2", EVENING).store[0].note == "Me robaron 2"
    assert outcome("dos llenas se desconchinflaron ayer tarde", EVENING) == "?lost=2"


def test_the_books_choose_for_a_bare_figure_and_never_against_a_label():
    assert outcome("100", EVENING) == "count=100"
    assert outcome("100", TRUCK_DUE) == "?received=100"
    assert outcome("100", RECEIPT_ASKED) == "received=100"
    assert (
        outcome("100", replace(RECEIPT_ASKED, asked=Asked("received", 100, "30", is_fresh=False)))
        == "?received=100"
    )
    assert outcome("100 vacías", RECEIPT_ASKED) == "empties=100"
    assert outcome("quedan 100", TRUCK_DUE) == "count=100"
    assert outcome("llegaron 96", TRUCK_DUE) == "received=96"
    assert outcome("llegaron 96", EVENING) == "?received=96"


@pytest.mark.parametrize(
    ("expected", "texts"),
    [
        ("received=100", "sí|si|sip|correcto, gracias|👍|completo|llegaron|si llegaron las 100|yes all 100"),
        (
            "received=97",
            "97|no, 97|faltaron 3|tres de menos|no son 100 son 97|él dice que 100 pero bajaron 97",
        ),
        ("received=102", "vinieron 2 de más|eran 100 pero dejó 102"),
        ("received=100 lost=2", "sí, pero 2 con salidero"),
        ("?received=100", "sí, pero faltan|sí, deja contarlas"),
        ("?received=95", "no llegaron 95"),
        ("", "no|espera que estoy contando|¿quién te dijo que 100?"),
    ],
)
def test_an_answer_about_a_receipt(expected, texts):
    assert_each(texts, RECEIPT_ASKED, expected)


def test_the_mornings_stock_is_no_count_once_a_truck_has_come():
    assert outcome("amanecí con 40", TRUCK_DUE) == "count=40"
    assert outcome("amanecí con 40 y me bajaron 100", TRUCK_DUE) == "received=100"
    assert outcome("amanecí con 40", EVENING) == ""


def test_the_figure_after_a_yes_is_the_receipt_again():
    assert outcome("100", replace(EVENING, told=(Fact("received", 100, "30"),))) == "received=100"


@pytest.mark.parametrize(
    ("situation", "text", "expected"),
    [
        (RECEIPT_ASKED, "me contaron que venían 120", "?received=120"),
        (EVENING, "2 con salidero, no, era agua", "?lost=2"),
        (EVENING, "tenía 80 vacías, ahora 30", "?empties=30"),
        (EVENING, "con 60 tengo", "?count=60"),
        (EVENING, "ni para un apuro queda una", "?count=1"),
        (EVENING, "anteayer hubo 3 con salidero", "?lost=3"),
        (DRIVING, "2 con salidero. miré bien y son 4", "?lost=2"),
        (DRIVING, "en la 2 llenas 80, al final 78 llenas", "?delivered2=78"),
        (RECEIPT_ASKED, "llegaron 70, los 30 restantes no venían", "received=70 ?count=30"),
        (RECEIPT_ASKED, "las cien y una con salidero", "received=100 lost=1"),
        (DRIVING, "cargo 150 llenas y 70 vacías", "?loaded=150 collected=70"),
        (DRIVING, "en la 4 cupieron 35, me llevo 15", "delivered4=35 ?collected4=15"),
        (DRIVING, "la 4 cerrada, me llevo las 50", "?delivered4=0"),
        (DRIVING, "me dieron 290", "?collected=290"),
        (DRIVING, "quieren que deje 15 en la 3", "?delivered3=15"),
    ],
)
def test_a_well_labelled_figure_is_still_asked_about_if_its_sentence_may_mean_otherwise(
    situation, text, expected
):
    assert outcome(text, situation) == expected


def test_word_that_the_truck_has_not_come():
    assert_each(
        "el camión no ha llegado|the truck hasn't come|sigo esperando el camión", TRUCK_DUE, "missed=0"
    )
    assert outcome("tengo 38 y el carro no a llegao", TRUCK_DUE) == "count=38 missed=0"
    assert_each("no ha llegado el agua|si no llega el camión te aviso", TRUCK_DUE, "")


@pytest.mark.parametrize(
    ("expected", "texts"),
    [
        (
            "delivered2=80",
            "San Germán 80|dejé 80 en la 2|2 80|parada 2: 80|listo la 2|2 hecha|san jerman completo",
        ),
        (
            "delivered2=80",
            "entregué la segunda|2da parada 80|left 80 at stop 2|dejé 80 en el punto 22|dejé 80",
        ),
        (
            "delivered2=75",
            "en San Germán dejé 5 de menos|tocaban 80 en la 2 pero cupieron 75|la 2 57, digo 75",
        ),
        ("delivered3=60", "dejé 60 en Dos Ríos y voy para Calle 23 con 50|dejé 60 en la 2, perdón, en la 3"),
        ("delivered4=0", "Calle 23 cerrado|no pude entregar en la 4|me salté la última|en la 4 no dejé nada"),
        ("delivered2=80 collected2=75", "dejé 80 en la 2 y recogí 75|San Germán: 80 llenos 75 vacíos"),
        ("delivered2=80 collected2=0", "San Germán 80 sin vacíos"),
        (
            "delivered2=78 delivered3=61",
            "78 en la 2 y 61 en la 3|San Germán 78 Dos Ríos 61|la 2 y la 3, 78 y 61",
        ),
        ("delivered2=80 delivered3=60", "hechas 2 y 3|San Germán y Dos Ríos listas"),
        ("delivered2=80 delivered3=60 delivered4=50", "todas hechas|terminé la ruta"),
        ("collected=95", "recogí 95 vacíos"),
        ("leftover=82", "me sobraron 82|82 left over"),
        ("loaded=364", "cargué 364"),
        (
            "returned=12 returned_empties=300 km=85 litres=20.5",
            "regresé con 12 llenos y 300 vacíos, 85 km, 20,5 litros",
        ),
        ("delay=60", "voy con una hora de atraso|an hour behind|me demoro 60 minutos"),
        ("delay=30", "media hora tarde|running 30 min late"),
        ("?delivered2=80", "2|listo|ya salí de San Germán|son 80 para San Germán"),
        ("?delivered2=70", "dejé 70"),
        ("?delivered2=0", "San Germán cerrado, espero que abran|no voy a llegar a San Germán"),
        ("?delivered2=300", "dejé 300 en la 2"),
        (
            "",
            "voy para San Germán|mañana le llevo 20 a la 1|¿dejo los 60 en la 4?|me quedan 190 en el camión",
        ),
        (
            "",
            "la 2 no está hecha|se me ponchó una goma|necesito 40 litros|llego en 20 minutos",
        ),
    ],
)
def test_a_drivers_words(expected, texts):
    assert_each(texts, DRIVING, expected)


def test_trouble_on_the_road_reaches_the_dispatcher_even_while_a_skip_is_offered():
    decision = decide("the viaduct is shut", DRIVING)
    assert (decision.store, decision.pass_on) == ((), True)


def test_a_sale_from_the_truck_keeps_its_buyer_as_written():
    (offer,) = decide("le vendí 10 a la escuela Frank País", DRIVING).offers[0]
    assert offer == Fact("delivered", 10, note="la escuela Frank País")


@pytest.mark.parametrize(
    ("situation", "thread", "expected"),
    [
        (EVENING, ["llenas 39", "vacias", "86"], "empties=86"),
        (EVENING, ["hoy vendí", "44"], ""),
        (EVENING, ["vendí 45", "no, 47"], ""),
        (EVENING, ["ya conté las vacías", "son 97"], "empties=97"),
        (EVENING, ["nos robaron", "4 llenas"], "lost=4"),
        (EVENING, ["17 llenas", "69"], "?count=69"),
        (EVENING, ["300", "son vacías"], "?empties=300"),
        (TRUCK_DUE, ["llegó el gas", "100"], "received=100"),
        (DRIVING, ["San Germán", "75"], "delivered2=75"),
        (DRIVING, ["ya llegué a Dos Ríos", "dejé 55", "recogí 50"], "collected3=50"),
    ],
)
def test_one_fact_may_be_spread_over_several_messages(situation, thread, expected):
    assert outcome(thread[-1], after(situation, *thread[:-1])) == expected


@pytest.mark.parametrize(
    ("situation", "first", "second", "replaced", "stored"),
    [
        (EVENING, "quedan 31", "13* perdón", "count=31", "count=13"),
        (EVENING, "12 llenas y 80 vacías", "no, 84", "empties=80", "empties=84"),
        (EVENING, "me robaron 2", "no, eran 3", "lost=2", "lost=3"),
        (TRUCK_DUE, "llegaron 100", "pero 88", "received=100", "received=88"),
        (DRIVING, "dejé 80 en la 2", "perdón, 79", "delivered2=80", "delivered2=79"),
        (DRIVING, "listo la 2", "la 2 no, la 3", "delivered2=80", "delivered3=60"),
        (DRIVING, "listo la 2", "no, era la 3", "delivered2=80", "delivered3=60"),
        (DRIVING, "dejé 60 en la 2", "perdón, era la 3", "delivered2=60", "delivered3=60"),
        (
            DRIVING,
            "regresé con 5 y 140 vacíos",
            "no, eran 145 vacíos",
            "returned_empties=140",
            "returned_empties=145",
        ),
    ],
)
def test_second_thoughts_replace_what_was_told(situation, first, second, replaced, stored):
    decision = decide(second, after(situation, first))
    assert (brief(decision.replaces), brief(decision.store)) == (replaced, stored)


def test_a_clerk_of_two_stations_tells_both():
    situation = replace(EVENING, stations=(OwnStation("21", 40), OwnStation("22", 30)))
    for text in ("La Ceiba 45, San Germán 30", "tengo 45 en ceiba y 30 en san german", "21: 45\n22: 30"):
        assert decide(text, situation).store == (Fact("count", 45, "21"), Fact("count", 30, "22"))
    assert decide("tengo 45", situation).store == (Fact("count", 45),)


def test_a_loan_names_its_taker():
    assert decide("le presté 10 a La Ceiba", EVENING).store == (Fact("lent", 10, "30", to="21"),)


def test_what_a_dispatcher_says_in_passing_is_only_offered():
    office = Situation(at(17), NAMES, is_dispatcher=True, fleet=("A",))
    assert outcome("la planta llenó 500", office) == "?filled=500"
    assert outcome("en el patio hay 2000 llenos y 800 vacíos", office) == "?yard=2000 yard_empties=800"
    assert decide("el camión A regresó con 12", office).offers[0] == (Fact("returned", 12, truck="A"),)
    assert decide("La Ceiba 45", office).offers[0] == (Fact("count", 45, "21"),)


def test_after_a_dispatchers_question_only_a_labelled_figure_is_stored():
    situation = replace(EVENING, dispatcher_asked=True)
    assert [outcome(text, situation) for text in ("95", "tengo 95", "95 llenas")] == [
        "",
        "?count=95",
        "count=95",
    ]
    assert decide("95", situation).pass_on
    assert decide("quedan 95", situation).pass_on


def test_a_forwarded_figure_is_only_offered():
    assert outcome("quedan 30", replace(EVENING, is_forwarded=True)) == "?count=30"


def test_a_habit_settles_its_own_shape_and_no_other():
    habit = habits.learned("30*27*33", [Fact("count", 27), Fact("empties", 33)])
    situation = replace(EVENING, habits={habits.shape("30*27*33"): habit})
    assert outcome("26*36*32", situation) == "count=36 empties=32"
    assert not decide("36/32", situation).store
    assert habits.learned("30/30", [Fact("count", 30), Fact("empties", 30)]) is None
    assert [decide(text, TRUCK_DUE).is_own_form for text in ("gorditas 29 flacas 45", "100")] == [True, False]


@pytest.mark.parametrize(
    ("problem", "texts"),
    [
        ("fraction", "7,5|quedan .5|7½"),
        ("negative", "-3|tengo −3"),
        ("too_large", "tengo 9.999.999|tengo 999.999.999"),
    ],
)
def test_a_number_of_cylinders_that_there_cannot_be(problem, texts):
    assert {decide(text, EVENING).problem for text in texts.split("|")} == {problem}


@pytest.mark.parametrize(
    ("talk", "texts"),
    [
        ("yes", "sí|Sip|siii|sí señor|claro que sí|correcto|así es|cómo no|yep|confirmo"),
        ("ok", "ok|dale|👍|de acuerdo"),
        ("no", "no|No, gracias|qué va|nope|👎"),
        ("greeting", "Buenos días|hola|good morning"),
        ("courtesy", "gracias|Thank you!|mil gracias|hasta mañana|🙏"),
        ("help", "ayuda|help please|?"),
        (
            "when",
            "¿cuándo viene el camión?|a que hora llega el gas|viene el camion hoy?|when does the truck come",
        ),
        ("wait", "espera|un momento"),
        (None, "no hay|ayuda, hay fuego|sí pero faltan|¿sí?|¿cuándo viene la corriente?"),
    ],
)
def test_small_talk(talk, texts):
    found = {text: talk_of(text) for text in texts.split("|")}
    assert found == dict.fromkeys(found, talk)


WORDS = (
    "tengo hay no y , 1 2 80 200 mil una la en vacías llenas listo dejé - . sobraron hora tarde salté cero "
    "and one perdón si ? ( ) o de las a faltaron completo Ceiba punto : \n segunda que ayer km regresé con"
)


@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(
    st.text()
    | st.text("0123456789 .,:-/oOlI½hay")
    | st.lists(st.sampled_from(WORDS.split(" "))).map(" ".join),
    st.sampled_from(
        [EVENING, RECEIPT_ASKED, DRIVING, after(EVENING, "12 llenas"), after(DRIVING, "la 2 80")]
    ),
)
def test_any_text_is_read_and_nothing_is_told_twice(text, situation):
    decision = decide(text, situation)
    assert all(0 <= fact.units < 10**6 for fact in decision.store)
    assert len({fact.subject for fact in decision.store}) == len(decision.store)
    assert set(decision.replaces) <= set(situation.told)


def test_a_figure_under_the_receipt_question_that_suits_the_stock_is_not_taken_for_the_answer():
    sold_since = replace(RECEIPT_ASKED, stations=(OwnStation("30", 50, stock=70, due=(100,)),))
    assert_each("62|62 balitas", sold_since, "?count=62")
    assert_each("no, 62|fueron 62|llegaron 62", sold_since, "received=62")
    assert outcome("88 llenos y 153 vacíos", sold_since) == "count=88 empties=153"
    assert outcome("98", sold_since) == "received=98"


@pytest.mark.parametrize("text", ["100 llegaron ayer", "100 arrived yesterday", "llegaron 100 ayer"])
def test_a_day_dates_a_receipt_wherever_it_stands(text):
    assert [fact.day for fact in decide(text, TRUCK_DUE).store] == [date(2026, 6, 1)]
