"""What headers, numbers, hours, places and distances are taken to mean."""

from datetime import time

import numpy as np
import pytest
from numpy import inf, nan
from numpy.testing import assert_allclose, assert_array_equal

from storage.records import DEPOT_ID, RoadTable, StationRow, TruckRow
from storage.road_tables import fill_roads
from storage.sheets import Known, SheetError, read_sheets

SANTIAGO = (20.0, -75.87)
AB = "AB"


def read(*texts, stations=(), trucks=(), **known):
    known = Known([StationRow(name) for name in stations], [TruckRow(name) for name in trucks], **known)
    return read_sheets([(f"{n}.csv", text.encode()) for n, text in enumerate(texts)], known)


def faults(*texts, **known):
    with pytest.raises(SheetError) as refused:
        read(*texts, **known)
    return [(fault.code, fault.spot.row, fault.spot.column) for fault in refused.value.faults]


def placed(*points):
    return "id;daily_use;lat;lon\n" + "".join(f"{n};5;{lat};{lon}\n" for n, (lat, lon) in enumerate(points))


def test_the_papers_own_headers_import():
    sheets = read(
        "Id(i)\tMarca\tCapacidad en unidades (Ci)\n1\tKAMAZ\t310\n",
        "Id (j)\tInventario inicial en unidades (Tj)\tConsumo promedio en unidades por día (Ej)\t"
        "Nivel de cobertura meta en días (b)\n1\t135\t29\t3\n",
    )
    assert (sheets.trucks, sheets.stations) == ((TruckRow("1", 310),), (StationRow("1", 29, 135),))
    assert sheets.cover_days == 3


@pytest.mark.parametrize(
    ("text", "station"),
    [
        ("stationId,DailyUse\n1,5", StationRow("1", 5)),
        ("No.,Código,Punto de venta,Venta diaria\n1,A7,Sol,5", StationRow("A7", 5, name="Sol")),
        ("Destino,Demanda\n1,5", StationRow("1", 5)),
        ("Nombre,Consumo\nSol,5", StationRow("Sol", 5, name="Sol")),
        ("id,use,Capacidad (kg),Código postal\n1,5,900,10400", StationRow("1", 5)),
        ("id,use,Desde,Hasta\n1,5,8:00,17:00", StationRow("1", 5)),
        ('id,use,Coordenadas\n1,5,"20.03, -75.8"', StationRow("1", 5, lat=20.03, lon=-75.8)),
        ("id,use,lat,lon\n1,5,20°30'N,75º45'0\"O", StationRow("1", 5, lat=20.5, lon=-75.75)),
        ("id,use,lat,lon,stock\n1,5,0,0,n/a", StationRow("1", 5)),
        ("id,use\n1.0,5.0", StationRow("1", 5)),
        ("id,name,use\n1,Total,5", StationRow("1", 5, name="Total")),
    ],
)
def test_a_row_is_read_as_its_headers_say(text, station):
    assert read(text).stations == (station,)


def test_a_list_of_capacities_is_of_trucks_unless_it_says_otherwise():
    assert (
        read("id,capacity\nA,5").trucks
        == read("Chapa,Capacidad,Consumo\nA,5,30").trucks
        == (TruckRow("A", 5),)
    )
    named = read_sheets([("puntos.csv", b"id,capacity\nA,5")], Known([StationRow("A")]))
    assert named.stations == (StationRow("A", capacity=5),)


def test_ids_made_from_shared_names_survive_sorting():
    rows = ["Cupet,Calle 1,5", "Cupet,Calle 2,6"]
    down, up = (read("\n".join(["name,address,use", *order])).stations for order in (rows, rows[::-1]))
    assert down == up[::-1]
    assert down[0].id != down[1].id


