from datetime import time

import pytest

from bot.parsing import words

TIMES = {
    "18:00": ("18", "18h00", "18:00 hrs", "6pm", "6 p. m.", "a las seis de la tarde", "6 in the evening"),
    "07:00": ("7", "7 de la mañana", "las 7 en punto", "7 A.M.", "seven in the morning"),
    "17:30": ("5 y media de la tarde", "5:30 de la tarde", "17.30", "5 y 30 pm"),
    "12:45": ("la una menos cuarto de la tarde",),
    "12:00": ("12 del día", "12 pm", "12 del mediodía"),
    "00:00": ("12 de la noche", "12 am", "0"),
}
DAYS = {
    (0, 1, 2, 3, 4, 5): (
        "lunes a sábado",
        "De lunes a sábados.",
        "mon - sat",
        "todos los días menos el domingo",
    ),
    (0, 1, 2, 3, 4, 6): ("lunes a viernes y domingo", "Sunday to Friday", "every day except Saturdays"),
    (0, 2, 4): ("lun,mie,vie", "lunes, miércoles y viernes", "mon wed fri"),
    (0, 1, 2, 3, 4, 5, 6): ("todos", "toda la semana", "daily"),
}


@pytest.mark.parametrize(("typed", "meant"), [(typed, at) for at, forms in TIMES.items() for typed in forms])
def test_times_as_they_are_said(typed, meant):
    assert words.clock_time(typed) == time.fromisoformat(meant)


@pytest.mark.parametrize("typed", ["", "25", "7:60", "13 pm", "15 de la mañana", "2 de la noche", "7 u 8"])
def test_what_is_no_time(typed):
    assert words.clock_time(typed) is None


def test_only_an_hour_with_no_sign_of_its_half_could_be_the_afternoon():
    forms = ("5", "5:30", "cinco", "10", "05:00", "10:30", "5 am", "12", "17", "0")
    assert [typed for typed in forms if words.could_be_afternoon(typed)] == ["5", "5:30", "cinco", "10"]


@pytest.mark.parametrize(
    ("typed", "meant"), [(typed, days) for days, forms in DAYS.items() for typed in forms]
)
def test_days_as_they_are_said(typed, meant):
    assert words.weekdays(typed) == meant


@pytest.mark.parametrize("typed", ["", "lunes a", "lunes no", "todos menos", "todos menos feriados", "1-5"])
def test_what_is_no_list_of_days(typed):
    assert words.weekdays(typed) is None
