"""The pins of KML, KMZ, GPX and GeoJSON files, as a table like any other."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import Any
from xml.etree.ElementTree import Element, XMLPullParser

from storage.sheets.cells.delimited import decode
from storage.sheets.cells.packages import ZIP_MARK, count_elements, refusing_damage, unzipped
from storage.sheets.findings import Findings, SheetSpot, refusal
from storage.sheets.grid import Cell, Grid, filled_rows, tidy
from storage.sheets.headers.recognition import meaning
from storage.sheets.headers.vocabulary import PLACE
from storage.sheets.limits import MOST_MAP_BYTES, MOST_MAP_ELEMENTS, MOST_ROWS

Pin = dict[str, Cell]  # by header; empty for a line or an area

_XML = re.compile(r"\s*<.*?\b(kml|gpx)\b", re.DOTALL)
_ENCODING = re.compile(rb"""encoding=["'](?!utf)([\w-]+)""", re.IGNORECASE)
_GEOJSON = re.compile(rb'"type"\s*:\s*"Feature(Collection)?"')
_BLOCK_CHARACTERS = 2**16
_TEXTS = {"name": "name", "address": "address", "phoneNumber": "phone", "description": "description"}
_TEXTS |= {"desc": "description", "cmt": "comment"}  # GPX's


def is_geojson(content: bytes) -> bool:
    """Whether it is JSON that holds features."""
    text = content.replace(b"\x00", b"")
    return text.lstrip(b"\xef\xbb\xbf\xff\xfe \r\n\t")[:1] in (b"{", b"[") and bool(_GEOJSON.search(text))


def read_map(name: str, content: bytes, findings: Findings) -> Grid | None:
    """A row for each pin, or None if it is not a map file."""
    spot = SheetSpot(name)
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
    headers = list(dict.fromkeys(["lat", "lon", *(header for pin in pins for header in pin)]))
    rows: Iterable[Sequence[Cell]] = chain(
        [headers], ([pin.get(header, "") for header in headers] for pin in pins)
    )
    return Grid(spot, filled_rows(enumerate(rows), spot), is_map=True)


def _pins(content: bytes, spot: SheetSpot) -> Iterator[Pin] | None:
    if content.startswith(ZIP_MARK):
        return _kmz_pins(content, spot)
    if _XML.match(content[:2000].replace(b"\x00", b"").decode("ascii", "ignore")):
        return _xml_pins([content], spot)
    if is_geojson(content):
        return _geojson_pins(content, spot)
    return None


def _kmz_pins(content: bytes, spot: SheetSpot) -> Iterator[Pin] | None:
    archive = unzipped(content, spot)
    documents = [part for part in archive.infolist() if part.filename.lower().endswith(".kml")]
    if not documents:
        return None
    if sum(part.file_size for part in documents) > MOST_MAP_BYTES:
        raise refusal("too_big_unpacked", spot, MOST_MAP_BYTES // 2**20)
    return _xml_pins([archive.read(part) for part in documents], spot)


def _geojson_pins(content: bytes, spot: SheetSpot) -> Iterator[Pin]:
    if content.count(b"[") + content.count(b"{") + content.count(b",") // 2 > MOST_MAP_ELEMENTS:
        raise refusal("too_many_elements", spot, MOST_MAP_ELEMENTS)
    whole = json.loads(decode(content, spot))
    features = whole if isinstance(whole, list) else whole.get("features", [whole])
    return map(_feature, features)


def _xml_pins(documents: Sequence[bytes], spot: SheetSpot) -> Iterator[Pin]:
    if sum(map(count_elements, documents)) > MOST_MAP_ELEMENTS:
        raise refusal("too_many_elements", spot, MOST_MAP_ELEMENTS)
    for document in documents:
        for element in _elements(document, spot):
            tag = element.tag.rpartition("}")[2]
            if tag == "Placemark":
                yield _placemark(element)
            elif tag == "wpt":
                yield _pin(element.get("lat"), element.get("lon"), _texts(element))
            elif tag in ("trk", "rte"):
                yield {}
            if tag in ("Placemark", "wpt", "trkpt", "rtept"):
                element.clear()


def _elements(document: bytes, spot: SheetSpot) -> Iterator[Element]:
    """Each as it ends."""
    declared = _ENCODING.search(document[:100])  # but an editor keeps “UTF-8” there, however it saves
    text = (document.decode(declared[1].decode()) if declared else decode(document, spot)).lstrip()
    if "<!ENTITY" in text:  # no map has any, and they can swell without bound
        raise refusal("unreadable", spot)
    parser: Any = XMLPullParser()
    for start in range(0, len(text), _BLOCK_CHARACTERS):
        parser.feed(text[start : start + _BLOCK_CHARACTERS])
        yield from (element for _event, element in parser.read_events())
    parser.close()
    yield from (element for _event, element in parser.read_events())


def _placemark(element: Element) -> Pin:
    if len(points := element.findall(".//{*}Point/{*}coordinates")) != 1:
        return {}
    lon, lat, *_height = (points[0].text or "").split(",")
    extras = {data.get("name"): data.findtext("{*}value") for data in element.iterfind(".//{*}Data")}
    extras |= {data.get("name"): data.text for data in element.iterfind(".//{*}SimpleData")}
    return _pin(lat, lon, {**_texts(element), **extras})


def _texts(element: Element) -> dict[Any, str]:
    return {header: text for tag, header in _TEXTS.items() if (text := element.findtext(f"{{*}}{tag}"))}


def _feature(feature: dict[str, Any]) -> Pin:
    """The pin of a GeoJSON feature. It is empty unless the feature is a single point."""
    shape = feature.get("geometry") or {}
    points = shape.get("coordinates")
    if shape.get("type") == "Point":
        points = [points]
    elif shape.get("type") != "MultiPoint":
        return {}
    if not points or len(points) != 1 or not points[0]:
        return {}
    lon, lat = points[0][0], points[0][1]
    return _pin(lat, lon, feature.get("properties") or {})


def _pin(lat: object, lon: object, properties: dict[Any, Any]) -> Pin:
    """The pin is where it stands, whatever coordinates were copied into its properties."""
    pin = {tidy(str(header)): _cell(value) for header, value in properties.items() if _cell(value) != ""}
    kept = {h: cell for h, cell in pin.items() if not ((found := meaning(h)) and found.field in PLACE)}
    return kept | {"lat": _cell(lat), "lon": _cell(lon)}


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    if value is None:
        return ""
    return tidy(str(value))
