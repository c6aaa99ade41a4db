"""Cylinders, days of cover and daily use in words."""

import math

from bot.books.stock import UseSource
from bot.language import Text, _, ngettext

USE_SOURCES: dict[UseSource, Text] = {
    "imported": _("imported"),
    "learned": _("learned from its counts"),
    "fixed": _("set by the dispatcher"),
}


def cylinders(units: int) -> Text:
    return ngettext("{n} cylinder", "{n} cylinders", units)


def empties(units: int) -> Text:
    return ngettext("{n} empty", "{n} empties", units)


def days_of_cover(cover: float) -> float:
    """Rounded down to a tenth, so that a station just short of a day never shows a whole one."""
    return math.floor(cover * 10 + 1e-9) / 10


def cover(stock: int, use: float) -> Text:
    """How long that stock lasts at that daily use, in words."""
    if not stock:
        return _("empty")
    if not use:
        return _("no daily use on record")
    if not (days := days_of_cover(stock / use)):
        return _("under {days} days of cover", days=0.1)
    return _("1 day of cover") if days == 1 else _("{days} days of cover", days=days)
