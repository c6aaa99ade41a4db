"""The pins of KML, KMZ, GPX and GeoJSON files, as a table like any other."""

import io
import json
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any
from xml.etree.ElementTree import Element, iterparse

from storage.sheets.cells.delimited import decode
from storage.sheets.cells.workbooks import refusing_damage, unzipped
from storage.sheets.findings import Findings, Spot, refusal
from storage.sheets.grid import MOST_ROWS, Cell, Grid, filled_rows, tidy
from storage.sheets.headers.recognition import meaning
from storage.sheets.headers.vocabulary import PLACE

Pin = dict[str, Cell]  # by header; empty for a line or an area

_XML = re.compile(r"\s*<.*?\b(kml|gpx)\b", re.DOTALL)
_ENCODING = re.compile(rb"""encoding=["'](?!utf)([\w-]+)""", re.IGNORECASE)
_GEOJSON = re.compile(rb'"type"\s*:\s*"Feature(Collection)?"')
_MOST_PROPERTIES = 200


def is_geojson(content: bytes) -> bool:
    text = content.replace(b"\x00", b"")
    return text.lstrip(b"\xef\xbb\xbf\xff\xfe \r\n\t")[:1] in (b"{", b"[") and bool(_GEOJSON.search(text))


def read_map(name: str, content: bytes, findings: Findings) -> Grid | None:
    """None if it is not a map file."""
    spot = Spot(name)
    with refusing_damage(spot):
        if (found := _pins(content, spot)) is None:
            return None
        shapes = list(islice(found, MOST_ROWS))
    if len(shapes) == MOST_ROWS:
        raise refusal("too_many_stations", spot)
    if not (pins := [pin for pin in shapes if pin]):
        raise refusal("no_pins", spot)
    if len(pins) < len(shapes):
        findings.note("not_pins", spot, str(len(shapes) - len(pins)))
    headers = list(dict.fromkeys(["lat", "lon", *(header for pin in pins for header in pin)]))[
        :_MOST_PROPERTIES
    ]
    rows: list[Sequence[Cell]] = [headers, *([pin.get(header, "") for header in headers] for pin in pins)]
    return Grid(spot, filled_rows(enumerate(rows), spot), is_map=True)


def _pins(content: bytes, spot: Spot) -> Iterator[Pin] | None:
    if content.startswith(b"PK\x03\x04"):
        archive = unzipped(content, spot)
        documents = [name for name in archive.namelist() if name.lower().endswith(".kml")]
        return (
            (pin for name in documents for pin in _xml_pins(archive.read(name), spot)) if documents else None
        )
    if _XML.match(content[:2000].replace(b"\x00", b"").decode("ascii", "ignore")):
        return _xml_pins(content, spot)
    if is_geojson(content):
        whole = json.loads(decode(content, spot))
        return map(_feature, whole if isinstance(whole, list) else whole.get("features", [whole]))
    return None


def _xml_pins(content: bytes, spot: Spot) -> Iterator[Pin]:
    declared = _ENCODING.search(content[:100])  # but an editor keeps “UTF-8” there, however it saves the file
    text = (content.decode(declared[1].decode()) if declared else decode(content, spot)).lstrip()
    if "<!ENTITY" in text:  # no map has any, and they can swell without bound
        raise refusal("unreadable", spot)
    for _event, element in iterparse(io.StringIO(text)):
        tag = element.tag.rpartition("}")[2]
        if tag in ("Placemark", "wpt", "trk", "rte"):
            yield _placemark(element) if tag == "Placemark" else _waypoint(element) if tag == "wpt" else {}
            element.clear()


def _placemark(element: Element) -> Pin:
    if len(points := element.findall(".//{*}Point/{*}coordinates")) != 1:
        return {}
    lon, lat, *_height = (points[0].text or "").split(",")
    extras = {data.get("name"): data.findtext("{*}value") for data in element.iterfind(".//{*}Data")}
    extras |= {data.get("name"): data.text for data in element.iterfind(".//{*}SimpleData")}
    return _pin(lat, lon, {tag: element.findtext(f"{{*}}{tag}") for tag in ("name", "address")} | extras)


def _waypoint(element: Element) -> Pin:
    return _pin(element.get("lat"), element.get("lon"), {"name": element.findtext("{*}name")})


def _feature(feature: dict[str, Any]) -> Pin:
    shape = feature.get("geometry") or {}
    points = {"Point": [shape.get("coordinates")], "MultiPoint": shape.get("coordinates")}
    if len(found := points.get(shape.get("type", "")) or []) != 1 or not found[0]:
        return {}
    return _pin(found[0][1], found[0][0], feature.get("properties") or {})


def _pin(lat: object, lon: object, properties: dict[Any, Any]) -> Pin:
    """The pin is where it stands, whatever coordinates were copied into its properties."""
    pin = {tidy(str(header)): _cell(value) for header, value in properties.items() if _cell(value) != ""}
    kept = {h: cell for h, cell in pin.items() if not ((found := meaning(h)) and found.field in PLACE)}
    return kept | {"lat": _cell(lat), "lon": _cell(lon)}


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return tidy(str(value)) if isinstance(value, str | bool) else ""
