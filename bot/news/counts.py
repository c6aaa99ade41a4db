"""Taking a stock count: doubting it, storing it, and raising the alarm."""

from dataclasses import replace
from datetime import timedelta

from bot import mail
from bot.books.stock import OVERDUE, History, history
from bot.depot import names, schedule
from bot.depot.state import Depot
from bot.language import Text, _, lines
from bot.wording.quantities import cover, cylinders
from storage import network, plans, reports, routes
from storage.reports import Report

WILD_TIMES, WILD_MARGIN = 5, 100  # low enough to catch an extra zero, high enough to spare small stations
UNDO_WITHIN = timedelta(hours=24)


def doubt(depot: Depot, past: History, report: Report) -> Text | None:
    """Why the count should be confirmed before it is stored."""
    if past.station.capacity and report.stock > past.station.capacity:
        return _("That is more than the {capacity} it can hold.", capacity=past.station.capacity)
    last = past.last.stock if past.last else past.station.opening_stock
    usual = max(depot.settings.target(past.use.daily), last, past.stock_at(report.at))
    if report.stock > max(WILD_TIMES * usual, usual + WILD_MARGIN):
        return _("That is far more than usual, which is up to {usual}.", usual=usual)
    return None


def record(depot: Depot, past: History, report: Report) -> Text:
    """Store the count, in place of any from the same message, and say what was understood."""
    replaced = reports.of_message(depot.db, report.chat, report.message)
    report = replace(report, unexplained_rise=_rose_unexplained(depot, past, report))
    reports.withdraw_message(depot.db, report.chat, report.message)
    reports.add(depot.db, report)
    if report.stock == 0 and not (replaced and replaced.stock == 0):
        _raise_alarm(depot, past, report)
    newer = reports.latest(depot.db, report.station)
    return lines(
        _(
            "✅ {station}: {cylinders} ({cover}).",
            station=names.label(past.station),
            cylinders=cylinders(report.stock),
            cover=cover(report.stock, past.use.daily),
        ),
        _("It replaces {stock}.", stock=replaced.stock) if replaced else None,
        _("A later count of {stock} still stands.", stock=newer.stock)
        if newer and newer.at > report.at
        else _which_plan(depot),
        _("⚠️ Up from {stock} with no delivery on record. If it is a slip: /undo", stock=past.last.stock)
        if report.unexplained_rise and past.last
        else None,
    )


def undo(depot: Depot, person: int) -> Text:
    report = reports.undo_last(depot.db, person, depot.now - UNDO_WITHIN)
    if report is None:
        return _("You have no count from the last 24 hours to take back.")
    standing = reports.latest(depot.db, report.station)
    return lines(
        _(
            "↩️ {station}: {stock} taken back.",
            station=names.label_of(depot.db, report.station),
            stock=report.stock,
        ),
        _("The count that stands is {stock}.", stock=standing.stock)
        if standing
        else _("It has no other count."),
    )


def history_before(depot: Depot, report: Report) -> History:
    whole = history(depot, network.station(depot.db, report.station), report.at)
    source = (report.chat, report.message)
    return replace(
        whole, counts=[c for c in whole.counts if c.at <= report.at and (c.chat, c.message) != source]
    )


def _rose_unexplained(depot: Depot, past: History, report: Report) -> bool:
    if past.last is None or report.stock <= past.last.stock:
        return False
    return not any(
        (stop.confirmed_at or stop.day_ends_at) >= past.last.at
        and (stop.arrived or (stop.is_due and stop.day_starts_at <= report.at))
        for stop in routes.at_station(depot.db, report.station, past.last.at - timedelta(days=2))
    )


def _which_plan(depot: Depot) -> Text:
    day, coming = schedule.open_day(depot), depot.calendar.coming(depot.now)
    if day > coming:
        return _("The plan for {coming} is already made, so this counts for {day}.", coming=coming, day=day)
    return _("It counts for the plan of {day}.", day=day)


def _raise_alarm(depot: Depot, past: History, report: Report) -> None:
    out = plans.unfinished(depot.db, depot.now)
    if past.station.closed or not (out or depot.planning):
        return
    if (
        past.last
        and past.last.stock == 0
        and past.last.at > report.at - OVERDUE
        and out
        and past.last.at > out[-1].issued_at
    ):
        return  # the same news again
    stops = routes.at_station(depot.db, report.station, depot.now - OVERDUE)
    if not any(stop.is_due for stop in stops):
        text = _(
            "🚨 {station} has run out, and no truck is due there. To send one: /replan",
            station=names.label(past.station),
        )
        mail.alert(depot, text)
