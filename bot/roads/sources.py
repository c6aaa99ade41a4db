"""Which distances a plan uses: an imported table, else OSRM's, else kept streets, else the great circle."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, Protocol

import numpy as np

from bot.depot.state import Depot
from bot.language import Refusal, _
from bot.roads.streets import StreetQuery, is_overdue, places, street_table
from planner.problem import Floats
from storage import network
from storage.network import StationRecord
from storage.records import DEPOT_ID, RoadTable
from storage.road_tables import fill_roads

DistanceSource = Literal["great_circle", "table", "osrm", "streets", "mixed"]  # mixed: with gaps estimated
Obstacle = Literal["no_place", "no_road"]
Points = dict[str, tuple[float, float]]


@dataclass(frozen=True)
class Distances:
    """The distances that a plan uses. With no `km`, it goes by the great circle."""

    stations: list[StationRecord]  # those that can be planned, in the tables' order
    left_out: list[tuple[StationRecord, Obstacle]]
    source: DistanceSource = "great_circle"
    km: Floats | None = None
    minutes: Floats | None = None


def distances(depot: Depot, stations: Sequence[StationRecord]) -> Distances:
    """The stations that can be reached, and the roads between them, from what is stored."""
    source, table = _best_table(depot)
    settings = depot.settings
    if settings.depot is None and not (table and DEPOT_ID in table.ids):
        raise Refusal(
            _("The depot has no place yet. Share its location with the bot, or set “depot” to LAT,LON.")
        )
    if table is None:
        return Distances([s for s in stations if s.point], [(s, "no_place") for s in stations if not s.point])
    ids, points = [DEPOT_ID, *(s.id for s in stations)], [settings.depot, *(s.point for s in stations)]
    filled = fill_roads(table, ids, points, settings.detour, settings.speed_kmh)
    kept = set(filled.ids)
    return Distances(
        [s for s in stations if s.id in kept],
        [
            (s, "no_road" if s.point or s.id in table.ids else "no_place")
            for s in stations
            if s.id not in kept
        ],
        "mixed" if filled.estimated else source,
        filled.km,
        filled.minutes,
    )


def _best_table(depot: Depot) -> tuple[DistanceSource, RoadTable | None]:
    if table := network.roads(depot.db, "table"):
        return "table", table
    if table := _cached(depot):
        return "osrm", table
    return "streets", street_table(depot)


def _cached(depot: Depot) -> RoadTable | None:
    """Less the places that have moved since they were fetched."""
    table = network.roads(depot.db, "osrm") if depot.settings.osrm_url else None
    if table is None:
        return None
    fetched, now = json.loads(network.roads_basis(depot.db, "osrm") or "")["points"], places(depot)
    same = [n for n, place in enumerate(table.ids) if tuple(fetched[place]) == now.get(place)]
    if DEPOT_ID not in (ids := tuple(table.ids[n] for n in same)):
        return None
    square = np.ix_(same, same)
    return RoadTable(ids, table.km[square], None if table.minutes is None else table.minutes[square])


class RoadQuery(Protocol):
    """Slow work for another thread, and then the storing of its result."""

    def fetch(self) -> Any: ...

    def store(self, depot: Depot, fetched: Any, /) -> None: ...


@dataclass(frozen=True)
class ServerQuery:
    """What to ask the road server."""

    url: str
    points: Points

    @property
    def basis(self) -> str:
        return json.dumps(vars(self))

    def fetch(self) -> RoadTable:
        from bot.roads.osrm import fetch_table

        return fetch_table(self.url, self.points)

    def store(self, depot: Depot, table: RoadTable) -> None:
        with depot.db.transaction():
            network.put_roads(depot.db, "osrm", table, self.basis)


def road_query(depot: Depot) -> ServerQuery | None:
    """What to ask the road server. None unless one is named and the depot has a place."""
    settings = depot.settings
    if not settings.osrm_url or settings.depot is None:
        return None
    return ServerQuery(settings.osrm_url, places(depot))


def overdue_query(depot: Depot) -> RoadQuery | None:
    """The work that would bring the stored distances up to date, if any is needed."""
    if wanted := road_query(depot):
        return wanted if wanted.basis != network.roads_basis(depot.db, "osrm") else None
    return StreetQuery.of(depot) if is_overdue(depot) else None
