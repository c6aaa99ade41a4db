"""The figures in a station's message, and what each of them counts.

A silent misread is the worst fault, so a figure is sure only when every word beside it is known.
"""

import re
from collections.abc import Collection
from typing import Literal, NamedTuple

from bot.parsing import vocabulary as known
from bot.parsing.clauses import Clause, clauses
from bot.parsing.figures import MOST_DIGITS, NUMBER, normalised, whole
from bot.parsing.small_talk import sort_of
from bot.parsing.vocabulary import Words

Told = Literal["count", "empties", "received", "lost"]
Meaning = Told | Literal["collected", "sold", "other", "unknown"]
Problem = Literal["fraction", "negative", "too_large", "no_number"]


class Figure(NamedTuple):
    meaning: Meaning
    units: int


class Reading(NamedTuple):
    sure: tuple[Figure, ...] = ()
    guesses: tuple[Figure, ...] = ()  # to be offered
    choices: tuple[int, ...] = ()  # any one of which may be the figure
    problem: Problem | None = None
    has_more: bool = False  # it says something else too, which a person should read


class _Candidate(NamedTuple):
    clause: Clause
    units: int
    meaning: Meaning
    is_clear: bool  # by its own clause


_MEANINGS: dict[Meaning, Words] = {  # the first that is present wins
    "other": known.OTHER,
    "lost": known.LOST,
    "received": known.RECEIVED,
    "sold": known.SOLD,
    "empties": known.EMPTIES,
}
_ALSO_HARMLESS: dict[Meaning, Words] = {
    "received": Words(
        "fueron fue eran camion carro chofer truck driver were was realidad really todas todos completas"
    ),
    "lost": Words("fueron fue were was se"),
}
_STOCK = known.HOLDING | known.FULL
_LINKS = Words("de del a al y e que el la me te le lo at on of the and")  # which alone make nothing a count
_EITHER = Words("o or entre between no")

_FULL = r"\b(?:con gas|sin vender|para (?:la )?venta|para vender|de \d\d (?:libras|lbs?|kg|kilos))\b"
_LABEL = "[vb]a[cs]i[oa]s?|llen[oa]s?"
_PHRASES = (
    (_FULL, "cilindros"),
    (r"(?<=\d) sin gas\b", " vacios"),
    (rf"\bningun[oa]? ({_LABEL})\b|\b({_LABEL}):? ningun[oa]\b", r"\1\2 0"),
    (r"\b((?:tengo|tenemos|quedan?) [\d.]+(?: \w+)?) pa(?:ra)? manana\b", r"\1"),
)
_PHONE = r"(?:\+|\b(?:tel\w*|cel\w*|movil|phone|call|llam\w+)\D{0,8})\d[\d ()-]{3,}\d|\d(?:[ -]?\d){6,}"
_CLOCK = r"\d{1,2} ?[:h] ?\d\d\b(?: ?[ap]\.? ?m\b)?|\b\d{1,2}/\d{1,2}\b(?:/\d{2,4})?"
_NO_QUANTITY = re.compile(f"{_PHONE}|{_CLOCK}")
# After these a number is a time or a name: "a las 3", "el punto 12".
_NAMING = re.compile(
    r"\b(las?|el|at|on|by|punto|station|pv|calle|camion|truck|dia|numero) #?\d+\b(?! (?:balit|cilind"
    r"|llen|vaci))"
)
_DOUBTFUL_SIGN = re.compile(r"[?¿<>%$€+*~#]|\d ?[-/x] ?\d|[a-z]\d|\d(?!u\b)[a-z]")
_MINUS = re.compile(r"(?:^|[^\w\s]|(?<=[^\d\s]) )[-−–—]\d|^[-−–—] \d")
_CORRECTION = re.compile(
    r"(?:(?:no|perdon|disculp\w+|sorry|me equivoque|quise decir|digo|corrijo|correccion|i meant?"
    r"|actually|son|eran"
    r"|fueron|era|en realidad)\b[ ,.:!]*)+(\d{1,6})[ .!]*"
)


