"""A plan made by hand beside Reparto's, in the same words on paper and on the terminal."""

from collections.abc import Callable
from dataclasses import dataclass
from math import ceil

from bot.language import Text, _, joined
from bot.wording.findings import clipped, decimal, ratio
from planner.hand_plan import BrokenLimit, Score
from planner.problem import Problem

SIDES = (_("By hand"), _("Reparto"))

_MEASURES: tuple[tuple[Text, Callable[[Score], Text | None]], ...] = (
    (_("Distance driven (km)"), lambda side: decimal(side.km, 1)),
    (_("km per cylinder delivered"), lambda side: ratio(side.km, side.units, 3)),
    (_("Fuel, estimated (litres)"), lambda side: None if side.litres is None else decimal(side.litres, 1)),
    (_("Cylinders delivered"), lambda side: decimal(side.units, 0)),
    (_("Cylinders short of the need"), lambda side: decimal(side.short_units, 0)),
    (_("Cylinders beyond the need"), lambda side: decimal(side.extra_units, 0)),
    (_("Urgent stations with no delivery"), lambda side: decimal(len(side.urgent_unserved), 0)),
    (_("Trucks that go out"), lambda side: decimal(side.trucks, 0)),
    (_("Trips"), lambda side: decimal(side.trips, 0)),
    (_("Stops"), lambda side: decimal(side.stops, 0)),
    (_("Last truck back after (h:mm)"), lambda side: joined("", [_duration(side.last_home_minute)])),
    (_("Limits broken"), lambda side: decimal(len(side.broken), 0)),
)


@dataclass(frozen=True)
class Against:
    """A plan made by hand and Reparto's, scored on the same problem."""

    problem: Problem
    by_hand: Score
    ours: Score

    def measures(self) -> list[list[Text]]:
        """A row per measure: its label, and its value on each side."""
        rows = ((label, value(self.by_hand), value(self.ours)) for label, value in _MEASURES)
        return [[label, theirs, ours] for label, theirs, ours in rows if theirs and ours]

    def verdict(self) -> Text:
        """Which drives less. The cylinders go with the km, lest a shorter drive hide a smaller delivery."""
        theirs, ours = self.by_hand, self.ours
        saved = round(theirs.km - ours.km, 1)
        if saved > 0:
            percent = round(100 * saved / theirs.km)
            km = _("Reparto drives {km} km less ({percent}%).", km=decimal(saved, 1), percent=percent)
        elif saved < 0:
            km = _("The plan made by hand drives {km} km less.", km=decimal(-saved, 1))
        else:
            km = _("Both drive the same distance.")
        units = _(
            "It is not the same load: {theirs} cylinders by hand, {ours} by Reparto.",
            theirs=theirs.units,
            ours=ours.units,
        )
        return joined(" ", [km, None if theirs.units == ours.units else units])

    def heading(self) -> Text:
        """What stands over the list of limits broken."""
        if self.by_hand.broken:
            return _("The plan made by hand breaks these limits:")
        return _("The plan made by hand breaks no limit.")

    def breaches(self) -> list[Text]:
        """A sentence for each limit that the plan made by hand breaks."""
        labels = self.labels()
        return [_breach(breach, labels.get(breach.station or "")) for breach in self.by_hand.broken]

    def labels(self) -> dict[str, str]:
        """Each station's name, by its id."""
        return {s.id: f"{clipped(s.name)} ({s.id})" if s.name else s.id for s in self.problem.stations}


def _breach(breach: BrokenLimit, station: str | None) -> Text:
    truck, found, limit = breach.truck, float(breach.found or 0), float(breach.limit or 0)
    over = ceil(found - limit)
    return {
        "load": _(
            "Truck {truck} carries {found} on trip {trip}, but its capacity is {limit}.",
            truck=truck,
            trip=breach.trip,
            found=found,
            limit=limit,
        ),
        "shift": _("Truck {truck} is back {n} min after the shift ends.", truck=truck, n=over),
        "hours": _(
            "Truck {truck} reaches station {station} {n} min after it closes.",
            truck=truck,
            station=station,
            n=over,
        ),
        "wrong_truck": _("Truck {truck} may not serve station {station}.", truck=truck, station=station),
        "capacity": _(
            "Station {station} would hold {found}, but its capacity is {limit}.",
            station=station,
            found=found,
            limit=limit,
        ),
        "depot_stock": _("It takes {found} cylinders, but the depot has {limit}.", found=found, limit=limit),
        "fuel": _("It burns {found} litres of fuel, but there are {limit}.", found=found, limit=limit),
    }[breach.rule]


def _duration(minutes: float) -> str:
    return "{}:{:02}".format(*divmod(round(minutes), 60))
