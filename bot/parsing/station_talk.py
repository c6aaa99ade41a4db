"""The figures in a station's message, and what each of them counts.

A silent misread is the worst fault, so a figure is sure only when every word beside it is known.
"""

import re
from collections.abc import Collection, Iterator
from typing import Literal, NamedTuple

from bot.parsing import vocabulary as known
from bot.parsing.figures import MOST_DIGITS, NUMBER, normalised, whole
from bot.parsing.small_talk import sort_of
from bot.parsing.vocabulary import Words

Told = Literal["count", "empties", "received", "lost"]
Meaning = Told | Literal["sold", "other", "unknown"]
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


class _Clause(NamedTuple):
    words: list[str]
    number: str | None = None


_MEANINGS: dict[Meaning, Words] = {  # the first that is present wins
    "other": known.OTHER,
    "lost": known.LOST,
    "received": known.RECEIVED,
    "sold": known.SOLD,
    "empties": known.EMPTIES,
}
_ALSO_HARMLESS: dict[Meaning, Words] = {
    "received": Words(
        "fueron fue camion chofer truck driver were was realidad really todas todos completas completos"
    ),
    "lost": Words("fueron fue were was se"),
}
_STOCK = known.HOLDING | known.FULL
_LABELS = known.FULL | known.EMPTIES
_NOW = Words("hoy ahora today now total estamos estoy en con unos unas como")

_PHONE = r"(?:\+|\b(?:tel\w*|cel\w*|movil|phone|call|llam\w+)\D{0,8})\d[\d ()-]{3,}\d|\d(?:[ -]?\d){6,}"
_CLOCK = r"\d{1,2} ?[:h] ?\d\d\b(?: ?[ap]\.? ?m\b)?|\b\d{1,2}/\d{1,2}\b(?:/\d{2,4})?"
_NO_QUANTITY = re.compile(f"{_PHONE}|{_CLOCK}")
# After these a number is a time or a name: "a las 3", "el punto 12".
_NAMING = re.compile(
    r"\b(?:las?|el|at|on|by|punto|station|pv|calle|camion|truck|dia|numero) #?(?=\d)(?![\d.,]+ (?:balit"
    r"|cilind|llen|vaci))"
)
_DOUBTFUL_SIGN = re.compile(r"[?¿<>%$€+*~#]|\d ?[-/x] ?\d|[a-z]\d|\d(?!u\b)[a-z]")
_MINUS = re.compile(r"(?:^|[^\w\s]|(?<=[^\d\s]) )[-−–—]\d|^[-−–—] \d")
_BREAK = re.compile(r"(?<!\d)[,.](?=\D|$)|(?<=[a-z])[,.]|[,.](?!\d)|[;:!|]| - | (?:y|e|and|pero|but|porque) ")
_GAS = (
    r"(?:cilindros?|balitas?|balas?|botellones|bombonas?|cylinders?|llen[oa]s?|gas|nada|existencias?|stock)"
)
_NONE_LEFT = re.compile(
    r"(?:(?:ya|hoy|aqui|se|nos|me|esta|estamos|estoy|todo|tengo|tenemos|quede|quedamos|el|gas|punto"
    r"|stock|existencia"
    r"|we|i|are|re|is|it|s|have|all) )*"
    r"(?:no (?:nos |me )?(?:h?a[yi]|tengo|tenemos|[qk]u?edan?)|agotad[oa]s?|agoto|agotaron|aca[bv]o"
    r"|aca[bv]aron|termino"
    rf"|terminaron|sin {_GAS}|sold out|ran out|run out|out of {_GAS}|none left|nothing left"
    rf"|no {_GAS}(?: left)?|ni una)"
    rf"(?: (?:el|los|las|de|ya|hoy|mas|today|ni|una?|uno|sola|ningun[oa]?|todo|aqui|en|punto"
    rf"|{_GAS}))*"
    r"(?: (?:desde|since) (?:ayer|anoche|temprano|esta manana|la manana|el \w+|hace \w+|yesterday"
    r"|this morning))?"
)
_NO_EMPTIES = re.compile(r"(?:no (?:hay|tengo|tenemos|quedan)|sin|no) (?:[vb]a[cs]i[oa]s|empties)")
_NOTHING = ("nada", "ninguno", "ninguna", "none", "nothing")


def read(text: str, expected: Told | None = None, names: Collection[str] = ()) -> Reading:
    """`expected` is what a command or a question asked for. `names` are the sender's own, and harmless."""
    text = normalised(text)
    for name in names:
        text = re.sub(rf"(?<!\w){re.escape(name)}(?!\w)", "hola", text)
    if any(c.isnumeric() and not c.isdecimal() for c in text):
        return Reading(problem="fraction")
    counted = _NO_QUANTITY.sub(" at some time ", text)
    clauses = [_with_zero(clause, expected) for clause in _clauses(counted)]
    figures = [clause for clause in clauses if clause.number]
    remarks = [c.words for c in clauses if not c.number and not all(w in known.HARMLESS for w in c.words)]
    if not figures:
        words = [word for clause in clauses for word in clause.words]
        is_meant = expected or (not remarks and _STOCK.among(words))
        return Reading(problem="no_number") if is_meant else Reading(has_more=True)
    if problem := _problem(counted, figures, expected):
        return Reading(problem=problem)
    is_plain = not (_DOUBTFUL_SIGN.search(counted) or _is_named(counted) or counted != text)
    return _weighed(figures, clauses, remarks, expected, is_plain)


