"""`/station`: seeing one, and adding, describing, closing or retiring it."""

import re
from collections.abc import Callable
from datetime import time
from typing import Any

from bot import mail
from bot.chat.office import controls as chat_controls
from bot.chat.office import phrases
from bot.chat.office.phrases import replan_hint
from bot.chat.turn import Turn
from bot.depot import controls, names, register, settings
from bot.language import Refusal, Text, _, joined, lines
from bot.parsing import words
from bot.wording import station_status
from storage import network
from storage.network import StationRecord
from storage.questions import Question

_PLACED = re.compile(r"(.+?) ([-+−]?\d+[.,]\d+[,;] ?[-+−]?[\d.,]+|[-+−]?\d[\d.,;+−-]+)")
_ORDERS = frozenset({"orders", "order", "pedidos", "pedido"})
_HOW = _(
    "To see a station: /station 16\n"
    "To change it, add one of these:\n"
    "close, open\n"
    "name La Ceiba\n"
    "address Calle 3 #12\n"
    "phone 555-0101\n"
    "capacity 300\n"
    "hours 8:00-17:00\n"
    "lunch 12:00-13:00\n"
    "days mon-sat\n"
    "priority on\n"
    "orders on (it gets only what you order)\n"
    "retire, restore\n"
    "“none” clears a figure.\n"
    "A new one, with its id and daily use: /station add 71 40 La Ceiba"
)


def station(turn: Turn) -> None:
    """`/station STATION [close|open|retire|restore|LAT,LON|FIELD VALUE]`, or `/station add ID USE [NAME]`"""
    depot, (typed, value) = turn.depot, phrases.subject_and_value(turn)
    stations, verb = network.stations(depot.db), words.fold(value) if typed else ""
    if not turn.arguments:
        raise Refusal(_HOW)
    if names.exactly(stations, turn.arguments):
        _show(turn, names.find_station(depot.db, turn.arguments))
    elif phrases.is_addition(turn, lambda name: bool(names.exactly(stations, name))):
        _add(turn)
    elif said := phrases.field_and_value(turn, _FIELDS, lambda name: bool(names.exactly(stations, name))):
        _FIELDS[said.field](turn, found := names.find_station(depot.db, said.subject), said.value)
        changed = network.station(depot.db, found.id)
        turn.reply(
            lines(joined(" ", ["✅", names.label(changed)]), _particulars(turn, changed), replan_hint(depot))
        )
    elif verb in phrases.ON | phrases.OFF:
        _close(turn, names.find_station(depot.db, typed), verb in phrases.OFF)
    elif verb in phrases.RETIRE:
        _ask_to_retire(turn, names.find_station(depot.db, typed))
    elif verb in phrases.RESTORE:
        restored = register.restore_station(depot, turn.author, typed)
        invite = _("To let its clerk in: /invite station {id}", id=restored.id)
        turn.reply(
            lines(_("{station} is open again.", station=names.label(restored)), invite, replan_hint(depot))
        )
    elif (placed := _PLACED.fullmatch(turn.arguments)) and (point := words.point(placed[2])):
        chat_controls.place(turn, names.find_station(depot.db, placed[1]), point)
    elif len(turn.words) > 1 and any(known.id == turn.words[0] for known in stations):
        raise Refusal(_HOW)
    else:
        _show(turn, names.find_station(depot.db, turn.arguments))


def _show(turn: Turn, found: StationRecord) -> None:
    turn.reply(joined("\n\n", [station_status.of_station(turn.depot, found), _particulars(turn, found)]))


def _particulars(turn: Turn, found: StationRecord) -> Text | None:
    def span(*minutes: float | None) -> Text:
        return joined(
            "-", ["…" if minute is None else register.clock(turn.depot, minute) for minute in minutes]
        )

    hours, days = (found.opens_minute, found.closes_minute), found.selling_weekdays
    rows = [
        names.clip(found.address) if found.address else None,
        _("Phone {number}", number=found.phone) if found.phone else None,
        _("Holds {units}", units=found.capacity) if found.capacity else None,
        _("Open {hours}", hours=span(*hours)) if hours != (None, None) else None,
        *(_("Break {hours}", hours=span(*pause)) for pause in found.breaks),
        _("Sells on {days}", days=settings.spelt_weekdays(days, turn.person.language)) if days else None,
        _("Has priority: it is served first in a shortage") if found.priority else None,
        _("Gets only what is ordered") if found.takes_only_orders else None,
    ]
    return lines(*rows) if any(rows) else None


def _add(turn: Turn) -> None:
    """`add ID USE|orders [NAME] [LAT,LON]`"""
    depot, typed, point = turn.depot, turn.arguments, None
    placed = _PLACED.fullmatch(typed)
    if placed and len(placed[1].split()) > 2 and "." in placed[2] and (point := words.point(placed[2])):
        typed = placed[1]
    _add_word, *rest = typed.split()
    daily_use = None
    if len(rest) >= 2:
        daily_use = 0.0 if words.fold(rest[1]) in _ORDERS else words.decimal(rest[1])
    if daily_use is None:
        raise Refusal(_("Give the new station's id, daily use and name: /station add 71 40 La Ceiba"))

    added = register.add_station(depot, turn.author, rest[0], daily_use, " ".join(rest[2:]) or None)
    label = names.label(added)
    if added.takes_only_orders:
        said = [
            _("✅ {station} is added. It gets only what you order: /give {id} 30", station=label, id=added.id)
        ]
    else:
        said = [
            _(
                "✅ {station} is added, with a use of {use} a day. It counts as empty until it reports.",
                station=label,
                use=daily_use,
            )
        ]
    if point:
        controls.set_place(depot, turn.author, added, point)
    else:
        said.append(_("No truck can go there until it has a place: /station {id} 20.03,-75.82", id=added.id))
    turn.reply(lines(*said, _("To let its clerk in: /invite station {id}", id=added.id)))


