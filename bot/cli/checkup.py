"""What `reparto doctor` looks at."""

import shutil
from collections.abc import Iterator
from contextlib import closing
from datetime import UTC, datetime, timedelta
from typing import Literal, NamedTuple

import tzdata

from bot.cli.compiling import compiling_bar
from bot.cli.errors import explain
from bot.cli.reach import out_of_reach
from bot.depot import clock, members, names
from bot.depot.home import Home
from bot.depot.sample import sample_problem
from bot.depot.state import Clock, Depot
from bot.language import Refusal, Text, _, joined, lines
from bot.link.greeting import Greeting, greet
from bot.roads import sources
from bot.wording.clock import wrong_by
from bot.wording.computer import search_cure, unfit_python
from planner.search import cache
from planner.solver import Request, plan_day
from planner.workers.pool import Pool, SearchFailure
from storage import backups, network, people
from storage.database import Database, StorageError
from storage.people import DISPATCHER

OLDEST_BACKUP = timedelta(days=2)
TRIAL_STATIONS, TRIAL_ITERATIONS = 12, 20
LEAST_FREE_BYTES = 200 * 2**20

VERDICTS = {"ok": _("ok"), "warn": _("warn"), "FAIL": _("FAIL")}
_TOKEN, _CONNECTION, _CLOCK, _ZONE = _("token"), _("connection"), _("clock"), _("time zone")
_DATABASE, _DISK, _BACKUP = _("database"), _("disk"), _("backup")
_DATA, _PLACES, _ROADS, _PEOPLE = _("data"), _("places"), _("roads"), _("people")
_PYTHON, _SEARCH, _SERVICE = _("Python"), _("route search"), _("service")


class Finding(NamedTuple):
    verdict: Literal["ok", "warn", "FAIL"]
    subject: Text
    text: Text


def examine(home: Home, computer: Clock) -> Iterator[Finding]:
    """Every finding, the quick ones first."""
    difference = None
    try:
        greeting = greet(home.token(), computer)
    except Refusal as refusal:
        unchecked = _("The connection and the clock were not checked.")
        yield Finding("FAIL", _TOKEN, joined(" ", [refusal.text, unchecked]))
    else:
        difference = greeting.difference
        yield from _telegram(greeting, computer)
    try:
        with closing(Database(home.database)) as db:
            if not backups.is_sound(home.database):
                raise StorageError("damaged", home.database)
            yield Finding("ok", _DATABASE, lines(home.database))
            if difference is not None:  # the clock may have been set since the bot last ran
                clock.remember(db, difference)
            depot = Depot(db, computer)
            yield from (_time_zone(depot), _disk(home), _backup(home, computer))
            yield from (*places(depot), *_people(depot))
    except StorageError as error:
        yield Finding("FAIL", _DATABASE, explain(error)[1])
    if trouble := out_of_reach(home):
        yield Finding("warn", _SERVICE, trouble)
    if trouble := unfit_python():
        yield Finding("warn", _PYTHON, trouble)
    yield _search()


def _search() -> Finding:
    """Plans part of the sample in real children, as a cutoff would."""
    sample = sample_problem()
    problem = sample.model_copy(update={"stations": sample.stations[:TRIAL_STATIONS]})
    try:
        with Pool() as pool:
            with compiling_bar() as progress:
                pool.warm_up(progress)
            plan = plan_day(problem, Request("search", "top-up", 1, 0, TRIAL_ITERATIONS), pool)
    except SearchFailure as failure:
        return Finding("FAIL", _SEARCH, search_cure(failure.code, failure.detail, failure.status))
    if plan.search_failure:
        return Finding("FAIL", _SEARCH, search_cure(plan.search_failure, plan.search_failure, None))
    if cache.build_folder() is None:
        text = _(
            "It works, but there is no folder to keep its compiled code in, so every plan waits for that. "
            "Set NUMBA_CACHE_DIR to a folder that can be written in."
        )
        return Finding("warn", _SEARCH, text)
    return Finding("ok", _SEARCH, _("a trial plan was made"))


def _telegram(greeting: Greeting, computer: Clock) -> Iterator[Finding]:
    match greeting.outcome:
        case "wrong date":
            text = _(
                "Telegram's certificate is not valid on this computer's date, {date}. "
                "Set the date and time, and turn on automatic time.",
                date=str(computer().date()),
            )
            yield Finding("FAIL", _CLOCK, text)
            return
        case "no answer":
            text = _(
                "Telegram did not answer ({cause}). "
                "Check the network, and HTTPS_PROXY or REPARTO_API_URL if you use one.",
                cause=greeting.detail,
            )
            yield Finding("FAIL", _CONNECTION, text)
            return
        case "wrong token":
            text = _("Telegram does not accept it. Copy it again from @BotFather into `reparto init`.")
            yield Finding("FAIL", _TOKEN, text)
        case "accepted":
            yield Finding("ok", _CONNECTION, _("Telegram answers"))
            yield Finding("ok", _TOKEN, lines(f"@{greeting.detail}"))
    yield _clock(greeting.difference)


