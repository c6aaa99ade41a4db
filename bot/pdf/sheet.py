"""The page, and the paragraphs and tables that every document is made of."""

import io
import math
import threading
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any, Literal, NamedTuple
from xml.sax.saxutils import escape

from reportlab import rl_config
from reportlab.lib.colors import Color, black
from reportlab.lib.pagesizes import A4, LETTER
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, Flowable, Frame, PageTemplate, Paragraph, Table

from bot.language import Language, Text, _, spell
from bot.pdf.lettering import BOLD, REGULAR, Type, load_fonts, printable

rl_config.useA85 = False  # ASCII armour makes a file a quarter larger, and slower to write

PAGE = (A4[0], LETTER[1])  # the narrower width and the shorter height: unscaled on either paper
MARGIN = 14 * mm
WIDTH, HEIGHT = PAGE[0] - 2 * MARGIN, PAGE[1] - 2 * MARGIN - 8 * mm
PADDING = 3
GUTTER = 6
HALF_WIDTH = (WIDTH - GUTTER) / 2

GREY, PALE = Color(0.35, 0.35, 0.35), Color(0.62, 0.62, 0.62)  # dark enough for a tired cartridge

BODY = ParagraphStyle("body", fontName=REGULAR, fontSize=9, leading=12, bulletFontName=REGULAR)
ITEM = ParagraphStyle("item", BODY, leftIndent=12, spaceAfter=1.5, bulletText="•")
NOTE = ParagraphStyle("note", BODY, fontSize=7.5, leading=10, textColor=GREY)
HEADING = ParagraphStyle("heading", BODY, fontName=BOLD, fontSize=10.5, leading=16, spaceBefore=9)
TITLE = ParagraphStyle("title", BODY, fontName=BOLD, fontSize=18, leading=25)
HEADINGS = Type(6.5)

Rule = tuple[Any, ...]  # one command of a ReportLab table style

_ONE_AT_A_TIME = threading.Lock()  # ReportLab's fonts are global, and embedding one moves its read position


class Column(NamedTuple):
    """One column of a table: its heading, its width and how its cells are set."""

    heading: object
    width: float
    align: Literal["LEFT", "CENTER", "RIGHT"] = "RIGHT"
    type: Type = Type(9)
    lines: int = 1  # bounded, so that no row can outgrow a page


