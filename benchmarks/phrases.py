"""How well the bot understands a file of messages whose meaning is known.

    python benchmarks/phrases.py FILE.tsv [--show]
    python benchmarks/phrases.py --habits FILE.tsv [--show]
    python benchmarks/phrases.py --speed

Each message goes through the real chat into the real books, and is rolled back. Only Telegram is left out.

FILE has the columns `role` (clerk or driver), `context`, `text` and `expected`, parted by tabs. In `text`,
\\n is a line break, " || " parts two messages, {2} is the name of stop 2 and {2l} the same in lower case.

    EV  a clerk at 17:35, with no delivery that day; 60 were counted that morning, it sells 50 and holds 300
    AM  a clerk at 08:30 with about 40; 100 are due, and the driver has said nothing
    RQ  the same, once the driver has marked 100 and the bot has asked whether they arrived
    M1  a driver at 09:00 with stops of 100, 80, 60 and 50, the first of them marked

`expected` is `none`, or what the books should hold, such as `count=12 emp=40 lost=2?`, where ? marks a fact
that may be left out. The keys are count, emp, recv, lost, d2 (left at stop 2) and e2 (empties collected
there). The keys lent, sold, loaded, left and back are judged only in the rows that name them.

With --habits the columns are `person`, `text` and `expected`, and a person's rows are evenings as in EV.
They answer a right reading with "sí", and a wrong one with "no" and the same figures in plain words.
"""

import argparse
import csv
import itertools
import tempfile
import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from pathlib import Path

from bot.chat import router
from bot.demo.phone import Phone
from bot.demo.stage import Stage, staged
from bot.depot import controls
from bot.depot.zones import zone
from bot.reading.deciding import decide
from bot.reading.situation import OwnStation, OwnStop, Situation
from storage import network, questions, routes
from storage.ledger import journal, statements
from storage.network import StationRecord, TruckRecord
from storage.people import DISPATCHER, Post

MONDAY = date(2026, 6, 1)
TUESDAY = MONDAY + timedelta(1)
# Three days' use less the stock is each one's load: 100, 80, 60 and 50.
STOPS = (
    StationRecord(
        "21", 47, "La Ceiba", None, 20.02, -75.87, capacity=300, opening_stock=41, pinned_truck="1"
    ),
    StationRecord("22", 30, "San Germán", None, 20.04, -75.87, opening_stock=10, pinned_truck="1"),
    StationRecord("23", 25, "Vista Alegre", None, 20.06, -75.87, opening_stock=15, pinned_truck="1"),
    StationRecord("24", 25, "Los Olmos", None, 20.08, -75.87, opening_stock=25, pinned_truck="1"),
)
LOADS = [100, 80, 60, 50]
KEYS = {"count": "count", "empties": "emp", "received": "recv", "lost": "lost"}
OPTIONAL_KEYS = {"lent": "lent", "sold": "sold", "loaded": "loaded", "leftover": "left", "back": "back"}
PLAIN_WORDS = {"count": "quedan {} llenos", "emp": "tengo {} vacíos", "recv": "recibí {}", "lost": "merma {}"}
LONGEST_MESSAGE = 4096
HOSTILE = {
    "figures": "12 345 6 ",
    "one figure": "9",
    "one word": "a",
    "labels": "llenos 4 vacíos 5 ",
    "stops": "dejé 80 en la 2 y ",
    "names": "san germán la ceiba vista ",
    "spelt figures": "ciento veinte y ",
    "lines": "1\n",
    "signs": "1/-:.,(?",
    "prose": "buenas tardes compañera, no ha llegado el camión y hay cola ",
}

Books = dict[str, int]


def at(day: date, hour: int, minute: int) -> datetime:
    return datetime(day.year, day.month, day.day, hour, minute, tzinfo=zone("America/Havana"))


