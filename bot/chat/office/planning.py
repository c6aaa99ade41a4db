"""The dispatcher and the plan: drafts, issuing, approving, replanning and days off."""

from datetime import date
from typing import Any

from bot import mail
from bot.chat.office import revisions
from bot.chat.office.phrases import typed_day
from bot.chat.turn import Turn
from bot.depot import controls, names, schedule
from bot.depot.state import Depot
from bot.language import Refusal, _, joined, lines
from bot.news.plans import announce, announce_cancelled
from bot.parsing import words
from bot.planning import desk, issue
from bot.wording import notices
from bot.wording.bulletin import bulletin
from bot.wording.clock import as_typed
from bot.wording.revisions import differences, warnings
from storage import days, drafts, plans, tasks
from storage.questions import Question

_SHORT = frozenset({"short", "corto", "breve"})


def plan(turn: Turn) -> None:
    """`/plan [short] [DAY]`"""
    others = [word for word in turn.words if words.fold(word) not in _SHORT]
    day = typed_day(turn, " ".join(others)) or _latest_day(turn.depot)
    form = {"short": True} if others != turn.words else {}
    if plans.in_force(turn.depot.db, day):
        tasks.add(turn.depot.db, "pdf", turn.person.id, day=day.isoformat(), **form)
    else:
        _start(turn, "draft", day, **form)


def _latest_day(depot: Depot) -> date:
    """That of the plan awaiting approval, or the last in force, or else the next to be made."""
    coming = depot.calendar.coming(depot.now)
    if depot.planning == coming or schedule.is_held(depot, coming):
        return coming
    in_force = plans.unfinished(depot.db, depot.now)
    return in_force[-1].day if in_force else schedule.open_day(depot)


def week(turn: Turn) -> None:
    """`/week`"""
    depot = turn.depot
    if depot.settings.policy != "look-ahead":
        raise Refusal(_("I am planning one day at a time. To plan the week: /set policy look-ahead"))
    for day in (depot.calendar.coming(depot.now), _latest_day(depot)):
        if (day_plan := desk.view(depot, day).day_plan) and (text := notices.week(day_plan)):
            turn.reply(
                lines(text, _("The plan's PDF has it station by station: /plan {day}", day=as_typed(day)))
            )
            return
    raise Refusal(_("The week comes with the next plan. To see a draft now: /plan tomorrow"))


def details(turn: Turn) -> None:
    """`/details [DAY]`: all that the last brief message about a plan or a revision left out."""
    depot = turn.depot
    day = typed_day(turn, turn.arguments) or drafts.latest_day(depot.db, depot.today) or _latest_day(depot)
    seen = desk.view(depot, day)
    if seen.day_plan is None:
        raise Refusal(
            _("There is no plan for {day} yet. To see a draft: /plan {date}", day=day, date=as_typed(day))
        )
    if seen.state != "revision" or not desk.is_out(depot, day):
        turn.reply(notices.summary(seen.day_plan, most_named=names.MOST_NAMED))
        return
    changes = desk.pending(depot, seen)
    parts = [
        _("🔄 Replanning {day} would change this:", day=day),
        differences(depot, changes),
        warnings(depot, changes, in_full=True),
        notices.shortfall_in_full(seen.day_plan, changes.shorter),
    ]
    turn.reply(joined("\n\n", parts))


def public_note(turn: Turn) -> None:
    """`/bulletin [DAY]`"""
    turn.reply(bulletin(turn.depot, typed_day(turn, turn.arguments) or _latest_day(turn.depot)))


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
                "Type / send to issue the next one, or / send today for today's."
            )
        )
    revisions.replan(turn, day)


def _start(turn: Turn, kind: str, day: date, **details: object) -> None:
    schedule.require_plannable(turn.depot, day)
    tasks.add(turn.depot.db, kind, turn.person.id, day=day.isoformat(), **details)
    turn.reply(_("Working out the routes for {day}…", day=day))


def answer_approval(turn: Turn, _question: Question, option: dict[str, Any]) -> None:
    """What was seen goes out. Counts that came meanwhile are then offered as a revision, if they matter."""
    depot, day = turn.depot, date.fromisoformat(option["day"])
    if plans.in_force(depot.db, day):
        turn.reply(_("The plan for {day} is already out.", day=day))
        return
    try:
        if drafts.last_id(depot.db, day) != option["draft"]:
            raise desk.Overtaken
        announce(depot, desk.send(depot, turn.author, day, desk.version_of(depot, day)))
    except (desk.Overtaken, desk.Outdated):
        turn.reply(_("Things have moved on since then, so I sent nothing."))
        _start(turn, "draft", day)
    else:
        tasks.add(depot.db, "review", turn.person.id, day=day.isoformat())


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
        said = [_("{day} is no longer a day off.", day=day)]
        if days.is_done(depot.db, day, "cutoff") and not plans.in_force(depot.db, day):
            said.append(_("Its cutoff has passed. To issue its plan, type / send {day}", day=as_typed(day)))
        turn.reply(lines(*said))
    elif _plan_to_cancel(depot, day):
        text = _("The plan for {day} is already out. Cancel it and tell the drivers and stations?", day=day)
        question = turn.question("day_off", "day off", [{"day": day.isoformat()}])
        turn.reply(mail.yes_or_no(depot, question, text, _("Yes, cancel it")))
    else:
        _take_off(turn, day)


def answer_day_off(turn: Turn, _question: Question, option: dict[str, Any]) -> None:
    """Cancels the plan that was asked about."""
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
