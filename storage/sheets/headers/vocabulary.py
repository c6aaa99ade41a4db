"""The fields that a column can hold, and the words that name each."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple

Field = Literal[
    "id",
    "station",
    "truck",
    "name",
    "address",
    "phone",
    "driver",
    "lat",
    "lon",
    "point",
    "daily_use",
    "stock",
    "empties",
    "inflow",
    "date",
    "unit",
    "capacity",
    "cover_days",
    "opens_minute",
    "closes_minute",
    "opens",
    "closes",
    "reopens",
    "recloses",
    "hours",
    "later_hours",
    "breaks",
    "break_begins",
    "break_ends",
    "selling_weekdays",
    "priority",
    "active",
    "pinned_truck",
    "barred_trucks",
    "litres_per_100km",
    "from",
    "to",
    "km",
    "minutes",
    "trip",
    "stop",
    "units",
]
Flaw = Literal["unit", "period", "word"]  # not cylinders; over an unknown time; qualified in an unknown way

LABELS: tuple[Field, ...] = ("id", "name", "address", "station", "truck", "from", "to")
PLACE: tuple[Field, ...] = ("lat", "lon", "point")
CYLINDERS: tuple[Field, ...] = ("daily_use", "stock", "empties", "capacity", "units")
QUANTITIES: tuple[Field, ...] = (*CYLINDERS, "cover_days", "km", "minutes")


@dataclass(frozen=True)
class ColumnMeaning:
    """What a column holds, and in what unit."""

    field: Field
    rank: int = 0  # of two columns for one field the lower is read: “Id” beats “Código”
    scale: float = 1  # what its figures are multiplied by
    inverse: bool = False  # or what is divided by them, as with km per litre
    words: str = ""  # those that give its unit or its flaw; a header that has them needs no title
    day: str = ""  # of a count, as written
    flaw: Flaw | None = None  # why it cannot be read


STATION = (
    "station stations estacion estaciones punto puntos pv pdv servicentro servicentros cliente clientes "
    "customer customers client impianto sucursal sucursales tienda tiendas store establecimiento casilla "
    "local locales site"
)
TRUCK = "truck trucks camion camiones vehicle vehicles vehiculo vehiculos carro carros flota fleet"
PLATE = "chapa matricula placa plate"
DRIVER = "chofer choferes conductor conductores driver drivers"
MINUTES = "minutes minutos minute minuto min mins tiempo tiempos time times duracion duration durations"
KM = "km kms kilometros kilometres kilometers distancia distancias distance distances dist"
DEPOT = "depot deposito origen almacen"
PREMISES = (  # words that a longer name of the depot may have
    "planta plant warehouse base dep refineria cedis cedi envasadora llenadora hub lager entrepot magazzino "
    "armazem"
)
SERIAL = "numero number num nro no n item fila row fid objectid"  # may only count the rows
CYLINDER = "unidades units u ud uds und unid cil cilindro cilindros cylinder cylinders balitas balas bombonas"
DAILY = "daily day diario diaria diarias diarios dia d"
AVERAGE = "promedio prom medio media average avg mean"
FULL = "llenos llenas lleno llena full"
EMPTY = "vacios vacias vacio vacia empties empty"
OPENING, CLOSING = "inicial initial opening anterior", "final closing cierre actual current hoy today"
MOST, LOAD = "max maxima maximo maximum", "carga load payload"
AFTERNOON = "tarde pm afternoon 2"

_ANYWHERE = f"de del la el los en por al of the per in at {CYLINDER} {STATION}"
_AMOUNT = "cantidad cant glp gas"
_STOCK = "stock existencia existencias inventario inventory tj"
_ON_HAND = f"{_AMOUNT} {OPENING} {CLOSING} disponible disponibles level nivel fisica fisico real dia saldo"
_ON_HAND += " almacen patio jaula mano hand on"
HOLDER = (  # what the cylinders stand in, on a truck or at a station
    "jaula cama caja plancha plataforma baranda carroceria remolque furgon estiba cage bed rack body trailer "
    "almacen nave patio caseta yard"
)
_DEGREES = (
    "grados degrees deg dec decimal decimales gps wgs84 geografica geo coordenadas coordenada coord coords"
)
_DEGREES += " coordinates location ubicacion position posicion"
_LAT, _LON = "lat latitude latitud latitudine", "lon lng long longitude longitud longitudine"
_OPENS, _CLOSES = "opens open opening abre apertura", "closes close closing cierra cierre"
_CLOCK = f"hora horario time hour a las hh mm h 24 venta manana am morning 1 {AFTERNOON}"
_BREAK = "breaks break almuerzo lunch receso pausa pausas descanso"

# Field: its key words, the surest first, and the words that may go with them. The first match wins.
_WORDS: dict[Field, tuple[str, str]] = {
    "id": (
        f"id idimpianto identificador identifier codigo code cod clave {SERIAL} {PLATE}",
        f"{TRUCK} i j location cust economico interno license licence",
    ),
    "name": ("name nombre nom nome denominacion rotulo", f"{TRUCK} comercial"),
    "address": ("address direccion domicilio indirizzo", "street postal completa"),
    "phone": (
        "phone phones telephone telefono telefonos telefone tel telf telef tlf tlfno tfno celular cel cell "
        "cellphone movil mobile whatsapp contacto contact",
        f"{SERIAL} {DRIVER} {TRUCK} fijo s y o 1 2 3 particular principal alternativo administrador "
        "encargado responsable dependiente manager clerk",
    ),
    "driver": (DRIVER, f"{TRUCK} nombre name y apellidos asignado"),
    "lat": (f"{_LAT} y", f"{_DEGREES} n s norte sur north south"),
    "lon": (f"{_LON} x", f"{_DEGREES} e w o este oeste east west"),
    "point": (
        f"coordenadas coordinates coords gps latlon latlng {_LAT} ubicacion location mapa map maps enlace "
        "link url wkt geometry",
        f"{_LON} {_DEGREES} google y",
    ),
    "selling_weekdays": (
        "weekdays dias days",
        "selling venta vende apertura que abre open trabajo laborables atencion",
    ),
    "daily_use": (
        "use usage uso consumo consumption demanda demand ventas venta sales dailyuse ej",
        f"{DAILY} {AVERAGE} {_AMOUNT} x estimado estimada estimated previsto prevista habitual normal usual "
        "esperado esperada expected typical aproximado aproximada aprox",
    ),
    "empties": (EMPTY, f"{_STOCK} {_ON_HAND}"),
    "stock": (f"{_STOCK} {FULL}", _ON_HAND),
    "inflow": ("entradas entrada recibido recibidos recepcion compras received", _AMOUNT),
    "date": ("fecha date", "conteo count existencia parte reporte hora y"),
    "unit": ("um", ""),
    "capacity": (
        "capacity capacidad cap cabida caben",
        f"{TRUCK} {MOST} {LOAD} ci cantidad cant que util almacenamiento storage total {HOLDER} nominal "
        "real efectiva instalada autorizada permitida transporte transportacion viaje trip carrying rated",
    ),
    "cover_days": ("cover cobertura coverage", "nivel meta objetivo target dias days b"),
    "breaks": (_BREAK, "hora horario hours time"),
    "break_begins": (_BREAK, "hora desde inicio empieza from start starts"),
    "break_ends": (_BREAK, "hora hasta fin termina to until end ends"),
    "hours": ("horario horarios hours schedule", f"{_CLOCK} atencion opening"),
    "opens": (_OPENS, _CLOCK),
    "reopens": ("reabre reapertura reopens", _CLOCK),
    "closes": (_CLOSES, _CLOCK),
    "opens_minute": (_OPENS, "minute minutes minuto minutos min"),
    "closes_minute": (_CLOSES, "minute minutes minuto minutos min"),
    "priority": ("priority prioridad prioritario priorizado", "si no yes"),
    "active": (
        "activo active abierto service servicio estado status closed cerrado inactivo",
        "si no yes tecnico actual",
    ),
    "pinned_truck": ("pinned fijo fijado asignado exclusivo", TRUCK),
    "barred_trucks": ("barred vetados vetado prohibidos prohibido excluidos excluido", TRUCK),
    "from": ("from desde origen origin source start", "id"),
    "to": ("to hasta hacia destino destination end a", "id"),
    "km": (f"{KM} metros", "road carretera"),
    "minutes": (f"{MINUTES} horas", "viaje travel driving recorrido"),
    "trip": ("trip viaje vuelta", SERIAL),
    "stop": ("stop parada orden order secuencia", f"{SERIAL} visita"),
    "truck": (TRUCK, ""),
    "station": (STATION, "destino"),
    "units": (f"{CYLINDER} cantidad cant quantity qty entrega entregar", "a"),
}


class Words(NamedTuple):
    """The words that name a field, and all those that its header may have."""

    keys: list[str]
    allowed: frozenset[str]


FIELDS = {
    field: Words(keys.split(), frozenset(f"{keys} {company} {_ANYWHERE}".split()))
    for field, (keys, company) in _WORDS.items()
}


def says(said: Iterable[str], vocabulary: str) -> bool:
    """Whether any of the words said is in the vocabulary."""
    return not set(said).isdisjoint(vocabulary.split())
