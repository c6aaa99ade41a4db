import re
from datetime import date
from typing import get_args

import pytest

from bot.importing.faults import explain
from bot.importing.files import problem_from_sheets, read_files, remarks, template
from bot.importing.wording import remark
from bot.language import LANGUAGES, Refusal
from storage.sheets import Note, SheetFault, SheetSpot
from storage.sheets.findings import FaultCode, NoteCode
from tests.storage.workbooks import xlsx

TRUCKS = "id,capacity\n1,100"
STATIONS = "id,name,stock,daily_use,lat,lon\nA,Sol,0,5,20.1,-75.8\nB,Mar,3,6,,"


def read(*texts):
    return read_files([(f"{n}.csv", text.encode()) for n, text in enumerate(texts, 1)])


def refusal(action, language="en"):
    with pytest.raises(Refusal) as refused:
        action()
    return refused.value.text.render(language)


def test_a_refusal_names_file_row_column_cause_and_cure():
    assert refusal(lambda: read("Código;Consumo\n1;mucho\n2;poco\n2;5"), "es") == (
        "No se cargó nada: hay 3 errores.\n\n"
        "1.csv\n"
        "• Fila 2, columna «Consumo»: «mucho» no es un número.\n"
        "• Fila 3, columna «Consumo»: «poco» no es un número.\n"
        "→ Escriba solo la cifra, como 120.\n"
        "• Fila 4, columna «Código»: el id «2» está duplicado: aparece también en la fila 3.\n"
        "→ Dé a cada uno su propio id, o borre el repetido."
    )


def test_many_faults_fit_one_message_and_hide_no_other_kind():
    rows = "".join(f"{n},{'x' * 500}\n" for n in range(300))
    message = refusal(lambda: read(f"id,daily_use\n{rows}7,5"))
    assert "duplicate id “7”" in message
    assert message.endswith("And 289 more errors.")
    assert len(message) < 4096


@pytest.mark.parametrize("code", get_args(FaultCode))
def test_every_fault_has_its_cause_and_cure_in_spanish(code):
    text = explain([SheetFault(code, SheetSpot("f"), "5", SheetSpot("g", row=2))])
    english, spanish = (text.render(language).splitlines()[-2:] for language in ("en", "es"))
    assert re.fullmatch("• .+→ .+", "".join(spanish))
    assert not set(english) & set(spanish)


@pytest.mark.parametrize("code", get_args(NoteCode))
def test_every_note_is_worded_in_spanish(code):
    text = remark([Note(code, SheetSpot("f", "s", 2, "c"), "2026-06-01 2026-06-02")])
    assert text.render("es").partition(": ")[2] != text.render("en").partition(": ")[2]


def test_remarks_say_what_was_not_read():
    assert remarks(read(TRUCKS)) is None
    assert str(remarks(read("id,Marca,capacity\n1,KAMAZ,310\nTotal,,310"))) == (
        "1.csv: totals or notes, not read: row 3 (Total)\n1.csv: ⚠️ columns not read: Marca"
    )


def test_a_station_with_no_place_is_left_out_of_the_problem():
    problem, left_out = problem_from_sheets(read(STATIONS, TRUCKS), (20, -75.87))
    assert ([station.id for station in problem.stations], left_out) == (["A"], ["Mar"])
    assert (problem.depot.point, problem.km) == ((20, -75.87), None)


def test_a_table_of_distances_does_in_place_of_coordinates():
    distances = ",B,A,depot\nB,0,1,2\nA,3,0,4\ndepot,5,6,0"
    problem, left_out = problem_from_sheets(read(distances, STATIONS, TRUCKS))
    assert (problem.km.tolist(), left_out) == ([[0, 6, 5], [4, 0, 3], [2, 1, 0]], [])


def test_all_that_a_plan_lacks_is_named_at_once():
    message = refusal(lambda: problem_from_sheets(read("id,daily_use\nA,5")))
    assert all(
        part in message for part in ("stock is missing for: A", "trucks are missing", "--depot LAT,LON")
    )


def test_a_list_with_no_places_at_all_is_no_problem_to_plan():
    sheets = read("id,stock,daily_use\nA,0,5", TRUCKS)
    assert refusal(lambda: problem_from_sheets(sheets, (20, -75))).startswith("No station has a place.")


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_template_is_read_whole_and_plans_as_it_is(language):
    sheets = read_files([("template.xlsx", template(language))])
    problem, left_out = problem_from_sheets(sheets)
    assert (remarks(sheets), left_out) == (None, [])
    assert [(s.id, s.opens_minute) for s in problem.stations] == [("001", 60), ("002", None)]
    assert problem.stations[1].barred_trucks == (problem.trucks[1].id,)
    first = problem.stations[0]
    assert (first.breaks, first.priority, problem.trucks[0].litres_per_100km) == (((300, 360),), True, 32)


def test_a_problem_has_selling_days_from_its_own_day_and_only_those_at_work():
    stations = (
        "id;stock;use;lat;lon;Días;Cerrado;Camión fijo\nA;0;5;20.1;-75.8;lun-vie;;2\nB;0;5;20.2;-75.8;;sí;"
    )
    sheets = read(stations, "id,capacity,in_service\n1,100,yes\n2,100,no")
    problem, _left_out = problem_from_sheets(sheets, (20, -75.87), date(2026, 6, 5))
    (station,) = problem.stations
    assert station.selling_days == (True, False, False, True, True, True, True)
    assert ([truck.id for truck in problem.trucks], station.admits("1")) == (["1"], False)


def test_a_fault_in_a_row_that_cannot_be_seen_says_that_it_is_hidden():
    content = xlsx("Id;Consumo / 1;5 / 1;6", hidden_rows=[3])
    assert "hidden, but read: row 3" in refusal(lambda: read_files([("a.xlsx", content)]))
