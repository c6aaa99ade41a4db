"""A map for black-and-white printers: routes are told apart by the numbers on their stops, not by colour."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np
from reportlab.lib.colors import black, white
from reportlab.platypus import Flowable

from bot.pdf.geography import Geography, bow, spread
from bot.pdf.lettering import BOLD, REGULAR, Type
from bot.pdf.sheet import GREY, PALE, WIDTH
from bot.pdf.street_layer import draw_arrowhead, draw_directions, draw_lines, draw_names, draw_streets
from planner.problem import Floats
from planner.roads import DEPOT

MOST_LABELS = 140  # beyond this, numbered pins would hide the routes
RADIUS = 6.0
BORDER = 26
SMALLEST_SPAN_KM = 0.5


class StopPin(NamedTuple):
    """A stop as the map marks it."""

    place: int
    label: str
    urgent: bool


class _View(NamedTuple):
    centre: Floats  # km
    scale: float  # the paper's points per km
    size: Floats

    @classmethod
    def of(cls, shown: Floats, size: Floats) -> Self:
        low, high = shown.min(axis=0), shown.max(axis=0)
        scale = ((size - 2 * BORDER) / np.maximum(high - low, SMALLEST_SPAN_KM)).min()
        return cls((low + high) / 2, float(scale), size)

    def on_paper(self, points: Floats) -> Floats:
        return (points - self.centre) * self.scale + self.size / 2

    def corners(self) -> Floats:
        return self.centre + np.array([-self.size, self.size]) / (2 * self.scale)


class RouteMap(Flowable):  # type: ignore[misc]
    """A map of one truck's trips, or with no `truck` of the whole fleet's."""

    def __init__(
        self,
        geography: Geography,
        trips: Sequence[Sequence[StopPin]],
        height: float,
        missed: Sequence[int] = (),
        truck: str | None = None,
    ) -> None:
        super().__init__()
        self.geography, self.trips, self.missed, self.truck = geography, trips, missed, truck
        self.width, self.height = WIDTH, height
        self.pins = [pin for trip in trips for pin in trip]
        self.labelled = len(self.pins) + len(missed) <= MOST_LABELS

    def draw(self) -> None:
        """Called by ReportLab, once the map has its place on the page."""
        marked = [DEPOT, *(pin.place for pin in self.pins), *self.missed]
        places, driven = self.geography.points, self.geography.trips(self.truck)
        shown = [places[marked] if self.pins else places, *(leg for trip in driven for leg in trip)]
        view = _View.of(np.concatenate(shown), np.array([self.width, self.height]))
        points = view.on_paper(places)
        spots = points[marked]
        if self.labelled:
            gap = (2.5 if self.geography.lines else 3.8) * RADIUS  # a straight leg needs room for its arrow
            spots = spread(spots, gap, (self.width, self.height))
        if self.geography.lines:
            self._streets(view, [list(map(view.on_paper, trip)) for trip in driven], spots)
            self._leaders(points[marked], spots)
        else:
            self._bystanders(np.delete(points, marked, axis=0))
            self._routes(spots)
        self._border(view.scale)
        for pin, spot in zip(self.pins, spots[1:], strict=False):
            self._pin(pin, *spot)
        self._crosses(spots[1 + len(self.pins) :])
        self._depot(*spots[0])

    def _streets(self, view: _View, trips: Sequence[Sequence[Floats]], spots: Floats) -> None:
        streets = [s._replace(points=view.on_paper(s.points)) for s in self.geography.streets(view.corners())]
        self.canv.saveState()
        frame = self.canv.beginPath()
        frame.rect(0, 0, self.width, self.height)
        self.canv.clipPath(frame, stroke=0)
        draw_streets(self.canv, streets)
        self.canv.restoreState()
        homeward = [trip[-1] for trip in trips]
        if self.truck is None:  # every trip shares the roads from and to the depot, so those are thinner
            arrowed = [leg for trip in trips for leg in trip[1:-1]]
            weight = 1.7 if self.labelled else 0.6
            draw_lines(self.canv, [trip[0] for trip in trips], 0.45 * weight, black)
            draw_lines(self.canv, homeward, 0.45 * weight, black, dash=2)
        else:
            arrowed, weight = [leg for trip in trips for leg in trip[:-1]], 2
            draw_names(self.canv, streets, [*arrowed, *homeward], spots, view.size)
            draw_lines(self.canv, homeward, 1.3, black, dash=2.5)
        draw_lines(self.canv, arrowed, weight, black)
        if self.labelled:
            draw_directions(self.canv, arrowed, 4 * weight)

    def _leaders(self, points: Floats, spots: Floats) -> None:
        """A pin that was pushed aside points to where its station is."""
        self._stroke(0.5, black)
        self.canv.setFillColor(white)
        for point, spot in zip(points.round(1), spots.round(1), strict=True):
            if math.dist(point, spot) > RADIUS:
                self.canv.line(*point, *spot)
                self.canv.circle(*point, 1.5, fill=1)

    def _border(self, scale: float) -> None:
        self._stroke(0.5, GREY)
        self.canv.rect(0, 0, self.width, self.height)
        if self.geography.surveyed:
            km = _round_length(90 / scale)
            end = 8 + km * scale
            self.canv.setFillColor(white)  # or streets would run through the lettering
            self.canv.rect(4, 3, end + 34, 11, stroke=0, fill=1)
            self.canv.rect(self.width - 24, self.height - 15, 21, 12, stroke=0, fill=1)
            self.canv.setFillColor(black)
            self._stroke(0.8, black)
            self.canv.lines([(8, 7, end, 7), (8, 7, 8, 11), (end, 7, end, 11)])
            self.canv.setFont(REGULAR, 7)
            self.canv.drawString(end + 4, 6, f"{km:g} km" if km >= 1 else f"{km * 1000:g} m")
            self.canv.drawRightString(self.width - 6, self.height - 12, "↑ N")

    def _bystanders(self, points: Floats) -> None:
        """Stations with no stop give bearings, until there are so many that they only spend toner."""
        inside = points[((points > 4) & (points < (self.width - 4, self.height - 4))).all(axis=1)]
        if len(inside) <= MOST_LABELS:
            self._stroke(2.6, PALE)
            self.canv.setLineCap(1)  # a round-ended stub is a dot, for a fifth of a circle's bytes
            self.canv.lines([(x, y, x + 0.1, y) for x, y in inside.round(1).tolist()])
            self.canv.setLineCap(0)

    def _routes(self, spots: Floats) -> None:
        """Every trip shares the way to and from the depot, so those legs are drawn faint, and first."""
        ends = np.cumsum([1, *map(len, self.trips)])
        trips = [spots[start:end] for start, end in pairwise(ends)]
        weight = 1 if self.labelled else 0.4
        faint = (0.5 * weight, PALE) if len(trips) > 3 else (0.7, GREY)
        self._stroke(*faint)
        self.canv.lines([(*spots[0], *trip[0]) for trip in trips])
        self._stroke(*faint, dash=(2, 2))
        self.canv.lines([(*trip[-1], *spots[0]) for trip in trips])
        self._stroke(1.1 * weight, black)
        for start, end in (leg for trip in trips for leg in pairwise(trip)):
            if self.labelled:
                self._arrow(start, bow(start, end, spots, RADIUS + 3), end)
            else:
                self.canv.line(*start, *end)

    def _arrow(self, start: Floats, control: Floats, end: Floats) -> None:
        self.canv.bezier(*start, *(start + 2 * control) / 3, *(end + 2 * control) / 3, *end)
        along = (end - control) / (math.dist(control, end) or 1)
        draw_arrowhead(self.canv, end - RADIUS * along, along)

    def _pin(self, pin: StopPin, x: float, y: float) -> None:
        self._stroke(0.8 if self.labelled else 0.4, black)
        self.canv.setFillColor(black if pin.urgent else white)
        self.canv.circle(x, y, RADIUS if self.labelled else 1.4, fill=1)
        if self.labelled:
            size = Type(7.5, BOLD).shrunk(pin.label, 1.55 * RADIUS).size
            self.canv.setFillColor(white if pin.urgent else black)
            self.canv.setFont(BOLD, size)
            self.canv.drawCentredString(x, y - 0.36 * size, pin.label)

    def _crosses(self, points: Floats) -> None:
        arm = 3 if self.labelled else 1.2
        self._stroke(0.4 * arm, black)
        self.canv.lines([(x - arm, y - rise, x + arm, y + rise) for x, y in points for rise in (arm, -arm)])

    def _depot(self, x: float, y: float) -> None:
        self._stroke(1.4, black)
        self.canv.setFillColor(white)
        self.canv.rect(x - 7, y - 7, 14, 14, fill=1)
        self.canv.setFillColor(black)
        self.canv.setFont(BOLD, 9)
        self.canv.drawCentredString(x, y - 3.2, "D")

    def _stroke(self, width: float, colour: object, dash: Sequence[float] = ()) -> None:
        self.canv.setLineWidth(width)
        self.canv.setStrokeColor(colour)
        self.canv.setDash(list(dash))


def _round_length(most: float) -> float:
    power = 10.0 ** math.floor(math.log10(most))
    return max(step * power for step in (1, 2, 5) if step == 1 or step * power <= most)
