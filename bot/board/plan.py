"""Plan: making a day's draft, changing it by hand, and sending it. Every step goes through the desk."""

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import replace
from datetime import date
from io import BytesIO
from typing import NamedTuple

from flask import Blueprint, abort, redirect, request, send_file, url_for
from werkzeug.wrappers import Response

from bot.board import booked, choices, cover, crews, lanes, maps, visit
from bot.board.choices import GasInDoubt
from bot.board.lanes import ShortStation
from bot.board.searches import Progress, Search
from bot.board.visit import Notice
from bot.depot import BOARD, schedule
from bot.depot.state import Depot
from bot.language import Refusal, Text, _, joined, lines, ngettext
from bot.news import briefings
from bot.news.plans import announce
from bot.planning import desk, supply
from bot.planning.choices import Choice
from bot.planning.desk import View
from bot.planning.effects import Effects
from bot.wording import findings, revisions, steering
from bot.wording.quantities import cylinders
from planner.edits import Breach
from storage import network, plans
from storage.choices import SUPPLIES, Choices

MOST_NAMED = 3

_IMPROVE = _("The routes now fit it. To make them shorter, press “Improve the rest”.")

pages = Blueprint("plan", __name__, url_prefix="/plan")


@pages.get("")
def current() -> Response:
    """Goes to the day whose trucks are out, or else to the next."""
    depot = visit.depot()
    day = schedule.under_way(depot, depot.now) or schedule.to_send(depot, depot.now)
    return redirect(url_for(".show", day=day))


@pages.get("/<day:day>")
def show(day: date, notice: Notice | None = None, doubt: GasInDoubt | None = None) -> str:
    """The day's draft or plan, with the outcome of any search that has just ended."""
    depot, search = visit.depot(), visit.board().searches.collect(day)
    if day not in (days := open_days(depot)):
        over = _("That day can no longer be planned, or not yet. This is the next.")
        return show(days[-1], Notice("refused", over))
    seen, covers = desk.view(depot, day), cover.of_depot(depot)
    if seen.day_plan and seen.day_plan.awaits_gas:
        seen = replace(seen, day_plan=None)  # it has no routes to show
    day_plan, short = seen.day_plan, lanes.short_stations(seen)
    seen = replace(seen, day_plan=booked.plan_of(depot, seen))
    reasons = {str(row.reason): row.reason for row in short}
    return visit.page(
        "plan.html",
        notice or _outcome(search),
        doubt=doubt,
        days=days,
        awaits_gas=desk.awaits_gas(depot, day),
        seen=seen,
        state=_state(depot, seen),
        search=search if search and not search.is_over else None,
        lanes=lanes.of_view(depot, seen),
        short=short,
        shortage=_shortage(short),
        reason=short[0].reason if len(reasons) == 1 else None,
        levels={each.station.id: each.level for each in covers},
        findings=[findings.saving(day_plan), *findings.attention(day_plan, MOST_NAMED)] if day_plan else [],
        chosen=choices.standing(depot, seen),
        usual={name: supply.by_day(depot, name, [day], Choices())[0] for name in SUPPLIES},
        trucks=network.trucks(depot.db),
        covers=covers,
        map=maps.draw(depot, covers, day_plan),
        crews=crews.of_fleet(depot),
    )


class Pending(NamedTuple):
    """What sending a revision would change."""

    brief: Text
    whole: Text | None  # where the brief form leaves something out


def _shortage(short: Sequence[ShortStation]) -> Text:
    lacking = cylinders(sum(row.lacks for row in short))
    left_out = sum(not row.gets for row in short)
    if left_out == len(short):
        return ngettext(
            "{n} station gets nothing, and is short by {cylinders}",
            "{n} stations get nothing, and are short by {cylinders}",
            left_out,
            cylinders=lacking,
        )
    in_all = ngettext(
        "{n} station is short by {cylinders}",
        "{n} stations are short by {cylinders}",
        len(short),
        cylinders=lacking,
    )
    if left_out:
        return joined(", ", [in_all, ngettext("and {n} gets nothing", "and {n} get nothing", left_out)])
    return in_all


