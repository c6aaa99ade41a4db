"""The map of all the routes, and the small print under it."""

from collections.abc import Iterator, Sequence

from reportlab.platypus import Flowable, Spacer

from bot.depot.names import listing
from bot.language import Text, _, joined
from bot.pdf.geography import Geography
from bot.pdf.route_map import MOST_LABELS, RouteMap, StopPin
from bot.pdf.sheet import NOTE, Sheet, height_of
from bot.planning.day_plan import DayPlan
from bot.planning.runs import Run
from bot.roads.plane import CREDIT
from bot.wording.findings import clipped, decimal


def fleet_map(
    sheet: Sheet, day_plan: DayPlan, runs: Sequence[Run], geography: Geography, height: float
) -> list[Flowable]:
    """Every truck's route on one map, which with its small print takes that height."""
    labels, missed = _labels(runs), _missed(day_plan)
    trips = [
        [StopPin(call.place, labels[run.truck], call.urgent) for call in load.calls]
        for run in runs
        for load in run.loads
    ]
    labelled = sum(map(len, trips)) + len(missed) <= MOST_LABELS
    notes = (
        _legend(labelled, missed, geography),
        _key(labels) if labelled else None,
        _provenance(day_plan, geography),
    )
    below = [Spacer(0, 4), *(sheet.paragraph(note, NOTE) for note in notes if note)]
    return [RouteMap(geography, trips, height - height_of(below), missed), *below]


def _missed(day_plan: DayPlan) -> list[int]:
    """The places in need at which no truck stops."""
    left = {unmet.station for unmet in day_plan.plan.unserved} - day_plan.plan.delivered().keys()
    return [place for place, station in enumerate(day_plan.problem.stations, 1) if station.id in left]


def _labels(runs: Sequence[Run]) -> dict[str, str]:
    """A number plate does not fit in a pin, so such trucks are numbered and the key names them."""
    fit = all(len(run.truck) <= 3 for run in runs)
    return {run.truck: run.truck if fit else str(number) for number, run in enumerate(runs, 1)}


def _key(labels: dict[str, str]) -> Text | None:
    renamed = [f"{label} = {clipped(truck, 16)}" for truck, label in labels.items() if label != truck]
    return _("Trucks on the map: {key}", key=clipped(", ".join(renamed), 600)) if renamed else None


def _legend(labelled: bool, missed: Sequence[int], geography: Geography) -> Text:
    if geography.lines:
        faint = _("thin black lines: the way from and to the depot")
    else:
        faint = _("in grey: other stations, and the way from and to the depot")
    signs = (
        _("D: depot"),
        _("○ stop, with its truck's number") if labelled else _("○ stop"),
        _("● under one day of cover"),
        _("× in need, but not visited") if missed else None,
        faint,
    )
    return joined(" · ", signs)


def _provenance(day_plan: DayPlan, geography: Geography) -> Text:
    detour = decimal(day_plan.problem.detour, 2)
    distances = {
        "great_circle": _("Distances are estimates: straight line × {detour}.", detour=detour),
        "table": _("Distances come from the depot's own table."),
        "osrm": _("Distances are by road, from OSRM."),
        "streets": _("Distances are along the streets."),
        "mixed": _("Distances are by road where known, and estimated from the straight line elsewhere."),
    }
    failure = day_plan.plan.search_failure
    notes = (
        distances[day_plan.distances],
        None if geography.lines else _("Lines are not roads, and crowded stops are drawn apart."),
        *_doubtful_places(day_plan, geography),
        None if geography.surveyed else _("Coordinates are missing: the map is a sketch from the distances."),
        _("The map is invented: these are not the real locations.") if day_plan.invented_map else None,
        _("Search failure: {cause}", cause=clipped(failure, 160)) if failure else None,
        CREDIT if day_plan.streets or day_plan.distances in ("streets", "osrm") else None,
    )
    return joined(" ", notes)


def _doubtful_places(day_plan: DayPlan, geography: Geography) -> Iterator[Text]:
    if geography.lines is None:
        return
    labels = {station.id: clipped(station.label) for station in day_plan.problem.stations}
    if far := [labels[station] for station in geography.lines.far]:
        yield _("Far from any road on the map: {names}.", names=listing(far, 8))
    if cut_off := [labels[station] for station in geography.lines.cut_off]:
        yield _("The map shows no way for a truck to: {names}.", names=listing(cut_off, 8))
