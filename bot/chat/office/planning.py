"""The dispatcher and the plan: drafts, issuing, replanning, days off and the depot's stock."""

from datetime import date, timedelta
from typing import Any

from pydantic import TypeAdapter

from bot import mail
from bot.chat.office.phrases import replan_hint, typed_day
from bot.chat.turn import Turn
from bot.depot import controls, schedule
from bot.depot.calendar import DAY
from bot.depot.state import Depot
from bot.language import Refusal, _, joined, lines
from bot.mail import Letter
from bot.news.plans import announce, announce_cancelled, preview
from bot.parsing import words
from bot.planning import issue
from bot.planning.draft import Draft
from bot.planning.inputs import prepare
from bot.wording import notices
from bot.wording.quantities import cylinders
from storage import days, plans, tasks
from storage.people import Person
from storage.questions import Question

PREVIEW_LASTS = timedelta(minutes=15)  # after that its times are too far off
_DRAFT = TypeAdapter(Draft)


def plan(turn: Turn) -> None:
    """`/plan [DAY]`"""
    depot = turn.depot
    in_force = plans.unfinished(depot.db, depot.now)
    day = typed_day(turn, turn.arguments) or (in_force[-1].day if in_force else schedule.open_day(depot))
    if plans.in_force(depot.db, day):
        tasks.add(depot.db, "pdf", turn.person.id, day=day.isoformat())
    else:
        _start(turn, "draft", day)


def send(turn: Turn) -> None:
    """`/send [DAY]`"""
    _start(turn, "send", typed_day(turn, turn.arguments) or schedule.to_send(turn.depot, turn.sent_at))


def replan(turn: Turn) -> None:
    """`/replan [DAY]`"""
    in_force = [issued.day for issued in plans.unfinished(turn.depot.db, turn.depot.now)]
    day = typed_day(turn, turn.arguments) or next(iter(in_force), None)
    if day is None or day not in in_force:
        raise Refusal(
            _(
                "There is no plan in force to change. "
                "/send issues the next one, and /send today one for today."
            )
        )
    _start(turn, "replan", day)


def _start(turn: Turn, kind: str, day: date) -> None:
    schedule.require_plannable(turn.depot, day)
    tasks.add(turn.depot.db, kind, turn.person.id, day=day.isoformat())
    turn.reply(_("Working out the routes for {day}…", day=day))


def replan_offer(depot: Depot, person: Person, draft: Draft) -> Letter:
    changes = preview(depot, draft)
    short = notices.shortfall(draft.day_plan)
    if changes is None:
        return Letter(lines(_("Replanning {day} would change no route.", day=draft.day), short))
    text = joined(
        "\n\n",
        [
            _("🔄 Replanning {day} would change this:", day=draft.day),
            changes,
            short,
            _("Send it to those affected?"),
        ],
    )
    question = Question(person.id, "replan", "replan", [{}], depot.now, _DRAFT.dump_json(draft))
    return mail.yes_or_no(depot, question, text, _("Yes, send it"))


def answer_replan(turn: Turn, question: Question, _option: dict[str, Any]) -> None:
    draft = _DRAFT.validate_json(question.attachment or b"")
    is_recent = turn.depot.now < question.asked_at + PREVIEW_LASTS
    if (
        is_recent
        and issue.is_current(turn.depot, draft)
        and prepare(turn.depot, draft.day).needs == draft.needs
    ):
        announce(turn.depot, issue.issue(turn.depot, draft, "replan", turn.author))
        for later in plans.since(turn.depot.db, draft.day + DAY):
            text = _(
                "The plan for {day} does not allow for this yet. To update it: /replan {date}",
                day=later.day,
                date=str(later.day),
            )
            turn.reply(text)
    else:
        turn.reply(_("Things have moved on since then, so I sent nothing."))
        _start(turn, "replan", draft.day)


def depot_stock(turn: Turn) -> None:
    """`/depot UNITS|none [DAY]`"""
    depot, parts = turn.depot, turn.words
    named = words.calendar_day(parts[-1], depot.calendar.date_of(turn.sent_at)) if len(parts) > 1 else None
    amount = " ".join(parts[:-1] if named else parts)
    if (units := words.whole_number(amount)) is None and words.fold(amount) not in words.NOTHING:
        raise Refusal(
            _("Say how many cylinders the depot can give: /depot 2000, /depot 2000 tomorrow, or /depot none")
        )
    under_way = schedule.under_way(depot, turn.sent_at)
    day = named or under_way or schedule.to_send(depot, turn.sent_at)
    controls.set_depot_stock(depot, turn.author, day, units)
    said = (
        _("The depot's stock for {day} is back to the usual setting.", day=day)
        if units is None
        else _("On {day} the depot can give {cylinders} in all.", day=day, cylinders=cylinders(units))
    )
    other = (
        _("For the next plan instead: /depot {units} tomorrow", units=units)
        if units and under_way and not named
        else None
    )
    turn.reply(lines(said, replan_hint(depot) if plans.in_force(depot.db, day) else None, other))


def day_off(turn: Turn) -> None:
    """`/dayoff DAY [cancel]`"""
    depot, parts = turn.depot, turn.words
    if (day := typed_day(turn, parts[0]) if parts else None) is None or day < depot.today:
        raise Refusal(
            _(
                "Give a day from today on: /dayoff tomorrow, or /dayoff 25/12. "
                "To undo it: /dayoff 25/12 cancel"
            )
        )
    if len(parts) > 1:
        if words.fold(parts[1]) not in {"cancel", "cancelar", "quitar", *words.NOTHING}:
            raise Refusal(_("Give one day at a time. To undo a day off: /dayoff 25/12 cancel"))
        controls.set_day_off(depot, turn.author, day, off=False)
        missed = days.is_done(depot.db, day, "cutoff") and not plans.in_force(depot.db, day)
        turn.reply(
            lines(
                _("{day} is no longer a day off.", day=day),
                _("Its cutoff has passed. To issue its plan: /send {day}", day=str(day)) if missed else None,
            )
        )
    elif _plan_to_cancel(depot, day):
        text = _("The plan for {day} is already out. Cancel it and tell the drivers and stations?", day=day)
        question = turn.question("day_off", "day off", [{"day": day.isoformat()}])
        turn.reply(mail.yes_or_no(depot, question, text, _("Yes, cancel it")))
    else:
        _take_off(turn, day)


def answer_day_off(turn: Turn, _question: Question, option: dict[str, Any]) -> None:
    _plan_to_cancel(turn.depot, day := date.fromisoformat(option["day"]))
    _take_off(turn, day)


def _plan_to_cancel(depot: Depot, day: date) -> bool:
    issued = plans.in_force(depot.db, day)
    if issued and issued.ends_at <= depot.now:
        raise Refusal(_("The deliveries of {day} are over, so it cannot be a day off.", day=day))
    return issued is not None


def _take_off(turn: Turn, day: date) -> None:
    controls.set_day_off(turn.depot, turn.author, day, off=True)
    announce_cancelled(turn.depot, day, issue.cancel(turn.depot, day))
    turn.reply(_("{day} is a day off: no trucks will go out.", day=day))
