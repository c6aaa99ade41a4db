"""A message cut into clauses, each with one figure at most and the words that go with it."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from bot.parsing import vocabulary as known
from bot.parsing.figures import NUMBER


class Clause(NamedTuple):
    words: list[str]
    number: str | None = None
    is_torn: bool = False  # a word next to it may belong to the neighbouring figure


_BREAK = re.compile(r"(?<!\d)[,.](?=\D|$)|(?<=[a-z])[,.]|[,.](?!\d)|[;:!|]| - | (?:y|e|and|pero|but|porque) ")
_LABELS = known.FULL | known.EMPTIES | known.LOST
_VERBS = known.HOLDING | known.RECEIVED | known.SOLD | known.TAKEN

_GAS = "cilindros?|balitas?|balas?|botellones|bombonas?|cylinders?|llen[oa]s?|gas|nada|existencias?|stock"
_EMPTIES = "[vb]a[cs]i[oa]s?|empties"
_BEFORE = (
    "ya|hoy|aqui|se|nos|me|esta|estamos|estoy|todo|tengo|tenemos|quede|quedamos|seguimos|sigo|el|gas|punto"
)
_NONE = (
    "no (?:nos |me )?(?:h?a[yi]|tengo|tenemos|[qk]u?edan?)|agotad[oa]s?|agoto|agotaron|aca[bv]o|aca[bv]aron"
    "|termino|terminaron|sold out|ran out|run out|none left|nothing left|ni una"
)
_AFTER = "el|los|las|de|ya|hoy|mas|today|left|ni|una?|uno|sola|ningun[oa]?|todo|aqui|en|punto"
_SINCE = r"ayer|anoche|temprano|esta manana|la manana|el \w+|hace \w+|yesterday|this morning"
_NONE_LEFT = re.compile(
    f"(?:(?:{_BEFORE}|stock|existencia|we|i|are|re|is|it|s|have|all) )*"
    f"(?:{_NONE}|(?:sin|no|out of) (?:{_GAS}|{_EMPTIES}))"
    f"(?: (?:{_AFTER}|{_GAS}|{_EMPTIES}))*(?: (?:desde|since) (?:{_SINCE}))?"
)


def clauses(text: str) -> Iterator[Clause]:
    """Of normalised text. A heading goes with the bare number that follows it."""
    heading: list[str] = []
    for part in _BREAK.split(f" {text} "):
        tokens = [known.corrected(token) for token in re.findall(rf"{NUMBER}|[^\W\d]+", part)]
        numbers = [index for index, token in enumerate(tokens) if token[-1].isdigit()]
        if (
            numbers == [0]
            and len(tokens) == 1
            and len(heading) <= 3
            and not _without_a_figure(heading).number
        ):
            tokens, numbers = [*heading, *tokens], [len(heading)]
        elif heading:
            yield _without_a_figure(heading)
        heading = [] if numbers else tokens
        yield from _one_each(tokens, numbers)
    if heading:
        yield _without_a_figure(heading)


def _one_each(tokens: list[str], numbers: list[int]) -> Iterator[Clause]:
    """A label between two figures goes to the one that has no other: "llenas 40 vacías 85"."""
    start, was_torn = 0, False
    for at, following in pairwise([*numbers, len(tokens)]):
        end, is_torn = following, False
        if following < len(tokens):
            end = next(n for n in range(at + 1, following + 1) if tokens[n] not in known.GOODS)
            if tokens[end] in _LABELS and not _LABELS.among(tokens[start:at]):
                next_has_its_own = (_LABELS | _VERBS).among(tokens[end + 1 : following]) or _LABELS.among(
                    tokens[following + 1 : following + 3]
                )
                is_torn = not next_has_its_own and tokens[end] not in known.FULL
                end += not is_torn
        yield Clause(tokens[start:at] + tokens[at + 1 : end], tokens[at], is_torn or was_torn)
        start, was_torn = end, is_torn


def _without_a_figure(words: list[str]) -> Clause:
    """Though "no queda ni una" has one."""
    gist = " ".join(word for word in words if word not in known.ADDRESS and word not in known.ASSENT)
    if not _NONE_LEFT.fullmatch(gist):
        return Clause(words)
    return Clause(["hay", *(word for word in words if word in known.EMPTIES or word in known.FULL)], "0")
