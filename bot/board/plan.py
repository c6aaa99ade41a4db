"""Plan: making a day's draft, changing it by hand, and sending it. Every step goes through the desk."""

from collections.abc import Callable
from contextlib import closing
from datetime import date
from io import BytesIO

from flask import Blueprint, abort, redirect, request, send_file, url_for
from werkzeug.wrappers import Response

from bot.board import choices, cover, lanes, maps, visit
from bot.board.searches import Progress, Search
from bot.board.visit import Notice
from bot.depot import BOARD, schedule
from bot.depot.state import Depot
from bot.language import Refusal, Text, _, joined, lines
from bot.news.plans import announce
from bot.planning import desk, supply
from bot.planning.choices import Give, Move
from bot.planning.desk import View
from bot.planning.effects import Effects
from bot.wording import findings, steering
from planner.edits import Breach
from storage import network, outbox, people, plans
from storage.choices import SUPPLIES, Choices

_IMPROVE = _("The routes now fit it. To make them shorter, press “Improve the rest”.")

pages = Blueprint("plan", __name__, url_prefix="/plan")


@pages.get("")
def current() -> Response:
    depot = visit.depot()
    day = schedule.under_way(depot, depot.now) or schedule.to_send(depot, depot.now)
    return redirect(url_for(".show", day=day))


@pages.get("/<day:day>")
def show(day: date, notice: Notice | None = None) -> str:
    depot, search = visit.depot(), visit.board().searches.collect(day)
    if day not in (days := _days(depot)):
        over = _("That day can no longer be planned, or not yet. This is the next.")
        return show(days[-1], Notice("refused", over))
    seen, covers = desk.view(depot, day), cover.of_depot(depot)
    day_plan = seen.day_plan
    return visit.page(
        "plan.html",
        notice or _outcome(search),
        days=days,
        seen=seen,
        state=_state(depot, seen),
        search=search if search and not search.is_over else None,
        lanes=lanes.of_view(depot, seen),
        left_out=lanes.left_out(seen),
        findings=[findings.saving(day_plan), *findings.attention(day_plan)] if day_plan else [],
        chosen=choices.standing(depot, seen),
        usual={name: supply.by_day(depot, name, [day], Choices())[0] for name in SUPPLIES},
        trucks=network.trucks(depot.db),
        covers=covers,
        map=maps.draw(depot, covers, day_plan),
        inks=maps.inks(depot),
    )


def _days(depot: Depot) -> list[date]:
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
            pending = _pending(depot, desk.pending(depot, seen))
        except desk.Outdated:
            freshness = "outdated"
    return visit.page("checks.html", seen=seen, freshness=freshness, pending=pending)


def _pending(depot: Depot, effects: Effects) -> Text:
    changes = steering.differences(depot, effects) if effects.trucks else _("No route changed.")
    cost = lines(steering.cost(effects.km, effects.litres), steering.warnings(depot, effects))
    return joined("\n\n", [cost, changes])


def _state(depot: Depot, seen: View) -> Text:
    calendar, issue = depot.calendar, plans.in_force(depot.db, seen.day)
    cutoff = calendar.local(calendar.cutoff(seen.day))
    if issue and seen.state == "revision":
        return _("These changes have not been sent. The drivers have revision {n}.", n=issue.revision)
    if issue and (outbox.first(depot.db) or not people.everyone(depot.db)):
        return _(
            "Revision {n} is issued, but has not reached everyone yet. "
            "If the bot is stopped or offline, print it or phone.",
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
    except Breach as breach:
        return show(day, Notice("refused", steering.refused(depot, breach)))
    except Refusal as refusal:
        return show(day, Notice("refused", refusal.text))
    return show(day, Notice("done", said) if said else None)


@pages.post("/<day:day>/make")
def make(day: date) -> str:
    board, improve = visit.board(), "improve" in request.form

    def start(_depot: Depot, version: str) -> None:
        def work(progress: Progress) -> None:
            with closing((own := board.open()).db):
                desk.make(own, day, version, progress, improve)

        board.searches.start(day, work)

    return _step(day, start)


@pages.get("/progress")
def progress() -> dict[str, float | None]:
    search = visit.board().searches.running()
    return {"fraction": search.fraction if search else None}


@pages.post("/<day:day>/change")
def change(day: date) -> str:
    def act(depot: Depot, version: str) -> Text:
        cost = desk.change(depot, BOARD, day, version, choice := choices.asked_for(depot, request.form))
        return lines(
            steering.chosen(depot, day, choice),
            None if cost is None else steering.cost(cost.km, cost.litres),
            steering.caveat(depot, choice, cost.day_plan if cost else None),
            None if cost is None or isinstance(choice, Move | Give) else _IMPROVE,
        )

    return _step(day, act)


@pages.post("/<day:day>/undo")
def undo(day: date) -> str:
    def act(depot: Depot, version: str) -> Text:
        desk.undo(depot, BOARD, day, version)
        return _("The last change is undone.")

    return _step(day, act)


@pages.post("/<day:day>/discard")
def discard(day: date) -> str:
    def act(depot: Depot, version: str) -> Text:
        desk.discard(depot, day, version)
        return _("The changes are discarded.")

    return _step(day, act)


@pages.post("/<day:day>/send")
def send(day: date) -> str:
    def act(depot: Depot, version: str) -> Text:
        with depot.db.transaction():
            announce(depot, desk.send(depot, BOARD, day, version))
        return _("The plan is issued. Its messages go out as soon as the bot can send them.")

    return _step(day, act)


@pages.get("/<day:day>.pdf")
def printed(day: date) -> Response:
    from bot.pdf.plan import plan_pdf  # slow to import

    day_plan = desk.view(visit.depot(), day).day_plan or abort(404)
    content = BytesIO(plan_pdf(day_plan, visit.language()))
    return send_file(content, as_attachment=True, download_name=f"plan-{day}.pdf")
