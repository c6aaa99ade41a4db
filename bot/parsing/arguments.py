"""The fixed syntax of the commands that mark stops and close trips."""

import re
from typing import NamedTuple

from bot.parsing.figures import normalised
from bot.parsing.words import decimal, fold, whole_number

MOST_STOPS = 200

_ORDINALS = {
    word: str(number)
    for number, spellings in enumerate(
        ("primera primero first", "segunda segundo second", "tercera tercero third", "cuarta fourth"), 1
    )
    for word in spellings.split()
}
# Words that repeat what the command says already.
_PADDING = re.compile(
    r"(?:list|hech|entregad|llen)[oa]s?|deje|entregue|ya|ok|solo|cilindros?|bal(?:it)?as?"
    r"|done|left|delivered|only|full|cylinders?"
)
_FIGURE = r"\d{1,6}(?:\.\d{3})?"
_STOP = r"(?:(?:la|las|the) )?(?:(?:paradas?|stops?|numero|no) )?#?"
_EMPTY = r"(?:[vb]a[cs]i[oa]s?|empties|empty)"
_EMPTIES = re.compile(
    rf"[ ,;]*(?:(?:y|and|con) )?(?:(?:recogi|collected) )?"
    rf"(?:({_FIGURE}) {_EMPTY}\b(?!:? \d)|{_EMPTY}:? ({_FIGURE}))"
)
_ALL_STOPS = r"tod[oa]s?(?: las)?(?: paradas)?|all(?: (?:the )?stops)?|everything|(?:toda )?la ruta"
_LABELS = {
    "full": r"llen[oa]s?|full",
    "empties": _EMPTY,
    "km": r"kms?|kilomet(?:ro|re|er)s?|odomet(?:ro|er)",
    "litres": r"l|lts?|lit(?:ro|re|er)s?",
}


class TypedDrop(NamedTuple):
    """Where cylinders were left, by one of `stops`, `place` or `everywhere`, and how many."""

    stops: tuple[int, ...] = ()
    place: str = ""  # a station's id or name
    units: int | None = None
    empties: int | None = None
    everywhere: bool = False
    is_bare: bool = False  # the number after "en" may be a stop's or a station's


def drops(text: str) -> list[TypedDrop]:
    """What follows `/done`; none if any of it cannot be read. A leading number is a stop's."""
    text = normalised(text)
    if re.search(r"\d -\d|\d \d+[,.]\d\d?$", text):  # a negative quantity, or a fraction
        return []
    found = []
    for part in re.split(r"(?:[,;]| y| and) (?=\d+ (?:[a-z]+ )?(?:en|at) )", text):
        if (drop := _drop(part)) is None:
            return []
        found.append(drop)
    return found


def _drop(text: str) -> TypedDrop | None:
    words = [_ORDINALS.get(word, word) for word in re.findall(r"[\w#.]*\w|[,:;-]", text)]
    gist = " ".join(word for word in words if not _PADDING.fullmatch(word)).strip(" ,:;")
    empties = None
    if found := _EMPTIES.search(gist):
        empties = whole_number(found[1] or found[2])
        gist = _EMPTIES.sub("", gist, 1).strip(" ,:;")

    units = None
    if figure_first := re.fullmatch(rf"(?:l[oa]s )?({_FIGURE}) (?:en|(?:a|al|to)(?! \d)|at|in) (.+)", gist):
        units, place = whole_number(figure_first[1]), figure_first[2]
    elif stop_first := re.fullmatch(rf"(?:en |at )?({_STOP}\d+) (?:: |con |with )?({_FIGURE})", gist):
        units, place = whole_number(stop_first[2]), stop_first[1]
    else:
        place = re.sub(r"^(?:en|at) ", "", gist)
    if (where := _where(place)) is None:
        return None
    return where._replace(units=units, empties=empties, is_bare=bool(figure_first) and place.isdigit())


