"""Invitations, and who they let in."""

import hashlib
import secrets
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from bot.depot import names
from bot.depot.state import Depot
from bot.language import Refusal, Text, _
from bot.parsing.words import fold
from storage import network, outbox, people, plans, routes, settings
from storage.people import DISPATCHER, Person, Post, Role

VALID_FOR = timedelta(days=7)
CODE_ALPHABET = "abcdefghjkmnpqrstuvwxyz23456789"  # no i, l, o, 0 or 1: it is typed from paper
CODE_LENGTH = 16  # 79 bits


@dataclass(frozen=True)
class Invitation:
    title: Text
    code: str
    link: str | None  # known once the bot has been online
    expires: date
    role: Role


def title(depot: Depot, post: Post) -> Text:
    """A post, in words."""
    if post.role == "station":
        return names.label_of(depot.db, post.subject)
    if post.role == "driver":
        return _("Driver of truck {truck}", truck=post.subject)
    return _("Dispatcher")


def find_post(depot: Depot, role: Role, typed: str) -> Post:
    """The post of that role at the station or truck that was typed."""
    if role == "dispatcher":
        return DISPATCHER
    if not typed:
        raise Refusal(_("Say which station or truck the invitation is for, by its id."))
    subject = names.find_station(depot.db, typed) if role == "station" else names.find_truck(depot.db, typed)
    return Post(role, subject.id)


def vacancies(depot: Depot) -> list[Post]:
    """The open stations and the trucks that have nobody to write to."""
    posts = [Post("station", station.id) for station in network.stations(depot.db) if not station.closed]
    posts += [Post("driver", truck.id) for truck in network.trucks(depot.db)]
    return [post for post in posts if not people.reachable(depot.db, post)]


def invite(depot: Depot, post: Post, inviter: int | None = None) -> Invitation:
    """Makes an invitation. Only a digest of its code is stored."""
    code = "".join(secrets.choice(CODE_ALPHABET) for _position in range(CODE_LENGTH))
    expires_at = depot.now + VALID_FOR
    people.add_invitation(depot.db, _digest(code), post, expires_at, inviter)
    bot = settings.note(depot.db, "bot_name")
    link = f"https://t.me/{bot}?start={code}" if bot else None
    return Invitation(title(depot, post), code, link, depot.calendar.date_of(expires_at), post.role)


def invite_vacancies(depot: Depot, inviter: int | None = None) -> list[Invitation]:
    """Makes an invitation for each post that has nobody."""
    if posts := vacancies(depot):
        return [invite(depot, post, inviter) for post in posts]
    raise Refusal(_("No station or truck is waiting for its first person."))


def join(depot: Depot, person: Person, code: str, at: datetime) -> Post | None:
    """Gives a person the post that their code invites to. None if the code is wrong, used or too old."""
    post = people.take_invitation(depot.db, _digest("".join(code.lower().split())), at)
    if post:
        people.put(depot.db, person)
        people.appoint(depot.db, person.id, post)
        depot.log(person.signature, "joined", post.role, post.subject)
    return post


def remove(depot: Depot, person: Person, author: str) -> None:
    """Takes a person out of every post."""
    if people.reachable(depot.db, DISPATCHER) == [person]:
        raise Refusal(_("That is the only dispatcher. Invite another one first."))
    people.remove(depot.db, person.id)
    outbox.drop_chat(depot.db, person.id)
    depot.log(author, "removed", person.signature)


def find_person(depot: Depot, typed: str) -> Person:
    """The one member with that number or name, or else with those words in their name."""
    wanted, everyone = fold(typed), people.everyone(depot.db)
    found = [person for person in everyone if wanted in (str(person.id), fold(person.name))]
    if not found:
        found = [person for person in everyone if set(wanted.split()) <= set(fold(person.name).split())]
    if not found:
        raise Refusal(_("Give the person's name or number as /people shows it."))
    if len(found) > 1:
        several = names.listing(person.signature for person in found)
        raise Refusal(_("That could be {names}. Give the number.", names=several))
    return found[0]


def put_on_truck(depot: Depot, author: str, person: Person, truck: str) -> list[str]:
    """Makes them that truck's driver. Returns the trucks that they leave: those with no stop left to make."""
    fleets = [routes.of_day(depot.db, issued.day) for issued in plans.unfinished(depot.db, depot.now)]
    busy = {route.truck for fleet in fleets for route in fleet.values() if any(s.is_due for s in route.stops)}
    held = [post.subject for post in people.posts(depot.db, person.id) if post.role == "driver"]
    left = [other for other in held if other != truck and other not in busy]
    for other in left:
        people.release(depot.db, person.id, Post("driver", other))
    people.appoint(depot.db, person.id, Post("driver", truck))
    depot.log(author, "truck_driver", truck, person.signature)
    return left


def _digest(code: str) -> str:
    return hashlib.sha256(code.encode(errors="replace")).hexdigest()
