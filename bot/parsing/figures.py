"""Figures as people type them: glued to words, with an O for a zero, grouped in thousands, or spelt out."""

import re

from text_to_num import alpha2digit

from bot.parsing.vocabulary import EMPTIES, FULL, GOODS, HOLDING, LOST, sound
from bot.parsing.words import fold

MOST_DIGITS = 6
NUMBER = r"(?<![\d.,])\d{1,2} \d{3}(?![\d.,]*\d)|(?:(?<!\w)[.,])?\d+(?:[.,']\d+)*"

_COURTESIES = re.compile(
    r"\b(?:(?:muy )?buen[oa]?s? (?:dias?|tardes?|noches?)|(?:mil|un millon de) gracias|gracias a dios"
    r"|por favor"
    r"|un (?:saludo|abrazo)|lo siento|good (?:morning|afternoon|evening|night)|que tal)\b"
)
_ONLY = re.compile(
    r"\b(?:nada mas|na mas|nomas|mas o menos|por (?:ahora|el momento)|hasta (?:ahora|el momento))\b"
)
_MISTYPED = re.compile(r"(?<![a-z\d])(?=[oli]*\d)[\doli]+(?![a-z\d])")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?:([., '])\d{3})(?:\1\d{3})*")

_SPANISH = """cero un uno una dos tres cuatro cinco seis siete ocho nueve diez once doce trece catorce quince
    dieciséis diecisiete dieciocho diecinueve veinte veintiuno veintiuna veintiún veintidós veintitrés
    veinticuatro veinticinco veintiséis veintisiete veintiocho veintinueve treinta cuarenta cincuenta sesenta
    setenta ochenta noventa cien ciento doscientos trescientos cuatrocientos quinientos seiscientos
    setecientos ochocientos novecientos mil"""
_ENGLISH_WORDS = """one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen
    sixteen seventeen eighteen nineteen twenty thirty forty fifty sixty seventy eighty ninety hundred
    thousand"""
_ENGLISH = frozenset(_ENGLISH_WORDS.split())
_BY_SOUND = {sound(fold(word)): word for word in f"{_SPANISH} {_SPANISH.replace('ientos', 'ientas')}".split()}
_UNITS = r"(?:un[oa]?|dos|tres|cuatro|cinco|seis|siete|ocho|nueve)\b"
_ARTICLES = ("un", "una", "uno", "one")
_COUNTABLE = GOODS | FULL | EMPTIES


def normalised(text: str) -> str:
    """Folded, with every figure in digits and apart from its words, and stock phrases cut to one word."""
    text = fold(re.sub(r"\s*\n\s*", " ; ", text))
    text = _ONLY.sub("solo", _COURTESIES.sub("hola", text)).replace("de acuerdo", "ok")
    text = re.sub(r"[a-z]{3,}(?=\d)|(?<=\d)[a-z]{3,}", _unglued, text)
    return _in_digits(_MISTYPED.sub(_repaired, text))


def _unglued(word: re.Match[str]) -> str:
    return f" {word[0]} " if word[0] in _COUNTABLE or word[0] in HOLDING else word[0]


def _repaired(token: re.Match[str]) -> str:
    """Not in "80o90", where the o is Spanish for "or"."""
    if re.fullmatch(r"\d{2,}o\d{2,}", token[0]):
        return token[0].replace("o", " o ")
    return token[0].translate(str.maketrans("oli", "011"))


def _in_digits(text: str) -> str:
    parts = re.sub(r"(?<=ty)-(?=[a-z])", " ", text).replace("un ciento", "ciento")
    parts = re.sub(
        rf"\b(?:[vb]eint[ei]|(die[zs])(?= y [son])) (?:y )?(?={_UNITS})",
        lambda m: "dieci" if m[1] else "veinti",
        parts,
    )
    parts = re.sub(r"\b(?:una|a|(media|half a)) (?:docena|dozen)\b", lambda m: "6" if m[1] else "12", parts)
    parts = re.sub(r"\b(\d{1,3}) (?:mil|thousand)\b(?! \w*\d)", r"\g<1>000", parts)
    tokens, done = re.findall(r"[a-z]+|[^a-z]+", parts), []
    start = 0
    while start < len(tokens):
        end = _end_of_number(tokens, start)
        run = tokens[start:end:2]
        if not run or (len(run) == 1 and run[0] in _ARTICLES and not _is_one(tokens, start)):
            done.append(tokens[start])
            start += 1
            continue
        language = "en" if run[0] in _ENGLISH else "es"
        digits = alpha2digit(" ".join(_BY_SOUND.get(sound(word), word) for word in run), language, 0)
        done.append(re.sub(r"(?<=\d) (?=\d)", " , ", digits))  # two numbers, and not a thousand
        start = end
    return " ".join("".join(done).split())


def _end_of_number(tokens: list[str], start: int) -> int:
    """Past the last of the number words that begin there, which "y" or "and" may join."""

    def is_number(index: int) -> bool:
        return index < len(tokens) and (tokens[index] in _ENGLISH or sound(tokens[index]) in _BY_SOUND)

    end, at = start, start
    while is_number(at):
        end = at + 1
        if tokens[end : end + 1] != [" "]:
            break
        at += 4 if tokens[end + 1 : end + 3] in (["y", " "], ["and", " "]) else 2
    return end


def _is_one(tokens: list[str], at: int) -> bool:
    """As in "me queda una", and not the article of "hay un salidero"."""
    before = [word for word in tokens[:at] if word.isalpha()][-1:]
    if tokens[at + 1 : at + 2] == [" "] and at + 2 < len(tokens):
        after = tokens[at + 2]
        is_counted = after in _COUNTABLE or after in ("sola", "solo", "left", "hora", "hour")
        return before not in (["ni"], ["no"]) and is_counted
    return (
        not before or before[0] in HOLDING or before[0] in LOST or before[0] in ("solo", "only", "la", "stop")
    )


def whole(token: str) -> int | None:
    """None for a fraction."""
    token = re.sub(r"[.,]00?$", "", token)
    if not (token.isdigit() or _THOUSANDS.fullmatch(token)):
        return None
    return int(re.sub(r"\D", "", token).lstrip("0")[: MOST_DIGITS + 1] or 0)
