"""What staff send that the bot cannot act on goes to the dispatchers as it was, and their replies go back."""

import re
from collections.abc import Iterator, Sequence
from datetime import timedelta
from itertools import groupby
from typing import cast

from bot import mail
from bot.depot import members
from bot.depot.state import Depot
from bot.language import Text, _, joined, lines
from bot.mail import Letter
from bot.parsing.words import fold
from bot.reading.deciding import is_urgent
from storage import messages, outbox, people, questions
from storage.messages import Remark
from storage.outbox import Priority
from storage.people import DISPATCHER, Person, Post, Role
from storage.questions import Question

FLOOD, FLOOD_WITHIN = 3, timedelta(minutes=10)  # more from one person than this are bundled
BUNDLE_WAITS = timedelta(minutes=2)
MOST_URGENT = 6  # after that even an emergency is a flood
LOOK_BACK = 30  # remarks, so that each message of a flood does not have all the rest read again
MOST_ATTACHMENTS = 20  # of one bundle

_ASKING = re.compile(r"[?¿]|\b(?:cuant[oa]s?|dime|diga[mn]e|diganme|informen?|manden|how many|tell me)\b")


def pass_on(depot: Depot, remark: Remark) -> bool:
    """Send it now, or in a bundle if it is part of a flood. Returns whether there is a dispatcher."""
    recent = [
        r for r in messages.remarks_since(depot.db, remark.at - FLOOD_WITHIN) if r.person == remark.person
    ]
    messages.add_remark(depot.db, remark)
    if len(recent) < FLOOD or _is_emergency(remark, recent):
        pass_bundle(depot, [r for r in messages.waiting_remarks(depot.db) if r.person == remark.person])
    return bool(people.reachable(depot.db, DISPATCHER))


def _is_emergency(remark: Remark, recent: Sequence[Remark]) -> bool:
    if not is_urgent(remark.text):
        return False
    return sum(is_urgent(earlier.text) for earlier in recent[-LOOK_BACK:]) < MOST_URGENT


def bundles_due(depot: Depot) -> Iterator[list[Remark]]:
    """Each person's waiting remarks, once the first has waited long enough."""
    for _person, waiting in groupby(messages.waiting_remarks(depot.db), lambda remark: remark.person):
        if (bundle := list(waiting))[0].at + BUNDLE_WAITS <= depot.now:
            yield bundle


def pass_bundle(depot: Depot, bundle: Sequence[Remark]) -> None:
    """Send one person's remarks to every dispatcher, as one letter with the attachments after it."""
    first, tag = bundle[0], f"from {bundle[0].person}"
    sign = "🚨" if any(is_urgent(remark.text) for remark in bundle) else "💬"
    at = depot.calendar.local(first.at)
    when: list[object] = []
    if depot.now - first.at > BUNDLE_WAITS:
        when = [at] if at.date() == depot.today else [at.date(), at]
    heading = joined(" · ", [joined(" ", [sign, first.name]), whereabouts(depot, first), *when])
    said = [_inert(remark.text) if remark.text else "📎" for remark in bundle]
    letter = Letter(
        lines(heading, *said, _("↩️ Reply to this message to answer.")), priority=Priority.WORK, tag=tag
    )
    attached = [remark.attachment for remark in bundle if remark.attachment][:MOST_ATTACHMENTS]
    for dispatcher in people.reachable(depot.db, DISPATCHER):
        mail.write_to(depot, dispatcher, letter)
        for message in attached:
            mail.send_copy(depot, dispatcher, first.person, message, tag)
    messages.mark_passed(depot.db, first.person)


def whereabouts(depot: Depot, remark: Remark) -> Text:
    """The posts that its writer held."""
    return joined(
        ", ", [members.title(depot, Post(cast(Role, role), subject)) for role, subject in remark.posts]
    )


def _inert(text: str) -> str:
    """In quotation marks, and with no command that a dispatcher's tap would send."""
    return "“{}”".format(re.sub(r"(?<![\w/:])/(?=[A-Za-z])", "/\u2060", text))


def author_of(depot: Depot, chat: int, message: int) -> Person | None:
    """Of the remark that a message of the bot's carried."""
    kind, _space, person = (outbox.tag_of(depot.db, chat, message) or "").partition(" ")
    return people.person(depot.db, int(person)) if kind == "from" else None


def tell(depot: Depot, person: Person, dispatcher: str, text: str, is_to_many: bool = False) -> None:
    """Send a dispatcher's words. What comes back may now be the answer to them, and not to the bot."""
    is_question = bool(_ASKING.search(fold(text)))
    if is_to_many and not is_question:
        questions.lapse(depot.db, person.id)
    else:
        kind = "dispatcher_question" if is_question else "dispatcher_remark"
        questions.add(depot.db, Question(person.id, kind, f"dispatcher to {person.id}", [], depot.now))
    said = lines(_("📣 {name}, dispatcher:", name=dispatcher), text or None)
    mail.write_to(depot, person, Letter(said, priority=Priority.WORK, tag="said"))
