"""A unit or qualifier is converted, or its column is named and left unread. It is never dropped."""

from datetime import date

import pytest
from numpy import inf

from storage.records import DatedCount
from tests.storage.reading import EMPTY, codes, column, notes, read, refused


@pytest.mark.parametrize(
    ("header", "days"),
    [
        ("Consumo (15 días)", 15),
        ("Ventas últimos 7 días", 7),
        ("Ventas de la semana", 7),
        ("Venta quincenal", 15),
        ("Consumo promedio mensual", 30),
        ("Consumo (u/mes)", 30),
        ("Demanda [cilindros/semana]", 7),
        ("Sales (2 weeks)", 14),
        ("ConsumoMensual", 30),
        ("ventas_30d", 30),
        ("Consumo trimestral", 90),
        ("Consumo anual", 365),
        ("Ventas de febrero", 28),
        ("Ventas del mes de febrero", 28),
        ("Consumo diario (promedio de 30 días)", 1),
        ("Venta diaria 2025", 1),
        ("Consumo (balitas de 10 kg por día)", 1),
        ("Consumo x día", 1),
    ],
)
def test_a_period_is_divided_out(header, days):
    sheets = read(f"Id;{header} / 9;420")
    assert column(sheets, "daily_use") == {"9": pytest.approx(420 / days)}
    assert notes(sheets) == ([] if days == 1 else ["per_day"])


@pytest.mark.parametrize(
    ("header", "code"),
    [
        ("Ventas ($)", "column_unit"),
        ("Ventas en pesos", "column_unit"),
        ("Consumo (kg/día)", "column_unit"),
        ("Consumo (miles)", "column_unit"),
        ("Consumo por hora", "column_unit"),
        ("Consumo (m³)", "column_unit"),
        ("Existencia (%)", "column_unit"),
        ("Días de existencia", "column_unit"),
        ("Inventario, ton", "column_unit"),
        ("Capacidad del punto (litros)", "column_unit"),
        ("Consumo promedio (30 días)", "column_period"),
        ("Ventas 2025", "column_period"),
        ("Ventas 9/6", "column_period"),
        ("Ventas de ayer", "column_period"),
        ("Consumo (acumulado)", "column_period"),
        ("Consumo total", "column_period"),
        ("Consumo (temporada)", "column_word"),
        ("Existencia (mínima)", "column_word"),
        ("Existencia (llenos + vacíos)", "column_word"),
        ("Existencia (defectuosos)", "column_word"),
    ],
)
def test_what_cannot_be_converted_is_refused_by_name_or_left_with_a_remark(header, code):
    assert [(f.code, f.spot.column) for f in refused(f"Id;{header} / 1;42").faults] == [(code, header)]
    sheets = read(f"Id;{header};Abre / 1;42;8")
    assert [(note.code, note.spot.column) for note in sheets.notes] == [(code, header)]
    assert 42 not in vars(sheets.stations[0]).values()


@pytest.mark.parametrize(
    ("top", "use"),
    [
        ("Ventas semanales / Id;Ventas", 60),
        ("Empresa de gas / Demanda de los últimos 15 días / Id;Demanda", 28),
        ("Consumo mensual / Id;Consumo diario", 420),
        ("Puntos de venta, junio de 2026 / Id;Consumo", 420),
        ("Cilindros de 10 kg / Id;Consumo", 420),
        ("Cobertura de 3 días / Id;Consumo", 420),
        ("Existencias en kg / Id;Consumo", 420),
        ("Id;Consumo / ;(mensual)", 14),
        (";Consumo / Id;Mensual;Nombre", 14),
    ],
)
def test_a_title_or_a_second_line_qualifies_the_header(top, use):
    assert column(read(f"{top} / 9;420"), "daily_use") == {"9": use}


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Informe mensual / Id;Consumo / 9;420", "column_period"),
        ("Ventas de mayo / Id;Consumo / 9;420", "column_period"),
        ("Ventas acumuladas / Id;Ventas / 9;420", "column_period"),
        ("Consumo 2025 / Id;Consumo / 9;420", "column_period"),
        ("Del 1 al 15 de mayo / Id;Consumo / 9;420", "column_period"),
        ("Ventas 01/05/2026 - 31/05/2026 / Id;Ventas / 9;420", "column_period"),
        ("Id;Consumo / 9;420 / Nota: el consumo es mensual", "column_word"),
        ("Id;Consumo* / 9;420 / * en kg", "column_unit"),
        ("Cifras en toneladas / Id;Consumo / 9;420", "column_unit"),
        ("UM: kg / Id;Existencia / 1;420", "column_unit"),
        ("Existencias (CUP) / Id;Existencia / 1;420", "column_unit"),
        ("Id;Existencia / ;kg / 1;420", "column_unit"),
        ("Id;U/M;Existencia / 1;kg;420", "column_unit"),
        ("Ventas por día / Id;8/6;9/6 / 1;40;35", "column_word"),
    ],
)
def test_a_title_that_casts_doubt_refuses_the_column(text, code):
    assert set(codes(text)) == {code}


