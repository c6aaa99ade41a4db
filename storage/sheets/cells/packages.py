"""Zipped files, and measuring the XML in them without parsing it, which is a hundred times quicker."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from storage.sheets.findings import SheetError, SheetSpot, refusal
from storage.sheets.limits import MOST_UNPACKED_BYTES

ZIP_MARK = b"PK\x03\x04"
MOST_PARTS = 10_000

_ENTRY_MARK = b"PK\x01\x02"
_BLOCK_BYTES = 2**22
_ATTRIBUTE = re.compile(rb"""([\w-]+)\s*=\s*["']([^"']*)""")


@contextmanager
def refusing_damage(spot: SheetSpot) -> Iterator[None]:
    """Makes a refusal of whatever a library raises at a damaged file, down to a Rust panic."""
    try:
        yield
    except (SheetError, GeneratorExit, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        raise refusal("unreadable", spot) from error


def unzipped(content: bytes, spot: SheetSpot) -> zipfile.ZipFile:
    """The archive, unless it would unpack to too much."""
    if content.count(_ENTRY_MARK) > MOST_PARTS:
        raise refusal("too_many_elements", spot, MOST_PARTS)
    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(part.file_size for part in archive.infolist()) > MOST_UNPACKED_BYTES:
        raise refusal("too_big_unpacked", spot, MOST_UNPACKED_BYTES // 2**20)
    return archive


def blocks(archive: zipfile.ZipFile, part: str, boundary: bytes = b"<") -> Iterator[bytes]:
    """A part's XML, a few megabytes at a time. It is cut before a `boundary`, or else before any tag."""
    rest = b""
    with archive.open(part) as stream:
        while more := stream.read(_BLOCK_BYTES):
            block = rest + more
            cut = block.rfind(boundary)
            if cut <= 0:
                cut = block.rfind(b"<")
            if cut <= 0:
                cut = len(block)
            yield block[:cut]
            rest = block[cut:]
    yield rest


def count_elements(xml: bytes) -> int:
    """About how many XML elements begin in it."""
    return xml.count(b"<") - xml.count(b"</")


def attributes(tag: bytes) -> dict[str, str]:
    """Those of one raw tag, without their prefixes."""
    return {name.decode(): value.decode(errors="replace") for name, value in _ATTRIBUTE.findall(tag)}
