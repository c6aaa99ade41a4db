"""What `reparto doctor` looks at."""

import shutil
from collections.abc import Iterator
from contextlib import closing
from datetime import UTC, datetime, timedelta
from email.utils import parsedate_to_datetime
from typing import Literal, NamedTuple

import httpx
import tzdata

from bot.cli.errors import explain
from bot.depot import members, names
from bot.depot.home import Home
from bot.depot.state import Clock, Depot
from bot.language import Refusal
from bot.link.http import api_url, client_options
from bot.roads import sources
from storage import backups, network, people
from storage.database import Database, StorageError
from storage.people import DISPATCHER

MOST_SKEW = timedelta(minutes=2)
OLDEST_BACKUP = timedelta(days=2)
LEAST_FREE_BYTES = 200 * 2**20
WAIT_SECONDS = 15


class Finding(NamedTuple):
    verdict: Literal["ok", "warn", "FAIL"]
    subject: str
    text: str


def examine(home: Home, clock: Clock) -> Iterator[Finding]:
    yield from _telegram(home, clock)
    try:
        with closing(Database(home.database)) as db:
            if not backups.is_sound(home.database):
                raise StorageError("damaged", home.database)
            yield Finding("ok", "database", str(home.database))
            depot = Depot(db, clock)
            yield from (
                _time_zone(depot),
                _disk(home),
                _backup(home, clock),
                *_places(depot),
                *_people(depot),
            )
    except StorageError as error:
        yield Finding("FAIL", "database", str(explain(error)[1]))


def greet(token: str) -> httpx.Response:
    url = api_url()
    return httpx.post(f"{url}/bot{token}/getMe", timeout=WAIT_SECONDS, **client_options(url))


def bot_name(response: httpx.Response) -> str | None:
    try:
        return str(response.json()["result"]["username"])
    except (ValueError, KeyError, TypeError):
        return None


def _telegram(home: Home, clock: Clock) -> Iterator[Finding]:
    try:
        response = greet(home.token())
    except Refusal as refusal:
        yield Finding("FAIL", "token", f"{refusal.text} The connection and the clock were not checked.")
        return
    except httpx.HTTPError as error:
        cure = "Check the network, and HTTPS_PROXY or REPARTO_API_URL if you use one."
        yield Finding("FAIL", "connection", f"Telegram did not answer ({type(error).__name__}). {cure}")
        return
    if name := bot_name(response):
        yield from (Finding("ok", "connection", "Telegram answers"), Finding("ok", "token", f"@{name}"))
    elif response.status_code in (401, 404):
        yield Finding(
            "FAIL", "token", "Telegram does not accept it. Copy it again from @BotFather into `reparto init`."
        )
    else:
        yield Finding(
            "FAIL",
            "connection",
            f"The answer was not Telegram's (HTTP {response.status_code}). Check the proxy, or try later.",
        )
    yield _clock(response, clock)


def _clock(response: httpx.Response, clock: Clock) -> Finding:
    try:
        skew = clock() - parsedate_to_datetime(response.headers.get("Date", "")).replace(tzinfo=UTC)
    except ValueError:
        return Finding(
            "warn", "clock", "The server gave no time. Compare this computer's clock with a phone's."
        )
    if abs(skew) <= MOST_SKEW:
        return Finding("ok", "clock", "agrees with the server's")
    off = f"{abs(skew) / timedelta(minutes=1):.0f} minutes {'ahead of' if skew > MOST_SKEW else 'behind'}"
    return Finding("FAIL", "clock", f"It is {off} the server's. Set it, and turn on automatic time.")


def _time_zone(depot: Depot) -> Finding:
    local = depot.calendar.local(depot.now)
    about = f"{depot.settings.timezone}, where it is {local:%H:%M} (rules {tzdata.IANA_VERSION})"
    if int(tzdata.IANA_VERSION[:4]) < depot.now.year - 1:
        return Finding(
            "warn", "time zone", f"{about}. The rules are old: run `pip install --upgrade tzdata`."
        )
    return Finding("ok", "time zone", about)


def _disk(home: Home) -> Finding:
    free = shutil.disk_usage(home.path).free
    if free < LEAST_FREE_BYTES + 2 * home.database.stat().st_size:
        return Finding("FAIL", "disk", f"Only {free // 2**20} MB are free. Delete or move other files.")
    return Finding("ok", "disk", f"{free / 2**30:.1f} GB free")


def _backup(home: Home, clock: Clock) -> Finding:
    copies = [*home.backups.glob("daily-*.db"), *home.backups.glob("manual-*.db")]
    last = max((datetime.fromtimestamp(copy.stat().st_mtime, UTC) for copy in copies), default=None)
    if last and clock() - last <= OLDEST_BACKUP:
        return Finding("ok", "backup", f"last made on {last:%Y-%m-%d}")
    since = f"None since {last:%Y-%m-%d}" if last else "None yet"
    return Finding(
        "warn", "backup", f"{since}. The running bot makes one daily; `reparto backup` makes one now."
    )


def _places(depot: Depot) -> Iterator[Finding]:
    stations = [station for station in network.stations(depot.db) if not station.closed]
    if not stations or not network.trucks(depot.db):
        yield Finding(
            "FAIL", "data", "There are no stations or no trucks. Load them with `reparto import FILE`."
        )
    try:
        left_out = [
            names.short_label(station) for station, _obstacle in sources.distances(depot, stations).left_out
        ]
    except Refusal:
        yield Finding("FAIL", "places", "The depot has no place. Give it with `reparto set depot LAT,LON`.")
        return
    if left_out:
        cure = "Import their coordinates, or have their staff share a location with the bot."
        yield Finding(
            "warn", "places", f"Stations with no place or road: {names.listing(left_out, 20)}. {cure}"
        )
    else:
        yield Finding("ok", "places", f"the depot and {len(stations)} stations")
    if sources.overdue_query(depot):
        yield Finding(
            "warn", "roads", "The cached distances are missing or out of date. Run `reparto roads`."
        )


def _people(depot: Depot) -> Iterator[Finding]:
    if not people.reachable(depot.db, DISPATCHER):
        yield Finding(
            "warn", "people", "There is no dispatcher. Invite one with `reparto invite dispatcher`."
        )
    vacancies = members.vacancies(depot)
    for role, heading in (("station", "Stations with nobody"), ("driver", "Trucks with no driver")):
        if vacant := [post.subject for post in vacancies if post.role == role]:
            cure = "Print their invitations with `reparto invite all`."
            yield Finding("warn", "people", f"{heading}: {names.listing(vacant, 20)}. {cure}")
    if not vacancies:
        yield Finding("ok", "people", "every station and truck has somebody")