def open_days(depot: Depot) -> list[date]:
    """Those that can be planned now, the earliest first."""
    calendar, now = depot.calendar, depot.now
    out = (issue.day for issue in plans.unfinished(depot.db, now))
    return sorted(filter(None, {calendar.running(now), calendar.coming(now), *out}))


@pages.get("/<day:day>/checks")
def checks(day: date) -> str:
    """Holding a draft against the depot reads every station, so the page does not wait for it."""
    depot, freshness, pending = visit.depot(), "current", None
    seen = desk.view(depot, day)
    if seen.version != request.args["version"]:
        freshness = "overtaken"
    elif seen.state == "draft":
        freshness = desk.freshness(depot, seen)
    elif seen.state == "revision":
        try:
            pending = _pending(depot, desk.pending(depot, seen)) if desk.is_out(depot, day) else None
        except desk.Outdated:
            freshness = "outdated"
    return visit.page("checks.html", seen=seen, freshness=freshness, pending=pending)


def _pending(depot: Depot, effects: Effects) -> Pending:
    if not effects.trucks:
        return Pending(lines(_("No route changed."), revisions.warnings(depot, effects)), None)
    brief = lines(revisions.brief(depot, effects), revisions.warnings(depot, effects))
    if not revisions.has_more(effects):
        return Pending(brief, None)
    parts = [revisions.differences(depot, effects), revisions.warnings(depot, effects, in_full=True)]
    return Pending(brief, joined("\n\n", parts))


def _state(depot: Depot, seen: View) -> Text:
    calendar, issue = depot.calendar, plans.in_force(depot.db, seen.day)
    cutoff = calendar.local(calendar.cutoff(seen.day))
    if desk.awaits_gas(depot, seen.day):
        return _("Type the day's gas, and make a draft.")
    if issue and not desk.is_out(depot, seen.day):
        return _("The drivers have no routes yet.")
    if issue and seen.state == "revision":
        return _("These changes have not been sent. The drivers have revision {n}.", n=issue.revision)
    if issue and any(call.is_pressing and call.state != "phoned" for call in briefings.call_list(depot)):
        return _(
            "Revision {n} is out, but has not reached everyone. Calls shows whom to phone.",
            n=issue.revision,
        )
    if issue:
        return _("Revision {n} is out. Your changes will wait here until you send them.", n=issue.revision)
    if schedule.is_held(depot, seen.day):
        goes_out = calendar.local(schedule.goes_out_at(depot, seen.day))
        return _("It waits for your approval, and without it goes out at {time} that day.", time=goes_out)
    if cutoff > depot.now:
        return _("Not sent. The cutoff is on {date} at {time}.", date=cutoff.date(), time=cutoff)
    return _("Not sent, and the cutoff has passed.")


def _outcome(search: Search | None) -> Notice | None:
    if not (search and search.is_over):
        return None
    if search.failure:
        return Notice("refused", visit.board().explain(search.failure))
    return Notice("done", _("The routes are worked out. Nothing has been sent."))


def _step(day: date, act: Callable[[Depot, str], Text | None]) -> str:
    """Whatever comes of it, the answer is the plan as it now stands."""
    depot = visit.depot()
    try:
        said = act(depot, request.form["version"])
    except GasInDoubt as doubt:
        return show(day, doubt=doubt)
    except Breach as breach:
        return show(day, Notice("refused", steering.refused(depot, breach)))
    except Refusal as refusal:
        return show(day, Notice("refused", refusal.text))
    return show(day, Notice("done", said) if said else None)


def _unchanged(depot: Depot, day: date, version: str) -> View:
    seen = desk.view(depot, day)
    if seen.version != version:
        raise desk.Overtaken
    return seen


def _apply_supplies(depot: Depot, day: date, version: str) -> Text | None:
    """All or none. Returns what changed and its cost, or None if the page shows what is stored."""
    with depot.db.transaction():
        before = _unchanged(depot, day, version)
        changed: list[Choice] = choices.new_supplies(depot, day, request.form, before.choices)
        costs = [desk.change(depot, BOARD, day, desk.version_of(depot, day), choice) for choice in changed]
    if not changed:
        return None
    said = [steering.chosen(depot, day, choice) for choice in changed]
    if priced := [cost for cost in costs if cost]:
        litres = [cost.litres for cost in priced if cost.litres is not None]
        cost = steering.cost(sum(each.km for each in priced), sum(litres) if litres else None)
        said.append(_("This change alone. {cost}", cost=cost) if before.state == "revision" else cost)
    return lines(*said)


