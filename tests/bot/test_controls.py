from datetime import timedelta

import pytest

from storage import network, plans
from storage.ledger import journal
from storage.ledger.statements import Counted
from tests.bot.town import MONDAY, TUESDAY, WEDNESDAY, at

SHEET = b"""id;nombre;consumo diario;existencia;lat;lon
1;La Ceiba;45;12;20,05;-75,87
007;Nuevo;10;3;20,01;-75,86
"""


def test_controls_shape_the_next_plan_and_are_logged_with_who_and_when(town):
    for order in ("/camión B baja", "/pin san german a", "/station 3 close", "/depot 150", "/use 1 30"):
        town.say(town.boss, order)
    town.go(MONDAY, "18:00")
    assert town.stops() == {"A": [("1", 90), ("2", 60)]}
    mine = [change for change in town.export("changes") if change["author"] == f"Dispatcher ({town.boss.id})"]
    assert [change["kind"] for change in mine][1:] == [
        "truck_off",
        "pin",
        "station_closed",
        "depot_stock",
        "use",
    ]
    assert "Mon 1 Jun · 17:40 · Dispatcher" in town.say(town.boss, "/changes")


def test_changes_read_in_the_dispatchers_language(town):
    town.driver()
    town.boss.attach("puntos.csv", SHEET)
    for order in ("/yes", "/pin 1 none", "/depot 50", "/set cutoff 19:00", "/send", "/idioma es"):
        town.say(town.boss, order)
    assert town.say(town.boss, "/cambios").splitlines()[1::3][:7] == [
        "plan emitido: martes 2 jun → revisión 1",
        "ajuste: corte → 19:00",
        "existencia del depósito: martes 2 jun → 50",
        "camión fijo: La Ceiba (1) → ninguno",
        "importación: puntos 2, camiones 0",
        "se unió: Despachador",
        "se unió: Chofer del camión A",
    ]


def test_a_days_depot_stock_is_for_that_day_alone(town):
    town.say(town.boss, "/depot 50")
    town.go(MONDAY, "18:00")
    assert town.export("plan")["units"] == 50
    town.go(TUESDAY, "18:00")
    assert town.export("plan")["problem"]["depot_stock"] is None


@pytest.mark.parametrize(
    ("order", "cure"),
    [
        ("/truck A", "/truck 3 off"),
        ("/truck Z off", "The trucks are: A, B, C"),
        ("/station nowhere close", "There is no station"),
        ("/depot lots", "/depot 2000"),
        ("/depot -5", "/depot 2000"),
        ("/pin 1", "/pin 16 3"),
        ("/use 1 1.200", "/use 16 90"),
        ("/dayoff 31/02", "day/month"),
        ("/dayoff 2020-01-01", "from today on"),
        ("/send friday", "The next departure is on Tue 2 Jun"),
        ("/set cutof 17:00", "Try: cutoff"),
        ("/set cutoff 25:00", "For example: 18:00"),
        ("/set policy look-ahead", "needs method search"),
        ("/set osrm_url http://localhost:1", "only be set on the computer"),
        ("/invite", "/invite station 16"),
    ],
)
def test_a_bad_order_names_the_cure_and_changes_nothing(town, order, cure):
    boss, before = town.boss, town.export("changes")
    assert cure in town.say(boss, order)
    assert town.export("changes") == before


def test_the_cutoff_can_be_moved_from_the_chat(town):
    assert "cutoff 19:30" in town.say(town.boss, "/ajustes corte 7:30 pm")
    town.go(MONDAY, "19:29")
    assert town.stops() == {}
    town.go(MONDAY, "19:30")
    assert town.stops()
    assert "cutoff 19:30" in town.say(town.boss, "/set")


def test_opening_hours_stay_on_the_clock_when_the_departure_moves(town):
    town.change("1", opens_minute=120)
    clerk = town.clerk()
    town.set(departure="06:00")
    town.go(MONDAY, "18:00")
    assert "about 09:00" in town.heard(clerk)


def test_a_day_off_has_no_plan_and_the_next_has_its_usual_cutoff(town):
    town.say(town.boss, "/dayoff tomorrow")
    town.go(TUESDAY, "17:59")
    assert plans.latest(town.db) is None
    town.go(TUESDAY, "18:00")
    assert plans.latest(town.db).day == WEDNESDAY


def test_a_day_off_cancels_a_plan_that_is_out_once_confirmed(town):
    driver, clerk = town.driver(), town.clerk()
    town.go(MONDAY, "18:00")
    assert "already out" in town.say(town.boss, "/descanso mañana")
    town.say(town.boss, "sí")
    assert "route is cancelled" in town.heard(driver)
    assert "is cancelled" in town.heard(clerk)
    assert town.stops() == {}
    assert "/ send 2026-06-02" in town.say(town.boss, "/dayoff 2/6 cancel")
    assert "revision 2" in town.say(town.boss, "/send 2026-06-02")


