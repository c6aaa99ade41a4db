"""What is wrong with a spreadsheet, in words."""

from collections import Counter
from collections.abc import Sequence

from bot.importing.cures import cause_and_cure
from bot.importing.wording import position, source
from bot.language import Text, joined, lines, ngettext
from storage.sheets import SheetFault, SheetSpot
from storage.sheets.findings import FaultCode

MOST_FAULTS = 12  # what fits in one chat message


def explain(faults: Sequence[SheetFault]) -> Text:
    """The faults in words, by sheet, with each cure said once after the faults that it cures."""
    shown = _varied(faults)
    groups: dict[SheetSpot, dict[FaultCode, list[SheetFault]]] = {}
    for fault in shown:
        groups.setdefault(fault.spot.at(), {}).setdefault(fault.code, []).append(fault)
    parts = [lines(source(spot), *map(_alike, kinds.values())) for spot, kinds in groups.items()]
    rest = len(faults) - len(shown)
    more = ngettext("And {n} more error.", "And {n} more errors.", rest) if rest else None
    heading = ngettext("Nothing was loaded: {n} error.", "Nothing was loaded: {n} errors.", len(faults))
    return joined("\n\n", [heading, *parts, more])


def _varied(faults: Sequence[SheetFault]) -> list[SheetFault]:
    """A hundred faults of one kind must not hide the only one of another."""
    seen: Counter[tuple[str, FaultCode]] = Counter()
    turns = []
    for number, fault in enumerate(faults):
        seen[fault.spot.file, fault.code] += 1
        turns.append((seen[fault.spot.file, fault.code], number))
    return [faults[number] for number in sorted(number for _turn, number in sorted(turns)[:MOST_FAULTS])]


def _alike(faults: Sequence[SheetFault]) -> Text:
    causes = [joined("", ["• ", joined(": ", [position(f.spot), cause_and_cure(f)[0]])]) for f in faults]
    return lines(*causes, joined(" ", ["→", cause_and_cure(faults[0])[1]]))