def test_a_file_name_counts_only_if_it_names_the_quantity():
    assert column(read("Id;Consumo / 9;420", name="consumo_mensual"), "daily_use") == {"9": 14}
    assert column(read("Id;Consumo / 9;420", name="informe_mensual"), "daily_use") == {"9": 420}


@pytest.mark.parametrize(
    "text",
    [
        "Id;Cilindros llenos;Cilindros vacíos / 1;12;30",
        "Id;Existencia;Llenos;Vacíos / 1;42;12;30",
        "Id;Existencia; / ;Llenos;Vacíos / 1;12;30",
        ";Existencia; / Id;Llenos;Vacíos / 1;12;30",
        "id,stock (full),stock (empty) / 1,12,30",
        "Id;Existencia anterior;Ventas;Existencia;Vacíos / 1;50;38;12;30",
        "Id;Saldo inicial;Entradas;Ventas;Saldo final;Vacíos / 1;20;30;38;12;30",
    ],
)
def test_full_and_empty_cylinders_and_movements_are_told_apart(text):
    (row,) = read(text).stations
    assert (row.stock, row.empties, row.daily_use) == (12, 30, None)


def test_a_title_may_say_that_the_count_is_of_empties():
    (row,) = read("Cilindros vacíos / Id;Existencia / 1;30").stations
    assert (row.stock, row.empties) == (None, 30)


def test_an_opening_stock_beside_its_movements_is_no_count():
    sheets = read("Id;Existencia inicial;Entradas;Ventas / 1;20;30;38")
    assert (column(sheets, "stock"), column(sheets, "daily_use")) == ({"1": None}, {"1": None})
    assert notes(sheets).count("ledger") == 2
    text = "Id;Existencia inicial;Ventas / 1;20;38"
    assert (column(read(text), "daily_use"), column(read(text, known=EMPTY), "daily_use")) == (
        {"1": None},
        {"1": 38},
    )


@pytest.mark.parametrize(
    "text",
    [
        "Id;8/6;9/6;10/6;11/6 / 1;90;40;;",
        "Id;9/6/26;8/6/26 / 1;40;90",
        "Id;6/8;6/9 / 1;90;40",
        "Id;2026-06-08 00:00:00;2026-06-09 00:00:00 / 1;90;40",
        "Punto;lun 8-jun;mar 9-jun / La Ceiba;90;40",
        "Id;Lunes 8;Mar 9 / 1;90;40",
        "Existencias al 8/6/2026 / Id;Existencia / 1;90 / Parte del 9 de junio / Id;Existencia / 1;40",
        "Id;Existencia al 8 de junio;Existencia ayer / 1;90;40",
        "Id;Stock June 8;Stock (09.06.2026) / 1;90;40",
        "Existencias de junio / Id;Nombre;8;9 / 1;La Ceiba;90;40",
        "Id;Existencia; / ;8/6;9/6 / 1;90;40",
        "Fecha;Id;Existencia / 9/6/2026;1;40 / 8/6/2026;1;90",
    ],
)
def test_counts_may_have_dates(text):
    (row,) = read(text).stations
    assert row.dated_counts == (DatedCount(date(2026, 6, 8), 90), DatedCount(date(2026, 6, 9), 40))
    assert (row.stock, row.latest_stock) == (None, 40)


