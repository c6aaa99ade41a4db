"""The commands that say what became of stops: the driver's, or a dispatcher's for one who phones in."""

import re
from collections.abc import Callable
from dataclasses import replace

from bot.books import filing, placing
from bot.books.submissions import Impossible, Submission, Unsettled
from bot.chat import claims, conversation, offers, station
from bot.chat.addressing import leading_station
from bot.chat.claims import Claim
from bot.chat.driver import tapped_route
from bot.chat.marking import MOST_NOTE_CHARACTERS, Marking, likely_trucks, markings, skip_reason
from bot.chat.reply import Reply
from bot.chat.turn import Incomplete, Turn
from bot.depot import names
from bot.language import Refusal, Text, _
from bot.mail import Tap
from bot.parsing import arguments
from bot.parsing.arguments import TypedDrop
from bot.parsing.figures import normalised
from bot.parsing.words import whole_number
from bot.reading.deciding import decide
from bot.wording import doubts
from storage import network
from storage.ledger.statements import Mark

_TWO_FIGURES = re.compile(r"(\d{1,3}) (\d{1,4})")
_STOPS_AND_REASON = re.compile(
    r"(?:(?:la|parada|stop) )*(\d{1,9}(?:(?:,| y| and) ?\d{1,9})*)\b[\s,:;.]*(.*)", re.IGNORECASE | re.DOTALL
)


def file_on_truck(
    reply: Reply, read: Callable[[Marking], list[Submission]], needs_truck: bool = True
) -> None:
    """File what `read` makes of a command. A driver whose two trucks both fit it is asked which."""
    turn = reply.turn
    found = markings(turn, needs_truck)
    by_truck = {marking.truck or "": Claim(read(marking), turn.source) for marking in found}
    first = next(iter(by_truck.values())).said
    numbers = [said.number for said in first if said.number]
    visited = [said.station for said in first if said.station]
    likely = likely_trucks(turn, list(by_truck), found[0].day, numbers, visited)
    if len(likely) > 1:
        offers.ask_truck(reply, {truck: by_truck[truck] for truck in likely})
    else:
        claims.file(reply, by_truck[likely[0]])


def submit_on_truck(turn: Turn, read: Callable[[Marking], list[Submission]]) -> None:
    """File a command on its truck, and answer."""
    reply = Reply(turn)
    file_on_truck(reply, read)
    reply.send()


def done(turn: Turn) -> None:
    """`/done [truck ID] STOP [UNITS] [DAY]`, where STOP may be a station's name or several numbers."""
    reply = Reply(turn)
    file_on_truck(reply, _stops_made)
    if reply.has_stored:
        reply.say(_two_stops_hint(markings(turn)[0]))
    reply.send()


def _stops_made(marking: Marking) -> list[Submission]:
    if not marking.text:
        number = next(iter(marking.ahead), 1)
        raise Incomplete(_("Which stop? Send its number, like this: {number}", number=number))
    if not (said := marking.submissions(arguments.drops(marking.text))):
        raise Refusal(_("After the stop's number, give only how many you left: /done 1 80"))
    return said


def _two_stops_hint(marking: Marking) -> Text | None:
    """In `/done 1 2`, the 2 is read as cylinders though it could be a stop."""
    if not (found := _TWO_FIGURES.fullmatch(marking.text)):
        return None
    number, units = int(found[1]), int(found[2])
    if units == number or not 1 <= units <= len(marking.stops):
        return None
    return _(
        "⚠️ I read {units} as the number of cylinders. If you meant stops {number} and {units}, "
        "send /undo and then: /done {number}, {units}",
        number=number,
        units=units,
    )


def delivered(turn: Turn) -> None:
    """`/delivered [truck ID] STATION UNITS [DAY]`"""
    reply = Reply(turn)
    marking, *others = markings(turn, needs_truck=False)
    if not others and (readings := _readings_as_a_stop(marking)):
        if len(readings) == 1:
            claims.file(reply, Claim(readings, turn.source))
        else:
            offers.offer(reply, [Claim([said], turn.source) for said in readings])
    elif not others and (sale := _reading_as_a_sale(marking)):
        offers.offer(reply, [Claim([sale], turn.source)])
    else:
        file_on_truck(reply, _deliveries_by_station, needs_truck=False)
    reply.send()


def _reading_as_a_sale(marking: Marking) -> Submission | None:
    """If the place is like no station, it may be a school or a hospital."""
    sale = marking.sale()
    if sale is None or re.search(r"\d", sale.note):
        return None
    try:
        _deliveries_by_station(marking)
    except Refusal:
        alike, _is_sure = names.resembling(network.stations(marking.turn.depot.db), sale.note)
        return None if alike else sale
    return None


