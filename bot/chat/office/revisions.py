"""Putting the desk's revision of a plan to the dispatcher, and acting on the answer."""

from contextlib import suppress
from dataclasses import asdict
from datetime import date
from typing import Any

from bot import mail
from bot.chat.turn import Turn
from bot.depot import schedule
from bot.depot.calendar import DAY
from bot.depot.state import Depot
from bot.language import Refusal, Text, _, joined, lines
from bot.mail import Letter
from bot.news.plans import announce
from bot.planning import choices, desk, effects, kept
from bot.planning.choices import Choice, Fuel, Gas, Give, Move, Swap, Trucks
from bot.planning.effects import Effects
from bot.planning.kept import Draft
from bot.planning.steering import Crowded
from bot.wording import notices, revisions, steering
from bot.wording.clock import as_typed
from planner.edits import Breach
from storage import choices as stored
from storage import people, plans, routes, tasks
from storage.people import DISPATCHER, Person
from storage.questions import Question

_KINDS: dict[str, type[Choice]] = {kind.__name__: kind for kind in (Move, Give, Trucks, Gas, Fuel, Swap)}
_SEND = _("Send it to those affected?")


def replan(turn: Turn, day: date) -> None:
    """Has the worker revise the day on its present figures, and offer the result."""
    schedule.require_plannable(turn.depot, day)
    tasks.add(turn.depot.db, "replan", turn.person.id, day=day.isoformat())
    turn.reply(_("Working out the routes for {day}…", day=day))


def propose(turn: Turn, day: date, choice: Choice, anyway: bool = False) -> None:
    """Shows what one choice would change, and asks. One that changes no route is simply stored."""
    depot = turn.depot
    try:
        draft = desk.revise(depot, day, choice, anyway)
    except Crowded as breach:
        hint = _("To make room at other stations' cost, send it again with “anyway” at the end.")
        raise Refusal(lines(steering.refused(depot, breach), hint)) from None
    except Breach as breach:
        cure = None
        if breach.fault.rule == "depot_stock" and isinstance(choice, Give):
            cure = _how_to_find_gas(depot, day, choice, breach.most_units or 0)
        raise Refusal(lines(steering.refused(depot, breach), cure)) from None

    changes = effects.of(routes.of_day(depot.db, day), draft)
    meant = lines(steering.chosen(depot, day, choice), steering.caveat(depot, choice, draft.day_plan))
    if not changes.trucks:
        choices.store(depot, turn.author, day, draft.choices)
        turn.reply(
            lines(joined(" ", ["✅", meant]), _("No route changed."), _failings(depot, draft, changes))
        )
        return
    heading = lines(meant, _put_on_the_desk(depot, draft, choice), _("🔄 It would change this:"))
    preview = _preview(depot, heading, draft, changes)
    turn.reply(
        _ask(depot, turn.person, day, preview, choice=[type(choice).__name__, asdict(choice)], anyway=anyway)
    )


def _how_to_find_gas(depot: Depot, day: date, order: Give, most_units: int) -> Text | None:
    """For an order that no giving way can meet: the other stations' gas has left, or is too little."""
    day_plan, units = desk.view(depot, day).day_plan, order.units or 0
    if day_plan is None or day_plan.problem.depot_stock is None:
        return None
    figure = day_plan.problem.depot_stock + units - most_units
    rows = [
        _(
            "If the depot can give more, send /depot {units} {date}, and then the order again.",
            units=figure,
            date=as_typed(day),
        )
    ]
    if schedule.under_way(depot, depot.now) == day:
        rows.append(
            _(
                "If a truck that is out leaves them there, tell me: /delivered truck 3 {station} {units}",
                station=order.station,
                units=units,
            )
        )
    return lines(*rows)


def offer(depot: Depot, person: Person, draft: Draft) -> None:
    """Shows what a replan would change, and asks."""
    day, changes = draft.day, effects.of(routes.of_day(depot.db, draft.day), draft)
    is_out = desk.is_out(depot, day)
    if not is_out and draft.day_plan.awaits_gas:
        letter = Letter(notices.ask_for_gas(day))
    elif not is_out:  # its gas is known at last, so these are the day's first routes
        desk.keep(depot, draft)
        letter = _ask(depot, person, day, lines(notices.brief(draft.day_plan), _SEND))
    elif changes.trucks:
        heading = lines(_put_on_the_desk(depot, draft), _("🔄 Replanning {day} would change this:", day=day))
        letter = _ask(depot, person, day, _preview(depot, heading, draft, changes))
    else:
        nothing = _("Replanning {day} would change no route.", day=day)
        letter = Letter(lines(nothing, _failings(depot, draft, changes)))
    mail.write_to(depot, person, letter)


