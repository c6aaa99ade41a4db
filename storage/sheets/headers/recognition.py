"""What a column's header means.

A header names a field when it holds one of the field's key words, and otherwise only words known to go
with it or units that `units` can judge. Whatever else it says keeps the column from being read.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from storage.sheets.grid import words
from storage.sheets.headers import units
from storage.sheets.headers.vocabulary import (
    AFTERNOON,
    CYLINDER,
    DEPOT,
    FIELDS,
    HOLDER,
    LABELS,
    LOAD,
    MOST,
    PLACE,
    PREMISES,
    QUANTITIES,
    SERIAL,
    ColumnMeaning,
    Field,
    says,
)
from storage.sheets.values.dates import split_date

_LONGEST_HEADER = 100
_ASIDE = re.compile(r"\(.*?\)|\[.*?\]")
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z][a-z]|ID|Id)")
_ID_JOINED = re.compile(r"^(?:(id|cod)(cliente|punto|camion|pv)|(client|customer|station|store|truck)(id))$")
_WHOLE: dict[str, Field] = {"de": "from", "u m": "unit", "unidad de medida": "unit", "x": "lon", "y": "lat"}
_LATER: dict[Field, Field] = {"opens": "reopens", "closes": "recloses", "hours": "later_hours"}
_DEPOT_PHRASE = re.compile(
    r"\b(centro (de )?(distribucion|carga)|distribution cent(er|re)|bodega (central|principal))"
)
_PER_HOLDER = re.compile(rf"\b(por|per|cada) ({HOLDER.replace(' ', '|')})\b")
_STRETCH = {
    "length",
    "longitud",
    "largo",
    "recorrido",
    "trayecto",
    "tramo",
    "ruta",
    "route",
    "total",
    "drive",
}
_GUESS = 50  # added to the rank of a column that yields to any surer one


@lru_cache(maxsize=4096)
def meaning(header: str) -> ColumnMeaning | None:
    """The field that a header names and the unit that it gives, or None if it names none."""
    if len(header) > _LONGEST_HEADER:
        return None
    text, day = split_date(_CAMEL_HUMP.sub(" ", header))
    said = _terms(re.sub("saldo (?=inicial|final)", "existencia ", text))
    if field := _WHOLE.get(" ".join(said)):
        return ColumnMeaning(field, _GUESS)
    if fuel := units.fuel(said):
        return fuel
    if day and not said:
        return ColumnMeaning("stock", _GUESS, day=day)
    found = _match(said) or _match(_terms(_ASIDE.sub(" ", text)))
    if not found and _hints_at_capacity(said):
        return replace(_qualified(ColumnMeaning("capacity"), said, day), rank=_GUESS)
    if found is None:
        return None
    return _qualified(found, said, day)


def _hints_at_capacity(said: Sequence[str]) -> bool:
    """Whether a header may mean capacity, as “Carga” and “Cant. máx” do. A bare “Máximo” does not."""
    if not all(word in FIELDS["capacity"].allowed or units.is_unit(word) for word in said):
        return False
    is_most_cylinders = says(said, MOST) and says(said, f"cantidad cant {CYLINDER}")
    return is_most_cylinders or says(said, LOAD)


def meaning_as(field: Field, header: str, rank: int) -> ColumnMeaning:
    """A header's meaning once somebody has told its field. Strange words are forgiven, but not its unit."""
    text, day = split_date(header)
    said = _terms(text)
    if field == "litres_per_100km":
        return replace(units.fuel(said) or ColumnMeaning(field), rank=rank)
    found = _qualified(ColumnMeaning(field), said, day)
    return replace(found, field=field, rank=rank, flaw=None if found.flaw == "word" else found.flaw)


def _terms(text: str) -> list[str]:
    """Its words, with one such as “idcliente” taken apart."""
    terms: list[str] = []
    for word in units.terms(text):
        if joined := _ID_JOINED.match(word):
            terms += filter(None, joined.groups())
        else:
            terms.append(word)
    return terms


def _match(said: Sequence[str]) -> ColumnMeaning | None:
    """The field that the words name. One that takes each as it is beats one that takes some for units."""
    for takes_units in (False, True):
        for field, (keys, allowed) in FIELDS.items():
            strange = [word for word in said if word not in allowed]
            if takes_units and field in QUANTITIES:
                strange = [word for word in strange if not units.is_unit(word)]
            ranks = [keys.index(word) for word in said if word in keys]
            if ranks and not strange:
                return ColumnMeaning(field, min(ranks) if field in LABELS else 0)
    return None


def _qualified(found: ColumnMeaning, said: Sequence[str], day: str) -> ColumnMeaning:
    field = found.field
    strange = [word for word in said if word not in FIELDS[field].allowed]
    if field == "capacity" and (each := _PER_HOLDER.search(" ".join(said))):
        return replace(found, flaw="word", words=each[0])  # a truck may carry several cages
    if field in QUANTITIES:
        return units.measured(field, said, strange, day)
    if field in PLACE:
        return _placed(found, said)
    unexplained = " ".join(strange) or day
    if unexplained and field in LABELS:
        return replace(found, rank=found.rank + _GUESS)
    if unexplained:
        return replace(found, flaw="word", words=unexplained)
    if field in _LATER and says(said, AFTERNOON):
        return ColumnMeaning(_LATER[field])
    if field == "active" and says(said, "closed cerrado inactivo"):
        return replace(found, scale=-1)
    return found


def _placed(found: ColumnMeaning, said: Sequence[str]) -> ColumnMeaning:
    """A column of coordinates. A scale of -1 is west or south; for both in one cell, the longitude first."""
    if found.field == "point":
        axes = [word for word in said if word in FIELDS["lat"].keys + FIELDS["lon"].keys]
        is_sure = bool(axes) or says(said, "coordenadas coordinates coords gps latlon latlng")
        is_backwards = bool(axes) and axes[0] in FIELDS["lon"].keys
    else:
        is_sure = any(word.startswith(("la", "lo", "ln")) for word in said)
        is_backwards = says(said, "s sur south" if found.field == "lat" else "o w oeste west")
    return ColumnMeaning(found.field, rank=0 if is_sure else _GUESS, scale=-1 if is_backwards else 1)


def is_guess(found: ColumnMeaning) -> bool:
    """Whether the header only hints at its field."""
    return found.rank == _GUESS


def is_serial(header: str) -> bool:
    """“No.” may hold ids, or only count the rows."""
    return set(_terms(header)) <= {*SERIAL.split(), "de", "orden"}


def mentions(text: str, vocabulary: str) -> bool:
    """Whether the text has any of those words."""
    return says(words(text), vocabulary)


def names_depot(text: str) -> bool:
    """Whether a label is just the word for the depot."""
    return " ".join(words(text)) in DEPOT.split()


def suggests_depot(text: str) -> bool:
    """Whether a label may be the depot's, as “Almacén Central” or “0” is. It may also be a station's."""
    said = " ".join(words(text))
    return said in ("0", "d") or mentions(said, f"{DEPOT} {PREMISES}") or bool(_DEPOT_PHRASE.search(said))


def road_measure(header: str) -> ColumnMeaning | None:
    """The km or minutes under a header that gives little more than their unit: “miles”, “length (m)”."""
    said = _terms(_CAMEL_HUMP.sub(" ", header))
    for field in units.OF_ROADS:
        strange = [word for word in said if word not in FIELDS[field].allowed and word not in _STRETCH]
        is_measured = any(units.is_unit_of(field, word) for word in said)
        if is_measured and all(units.is_unit_of(field, word) for word in strange):
            return units.measured(field, said, strange, "")
    return None
