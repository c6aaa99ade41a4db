"""Road distances and times from the table service of an OSRM server."""

import time
from collections.abc import Callable, Mapping, Sequence
from itertools import product
from typing import Annotated

import httpx
import numpy as np
from pydantic import BaseModel, Field, ValidationError

from bot.language import Refusal, _
from bot.proxies import CONNECTION_ERRORS, client_options
from planner.problem import Floats
from storage.records import DEPOT_ID, RoadTable
from storage.road_tables import MOST_PLACES

Point = tuple[float, float]

BLOCK_PLACES = 100  # the default of osrm-routed --max-table-size
MOST_SNAP_METRES = 2000  # OSRM moves a point to the nearest road it has, be that in another country
PAUSES_SECONDS = (1, 4)
TIMEOUT = httpx.Timeout(60, connect=10)

_BUSY = (429, 502, 503, 504)
_Figures = list[list[Annotated[float, Field(allow_inf_nan=False)] | None]]


class _Waypoint(BaseModel):
    distance: float = 0  # metres from the point asked for


class _Answer(BaseModel):
    code: str
    message: str = ""
    distances: _Figures | None = None
    durations: _Figures | None = None
    sources: list[_Waypoint] = []


class _TooBig(Exception):
    pass


def fetch_table(
    url: str, points: Mapping[str, Point], pause: Callable[[float], None] = time.sleep
) -> RoadTable:
    """`points` are (lat, lon). Infinity where there is no road; NaN for a point that is off the map."""
    if len(points) > MOST_PLACES:
        raise Refusal(
            _("Roads can be fetched for {n} stations at most. Clear “osrm_url”.", n=MOST_PLACES - 1)
        )
    root = _root(url)
    with httpx.Client(timeout=TIMEOUT, **client_options(str(root))) as client:
        survey = _Survey(_Server(client, root, pause), list(points.values()))
        survey.run()
    off_map = survey.snap_metres > MOST_SNAP_METRES
    if any(off for place, off in zip(points, off_map, strict=True) if place == DEPOT_ID):
        raise Refusal(
            _("The server has no road near the depot. Check the depot's place and the server's map.")
        )
    for figures in (survey.km, survey.minutes):
        figures[off_map, :] = figures[:, off_map] = np.nan
        np.fill_diagonal(figures, 0)
    return RoadTable(tuple(points), survey.km, survey.minutes)


def _root(url: str) -> httpx.URL:
    try:
        root = httpx.URL(url.strip())
    except httpx.InvalidURL:
        root = httpx.URL()
    if root.scheme not in ("http", "https") or not root.host:
        raise Refusal(_("Set “osrm_url” to the road server's address, such as http://localhost:5000."))
    return root


class _Server:
    def __init__(self, client: httpx.Client, root: httpx.URL, pause: Callable[[float], None]) -> None:
        self._client, self._root, self._pause = client, root, pause
        self.name = root.netloc.decode()  # without any password, for messages reach the chat

    def table(self, sources: Sequence[Point], destinations: Sequence[Point]) -> _Answer:
        response = self._get(self._url(sources, destinations))
        if response.status_code in (413, 414):
            raise _TooBig
        try:
            answer = _Answer.model_validate_json(response.content)
        except ValidationError:
            raise self.not_understood(f"HTTP {response.status_code}") from None
        if answer.code == "TooBig":
            raise _TooBig
        if answer.code != "Ok":
            raise self.not_understood(f"{answer.code} {answer.message}".strip()[:120])
        return answer

    def _url(self, sources: Sequence[Point], destinations: Sequence[Point]) -> httpx.URL:
        points, query = list(sources), "annotations=distance,duration"
        if sources != destinations or len(sources) == 1:  # OSRM wants two points at least
            points += destinations
            numbers = [str(number) for number in range(len(points))]
            query += f"&sources={';'.join(numbers[: len(sources)])}"
            query += f"&destinations={';'.join(numbers[len(sources) :])}"
        places = ";".join(f"{lon:.6f},{lat:.6f}" for lat, lon in points)
        path = f"{self._root.path.rstrip('/')}/table/v1/driving/{places}"
        return self._root.copy_with(
            path=path, query=b"&".join(filter(None, [query.encode(), self._root.query]))
        )

    def _get(self, url: httpx.URL) -> httpx.Response:
        for seconds in (*PAUSES_SECONDS, None):
            try:
                response = self._client.get(url)
                if response.status_code not in _BUSY:
                    return response
            except httpx.ConnectError:
                break
            except CONNECTION_ERRORS:
                pass
            if seconds:
                self._pause(seconds)
        raise Refusal(
            _(
                "The road server at {server} is off or busy. Check that it runs, and check “osrm_url”.",
                server=self.name,
            )
        )

    def not_understood(self, answer: str) -> Refusal:
        return Refusal(
            _(
                "{server} gave no table of distances ({answer}). "
                "Check that “osrm_url” names a recent OSRM server with a map of your area.",
                server=self.name,
                answer=answer,
            )
        )


class _Survey:
    """The whole table, block by block."""

    def __init__(self, server: _Server, points: Sequence[Point]) -> None:
        self._server, self._points = server, points
        self.km = np.full((len(points), len(points)), np.nan)
        self.minutes = self.km.copy()
        self.snap_metres = np.zeros(len(points))

    def run(self) -> None:
        """A server does not tell its limit, so the blocks are halved until it takes them."""
        side = min(BLOCK_PLACES, len(self._points))
        while side:
            blocks = [slice(start, start + side) for start in range(0, len(self._points), side)]
            try:
                for rows, columns in product(blocks, blocks):
                    if np.isnan(self.km[rows, columns]).any():
                        self._fetch(rows, columns)
                return
            except _TooBig:
                if not (side := side // 2):
                    raise self._server.not_understood("TooBig") from None

    def _fetch(self, rows: slice, columns: slice) -> None:
        answer = self._server.table(self._points[rows], self._points[columns])
        shape = self.km[rows, columns].shape
        self.km[rows, columns] = self._figures(answer.distances, shape) / 1000
        self.minutes[rows, columns] = self._figures(answer.durations, shape) / 60
        if len(answer.sources) == shape[0]:
            self.snap_metres[rows] = [source.distance for source in answer.sources]

    def _figures(self, lines: _Figures | None, shape: tuple[int, ...]) -> Floats:
        if lines is None or [len(line) for line in lines] != [shape[1]] * shape[0]:
            raise self._server.not_understood("Ok")
        figures = np.array(lines, dtype=np.float64)  # null, for no road, becomes NaN
        return np.where(np.isnan(figures), np.inf, np.maximum(figures, 0))
