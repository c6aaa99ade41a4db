"""Drivers: asking for the route, confirming it, and saying that they are behind."""

import re
from datetime import timedelta

from bot.books import progress
from bot.chat.addressing import own_truck, own_trucks
from bot.chat.turn import Turn
from bot.depot import names, schedule
from bot.language import Refusal, Text, _, joined, lines
from bot.mail import Tap
from bot.news.changes import announce_delay
from bot.news.route_letters import no_work_letter, route_letters
from storage import plans, routes
from storage.outbox import Priority
from storage.people import Post
from storage.routes import IssuedRoute

LATE_TAPS = timedelta(hours=12)  # after its day has ended, an older button is likely a slip


def route(turn: Turn) -> None:
    """`/route [TRUCK]`"""
    named = re.sub(r"^(truck|cami[oó]n)\s+", "", turn.arguments, flags=re.IGNORECASE)
    for truck in [own_truck(turn, named)] if named else own_trucks(turn):
        if not send_route(turn, truck):
            day = schedule.to_send(turn.depot, turn.depot.now)
            cutoff = turn.depot.calendar.local(turn.depot.calendar.cutoff(day))
            waiting = _(
                "There is no route for {day} yet. It will come here as soon as the plan is made.", day=day
            )
            when = _("That is on {date} at {time}.", date=cutoff.date(), time=cutoff)
            turn.reply(joined(" ", [waiting, when if cutoff > turn.depot.now else None]))


def send_route(turn: Turn, truck: str) -> bool:
    """The route with stops still to make, or else the latest. Returns whether a plan is in force."""
    depot = turn.depot
    days = [issue.day for issue in plans.unfinished(depot.db, depot.now)]
    for day in days:
        found = routes.of_truck(depot.db, day, truck)
        if found and (day == days[-1] or any(stop.is_due for stop in found.stops)):
            for letter in route_letters(depot, found, Priority.REPLY):
                turn.reply(letter)
            return True
    if days:
        turn.reply(no_work_letter(depot, days[-1], truck, Priority.REPLY))
    return bool(days)


def _routes_in_force(turn: Turn) -> list[IssuedRoute]:
    db, trucks = turn.depot.db, turn.subjects("driver")
    days = [issue.day for issue in plans.unfinished(db, turn.depot.now)]
    return [route for day in days for truck in trucks if (route := routes.of_truck(db, day, truck))]


def delay(turn: Turn, minutes: int) -> Text:
    """Move the expected times of the route that is being driven, or is about to be. Returns the answer."""
    unfinished = [found for found in _routes_in_force(turn) if any(stop.is_due for stop in found.stops)]
    if not unfinished:
        return _("You have no stops ahead, so no times have moved.")
    moved = progress.delay(turn.depot, unfinished[0], timedelta(minutes=minutes))
    announce_delay(turn.depot, moved)
    routes.confirm(turn.depot.db, unfinished[0].id, turn.sent_at)
    _was, stop = moved[0]
    return _(
        "🕑 Your stops have moved: {station} is now expected about {time}.",
        station=names.label_of(turn.depot.db, stop.station),
        time=turn.depot.calendar.local(stop.due_at),
    )


def has_route_to_confirm(turn: Turn) -> bool:
    """If so, a bare "ok" is the answer to it."""
    return any(found.confirmed_at is None for found in _routes_in_force(turn))


def confirm(turn: Turn) -> None:
    """`/confirm`"""
    turn.reply(confirm_routes(turn))


def confirm_routes(turn: Turn) -> Text:
    """Confirm those that wait, or else the latest again. Returns the answer."""
    if not (in_force := _routes_in_force(turn)):
        raise Refusal(_("You have no route to confirm."))
    waiting = [found for found in in_force if found.confirmed_at is None]
    return _confirm(turn, waiting or in_force[-1:])


def tap_confirm(turn: Turn, tap: Tap) -> None:
    """The button under a route."""
    turn.reply(_confirm(turn, [tapped_route(turn, tap)]))


def _confirm(turn: Turn, confirmed: list[IssuedRoute]) -> Text:
    for found in confirmed:
        routes.confirm(turn.depot.db, found.id, turn.sent_at)
    days = sorted({found.day for found in confirmed})
    return lines(*(_("👍 Route confirmed for {day}. Have a good trip!", day=day) for day in days))


def tapped_route(turn: Turn, tap: Tap) -> IssuedRoute:
    """The route that a button is of, if it is still in force and the person's own."""
    found = routes.by_id(turn.depot.db, tap.subject)
    if found is None:
        raise Refusal(_("That button is from an old revision of the route. /route shows the one in force."))
    if Post("driver", found.truck) not in turn.posts and not turn.has("dispatcher"):
        raise Refusal(_("That is not your truck. /route shows your own."))
    if found.stops[0].day_ends_at + LATE_TAPS < turn.sent_at:
        raise Refusal(
            _("That button is from the route of {day}. /route shows the one in force.", day=found.day)
        )
    return found