def test_a_day_that_is_over_cannot_be_taken_off(morning):
    morning.go(TUESDAY, "17:00")
    assert "are over" in morning.say(morning.boss, "/dayoff today")


def test_the_depots_stock_is_for_the_day_meant_when_it_was_sent(idle):
    with idle.stage.bot_running():
        boss = idle.boss
    boss.send("/depot 100")
    idle.stage.now = at(TUESDAY, "07:30")
    with idle.stage.bot_running():
        idle.stage.settle()
    assert idle.export("plan")["units"] == 100


def test_a_closed_station_sells_nothing(town):
    town.say(town.clerk("4"), "400")
    town.say(town.boss, "/station 4 close")
    town.go(WEDNESDAY, "12:00")
    town.say(town.boss, "/station 4 open")
    town.go(WEDNESDAY, "18:00")
    assert town.planned_stock()["4"] == 350


def test_daily_use_is_imported_then_learned_unless_it_is_fixed(town):
    assert "Station 4: 100 a day (imported)" in town.say(town.boss, "/use 4")
    for ago in range(7):
        when = at(MONDAY - timedelta(ago), "17:30")
        journal.add(town.db, Counted("4", 100 + 60 * ago, at=when, told_at=when, author="test"))
    assert "Daily use: 60 (learned from its counts)" in town.say(town.boss, "/station 4")
    assert "72.5 a day (set by the dispatcher)" in town.say(town.boss, "/use 4 72,5")
    town.say(town.boss, "/use 4 auto")
    town.go(MONDAY, "18:00")
    assert town.export("plan")["problem"]["stations"][3]["daily_use"] == 60


@pytest.mark.parametrize(("answer", "point"), [("Approve", (20.1, -75.8)), ("No", (20.05, -75.87))])
def test_a_shared_location_waits_for_the_dispatcher(town, answer, point):
    boss = town.boss
    town.say(town.clerk(), location={"latitude": 20.1, "longitude": -75.8})
    assert network.station(town.db, "1").point == (20.05, -75.87)
    town.tap(boss, answer)
    assert network.station(town.db, "1").point == point


def test_a_place_can_be_typed_and_the_depots_shared(town):
    town.say(town.boss, "/station 1 20.1,-75.8")
    town.say(town.boss, location={"latitude": 19.99, "longitude": -75.9})
    town.say(town.boss, "/yes")
    assert (network.station(town.db, "1").point, town.depot.settings.depot) == ((20.1, -75.8), (19.99, -75.9))


def test_a_file_shows_its_changes_and_waits_for_a_yes(town):
    town.boss.attach("puntos.csv", SHEET)
    preview = town.heard(town.boss)
    assert "1 new station: Nuevo (007)" in preview
    assert "La Ceiba (1): daily use 40 → 45" in preview
    assert len(network.stations(town.db)) == 4
    town.tap(town.boss, "Yes")
    assert town.counts() == [("1", 12), ("007", 3)]
    assert network.station(town.db, "1").address == "Calle 3 #12"
    town.boss.attach("puntos.csv", SHEET)
    assert "Nothing changes" in town.heard(town.boss)


def test_an_old_stock_column_does_not_pass_for_a_new_count(town):
    def load(sheet):
        town.boss.attach("puntos.csv", sheet)
        town.say(town.boss, "/yes")

    load(SHEET)
    town.go(WEDNESDAY, "17:00")
    load(SHEET.replace(b"Nuevo", b"Renamed"))
    assert len(town.counts()) == 2
    load(SHEET.replace(b";12;", b";15;"))
    assert town.counts()[2:] == [("1", 15), ("007", 3)]


def test_a_bad_file_or_a_file_from_staff_changes_nothing(town):
    town.boss.attach("puntos.csv", SHEET.replace(b";10;", b";ten;"))
    assert "ten" in town.heard(town.boss)
    town.clerk().attach("puntos.csv", SHEET)
    assert "passed your message on" in town.heard(town.clerk())
    assert "over 20 MB" in town.say(town.boss, document={"file_id": "big", "file_size": 30 * 2**20})
    assert len(network.stations(town.db)) == 4


def test_a_setting_that_is_likelier_a_slip_is_pointed_out(town):
    assert "8 hours" in town.say(town.boss, "/set shift_minutes 8")
    assert "⚠️" not in town.say(town.boss, "/set jornada 7,5 horas")
    assert town.depot.settings.shift_minutes == 450
    assert "minus sign" in town.say(town.boss, "/set depot 20,75.87")
