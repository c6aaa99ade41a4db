"""An import's changes in words: old → new, with the large ones first."""

from collections.abc import Iterator, Sequence
from datetime import time
from typing import Any

from bot.depot import names, settings
from bot.importing.changes import Changes
from bot.importing.counts import SheetCount
from bot.importing.wording import remark
from bot.language import Text, _, joined, lines, ngettext
from bot.parsing.words import WEEKDAYS
from storage.network import StationRecord, TruckRecord
from storage.sheets.grid import key
from storage.sheets.meaning.places import km_between

MOST_SHOWN = 15
LARGE_FACTOR, LARGE_UNITS, LARGE_MOVE_KM = 2, 10, 1
LARGE_COVER = 3  # a count of this many times the target is more likely a slip than a glut

_FIELDS = {
    "name": _("name"),
    "address": _("address"),
    "driver": _("driver"),
    "phone": _("phone"),
    "daily_use": _("daily use"),
    "point": _("place"),
    "capacity": _("capacity"),
    "opens_minute": _("opening"),
    "closes_minute": _("closing"),
    "breaks": _("breaks"),
    "selling_weekdays": _("selling days"),
    "priority": _("priority"),
    "closed": _("closed"),
    "pinned_truck": _("pinned truck"),
    "barred_trucks": _("barred trucks"),
    "litres_per_100km": _("l/100 km"),
    "in_service": _("in service"),
}
_TOLD_OF_NEW = [name for name in _FIELDS if name not in ("name", "point")]
_OVERFULL_CURE = _(
    "→ A count above the capacity is taken as written. Correct the count or the capacity in the sheet and "
    "import it again, or send the bot /stock with the station and the right count."
)


def describe(changes: Changes) -> Text:
    """The preview of an import, which is also its report."""
    retired = _(
        "Retired, and so not read: {names}", names=names.listing(map(_label, changes.retired), MOST_SHOWN)
    )
    unread = [_stale(changes), retired if changes.retired else None, remark(changes.notes)]
    if not changes:
        return lines(_("Nothing changes: all of this is stored already."), *unread)
    leaves = changes.before.departure
    added = [_addition(new, leaves) for old, new in changes.stations if old is None]
    edited = [_edit(old, new, leaves) for old, new in changes.stations if old is not None]
    bought = [_addition(new, leaves) for old, new in changes.trucks if old is None]
    altered = [_edit(old, new, leaves) for old, new in changes.trucks if old is not None]
    placeless = [names.short_label(new) for _old, new in changes.stations if not new.point]
    return lines(
        _some(_("⚠️ Large changes, to be checked"), list(_large(changes))),
        _OVERFULL_CURE if any(_overfills(changes, count) for count in _newest(changes)) else None,
        _some(ngettext("{n} new station", "{n} new stations", len(added)), added),
        _some(ngettext("{n} station changed", "{n} stations changed", len(edited)), edited),
        _some(ngettext("{n} new truck", "{n} new trucks", len(bought)), bought),
        _some(ngettext("{n} truck changed", "{n} trucks changed", len(altered)), altered),
        *_counts(changes),
        _("Road distances between {n} places", n=len(changes.roads.ids)) if changes.roads else None,
        *(_setting(changes, name) for name in changes.settings),
        joined(": ", [_("With no place yet"), names.listing(placeless, MOST_SHOWN)]) if placeless else None,
        *unread,
    )


def _some(heading: Text, items: Sequence[Text]) -> Text | None:
    if not items:
        return None
    if len(items) == 1:
        return joined(": ", [heading, *items])
    bullets = (joined(" ", ["•", item]) for item in items)
    return lines(joined("", [heading, ":"]), names.listing(bullets, MOST_SHOWN, "\n"))


def _label(subject: StationRecord | TruckRecord) -> Text:
    return names.label(subject) if isinstance(subject, StationRecord) else _("Truck {id}", id=subject.id)


def _about(subject: StationRecord | TruckRecord, parts: Sequence[object]) -> Text:
    return joined(": ", [_label(subject), joined("; ", parts)])


def _addition(new: StationRecord | TruckRecord, leaves: time) -> Text:
    bare = StationRecord(new.id, -1) if isinstance(new, StationRecord) else TruckRecord(new.id, -1)
    said = [name for name in _TOLD_OF_NEW if getattr(new, name, None) != getattr(bare, name, None)]
    return _about(new, [joined(" ", [_FIELDS[name], _shown(new, name, leaves)]) for name in said])