@dataclass(frozen=True)
class Sheet:
    """Sets text in one language. Nothing given to it is ever read as markup."""

    language: Language

    def say(self, value: object) -> str:
        """The value in this sheet's language, on one line, in letters that the font has."""
        return "" if value is None else printable(spell(value, self.language))

    def paragraph(self, value: object, style: ParagraphStyle = BODY) -> Paragraph:
        """Running text, which wraps."""
        return Paragraph(escape(self.say(value)), style)

    def table(
        self, columns: Sequence[Column], rows: Iterable[Sequence[object]], rules: Iterable[Rule] = ()
    ) -> Table:
        """Rows under ruled headings. A cell that is a tuple holds several texts, one under another."""
        headings = [self._cell(c.heading, c._replace(type=HEADINGS, lines=2)) for c in columns]
        cells = [[self._cell(*pair) for pair in zip(row, columns, strict=True)] for row in rows]
        style = [*_ruling(columns), *rules]
        widths = [column.width for column in columns]
        return Table([headings, *cells], widths, style=style, repeatRows=1, hAlign="LEFT")

    def paired_table(
        self, columns: Sequence[Column], rows: Sequence[Sequence[object]], rules: Iterable[Rule] = ()
    ) -> Table:
        """The first half of the rows beside the second. The columns add up to HALF_WIDTH."""
        half, size = math.ceil(len(rows) / 2), len(columns)
        pairs = zip_longest(rows[:half], rows[half:], fillvalue=(None,) * size)
        lines = [(*left[:size], None, *right[:size]) for left, right in pairs]
        divider = ("LINEAFTER", (size, 0), (size, -1), 0.8, black)
        return self.table([*columns, Column(None, GUTTER, type=HEADINGS), *columns], lines, [*rules, divider])

    def headline(self, figures: Sequence[tuple[object, object]]) -> Table:
        """A row of large figures across the page. Each is a label and a value."""
        width = WIDTH / len(figures)
        values = [self.say(value) for _label, value in figures]
        labels = ["\n".join(Type(7.5).wrap(self.say(label), width - 14, 3)) for label, _value in figures]
        size = min(Type(19, BOLD).shrunk(value, width - 10).size for value in values)
        style = [
            ("FONT", (0, 0), (-1, 0), BOLD, size, 23),
            ("FONT", (0, 1), (-1, 1), REGULAR, 7.5, 9.5),
            ("ALIGN", (0, 0), (-1, -1), "CENTER"),
            ("VALIGN", (0, 0), (-1, -1), "TOP"),
            ("TOPPADDING", (0, 1), (-1, 1), 0),
            ("BOTTOMPADDING", (0, 1), (-1, 1), 6),
            ("LINEBEFORE", (1, 0), (-1, -1), 0.4, PALE),
            ("BOX", (0, 0), (-1, -1), 0.8, black),
        ]
        return Table([values, labels], width, style=style)

    def _cell(self, value: object, column: Column) -> str:
        parts = [self.say(part) for part in (value if isinstance(value, tuple) else (value,))]
        room = column.width - 2 * PADDING
        return "\n".join(
            line for part in parts if part for line in column.type.wrap(part, room, column.lines)
        )

    def document(self, title: Text, story: Iterator[Flowable], draft: bool = False) -> bytes:
        """The finished PDF. The story is lazy because measuring text needs the fonts, loaded here."""
        frame = Frame(MARGIN, MARGIN, WIDTH, HEIGHT, 0, 0, 0, 0)
        page = PageTemplate(frames=[frame], onPage=lambda canvas, _doc: self._head(canvas, title, draft))
        out = io.BytesIO()
        with _ONE_AT_A_TIME:
            load_fonts()
            BaseDocTemplate(
                out,
                pagesize=PAGE,
                pageTemplates=[page],
                title=self.say(title),
                author="Reparto",
                lang=self.language,
                initialFontName=REGULAR,
            ).build(list(story))
        return out.getvalue()

    def _head(self, canvas: Canvas, title: Text, draft: bool) -> None:
        """Pages are handed out one by one, so each says what it belongs to."""
        line, right = PAGE[1] - MARGIN - 8, MARGIN + WIDTH
        canvas.saveState()
        canvas.setFont(REGULAR, 8)
        canvas.drawString(MARGIN, line, f"Reparto · {self.say(title)}")
        canvas.drawRightString(right, line, self.say(_("Page {n}", n=canvas.getPageNumber())))
        canvas.setLineWidth(0.5)
        canvas.line(MARGIN, line - 6, right, line - 6)
        if draft:
            canvas.setLineWidth(1.5)
            canvas.rect(right - 170, line - 6, 110, 20)
            canvas.setFont(BOLD, 13)
            canvas.drawCentredString(right - 115, line - 1, self.say(_("DRAFT")))
        canvas.restoreState()


def height_of(flowables: Iterable[Flowable]) -> float:
    """The room that they take, one under another."""
    return float(
        sum(part.wrap(WIDTH, HEIGHT)[1] + part.getSpaceBefore() + part.getSpaceAfter() for part in flowables)
    )


def padded(padding: float) -> list[Rule]:
    """Above and below each row of a table, but for its headings."""
    return [(side, (0, 1), (-1, -1), padding) for side in ("TOPPADDING", "BOTTOMPADDING")]


def _ruling(columns: Sequence[Column]) -> Iterable[Rule]:
    everywhere = (0, 0), (-1, -1)
    yield "VALIGN", *everywhere, "MIDDLE"
    yield "LEFTPADDING", *everywhere, PADDING
    yield "RIGHTPADDING", *everywhere, PADDING
    for number, column in enumerate(columns):
        yield "ALIGN", (number, 0), (number, -1), column.align
        yield "FONT", (number, 1), (number, -1), column.type.font, column.type.size, column.type.leading
    yield "FONT", (0, 0), (-1, 0), HEADINGS.font, HEADINGS.size, HEADINGS.leading
    yield "VALIGN", (0, 0), (-1, 0), "BOTTOM"
    yield "LINEBELOW", (0, 1), (-1, -1), 0.25, PALE
    yield "LINEBELOW", (0, 0), (-1, 0), 0.8, black
