"""One station's stock over the last weeks, as the bars and dots of an SVG."""

from typing import NamedTuple

from bot.board.cover import Cover
from bot.depot.state import Depot
from bot.review import period
from bot.review.station import StationDay, station_history

DAYS = 21
TOP, FLOOR = 14, 170  # pixels down the picture


class DayColumn(NamedTuple):
    day: StationDay
    x: str  # a percentage of the width
    stock: int  # this and the next are heights in the picture
    counts: list[int]
    delivered: int


class Chart(NamedTuple):
    columns: list[DayColumn]
    levels: list[tuple[int, int]]  # height and units, for the axis
    target: int
    target_units: int
    floor: int = FLOOR


def draw(depot: Depot, cover: Cover) -> Chart:
    """Lays out a station's recent stock, counts and deliveries as a chart."""
    past = station_history(depot, cover.station, period.ending(depot.today, DAYS))
    target = depot.settings.target(past.daily_use)
    counted = (units for day in past.days for _at, units in day.counts)
    most = max(10, target, *counted, *(day.closing_stock or 0 for day in past.days))
    step = 10 ** (len(str(most)) - 1)
    top: int = -(-most // step) * step

    def height(units: int) -> int:
        return round(FLOOR - (FLOOR - TOP) * units / top)

    columns = [
        DayColumn(
            day,
            f"{100 * (number + 0.5) / len(past.days):.2f}%",
            height(day.closing_stock or 0),
            [height(units) for _at, units in day.counts],
            sum(visit.units for visit in day.visits),
        )
        for number, day in enumerate(past.days)
    ]
    return Chart(columns, [(height(units), units) for units in (0, top // 2, top)], height(target), target)
