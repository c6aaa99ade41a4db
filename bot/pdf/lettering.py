"""The typeface, and how any text is made to fit it."""

import unicodedata
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from reportlab.pdfbase.pdfmetrics import getFont, registerFont, stringWidth
from reportlab.pdfbase.ttfonts import TTFont

REGULAR, BOLD = "DejaVuSans", "DejaVuSans-Bold"
MONO = "DejaVuSansMono-Bold"  # its 0 and o, 1 and l cannot be confused


@cache
def load_fonts() -> None:
    """Helvetica knows only Western letters. Matplotlib ships DejaVu, but is too slow to import."""
    matplotlib = find_spec("matplotlib")
    if matplotlib is None or matplotlib.origin is None:
        raise ModuleNotFoundError("the PDFs take their fonts from matplotlib, which is not installed")
    folder = Path(matplotlib.origin).parent / "mpl-data" / "fonts" / "ttf"
    for name in (REGULAR, BOLD, MONO):
        registerFont(TTFont(name, str(folder / f"{name}.ttf")))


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
        """For text that must not be cut."""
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
        return text if self.width(text) <= width else self._head(text, width - self.width("…")).rstrip() + "…"

    def _head(self, text: str, width: float) -> str:
        for count, letter in enumerate(text):
            width -= self.width(letter)
            if width < 0:
                return text[:count]
        return text