def _edit(
    old: StationRecord | TruckRecord,
    new: StationRecord | TruckRecord,
    leaves: time,
    only: Sequence[str] = tuple(_FIELDS),
) -> Text:
    changed = [name for name in only if getattr(old, name, None) != getattr(new, name, None)]
    return _about(
        old, [joined(" ", [_FIELDS[n], _shown(old, n, leaves), "→", _shown(new, n, leaves)]) for n in changed]
    )


def _shown(subject: StationRecord | TruckRecord, name: str, leaves: time) -> object:
    def clock(minute: float) -> str:
        return "{:02}:{:02}".format(*divmod(round(minute) + 60 * leaves.hour + leaves.minute, 60))

    value: Any = getattr(subject, name)
    if value is None or value == []:
        return "–"
    match name:
        case "opens_minute" | "closes_minute":
            return clock(value)
        case "breaks":
            return ", ".join(f"{clock(begins)}-{clock(ends)}" for begins, ends in value)
        case "selling_weekdays":
            return Text(lambda language: ",".join(WEEKDAYS[day][language == "es"][:3] for day in value))
        case "point" | "barred_trucks":
            return ", ".join(f"{part:.5f}" if isinstance(part, float) else part for part in value)
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    return names.clip(value) if isinstance(value, str) else value


def _setting(changes: Changes, name: str) -> Text:
    was = Text(lambda language: settings.shown(changes.before, name, language))
    return joined(" ", [settings.name_of(name), was, "→", changes.settings[name]])


def _counts(changes: Changes) -> Iterator[Text | None]:
    full, empty = ([count for count in changes.counts if count.kind == kind] for kind in ("count", "empties"))
    yield _some(ngettext("{n} stock count", "{n} stock counts", len(full)), _latest(changes, full))
    yield _some(
        ngettext("{n} count of empties", "{n} counts of empties", len(empty)), _latest(changes, empty)
    )


def _latest(changes: Changes, counts: Sequence[SheetCount]) -> list[Text]:
    """One line for each station, those that overrule the station's own word first."""
    newest = {count.station: count for count in sorted(counts, key=lambda count: count.at)}.values()
    ordered = sorted(newest, key=lambda count: not (count.latest and count.latest.person))
    return [_about(changes.listed[count.station], [_step(count)]) for count in ordered]


def _step(count: SheetCount) -> Text:
    if count.latest and count.latest.at > count.at:
        return _("{n}, but its newer count of {newer} stands", n=count.units, newer=count.latest.units)
    return joined(" → ", [count.latest.units if count.latest else None, count.units])


def _stale(changes: Changes) -> Text | None:
    kept = [
        _about(
            changes.listed[c.station], [_("stays at {n} (not {n} → {old})", n=c.latest.units, old=c.units)]
        )
        for c in changes.stale_counts
        if c.latest
    ]
    return _some(_("The sheet repeats an old figure, so the newer count stands"), kept)


def _large(changes: Changes) -> Iterator[Text]:
    """The changes that are likelier slips than news."""
    pairs: list[tuple[StationRecord | TruckRecord | None, StationRecord | TruckRecord]] = [
        *changes.stations,
        *changes.trucks,
    ]
    for old, new in pairs:
        if old is None:
            continue
        large = [
            name for name in _FIELDS if _is_large(name, getattr(old, name, None), getattr(new, name, None))
        ]
        if large:
            yield _edit(old, new, changes.before.departure, large)
    for count in _newest(changes):
        station = changes.listed[count.station]
        usual = max(LARGE_COVER * changes.before.cover_days * station.daily_use, LARGE_UNITS)
        if _overfills(changes, count):
            yield _about(
                station, [_("{n} in stock, but it holds {most}", n=count.units, most=station.capacity)]
            )
        elif count.latest and count.units > max(usual, LARGE_FACTOR * count.latest.units):
            yield _about(station, [joined(" ", [_("stock"), _step(count)])])


def _newest(changes: Changes) -> list[SheetCount]:
    return list({count.station: count for count in changes.counts if count.kind == "count"}.values())


def _overfills(changes: Changes, count: SheetCount) -> bool:
    capacity = changes.listed[count.station].capacity
    return bool(capacity and count.units > capacity)


def _is_large(name: str, old: Any, new: Any) -> bool:
    if not old or old == new:
        return False
    if name == "point":
        return km_between(old, new) > LARGE_MOVE_KM
    if name == "name":
        return set(key(old).split()).isdisjoint(word for word in key(new).split() if len(word) > 3)
    if name in ("daily_use", "capacity", "litres_per_100km"):
        smaller, larger = sorted((old, new))
        return bool(larger - smaller >= LARGE_UNITS and larger >= LARGE_FACTOR * smaller)
    return False
