"""Distances along the streets that the depot keeps."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np

from bot.depot import names
from bot.depot.state import Depot
from bot.language import Refusal, Text, _, joined, lines
from storage import network
from storage.records import DEPOT_ID, RoadTable
from storage.road_tables import MOST_PLACES
from storage.streets import kept
from storage.streets.joins import JoinFault
from storage.streets.network import FAR_KM, OFF_MAP_KM, Point
from storage.streets.street_map import StreetMap, Survey

MOST_AT_ONCE = 100  # new places that a plan will wait for, at about 15 ms each


def places(depot: Depot) -> dict[str, Point]:
    """Where the depot and each placed station are, by id, the depot first."""
    found = {DEPOT_ID: depot.settings.depot} | {s.id: s.point for s in network.stations(depot.db)}
    return {place: point for place, point in found.items() if point}


def read_map(path: Path, points: Mapping[str, Point], progress: Callable[[int], None]) -> StreetMap:
    """The streets around those places, or a refusal that says what is wrong with the file."""
    from storage.streets.map_file import MapError
    from storage.streets.reading import read_streets

    if DEPOT_ID not in points:
        raise Refusal(_("The depot has no place yet. Give it with `reparto set depot LAT,LON`."))
    if len(points) > MOST_PLACES:
        raise Refusal(_("Streets can be used for {n} stations at most.", n=MOST_PLACES - 1))
    try:
        return read_streets(path, points[DEPOT_ID], list(points.values()), progress)
    except MapError as error:
        raise Refusal(_trouble(error.trouble, path, points[DEPOT_ID])) from error


def _trouble(trouble: str, path: Path, depot: Point) -> Text:
    return {
        "not_a_map": _(
            "{file} is not an OpenStreetMap file. Nothing changed. "
            "Download your country's .osm.pbf from download.geofabrik.de.",
            file=path.name,
        ),
        "damaged": _(
            "{file} is cut off or damaged. Nothing changed. Download or copy it again.", file=path.name
        ),
        "elsewhere": _(
            "{file} has no road within {km} km of the depot, at {place}. Nothing changed. "
            "Check that it is your country's map, and check the depot's place.",
            file=path.name,
            km=OFF_MAP_KM,
            place="{},{}".format(*depot),
        ),
    }[trouble]


@dataclass(frozen=True)
class StreetQuery:
    """The ways to be found. `fetch` needs no database, so it can run on another thread."""

    streets: StreetMap
    points: dict[str, Point]
    known: Survey | None = None

    @classmethod
    def of(cls, depot: Depot) -> Self | None:
        if (streets := kept.street_map(depot.db)) is None:
            return None
        points = places(depot)
        usable = DEPOT_ID in points and len(points) <= MOST_PLACES
        return cls(streets, points, kept.survey(depot.db, streets)) if usable else None

    @property
    def new_points(self) -> set[Point]:
        return set(self.points.values()).difference(self.known.points if self.known else ())

    def fetch(self, progress: Callable[[float], None] = lambda _fraction: None) -> Survey:
        """Finds the ways, which may take seconds."""
        return self.streets.survey(list(self.points.values()), self.known, progress)

    def store(self, depot: Depot, survey: Survey) -> None:
        """Keeps what `fetch` found."""
        kept.put_survey(depot.db, self.streets, survey)

    def gaps(self, survey: Survey) -> dict[str, float]:
        """The km from each place that the survey knows to its road."""
        by_point = dict(zip(survey.points, survey.gap_km.tolist(), strict=True))
        return {place: by_point[point] for place, point in self.points.items() if point in by_point}


def is_overdue(depot: Depot) -> bool:
    """Asked every few seconds, so it reads neither the streets nor the table."""
    surveyed = kept.surveyed_points(depot.db)
    return surveyed is not None and not surveyed.issuperset(places(depot).values())


def join_warnings(depot: Depot) -> dict[str, Text]:
    """A sentence for each place, by id, whose way to the streets the dispatcher should check."""
    query = StreetQuery.of(depot)
    if query is None or query.known is None:
        return {}
    gaps = query.gaps(query.known)
    faults = dict(zip(query.known.points, query.known.faults, strict=True))
    warnings = {}
    for place, point in query.points.items():
        if fault := faults.get(point):
            label = _("The depot") if place == DEPOT_ID else names.label_of(depot.db, place)
            warnings[place] = _warning(fault, label, gaps[place])
    return warnings


def to_be_checked(warnings: Sequence[Text]) -> Text | None:
    """Some of the `join_warnings` and what to do about them, or None for none."""
    if not warnings:
        return None
    cure = _(
        "What the map lacks is estimated. Check those places; "
        "if one lies outside the area that was kept, give the map file again."
    )
    return lines(*(joined(" ", ["⚠️", warning]) for warning in warnings), cure)


def _warning(fault: JoinFault, place: object, km: float) -> Text:
    metres = max(10, int(round(1000 * km, -1)))
    if fault == "far" or km > OFF_MAP_KM:
        return _("{place} is far from any road that a truck can reach: {km} km.", place=place, km=km)
    if fault == "across_water":
        return _(
            "{place} has water between it and the nearest road that a truck can reach, {metres} m away.",
            place=place,
            metres=metres,
        )
    return _(
        "{place} is on a street that a truck cannot reach. The nearest that it can is {metres} m away.",
        place=place,
        metres=metres,
    )


def surveyed(depot: Depot) -> tuple[StreetQuery, Survey] | None:
    """The kept streets and their survey, brought up to date unless many places are new.

    The running bot surveys a new place within seconds, off its loop. Whoever comes sooner does it here.
    """
    query = StreetQuery.of(depot)
    if query is None:
        return None
    survey = query.known
    if survey is None or 0 < len(query.new_points) <= MOST_AT_ONCE:
        survey = query.fetch()
        query.store(depot, survey)
    return query, survey


def street_table(depot: Depot) -> RoadTable | None:
    """The distances along the streets, less the places that are off the map. None if the depot is one."""
    found = surveyed(depot)
    if found is None:
        return None
    query, survey = found
    ids = tuple(place for place, km in query.gaps(survey).items() if km <= OFF_MAP_KM)
    if DEPOT_ID not in ids:
        return None
    numbers = {point: number for number, point in enumerate(survey.points)}
    order = [numbers[query.points[place]] for place in ids]
    unmapped = np.where(survey.gap_km > FAR_KM, survey.gap_km * depot.settings.detour, 0)[order]
    extra_km, square = unmapped[:, None] + unmapped, np.ix_(order, order)
    minutes = survey.minutes[square] + extra_km * 60 / depot.settings.speed_kmh
    return RoadTable(ids, survey.km[square] + extra_km, minutes)