def test_a_count_is_never_of_the_future():
    assert codes("Id;12/6/2026;13/6/2026 / 1;5;") == ["future_count"]
    assert read("Id;Existencia 30/12 / 1;5").stations[0].dated_counts[0].day == date(2025, 12, 30)


@pytest.mark.parametrize(
    ("texts", "km", "minutes"),
    [
        (["De;A;Distancia (m);Tiempo (s) / 1;2;12.400;1800"], 12.4, 30),
        (["Desde;Hasta;Metros;Horas / 1;2;12400;0,5"], 12.4, 30),
        (["from,to,distance (miles),time / 1,2,10,0:30"], 16.09344, 30),
        (["Distancias en metros / Origen;Destino;Distancia / 1;2;12400"], 12.4, None),
        (["Distancias en metros / ;1;2 / 1;0;12400 / 2;12400;0"], 12.4, None),
        (["m;1;2 / 1;0;12400 / 2;12400;0", "Tiempo (h);1;2 / 1;0;0,5 / 2;0,5;0"], 12.4, 30),
        (["km;1;2 / 1;0;12,4 / 2;12,4;0 /  / Tiempos / ;1;2 / 1;0;30 / 2;30;0"], 12.4, 30),
    ],
)
def test_roads_come_out_in_km_and_minutes(texts, km, minutes):
    roads = read(*texts).roads
    assert (roads.km[0, 1], None if roads.minutes is None else roads.minutes[0, 1]) == (km, minutes)


@pytest.mark.parametrize(
    "top", ["Costo (CUP);1;2", "Litros;1;2", "Cientos de metros;1;2", "Distancia (cuadras);1;2"]
)
def test_a_square_of_something_else_is_refused(top):
    assert codes(f"{top} / 1;0;5 / 2;5;0") == ["other_unit"]


@pytest.mark.parametrize("filler", ["0", "X", "-", "0,0"])
def test_the_unused_half_of_a_square_is_mirrored_whichever_it_is(filler):
    upper = f"km;1;2;003 / 1;0;4;5 / 2;{filler};0;6 / 003;{filler};{filler};0"
    lower = f"km;1;2;003 / 1;0;{filler};{filler} / 2;4;0;{filler} / 003;5;6;0"
    assert read(upper).roads.km.tolist() == read(lower).roads.km.tolist() == [[0, 5, 6], [5, 0, 4], [6, 4, 0]]


def test_a_half_is_mirrored_when_its_empty_first_row_is_left_out():
    roads = read("km;Depósito;1;2 / 1;4;0;0 / 2;5;6;0").roads
    assert roads.km.tolist() == [[0, 4, 5], [4, 0, 6], [5, 6, 0]]


def test_a_lone_x_or_zero_in_a_full_square_stands():
    assert read("km;003;1;2 / 003;0;4;5 / 1;x;0;6 / 2;5;0;0").roads.km.tolist() == [
        [0, 4, 5],
        [inf, 0, 6],
        [5, 0, 0],
    ]


@pytest.mark.parametrize(
    ("header", "figure"),
    [
        ("litres_per_100km", "25"),
        ("Consumo (L/100km)", "25"),
        ("Índice de consumo (km/l)", "4"),
        ("Lts x km", "0,25"),
    ],
)
def test_a_trucks_consumption_needs_its_unit(header, figure):
    assert read(f"Id;Capacidad;{header} / 7;300;{figure}", known=EMPTY).trucks[0].litres_per_100km == 25
    assert read(f"Camión;Capacidad;Consumo / 7;300;{figure}").trucks[0].litres_per_100km is None
    assert codes(f"Id;{header} / 1;0") == ["odd_consumption"]
