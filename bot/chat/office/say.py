"""The dispatcher's own words, to many or in reply to one."""

import re

from bot import mail
from bot.chat.incoming import Message
from bot.chat.turn import Incomplete, Turn
from bot.depot import members, names
from bot.language import Refusal, _, lines, ngettext
from bot.news import remarks
from bot.parsing.words import fold
from storage import network, people
from storage.people import Person, Post

MOST_NAME_WORDS = 8


def say(turn: Turn) -> None:
    """`/say all|drivers|stations|truck ID|station ID TEXT`"""
    depot = turn.depot
    whom, text = _first_words(re.sub(r"(?i)^(?:a l[oa]s|al|a|to(?: the)?) ", "", turn.arguments), 1)
    posts, text = _audience(turn, fold(whom).strip(":,"), text)
    if not (posts and text):
        raise Incomplete(
            _(
                "Say to whom, and what:\n/say all We leave at 8 tomorrow\n/say drivers …\n/say stations …\n"
                "/say truck 3 …\n/say station 16 …"
            )
        )
    crews = {post: people.reachable(depot.db, post) for post in posts}
    hearers = {person.id: person for crew in crews.values() for person in crew}
    for person in hearers.values():
        remarks.tell(depot, person, turn.person.name, text, is_to_many=len(posts) > 1)
    depot.log(turn.author, "say", posts[0].subject if len(posts) == 1 else whom, names.clip(text, 200))
    unreached = [members.title(depot, post) for post, crew in crews.items() if not crew]
    turn.reply(
        lines(
            ngettext("📣 Sent to {n} person.", "📣 Sent to {n} people.", len(hearers)),
            _("Nobody could be reached at: {posts}.", posts=names.listing(unreached)) if unreached else None,
        )
    )


def _first_words(text: str, count: int) -> tuple[str, str]:
    """The rest keeps its line breaks."""
    parts = re.split(r"\s+", text.strip(), maxsplit=count)
    return " ".join(parts[:count]), "".join(parts[count:])


def _audience(turn: Turn, whom: str, text: str) -> tuple[list[Post], str]:
    db = turn.depot.db
    drivers = [Post("driver", truck.id) for truck in network.trucks(db)]
    stations = network.stations(db)
    clerks = [Post("station", station.id) for station in stations if not station.closed]
    if whom in ("all", "todos"):
        return [*drivers, *clerks], text
    if whom in ("drivers", "choferes", "camiones"):
        return drivers, text
    if whom in ("stations", "puntos"):
        return clerks, text
    subject, rest = _first_words(text, 1)
    if subject and whom in ("truck", "camion", "driver", "chofer"):
        return [Post("driver", names.find_truck(db, subject.rstrip(":,")).id)], rest
    if not (subject and whom in ("station", "punto")):
        return [], text
    for size in range(MOST_NAME_WORDS, 1, -1):
        name, after = _first_words(text, size)
        if len(found := names.exactly(stations, name)) == 1:
            return [Post("station", found[0].id)], after
    return [Post("station", names.find_station(db, subject.rstrip(":,")).id)], rest


def replied_to(turn: Turn, message: Message) -> Person | None:
    """Whose remark a dispatcher's message answers."""
    if not (message.reply_to_message and turn.has("dispatcher")):
        return None
    return remarks.author_of(turn.depot, message.chat.id, message.reply_to_message.message_id)


def reply(turn: Turn, message: Message, person: Person) -> None:
    """Send a dispatcher's reply to the person whose remark it answers."""
    if person.blocked:
        raise Refusal(_("📵 A message could not be delivered to {name}. Try the phone.", name=person.name))
    remarks.tell(turn.depot, person, turn.person.name, message.text)
    if message.holds:
        mail.send_copy(turn.depot, person, message.chat.id, message.message_id)
    turn.reply(_("📣 Sent to {name}.", name=person.name))
