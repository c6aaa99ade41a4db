"""Drivers: the route, and marking its stops. A dispatcher can do both for a driver who phones in."""

import re
from datetime import date

from bot.chat.turn import Turn
from bot.depot import names, schedule
from bot.language import Refusal, Text, _, joined, lines
from bot.mail import Letter, Tap
from bot.news import deliveries
from bot.news.route_letters import no_work_letter, route_letters, stop_buttons, stop_text
from bot.parsing import words
from storage import plans, routes
from storage.outbox import Priority
from storage.people import Post
from storage.routes import Route, Stop


def route(turn: Turn) -> None:
    """`/route [TRUCK]`"""
    named = re.sub(r"^(truck|cami[oó]n)\s+", "", turn.arguments, flags=re.IGNORECASE)
    for truck in [_own_truck(turn, named)] if named else _own_trucks(turn):
        if not send_route(turn, truck):
            day = schedule.open_day(turn.depot)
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


def confirm(turn: Turn) -> None:
    depot = turn.depot
    days = [issue.day for issue in plans.unfinished(depot.db, depot.now)]
    found = [
        r for day in days for truck in turn.subjects("driver") if (r := routes.of_truck(depot.db, day, truck))
    ]
    if not found:
        raise Refusal(_("You have no route to confirm."))
    for waiting in [r for r in found if r.confirmed_at is None] or found[-1:]:
        _confirm(turn, waiting)


def tap_confirm(turn: Turn, tap: Tap) -> None:
    _confirm(turn, _tapped_route(turn, tap))


def _confirm(turn: Turn, found: Route) -> None:
    routes.confirm(turn.depot.db, found.id, turn.sent_at)
    turn.reply(_("👍 Route confirmed for {day}. Have a good trip!", day=found.day))


def done(turn: Turn) -> None:
    """`/done [truck ID] STOP [UNITS]`"""
    found, number, rest = _typed_stop(turn)
    quantity = re.sub(r"\s*(cilindros?|cylinders?)$", "", rest, flags=re.IGNORECASE)
    units = words.whole_number(quantity) if rest else found.stops[number - 1].units
    if units is None:
        raise Refusal(
            _("After the stop's number, give only how many you left: /done {number} 80", number=number)
        )
    if not (rest or units):
        raise Refusal(
            _("Stop {number} was cancelled. If you left some, say how many: /done {number} 80", number=number)
        )
    _mark(turn, found, number, units)


def skip(turn: Turn) -> None:
    """`/skip [truck ID] STOP [REASON]`"""
    found, number, reason = _typed_stop(turn)
    _mark(turn, found, number, 0, reason)


def undo(turn: Turn) -> None:
    """`/undo [truck ID] STOP`"""
    found, number, _rest = _typed_stop(turn)
    if (stop := found.stops[number - 1]).delivered is not None:
        deliveries.unmark(turn.depot, stop)
    turn.reply(_("↩️ Stop {number} is unmarked.", number=number))


def tap_done(turn: Turn, tap: Tap) -> None:
    """A second tap never overwrites a quantity that was typed."""
    found = _tapped_route(turn, tap)
    stop = _numbered(found, tap.choice)
    _mark(turn, found, tap.choice, stop.delivered or stop.units)


def tap_skip(turn: Turn, tap: Tap) -> None:
    _mark(turn, _tapped_route(turn, tap), tap.choice, 0)


def _mark(turn: Turn, found: Route, number: int, units: int, note: str = "") -> None:
    depot, stop = turn.depot, _numbered(found, number)
    deliveries.mark(depot, stop, units, turn.sent_at, note)
    routes.confirm(depot.db, found.id, turn.sent_at)
    facts = {"number": number, "station": names.label_of(depot.db, stop.station), "units": units}
    text = lines(
        _("✅ Stop {number}, {station}: {units} delivered.", **facts)
        if units
        else _("❌ Stop {number}, {station}: skipped.", **facts),
        _("That is for the route of {day}.", day=found.day) if found.day != depot.today else None,
        _("Corrected: it said {units}.", units=stop.delivered)
        if stop.delivered not in (None, units)
        else None,
        None if units or note else _("To say why: /skip {number} closed", number=number),
    )
    ahead = [n for n, other in enumerate(found.stops, 1) if other.is_due and n != number]
    following = min(ahead, key=lambda n: (n < number, n), default=None)
    turn.reply(_with_next_stop(turn, text, found, stop, following))


def _with_next_stop(turn: Turn, text: Text, found: Route, last: Stop, number: int | None) -> Letter:
    if number is None:
        return Letter(joined("\n\n", [text, _("That was the last stop. Thank you!")]))
    stop = found.stops[number - 1]
    load = sum(other.units for other in found.stops if other.trip == stop.trip)
    lead = (
        _("Go back to the depot and load {units}. Then:", units=load) if stop.trip > last.trip else _("Next:")
    )
    return Letter(
        joined("\n\n", [text, lines(lead, stop_text(turn.depot, number, stop))]),
        [stop_buttons(found, number)],
    )


def _typed_stop(turn: Turn) -> tuple[Route, int, str]:
    """The route, the stop's number and what follows it."""
    parts, trucks = turn.words, None
    if len(parts) > 1 and words.fold(parts[0]) in ("truck", "camion"):
        parts, trucks = parts[2:], [_own_truck(turn, parts[1])]
    issue = schedule.being_worked(turn.depot, turn.sent_at)
    found = _only_route(turn, issue.day if issue else None, trucks or _own_trucks(turn))
    if (number := words.whole_number(parts[0]) if parts else None) is None:
        ahead = next((n for n, stop in enumerate(found.stops, 1) if stop.is_due), 1)
        raise Refusal(_("Give the stop's number, like this: /done {number}", number=ahead))
    _numbered(found, number)
    return found, number, " ".join(parts[1:])


def _only_route(turn: Turn, day: date | None, trucks: list[str]) -> Route:
    found = [r for truck in trucks if day and (r := routes.of_truck(turn.depot.db, day, truck))]
    if not found:
        raise Refusal(_("There is no route to mark stops on. /route shows what is planned."))
    if len(found) > 1:
        raise Refusal(_("Say which truck, like this: /done truck {truck} 1", truck=found[0].truck))
    return found[0]


def _own_trucks(turn: Turn) -> list[str]:
    if trucks := turn.subjects("driver"):
        return trucks
    raise Refusal(_("Say which truck, like this: /route 3, or /done truck 3 1"))


def _own_truck(turn: Turn, typed: str) -> str:
    if turn.has("dispatcher"):
        return names.find_truck(turn.depot.db, typed).id
    for truck in turn.subjects("driver"):
        if words.fold(truck) == words.fold(typed):
            return truck
    raise Refusal(_("That is not your truck. /route shows your own."))


def _tapped_route(turn: Turn, tap: Tap) -> Route:
    found = routes.by_id(turn.depot.db, tap.subject)
    if found is None:
        raise Refusal(_("That button is from an old revision of the route. /route shows the one in force."))
    if Post("driver", found.truck) not in turn.posts and not turn.has("dispatcher"):
        raise Refusal(_("That is not your truck. /route shows your own."))
    if found.stops[0].day_ends_at + schedule.LATE_MARKS < turn.sent_at:
        raise Refusal(
            _("That button is from the route of {day}. /route shows the one in force.", day=found.day)
        )
    return found


def _numbered(found: Route, number: int) -> Stop:
    if not 1 <= number <= len(found.stops):
        raise Refusal(
            _("The route of {day} has stops 1 to {last}. Check /route.", day=found.day, last=len(found.stops))
        )
    return found.stops[number - 1]
