"""Changing a plan that is out: what would change is shown first, and waits for a yes."""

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
from storage import people, plans, questions, routes, tasks
from storage.people import DISPATCHER, Person
from storage.questions import Question

_DRAFT = TypeAdapter(Draft)
_KINDS: dict[str, type[Choice]] = {kind.__name__: kind for kind in (Move, Give, Trucks, Gas, Fuel)}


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
    depot = turn.depot
    choices.require_sound(depot, choice)
    if (issued := plans.in_force(depot.db, day)) is None:
        raise Refusal(_("The plan for {day} has been cancelled.", day=day))
    if not isinstance(choice, Move | Give):
        replan(turn, day, choice)
        return
    standing = stored.of_day(depot.db, day)
    try:
        draft = steering.edited(depot, day, archive.load(depot, issued), standing, choice)
    except Breach as breach:
        is_possible = steering.room_can_be_made(depot, day, standing, choice, breach)
        if not (anyway and is_possible):
            hint = _("To make room at other stations' cost, send it again with “anyway” at the end.")
            raise Refusal(lines(wording.refused(depot, breach), hint if is_possible else None)) from None
        replan(turn, day, choice)
    else:
        turn.reply(offer(depot, turn.person, draft, choice, anyway))


def offer(depot: Depot, person: Person, draft: Draft, choice: Choice | None, anyway: bool = True) -> Letter:
    """A choice that changes no route needs no yes."""
    day, changes = draft.day, effects.of(routes.of_day(depot.db, draft.day), draft)
    notes = lines(wording.warnings(depot, changes), notices.shortfall(draft.day_plan))
    if choice is None:
        if not changes.trucks:
            return Letter(lines(_("Replanning {day} would change no route.", day=day), notes))
        return _question(depot, person, draft, _("🔄 Replanning {day} would change this:", day=day))
    meant = lines(wording.chosen(depot, day, choice), wording.caveat(depot, choice, draft.day_plan))
    if changes.trucks:
        return _question(depot, person, draft, lines(meant, _("🔄 It would change this:")), choice, anyway)
    choices.store(depot, person.signature, day, choices.with_choice(stored.of_day(depot.db, day), choice))
    return Letter(lines(joined(" ", ["✅", meant]), _("No route changed."), notes))


def offer_if_it_matters(depot: Depot, draft: Draft) -> None:
    """To every dispatcher, for a plan that went out before the last counts came."""
    day, changes = draft.day, effects.of(routes.of_day(depot.db, draft.day), draft)
    if plans.in_force(depot.db, day) and effects.matter(changes, draft):
        news = _("🔄 There is news since the plan for {day} was made. A revision would change this:", day=day)
        for person in people.reachable(depot.db, DISPATCHER):
            mail.write_to(depot, person, _question(depot, person, draft, news))


def _question(
    depot: Depot,
    person: Person,
    draft: Draft,
    heading: Text,
    choice: Choice | None = None,
    anyway: bool = False,
) -> Letter:
    changes = effects.of(routes.of_day(depot.db, draft.day), draft)
    parts = [
        heading,
        wording.differences(depot, changes),
        wording.cost(changes.km, changes.litres),
        wording.warnings(depot, changes),
        notices.shortfall(draft.day_plan),
        _dropped(depot, person, choice),
        _("Send it to those affected?"),
    ]
    option = _details(draft.day, choice) | {"anyway": anyway}
    question = Question(person.id, "replan", "replan", [option], depot.now, _DRAFT.dump_json(draft))
    return mail.yes_or_no(depot, question, joined("\n\n", parts), _("Yes, send it"))


def _dropped(depot: Depot, person: Person, choice: Choice | None) -> Text | None:
    """So that one yes is not taken to cover two changes."""
    unanswered = questions.awaited(depot.db, person.id)
    option = unanswered.options[0] if unanswered and unanswered.kind == "replan" else {}
    if (earlier := choice_in(option)) is None or earlier == choice:
        return None
    return _(
        "⚠️ You did not answer the change before, so it is dropped: {change}",
        change=wording.chosen(depot, date.fromisoformat(option["day"]), earlier),
    )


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
