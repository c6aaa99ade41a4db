"""The plan's first page: the figures, what needs attention, and the map."""

from collections.abc import Iterator, Sequence

from reportlab.platypus import Flowable, Spacer

from bot.depot.names import listing
from bot.language import Text, _, joined, ngettext
from bot.pdf.fleet_map import fleet_map
from bot.pdf.geography import Geography
from bot.pdf.sheet import HEADING, HEIGHT, ITEM, NOTE, TITLE, Sheet, height_of
from bot.planning.day_plan import DayPlan
from bot.planning.runs import Run, litres_of
from bot.wording.findings import about_litres, attention, clipped, indicators, saving

ATTENTION_HEIGHT = 150  # the rest is the map's


def overview(
    sheet: Sheet, day_plan: DayPlan, runs: Sequence[Run], geography: Geography, short: bool
) -> list[Flowable]:
    above = [*_summary(sheet, day_plan, runs), *_attention(sheet, day_plan, short), Spacer(0, 8)]
    return [*above, *fleet_map(sheet, day_plan, runs, geography, HEIGHT - height_of(above) - 1)]


def attention_in_full(sheet: Sheet, day_plan: DayPlan) -> list[Flowable]:
    """Empty when the first page had room for every name."""
    if _names_that_fit(sheet, day_plan) is None:
        return []
    heading = sheet.paragraph(_("Needs attention: the full lists"), HEADING)
    return [heading, *_items(sheet, attention(day_plan, _everybody(day_plan)))]


def _summary(sheet: Sheet, day_plan: DayPlan, runs: Sequence[Run]) -> Iterator[Flowable]:
    loads = [load for run in runs for load in run.loads]
    days, litres = day_plan.problem.cover_days, litres_of(runs)
    facts = (
        day_plan.leaves_at and _("Departure at {time}", time=day_plan.leaves_at),
        ngettext("{n} truck", "{n} trucks", len(runs)),
        ngettext("{n} trip", "{n} trips", len(loads)),
        ngettext("{n} stop", "{n} stops", sum(len(load.calls) for load in loads)),
        None if litres is None else about_litres(litres),
        ngettext(
            "target: {days} day of cover", "target: {days} days of cover", 1 if days == 1 else 2, days=days
        ),
    )
    yield sheet.paragraph(_title(day_plan), TITLE)
    yield sheet.paragraph(joined(" · ", facts))
    yield Spacer(0, 9)
    yield sheet.headline(indicators(day_plan))
    yield Spacer(0, 6)
    yield from (sheet.paragraph(remark) for remark in _remarks(day_plan) if remark)


def _title(day_plan: DayPlan) -> Text:
    if day_plan.day is None:
        return _("Delivery plan")
    revision = None if day_plan.is_draft else _("revision {n}", n=day_plan.revision)
    return joined(" · ", (_("Plan for {day}", day=day_plan.day), revision))


def _remarks(day_plan: DayPlan) -> Iterator[Text | None]:
    yield _novelties(day_plan)
    yield saving(day_plan)
    if not day_plan.plan.routes:
        yield _("No truck goes out.")
    if day_plan.plan.policy == "look-ahead":
        yield _("Look-ahead plan: stations that can wait are left under target until their next visit.")


def _novelties(day_plan: DayPlan, most: int = 13) -> Text | None:
    trucks = [
        ngettext(
            "truck {truck}, stop {stops}",
            "truck {truck}, stops {stops}",
            len(numbers),
            truck=clipped(truck, 16),
            stops=clipped(", ".join(map(str, numbers)), 30),
        )
        for truck, numbers in day_plan.new_stops.items()
        if numbers
    ]
    return _("► New in this revision: {stops}.", stops=listing(trucks, most, "; ")) if trucks else None


def _attention(sheet: Sheet, day_plan: DayPlan, short: bool) -> Iterator[Flowable]:
    most = _names_that_fit(sheet, day_plan)
    concerns = attention(day_plan, most or _everybody(day_plan))
    yield sheet.paragraph(_("Needs attention") if concerns else _("Nothing needs attention"), HEADING)
    yield from _items(sheet, concerns)
    if most and not short:
        yield sheet.paragraph(_("The full lists are at the end of this document."), NOTE)


def _names_that_fit(sheet: Sheet, day_plan: DayPlan) -> int | None:
    """How many names each line has room for, or None for all of them."""
    for most in (40, 20, 12, 8, 4, 2, 1):
        concerns = attention(day_plan, most)
        if height_of(_items(sheet, concerns)) <= ATTENTION_HEIGHT:
            break
    whole = attention(day_plan, _everybody(day_plan))
    return None if list(map(str, concerns)) == list(map(str, whole)) else most


def _everybody(day_plan: DayPlan) -> int:
    return len(day_plan.problem.stations) + len(day_plan.unplanned) + len(day_plan.driverless)


def _items(sheet: Sheet, concerns: Sequence[Text]) -> list[Flowable]:
    return [sheet.paragraph(concern, ITEM) for concern in concerns]
