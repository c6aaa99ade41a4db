"""Figures that are spelt out, in Spanish or English."""

import re
from collections.abc import Sequence

from text_to_num import alpha2digit

from bot.parsing.words import fold

_UNITS = ("uno", "dos", "tres", "cuatro", "cinco", "seis", "siete", "ocho", "nueve")
_TENS = ("treinta", "cuarenta", "cincuenta", "sesenta", "setenta", "ochenta", "noventa")
_OTHER_SPANISH = """cero un una diez once doce trece catorce quince dieciséis diecisiete dieciocho diecinueve
    veinte veintiuno veintidós veintitrés veinticuatro veinticinco veintiséis veintisiete veintiocho
    veintinueve cien ciento doscientos trescientos cuatrocientos quinientos seiscientos setecientos
    ochocientos novecientos mil"""
_ENGLISH = """zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen
    sixteen seventeen eighteen nineteen twenty thirty forty fifty sixty seventy eighty ninety hundred
    thousand"""


def _spellings() -> dict[str, str]:
    """Each word as it may be typed, and as text2num knows it."""
    words = {fold(word): word for word in (*_UNITS, *_TENS, *_OTHER_SPANISH.split(), *_ENGLISH.split())}
    words |= {word.replace("ientos", "ientas"): word for word in words if word.endswith("ientos")}
    words |= {"veintiun": "veintiuno", "veintiuna": "veintiuno"}
    for ten in _TENS:
        for unit in (*_UNITS, "un", "una"):
            for joined in (f"{ten}y{unit}", f"{ten}i{unit}", f"{ten[:-1]}i{unit}"):
                words[joined] = f"{ten} y {unit}"
    return words


WORDS = _spellings()
ARTICLES = ("un", "una", "uno", "one")  # alone, these are as often no figure

_JOINTS = ("y", "i", "and")


def length_of_run(words: Sequence[str], start: int) -> int:
    """How many words from `start` on spell figures, with the "y" between them."""
    end = start
    while end < len(words) and words[end] in WORDS:
        end += 1
        is_joined = end + 1 < len(words) and words[end] in _JOINTS and words[end + 1] in WORDS
        if is_joined and WORDS[words[end - 1]] != "cien":  # 101 is "ciento uno": "cien y una" are two figures
            end += 1
    return end - start


def in_digits(run: Sequence[str]) -> list[str]:
    """The run with each figure in digits: "ochenta y setenta y cinco" gives 80, y, 75."""
    text = " ".join(run).replace("un ciento", "ciento").replace(" i ", " y ")
    text = re.sub(
        r"\bveinte (?:y )?(?=(?:un[oa]?|dos|tres|cuatro|cinco|seis|siete|ocho|nueve)\b)", "veinti", text
    )
    text = re.sub(r"\bdiez y (?=(?:seis|siete|ocho|nueve)\b)", "dieci", text)
    text = " ".join(WORDS.get(word, word) for word in text.split())
    language = "en" if run[0] in _ENGLISH.split() else "es"
    digits: str = alpha2digit(text, language, 0)
    return digits.split()
