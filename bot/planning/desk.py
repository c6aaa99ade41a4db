"""The dispatcher's desk: one day's draft or plan, and all that can be done to it. Every front end works here.

Each step takes the `version` of the view on which it was decided, and raises `Overtaken` if there is a newer.
Before the day's plan is out, choices are stored at once. After that they wait in a revision until it is sent.
A day has one such revision at a time, whoever asked for it.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Literal

from bot.depot import schedule
from bot.depot.state import Depot
from bot.language import Refusal, _
from bot.planning import archive, choices, demands, effects, issue, kept, steering, week
from bot.planning.choices import Choice, Give, Move, Swap
from bot.planning.day_plan import DayPlan
from bot.planning.draft import answers, make_draft
from bot.planning.effects import Effects
from bot.planning.inputs import DRAFT_LASTS, as_seen, prepare
from bot.planning.issue import Issued
from bot.planning.kept import Draft
from bot.planning.whole_day import assemble, not_begun
from planner import Plan, edits
from planner.edits import Breach
from storage import choices as stored
from storage import drafts, plans, routes
from storage.choices import Choices
from storage.plans import Origin

State = Literal["none", "draft", "in_force", "revision"]  # revision: changes to the plan in force, not sent
Freshness = Literal["current", "new_counts", "outdated"]


class Overtaken(Refusal):
    """Somebody else has changed the plan or the depot since the step was decided."""

    def __init__(self) -> None:
        super().__init__(_("The plan has changed since you looked at it, so nothing was done."))


class Outdated(Refusal):
    """The draft no longer fits the day."""

    def __init__(self) -> None:
        super().__init__(_("The depot has changed since this draft was made. Make it again first."))


@dataclass(frozen=True)
class View:
    """What is on the desk for one day."""

    day: date
    version: str
    state: State
    day_plan: DayPlan | None
    choices: Choices
    can_undo: bool = False
    draft: Draft | None = None  # of a `draft` or a `revision`
    swaps: dict[str, str] = field(default_factory=dict)  # not sent yet: by truck, the one that takes over


@dataclass(frozen=True)
class Cost:
    """What one change did to the plan on the desk."""

    km: float  # added
    litres: float | None
    trucks: list[str]  # whose stops have changed
    day_plan: DayPlan  # as it is now


def version_of(depot: Depot, day: date) -> str:
    """A token that differs after any change to the day's plan, its draft or the depot."""
    return ".".join(map(str, (*kept.basis(depot, day), drafts.last_id(depot.db, day))))


def view(depot: Depot, day: date) -> View:
    """The day's kept draft or revision, or else its plan in force."""
    version = version_of(depot, day)  # first, so that another process can only make it seem older
    draft, issued = kept.load(depot, day), plans.in_force(depot.db, day)
    chosen = stored.of_day(depot.db, day)
    if draft is None:
        if issued is None:
            return View(day, version, "none", None, chosen)
        return View(day, version, "in_force", archive.load(depot, issued), chosen)
    day_plan = archive.as_of_now(depot, draft.day_plan)
    if issued:
        return View(day, version, "revision", day_plan, draft.choices, True, draft, draft.swaps)
    can_undo = drafts.count(depot.db, day) > 1 and draft.choices == chosen
    return View(day, version, "draft", day_plan, chosen, can_undo, draft)


def awaits_gas(depot: Depot, day: date) -> bool:
    """Whether nothing can go out that day until the dispatcher gives its figure."""
    return week.is_gas_unknown(depot, day, stored.of_day(depot.db, day))


def is_out(depot: Depot, day: date) -> bool:
    """Whether the day's routes have been told. A plan that only waits for its gas has none."""
    issued = plans.in_force(depot.db, day)
    return issued is not None and not archive.load(depot, issued).awaits_gas


