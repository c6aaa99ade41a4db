"""Streets under a map, and trips along them. Streets are thin and grey, so a black route stands out."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from reportlab.lib.colors import Color, black, white
from reportlab.pdfgen.canvas import Canvas

from bot.pdf.lettering import Type, printable
from bot.pdf.sheet import GREY, PALE
from planner.problem import Floats
from storage.streets.lines import Street, simplified

LIGHT = Color(0.74, 0.74, 0.74)
STROKES = ((0.9, PALE), (0.55, PALE), (0.4, LIGHT), (0.25, LIGHT))  # by rank
NAME = Type(6)
MOST_NAMES = 14
ARROW_EVERY = 90
_GRID = 4  # to a point: whole numbers take half the bytes of decimals


class _Name(NamedTuple):
    text: str
    centre: Floats
    along: Floats  # rightwards, of length 1

    def outline(self) -> Floats:
        half = NAME.width(self.text) / 2
        return self.centre + np.linspace(-half, half, 12)[:, None] * self.along


def draw_lines(canvas: Canvas, lines: Sequence[Floats], width: float, colour: Color, dash: float = 0) -> None:
    """Strokes the lines, in as few bytes as look the same."""
    if not lines:
        return
    canvas.saveState()
    canvas.scale(1 / _GRID, 1 / _GRID)
    canvas.setLineWidth(width * _GRID)
    canvas.setStrokeColor(colour)
    canvas.setLineJoin(1)
    canvas.setDash([dash * _GRID] if dash else [])
    for line in simplified(lines, 0.4):
        first, *rest = (f"{x} {y}" for x, y in (line * _GRID).round().astype(int).tolist())
        canvas.addLiteral(" ".join([f"{first} m", *(f"{corner} l" for corner in rest)]))
    canvas.addLiteral("S")
    canvas.restoreState()


def draw_streets(canvas: Canvas, streets: Sequence[Street]) -> None:
    """Draws streets whose points are on the paper already, the main ones on top."""
    for rank, stroke in reversed(list(enumerate(STROKES))):
        draw_lines(canvas, [street.points for street in streets if street.rank == rank], *stroke)


def draw_arrowhead(canvas: Canvas, tip: Floats, along: Floats, size: float = 5) -> None:
    """A black head with its tip there, pointing along that unit vector."""
    across = 0.46 * size * np.array([-along[1], along[0]])
    path = canvas.beginPath()
    path.moveTo(*tip.round(1))
    path.lineTo(*(tip - size * along + across).round(1))
    path.lineTo(*(tip - size * along - across).round(1))
    canvas.setFillColor(black)
    canvas.drawPath(path, stroke=0, fill=1)


def draw_directions(canvas: Canvas, legs: Sequence[Floats], size: float) -> None:
    """Arrowheads along each leg that is long enough, but not on top of each other on a shared street."""
    taken = np.full((1, 2), -1e6)
    for leg in legs:
        length = _run(leg)[-1]
        count = 1 + int(length // ARROW_EVERY) if length > 4 * size else 0
        middles = (np.arange(count) + 0.5) * length / (count or 1)
        for tail, tip in zip(_at(leg, middles - size / 2), _at(leg, middles + size / 2), strict=True):
            if _gap(tip[None], taken) > 2.5 * size:
                draw_arrowhead(canvas, tip, (tip - tail) / (np.hypot(*(tip - tail)) or 1), size)
                taken = np.vstack([taken, tip])


def _run(line: Floats) -> Floats:
    return np.append(0, np.cumsum(np.hypot(*np.diff(line, axis=0).T)))


def _at(line: Floats, distances: Floats) -> Floats:
    run = _run(line)
    return np.column_stack([np.interp(distances, run, axis) for axis in line.T])


def draw_names(
    canvas: Canvas, streets: Sequence[Street], legs: Sequence[Floats], pins: Floats, size: Floats
) -> None:
    """A few streets, each named once, where the name hides nothing. Those nearest the route go first."""
    route = np.concatenate([_at(leg, np.arange(0, _run(leg)[-1] + 1, 2)) for leg in legs])
    taken, named = pins, set[str]()
    for name in sorted(_places_for_names(streets), key=lambda name: _gap(name.centre[None], route)):
        outline = name.outline()
        fits = name.text not in named and ((outline > 16) & (outline < size - 16)).all()
        if fits and _gap(outline, taken) > 12 and _gap(outline, route) > 3.8:
            _letter(canvas, name)
            taken = np.concatenate([taken, outline])
            named.add(name.text)
            if len(named) == MOST_NAMES:
                return


def _places_for_names(streets: Sequence[Street]) -> Iterator[_Name]:
    """On either side of each stretch that is about straight for the name's length."""
    # Not side streets, which are too close to tell apart; nor a "23", which would read as a stop.
    named = [street for street in streets if street.rank < 3 and len(street.name) > 3]
    for street, line in zip(named, simplified([street.points for street in named], 2), strict=True):
        text, steps = printable(street.name), np.diff(line, axis=0)
        lengths, width = np.hypot(*steps.T), NAME.width(text)
        for n in np.flatnonzero(lengths > max(0.7 * width, 16)):
            along = steps[n] / lengths[n] * (1 if steps[n, 0] >= 0 else -1)
            for share in np.linspace(0, 1, 3 + min(8, int(lengths[n] // (2 * width + 20))))[1:-1]:
                for side in (6.5, -6.5):
                    yield _Name(text, line[n] + share * steps[n] + side * along[::-1] * (-1, 1), along)


def _gap(some: Floats, others: Floats) -> float:
    """The least distance between the two sets of points."""
    offsets = some[:, None] - others
    return float(np.hypot(offsets[..., 0], offsets[..., 1]).min())


def _letter(canvas: Canvas, name: _Name) -> None:
    (cos, sin), width = name.along.round(3), NAME.width(name.text)
    canvas.saveState()
    canvas.transform(cos, sin, -sin, cos, *name.centre.round(1))
    canvas.setFillColor(white)
    canvas.rect(-width / 2, -3, width, 6, stroke=0, fill=1)
    canvas.setFillColor(GREY)
    canvas.setFont(NAME.font, NAME.size)
    canvas.drawCentredString(0, -2, name.text)
    canvas.restoreState()