def _close(turn: Turn, found: StationRecord, closed: bool) -> None:
    controls.set_closed(turn.depot, turn.author, found, closed)
    said = (
        _("🔒 {station} is closed, and left out of plans.", station=names.label(found))
        if closed
        else _("{station} is open again.", station=names.label(found))
    )
    turn.reply(lines(said, replan_hint(turn.depot)))


def _ask_to_retire(turn: Turn, found: StationRecord) -> None:
    text = _(
        "Retire {station}? It leaves every list and its staff lose their post. Its history stays.",
        station=names.label(found),
    )
    question = turn.question("retire_station", "retire", [{"station": found.id}])
    turn.reply(mail.yes_or_no(turn.depot, question, text, _("Yes, retire it")))


def answer_retire(turn: Turn, _question: Question, option: dict[str, Any]) -> None:
    """Retires the station that was asked about."""
    found = network.station(turn.depot.db, option["station"])
    removed = register.retire_station(turn.depot, turn.author, found)
    said = _(
        "{station} is retired. To undo it: /station {id} restore", station=names.label(found), id=found.id
    )
    turn.reply(lines(said, phrases.dismissed(turn.depot, removed), replan_hint(turn.depot)))


def _name(turn: Turn, found: StationRecord, typed: str) -> None:
    register.change_station(turn.depot, turn.author, found, "name", phrases.text_or_none(typed, _HOW))


def _address(turn: Turn, found: StationRecord, typed: str) -> None:
    register.change_station(turn.depot, turn.author, found, "address", phrases.text_or_none(typed, _HOW))


def _phone(turn: Turn, found: StationRecord, typed: str) -> None:
    register.change_station(turn.depot, turn.author, found, "phone", phrases.phone_or_none(typed))


def _capacity(turn: Turn, found: StationRecord, typed: str) -> None:
    if not (units := words.whole_number(typed)) and not phrases.is_nothing(typed):
        raise Refusal(
            _("Say how many cylinders it can hold: /station 16 capacity 300, or none for no limit.")
        )
    register.change_station(turn.depot, turn.author, found, "capacity", units)


def _priority(turn: Turn, found: StationRecord, typed: str) -> None:
    if (is_on := settings.read_switch(typed or "on")) is None:
        raise Refusal(_("To serve it first: /station 16 priority on\nTo end that: /station 16 priority off"))
    register.change_station(turn.depot, turn.author, found, "priority", is_on)


def _orders(turn: Turn, found: StationRecord, typed: str) -> None:
    if (is_on := settings.read_switch(typed or "on")) is None:
        raise Refusal(_("So that it gets only what you order: /station 16 orders on"))
    if is_on:
        controls.fix_use(turn.depot, turn.author, found, 0)
    elif found.takes_only_orders:
        controls.fix_use(turn.depot, turn.author, found, None)


def _days(turn: Turn, found: StationRecord, typed: str) -> None:
    if (weekdays := words.weekdays(typed)) is None and not phrases.is_nothing(typed):
        raise Refusal(_("Say on which days it sells: /station 16 days mon,wed,fri, or none for the usual."))
    register.set_selling_days(turn.depot, turn.author, found, weekdays)


def _hours(turn: Turn, found: StationRecord, typed: str) -> None:
    if (hours := _span(turn, typed)) is None and not phrases.is_nothing(typed):
        raise Refusal(_("Say when it takes deliveries: /station 16 hours 8:00-17:00, or none for any time."))
    register.set_hours(turn.depot, turn.author, found, hours)


def _breaks(turn: Turn, found: StationRecord, typed: str) -> None:
    spans = (
        [] if phrases.is_nothing(typed) else [_span(turn, part) for part in re.split(r",|;| y | and ", typed)]
    )
    if None in spans:
        raise Refusal(_("Say when it stops for lunch: /station 16 lunch 12:00-13:00, or none."))
    register.set_breaks(turn.depot, turn.author, found, list(filter(None, spans)))


def _span(turn: Turn, typed: str) -> register.Span | None:
    """In "8-5" and "1-2", the bare hours that could not be the morning's are the afternoon's."""
    parts = re.split(r" ?[-–] ?| (?:a|to|hasta) ", re.sub("^(de|from) ", "", words.fold(typed)))
    clocks = [time(0) if part in ("24", "24:00") else words.clock_time(part) for part in parts]
    if len(clocks) != 2 or (begins := clocks[0]) is None or (ends := clocks[1]) is None:
        return None
    is_bare = re.fullmatch(r"([1-9]|1[01])([:.]\d\d)?", parts[1])
    if is_bare and ends <= max(begins, turn.depot.settings.departure):
        if begins < ends:
            begins = begins.replace(hour=begins.hour + 12)
        ends = ends.replace(hour=ends.hour + 12)
    return begins, ends


_FIELDS: dict[str, Callable[[Turn, StationRecord, str], None]] = {
    word: handler
    for spellings, handler in (
        ("name rename nombre", _name),
        ("address direccion", _address),
        ("phone tel telefono celular movil", _phone),
        ("capacity capacidad", _capacity),
        ("hours horario", _hours),
        ("lunch break breaks almuerzo pausa", _breaks),
        ("days dias", _days),
        ("priority prioridad", _priority),
        ("orders pedidos", _orders),
    )
    for word in spellings.split()
}
