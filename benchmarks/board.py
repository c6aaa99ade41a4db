"""How long the board takes to answer, over HTTP, for depots of 70 and 700 stations with a past."""

import argparse
import re
import threading
import time
from collections.abc import Callable
from functools import partial
from itertools import cycle
from pathlib import Path
from queue import Queue
from tempfile import TemporaryDirectory

import httpx

from benchmarks.instances import grown_sample
from benchmarks.load import EVENING, HOUR, Past, median_seconds
from benchmarks.report import print_header, print_machine, print_row
from bot.board.app import serve
from bot.board.visit import Board
from bot.cli.errors import explain
from bot.demo.stage import Stage, staged
from bot.depot import controls
from bot.depot.calendar import DAY
from bot.planning import desk
from planner.daily_use import HISTORY_DAYS
from storage import network
from storage.network import StationRecord, TruckRecord

TODAY = EVENING.date()
TOMORROW = TODAY + DAY


def settle_in(stage: Stage, stations: int) -> None:
    """Six weeks of daily deliveries and counts, today's trucks on the road, and a draft for tomorrow."""
    depot, problem = stage.depot, grown_sample(stations, radius_km=12)
    with depot.db.transaction():
        for truck in problem.trucks:
            network.put_truck(depot.db, TruckRecord(truck.id, truck.capacity))
        for s in problem.stations:
            network.put_station(depot.db, StationRecord(s.id, s.daily_use, lat=s.lat, lon=s.lon))
        for key, value in {"depot": "20,-75.87", "method": "cascade", "language": "en"}.items():
            controls.change_setting(depot, "benchmark", key, value)
    (past := Past(stage)).live(HISTORY_DAYS)
    past.plan(TODAY)
    stage.now = depot.calendar.departure(TODAY) + 2 * HOUR
    desk.make(depot, TOMORROW, desk.version_of(depot, TOMORROW))


def requests(stage: Stage, client: httpx.Client) -> dict[str, Callable[[], object]]:
    def get(path: str) -> str:
        return client.get(path).raise_for_status().text

    def post(path: str, **fields: str) -> None:
        if "notice done" not in client.post(path, data={"token": token, **fields}).text:
            raise RuntimeError(f"{path} did not take {fields}")

    def move() -> None:
        post(f"/plan/{TOMORROW}/change", version=version(), kind="move", station="0", value=next(trucks))

    version = partial(desk.version_of, stage.depot, TOMORROW)
    token, trucks = re.findall('name="token" value="(.*?)"', get("/import"))[0], cycle("12")
    pages = {
        "Today": "/",
        "Plan": f"/plan/{TOMORROW}",
        "Stations": "/stations",
        "One station": "/station?station=0",
        "Week": "/week",
        "Week's report of seven days, after the page": "/report",
    }
    return {name: partial(get, path) for name, path in pages.items()} | {
        "Plan's check against the depot, after the page": lambda: get(
            f"/plan/{TOMORROW}/checks?version={version()}"
        ),
        "Moving a stop, with the new page": move,
        "Typing a delivery": partial(post, "/stations/enter", station="1", kind="delivered", figure="20"),
    }


def measure(stations: int, times: int) -> dict[str, str]:
    """The processor's time is the client's and the server's together, and busy neighbours hardly touch it."""
    with TemporaryDirectory() as folder, staged(Path(folder), EVENING, speed=1) as stage:
        settle_in(stage, stations)
        board, links = Board(stage.home, stage.pc_clock, lambda error: explain(error)[1]), Queue[str]()
        threading.Thread(target=serve, args=(board, 0, links.put), daemon=True).start()
        home, _slash, key = links.get().partition("/?")
        with httpx.Client(base_url=home, trust_env=False, timeout=60) as client:
            client.get(f"/?{key}")
            works = requests(stage, client)
            waited = median_seconds(*works.values(), times=times)
            worked = median_seconds(*works.values(), times=times, clock=time.process_time)
    return {n: f"{1000 * a:.0f} ({1000 * b:.0f})" for n, a, b in zip(works, waited, worked, strict=True)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stations", type=int, nargs="+", default=[70, 700])
    parser.add_argument("--times", type=int, default=5)
    given = parser.parse_args()
    columns = [measure(stations, given.times) for stations in given.stations]
    print_machine()
    print_header("Median ms (of the processor)", "Request", *(f"{n} stations" for n in given.stations))
    for name in columns[0]:
        print_row(name, *(column[name] for column in columns))


if __name__ == "__main__":
    main()
