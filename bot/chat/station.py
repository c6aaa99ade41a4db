"""Station staff: counts, empties, losses and receipts. Dispatchers tell them here for others."""

import re
from dataclasses import replace
from datetime import date, timedelta

from bot.books import placing
from bot.books.stock import history
from bot.books.submissions import Kind, Submission
from bot.chat import claims
from bot.chat.addressing import Addressed, station_and_rest
from bot.chat.claims import Claim
from bot.chat.turn import Incomplete, Turn
from bot.depot import names
from bot.language import Refusal, Text, _, joined, lines
from bot.parsing import station_talk
from bot.parsing.figures import normalised
from bot.parsing.past_days import split_day
from bot.parsing.station_talk import Figure, Reading, Told
from bot.parsing.vocabulary import EMPTIES
from bot.parsing.words import fold, whole_number
from bot.wording.changes import what
from storage import routes
from storage.network import Station

MOST_NOTE_CHARACTERS = 200
ABOUT_NOW = timedelta(hours=2)

_HOW_MANY: dict[Told, Text] = {
    "count": _("How many full cylinders are there? Send the number, like this: 120"),
    "empties": _("How many empties are there? Send the number."),
    "received": _("How many arrived? Send the number."),
    "lost": _("How many were lost? Send the number and why, like this: 2 leaking"),
}
_PROBLEMS = {
    "fraction": _("I need a whole number of cylinders, like this: 120"),
    "negative": _("I need a number from 0 up. If there are none left, send 0."),
    "too_large": _("That number is too large to be a count. Check it and send it again."),
}
_ORDINALS = [["primera", "primero", "first"], ["segunda", "segundo", "second"], [], [], [], []]
_LABELS: dict[Told, Text] = {
    "count": _("in stock"),
    "received": _("received"),
    "empties": _("empties"),
    "lost": _("lost"),
}


def stock(turn: Turn) -> None:
    """`/stock [STATION] COUNT`"""
    _commanded(turn, "count")


def empties(turn: Turn) -> None:
    """`/empties [STATION] UNITS`"""
    _commanded(turn, "empties")


def received(turn: Turn) -> None:
    """`/received [STATION] UNITS [DAY]`"""
    _commanded(turn, "received")


def lost(turn: Turn) -> None:
    """`/lost [STATION] UNITS [WHY]`"""
    addressed = station_and_rest(turn, turn.arguments)
    said = [loss(turn, addressed.rest)]
    claim = Claim(said, turn.source, [station.id for station in addressed.stations])
    if addressed.is_sure or len(addressed.stations) > 1:
        claims.submit(turn, claim)
    else:
        _offer(turn, claim)


def loss(turn: Turn, text: str) -> Submission:
    """The first number is how many; the rest is why, and may say when."""
    day, rest = split_day(normalised(text), turn.today)
    if EMPTIES.among(re.findall(r"\w+", rest)[:3]):
        raise Refusal(
            _("Only full cylinders are written off. For empties, say how many there are now: /empties 85")
        )
    found = re.fullmatch(r"[^\d-]*?(?<![\w.,])(\d+(?:[.,]\d{3})*)(?![.,]?\d)(.*)", rest)
    if not (found and (units := whole_number(found[1]))):
        raise Incomplete(_HOW_MANY["lost"])
    why = re.sub(r"^\s*[\d.,]+\W*", "", text) if re.search(r"[a-z]", rest.replace(found[1], "")) else ""
    return Submission("lost", units, day=day, note=names.clip(why, MOST_NOTE_CHARACTERS))


def _commanded(turn: Turn, kind: Told) -> None:
    addressed = station_and_rest(turn, turn.arguments)
    day, reading = read(turn, addressed, kind)
    first, _space, after = addressed.rest.partition(" ")
    is_own_id = addressed.rest == turn.arguments and first == addressed.stations[0].id
    if is_own_id and (second := whole_number(after)) is not None:  # "1 120" is likelier 120 than 1120
        whole = [figure.units for figure in reading.sure]
        reading = Reading(choices=(second, *whole)) if whole else Reading((Figure(kind, second),))
    if not take(turn, addressed, day, reading, kind):
        raise Incomplete(_HOW_MANY[kind])


def read(turn: Turn, addressed: Addressed, expected: Told | None = None) -> tuple[date | None, Reading]:
    day, text = split_day(fold(addressed.rest.replace("\n", " ; ")), turn.today)
    if day == turn.today and not re.search(r"\bhoy|\btoday", fold(addressed.rest)):
        day = None
    own = [name for station in addressed.stations for name in names.spellings(station)]
    if whole_number(re.sub(r"^\D+", "", text)) is not None and text.startswith(("punto", "station")):
        own = []  # its id would be the only number
    harmless = [*own, *re.findall(r"[a-z]{3,}", fold(turn.person.name))[:1]]
    return day, station_talk.read(text, expected, harmless if re.search(r"[a-z]", text) else ())


