"""The dispatcher's choices for one day: a station's truck or quantity, and the trucks, gas and fuel."""

import re
from datetime import date
from typing import NamedTuple

from bot.books import cargo
from bot.chat.office import phrases, revisions
from bot.chat.turn import Turn
from bot.depot import names, schedule
from bot.language import Refusal, Text, _, joined, lines
from bot.news.plans import ask_approval
from bot.parsing import words
from bot.planning import desk, supply
from bot.planning.choices import Choice, Fuel, Gas, Give, Move, Swap, Trucks
from bot.planning.desk import Cost
from bot.wording import steering
from bot.wording.clock import as_typed
from bot.wording.quantities import cylinders
from planner.edits import Breach
from storage import choices as stored
from storage import network, plans, tasks
from storage.choices import SUPPLIES, Reserve, Supply

_ALL = frozenset({"all", "todos"})
_ANYWAY = ("anyway", "igual", "de todas formas", "de todas maneras", "de todos modos")
_UNTIL = re.compile(r"(.*?) ?\b(?:until|hasta) (.+)")
_TAKE_BACK = frozenset({"auto", "none", "null", "ninguno", "ninguna"})  # "nada" could as well mean 0
_UNKNOWN = frozenset({"unknown", "not known", "desconocido", "no se", "no se sabe", "no sabemos"})
_JOINING = frozenset({"truck", "camion", "carro", "with", "for", "to", "con", "por", "a", "al", "el", "y"})


class _Order(NamedTuple):
    words: list[str]
    day: date
    is_dated: bool
    anyway: bool = False


def move(turn: Turn) -> None:
    """`/move STATION TRUCK|none [DAY] [anyway]`"""
    order, db = _read(turn, least_words=2), turn.depot.db
    if _is_only_a_station(turn, order):
        how = _("So that truck 3 serves station 16 for one day: /move 16 3\nTo undo it: /move 16 none")
        raise _usage(turn, order, how)
    *name, typed = order.words
    station = names.find_station(db, " ".join(name))
    truck = None if words.fold(typed) in phrases.AUTO else names.find_truck(db, typed).id
    _choose(turn, order, Move(station.id, truck))


def give(turn: Turn) -> None:
    """`/give STATION UNITS|auto [DAY]`"""
    order = _read(turn, least_words=2)
    *name, typed = order.words or [""]
    units = words.whole_number(typed)
    if _is_only_a_station(turn, order) or (units is None and words.fold(typed) not in _TAKE_BACK):
        how = _(
            "So that station 16 gets exactly 200 for one day: /give 16 200\n"
            "To leave it out: /give 16 0\nTo undo it: /give 16 auto"
        )
        raise _usage(turn, order, how)
    try:
        station = names.find_station(turn.depot.db, " ".join(name))
    except Refusal as unknown:
        how = _("For a hospital or school that only takes orders: /station add H1 orders NAME 20.03,-75.82")
        raise Refusal(lines(unknown.text, how)) from None
    _choose(turn, order, Give(station.id, units))


def _is_only_a_station(turn: Turn, order: _Order) -> bool:
    """In "Calle 23" the number is part of the name."""
    return len(order.words) < 2 or bool(names.exactly(network.stations(turn.depot.db), " ".join(order.words)))


def swap(turn: Turn) -> None:
    """`/swap TRUCK TRUCK [DAY]`"""
    order = _read(turn, least_words=2)
    typed = order.words
    if len(typed) != 2:  # as in "el 3 por el 7"
        ids = {truck.id for truck in network.trucks(turn.depot.db)}
        typed = [word for word in typed if word in ids or words.fold(word) not in _JOINING]
    if len(typed) != 2:
        raise _usage(turn, order, _("So that truck 7 takes over truck 3's route and load: /swap 3 7"))
    truck, taker = (names.find_truck(turn.depot.db, word.strip(",")).id for word in typed)
    _choose(turn, order, Swap(truck, taker))


def trucks(turn: Turn) -> None:
    """`/trucks ID...|all [DAY]`"""
    order = _read(turn)
    known = {words.fold(name) for t in network.trucks(turn.depot.db) for name in (t.id, t.name or t.id)}
    typed = re.split(r"\s*[,;]\s*", " ".join(order.words))
    ids = [word for part in typed for word in ([part] if words.fold(part) in known else part.split())]
    ids = [word for word in ids if words.fold(word) in known or words.fold(word) not in ("y", "and")]
    if not ids:
        how = _("Name the trucks that can go out that day: /trucks 1 4 7\nTo undo it: /trucks all")
        raise _usage(turn, order, how)
    if len(ids) == 1 and words.fold(ids[0]) in _ALL:
        _choose(turn, order, Trucks(None))
    else:
        found = dict.fromkeys(names.find_truck(turn.depot.db, one).id for one in ids)
        _choose(turn, order, Trucks(list(found)))


