"""Map files and links, several tables on a sheet, hours, flags, and the limits."""

import io
import json
import zipfile

import pytest
from openpyxl import Workbook

from storage.records import TruckRow
from storage.sheets.cells import xlsx as xlsx_reader
from storage.sheets.tables import layout
from tests.storage.reading import EMPTY, codes, column, notes, read, refused

KML = """<?xml version="1.0" encoding="UTF-8"?><kml xmlns="http://www.opengis.net/kml/2.2"><Document><Folder>
<name>Mis sitios</name>
<Placemark><name><![CDATA[San Germán]]></name>
<Point><coordinates> -75.81,20.04,0 </coordinates></Point></Placemark>
<Placemark><name>Casa</name><Point><coordinates>-82.3,23.1</coordinates></Point></Placemark>
<Placemark><name>Ruta</name><LineString><coordinates>-75,20 -75,21</coordinates></LineString></Placemark>
</Folder></Document></kml>"""
GPX = """<gpx xmlns="http://www.topografix.com/GPX/1/0">
<wpt lat="20.04" lon="-75.81"><name>San Germán</name></wpt>
<wpt lat="23.1" lon="-82.3"/><trk><trkseg><trkpt lat="20" lon="-75"/></trkseg></trk></gpx>"""


def feature(kind, coordinates, **properties):
    return {
        "type": "Feature",
        "geometry": {"type": kind, "coordinates": coordinates},
        "properties": properties,
    }


def geojson(*features):
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def zipped(name, text):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr(name, text)
    return content.getvalue()


def xlsx(*rows):
    book, content = Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(content)
    return content.getvalue()


MAPS = {
    "kml": KML.encode(),
    "kml in utf-16": KML.encode("utf-16"),
    "kmz": zipped("files/Doc.KML", KML),
    "gpx": GPX.encode("utf-8-sig"),
    "geojson": geojson(
        feature("Point", [-75.81, 20.04], nombre="San Germán", latitud=1, tags={"a": 1}),
        feature("MultiPoint", [[-82.3, 23.1]], nombre="Casa"),
        feature("LineString", [[-75, 20], [-75, 21]]),
    ),
}


@pytest.mark.parametrize("form", MAPS)
def test_a_map_places_the_stations_it_names_and_remarks_on_the_rest(form):
    sheets = read(MAPS[form])
    assert column(sheets, "point") == {"2": (20.04, -75.81)}
    assert [code for code in notes(sheets) if code != "column"] == ["not_pins", "unknown_pins"]


def test_a_map_makes_new_stations_only_with_their_daily_use():
    pins = geojson(feature("Point", [-75.8, 20.2], name="Sol", consumo_mensual=600))
    assert column(read(pins), "daily_use") == {"Sol": 20}
    assert codes(KML, known=EMPTY) == ["no_use_column"]
    assert column(read(KML, "Punto;Consumo / San Germán;5", known=EMPTY), "lat") == {"San Germán": 20.04}


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (KML[:300], "unreadable"),
        ('<!DOCTYPE kml [<!ENTITY a "b">]><kml>&a;</kml>', "unreadable"),
        ("<kml><Document/></kml>", "no_pins"),
        (geojson(feature("Point", [612345.0, 2218000.0], name="Altamira")), "mangled_coordinate"),
        (geojson(feature("Point", [20.01, -75.83], name="Altamira")), "swapped"),
    ],
)
def test_a_faulty_map_is_refused(content, code):
    assert set(codes(content)) == {code}


@pytest.mark.parametrize(
    "cell",
    [
        "https://www.google.com/maps/place/Sol/@20.9,-75.1,17z/data=!3m1!4b1!8m2!3d20.25!4d-75.5!16s",
        "https://www.google.com/maps/@20.25,-75.5,15z",
        "https://www.google.com/maps/search/?api=1&query=20.25%2C-75.5",
        "https://maps.google.com/?q=20.25,+-75.5",
        "https://www.openstreetmap.org/?mlat=20.25&mlon=-75.5#map=12/20.9/-75.1",
        "https://www.openstreetmap.org/#map=17/20.25/-75.5",
        "https://osmand.net/map?pin=20.25,-75.5#9/20.9/-75.1",
        "https://yandex.com/maps/?ll=-75.5%2C20.25&z=16",
        "geo:20.25,-75.5?z=17",
        "https://www.google.com/maps/place/20%C2%B015'00.0%22N+75%C2%B030'00.0%22W",
        "20,25 Norte 75,5 Oeste",
        "POINT (-75.5 20.25)",
        "20°15'0\"N 75°30'0\"W",
        "W 75°30' N 20°15'",
    ],
)
def test_a_place_is_read_from_a_link_or_a_pair(cell):
    assert column(read(f"Id\tUbicación / 1\t{cell}"), "point") == {"1": (20.25, -75.5)}


@pytest.mark.parametrize(
    "link", ["https://maps.app.goo.gl/AbC123", "https://google.com/maps/dir/a/b/@20.2,-75.5,9z"]
)
def test_a_link_with_no_place_in_it_is_refused(link):
    assert codes(f"Id;Coordenadas / 1;{link}") == ["short_link"]


@pytest.mark.parametrize(
    "text",
    [
        "Id;Lat;Longitud Oeste / 1;20,25;75,5",
        "Id;Lat (°N);Lon (°W) / 1;20,25;-75,5",
        "Id;Coordenadas (lon, lat) / 1;-75.5, 20.25",
        "Id;X;Y / 1;-75,500;20,250",
        "Id;Lat;Lon / 1;20:15:00;75:30:00 O",
    ],
)
def test_a_header_gives_the_side_and_order_of_coordinates(text):
    assert column(read(text), "point") == {"1": (20.25, -75.5)}


