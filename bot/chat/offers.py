"""Saying readings back for a yes or a tap, and asking which station or truck is meant."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from bot.books.submissions import Submission
from bot.chat import claims
from bot.chat.claims import Claim
from bot.chat.marking import route_of
from bot.chat.reply import Reply
from bot.chat.turn import Turn
from bot.depot import names
from bot.language import Text, _, joined, lines, ngettext
from bot.parsing.words import fold
from bot.wording.changes import described
from storage import network

# Further readings go by letters, since a typed 2 may be a count.
_LETTERS = "abcd"
_ORDINALS = (
    ("primera", "primero", "first"),
    ("segunda", "segundo", "second"),
    ("tercera", "tercero", "third"),
    ("cuarta", "cuarto", "fourth"),
)


def offer(reply: Reply, readings: Sequence[Claim]) -> None:
    """A yes takes the first reading, and each of the others has a letter and a button."""
    turn = reply.turn
    readings = [replace(reading, is_agreed=True) for reading in readings[: len(_LETTERS)]]
    best, *others = readings
    if reply.is_empty:
        asking = _("Do you mean {what}?", what=said_back(turn, best))
    elif not reply.has_stored:
        asking = _("Shall I store this: {what}?", what=said_back(turn, best))
    else:
        asking = _("Shall I also store this: {what}?", what=said_back(turn, best))
    typed = [[letter, *ordinals] for letter, ordinals in zip(_LETTERS, _ORDINALS, strict=True)]
    typed[0].append("yes")
    if not reply.is_passed_on:  # or an "ok" might only acknowledge that
        typed[0].append("ok")
    for twins, other in zip(typed[1:], others, strict=False):
        if _is_swapped(best, other):
            twins += ["al reves", "other way round", "other way around"]

    labels: list[Text] = [_("Yes, {what}", what=_figures(turn, best.said, best.delay_minutes))]
    rows = [_("Answer /yes or /no, or the letter of what you meant:") if others else _("Answer /yes or /no.")]
    for letter, other in zip(_LETTERS[1:].upper(), others, strict=False):
        rows.append(joined(") ", [letter, said_back(turn, other)]))
        labels.append(joined(") ", [letter, _figures(turn, other.said, other.delay_minutes)]))
    claims.ask(reply, readings, lines(asking, *rows), labels, typed[: len(readings)])


def _is_swapped(one: Claim, other: Claim) -> bool:
    """Whether they are the same two figures, each with the other's meaning."""
    if len(one.said) != 2:
        return False
    first, second = one.said
    swapped = {(first.kind, second.units), (second.kind, first.units)}
    return {(said.kind, said.units) for said in other.said} == swapped


def ask_station(reply: Reply, by_station: dict[str, Claim]) -> None:
    """The same reading at each of the writer's stations."""
    stations = [network.station(reply.turn.depot.db, station) for station in by_station]
    first = next(iter(by_station.values()))
    text = _("{what}: at which station? Tap it, or type its name.", what=_figures(reply.turn, first.said))
    typed = [[fold(station.id), *names.spellings(station)] for station in stations]
    claims.ask(reply, list(by_station.values()), text, [names.label(station) for station in stations], typed)


def ask_truck(reply: Reply, by_truck: dict[str, Claim]) -> None:
    """The same words, as they would be read on each of the writer's trucks."""
    labels = [_("Truck {truck}", truck=truck) for truck in by_truck]
    rows = [
        joined(" · ", [label, said_back(reply.turn, claim, with_truck=False)])
        for label, claim in zip(labels, by_truck.values(), strict=True)
    ]
    text = lines(_("On which truck? Tap it, or type it like this: truck {truck}", truck=min(by_truck)), *rows)
    typed = [[fold(truck), f"truck {fold(truck)}", f"camion {fold(truck)}"] for truck in by_truck]
    claims.ask(reply, list(by_truck.values()), text, labels, typed)


def said_back(turn: Turn, claim: Claim, with_truck: bool = True) -> Text:
    """All that a claim would store, place by place."""
    parts: list[Text] = []
    for _key, group in groupby(claim.said, lambda said: (said.station, said.truck, said.number, said.day)):
        same_place = [_as_planned(turn, said) for said in group]
        part = joined(": ", [_place(turn, same_place[0], with_truck), _figures(turn, same_place)])
        if same_place[0].day not in (None, turn.today):
            part = _("{what}, on {day}", what=part, day=same_place[0].day)
        parts.append(part)
    if claim.delay_minutes:
        parts.append(_figures(turn, [], claim.delay_minutes))
    return joined("; ", parts)


def _as_planned(turn: Turn, said: Submission) -> Submission:
    """With the station and day of a numbered stop, and its planned figure if none was given."""
    route = route_of(turn, said.truck or "", said.day)
    if route is None or said.number is None or not 1 <= said.number <= len(route.stops):
        return said
    stop = route.stops[said.number - 1]
    units = stop.units if said.units is None else said.units
    return replace(said, station=stop.station, units=units, day=route.day)


def _place(turn: Turn, said: Submission, with_truck: bool) -> Text | None:
    station = names.label_of(turn.depot.db, said.station) if said.station else None
    if said.number:
        return joined(", ", [_("stop {number}", number=said.number), station])
    if station is None and said.truck and with_truck:
        return _("Truck {truck}", truck=said.truck)
    return station


def _figures(turn: Turn, said: Sequence[Submission], delay_minutes: int = 0) -> Text:
    late = ngettext("{n} minute behind", "{n} minutes behind", delay_minutes) if delay_minutes else None
    return joined(", ", [*(described(turn.depot, _as_planned(turn, one)) for one in said), late])
