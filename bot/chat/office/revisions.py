"""Changing a plan that is out: what would change is shown first, and waits for a yes."""

from contextlib import suppress
from dataclasses import asdict
from datetime import date
from typing import Any

from pydantic import TypeAdapter, ValidationError

from bot import mail
from bot.chat.turn import Turn
from bot.depot import schedule
from bot.depot.calendar import DAY
from bot.depot.state import Depot
from bot.language import Refusal, Text, _, joined, lines
from bot.mail import Letter
from bot.news.plans import announce
from bot.planning import archive, choices, effects, issue, steering
from bot.planning.choices import Choice, Fuel, Gas, Give, Move, Trucks
from bot.planning.draft import Draft
from bot.planning.inputs import DRAFT_LASTS, prepare
from bot.wording import notices
from bot.wording import steering as wording
from planner.edits import Breach
from storage import choices as stored
from storage import network, people, plans, routes, tasks
from storage.people import DISPATCHER, Person
from storage.questions import Question

_DRAFT = TypeAdapter(Draft)
_KINDS: dict[str, type[Choice]] = {kind.__name__: kind for kind in (Move, Give, Trucks, Gas, Fuel)}
_ROOM_CAN_BE_MADE = ("shift", "hours", "fuel", "depot_stock")


def replan(turn: Turn, day: date, choice: Choice | None = None) -> None:
    """With a search, so the worker does it."""
    schedule.require_plannable(turn.depot, day)
    tasks.add(turn.depot.db, "replan", turn.person.id, **_details(day, choice))
    turn.reply(_("Working out the routes for {day}…", day=day))


def _details(day: date, choice: Choice | None) -> dict[str, Any]:
    return {"day": day.isoformat()} | ({"choice": [type(choice).__name__, asdict(choice)]} if choice else {})


def choice_in(details: dict[str, Any]) -> Choice | None:
    kind, fields = details.get("choice", (None, None))
    return _KINDS[kind](**fields) if kind else None


def propose(turn: Turn, day: date, choice: Choice, anyway: bool = False) -> None:
    """A move or a quantity touches only its own trucks, unless it is wanted `anyway`, at the others' cost."""
    depot, issued, standing = (
        turn.depot,
        plans.in_force(turn.depot.db, day),
        stored.of_day(turn.depot.db, day),
    )
    choices.require_sound(depot, choice)
    if issued is None:
        raise Refusal(_("The plan for {day} has been cancelled.", day=day))
    if not isinstance(choice, Move | Give):
        replan(turn, day, choice)
        return
    try:
        draft = steering.edited(depot, day, archive.load(depot, issued), standing, choice)
    except Breach as breach:
        is_possible = False
        with suppress(Breach):
            steering.require_possible(depot, day, standing, choice)
            is_possible = breach.fault.rule in _ROOM_CAN_BE_MADE
        if not (anyway and is_possible):
            hint = _("To make room at other stations' cost, send it again with “anyway” at the end.")
            raise Refusal(lines(wording.refused(depot, breach), hint if is_possible else None)) from None
        replan(turn, day, choice)
    else:
        turn.reply(offer(depot, turn.person, draft, choice, anyway))


def caveat(depot: Depot, choice: Choice | None) -> Text | None:
    """What the dispatcher may have overlooked. Their word stands all the same."""
    if not isinstance(choice, Move | Give):
        return None
    station = network.station(depot.db, choice.station)
    if isinstance(choice, Move) and choice.truck and station.pinned_truck not in (None, choice.truck):
        return _("On other days it stays pinned to truck {truck}.", truck=station.pinned_truck)
    if isinstance(choice, Give) and station.capacity and (choice.units or 0) > station.capacity:
        return _("⚠️ It only holds {units}.", units=station.capacity)
    return None


def offer(depot: Depot, person: Person, draft: Draft, choice: Choice | None, anyway: bool = True) -> Letter:
    """A choice that changes no route needs no yes."""
    changes = effects.of(routes.of_day(depot.db, draft.day), draft)
    meant = lines(wording.chosen(depot, draft.day, choice), caveat(depot, choice)) if choice else None
    if changes.trucks:
        heading = (
            _("🔄 It would change this:")
            if choice
            else _("🔄 Replanning {day} would change this:", day=draft.day)
        )
        return _question(
            depot,
            person,
            draft,
            changes,
            lines(meant, heading),
            _details(draft.day, choice) | {"anyway": anyway},
        )
    if choice:
        standing = stored.of_day(depot.db, draft.day)
        choices.store(depot, person.signature, draft.day, choices.with_choice(standing, choice))
        said = lines(joined(" ", ["✅", meant]), _("No route changed."))
    else:
        said = _("Replanning {day} would change no route.", day=draft.day)
    return Letter(lines(said, wording.warnings(depot, changes), notices.shortfall(draft.day_plan)))


def offer_if_it_matters(depot: Depot, draft: Draft) -> None:
    """To every dispatcher, for a plan that went out before the last counts came."""
    changes = effects.of(routes.of_day(depot.db, draft.day), draft)
    if plans.in_force(depot.db, draft.day) and effects.matter(changes, draft):
        heading = _(
            "🔄 There is news since the plan for {day} was made. A revision would change this:", day=draft.day
        )
        for person in people.reachable(depot.db, DISPATCHER):
            mail.write_to(
                depot, person, _question(depot, person, draft, changes, heading, _details(draft.day, None))
            )


def _question(
    depot: Depot,
    person: Person,
    draft: Draft,
    changes: effects.Effects,
    heading: Text,
    option: dict[str, Any],
) -> Letter:
    parts = [
        heading,
        wording.differences(depot, changes),
        wording.cost(changes.km, changes.litres),
        wording.warnings(depot, changes),
        notices.shortfall(draft.day_plan),
        _("Send it to those affected?"),
    ]
    question = Question(person.id, "replan", "replan", [option], depot.now, _DRAFT.dump_json(draft))
    return mail.yes_or_no(depot, question, joined("\n\n", parts), _("Yes, send it"))


def answer(turn: Turn, question: Question, option: dict[str, Any]) -> None:
    depot = turn.depot
    if (draft := _still_good(depot, question)) is None:
        turn.reply(_("Things have moved on since then, so I sent nothing."))
        _start_again(turn, option)
        return
    announce(depot, issue.issue(depot, draft, "replan", turn.author))
    for later in plans.since(depot.db, draft.day + DAY):
        text = _(
            "The plan for {day} does not allow for this yet. To update it: /replan {date}",
            day=later.day,
            date=str(later.day),
        )
        turn.reply(text)


def _still_good(depot: Depot, question: Question) -> Draft | None:
    try:
        draft = _DRAFT.validate_json(question.attachment or b"")
    except ValidationError:  # asked by an earlier release
        return None
    is_in_time = depot.now < max(draft.leaves_at, question.asked_at + DRAFT_LASTS)
    if not (is_in_time and issue.is_current(depot, draft)):
        return None
    return draft if draft.needs in (None, prepare(depot, draft.day, draft.choices).needs) else None


def _start_again(turn: Turn, option: dict[str, Any]) -> None:
    in_force = [issued.day for issued in plans.unfinished(turn.depot.db, turn.depot.now)]
    day = date.fromisoformat(option["day"]) if "day" in option else next(iter(in_force), None)
    if day is None or day not in in_force:
        raise Refusal(_("That plan is no longer in force, so I sent nothing."))
    if choice := choice_in(option):
        propose(turn, day, choice, option["anyway"])
    else:
        replan(turn, day)