@dataclass(frozen=True)
class Expected:
    """What the books must hold after a message, and what they may."""

    required: Books
    allowed: Books

    @classmethod
    def parse(cls, text: str) -> "Expected":
        pairs = [part.split("=") for part in text.split() if part != "none"]
        allowed = {key: int(units.rstrip("?")) for key, units in pairs}
        return cls({key: int(units) for key, units in pairs if not units.endswith("?")}, allowed)

    def is_contradicted_by(self, books: Books) -> bool:
        judged = [key for key in books if key in self.allowed or key not in OPTIONAL_KEYS.values()]
        return any(books[key] != self.allowed.get(key) for key in judged)

    def is_met_by(self, books: Books) -> bool:
        return self.required.items() <= books.items() and not self.is_contradicted_by(books)


class Chat:
    """One person's messages, handed straight to the router."""

    def __init__(self, stage: Stage, phone: Phone) -> None:
        self.stage, self.db, self.person = stage, stage.depot.db, phone.id
        self.message_ids = itertools.count(10**6)
        self.start_afresh()

    def start_afresh(self) -> None:
        """From now on, count only what is stored and asked after this."""
        self.since = journal.last_id(self.db)
        self.asked_before = questions.awaited(self.db, self.person)

    def say(self, text: str) -> None:
        self.stage.now += timedelta(seconds=20)
        message = {
            "message_id": next(self.message_ids),
            "date": int(self.stage.now.timestamp()),
            "chat": {"id": self.person, "type": "private"},
            "from": {"id": self.person, "first_name": "Yamila", "language_code": "es"},
            "text": text,
        }
        router.handle(self.stage.depot, {"message": message}, self.stage.now)

    @property
    def is_questioned(self) -> bool:
        question = questions.awaited(self.db, self.person)
        return question is not None and question.topic != getattr(self.asked_before, "topic", None)

    def books(self) -> Books:
        found: Books = {}
        for number in range(self.since + 1, journal.last_id(self.db) + 1):
            statement = journal.standing(self.db, number)
            if isinstance(statement, statements.Mark | statements.Collected):
                stops = [station.id for station in STOPS]
                place = stops.index(statement.station) + 1 if statement.station in stops else "?"
                found[f"{'e' if statement.kind == 'collected' else 'd'}{place}"] = statement.units
            elif statement and (key := (KEYS | OPTIONAL_KEYS).get(statement.kind)):
                is_summed = key in ("recv", "lost")
                found[key] = statement.units + (found.get(key, 0) if is_summed else 0)
        return found

    def replies(self, after: int) -> str:
        rows = self.db.rows("SELECT arguments FROM outbox WHERE chat = ? AND id > ?", self.person, after)
        return " ⏎ ".join(call["text"].replace("\n", " | ") for (call,) in rows if "text" in call)


class UndoneError(Exception):
    """Raised to roll a trial back."""


@contextmanager
def trial(stage: Stage) -> Iterator[None]:
    """Whatever happens inside leaves no trace in the database or on the clock."""
    now = stage.now
    with suppress(UndoneError), stage.depot.db.transaction():
        yield
        raise UndoneError
    stage.now = now


def contexts(stage: Stage, station: str) -> Iterator[tuple[str, Phone]]:
    """Play two days with the real bot, stopping it at each context."""
    depot = stage.depot
    with depot.db.transaction():
        network.put_truck(depot.db, TruckRecord("1", 400))
        network.put_truck(depot.db, TruckRecord("2", 400))
        evening = StationRecord(station, 50, "El Cristo", None, 19.95, -75.87, capacity=300, pinned_truck="2")
        for place in (*STOPS, evening):
            network.put_station(depot.db, place)
        for key, value in {"depot": "20,-75.87", "method": "cascade"}.items():
            controls.change_setting(depot, "benchmark", key, value)
    with stage.bot_running():
        stage.enrol(DISPATCHER, "Despacho", "es")
        evening_clerk = stage.enrol(Post("station", station), "Yamila", "es")
        clerk = stage.enrol(Post("station", STOPS[0].id), "Yamila", "es")
        driver = stage.enrol(Post("driver", "1"), "Yamila", "es")
        evening_clerk.send("/stock 60")
        stage.settle()
        stage.move_to(at(MONDAY, 17, 35))
    yield "EV", evening_clerk

    with stage.bot_running():
        clerk.send(f"/stock {STOPS[0].opening_stock}")
        stage.settle()
        stage.move_to(at(MONDAY, 18, 0))
        driver.send("/confirm")
        stage.settle()
        stage.move_to(at(TUESDAY, 8, 30))
    planned = [(stop.station, stop.units) for stop in routes.of_truck(depot.db, TUESDAY, "1").stops]
    if planned != [(place.id, load) for place, load in zip(STOPS, LOADS, strict=True)]:
        raise SystemExit(f"The route is not that of the contexts: {planned}")
    yield "AM", clerk

    with stage.bot_running():
        driver.send("/done 1")
        stage.settle()
    yield "RQ", clerk
    stage.now = at(TUESDAY, 9, 0)
    yield "M1", driver


