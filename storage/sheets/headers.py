"""What a column's header means.

A header names a field when it holds one of the field's key words and nothing but words known to go
with it. So “Consumo promedio por día” is the daily use, while “Consumo mensual” and “Capacidad (kg)”
mean nothing here, and are reported instead of being read in the wrong unit.
"""

import re
from functools import lru_cache
from typing import Literal, NamedTuple

from storage.sheets.grid import words

Field = Literal[
    "id",
    "station",
    "truck",
    "name",
    "address",
    "lat",
    "lon",
    "point",
    "daily_use",
    "stock",
    "capacity",
    "cover_days",
    "opens_minute",
    "closes_minute",
    "opens",
    "closes",
    "pinned_truck",
    "barred_trucks",
    "from",
    "to",
    "km",
    "minutes",
]

STATION = "station stations estacion estaciones punto puntos pv servicentro cliente customer impianto"
TRUCK = "truck trucks camion camiones vehicle vehicles vehiculo vehiculos carro carros flota fleet"
PLATE = "chapa matricula placa plate"
MINUTES = "minutes minutos minute minuto min mins tiempo tiempos time times duracion duration durations"
KM = "km kms kilometros kilometres kilometers distancia distancias distance distances"
DEPOT = "depot deposito origen almacen"

_UNITS = "unidades units u uds cilindros cylinders balitas balas"
_ANYWHERE = f"de del la el en por al of the per in at {_UNITS} {STATION} venta"
_DAILY = "daily day diario diaria diarias diarios dia d promedio medio media average avg mean estimado"
_DEGREES = "grados degrees deg decimal decimales gps wgs84 geografica n w o"
_OPENS, _CLOSES = "opens open opening abre apertura", "closes close closing cierra cierre"
_FOREIGN_UNITS = (
    "kg kilos kilogramos t ton toneladas tonnes tons lb libras l lt litros litres liters galones m3 m s "
    "metros metres meters mi millas miles seg segundos seconds "
    "semana semanal week weekly mes mensual month monthly"
)

# Field: its key words, the surest first, and the words that may go with them. The first match wins.
_VOCABULARY: dict[Field, tuple[str, str]] = {
    "id": (
        f"id idimpianto identificador identifier codigo code cod clave numero number num nro no n {PLATE}",
        f"{TRUCK} i j",
    ),
    "name": ("name nombre nome denominacion rotulo", f"{TRUCK} comercial"),
    "address": ("address direccion domicilio indirizzo", "street postal completa"),
    "lat": ("lat latitude latitud latitudine", _DEGREES),
    "lon": ("lon lng long longitude longitud longitudine", _DEGREES),
    "point": ("coordenadas coordinates coords gps latlon latlng lat latitud", "lon lng long longitud"),
    "daily_use": ("use usage uso consumo consumption demanda demand ventas sales dailyuse ej", _DAILY),
    "stock": (
        "stock existencia existencias inventario inventory tj",
        "inicial initial actual current hoy today opening disponible level nivel",
    ),
    "capacity": ("capacity capacidad cap", f"{TRUCK} ci max maxima carga load almacenamiento storage"),
    "cover_days": ("cover cobertura coverage", "nivel meta objetivo target dias days b"),
    "opens": (_OPENS, "hora horario time hour a las"),
    "closes": (_CLOSES, "hora horario time hour a las"),
    "opens_minute": (_OPENS, "minute minutes minuto minutos min"),
    "closes_minute": (_CLOSES, "minute minutes minuto minutos min"),
    "pinned_truck": ("pinned fijo fijado asignado exclusivo", TRUCK),
    "barred_trucks": ("barred vetados vetado prohibidos prohibido excluidos excluido", TRUCK),
    "from": ("from desde origen origin source", "id"),
    "to": ("to hasta hacia destino destination a", "id"),
    "km": (KM, "road carretera"),
    "minutes": (MINUTES, "viaje travel driving recorrido"),
    "truck": (TRUCK, ""),
    "station": (STATION, ""),
}
# Made of words that say nothing inside another header.
_PHRASES: dict[str, Field] = {"de": "from", "venta diaria": "daily_use", "venta promedio": "daily_use"}
_WORDS = {
    field: (keys.split(), frozenset(f"{keys} {company} {_ANYWHERE}".split()))
    for field, (keys, company) in _VOCABULARY.items()
}
_ASIDE = re.compile(r"\(.*?\)|\[.*?\]")
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z][a-z]|ID)")
_LONGEST_HEADER = 100


class Meaning(NamedTuple):
    field: Field
    rank: int  # of two columns for one field, “Id” beats “Código”


@lru_cache(maxsize=1024)
def meaning(header: str) -> Meaning | None:
    if len(header) > _LONGEST_HEADER or mentions(header, _FOREIGN_UNITS):
        return None
    if phrase := _PHRASES.get(" ".join(words(header))):
        return Meaning(phrase, 0)
    whole = _CAMEL_HUMP.sub(" ", header)
    return _match(set(words(whole))) or _match(set(words(_ASIDE.sub(" ", whole))))


def _match(said: set[str]) -> Meaning | None:
    for field, (keys, allowed) in _WORDS.items():
        if said <= allowed and not said.isdisjoint(keys):
            return Meaning(field, min(keys.index(word) for word in said.intersection(keys)))
    return None


def mentions(text: str, vocabulary: str) -> bool:
    return not set(words(text)).isdisjoint(vocabulary.split())


def names_depot(text: str) -> bool:
    return " ".join(words(text)) in DEPOT.split()