def read(text: str, expected: Told | None = None, names: Collection[str] = ()) -> Reading:
    """`expected` is what a command or a question asked for. `names` are the sender's own, and harmless."""
    text = _simplified(text, expected, names)
    if any(c.isnumeric() and not c.isdecimal() for c in text):
        return Reading(problem="fraction")
    counted = _without_labels(_NO_QUANTITY.sub(" at some time ", text))
    parts = list(clauses(counted))
    figures = [clause for clause in parts if clause.number]
    remarks = [c.words for c in parts if not c.number and not all(w in known.HARMLESS for w in c.words)]
    if not figures:
        is_meant = expected or (not remarks and any(_STOCK.among(clause.words) for clause in parts))
        return Reading(problem="no_number") if is_meant else Reading(has_more=True)
    if problem := _problem(counted, figures, expected):
        return Reading(problem=problem)
    is_plain = counted == text and not (_DOUBTFUL_SIGN.search(text) or _is_a_label(text))
    return _weighed(figures, remarks, expected, is_plain)


def correction(text: str) -> int | None:
    """The figure of "no, 25" or "eran 3", which puts right whatever was said last."""
    found = _CORRECTION.fullmatch(normalised(text))
    return int(found[1]) if found and not re.fullmatch(r"son \d+\W*", found[0]) else None


def _simplified(text: str, expected: Told | None, names: Collection[str]) -> str:
    text = normalised(text)
    for name in names:
        text = re.sub(rf"(?<!\w){re.escape(name)}(?!\w)", "aqui", text)
    for phrase, plainly in _PHRASES:
        text = re.sub(phrase, plainly, text)
    nothing = (
        "nada",
        "ninguno",
        "ninguna",
        "none",
        "nothing",
        *(("vacio", "empty") if expected == "count" else ()),
    )
    return "0" if expected and text.strip(" .!") in nothing else text


def _without_labels(text: str) -> str:
    """Beside another figure, a time or a name is no rival to it."""
    rest = _NAMING.sub(r"\1 such", text)
    return rest if re.search(r"\d", rest) else text


def _is_a_label(text: str) -> bool:
    """In "quedan en el punto 85" it is still a quantity, for a stock word comes first."""
    found = _NAMING.search(text)
    if found and found[1] in ("punto", "station", "dia") and len(re.findall(NUMBER, text)) == 1:
        return not _STOCK.among(text[: found.start()].split())
    return bool(found)


def _problem(text: str, figures: list[Clause], expected: Told | None) -> Problem | None:
    if len(figures) > 1 or not (expected or all(word in known.HARMLESS for word in figures[0].words)):
        return None
    if _MINUS.search(text):
        return "negative"
    if (units := whole(figures[0].number or "")) is None:
        return "fraction"
    return "too_large" if units >= 10**MOST_DIGITS else None


def _meaning(words: list[str], expected: Told | None) -> tuple[Meaning, bool]:
    """The likeliest, and whether nothing else could be meant."""
    also = _ALSO_HARMLESS.get(expected or "count", known.HARMLESS)
    strange = [word for word in words if word not in known.HARMLESS and word not in also]
    meaning = next((meaning for meaning, its in _MEANINGS.items() if its.among(strange)), None)
    is_of_empties = known.EMPTIES.among(strange)
    if meaning is None:
        is_other = expected not in (None, "count") and is_about_stock(words, expected)
        return (
            ("unknown", False) if strange else ("count", False) if is_other else (expected or "count", True)
        )
    if meaning in ("lost", "received") and (is_of_empties or known.NEGATION.among(strange)):
        return "other", False  # "no llegaron los 45", "me robaron 2 vacías"
    if is_of_empties and known.TAKEN.among(strange):
        return "collected", False
    is_wanted = meaning == expected or (meaning == "empties" and expected in (None, "count"))
    is_mixed = is_of_empties and known.FULL.among(words)
    return meaning, is_wanted and not is_mixed and all(word in _MEANINGS[meaning] for word in strange)


