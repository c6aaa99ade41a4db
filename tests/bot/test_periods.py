from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bot.language import Refusal
from bot.review import period

TODAY = date(2026, 12, 17)  # a Thursday


def spelt(found):
    return f"{found.first} {found.last}".replace("2026-", "")


@pytest.mark.parametrize(
    ("expected", "ways"),
    [
        ("12-11 12-17", ["", "semana", "week", "7", "7 días", "la última semana", "last 7 days", "7d"]),
        ("11-18 12-17", ["mes", "month", "30", "últimos 30 días", "un mes", "past month"]),
        ("12-04 12-17", ["2 semanas", "dos semanas", "two weeks", "14"]),
        ("12-16 12-16", ["ayer", "Yesterday", "de ayer", "miércoles", "16/12", "16 de diciembre", "dec 16"]),
        ("12-17 12-17", ["hoy", "today", "1", "2026-12-17", "17/12/26", "17-12-2026", "17.12.2026"]),
        ("12-14 12-17", ["esta semana", "this week", "desde el lunes", "since monday", "lunes a jueves"]),
        ("12-07 12-13", ["la semana pasada", "last week", "semana anterior"]),
        ("11-01 11-30", ["noviembre", "Nov.", "mes pasado", "last month", "noviembre de 2026", "2026-11"]),
        ("12-01 12-17", ["diciembre", "este mes", "desde 1/12", "1/12 31/12", "1/12 hasta hoy", "12/2026"]),
        ("12-01 12-15", ["1/12 15/12", "del 1/12 al 15/12", "1/12-15/12", "2026-12-01 2026-12-15"]),
        ("12-01 12-15", ["del 1 al 15 de diciembre", "1-15 dic", "from 1 dec to 15 dec", "1 al 15/12"]),
        ("03-01 03-31", ["marzo", "mar", "march"]),
        ("10-01 11-30", ["octubre a noviembre", "oct-nov"]),
        ("2025-12-25 2025-12-25", ["25/12"]),
        ("2025-12-20 01-10", ["20/12 10/1"]),
        ("2025-01-01 2025-12-31", ["2025", "el año pasado", "last year"]),
        ("01-01 12-17", ["este año", "2026", "1/1 31/12", "1/1 17/12", "enero a diciembre"]),
        ("2025-12-18 12-17", ["año", "365", "year"]),
    ],
)
def test_a_period_is_read_as_people_type_it(expected, ways):
    assert {way: spelt(period.read(way, TODAY)) for way in ways} == dict.fromkeys(ways, expected)


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        *((typed, "cannot read") for typed in ("0", "-3", "31/11", "12/25", "mañana", "de", "1/12 luego")),
        *(
            (typed, "ends before")
            for typed in ("15/12 1/12", "2026-12-15 2026-12-01", "15 al 1 de diciembre")
        ),
        ("2027-01-01", "has not come"),
        ("1/12/1926", "Check the year"),
    ],
)
def test_a_period_that_makes_no_sense_is_refused_with_its_cause(typed, cause):
    with pytest.raises(Refusal, match=cause):
        period.read(typed, TODAY)


def test_either_end_may_be_left_out():
    assert spelt(period.between(None, None, TODAY)) == "12-11 12-17"
    assert spelt(period.between(None, "2026-11-30", TODAY)) == "11-24 11-30"
    assert spelt(period.between("noviembre", None, TODAY)) == "11-01 12-17"
    assert spelt(period.between("1/12", "31/12", TODAY)) == "12-01 12-17"
    assert spelt(period.between("2026-12-01", "2099-01-01", TODAY)) == "12-01 12-17"


PIECES = (
    "0 1 15 31 9999 0000 2026 / / - . mar feb 29/2 mes year last al hoy lunes desde 9999-12-31 0001-01-01"
)


@settings(derandomize=True, max_examples=400, deadline=None)
@given(st.lists(st.sampled_from([*PIECES.split(), " ", " ", " "]), max_size=6).map("".join), st.booleans())
def test_whatever_is_typed_gives_past_days_or_a_refusal(typed, as_flags):
    try:
        found = period.between(*typed.partition(" ")[::2], TODAY) if as_flags else period.read(typed, TODAY)
    except Refusal:
        return
    assert period.EARLIEST <= found.first <= found.last <= TODAY