def fuel(turn: Turn) -> None:
    """`/fuel LITRES|none [DAY]`, or `/fuel LITRES until DAY`"""
    how = _(
        "Say how many litres there are for the day: /fuel 150, /fuel 150 tomorrow, or /fuel none\n"
        "For a stock that has to last: /fuel 900 until 25/12"
    )
    if _is_reserve(turn, "fuel_litres", how):
        return
    order = _read(turn)
    typed = " ".join(order.words)
    litres = words.litres(typed)
    if litres is None and words.fold(typed) not in _TAKE_BACK:
        raise _usage(turn, order, how)
    _choose(turn, order, Fuel(litres))


def depot_stock(turn: Turn) -> None:
    """`/depot UNITS|none|? [DAY]`, or `/depot UNITS until DAY`

    The figure is a fact, so it is stored at once. If the plan is out, its revision is offered next.
    """
    how = _(
        "Say how many cylinders the depot can give: /depot 2000, /depot 2000 tomorrow, or /depot none\n"
        "For a stock that has to last: /depot 20000 until 25/12"
    )
    if _is_reserve(turn, "depot_stock", how):
        return
    depot, order = turn.depot, _read(turn)
    typed = " ".join(order.words)
    gas = Gas(words.whole_number(typed), is_unknown=typed == "?" or words.fold(typed) in _UNKNOWN)
    if gas == Gas(None) and not phrases.is_nothing(typed):
        raise _usage(turn, order, lines(how, _("If it is not known yet: /depot ?")))
    if not desk.is_out(depot, order.day):
        _choose(turn, order, gas)
        return

    _require_open_day(turn, order.day)
    desk.choose(depot, turn.author, order.day, gas)
    said = [joined(" ", ["✅", steering.chosen(depot, order.day, gas)])]
    gone = sum(load.loaded - load.returned for load in cargo.of_fleet(depot, order.day).values())
    if gas.depot_stock is not None and gas.depot_stock < gone:
        said.append(
            _(
                "⚠️ That is less than the {gone} already loaded. If you meant what is left: /depot {units}",
                gone=gone,
                units=gone + gas.depot_stock,
            )
        )
    if gas.depot_stock and not order.is_dated and schedule.under_way(depot, turn.sent_at):
        said.append(_("For the next plan instead: /depot {units} tomorrow", units=gas.depot_stock))
    turn.reply(lines(*said))
    tasks.add(depot.db, "replan", turn.person.id, day=order.day.isoformat())


def _read(turn: Turn, least_words: int = 1) -> _Order:
    """With no day, it is today while the trucks are out, and otherwise the next departure."""
    depot, parts = turn.depot, turn.words
    anyway = False
    for ending in map(str.split, _ANYWAY):
        rest, last = parts[: -len(ending)], parts[-len(ending) :]
        if len(rest) >= least_words and list(map(words.fold, last)) == ending:
            parts, anyway = rest, True
    for start in range(max(least_words, len(parts) - 3), len(parts)):  # as long as "para el sábado"
        if day := words.calendar_day(" ".join(parts[start:]), turn.today):
            return _Order(parts[:start], day, True, anyway)
    day = schedule.under_way(depot, turn.sent_at) or schedule.to_send(depot, turn.sent_at)
    return _Order(parts, day, False, anyway)


def _usage(turn: Turn, order: _Order, how: Text) -> Refusal:
    standing = steering.all_chosen(turn.depot, order.day, stored.of_day(turn.depot.db, order.day))
    unread = _("I did not understand that, and stored nothing.") if turn.arguments else None
    return Refusal(joined("\n\n", [lines(unread, how), standing, *_lasting(turn, order.day)]))


def _lasting(turn: Turn, day: date) -> list[Text]:
    ending = {
        "depot_stock": _("To end that: /depot until none"),
        "fuel_litres": _("To end that: /fuel until none"),
    }
    reserves = (stored.reserve(turn.depot.db, name) for name in SUPPLIES)
    return [
        lines(_reserve_text(turn, one, day), ending[one.supply])
        for one in reserves
        if one and day <= one.until
    ]


