"""An OpenStreetMap file as a stream of the elements that matter to a truck or to a map."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal

import osmium

from storage.streets.rules import OBSTACLE_KEYS

LAKE_TAGS = (("natural", "water"), ("landuse", "reservoir"), ("waterway", "riverbank"), ("waterway", "dock"))

_COMPRESSIONS = {b"\x1f\x8b": "osm.gz", b"BZh": "osm.bz2"}

MapTrouble = Literal["not_a_map", "damaged", "elsewhere"]


class MapError(Exception):
    """A map file that cannot be used."""

    def __init__(self, trouble: MapTrouble) -> None:
        super().__init__(trouble)
        self.trouble = trouble


def elements(path: Path) -> Iterator[Any]:
    """The nodes, and then the ways and lakes. osmium sifts out the rest without waking Python."""
    form, name = _format(path), str(path.resolve())
    file: osmium.io.File | osmium.io.FileBuffer
    if name.isascii():
        file = osmium.io.File(name, form)
    else:  # on Windows osmium cannot open such a path, so it is handed the bytes
        content = path.read_bytes()
        file = osmium.io.FileBuffer(content, form)

    processor = osmium.FileProcessor(file, osmium.osm.NODE | osmium.osm.WAY)
    processor.with_areas(osmium.filter.TagFilter(*LAKE_TAGS))
    for kind, wanted in (
        (osmium.osm.NODE, osmium.filter.KeyFilter("place", *OBSTACLE_KEYS)),
        (osmium.osm.WAY, osmium.filter.KeyFilter("highway", "waterway", "natural")),
        (osmium.osm.AREA, osmium.filter.TagFilter(*LAKE_TAGS)),
    ):
        wanted.enable_for(kind)
        processor.with_filter(wanted)
    try:
        yield from processor
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        raise MapError("damaged") from error


def _format(path: Path) -> str:
    """By content: a download is often renamed, and a failed one is often a web page."""
    with path.open("rb") as file:
        head = file.read(1024)
    if b"OSMHeader" in head[:32]:
        return "pbf"
    if b"<osm" in head:
        return "osm"
    for mark, name in _COMPRESSIONS.items():
        if head.startswith(mark) and ".osm" in path.name:
            return name
    raise MapError("not_a_map")
