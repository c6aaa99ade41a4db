"""The dispatcher and the people: inviting, listing and removing."""

from typing import Any

from bot import mail
from bot.chat.turn import Turn
from bot.depot import members, names
from bot.language import Refusal, Text, _, joined, lines
from bot.parsing import words
from storage import people, tasks
from storage.people import Person, Role
from storage.questions import Question

_ROLES: dict[str, Role] = {
    "dispatcher": "dispatcher",
    "despachador": "dispatcher",
    "station": "station",
    "punto": "station",
    "driver": "driver",
    "chofer": "driver",
    "truck": "driver",
    "camion": "driver",
}


def invite(turn: Turn) -> None:
    """`/invite dispatcher | station ID | driver TRUCK | all`"""
    kind, _space, subject = " ".join(turn.words).partition(" ")
    if words.fold(kind) in ("all", "todos"):
        tasks.add(turn.depot.db, "cards", turn.person.id)
        return
    if (role := _ROLES.get(words.fold(kind))) is None:
        raise Refusal(
            _(
                "Say whom to invite:\n/invite station 16\n/invite driver 3\n/invite dispatcher\n"
                "/invite all, for a sheet to print"
            )
        )
    made = members.invite(turn.depot, members.find_post(turn.depot, role, subject), turn.person.id)
    turn.reply(
        lines(
            _("Invitation: {title}. It works once, until {day}.", title=made.title, day=made.expires),
            made.link,
            _("Or send this to the bot:"),
            f"/start {made.code}",
        )
    )


def listing(turn: Turn) -> None:
    """`/people`"""
    depot = turn.depot
    vacant = members.vacancies(depot)
    stations = [post.subject for post in vacant if post.role == "station"]
    trucks = [post.subject for post in vacant if post.role == "driver"]
    parts = [
        names.listing((_described(turn, person) for person in people.everyone(depot.db)), 300, "\n"),
        _("Stations with nobody: {ids}", ids=names.listing(stations)) if stations else None,
        _("Trucks with nobody: {ids}", ids=names.listing(trucks)) if trucks else None,
        _("To remove someone: /remove and their name or number"),
    ]
    turn.reply(joined("\n\n", parts))


def _described(turn: Turn, person: Person) -> Text:
    posts = joined(", ", [members.title(turn.depot, post) for post in people.posts(turn.depot.db, person.id)])
    return joined(" · ", [person.signature, posts, _("has blocked the bot") if person.blocked else None])


def remove(turn: Turn) -> None:
    """`/remove NAME|NUMBER`. A number is exact, so only a name is asked about."""
    typed, everyone = words.fold(turn.arguments), people.everyone(turn.depot.db)
    if exact := [person for person in everyone if typed == str(person.id)]:
        _remove(turn, exact[0])
        return
    found = [person for person in everyone if typed and typed in words.fold(person.name)][:10]
    if not found:
        raise Refusal(_("Give the person's name or number as /people shows it."))
    text = lines(
        _("Remove whom? Tap, or type /remove and the number."), *(_described(turn, p) for p in found)
    )
    question = turn.question("remove", "remove", [{"person": person.id} for person in found])
    turn.reply(mail.choice(turn.depot, question, text, [person.signature for person in found]))


def answer_remove(turn: Turn, _question: Question, option: dict[str, Any]) -> None:
    """Removes the person who was picked."""
    if (person := people.person(turn.depot.db, option["person"])) is None:
        raise Refusal(_("Give the person's name or number as /people shows it."))
    _remove(turn, person)


def _remove(turn: Turn, person: Person) -> None:
    members.remove(turn.depot, person, turn.author)
    mail.call_quietly(turn.depot, person.id, "deleteMyCommands", scope={"type": "chat", "chat_id": person.id})
    turn.reply(_("{name} is removed and will get no more messages.", name=person.name))
