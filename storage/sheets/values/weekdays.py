"""Days of the week, listed or as a range. Monday is 0."""

import re

from storage.sheets.findings import BadCell
from storage.sheets.grid import Cell, folded, key, words, written

_NAMES = (
    "lunes monday",
    "martes tuesday",
    "miercoles wednesday",
    "jueves thursday",
    "viernes friday",
    "sabados saturday",
    "domingos sunday",
)
_LETTERS = {"l": 0, "x": 2, "j": 3, "v": 4, "s": 5, "d": 6}  # M alone may be Tuesday or Wednesday
_EVERY_DAY = ("todos", "todos los dias", "diario", "all", "daily", "every day")
_DEPOTS = ("depot", "deposito", "ninguno")


def weekdays(cell: Cell) -> tuple[int, ...]:
    """“lun-sáb”, “lunes a viernes y domingo”, “L-V”. None at all stands for the depot's own days."""
    text = folded(written(cell))
    if key(text) in _EVERY_DAY:
        return tuple(range(7))
    if key(text) in _DEPOTS:
        return ()
    text = re.sub(r" ?[-–] ?| (?:a|al|to|hasta) ", "-", re.sub(r"^(de|from) |\.", "", text))
    days: set[int] = set()
    for span in re.split(r"(?:[,;/ ]|\b(?:y|and)\b)+", text.strip(",; ")):
        ends = [_weekday(name, "x" in words(text)) for name in span.split("-")]
        if len(ends) == 2:
            days.update((ends[0] + n) % 7 for n in range((ends[1] - ends[0]) % 7 + 1))
        else:  # one day, or a list such as “lun-mié-vie”
            days.update(ends)
    return tuple(sorted(days))


def numbered_weekdays(cell: Cell) -> tuple[int, ...]:
    """Weekdays given by number, as they are exported, or else by name."""
    if re.fullmatch(r"[\[(]?[0-6]([;,] ?[0-6])*[\])]?", written(cell)):
        return tuple(sorted({int(digit) for digit in re.findall(r"\d", written(cell))}))
    return weekdays(cell)


def _weekday(name: str, wednesday_is_x: bool) -> int:
    if name in _LETTERS:
        return _LETTERS[name]
    if name == "m" and wednesday_is_x:
        return 1  # martes, since it cannot be miércoles
    days = [day for day, names in enumerate(_NAMES) if any(full.startswith(name) for full in names.split())]
    if len(days) != 1 or len(name) < 2:
        raise BadCell("not_understood")
    return days[0]
