"""The plan's first page: the figures, what needs attention, and the map."""

import sys
from collections.abc import Iterator, Sequence

from reportlab.platypus import Flowable, Spacer

from bot.depot.names import listing
from bot.language import Text, _, joined, ngettext
from bot.pdf.fleet_map import fleet_map
from bot.pdf.geography import Geography
from bot.pdf.sheet import HEADING, HEIGHT, ITEM, NOTE, TITLE, Sheet, height_of
from bot.planning.day_plan import DayPlan
from bot.planning.runs import Run, litres_of
from bot.wording.findings import (
    FEW_NAMES,
    about_litres,
    attention,
    clipped,
    decisions,
    indicators,
    other_lists,
    saving,
)
from bot.wording.notices import ask_for_gas

MOST_NAMED = 12  # in a line; more would be a wall of names
ATTENTION_HEIGHT = 150  # the rest is the map's


def overview(
    sheet: Sheet, day_plan: DayPlan, runs: Sequence[Run], geography: Geography, short: bool
) -> list[Flowable]:
    """The first page. The map takes whatever room the words leave."""
    above = [*_summary(sheet, day_plan, runs), *_attention(sheet, day_plan, short), Spacer(0, 8)]
    return [*above, *fleet_map(sheet, day_plan, runs, geography, HEIGHT - height_of(above) - 1)]


def attention_in_full(sheet: Sheet, day_plan: DayPlan) -> list[Flowable]:
    """The names that the first page had no room for, and that the table of stations does not show."""
    if day_plan.awaits_gas or _names_everybody(sheet, day_plan):
        return []
    lists = other_lists(day_plan)
    if not lists:
        return []
    return [sheet.paragraph(_("Needs attention: the full lists"), HEADING), *_items(sheet, lists)]


def _summary(sheet: Sheet, day_plan: DayPlan, runs: Sequence[Run]) -> Iterator[Flowable]:
    loads = [load for run in runs for load in run.loads]
    days, litres = day_plan.problem.cover_days, litres_of(runs)
    facts = (
        _("Departure at {time}", time=day_plan.leaves_at) if day_plan.leaves_at else None,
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
    """Every concern on a quiet day. On a hard one, only what calls for a decision."""
    if day_plan.awaits_gas and day_plan.day:
        yield sheet.paragraph(ask_for_gas(day_plan.day), HEADING)
        return
    is_whole = _names_everybody(sheet, day_plan)
    if is_whole:
        concerns = attention(day_plan, MOST_NAMED)
    else:  # many stations may be low with nothing to decide
        concerns = decisions(day_plan) or attention(day_plan, FEW_NAMES)
    yield sheet.paragraph(_("Needs attention") if concerns else _("Nothing needs attention"), HEADING)
    yield from _items(sheet, concerns)
    if not is_whole and not short:
        yield sheet.paragraph(_("The full lists are at the end of this document."), NOTE)


def _names_everybody(sheet: Sheet, day_plan: DayPlan) -> bool:
    """Whether the first page has room for every concern, with every name."""
    brief, whole = attention(day_plan, MOST_NAMED), attention(day_plan, sys.maxsize)
    is_uncut = list(map(str, brief)) == list(map(str, whole))
    return is_uncut and height_of(_items(sheet, brief)) <= ATTENTION_HEIGHT


def _items(sheet: Sheet, concerns: Sequence[Text]) -> list[Flowable]:
    return [sheet.paragraph(concern, ITEM) for concern in concerns]
