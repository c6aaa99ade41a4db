from storage import network, people
from tests.bot.town import MONDAY, TUESDAY


def test_a_station_and_a_truck_added_in_the_chat_are_in_the_next_plan(town):
    for order in ("/punto nuevo 71 10 El Cañón", "/station 71 20.01,-75.87", "/truck add D 60", "/pin 71 D"):
        town.say(town.boss, order)
    town.go(MONDAY, "18:00")
    assert town.stops()["D"] == [("71", 30)]


PARTICULARS = [
    ("la ceiba name Punto Abierto", "name", "Punto Abierto", "Punto Abierto (1)"),
    ("1 dirección Calle 5", "address", "Calle 5", "Calle 5"),
    ("1 capacidad 300", "capacity", 300, "Holds 300"),
    ("1 horario de 8 a 5", "closes_minute", 600, "Open 08:00-17:00"),
    ("1 hours 6:00-24:00", "opens_minute", -60, "Open 06:00-00:00"),
    ("1 lunch 12-1", "breaks", [[300, 360]], "Break 12:00-13:00"),
    ("1 almuerzo 10-10:15, 1-2", "breaks", [[180, 195], [360, 420]], "Break 13:00-14:00"),
    ("1 días lun,mié", "selling_weekdays", [0, 2], "Sells on mon,wed"),
    ("1 priority", "priority", True, "Has priority"),
    ("3 capacity none", "capacity", None, "Calle 23"),
]


def test_a_stations_particulars_are_stored_shown_and_logged(town):
    for order, field, value, shown in PARTICULARS:
        assert shown in town.say(town.boss, f"/station {order}")
        change = town.export("changes")[-1]
        assert getattr(network.station(town.db, change["subject"]), field) == value
    town.say(town.boss, "/idioma es")
    assert "station_" not in town.say(town.boss, "/cambios")


def test_a_trucks_particulars_are_stored_and_listed(town):
    for order in ("/truck A capacity 250", "/camion a litros 18,5", "/truck A name El Kamaz", "/truck C off"):
        town.say(town.boss, order)
    assert town.say(town.boss, "/truck").splitlines()[:3] == [
        "Truck A · El Kamaz · 250 cylinders · 18.5 L/100 km",
        "Truck B · 100 cylinders",
        "Truck C · 20 cylinders · out of service",
    ]


def test_a_name_may_hold_a_commands_own_words(town):
    town.change("1", name="Nuevo Horario Sur")
    town.say(town.boss, "/punto nuevo horario sur capacidad 90")
    assert "Holds 90" in town.say(town.boss, "/punto nuevo horario sur")
    assert len(network.stations(town.db)) == 4


BAD_ORDERS = [
    ("/station add 01 40", "The id 1 is taken"),
    ("/station add El Cobre", "/station add 71 40"),
    ("/station add <b> 4", "letters and digits"),
    ("/station 1 capacity 0", "capacity 300"),
    ("/station 1 phone marta", "not a phone number"),
    ("/station 1 hours 17:00-08:00", "must end after it begins"),
    ("/station 1 lunch noon", "lunch 12:00-13:00"),
    ("/station 1 days never", "days mon,wed,fri"),
    ("/station 1 colour red", "To change it"),
    ("/station 1 name", "To change it"),
    ("/station 1 restore", "not among the retired"),
    ("/truck add a 100", "The id A is taken"),
    ("/truck add D", "/truck add 14 300"),
    ("/truck A litres 1800", "litres 18"),
    ("/truck A capacity none", "capacity 300"),
]


def test_a_bad_particular_names_the_cure_and_changes_nothing(town):
    boss, before = town.boss, town.export("changes")
    for order, cure in BAD_ORDERS:
        assert cure in town.say(boss, order)
    assert town.export("changes") == before


def test_lunch_stays_on_the_clock_when_the_departure_moves(town):
    town.say(town.boss, "/station 1 lunch 12:00-13:00")
    town.set(departure="06:00")
    assert "Break 12:00-13:00" in town.say(town.boss, "/station 1")


def test_the_retired_leave_every_list_and_their_history_stays(morning):
    boss, clerk = morning.boss, morning.clerk("2")
    morning.say(morning.driver("B"), "/done 1")
    for order in ("/station 2 retire", "/yes", "/truck B retire", "/yes", "/replan", "/yes"):
        morning.say(boss, order)
    assert people.person(morning.db, clerk.id) is None
    assert morning.deliveries() == [("2", "B", 80)]
    morning.go(TUESDAY, "18:00")
    for order in ("/use", "/people", "/truck", "/status"):
        listed = morning.say(boss, order)
        assert "San Germán" not in listed
        assert "Truck B" not in listed
    assert "2" not in morning.planned_stock()
    assert "retired one" in morning.say(boss, "/truck add B 50")
    morning.say(boss, "/station san germán restore")
    restored = network.station(morning.db, "2")
    assert (restored.closed, restored.retired, restored.pinned_truck) == (False, False, None)


def test_a_phone_is_set_shown_exported_and_cleared(town):
    assert "Phone +53 5 555 0101" in town.say(town.boss, "/punto 1 teléfono +53 5 555 0101")
    assert "Phone 555-0102" in town.say(town.boss, "/truck A phone 555-0102")
    assert town.export("stations")[0]["phone"] == "+53 5 555 0101"
    assert town.export("trucks")[0]["phone"] == "555-0102"
    town.say(town.boss, "/station 1 phone none")
    assert town.export("stations")[0]["phone"] is None
