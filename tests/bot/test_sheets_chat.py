"""A dispatcher sends spreadsheets to the real bot."""

from dataclasses import replace

import pytest

from bot import exports
from bot.chat.office import files
from bot.chat.turn import Turn
from bot.importing.batches import Batch
from bot.importing.files import read_files
from bot.service import file_tasks
from storage import network
from storage.ledger import journal
from storage.ledger.statements import Counted, EmptiesCounted
from storage.people import DISPATCHER, person
from storage.sheets import write_table
from tests.bot.town import MONDAY, TUESDAY, WEDNESDAY, at


def send(town, text, name="hoja.csv"):
    town.heard(town.boss)
    town.boss.attach(name, text.replace(" / ", "\n").encode() if isinstance(text, str) else text)
    return town.heard(town.boss)


def load(town, text):
    preview = send(town, text)
    assert "✅" in town.say(town.boss, "/yes")
    return preview


def test_the_preview_shows_old_and_new_and_warns_first_of_large_changes(town):
    preview = send(town, "Id;Consumo;Abre;Almuerzo;Prioridad / 1;44;8;12-1;sí / 2;900;;;")
    warning, rest = preview.split("2 stations changed")
    assert "San Germán (2): daily use 30 → 900" in warning
    assert "La Ceiba" not in warning
    assert "daily use 40 → 44; opening – → 08:00; breaks – → 12:00-13:00; priority no → yes" in rest
    assert network.station(town.db, "2").daily_use == 30
    town.say(town.boss, "/yes")
    assert network.station(town.db, "1").breaks == [[300, 360]]


def test_a_figure_sent_again_does_not_bury_a_newer_count(town):
    load(town, "Id;Existencia;Vacíos / 1;120;7 / 2;50;7")
    town.go(WEDNESDAY, "09:00")
    town.say(town.clerk("1"), "/stock 3")
    preview = load(town, "Id;Existencia;Vacíos / 1;120;7 / 2;60;7")
    assert "San Germán (2): 50 → 60" in preview
    assert "La Ceiba (1): stays at 3" in preview
    assert town.counts() == [("1", 120), ("2", 50), ("1", 3), ("2", 60)]
    assert [fact.units for fact in journal.every(town.db, EmptiesCounted)] == [7, 7]
    assert "La Ceiba (1): 3 → 121" in send(town, "Id;Existencia / 1;121")


@pytest.mark.parametrize(("figures", "counts"), [("9 / 2;50 / 3;60", 4), ("9 / 2;8 / 3;60", 6)])
def test_unchanged_figures_are_new_counts_only_if_most_were_counted_again(town, figures, counts):
    load(town, "Id;Existencia / 1;40 / 2;50 / 3;60")
    town.go(TUESDAY, "12:00")
    load(town, f"Id;Existencia / 1;{figures}")
    assert len(town.counts()) == counts


def test_a_column_per_day_adds_each_day_once_and_corrects_a_past_one(town):
    load(town, "Id;30/5;31/5;1/6 / 1;90;50;10")
    town.go(TUESDAY, "12:00")
    load(town, "Id;30/5;31/5;1/6;2/6 / 1;90;55;10;0")
    counts = [(fact.at, fact.units) for fact in journal.every(town.db, Counted)]
    assert [units for _at, units in counts] == [90, 55, 10, 0]
    assert counts[0][0] == at(MONDAY.replace(month=5, day=30), "17:00")


def test_an_unknown_column_is_asked_once_and_can_be_chosen_again(town):
    assert "What does column “Quedan” hold?" in send(town, "Punto;Quedan / La Ceiba;12")
    assert "La Ceiba (1): 12" in town.say(town.boss, "1")
    town.tap(town.boss, "Yes")
    assert "12 → 30" in send(town, "Punto;Quedan / La Ceiba;30")
    assert "What does column" in town.say(town.boss, "columnas")
    assert "1 count of empties" in town.tap(town.boss, "empty cylinders")
    town.say(town.boss, "/yes")
    assert (town.counts(), journal.latest(town.db, EmptiesCounted, "1").units) == ([("1", 12)], 30)