def freshness(depot: Depot, seen: View) -> Freshness:
    """Holds a draft against the depot. With newer counts it can still be changed and sent."""
    if seen.day_plan is None:
        return "outdated"
    inputs = prepare(depot, seen.day, seen.choices, seen.swaps, seen.day_plan)
    if inputs.rest or answers(inputs, seen.day_plan):
        return "current"
    if answers(as_seen(inputs, seen.day_plan), seen.day_plan):
        return "new_counts"
    return "outdated"


def make(
    depot: Depot,
    day: date,
    version: str,
    progress: Callable[[float], None] | None = None,
    improve: bool = False,
) -> None:
    """Makes and keeps the day's draft or, once its plan is out, the smallest revision.

    Slow: call it outside any transaction. To `improve` is to search in any case.
    """
    seen = _open(depot, day, version)
    draft = make_draft(prepare(depot, day, seen.choices, seen.swaps, seen.day_plan), progress, improve)
    with depot.db.transaction():
        if version_of(depot, day) != version or not kept.is_current(depot, draft):
            raise Overtaken
        keep(depot, draft)


def keep(depot: Depot, draft: Draft) -> None:
    """Puts a newly made draft on the desk. One that is there already keeps its version."""
    last, day_plan = kept.load(depot, draft.day), draft.day_plan
    if last is None or (last.choices, last.swaps) != (draft.choices, draft.swaps):
        drafts.drop(depot.db, draft.day)
    elif plans.in_force(depot.db, draft.day) is None:
        is_same_plan = last.day_plan.plan == day_plan.plan
        if is_same_plan and demands.are_same(last.day_plan.problem, day_plan.problem, day_plan.plan.policy):
            return
    kept.add(depot, draft)


def change(depot: Depot, author: str, day: date, version: str, choice: Choice) -> Cost | None:
    """Makes one more change to what is on the desk. Raises `Breach` if it breaks a limit.

    With no routes there yet, the choice is only stored, and has no cost.
    """
    with depot.db.transaction():
        seen = _open(depot, day, version)
        choices.require_sound(depot, choice)
        if seen.day_plan is None or seen.day_plan.awaits_gas:
            _store(depot, author, day, choice)
            return None
        if seen.state == "draft" and _is_outdated(depot, seen):
            raise Outdated

        draft = steering.edited(depot, day, seen.day_plan, seen.choices, seen.swaps, choice)
        if seen.state == "draft":
            choices.store(depot, author, day, draft.choices)
            draft = replace(draft, basis=kept.basis(depot, day), swaps={})
        elif seen.state == "in_force":
            drafts.drop(depot.db, day)
        kept.add(depot, draft)
        return _cost(seen.day_plan.plan, draft.day_plan)


def choose(depot: Depot, author: str, day: date, choice: Choice) -> Cost | None:
    """Stores a choice at once. A kept draft takes it too if it simply can; if not, the next search will."""
    choices.require_sound(depot, choice)
    if isinstance(choice, Swap):
        return change(depot, author, day, version_of(depot, day), choice)
    is_undo = isinstance(choice, Give) and choice.units is None  # what that frees may be another's
    has_draft = drafts.last_id(depot.db, day) and not plans.in_force(depot.db, day)
    if isinstance(choice, Move | Give) and not is_undo and has_draft:
        with suppress(Breach, Outdated):
            return change(depot, author, day, version_of(depot, day), choice)
    _store(depot, author, day, choice)
    return None


def revise(depot: Depot, day: date, choice: Choice, anyway: bool = False) -> Draft:
    """The plan in force with that one change, whatever else is on the desk. It is not kept yet."""
    choices.require_sound(depot, choice)
    if (issued := plans.in_force(depot.db, day)) is None:
        raise Refusal(_("The plan for {day} has been cancelled.", day=day))
    standing = stored.of_day(depot.db, day)
    return steering.edited(depot, day, archive.load(depot, issued), standing, {}, choice, anyway)