def take(
    turn: Turn, addressed: Addressed, day: date | None, reading: Reading, expected: Told = "count"
) -> bool:
    """Stores what is sure and offers the rest. Returns whether there was either."""
    if reading.problem:
        raise (
            Incomplete(_HOW_MANY[expected])
            if reading.problem == "no_number"
            else Refusal(_PROBLEMS[reading.problem])
        )

    def claim(*figures: Figure) -> Claim:
        said = [_statement(turn, figure, expected, day) for figure in figures]
        return Claim(
            sorted(said, key=lambda one: one.kind != "lost"), turn.source, [s.id for s in addressed.stations]
        )

    if reading.choices:
        text = lines(
            _place(addressed.stations),
            _("I have stored nothing yet. Which is the count? Tap it, or send that number alone."),
        )
        options = [claim(Figure(expected, units)) for units in reading.choices]
        labels = [str(units) for units in reading.choices]
        claims.ask(
            turn,
            options,
            text,
            labels,
            [[label, *nth] for label, nth in zip(labels, _ORDINALS, strict=False)],
        )
        return True
    sure, guesses = (
        reading.sure,
        [guess for guess in reading.guesses if guess.meaning not in ("sold", "other")],
    )
    is_of_the_past = day not in (None, turn.today) and any(f.meaning in ("count", "empties") for f in sure)
    if turn.is_forwarded or is_of_the_past or not (addressed.is_sure or len(addressed.stations) > 1):
        sure, guesses = (), [*sure, *guesses]
    if sure:
        claims.submit(turn, claim(*sure))
    if guesses:
        _offer(turn, claim(*guesses), is_blind=guesses[0].meaning == "unknown", is_second=bool(sure))
    return bool(sure or guesses)


def _statement(turn: Turn, figure: Figure, expected: Told, day: date | None) -> Submission:
    kinds: tuple[Kind, ...] = (*_LABELS, "collected")
    kind = next((kind for kind in kinds if kind == figure.meaning), expected)
    why = turn.message.words if turn.message and kind == "lost" else ""
    return Submission(kind, figure.units, day=day, note=names.clip(why, MOST_NOTE_CHARACTERS))


def _place(stations: list[Station]) -> Text | None:
    return names.label(stations[0]) if len(stations) == 1 else None


def _offer(turn: Turn, claim: Claim, is_blind: bool = False, is_second: bool = False) -> None:
    """The likeliest meaning takes a yes, and each of the others its own word."""
    first, *more = claim.said
    place = names.label_of(turn.depot.db, claim.stations[0]) if len(claim.stations) == 1 else None
    guess = joined(", ", map(what, claim.said))
    if first.day not in (None, turn.today):
        guess = _("{what}, on {day}", what=guess, day=first.day)
    asking = (
        _("Shall I also store this: {what}?", what=guess)
        if is_second
        else _("I have stored nothing yet. Do you mean {what}?", what=guess)
    )
    if more or first.kind == "collected":
        claims.ask(turn, [claim], lines(place, asking), [_("Yes")])
        return
    kinds = sorted(_LABELS, key=lambda kind: kind != first.kind)
    others = joined(" / ", [_LABELS[kind] for kind in kinds[1:]])
    how = _("Answer /yes or /no, or say what they are: {meanings}.", meanings=others)
    day = (
        None if first.stop or first.extra else first.day
    )  # that would be the delivery's, and not the sender's
    options = [claim, *(replace(claim, said=[Submission(kind, first.units, day=day)]) for kind in kinds[1:])]
    labels = [
        _("Yes, {what}", what=what(first)),
        *(joined(" ", [first.units, _LABELS[kind]]) for kind in kinds[1:]),
    ]
    typed: list[list[str]] = [
        ["yes", kinds[0], *([] if is_blind else ["ok"])],
        *([str(kind)] for kind in kinds[1:]),
    ]
    claims.ask(turn, options, lines(place, asking, how), labels, typed)


def offer_figure(turn: Turn, stations: list[Station], said: Submission) -> None:
    _offer(turn, Claim([said], turn.source, [station.id for station in stations]))


def is_an_awaited_load(turn: Turn, addressed: Addressed, day: date | None, reading: Reading) -> bool:
    """ "Llegaron 58" needs no question when 58 is just what a truck has brought, or was to."""
    if (
        reading.sure
        or [guess.meaning for guess in reading.guesses] != ["received"]
        or len(addressed.stations) > 1
    ):
        return False
    return placing.awaits(turn.depot, addressed.stations[0].id, day or turn.today, reading.guesses[0].units)


def offer_as_receipt(turn: Turn, stations: list[Station], units: int | None) -> bool:
    """A bare figure that is just what a truck is bringing about now, to a station that had some already."""
    if not units or len(stations) > 1 or turn.is_edit:
        return False
    depot, at, (station,) = turn.depot, turn.sent_at, stations
    stops = routes.at_station(depot.db, station.id, at - ABOUT_NOW)
    times = (stop.due_at - placing.EARLY for stop in stops if stop.is_due and stop.units == units)
    if (before := next((time for time in times if time <= at), None)) is None:
        return False
    past = history(depot, station, before)
    if is_unclear := bool(past.counts) and 10 * past.stock_at(before) > units:
        offer_figure(turn, stations, Submission("received", units))
    return is_unclear