def test_with_no_answer_the_file_is_refused_with_its_cause(town):
    assert "Which column holds the cylinders sold" in send(town, "Id;Nombre;Licencia / 9;Sol;555")
    assert "daily use is missing" in town.say(town.boss, "2")


def test_trucks_or_stations_is_asked(town):
    network.put_truck(town.db, network.TruckRecord("1", 400))
    assert "of stations or of trucks?" in send(town, "Id;Capacidad / 1;90")
    assert "La Ceiba (1): capacity – → 90" in town.say(town.boss, "stations")


def test_an_import_keeps_what_the_sheet_does_not_give_and_revives_nobody(town):
    network.put_truck(town.db, truck := network.TruckRecord("A", 200, False, 31.5, "Kamaz"))
    town.change("1", priority=True, fixed_use=7, selling_weekdays=[0])
    town.change("2", retired=True, closed=True)
    first, second = network.station(town.db, "1"), network.station(town.db, "2")
    preview = load(town, "Id;Consumo;Cerrado / 1;41;sí / 2;5;no / Camión;Capacidad / A;210")
    assert "Retired, and so not read: San Germán (2)" in preview
    assert network.station(town.db, "1") == replace(first, daily_use=41, closed=True)
    assert (network.station(town.db, "2"), network.truck(town.db, "A")) == (
        second,
        replace(truck, capacity=210),
    )
    assert [until for _since, until in network.closures(town.db, "1", at(MONDAY, "00:00"))] == [None]


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_exports_and_every_stored_field_import_back_unchanged(town, form):
    town.change(
        "1", breaks=[[300.5, 360]], selling_weekdays=[0], priority=True, opens_minute=-30, closed=True
    )
    network.put_truck(town.db, network.TruckRecord("A", 200, False, 31.125, "Kamaz"))
    for subject, stored in (("stations", network.stations(town.db)), ("trucks", network.trucks(town.db))):
        assert "Nothing changes" in send(town, exports.export(town.depot, subject, form))
        columns = [name for name in vars(stored[0]) if name not in ("opening_stock", "fixed_use")]
        assert "Nothing changes" in send(town, write_table([*map(vars, stored)], columns, form))


def test_the_template_is_sent_when_asked(town):
    boss = person(town.db, town.boss.id)
    with town.db.transaction():
        files.template(Turn(town.depot, boss, [DISPATCHER], boss.id, town.depot.now))
    assert "send it back" in town.heard(town.boss)
    assert len(read_files([("template", town.boss.messages[-1].document)]).stations) == 2


STATIONS, TRUCKS = "Id,Existencia,Camión fijo\n1,77,Z", "Camión,Capacidad\nZ,300"


def test_an_album_gets_one_preview_and_one_yes(town, monkeypatch):
    monkeypatch.setattr(file_tasks, "ALBUM_TICKS", 50)  # the tests' ticks are a hundredth as long
    town.heard(town.boss)
    town.boss.attach("puntos.csv", STATIONS.encode())
    town.boss.attach("camiones.csv", TRUCKS.encode())
    preview = town.heard(town.boss)
    assert (preview.count("would bring"), "Nothing was loaded" in preview) == (1, False)
    assert "puntos.csv, camiones.csv are imported" in town.say(town.boss, "/yes")
    assert (town.counts(), network.station(town.db, "1").pinned_truck) == ([("1", 77)], "Z")


def test_a_file_joins_an_unanswered_preview_unless_it_corrects_it(town):
    send(town, "Id;Existencia / 1;5", "viejo.csv")
    assert "I have set aside viejo.csv" in send(town, "Id;Existencia / 1;6", "nuevo.csv")
    assert "Nothing was loaded" in send(town, "Camión;Capacidad / Z;mucha", "camiones.csv")
    assert "nuevo.csv, camiones.csv would bring" in send(town, TRUCKS, "camiones.csv")
    town.say(town.boss, "/yes")
    assert (town.counts(), network.truck(town.db, "Z").capacity) == ([("1", 6)], 300)


def test_a_question_that_format_2_left_open_still_imports_its_file():
    batch = Batch.stored_as(
        {"file": "f", "name": "a.csv", "at": "2026-06-02T11:20:00+00:00", "confirmed": True}
    )
    assert ([file.name for file in batch.files], batch.confirmed) == (["a.csv"], True)