@pytest.mark.parametrize(
    ("text", "use", "stock"),
    [
        ("id,use,stock\n1,1.234,5", 1.234, 5),
        ("id;use;stock\n1;5;1.200", 5, 1200),
        ("id;use;stock\n1;1.234;5\n2;0,5;5", 1234, 5),
        ("id;use;stock\n1;1.234,5;12,000\n2;5;0,000", 1234.5, 12),
    ],
)
def test_a_doubtful_mark_is_settled_by_the_rest_of_the_table(text, use, stock):
    assert read(text).stations[0] == StationRow("1", use, stock)


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("id;use\n1;1.234", ("ambiguous_number", 2, "use")),
        ('id,use\n1,"1,234"', ("ambiguous_number", 2, "use")),
        ("id;use;stock\n1;2.5;1.000", ("ambiguous_number", 2, "stock")),
        ("id;capacity\n1;460.000", ("ambiguous_number", 2, "capacity")),
        ("id,use,stock\n1,5,2.5", ("not_whole", 2, "stock")),
        ("id,use\n1,1e99", ("too_large", 2, "use")),
        ("id,capacity\n1,0", ("too_small", 2, "capacity")),
        ("id,use\n1,", ("empty", 2, "use")),
        ("id,use\n#REF!,5", ("empty", 2, "id")),
        ("id,Salidas,stock\n1,300,5", ("no_use_column", None, None)),
        ("use,stock\n5,5", ("no_id_column", None, None)),
        ("Camión,Nombre\n1,Kamaz", ("no_capacity_column", None, None)),
        ("id,use,stock,Inventario\n1,5,6,7", ("twin_columns", 1, "stock")),
        ("id,use,lat\n1,5,20", ("half_place_columns", None, None)),
        ("id,use,lat,lon\n1,5,20,", ("half_place", 2, "lon")),
        ("id,use,lat,lon\n1,5,-34.658.476,-58.5", ("mangled_coordinate", 2, "lat")),
        ("id,use,lat,lon\n1,5,20.03,-758219", ("mangled_coordinate", 2, "lon")),
        ("id,use,abre\n1,5,25:00", ("not_time", 2, "abre")),
        ("id,use,abre,cierra\n1,5,9:00,8:00", ("closes_early", 2, "cierra")),
        ("id,use,cierra\n1,5,5:00", ("closes_before_departure", 2, "cierra")),
        ("id,use,pinned_truck\n1,5,9", ("unknown_truck", 2, "pinned_truck")),
        ("id,use,pinned_truck,barred_trucks\n1,5,A,A", ("pinned_and_barred", 2, "pinned_truck")),
        ("id,use,lat,lon\ndepot,,20,-75\nalmacén,,21,-75", ("second_depot", 3, None)),
    ],
)
def test_a_fault_names_its_row_and_column(text, fault):
    assert faults(text, trucks=AB) == [fault]


def test_the_faults_of_all_files_come_together():
    assert faults("id,use\n1,x\n\n1,5\n2,-3", "", "id,capacity\n1,5\n1,5") == [
        ("not_number", 2, "use"),
        ("duplicate_id", 4, "id"),
        ("too_small", 5, "use"),
        ("no_rows", None, None),
        ("duplicate_id", 3, "id"),
    ]


def test_only_new_stations_need_a_daily_use():
    assert read("id,stock\nA,4", stations=AB).stations == (StationRow("A", stock=4),)
    assert faults("id,stock\nA,4\nC,4", stations=AB) == [("no_use_column", None, None)]


def test_two_files_may_complete_a_station_but_not_contradict_it():
    assert read("id,stock\nA,4", "id,use\nA,5").stations == (StationRow("A", 5, 4),)
    assert faults("id,use\nA,4", "id,use\nA,5") == [("duplicate_id", 2, "id")]


def test_a_cover_that_varies_sets_no_target():
    sheets = read("id,use,Días de cobertura\n1,5,2\n2,5,4")
    assert (sheets.cover_days, [note.code for note in sheets.notes]) == (None, ["uneven_cover"])


def test_clock_hours_count_from_the_departure():
    by_clock = read("id,use,abre,cierra\n1,5,6,2:30 pm\n2,5,8.30,00:00", departure=time(6, 30))
    by_minute = read("id,use,opens_minute,closes_minute\n1,5,-30,480\n2,5,120,1050")
    assert [(row.opens_minute, row.closes_minute) for row in by_clock.stations] == [(0, 480), (120, 1050)]
    assert by_minute.stations == by_clock.stations


@pytest.mark.parametrize("typed", ["A; B", '"A,B"', "A B", "A y B"])
def test_barred_trucks_may_be_stored_or_come_in_a_later_file(typed):
    sheets = read(f"id,use,Camiones vetados\n1,5,{typed}", "id,capacity\nB,9", trucks="A")
    assert sheets.stations[0].barred_trucks == ("A", "B")


def test_a_row_named_depot_gives_its_place_unless_it_sells():
    sheets = read("id,name,use,lat,lon\n0,DEPÓSITO,,20,-75.87\n1,Almacén,5,20.1,-75.8")
    assert (sheets.depot, [row.id for row in sheets.stations]) == (SANTIAGO, ["1"])


@pytest.mark.parametrize(
    ("points", "depot", "code"),
    [
        ([(-75.8, 20.1)], None, "swapped"),
        ([(139.7, 35.7)], None, "swapped"),
        ([(-3.6, 40.5)], (40.4, -3.7), "swapped"),
        ([(13.6, 37.3), (37.2, 13.5), (44.9, 8.6)], None, "swapped"),
        ([(20.1, 75.8)], SANTIAGO, "wrong_sign"),
        ([(20.1, -7.58), (20.2, -75.7), (20.3, -75.9)], None, "stray_place"),
    ],
)
def test_a_slip_in_a_place_is_caught(points, depot, code):
    assert faults(placed(*points), depot=depot) == [(code, 2, "lat")]