def offer_if_it_matters(depot: Depot, draft: Draft) -> None:
    """Asks every dispatcher, for a plan that went out before the last counts came."""
    day, changes = draft.day, effects.of(routes.of_day(depot.db, draft.day), draft)
    if not plans.in_force(depot.db, day) or not effects.matter(changes, draft):
        return
    news = _("🔄 There is news since the plan for {day} was made. A revision would change this:", day=day)
    preview = _preview(depot, lines(_put_on_the_desk(depot, draft), news), draft, changes)
    for person in people.reachable(depot.db, DISPATCHER):
        mail.write_to(depot, person, _ask(depot, person, day, preview))


def answer(turn: Turn, _question: Question, option: dict[str, Any]) -> None:
    """Sends the revision that was shown. One that no longer holds is worked out and shown again."""
    depot = turn.depot
    in_force = [issued.day for issued in plans.unfinished(depot.db, depot.now)]
    day = next(iter(in_force), None)  # an earlier release's question may name no day, and has no version
    if "day" in option:
        day = date.fromisoformat(option["day"])
    if day is None or day not in in_force:
        raise Refusal(_("That plan is no longer in force, so I sent nothing."))

    try:
        announce(depot, desk.send(depot, turn.author, day, option.get("version", "")))
    except (desk.Overtaken, desk.Outdated):
        turn.reply(_("Things have moved on since then, so I sent nothing."))
        if "choice" in option:
            kind, fields = option["choice"]
            propose(turn, day, _KINDS[kind](**fields), option["anyway"])
        else:
            replan(turn, day)
        return

    for later in plans.since(depot.db, day + DAY):
        text = _(
            "The plan for {day} does not allow for this yet. To update it: /replan {date}",
            day=later.day,
            date=as_typed(later.day),
        )
        turn.reply(text)


def decline(turn: Turn, question: Question) -> None:
    """Takes the revision off the desk, unless somebody has gone on with it."""
    option = question.options[0]
    if "version" in option:
        with suppress(Refusal):
            desk.discard(turn.depot, date.fromisoformat(option["day"]), option["version"])
    turn.reply(_("All right, I have changed nothing."))


def _put_on_the_desk(depot: Depot, draft: Draft, choice: Choice | None = None) -> Text | None:
    """Keeps the draft. Returns a warning of what it displaces, so that one yes is not taken to cover both."""
    unsent = kept.load(depot, draft.day)
    desk.keep(depot, draft)
    if unsent is None:
        return None
    standing = steering.made_choices(depot, stored.of_day(depot.db, draft.day))
    waiting: list[Choice] = [Swap(truck, taker) for truck, taker in unsent.swaps.items()]
    if not waiting:
        waiting = steering.made_choices(depot, unsent.choices)
    dropped = [earlier for earlier in waiting if earlier not in standing and earlier != choice]
    if not dropped:
        return None
    return _(
        "⚠️ You did not answer the change before, so it is dropped: {change}",
        change=joined(" ", [steering.chosen(depot, draft.day, earlier) for earlier in dropped]),
    )


def _failings(depot: Depot, draft: Draft, changes: Effects) -> Text | None:
    rows = [revisions.warnings(depot, changes), notices.shortfall(draft.day_plan, changes.shorter)]
    if draft.choices.depot_stock is not None:
        rows.append(notices.unplanned_gas(draft.day_plan))
    return lines(*rows) if any(rows) else None


def _preview(depot: Depot, heading: Text, draft: Draft, changes: Effects) -> Text:
    has_more = revisions.has_more(changes) or len(draft.day_plan.plan.unserved) > 1
    return lines(
        heading,
        revisions.brief(depot, changes),
        _failings(depot, draft, changes),
        notices.MORE if has_more else None,
        _SEND,
    )


def _ask(depot: Depot, person: Person, day: date, text: Text, **asked_for: object) -> Letter:
    """The yes is for what is on the desk now. What was asked for is kept, in case it has to be redone."""
    option = {"day": day.isoformat(), "version": desk.version_of(depot, day), **asked_for}
    question = Question(person.id, "replan", "replan", [option], depot.now)
    return mail.yes_or_no(depot, question, text, _("Yes, send it"))