def _is_named(text: str) -> bool:
    """In "quedan en el punto 85" it is still a quantity, for a stock word comes first and no other number."""
    found = _NAMING.search(text)
    if found and found[0].startswith(("punto", "station", "dia")) and len(re.findall(NUMBER, text)) == 1:
        return not _STOCK.among(text[: found.start()].split())
    return bool(found)


def _clauses(text: str) -> Iterator[_Clause]:
    """At most one number to each. A heading goes with the bare number that follows it."""
    heading: list[str] = []
    for part in _BREAK.split(f" {text} "):
        tokens = [known.corrected(token) for token in re.findall(rf"{NUMBER}|[^\W\d]+", part or "")]
        numbers = [index for index, token in enumerate(tokens) if token[-1].isdigit()]
        if heading and numbers == [0] and len(tokens) == 1 and len(heading) <= 3:
            tokens, numbers = [*heading, *tokens], [len(heading)]
        elif heading:
            yield _Clause(heading)
        heading = [] if numbers else tokens
        labels_lead = bool(numbers) and _LABELS.among(tokens[: numbers[0]])
        cuts = [0, *((n + 1 for n in numbers[:-1]) if labels_lead else numbers[1:]), len(tokens)]
        for index, start, end in zip(numbers, cuts, cuts[1:], strict=False):
            yield _Clause(tokens[start:index] + tokens[index + 1 : end], tokens[index])
    if heading:
        yield _Clause(heading)


def _with_zero(clause: _Clause, expected: Told | None) -> _Clause:
    gist = " ".join(word for word in clause.words if word not in known.ADDRESS and word not in known.ASSENT)
    if clause.number:
        return clause
    if _NO_EMPTIES.fullmatch(gist):
        return _Clause(["vacios"], "0")
    if expected and (gist in _NOTHING or (expected, gist) in (("count", "vacio"), ("count", "empty"))):
        return _Clause([], "0")
    return _Clause(["hay"], "0") if _NONE_LEFT.fullmatch(gist) else clause


def _problem(text: str, figures: list[_Clause], expected: Told | None) -> Problem | None:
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
    for meaning, its_words in _MEANINGS.items():
        if its_words.among(strange):
            is_wanted = meaning == expected or (meaning == "empties" and expected in (None, "count"))
            is_mixed = meaning == "empties" and known.FULL.among(words)
            return meaning, is_wanted and not is_mixed and all(word in its_words for word in strange)
    if strange:
        return "unknown", False
    if expected in (None, "count") or not is_about_stock(words, expected):
        return expected or "count", True
    return "count", False


def is_about_stock(words: list[str], asked: Told | None) -> bool:
    """Whether these words speak of the full cylinders held, though something else was asked."""
    return (
        known.FULL.among(words)
        if asked == "empties"
        else known.HOLDING.among([w for w in words if w not in ("got", "left")])
    )


def _weighed(
    figures: list[_Clause],
    clauses: list[_Clause],
    remarks: list[list[str]],
    expected: Told | None,
    is_plain: bool,
) -> Reading:
    read_so = [(c, *_meaning(c.words, expected), whole(c.number or "")) for c in figures]
    fit = [
        (c, m, is_sure, units)
        for c, m, is_sure, units in read_so
        if units is not None and units < 10**MOST_DIGITS
    ]
    has_more = (
        bool(remarks) or len(fit) < len(read_so) or any(m in ("other", "unknown") for _c, m, _s, _u in fit)
    )
    rivals = [(c, units) for c, m, _s, units in fit if m in (expected or "count", "unknown")]
    if len(rivals) > 1 or any(re.fullmatch(r"\d\d \d{3}", c.number or "") for c, _units in rivals):
        return Reading(choices=_choices(rivals), has_more=bool(remarks))
    hint = _hint(remarks)
    everything = [word for clause in clauses for word in clause.words]
    sure: list[Figure] = []
    guesses: list[Figure] = []
    for clause, meaning, is_sure, units in fit:
        stands_alone = _STOCK.among(clause.words) or meaning == "empties"
        if len(read_so) > 1:
            is_twin = sum(other == meaning for _c, other, _s, _u in fit) > 1
            is_moved = any(other in ("received", "sold") for _c, other, _s, _u in fit)
            is_clear = known.HOLDING.among(clause.words) or not is_moved or meaning == expected
            is_sure = (
                is_sure and is_clear and not is_twin and (stands_alone or bool(expected) or not has_more)
            )
        elif not (expected or stands_alone):
            is_sure = is_sure and not remarks and _is_stock_or_bare(everything)
        if hint and is_sure:
            is_sure, meaning = False, meaning if hint == "unknown" else hint
        (sure if is_sure and is_plain else guesses).append(Figure(meaning, units))
    return Reading(tuple(sure), tuple(guesses), has_more=has_more)


def _choices(rivals: list[tuple[_Clause, int]]) -> tuple[int, ...]:
    """In "80 100" two counts are likelier than eighty thousand."""
    parts = [
        int(part)
        for clause, _units in rivals
        if " " in (clause.number or "")
        for part in (clause.number or "").split()
    ]
    return tuple(dict.fromkeys([*parts, *(units for _clause, units in rivals)]))[:6]


def _is_stock_or_bare(words: list[str]) -> bool:
    is_bare = all(word in known.ADDRESS or word in known.ASSENT or word in _NOW for word in words)
    return is_bare or _STOCK.among(words) or known.GOODS.among(words)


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
