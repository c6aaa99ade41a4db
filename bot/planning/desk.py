"""The dispatcher's desk: one day's draft or plan, and all that can be done to it. Every front end works here.

Each step takes the `version` of the view on which it was decided, and raises `Overtaken` if there is a newer.
Before the day's plan is out, choices are stored at once. After that they wait in the draft until it is sent.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal

from bot.depot import schedule
from bot.depot.state import Depot
from bot.language import Refusal, _
from bot.planning import archive, choices, effects, issue, kept, steering
from bot.planning.choices import Choice, Give, Move
from bot.planning.day_plan import DayPlan
from bot.planning.draft import Draft, answers, assemble, make_draft, not_begun
from bot.planning.effects import Effects
from bot.planning.inputs import Inputs, as_seen, prepare
from bot.planning.issue import Issued
from bot.planning.kept import KeptDraft
from planner import Plan, edits
from planner.edits import Breach
from storage import choices as stored
from storage import drafts, plans, routes
from storage.choices import Choices

State = Literal["none", "draft", "in_force", "revision"]  # revision: changes to the plan in force, not sent
Freshness = Literal["current", "new_counts", "outdated"]


class Overtaken(Refusal):
    def __init__(self) -> None:
        super().__init__(_("The plan has changed since you looked at it, so nothing was done."))


class Outdated(Refusal):
    def __init__(self) -> None:
        super().__init__(_("The depot has changed since this draft was made. Make it again first."))


@dataclass(frozen=True)
class View:
    day: date
    version: str
    state: State
    day_plan: DayPlan | None
    choices: Choices
    can_undo: bool


@dataclass(frozen=True)
class Cost:
    km: float  # added
    litres: float | None
    trucks: list[str]  # whose stops have changed
    day_plan: DayPlan  # as it is now


def version_of(depot: Depot, day: date) -> str:
    return ".".join(map(str, (*kept.basis(depot, day), drafts.last_id(depot.db, day))))


def view(depot: Depot, day: date) -> View:
    version = version_of(depot, day)  # first, so that another process can only make it seem older
    draft, issued = kept.load(depot, day), plans.in_force(depot.db, day)
    chosen = stored.of_day(depot.db, day)
    if draft is None:
        day_plan = archive.load(depot, issued) if issued else None
        return View(day, version, "in_force" if issued else "none", day_plan, chosen, False)
    day_plan = archive.with_drivers(depot, draft.day_plan)
    if issued:
        return View(day, version, "revision", day_plan, draft.choices, True)
    return View(
        day, version, "draft", day_plan, chosen, drafts.count(depot.db, day) > 1 and draft.choices == chosen
    )


def freshness(depot: Depot, seen: View) -> Freshness:
    """A draft with newer counts can still be changed and sent. An outdated one has to be made again."""
    if seen.day_plan is None:
        return "outdated"
    inputs = prepare(depot, seen.day, seen.choices)
    if inputs.rest or answers(inputs, seen.day_plan):
        return "current"
    return "new_counts" if answers(as_seen(inputs, seen.day_plan), seen.day_plan) else "outdated"


def make(
    depot: Depot,
    day: date,
    version: str,
    progress: Callable[[float], None] | None = None,
    improve: bool = False,
) -> None:
    """Slow: call it outside any transaction. To `improve` is to search even if nothing has changed."""
    seen = _open(depot, day, version)
    inputs = replace(prepare(depot, day, seen.choices), seen=seen.day_plan)
    draft = make_draft(inputs, progress, improve)
    with depot.db.transaction():
        if version_of(depot, day) != version or not issue.is_current(depot, draft):
            raise Overtaken
        keep(depot, draft)


def keep(depot: Depot, draft: Draft) -> None:
    """For a draft that a search has made. One that is kept already keeps its version."""
    last, day_plan = kept.load(depot, draft.day), draft.day_plan
    if last is None or last.choices != draft.choices:
        drafts.drop(depot.db, draft.day)
    elif last.day_plan.plan == day_plan.plan and kept.same_demands(
        last.day_plan.problem, day_plan.problem, day_plan.plan.policy
    ):
        return
    _add(depot, draft)


def change(depot: Depot, author: str, day: date, version: str, choice: Choice) -> Cost | None:
    """With no draft the choice is only stored, and has no cost yet. Raises `Breach` if it breaks a limit."""
    with depot.db.transaction():
        seen = _open(depot, day, version)
        choices.require_sound(depot, choice)
        if seen.day_plan is None:
            _store(depot, author, day, choice)
            return None
        if seen.state == "draft" and freshness(depot, seen) == "outdated":
            raise Outdated
        draft = steering.edited(depot, day, seen.day_plan, seen.choices, choice)
        if seen.state == "draft":
            choices.store(depot, author, day, draft.choices)
        elif seen.state == "in_force":
            drafts.drop(depot.db, day)
        _add(depot, draft)
        return _cost(seen.day_plan.plan, draft.day_plan)


def choose(depot: Depot, author: str, day: date, choice: Choice) -> Cost | None:
    """Before the plan is out. A choice that the draft cannot simply take is left for the next search."""
    choices.require_sound(depot, choice)
    is_undo = isinstance(choice, Give) and choice.units is None  # what that frees may be another's
    if isinstance(choice, Move | Give) and not is_undo and kept.load(depot, day):
        with suppress(Breach, Outdated):
            return change(depot, author, day, version_of(depot, day), choice)
    _store(depot, author, day, choice)
    return None


def undo(depot: Depot, author: str, day: date, version: str) -> None:
    with depot.db.transaction():
        seen = _open(depot, day, version)
        if not seen.can_undo:
            raise Refusal(_("There is nothing to undo."))
        drafts.drop_last(depot.db, day)
        if seen.state == "draft" and (earlier := kept.load(depot, day)):
            choices.store(depot, author, day, earlier.choices)


def discard(depot: Depot, day: date, version: str) -> None:
    """Choices that are stored already stay."""
    with depot.db.transaction():
        _open(depot, day, version)
        drafts.drop(depot.db, day)


def send(depot: Depot, author: str, day: date, version: str) -> Issued:
    """Issues the draft as it was seen. Call it in one transaction with its announcement."""
    seen = _open(depot, day, version)
    return issue.issue(depot, _to_send(depot, seen), "send" if seen.state == "draft" else "replan", author)


def pending(depot: Depot, seen: View) -> Effects:
    """What sending a revision would change in the plan in force."""
    return effects.of(routes.of_day(depot.db, seen.day), _to_send(depot, seen))


def _to_send(depot: Depot, seen: View) -> Draft:
    if seen.day_plan is None or seen.state == "in_force":
        raise Refusal(_("There is no draft to send."))
    inputs = as_seen(prepare(depot, seen.day, seen.choices), seen.day_plan)
    if inputs.rest:
        return assemble(inputs, _retimed(inputs, not_begun(inputs, seen.day_plan.plan)))
    if not answers(inputs, seen.day_plan):
        raise Outdated
    return assemble(inputs, seen.day_plan.plan)


def _retimed(inputs: Inputs, plan: Plan) -> Plan:
    """The trucks that are out have moved on meanwhile. The same stops must still be possible."""
    retimed = edits.tidied(inputs.problem, plan)
    if _stops(retimed) != _stops(plan) or not edits.keeps_limits(inputs.problem, retimed):
        raise Outdated
    return retimed


def _open(depot: Depot, day: date, version: str) -> View:
    if (seen := view(depot, day)).version != version:
        raise Overtaken
    schedule.require_plannable(depot, day)
    return seen


def _store(depot: Depot, author: str, day: date, choice: Choice) -> None:
    before = stored.of_day(depot.db, day)
    steering.require_possible(depot, day, before, choice)
    choices.store(depot, author, day, choices.with_choice(before, choice))


def _add(depot: Depot, draft: Draft) -> None:
    begun = frozenset(stop for stops in draft.kept.values() for stop in stops)
    kept.add(depot, draft.day, KeptDraft(draft.day_plan, draft.choices, draft.basis, begun))


def _stops(plan: Plan) -> dict[str, list[list[tuple[str, int]]]]:
    return {r.truck: [[(stop.station, stop.units) for stop in trip] for trip in r.trips] for r in plan.routes}


def _cost(before: Plan, after: DayPlan) -> Cost:
    old, new, litres = _stops(before), _stops(after.plan), after.plan.litres
    return Cost(
        round(after.plan.km - before.km, 1),
        None if litres is None or before.litres is None else round(litres - before.litres, 1),
        [truck for truck in old | new if old.get(truck) != new.get(truck)],
        after,
    )