def _clock(difference: timedelta | None) -> Finding:
    if difference is None:
        text = _("The server gave no time. Compare this computer's clock with a phone's.")
        return Finding("warn", _CLOCK, text)
    if abs(difference) <= clock.MUCH:
        return Finding("ok", _CLOCK, _("agrees with the server's"))
    text = _(
        "It is {wrong}. Reparto works by the server's time, but set it, and turn on automatic time.",
        wrong=wrong_by(difference),
    )
    return Finding("FAIL", _CLOCK, text)


def _time_zone(depot: Depot) -> Finding:
    about = _(
        "{zone}, where it is {time} (rules {version})",
        zone=depot.settings.timezone,
        time=depot.calendar.local(depot.now),
        version=tzdata.IANA_VERSION,
    )
    if int(tzdata.IANA_VERSION[:4]) < depot.now.year - 1:
        cure = _("The rules are old: run `pip install --upgrade tzdata`.")
        return Finding("warn", _ZONE, joined(". ", [about, cure]))
    return Finding("ok", _ZONE, about)


def _disk(home: Home) -> Finding:
    free = shutil.disk_usage(home.path).free
    if free < LEAST_FREE_BYTES + 2 * home.database.stat().st_size:
        text = _("Only {size} MB are free. Delete or move other files.", size=free // 2**20)
        return Finding("FAIL", _DISK, text)
    return Finding("ok", _DISK, _("{size} GB free", size=free / 2**30))


def _backup(home: Home, computer: Clock) -> Finding:
    copies = [*home.backups.glob("daily-*.db"), *home.backups.glob("manual-*.db")]
    made = (datetime.fromtimestamp(copy.stat().st_mtime, UTC) for copy in copies)
    last = max((at for at in made if at <= computer() + OLDEST_BACKUP), default=None)
    if last and computer() - last <= OLDEST_BACKUP:
        return Finding("ok", _BACKUP, _("last made on {date}", date=str(last.date())))
    since = _("None since {date}.", date=str(last.date())) if last else _("None yet.")
    cure = _("The running bot makes one daily; `reparto backup` makes one now.")
    return Finding("warn", _BACKUP, joined(" ", [since, cure]))


def places(depot: Depot) -> Iterator[Finding]:
    """What a plan needs: stations, trucks, and a way between them."""
    stations = [station for station in network.stations(depot.db) if not station.closed]
    if not stations or not network.trucks(depot.db):
        text = _("There are no stations or no trucks. Load them with `reparto import FILE`.")
        yield Finding("FAIL", _DATA, text)
    try:
        left_out = [
            names.short_label(station) for station, _why in sources.distances(depot, stations).left_out
        ]
    except Refusal:
        yield Finding("FAIL", _PLACES, _("The depot has no place. Give it with `reparto set depot LAT,LON`."))
        return
    if left_out:
        text = _(
            "Stations with no place or road: {stations}. "
            "Import their coordinates, or have their staff share a location with the bot.",
            stations=names.listing(left_out, 20),
        )
        yield Finding("warn", _PLACES, text)
    else:
        yield Finding("ok", _PLACES, _("the depot and {count} stations", count=len(stations)))
    if sources.overdue_query(depot):
        text = _("The cached distances are missing or out of date. Run `reparto roads`.")
        yield Finding("warn", _ROADS, text)


def _people(depot: Depot) -> Iterator[Finding]:
    if not people.reachable(depot.db, DISPATCHER):
        text = _("There is no dispatcher. Invite one with `reparto invite dispatcher`.")
        yield Finding("warn", _PEOPLE, text)
    vacancies = members.vacancies(depot)
    for role, heading in (("station", _("Stations with nobody")), ("driver", _("Trucks with no driver"))):
        if vacant := [post.subject for post in vacancies if post.role == role]:
            text = _(
                "{heading}: {ids}. Print their invitations with `reparto invite all`.",
                heading=heading,
                ids=names.listing(vacant, 20),
            )
            yield Finding("warn", _PEOPLE, text)
    if not vacancies and network.stations(depot.db):
        yield Finding("ok", _PEOPLE, _("every station and truck has somebody"))
