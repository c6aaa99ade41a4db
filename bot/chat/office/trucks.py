"""`/truck`: the fleet, and adding, describing, stopping or retiring one of its trucks."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from bot import mail
from bot.chat.office import phrases
from bot.chat.office.phrases import replan_hint
from bot.chat.turn import Turn
from bot.depot import controls, members, names, register
from bot.language import Refusal, Text, _, joined, lines
from bot.mail import Letter
from bot.news.route_letters import route_letters
from bot.parsing import words
from bot.wording.quantities import cylinders
from storage import network, people, plans, routes
from storage.network import TruckRecord
from storage.outbox import Priority
from storage.people import Post
from storage.questions import Question

MOST_LITRES_PER_100KM = 200  # more is a slip of the finger

_DRIVER = frozenset({"driver", "chofer", "conductor"})
_HOW = _(
    "To take a truck out of service: /truck 3 off\n"
    "When it is back: /truck 3 on\n"
    "In place of off, you can also write:\n"
    "name The blue Kamaz\n"
    "phone 555-0101\n"
    "capacity 300\n"
    "litres 18 (per 100 km)\n"
    "driver Yoel\n"
    "retire, restore\n"
    "A new one, with its id and capacity: /truck add 14 300"
)


def truck(turn: Turn) -> None:
    """`/truck [ID [off|on|retire|restore|FIELD VALUE]]`, or `/truck add ID CAPACITY`"""
    depot, (typed, value) = turn.depot, phrases.subject_and_value(turn)
    fleet, verb = network.trucks(depot.db), words.fold(value) if typed else ""

    def is_known(name: str) -> bool:
        return any(words.fold(name) in (words.fold(t.id), words.fold(t.name or t.id)) for t in fleet)

    if phrases.is_addition(turn, is_known):
        _add(turn)
    elif said := phrases.field_and_value(turn, _DRIVER, is_known):
        _put_driver(turn, names.find_truck(depot.db, said.subject), said.value)
    elif said := phrases.field_and_value(turn, _FIELDS, is_known):
        _FIELDS[said.field](turn, found := names.find_truck(depot.db, said.subject), said.value)
        turn.reply(
            lines(joined(" ", ["✅", _described(network.truck(depot.db, found.id))]), replan_hint(depot))
        )
    elif verb in phrases.ON | phrases.OFF:
        _put_in_service(turn, names.find_truck(depot.db, typed), verb in phrases.ON)
    elif typed and is_known(turn.words[0]) and words.fold(turn.words[1]) in phrases.OFF:
        # As in "3 roto hasta el lunes".
        _put_in_service(turn, names.find_truck(depot.db, turn.words[0]), works=False)
    elif verb in phrases.RETIRE:
        _ask_to_retire(turn, names.find_truck(depot.db, typed))
    elif verb in phrases.RESTORE:
        restored = register.restore_truck(depot, turn.author, typed)
        turn.reply(lines(_("Truck {truck} is back in service.", truck=restored.id), replan_hint(depot)))
    elif turn.arguments and not is_known(turn.arguments):
        raise Refusal(lines(_("I did not understand that, and stored nothing."), _HOW))
    else:
        shown = [names.find_truck(depot.db, turn.arguments)] if turn.arguments else fleet
        turn.reply(joined("\n\n", [lines(*map(_described, shown)) if shown else None, _HOW]))


def _described(found: TruckRecord) -> Text:
    litres = found.litres_per_100km
    parts = [
        _("Truck {truck}", truck=found.id),
        names.clip(found.name) if found.name else None,
        cylinders(found.capacity),
        _("{litres} L/100 km", litres=float(litres)) if litres else None,
        _("Phone {number}", number=found.phone) if found.phone else None,
        None if found.in_service else _("out of service"),
    ]
    return joined(" · ", parts)


def _add(turn: Turn) -> None:
    if len(turn.words) != 3 or not (capacity := words.whole_number(turn.words[2])):
        raise Refusal(_("Give the new truck's id and how many cylinders it carries: /truck add 14 300"))
    added = register.add_truck(turn.depot, turn.author, turn.words[1], capacity)
    invite = _("To let its driver in: /invite driver {id}", id=added.id)
    turn.reply(lines(joined(" ", ["✅", _described(added)]), invite, replan_hint(turn.depot)))


def _put_in_service(turn: Turn, found: TruckRecord, works: bool) -> None:
    controls.set_in_service(turn.depot, turn.author, found, works)
    said = (
        _("Truck {truck} is back in service.", truck=found.id)
        if works
        else _("🔧 Truck {truck} is out of service until you send /truck {truck} on", truck=found.id)
    )
    turn.reply(lines(said, replan_hint(turn.depot)))


def _put_driver(turn: Turn, found: TruckRecord, typed: str) -> None:
    depot = turn.depot
    if not typed:
        raise Refusal(_("Say who drives it, by a name from /people: /truck 3 driver Yoel"))
    person, post = members.find_person(depot, typed), Post("driver", found.id)
    left = members.put_on_truck(depot, turn.author, person, found.id)
    said = [_("✅ {name} now drives truck {truck}.", name=person.name, truck=found.id)]
    if left:
        said.append(_("No longer on: {trucks}.", trucks=names.listing(left)))
    if others := [other.name for other in people.reachable(depot.db, post) if other.id != person.id]:
        said.append(_("Also on that truck: {names}.", names=names.listing(others)))
    turn.reply(lines(*said))

    mail.write_to(depot, person, Letter(_("🚚 You now drive truck {truck}.", truck=found.id)))
    for issued in plans.unfinished(depot.db, depot.now):
        if route := routes.of_truck(depot.db, issued.day, found.id):
            for letter in route_letters(depot, route, Priority.WORK):
                mail.write_to(depot, person, replace(letter, expires_at=issued.ends_at))


def _ask_to_retire(turn: Turn, found: TruckRecord) -> None:
    text = _(
        "Retire truck {truck}? It leaves every list and its drivers lose their post. Its history stays.",
        truck=found.id,
    )
    question = turn.question("retire_truck", "retire", [{"truck": found.id}])
    turn.reply(mail.yes_or_no(turn.depot, question, text, _("Yes, retire it")))


def answer_retire(turn: Turn, _question: Question, option: dict[str, Any]) -> None:
    """Retires the truck that was asked about."""
    removed = register.retire_truck(turn.depot, turn.author, network.truck(turn.depot.db, option["truck"]))
    said = _("Truck {truck} is retired. To undo it: /truck {truck} restore", truck=option["truck"])
    turn.reply(lines(said, phrases.dismissed(turn.depot, removed), replan_hint(turn.depot)))


def _name(turn: Turn, found: TruckRecord, typed: str) -> None:
    register.change_truck(turn.depot, turn.author, found, "name", phrases.text_or_none(typed, _HOW))


def _phone(turn: Turn, found: TruckRecord, typed: str) -> None:
    register.change_truck(turn.depot, turn.author, found, "phone", phrases.phone_or_none(typed))


def _capacity(turn: Turn, found: TruckRecord, typed: str) -> None:
    if not (units := words.whole_number(typed)):
        raise Refusal(_("Say how many cylinders it carries: /truck 3 capacity 300"))
    register.change_truck(turn.depot, turn.author, found, "capacity", units)


def _litres(turn: Turn, found: TruckRecord, typed: str) -> None:
    litres = words.decimal(typed)
    if not (0 < (litres or 0) <= MOST_LITRES_PER_100KM or phrases.is_nothing(typed)):
        raise Refusal(_("Say how many litres it burns in 100 km: /truck 3 litres 18, or none."))
    register.change_truck(turn.depot, turn.author, found, "litres_per_100km", litres)


_FIELDS: dict[str, Callable[[Turn, TruckRecord, str], None]] = {
    word: handler
    for spellings, handler in (
        ("name rename nombre", _name),
        ("phone tel telefono celular movil", _phone),
        ("capacity capacidad", _capacity),
        ("litres liters litros", _litres),
    )
    for word in spellings.split()
}