def test_columns_that_only_might_be_places_stop_nothing():
    assert column(read("Id;X;Y;Ubicación;Stock / 1;612345;2218000;En la esquina;4"), "point") == {"1": None}


@pytest.mark.parametrize(
    "text",
    [
        "Id;Consumo / 8;20 / 9;30 / Camión;Capacidad / T;400 / km;8;9 / 8;0;3 / 9;3;0",
        "Anexo 1. Camiones / Id;Capacidad / T;400 / Total;400 / Anexo 2 / ;8;9 / 8;0;3 / 9;3;0 / ; / "
        "Anexo 3. Consumo semanal / Id;Consumo / 8;140 / Zona sur / Id;Consumo / 9;210",
        "Id;Consumo;;Camión;Capacidad / 8;20;;T;400 / 9;30;;; /  / De;A;Km / 8;9;3",
    ],
)
def test_a_sheet_may_hold_several_tables(text):
    sheets = read(text, known=EMPTY)
    assert (column(sheets, "daily_use"), sheets.trucks) == ({"8": 20, "9": 30}, (TruckRow("T", 400),))
    assert sheets.roads.km[0, 1] == 3


def test_a_list_in_two_halves_side_by_side_is_one_list():
    assert column(read("Punto;Existencia;;Punto;Existencia / 1;5;;2;7"), "stock") == {"1": 5, "2": 7}


@pytest.mark.parametrize(
    "text",
    [
        "Abre;Cierra;Abre;Cierra / 8;12;2;6",
        "Apertura mañana;Cierre mañana;Apertura (tarde);Cierre (tarde) / 8 am;mediodía;2:00 pm;18:00",
        "Abre;Cierra;Reabre;Cierra / 8 de la mañana;12 del día;2 de la tarde;6 de la tarde",
        "Abre 1;Cierra 1;Abre 2;Cierra 2 / 8:00;12 m;14:00;18:00",
        "Horario / 8:00-12:00 y 14:00-18:00",
        "Horario de atención / de 8 a.m. a 12 m. y de 2 a 6",
        "Horario mañana;Horario tarde / 8 a 12;2 a 6",
        "Abre;Cierra;Almuerzo / 8:00;18:00;12:00 - 2:00",
        "Horario;Almuerzo desde;Almuerzo hasta / 8 a 6;12:00;14:00",
        "opens_minute;closes_minute;breaks / 60;660;[[300.0, 420.0]]",
    ],
)
def test_each_way_of_writing_a_lunch_break_gives_the_same_hours(text):
    (row,) = read("Id;" + text.replace(" / ", " / 1;")).stations
    assert (row.opens_minute, row.closes_minute, row.breaks) == (60, 660, ((300, 420),))


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("Días de venta / lunes a sábado", (0, 1, 2, 3, 4, 5)),
        ("Días / Lun, Mié y Vie", (0, 2, 4)),
        ("Días que abre / mar-jue-sáb", (1, 3, 5)),
        ("Selling days / Sat-Mon", (0, 5, 6)),
        ("Horario / L-V: 08:00-17:00", (0, 1, 2, 3, 4)),
        ("selling_weekdays / 0, 6", (0, 6)),
    ],
)
def test_selling_days(text, days):
    assert column(read("Id;" + text.replace(" / ", " / 1;")), "selling_weekdays") == {"1": days}


@pytest.mark.parametrize(
    "text",
    [
        "Días de venta / 6",
        "Días / L, M, V",
        "Horario / L-V 8-17, S 8-12",
        "Horario / 06:00-02:00",
        "Horario / 00:00-06:00",
    ],
)
def test_free_text_that_is_not_understood_is_remarked_on_and_not_read(text):
    sheets = read("Id;" + text.replace(" / ", " / 1;"))
    assert (sheets.stations[0].selling_weekdays, sheets.stations[0].closes_minute) == (None, None)
    assert notes(sheets) == ["not_understood"]


def test_flags_are_read_whole_or_not_at_all():
    sheets = read("Punto;Prioridad;Estado / 1;Sí;cerrado / 2;no;Activo / 003;;")
    assert [(row.priority, row.closed) for row in sheets.stations] == [
        (True, True),
        (False, False),
        (None, None),
    ]
    sheets = read("Punto;Prioridad;Estado;Stock / 1;1;Sonora;5 / 2;2;Jalisco;5")
    assert {(row.priority, row.closed) for row in sheets.stations} == {(None, None)}
    assert notes(sheets) == ["column_not_understood"] * 2


def test_a_formula_with_no_result_is_no_blank():
    (fault,) = refused(xlsx(["Id", "Existencia", "Nota"], [1, "=2+3", "=1"], [2, 7])).faults
    assert (fault.code, fault.spot.row) == ("uncomputed", 2)


@pytest.mark.parametrize("encoding", ["cp850", "mac-roman"])
@pytest.mark.parametrize("name", ["Guantánamo", "Peñalver", "José Martí"])
def test_another_code_page_is_refused(name, encoding):
    assert codes(f"Id;Nombre\n1;{name}\n".encode(encoding)) == ["encoding"]


def test_each_limit_is_refused_by_its_own_name(monkeypatch):
    monkeypatch.setattr(layout, "MOST_PAIRS", 100)
    monkeypatch.setattr(xlsx_reader, "MOST_CELLS", 5)
    assert codes("from,to,km" + "\n1,2,3" * 700) == ["too_many_pairs"]
    assert codes(xlsx(["Id", "Stock"], [1, 2], [2, 3])) == ["too_many_cells"]
    assert codes("Camión,Capacidad" + "".join(f"\n{n},3" for n in range(10_001))) == ["too_many_trucks"]
    assert codes("km," + ",".join(map(str, range(2100))) + "".join(f"\n{n},0" for n in range(40))) == [
        "too_many_places"
    ]
