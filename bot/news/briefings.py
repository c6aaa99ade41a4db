"""Telling each driver and station what holds for them on a day: in the chat, or failing that by telephone.

A briefing that has not gone yet is replaced by a newer one, lapses with its day, and is written again if
the day has moved on meanwhile. So after an outage each person gets just what holds then.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from typing import Literal

from bot import mail
from bot.depot import names
from bot.depot.state import Depot
from bot.language import Refusal, Text, _, joined, lines
from bot.mail import Letter
from bot.news.route_letters import route_letters
from bot.wording.quantities import cylinders
from storage import briefings, outbox, people, plans, routes
from storage.briefings import Briefing
from storage.outbox import ApiCall, Priority
from storage.people import Post
from storage.routes import IssuedStop

HELD_UP = timedelta(minutes=2)  # a message that has waited this long is not just in a queue

# Why a post needs a call: its message has not gone, it has nobody in the chat, or a stop has since fallen
# through. "phoned" is one that has had its call.
CallState = Literal["unsent", "no_chat", "outdated", "phoned"]


@dataclass(frozen=True)
class PhoneCall:
    briefing: Briefing
    state: CallState
    stops: Sequence[IssuedStop]  # all the post's stops of that day

    @property
    def due(self) -> list[IssuedStop]:
        return [stop for stop in self.stops if stop.is_due]

    @property
    def promised(self) -> int:
        return _promised(self.stops)

    @property
    def is_pressing(self) -> bool:
        """Whether somebody has to act on it. To hear that no truck was ever planned can wait."""
        return bool(self.stops) or self.briefing.is_change


def brief(depot: Depot, post: Post, day: date, letters: Sequence[Letter]) -> None:
    """Tells a post its part in the day's plan, which is stored already, in place of any word not yet sent."""
    if earlier := briefings.of_post(depot.db, day, post):
        outbox.drop_topic(depot.db, earlier.topic)
    stops = _stops_of(depot, post, day)
    briefing = briefings.put(depot.db, day, post, depot.now, _end(depot, day), _promised(stops), _due(stops))
    for letter in letters:
        mail.tell(depot, post, replace(letter, topic=briefing.topic, expires_at=briefing.ends_at))


def renew(depot: Depot, call: ApiCall) -> bool:
    """Writes a held-up message again if stops have been made or lost since. Returns whether it did."""
    if call.topic is None or depot.now < call.queued_at + HELD_UP:
        return False
    briefing = briefings.by_topic(depot.db, call.topic)
    if briefing is None or briefing.role == "dispatcher":
        return False
    stops = _stops_of(depot, briefing.post, briefing.day)
    if _due(stops) == briefing.due:
        return False
    outbox.drop_topic(depot.db, briefing.topic)
    briefings.restate(depot.db, briefing, _promised(stops), _due(stops))
    for letter in _as_it_stands(depot, briefing, stops):
        mail.tell(depot, briefing.post, replace(letter, topic=briefing.topic, expires_at=briefing.ends_at))
    return True


def _as_it_stands(depot: Depot, briefing: Briefing, stops: Sequence[IssuedStop]) -> list[Letter]:
    if all(stop.arrived is not None for stop in stops):
        return []
    if briefing.role == "station":
        heading = joined(" · ", [names.label_of(depot.db, briefing.subject), briefing.day])
        return [Letter(lines(heading, for_station(depot, stops)), priority=Priority.NOTICE)]
    route = routes.of_truck(depot.db, briefing.day, briefing.subject)
    if route is None or not _due(stops):
        return []
    return route_letters(depot, route, Priority.WORK)


def for_station(depot: Depot, stops: Sequence[IssuedStop]) -> Text:
    """What a station has still to expect of its stops, in words that can be read out."""
    news = []
    for stop in stops:
        if stop.is_due:
            time = depot.calendar.local(stop.due_at)
            news.append(
                _(
                    "🚚 {cylinders} about {time}, on truck {truck}.",
                    cylinders=cylinders(stop.units),
                    time=time,
                    truck=stop.truck,
                )
            )
        elif stop.is_lost and stop.units:
            news.append(_("Truck {truck} cannot come after all.", truck=stop.truck))
    return lines(*news) if news else _("No truck is coming that day.")


def call_list(depot: Depot) -> list[PhoneCall]:
    """The drivers and stations that the chat has not told what holds now, and those phoned instead."""
    standing = [each for each in briefings.standing(depot.db, depot.now) if each.role != "dispatcher"]
    if not standing:
        return []
    stops = defaultdict[tuple[date, Post], list[IssuedStop]](list)
    for stop in routes.of_days(depot.db, standing[0].day, standing[-1].day):
        stops[stop.day, Post("driver", stop.truck)].append(stop)
        stops[stop.day, Post("station", stop.station)].append(stop)

    calls = []
    for briefing in standing:
        own = sorted(stops[briefing.day, briefing.post], key=lambda stop: stop.due_at)
        if state := _call_state(depot, briefing, own):
            calls.append(PhoneCall(briefing, state, own))
    return calls


def _call_state(depot: Depot, briefing: Briefing, stops: Sequence[IssuedStop]) -> CallState | None:
    promised = _promised(stops)
    if briefing.phoned_units == promised:
        return "phoned"
    if stops and all(stop.arrived is not None for stop in stops):
        return None
    has_gone = outbox.has_gone(depot.db, briefing.topic)
    if has_gone and briefing.promised == promised:
        return None
    if has_gone or briefing.phoned_at:
        return "outdated"
    return "unsent" if people.reachable(depot.db, briefing.post) else "no_chat"


def tick(depot: Depot, topic: str, promised: int, is_phoned: bool) -> None:
    """Notes that a call was made, or takes that back. `promised` is what the list showed."""
    briefing = briefings.by_topic(depot.db, topic)
    if briefing is None or promised != _promised(_stops_of(depot, briefing.post, briefing.day)):
        raise Refusal(_("What they must be told has just changed. Read it again before you tick it."))
    if is_phoned:
        briefings.set_phoned(depot.db, briefing, depot.now, promised)
    else:
        briefings.set_phoned(depot.db, briefing, None, None)


def _end(depot: Depot, day: date) -> datetime:
    issue = plans.in_force(depot.db, day)
    return issue.ends_at if issue else depot.calendar.end(day)


def _stops_of(depot: Depot, post: Post, day: date) -> list[IssuedStop]:
    if post.role == "station":
        since = depot.calendar.departure(day) - timedelta(days=1)
        return [stop for stop in routes.at_station(depot.db, post.subject, since) if stop.day == day]
    route = routes.of_truck(depot.db, day, post.subject)
    return route.stops if route else []


def _promised(stops: Sequence[IssuedStop]) -> int:
    return sum(stop.units for stop in stops if not stop.is_lost)


def _due(stops: Sequence[IssuedStop]) -> int:
    return sum(stop.units for stop in stops if stop.is_due)