def _require_open_day(turn: Turn, day: date) -> None:
    depot = turn.depot
    issued = plans.in_force(depot.db, day)
    ends_at = issued.ends_at if issued else depot.calendar.end(day)
    if issued is None and not depot.calendar.is_working(day):
        raise Refusal(_("No trucks go out on {day}. Give a working day.", day=day))
    if ends_at <= depot.now:
        raise Refusal(_("The deliveries of {day} are over. Give a day that is still to come.", day=day))


def _choose(turn: Turn, order: _Order, choice: Choice) -> None:
    """Once the day's routes are out a choice is proposed. Until then it is stored, and said back."""
    depot, day = turn.depot, order.day
    _require_open_day(turn, day)
    orders = stored.of_day(depot.db, day).orders
    if isinstance(choice, Give) and choice.units is None and choice.station not in orders:
        turn.reply(lines(steering.chosen(depot, day, choice), _("No route changed.")))
        return
    if desk.is_out(depot, day):
        revisions.propose(turn, day, choice, order.anyway)
        return

    try:
        cost = desk.choose(depot, turn.author, day, choice)
    except Breach as breach:
        refusal = steering.refused(depot, breach)
        if breach.fault.rule == "depot_stock":
            refusal = lines(
                refusal, _("If the depot can give more that day: /depot 500 {day}", day=as_typed(day))
            )
        raise Refusal(refusal) from None
    turn.reply(_stored_text(turn, day, choice, cost))

    if plans.in_force(depot.db, day):
        if not desk.awaits_gas(depot, day):  # the figure that its plan was waiting for
            revisions.replan(turn, day)
    elif schedule.is_held(depot, day):
        if cost:
            ask_approval(depot, turn.person, day)
        else:
            tasks.add(depot.db, "draft", turn.person.id, day=day.isoformat())


def _stored_text(turn: Turn, day: date, choice: Choice, cost: Cost | None) -> Text:
    depot = turn.depot
    said = [
        joined(" ", ["✅", steering.chosen(depot, day, choice)]),
        steering.caveat(depot, choice, cost.day_plan if cost else None),
    ]
    if cost is None:
        if desk.view(depot, day).state == "draft" and not schedule.is_held(depot, day):
            said.append(_("The draft will be made again with it. To see it: /plan {day}", day=as_typed(day)))
    elif cost.trucks:
        said.append(_("In the draft it changes these trucks: {trucks}.", trucks=names.listing(cost.trucks)))
        said.append(steering.cost(cost.km, cost.litres))
    else:
        said.append(_("No route changed."))
    if choice in (Gas(None), Fuel(None)):
        said += _lasting(turn, day)
    return lines(*said)


def _is_reserve(turn: Turn, name: Supply, how: Text) -> bool:
    """Deals with `AMOUNT until DAY`, and with `until none`, which ends it."""
    if (found := _UNTIL.fullmatch(words.fold(turn.arguments))) is None:
        return False
    depot, (typed, last) = turn.depot, found.groups()
    if phrases.is_nothing(typed) or phrases.is_nothing(last):
        supply.end_reserve(depot, turn.author, name)
        turn.reply(lines(_("✅ That stock no longer has to last until a date."), phrases.replan_hint(depot)))
        return True
    amount = words.whole_number(typed) if name == "depot_stock" else words.litres(typed)
    if amount is None or (until := phrases.typed_day(turn, last)) is None:
        raise Refusal(how)
    reserve = supply.set_reserve(depot, turn.author, name, amount, until)
    is_out = plans.in_force(depot.db, reserve.since)
    hint = (
        _("To apply it to the plan that is out: /replan {day}", day=as_typed(reserve.since))
        if is_out
        else None
    )
    turn.reply(lines(joined(" ", ["✅", _reserve_text(turn, reserve, reserve.since)]), hint))
    return True


def _reserve_text(turn: Turn, reserve: Reserve, day: date) -> Text:
    def spelt(amount: float) -> Text:
        is_gas = reserve.supply == "depot_stock"
        return cylinders(int(amount)) if is_gas else _("{litres} litres", litres=float(amount))

    return _(
        "{amount} have to last from {since} to {until}: up to {share} on each working day. "
        "What a day leaves over goes to the others.",
        amount=spelt(reserve.amount),
        since=reserve.since,
        until=reserve.until,
        share=spelt(supply.daily_share(turn.depot, reserve, day) or 0),
    )