def _readings_as_a_stop(marking: Marking) -> list[Submission]:
    """In `/delivered 2 80` the 2 is a station, unless there is none or it is stop 2 that awaits just 80.

    Then this returns the stop's mark, and after it the station's if there is such a station.
    """
    found = _TWO_FIGURES.fullmatch(marking.text)
    if found is None or not 1 <= int(found[1]) <= len(marking.stops):
        return []
    number, units = int(found[1]), int(found[2])
    mark = Submission("delivered", units, truck=marking.truck, day=marking.day)
    named = names.exactly(network.stations(marking.turn.depot.db), found[1])
    if not named:
        return [replace(mark, number=number)]
    awaiting = {
        n: stop.station for n, stop in enumerate(marking.stops, 1) if stop.is_due and stop.units == units
    }
    if number in awaiting and named[0].id not in awaiting.values():
        return [replace(mark, number=number), replace(mark, station=named[0].id)]
    return []


def _deliveries_by_station(marking: Marking) -> list[Submission]:
    text = normalised(marking.text)
    if re.match(r"[^\s,:]*\d[^\s,:]*(?![^\s,:])(?! (?:\w+ )?(?:en|at|a|to) )", text):
        text = f"punto {text}"  # here a leading number is a station's id, and not a stop's
    drops = []
    for drop in arguments.drops(text):
        drops.append(TypedDrop((), str(drop.stops[0]), drop.units, drop.empties) if drop.is_bare else drop)
    if not (said := marking.submissions(drops)):
        raise Incomplete(_("Say where, and how many you left, like this: 16 80, or La Ceiba 80"))
    return said


def skip(turn: Turn) -> None:
    """`/skip [truck ID] STOP [DAY] [REASON]`"""
    submit_on_truck(turn, _stops_skipped)


def _stops_skipped(marking: Marking) -> list[Submission]:
    db, stops = marking.turn.depot.db, marking.stops
    if found := _STOPS_AND_REASON.fullmatch(marking.text):
        drop, reason = TypedDrop(tuple(map(int, re.findall(r"\d+", found[1])))), found[2]
    elif marking.text and (named := leading_station(network.stations(db), marking.text)) and named.is_sure:
        drop, reason = TypedDrop(place=named.stations[0].id), named.rest
    else:
        number = next(iter(marking.ahead), 1)
        raise Incomplete(_("Which stop, and why? Send its number, like this: {number} closed", number=number))
    reason = names.clip(reason, MOST_NOTE_CHARACTERS)
    for number, stop in enumerate(stops, 1):
        if number in drop.stops:
            reason = skip_reason(reason, network.station(db, stop.station))
    return [replace(mark, units=0, note=reason) for mark in marking.submissions([drop])]


def collected(turn: Turn) -> None:
    """`/empties [truck ID] [STOP] UNITS`: those taken at that stop, by default the last one marked."""
    submit_on_truck(turn, _empties_collected)


def _empties_collected(marking: Marking) -> list[Submission]:
    figures = [whole_number(word) for word in normalised(marking.text).split() if word[0].isdigit()]
    if not 1 <= len(figures) <= 2 or None in figures:
        raise Incomplete(_("How many empties did you collect at your last stop? Send the number."))
    number = figures[0] if len(figures) == 2 else None
    return [Submission("collected", figures[-1], truck=marking.truck, number=number, day=marking.day)]


def lost(turn: Turn) -> None:
    """`/lost [truck ID] UNITS [WHY]`: aboard the truck."""
    found = markings(turn)
    trucks = [marking.truck for marking in found if marking.truck]
    heard = station.commanded(turn, "lost", found[0].text, trucks=trucks)
    decision = decide(heard.text, heard.situation)
    dated = tuple(replace(fact, day=fact.day or found[0].day) for fact in decision.store)
    station.obey(heard, replace(decision, store=dated))


def undo(turn: Turn) -> None:
    """`/undo [truck ID] STOP [DAY]`"""
    found = markings(turn)
    if (number := whole_number(found[0].text)) is None:
        raise Refusal(_("To unmark a stop, give its number: /undo 3"))
    marked = [marking for marking in found if any(stop.drop for stop in marking.stops[number - 1 : number])]
    marking, *others = marked or found[:1]
    if others:
        which = _("Say which truck, like this: /undo truck {truck} {n}", truck=marking.truck, n=number)
        raise Refusal(which)
    said = Submission("delivered", truck=marking.truck, number=number, day=marking.day, confirmed=True)
    try:
        stop = placing.numbered_stop(turn.depot, said, turn.sent_at)
    except Impossible as impossible:
        raise Refusal(doubts.obstacle(impossible)) from None
    except Unsettled:
        which = _("Say which day: /undo {number} yesterday, or /undo {number} today", number=number)
        raise Refusal(which) from None
    mark = stop.drop if isinstance(stop.drop, Mark) else None
    if not (changes := filing.strike(turn.depot, [word for word in (mark, stop.collection) if word])):
        raise Refusal(_("Stop {number} has no mark of the driver's to take back.", number=number))
    claims.report_taken_back(turn, changes)


def tap(turn: Turn, tapped: Tap) -> None:
    """A button under a stop. A second tap on "done" never overwrites a quantity that was typed."""
    route = tapped_route(turn, tapped)
    units = 0 if tapped.action == "skip" else None
    said = Submission("delivered", units, truck=route.truck, number=tapped.choice, day=route.day)
    conversation.cut_thread(turn)  # what they type next is about this stop, and not the last that they typed
    claims.submit(turn, Claim([said], turn.source))
