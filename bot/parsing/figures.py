"""Figures in a command's arguments: spelt out, or with an O for a zero."""

import re

from bot.parsing import numerals
from bot.parsing.words import fold

_MISTYPED = re.compile(r"(?<![a-z\d])(?=[oli]*\d)[\doli]+(?![a-z\d])")
_LOOKALIKES = str.maketrans("oli", "011")


def normalised(text: str) -> str:
    """Folded, on one line, and with every figure in digits."""
    text = fold(re.sub(r"\s*\n\s*", " ; ", text))
    text = _MISTYPED.sub(lambda typed: typed[0].translate(_LOOKALIKES), text)
    return re.sub(r"[a-z]+(?: [a-z]+)*", lambda phrase: _in_digits(phrase[0].split()), text)


def _in_digits(words: list[str]) -> str:
    done: list[str] = []
    at = 0
    while at < len(words):
        run = words[at : at + numerals.length_of_run(words, at)]
        is_article = len(run) == 1 and run[0] in numerals.ARTICLES and at + 1 < len(words)
        if run and not is_article:
            done += numerals.in_digits(run)
            at += len(run)
        else:
            done.append(words[at])
            at += 1
    return " ".join(done)