def is_about_stock(words: list[str], asked: Told | None) -> bool:
    """Whether these words speak of the full cylinders held, though something else was asked."""
    if asked == "empties":
        return known.FULL.among(words)
    of_a_truck = ("got", "left") if {"truck", "driver"}.intersection(words) else ("got",)
    return known.HOLDING.among([word for word in words if word not in of_a_truck])


def _weighed(
    figures: list[Clause], remarks: list[list[str]], expected: Told | None, is_plain: bool
) -> Reading:
    found = [
        _Candidate(clause, units, *_meaning(clause.words, expected))
        for clause in figures
        if (units := whole(clause.number or "")) is not None and units < 10**MOST_DIGITS
    ]
    rivals = [one for one in found if one.meaning in (expected or "count", "unknown")]
    if len(rivals) > 1 or any(re.fullmatch(r"\d\d \d{3}", one.clause.number or "") for one in rivals):
        words = [word for one in found for word in one.clause.words]
        has_more = bool(remarks) or not all(word in known.HARMLESS or word in _EITHER for word in words)
        return Reading(choices=_choices(rivals), has_more=has_more)
    is_odd = len(found) < len(figures) or any(one.meaning in ("other", "unknown") for one in found)
    hint, has_more = _hint(remarks), bool(remarks) or is_odd
    sure: list[Figure] = []
    guesses: list[Figure] = []
    for one in found:
        if is_plain and not hint and _is_sure(one, found, expected, has_more):
            sure.append(Figure(one.meaning, one.units))
        elif one.meaning != "unknown" or len(found) == 1:
            guesses.append(
                Figure(hint if one.is_clear and hint and hint != "unknown" else one.meaning, one.units)
            )
    return Reading(tuple(sure), tuple(guesses), has_more=has_more)


def _is_sure(one: _Candidate, found: list[_Candidate], expected: Told | None, has_more: bool) -> bool:
    words, others = one.clause.words, [other.meaning for other in found if other is not one]
    if not one.is_clear or one.clause.is_torn or one.meaning in others:
        return False
    if one.meaning == expected:
        return True
    if {"received", "sold"} & set(others):  # in "llegaron 80 llenas y 20 vacías" the verb may serve both
        return known.HOLDING.among(words)
    speaks_for_itself = _STOCK.among(words) or one.meaning == "empties"
    return speaks_for_itself or not (has_more or (words and all(word in _LINKS for word in words)))


def _choices(rivals: list[_Candidate]) -> tuple[int, ...]:
    """In "80 100" two counts are likelier than eighty thousand."""
    spaced = (number for one in rivals if " " in (number := one.clause.number or ""))
    parts = [int(part) for number in spaced for part in number.split()]
    return tuple(dict.fromkeys([*parts, *(one.units for one in rivals)]))[:6]


def _hint(remarks: list[list[str]]) -> Meaning | None:
    """What the clauses with no figure do to those with one. A sentence of its own does nothing."""
    for words in remarks:
        strange = [word for word in words if word not in known.HARMLESS]
        if sort_of(" ".join(words)) in ("not_come", "when"):
            continue
        for meaning in ("lost", "empties"):
            if _MEANINGS[meaning].among(strange):
                return meaning
        is_naming = words[0] in known.ADDRESS or words[0] in ("soy", "habla", "this")
        is_sentence = len(words) >= 3 and words[0] not in ("en", "in", "de", "del", "para", "for", "si", "if")
        is_doubtful = known.DOUBT.among(strange) and len(strange) < 2
        if is_doubtful or not (is_sentence or is_naming or known.URGENT.among(words)):
            return "unknown"
    return None


def meaning_named(text: str) -> Told | None:
    """In a short answer such as "son vacías"."""
    words = re.findall(r"\w+", normalised(text))
    if not words or any(word.isdigit() for word in words):
        return None
    for meaning in ("lost", "received", "empties"):
        rest = [word for word in words if word not in _MEANINGS[meaning]]
        if len(rest) < len(words) and all(word in known.HARMLESS for word in rest):
            return meaning
    return "count" if _STOCK.among(words) and all(word in known.HARMLESS for word in words) else None