@pages.post("/<day:day>/supplies")
def supplies(day: date) -> str:
    """Fits the plan to the trucks, gas and fuel that the page shows."""

    def act(depot: Depot, version: str) -> Text:
        said = _apply_supplies(depot, day, version)
        if said is None:
            return _("The trucks, gas and fuel are stored as shown.")
        return lines(said, _IMPROVE if desk.view(depot, day).state == "draft" else None)

    return _step(day, act)


@pages.post("/<day:day>/make")
def make(day: date) -> str:
    """Stores the supplies that the page shows, and starts a search with them."""
    board, improve = visit.board(), "improve" in request.form

    def start(depot: Depot, seen_version: str) -> None:
        with depot.db.transaction():
            seen = _unchanged(depot, day, seen_version)
            for choice in choices.new_supplies(depot, day, request.form, seen.choices):
                if seen.state in ("none", "draft"):
                    desk.choose(depot, BOARD, day, choice)  # the draft is about to be replaced
                else:
                    desk.change(depot, BOARD, day, desk.version_of(depot, day), choice)
            version = desk.version_of(depot, day)

        def work(progress: Progress) -> None:
            with closing((own := board.open()).db):
                desk.make(own, day, version, progress, improve)

        board.searches.start(day, work)

    return _step(day, start)


@pages.post("/<day:day>/replan")
def replan(day: date) -> Response:
    """Drafts the smallest revision of a plan in force, for another page that then gives way to this one."""
    desk.make(visit.depot(), day, request.form["version"])
    return redirect(url_for(".show", day=day), 303)


@pages.get("/progress")
def progress() -> dict[str, float | None]:
    """How far the running search has got."""
    search = visit.board().searches.running()
    return {"fraction": search.fraction if search else None}


@pages.post("/<day:day>/change")
def change(day: date) -> str:
    """Moves a station to a truck, or sets its quantity."""

    def act(depot: Depot, version: str) -> Text:
        choice = choices.for_a_station(depot, request.form)
        cost = desk.change(depot, BOARD, day, version, choice)
        return lines(
            steering.chosen(depot, day, choice),
            None if cost is None else steering.cost(cost.km, cost.litres),
            steering.caveat(depot, choice, cost.day_plan if cost else None),
        )

    return _step(day, act)


@pages.post("/<day:day>/undo")
def undo(day: date) -> str:
    """Takes back the last change."""

    def act(depot: Depot, version: str) -> Text:
        desk.undo(depot, BOARD, day, version)
        return _("The last change is undone.")

    return _step(day, act)


@pages.post("/<day:day>/discard")
def discard(day: date) -> str:
    """Drops the changes that have not been sent."""

    def act(depot: Depot, version: str) -> Text:
        desk.discard(depot, day, version)
        return _("The changes are discarded.")

    return _step(day, act)


@pages.post("/<day:day>/send")
def send(day: date) -> str:
    """Issues the plan. Supplies that were typed and not applied change it first, so it waits to be seen."""

    def act(depot: Depot, version: str) -> Text:
        if said := _apply_supplies(depot, day, version):
            return lines(
                _("Not sent yet: the plan has been fitted to what you typed. Look, and send it."), said
            )
        with depot.db.transaction():
            announce(depot, desk.send(depot, BOARD, day, version))
        return _("The plan is issued. Its messages go out as soon as the bot can send them.")

    return _step(day, act)


@pages.get("/<day:day>.pdf")
def printed(day: date) -> Response:
    """The plan on the desk as a PDF."""
    from bot.pdf.plan import plan_pdf  # slow to import

    day_plan = desk.view(visit.depot(), day).day_plan
    if day_plan is None:
        abort(404)
    content = BytesIO(plan_pdf(day_plan, visit.language()))
    return send_file(content, as_attachment=True, download_name=f"plan-{day}.pdf")