def messages_of(row: dict[str, str]) -> list[str]:
    text = row["text"].replace("\\n", "\n")
    for number, station in enumerate(STOPS, 1):
        text = text.replace(f"{{{number}}}", station.name).replace(f"{{{number}l}}", station.name.lower())
    return text.split(" || ")


def judge(chat: Chat, row: dict[str, str], show: bool) -> str:
    """Send a row's messages, and a "sí" if the bot asks. Returns the verdict."""
    expected, outbox = Expected.parse(row["expected"]), chat.db.value("SELECT max(id) FROM outbox")
    for text in messages_of(row):
        chat.say(text)
    books, replies = chat.books(), chat.replies(outbox)
    if row.get("context") == "M1" and expected.allowed.get("d1") == LOADS[0]:
        books.setdefault("d1", LOADS[0])  # it stood already, so saying it again stores nothing

    if expected.is_contradicted_by(books):
        verdict = "wrong"
    elif not expected.required:
        verdict = "questioned" if chat.is_questioned and not expected.allowed else "at once"
    elif expected.is_met_by(books):
        verdict = "at once"
    elif chat.is_questioned:
        with trial(chat.stage):
            chat.say("sí")
            verdict = "after yes" if expected.is_met_by(books | chat.books()) else "missed"
    else:
        verdict = "missed"
    if show and verdict != "at once":
        who = row.get("context") or row["person"]
        print(f"{verdict.upper():10} {who}  {row['text']}\n{'':10} wanted {row['expected']}; {replies}")
    return verdict


def share(part: int, whole: int) -> str:
    return f"{part} ({part / whole:.1%})" if whole else "0"


def read_rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def verdicts_of(
    stage: Stage, rows: list[dict[str, str]], station: str, show: bool
) -> dict[str, Counter[str]]:
    """Tallied for "clerk", "driver" and "no fact"."""
    verdicts: dict[str, Counter[str]] = defaultdict(Counter)
    for context, phone in contexts(stage, station):
        for row in rows:
            if row["context"] == context:
                with trial(stage):
                    group = row["role"] if Expected.parse(row["expected"]).required else "no fact"
                    verdicts[group][judge(Chat(stage, phone), row, show)] += 1
    return verdicts


def score(stage: Stage, rows: list[dict[str, str]], station: str, show: bool) -> None:
    verdicts = verdicts_of(stage, rows, station, show)
    if (scored := sum(tally.total() for tally in verdicts.values())) < len(rows):
        print(f"{len(rows) - scored} rows were left out: their context is none of EV, AM, RQ and M1.")

    print("| With a fact | Messages | Right at once | Right after at most one sí | Wrong figure stored |")
    print("|---|---|---|---|---|")
    for role in ("clerk", "driver"):
        tally, size = verdicts[role], verdicts[role].total()
        figures = (tally["at once"], tally["at once"] + tally["after yes"], tally["wrong"])
        print(f"| {role}s | {size} | {' | '.join(share(figure, size) for figure in figures)} |")
    tally, size = verdicts["no fact"], verdicts["no fact"].total()
    stored, questioned = share(tally["wrong"], size), share(tally["questioned"], size)
    print(f"\nWith no fact: {size} messages, {stored} stored, {questioned} questioned.")


