"""Marking what became of stops, by the driver or by a dispatcher for a driver who phones in."""

import re
from dataclasses import replace

from bot.books import filing, placing
from bot.books.submissions import Impossible, Submission, Unsettled
from bot.chat import claims, station
from bot.chat.addressing import leading_station
from bot.chat.claims import Claim
from bot.chat.driver import tapped_route
from bot.chat.marking import Marking
from bot.chat.turn import Incomplete, Turn
from bot.depot import names
from bot.language import Refusal, Text, _
from bot.mail import Tap
from bot.parsing import driver_talk
from bot.parsing.driver_talk import Drop
from bot.parsing.figures import normalised
from bot.parsing.words import whole_number
from bot.wording import changes as wording
from storage import network

_HOW_MANY = _("After the stop's number, give only how many you left: /done 1 80")


def done(turn: Turn) -> None:
    """`/done [truck ID] STOP [UNITS] [DAY]`, where STOP may be a station's name or several numbers."""
    marking = Marking(turn, turn.arguments)
    if not marking.text:
        raise Incomplete(
            _("Which stop? Send its number, like this: {number}", number=next(iter(marking.ahead), 1))
        )
    drops = driver_talk.drops(marking.text)
    if not (said := marking.statements(drops)):
        raise Refusal(_HOW_MANY)
    marking.submit(said, _two_stops_hint(marking, said[0]))


def _two_stops_hint(marking: Marking, said: Submission) -> Text | None:
    if not (
        marking.route and said.number and said.units and said.number != said.units <= len(marking.route.stops)
    ):
        return None
    return _(
        "⚠️ I read {units} as the number of cylinders. If you meant stops {number} and {units}, "
        "send /undo and then: /done {number}, {units}",
        number=said.number,
        units=said.units,
    )


def delivered(turn: Turn) -> None:
    """`/delivered [truck ID] STATION UNITS [DAY]`"""
    marking = Marking(turn, turn.arguments, needs_truck=False)
    text = normalised(marking.text)
    is_by_id = re.match(r"[^\s,:]*\d[^\s,:]*(?![^\s,:])(?! (?:\w+ )?(?:en|at|a|to) )", text)
    drops = driver_talk.drops(f"punto {text}" if is_by_id else text) if text else []
    drops = [
        drop._replace(stops=(), place=str(drop.stops[0]), is_bare=False) if drop.is_bare else drop
        for drop in drops
    ]
    if not (said := marking.statements(drops)):
        raise Incomplete(_("Say where, and how many you left, like this: 16 80, or La Ceiba 80"))
    marking.submit(said)


def skip(turn: Turn) -> None:
    """`/skip [truck ID] STOP [DAY] [REASON]`"""
    marking = Marking(turn, turn.arguments)
    found = re.fullmatch(
        r"(?:(?:la|parada|stop) )*(\d{1,9}(?:(?:,| y| and) ?\d{1,9})*)\b[\s,:;.]*(.*)",
        marking.text,
        re.I | re.S,
    )
    stations = network.stations(turn.depot.db)
    if found:
        drop, reason = Drop(tuple(map(int, re.findall(r"\d+", found[1])))), found[2]
    elif marking.text and (named := leading_station(stations, marking.text)) and named.is_sure:
        drop, reason = Drop(place=named.stations[0].id), named.rest
    else:
        number = next(iter(marking.ahead), 1)
        raise Incomplete(_("Which stop, and why? Send its number, like this: {number} closed", number=number))
    marking.submit(marking.statements([drop], skipped_for=names.clip(reason, station.MOST_NOTE_CHARACTERS)))


def collected(turn: Turn) -> None:
    """`/empties [truck ID] [STOP] UNITS`: those taken at that stop, by default the last one marked."""
    marking = Marking(turn, turn.arguments)
    numbers = [whole_number(word) for word in normalised(marking.text).split() if word[0].isdigit()]
    if not 1 <= len(numbers) <= 2 or None in numbers:
        raise Incomplete(_("How many empties did you collect at your last stop? Send the number."))
    number = numbers[0] if len(numbers) == 2 else None
    marking.submit(
        [Submission("collected", numbers[-1], truck=marking.truck, number=number, day=marking.day)]
    )


def lost(turn: Turn) -> None:
    """`/lost [truck ID] UNITS [WHY]`: aboard the truck."""
    marking = Marking(turn, turn.arguments)
    said = station.loss(turn, marking.text)
    marking.submit([replace(said, truck=marking.truck, day=marking.day)])


def undo(turn: Turn) -> None:
    """`/undo [truck ID] STOP [DAY]`"""
    marking = Marking(turn, turn.arguments)
    if (number := whole_number(marking.text)) is None:
        raise Refusal(_("To unmark a stop, give its number: /undo 3"))
    said = Submission("delivered", truck=marking.truck, number=number, day=marking.day, confirmed=True)
    try:
        stop = placing.numbered_stop(turn.depot, said, turn.sent_at)
    except Impossible as impossible:
        raise Refusal(wording.obstacle(impossible)) from None
    except Unsettled:
        raise Refusal(
            _("Say which day: /undo {number} yesterday, or /undo {number} today", number=number)
        ) from None
    if not (changes := filing.strike(turn.depot, [stop.drop, stop.collection])):
        raise Refusal(_("Stop {number} has no mark of the driver's to take back.", number=number))
    claims.report_taken_back(turn, changes)


def tap(turn: Turn, tapped: Tap) -> None:
    """A second tap on "done" never overwrites a quantity that was typed."""
    route = tapped_route(turn, tapped)
    units = 0 if tapped.action == "skip" else None
    said = Submission("delivered", units, truck=route.truck, number=tapped.choice, day=route.day)
    claims.submit(turn, Claim([said], turn.source))