def undo(depot: Depot, author: str, day: date, version: str) -> None:
    """Takes back the last change, and its choice with it."""
    with depot.db.transaction():
        seen = _open(depot, day, version)
        if not seen.can_undo:
            raise Refusal(_("There is nothing to undo."))
        drafts.drop_last(depot.db, day)
        if seen.state == "draft" and (earlier := kept.load(depot, day)):
            choices.store(depot, author, day, earlier.choices)


def discard(depot: Depot, day: date, version: str) -> None:
    """Clears the desk. Choices that are stored already stay."""
    with depot.db.transaction():
        _open(depot, day, version)
        drafts.drop(depot.db, day)


def pending(depot: Depot, seen: View) -> Effects:
    """What sending the revision on the desk would change in the plan in force."""
    return effects.of(routes.of_day(depot.db, seen.day), _sendable(depot, seen))


def send(depot: Depot, author: str, day: date, version: str) -> Issued:
    """Issues the draft or revision as it was seen. Call it in one transaction with its announcement."""
    seen = _open(depot, day, version)
    draft = _sendable(depot, seen)
    plan = draft.day_plan.plan
    inputs = prepare(depot, day, seen.choices, seen.swaps, draft.day_plan)
    if seen.state == "revision" and inputs.is_revision and draft.needs not in (None, inputs.needs):
        raise Outdated

    inputs = as_seen(inputs, draft.day_plan)
    if inputs.rest:  # the trucks have moved on meanwhile, and the same stops must still be possible
        planned = not_begun(inputs, plan)
        plan = edits.tidied(inputs.problem, planned)
        holds = edits.stops_of(plan) == edits.stops_of(planned) and edits.keeps_limits(inputs.problem, plan)
    else:
        holds = answers(inputs, draft.day_plan)
    if not holds:
        raise Outdated
    return issue.issue(depot, assemble(inputs, plan), "send" if seen.state == "draft" else "replan", author)


def send_unseen(depot: Depot, author: str, draft: Draft, origin: Origin) -> Issued:
    """Issues a draft just made, as the cutoff and `/send` do. Call it in one transaction, as `send`."""
    if not kept.is_current(depot, draft):
        raise Overtaken
    return issue.issue(depot, draft, origin, author)


def _sendable(depot: Depot, seen: View) -> Draft:
    draft = seen.draft
    if draft is None:
        if drafts.last_id(depot.db, seen.day):  # there was one, and it has lapsed
            raise Outdated
        raise Refusal(_("There is no draft to send."))
    if seen.state == "revision" and depot.now > max(draft.leaves_at, draft.made_at + DRAFT_LASTS):
        raise Outdated
    return draft


def _is_outdated(depot: Depot, seen: View) -> bool:
    """Only a change to the depot outdates a draft, so without one the books need not be read."""
    if seen.draft and seen.draft.basis == kept.basis(depot, seen.day):
        return False
    return freshness(depot, seen) == "outdated"


def _open(depot: Depot, day: date, version: str) -> View:
    if (seen := view(depot, day)).version != version:
        raise Overtaken
    schedule.require_plannable(depot, day)
    return seen


def _store(depot: Depot, author: str, day: date, choice: Choice) -> None:
    if isinstance(choice, Swap):
        raise Refusal(_("There are no routes for {day} yet, so none to take over.", day=day))
    before = stored.of_day(depot.db, day)
    steering.require_possible(depot, day, before, choice)
    choices.store(depot, author, day, choices.with_choice(before, choice))


def _cost(before: Plan, after: DayPlan) -> Cost:
    old, new = edits.stops_of(before), edits.stops_of(after.plan)
    litres = None
    if after.plan.litres is not None and before.litres is not None:
        litres = round(after.plan.litres - before.litres, 1)
    changed = [truck for truck in old | new if old.get(truck) != new.get(truck)]
    return Cost(round(after.plan.km - before.km, 1), litres, changed, after)
