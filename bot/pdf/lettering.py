"""The typeface, and how any text is made to fit it."""

import unicodedata
from collections.abc import Iterator
from functools import cache
from importlib.resources import as_file, files
from itertools import groupby
from typing import NamedTuple

from reportlab.pdfbase.pdfmetrics import getFont, registerFont, stringWidth
from reportlab.pdfbase.ttfonts import TTFont

REGULAR, BOLD = "DejaVuSans", "Vera-Bold"


class _Bold(TTFont):  # type: ignore[misc]
    """ReportLab's own Vera Bold, from which DejaVu was drawn. A letter that it lacks is set in the regular.

    ReportLab embeds a font as numbered subsets. Here a subset is a font and one of that font's numbers.
    """

    def __init__(self, regular: TTFont) -> None:
        super().__init__(BOLD, "VeraBd.ttf")
        self._regular = regular

    def _runs(self, text: str) -> Iterator[tuple[TTFont, str]]:
        for is_own, letters in groupby(text, lambda letter: ord(letter) in self.face.charToGlyph):
            yield self if is_own else self._regular, "".join(letters)

    def stringWidth(self, text: str, size: float, encoding: str = "utf8") -> float:  # noqa: N802
        return float(sum(TTFont.stringWidth(font, run, size) for font, run in self._runs(text)))

    def splitString(self, text: str, doc: object) -> list[tuple[tuple[TTFont, int], bytes]]:  # noqa: N802
        return [
            ((font, number), codes)
            for font, run in self._runs(text)
            for number, codes in TTFont.splitString(font, run, doc)
        ]

    def getSubsetInternalName(self, subset: tuple[TTFont, int] | int, doc: object) -> str:  # noqa: N802
        font, number = subset if isinstance(subset, tuple) else (self, subset)
        return str(TTFont.getSubsetInternalName(font, number, doc))


@cache
def load_fonts() -> None:
    """Registers the two faces. ReportLab's default, Helvetica, knows only Western letters."""
    with as_file(files("ziafont") / "fonts" / "DejaVuSans.ttf") as path:
        regular = TTFont(REGULAR, str(path))
    registerFont(regular)
    registerFont(_Bold(regular))


@cache
def _glyphs() -> frozenset[int]:
    """Emoji are left out: ReportLab writes a malformed character map for anything past 16 bits."""
    return frozenset(code for code in getFont(REGULAR).face.charToGlyph if code <= 0xFFFF)


def printable(text: str) -> str:
    """On one line, without invisible characters, and with a plain sign for each that the font lacks."""
    text = " ".join(unicodedata.normalize("NFC", text).split())
    if text.isascii() and text.isprintable():
        return text
    return "".join(letter if ord(letter) in _glyphs() else "?" for letter in text if letter.isprintable())


class Type(NamedTuple):
    size: float
    font: str = REGULAR

    @property
    def leading(self) -> float:
        return self.size * 1.25

    def width(self, text: str) -> float:
        return float(stringWidth(text, self.font, self.size))

    def shrunk(self, text: str, width: float) -> "Type":
        """This type, made small enough for a text that must not be cut to fit that width."""
        return self._replace(size=self.size * width / max(self.width(text), width))

    def wrap(self, text: str, width: float, most: int) -> list[str]:
        """At most `most` lines, the last ending in an ellipsis if text is left over."""
        lines: list[str] = []
        while self.width(text) > width and len(lines) < most - 1:
            head = self._head(text, width)
            end = text.rfind(" ", 0, len(head) + 1)
            lines.append(head[:end] if end > 0 else head)
            text = text[len(lines[-1]) :].lstrip()
        return [*lines, self.clip(text, width)]

    def clip(self, text: str, width: float) -> str:
        """The text, cut with an ellipsis if it is wider than that."""
        return text if self.width(text) <= width else self._head(text, width - self.width("…")).rstrip() + "…"

    def _head(self, text: str, width: float) -> str:
        for count, letter in enumerate(text):
            width -= self.width(letter)
            if width < 0:
                return text[:count]
        return text
