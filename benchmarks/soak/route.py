"""A route, as a driver reads it off the phone."""

import re
from dataclasses import dataclass, field
from datetime import date, datetime

from benchmarks.soak.world import at
from bot.demo.telegram import Sent

HEADING = re.compile(r"🚚 \w+ \w+ · (?P<day>.+) · rev\. (?P<revision>\d+)")
_ROW = re.compile(
    r"^(?:TRIP|VIAJE) (?P<trip>\d+)(?:: (?:load|cargue) (?P<load>\d+))?"
    r"|^(?:Load|Cargue) (?P<at_depot>\d+) (?:at the depot|en el depósito)"
    r"|^(?:Take|Recoja) (?P<fetch>\d+) (?:off truck|del camión) (?P<giver>\w+)"
    r"|^(?P<number>\d+)\. \w+ (?P<station>\w+)\n"
    r"(?:(?:Leave|Deje) (?P<units>\d+), \D+(?P<hour>\d\d):(?P<minute>\d\d)"
    r"(?:\n(?:Collect|Recoja) (?P<collect>\d+))?)?",
    re.M,
)


@dataclass(frozen=True)
class ShownStop:
    number: int
    station: str
    units: int  # 0 once the route shows it as made or cancelled
    trip: int
    collect: int = field(compare=False)
    due: datetime | None = field(compare=False)
    button: str | None = field(compare=False)


@dataclass
class ShownTrip:
    at_depot: int = 0
    off_trucks: dict[str, int] = field(default_factory=dict)


@dataclass
class ShownRoute:
    """One revision, which may come in several messages."""

    stops: dict[int, ShownStop] = field(default_factory=dict)
    trips: dict[int, ShownTrip] = field(default_factory=dict)

    def read(self, message: Sent, day: date) -> None:
        trip = max(self.trips, default=1)
        for row in _ROW.finditer(message.text):
            if row["trip"]:
                trip = int(row["trip"])
                self.trips[trip] = ShownTrip(int(row["load"] or 0))
            elif row["at_depot"]:
                self.trips[trip].at_depot = int(row["at_depot"])
            elif row["fetch"]:
                self.trips[trip].off_trucks[row["giver"]] = int(row["fetch"])
            else:
                self.stops[int(row["number"])] = _stop(row, message, day, trip)


def _stop(row: re.Match[str], message: Sent, day: date, trip: int) -> ShownStop:
    number, units, collect = (int(row[name] or 0) for name in ("number", "units", "collect"))
    due = at(day, int(row["hour"]) + int(row["minute"]) / 60) if units else None
    button = next((data for label, data in message.buttons.items() if f"✅ {number} " in label), None)
    return ShownStop(number, row["station"], units, trip, collect, due, button)