def _where(text: str) -> TypedDrop | None:
    if re.fullmatch(_ALL_STOPS, text):
        return TypedDrop(everywhere=True)
    numbers = re.sub(rf"\b{_STOP}(?=\d)|#", "", text)
    if span := re.fullmatch(r"(?:de |from )?(\d{1,3}) (?:-|a|al|hasta|to) (\d{1,3})", numbers):
        first, last = int(span[1]), int(span[2])
        return TypedDrop(tuple(range(first, last + 1))) if first < last <= MOST_STOPS else None
    if re.fullmatch(r"\d{1,9}(?:(?: ,| y| and| , y)? \d{1,9})*", numbers):
        return TypedDrop(tuple(dict.fromkeys(map(int, re.findall(r"\d+", numbers)))))
    if re.search(r"[a-z]", text):
        return TypedDrop(place=re.sub(r"^el (?:punto |(?=\d))", "punto ", text))
    return None


def figure_last(text: str) -> str:
    """Turn the "20 a la ceiba" of a loan into "la ceiba 20"."""
    text = " ".join(word for word in text.split() if not _PADDING.fullmatch(word))
    if found := re.fullmatch(r"(\d+) (?:a|al|to) (.+)", text):
        return f"{found[2]} {found[1]}"
    return re.sub(r"^(?:a|al|to) (?=\D)", "", text)


def figure_and_words(text: str) -> tuple[int, str] | None:
    """The units and the buyer of "10 a la escuela Martí" or of "escuela Martí 10"."""
    if found := re.fullmatch(r"(?is)(\d{1,6})\b(?![.,]\d)[\s,:]*(?:(?:a|al|en|to|at)\s+)?(.*)", text):
        return int(found[1]), found[2]
    if found := re.fullmatch(r"(?is)(?:(?:a|al|en|to|at)\s+)?(.*[^\s,:-])[\s,:]+(\d{1,6})", text):
        return int(found[2]), found[1]
    return None


def thousands_joined(text: str) -> str:
    """With "2 400" as 2400."""
    return re.sub(r"(?<![\d.,])([1-9]\d?) (\d{3})(?![.,]?\d)", r"\1\2", text)


def odometer(text: str) -> tuple[tuple[int, int] | None, str]:
    """The readings out and back of "km 45210-45290", and the text with the distance in their place."""
    found = re.search(r"(?i)(?<![\d.,])(\d{1,7}) ?(?:-|–| a | al | to ) ?(\d{1,7})(?![.,]?\d)", text)
    if found is None:
        return None, text
    before, after = fold(text[: found.start()]).split()[-1:], fold(text[found.end() :]).split()[:1]
    if "km" not in map(_label, (*before, *after)):
        return None, text
    out, back = int(found[1]), int(found[2])
    return (out, back), f"{text[: found.start()]}{abs(back - out)}{text[found.end() :]}"


def labelled(text: str, unlabelled: tuple[str, ...]) -> dict[str, float] | None:
    """The figures of `/back 12 300 km 45 litros 18`, by label; None if any word or figure is left over.

    Labels go before their figures, or after them if the text ends in one. Figures with no label take the
    names in `unlabelled`, in order.
    """
    words = re.findall(r"-?\d+(?:[.,]\d+)*|[^\W\d]+", fold(text))
    words = [word for word in words if word not in ("y", "and", "con", "with", "cilindros", "cylinders")]
    if not words:
        return None
    if is_reversed := _label(words[-1]) is not None:
        words.reverse()

    named: dict[str, float] = {}
    bare: list[float] = []
    label = None
    for word in words:
        figure = whole_number(word) if decimal(word) is None else decimal(word)
        if figure is None:
            if label or (label := _label(word)) is None or label in named:
                return None
        elif label:
            named[label], label = figure, None
        else:
            bare.append(figure)
    free = [name for name in unlabelled if name not in named]
    if label or len(bare) > len(free):
        return None
    return named | dict(zip(free, reversed(bare) if is_reversed else bare, strict=False))


def _label(word: str) -> str | None:
    return next((label for label, spellings in _LABELS.items() if re.fullmatch(spellings, word)), None)
