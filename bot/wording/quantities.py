"""Cylinders, days of cover and daily use in words."""

from bot.books.stock import UseSource
from bot.language import Text, _, ngettext

USE_SOURCES: dict[UseSource, Text] = {
    "imported": _("imported"),
    "learned": _("learned from its counts"),
    "fixed": _("set by the dispatcher"),
}


def cylinders(units: int) -> Text:
    return ngettext("{n} cylinder", "{n} cylinders", units)


def cover(stock: int, use: float) -> Text:
    if not stock:
        return _("empty")
    if not use:
        return _("no daily use on record")
    days = round(stock / use, 1)
    return _("1 day of cover") if days == 1 else _("{days} days of cover", days=days)