def score_habits(stage: Stage, rows: list[dict[str, str]], station: str, show: bool) -> None:
    _context, phone = next(contexts(stage, station))
    verdicts: dict[int, Counter[str]] = defaultdict(Counter)
    for _person, evenings in itertools.groupby(rows, lambda row: row["person"]):
        with trial(stage):
            chat = Chat(stage, phone)
            for evening, row in enumerate(evenings, 1):
                chat.start_afresh()
                verdict = judge(chat, row, show)
                verdicts[evening][verdict] += 1
                put_right(chat, verdict, Expected.parse(row["expected"]))
                stage.now += timedelta(days=1)
    print("| Evening | Messages | Right at once | Right after at most one sí | Wrong figure stored |")
    print("|---|---|---|---|---|")
    for evening, tally in verdicts.items():
        figures = (tally["at once"], tally["at once"] + tally["after yes"], tally["wrong"])
        print(f"| {evening} | {tally.total()} | {' | '.join(share(n, tally.total()) for n in figures)} |")


def put_right(chat: Chat, verdict: str, expected: Expected) -> None:
    """Do what the clerk would, on seeing the bot's answer."""
    if verdict == "after yes":
        chat.say("sí")
    elif verdict != "at once":
        if verdict == "wrong":
            chat.say("/deshacer")
        elif chat.is_questioned:
            chat.say("no")
        chat.say(", ".join(PLAIN_WORDS[key].format(units) for key, units in expected.required.items()))


def time_long_messages(stage: Stage, station: str) -> None:
    """Processor time, the least of three, for the reader alone and for the whole chat."""
    names = {place.id: place.name for place in STOPS}
    stops = tuple(OwnStop("1", n, place.id, LOADS[n - 1]) for n, place in enumerate(STOPS, 1))
    situations = {
        "EV": Situation(stage.now, names, stations=(OwnStation(station, 50, 12),)),
        "M1": Situation(stage.now, names, trucks=("1",), stops=stops),
    }
    print(
        f"| {LONGEST_MESSAGE:,} characters of | Context | Reading, ms | Whole chat, ms |\n|---|---|---|---|"
    )
    for context, phone in contexts(stage, station):
        for make, piece in HOSTILE.items() if context in situations else ():
            text = (piece * LONGEST_MESSAGE)[:LONGEST_MESSAGE]
            reading, whole = [], []
            for _ in range(3):
                started = time.process_time()
                decide(text, situations[context])
                reading.append(time.process_time() - started)
                with trial(stage):
                    started = time.process_time()
                    Chat(stage, phone).say(text)
                    whole.append(time.process_time() - started)
            print(f"| {make} | {context} | {1000 * min(reading):.0f} | {1000 * min(whole):.0f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("files", nargs="*", type=Path, help="several are pooled")
    parser.add_argument("--habits", action="store_true", help="the rows are people's own forms, by evening")
    parser.add_argument("--show", action="store_true", help="list what was not right at once")
    parser.add_argument("--speed", action="store_true", help="time the longest messages")
    parser.add_argument("--station", help="the id of the EV clerk's station: 4, or 12 with --habits")
    options = parser.parse_args()
    if not (options.files or options.speed):
        parser.error("give a file of phrases, or --speed")
    rows = [row for path in options.files for row in read_rows(path)]
    needed = {"text", "expected", *(["person"] if options.habits else ["role", "context"])}
    if any(not row.get(column) for row in rows for column in needed):
        parser.error(f"every row needs the columns {', '.join(sorted(needed))}, parted by tabs")

    station = options.station or ("12" if options.habits else "4")
    with tempfile.TemporaryDirectory() as folder, staged(Path(folder), at(MONDAY, 8, 0), speed=100) as stage:
        if options.speed:
            time_long_messages(stage, station)
        elif options.habits:
            score_habits(stage, rows, station, options.show)
        else:
            score(stage, rows, station, options.show)


if __name__ == "__main__":
    main()