@pytest.mark.parametrize("depot", [None, (40.4, -3.7), (42.9, -8.5)])
def test_a_nationwide_list_with_islands_raises_no_alarm(depot):
    spain = [(40.4, -3.7), (41.4, 2.2), (39.9, 4.3), (28.1, -15.4), (27.8, -17.9), (43.4, -8.4), (37.4, -6.0)]
    assert len(read(placed(*spain), depot=depot).stations) == len(spain)


def test_a_depot_far_from_every_station_is_noted():
    assert [note.code for note in read(placed((23.1, -82.4)), depot=SANTIAGO).notes] == ["far_from_depot"]


@pytest.mark.parametrize(
    "text",
    [
        ",depot,A,B\ndepot,0,1.234,2\nA,1.5,0,3\nB,2,3,0",
        "Distancias\n;B;A;Depósito;Total\nOrigen;2;1,234;-;9\nA;3;;1,5;9\nB;;3;2;9\nTotal;9;9;9;9",
        "km,0,A,B\n0,,1.234,2\nA,1.5,,3\nB,,,",
        "Origen;Destino;Distancia (km)\nalmacén;A;1,234\nA;almacén;1,5\nB;almacén;2\nA;B;3",
    ],
)
def test_each_form_of_distances_gives_the_same_table(text):
    roads = read(text, stations=AB).roads
    assert (roads.ids, roads.minutes) == ((DEPOT_ID, "A", "B"), None)
    assert_array_equal(roads.km, [[0, 1.234, 2], [1.5, 0, 3], [2, 3, 0]])


def test_minutes_come_in_a_column_or_in_a_table_that_says_so():
    squares = read("minutos,A,B\nA,0,9\nB,x,0", "km,A,B\nA,0,3\nB,x,0", stations=AB).roads
    pairs = read("from,to,km,minutes\nA,B,3,9\nB,A,x,x", stations=AB).roads
    for roads in (squares, pairs):
        assert_array_equal([roads.km, roads.minutes], [[[0, 3], [inf, 0]], [[0, 9], [inf, 0]]])


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("from,to,km\nA,Z,3\nB,Z,4", ("unknown_place", 2, "to")),
        ("from,to,km\nA,B,3\nA,B,4", ("two_distances", 3, "km")),
        (",A,B\nA,0,-3\nB,3,0", ("too_small", 2, "B")),
        (",A,B\nA,0,3,5\nB,3,0", ("extra_cells", 2, None)),
        (",A,B\nA,0,3\nB,3,0\nB,3,0", ("duplicate_id", 4, None)),
        ("minutes,A,B\nA,0,3\nB,3,0", ("minutes_alone", None, None)),
        ("Distancia (cuadras),A,B\nA,0,3000\nB,3000,0", ("other_unit", None, None)),
    ],
)
def test_a_faulty_table_of_distances_is_refused(text, fault):
    assert faults(text, stations=AB) == [fault]


def test_a_complete_table_is_only_put_in_order():
    table = RoadTable(("B", "A", DEPOT_ID), np.arange(9.0).reshape(3, 3))
    filled = fill_roads(table, [DEPOT_ID, "B"], [None, None], 1.3, 30)
    assert (filled.km.tolist(), filled.minutes, filled.estimated) == ([[0, 6], [2, 0]], None, False)


def test_unknown_pairs_are_estimated_and_a_station_with_nothing_to_go_by_is_dropped():
    table = RoadTable((DEPOT_ID,), np.zeros((1, 1)), np.zeros((1, 1)))
    filled = fill_roads(table, [DEPOT_ID, "A", "B"], [(20, -75), None, (21, -75)], 2, 30)
    assert (filled.ids, filled.estimated) == ((DEPOT_ID, "B"), True)
    assert_allclose([filled.km[0, 1], filled.minutes[1, 0]], [222.4, 444.8], rtol=1e-3)


def test_a_pair_with_no_road_goes_by_the_depot_and_a_dead_end_is_dropped():
    km = np.array([[0, 1, 2, 5], [3, 0, inf, 5], [4, nan, 0, 5], [inf, 5, 5, 0]])
    ids = (DEPOT_ID, "A", "B", "C")
    filled = fill_roads(RoadTable(ids, km, 3 * km), ids, [None] * 4, 1.3, 30)
    assert filled.ids == (DEPOT_ID, "A", "B")
    assert filled.km.tolist() == (filled.minutes / 3).tolist() == [[0, 1, 2], [3, 0, 5], [4, 5, 0]]
