"""Finding the word that was meant, when it is spelt by ear, cut short for texting, or mistyped."""

import re
from collections.abc import Iterable
from functools import cache, lru_cache

from rapidfuzz import process
from rapidfuzz.distance import OSA

from bot.parsing import numerals
from bot.reading import lexicon
from bot.reading.lexicon import Voice

SHORTEST_MISTYPED = 5  # a slip in a shorter word too often makes another word
SHORTEST_TWICE_MISTYPED = 9

_SOUNDS = [
    (re.compile(spelling), heard)
    for spelling, heard in (
        (r"c(?=[ei])|z", "s"),
        (r"ch", "ç"),
        (r"qu|q|c", "k"),
        (r"g(?=[ei])", "j"),
        (r"v", "b"),
        (r"ll(?=[aeiou])", "y"),
        (r"y$", "i"),
        (r"h", ""),
        (r"m(?=[bp])", "n"),
        (r"(?<=\w[ai])d(?=os?$)", ""),  # cerrao, vendío
        (r"(.)\1+", r"\1"),
    )
]
_CLIPPED = {
    "q": "que",
    "k": "que",
    "d": "de",
    "m": "me",
    "t": "te",
    "c": "se",
    "x": "por",
    "dl": "del",
    "n": "en",
    "ta": "esta",
    "tan": "estan",
    "taba": "estaba",
    "toy": "estoy",
    "tamo": "estamos",
    "tamos": "estamos",
    "toa": "toda",
    "toas": "todas",
    "tdo": "todo",
    "pal": "para",
    "tb": "tambien",
    "tmb": "tambien",
    "dsp": "despues",
    "tgo": "tengo",
    "tng": "tengo",
    "mnn": "manana",
    "mna": "manana",
    "na": "nada",
}


@lru_cache(maxsize=4096)
def sound(word: str) -> str:
    """The same for words that a Cuban says alike: "vacías" and "basias"."""
    for spelling, heard in _SOUNDS:
        word = spelling.sub(heard, word)
    return word


def respelt(word: str, voice: Voice) -> str | None:
    """The known word that this is, or sounds like."""
    known = _known(voice)
    if word in _CLIPPED:
        return _CLIPPED[word]
    if word in known.words:
        return word
    heard = sound(word)
    for candidate in (heard, f"{heard}s"):  # a final s is seldom said
        if candidate in known.by_sound:
            return known.by_sound[candidate]
    return known.by_texting.get(heard)


@lru_cache(maxsize=4096)
def mistyped(word: str, voice: Voice) -> str | None:
    """The known word that is a slip of the finger away, if all that are so near mean the same."""
    heard = sound(word)
    if len(heard) < SHORTEST_MISTYPED:
        return None
    slips = 2 if len(heard) >= SHORTEST_TWICE_MISTYPED else 1
    known = _known(voice)
    near = process.extract(heard, known.sounds, scorer=OSA.distance, score_cutoff=slips)
    nearest = [known.by_sound[found] for found, distance, _index in near if distance == near[0][1]]
    meanings = {lexicon.entries(voice).get(found, found) for found in nearest}
    if len(meanings) != 1:
        return None
    return nearest[0]


class _KnownWords:
    def __init__(self, words: Iterable[str]) -> None:
        self.words = dict.fromkeys(words)
        self.by_sound: dict[str, str] = {}
        self.by_texting: dict[str, str] = {}
        for word in self.words:
            heard = sound(word)
            self.by_sound.setdefault(heard, word)
            for short in _texted(heard):
                self.by_texting.setdefault(short, word)
        self.sounds = list(self.by_sound)


def _texted(heard: str) -> list[str]:
    """Texting drops an e that the letter before it already says: "qdan", "tngo", "dje"."""
    first_dropped = re.sub(r"(?<=[^aeiou])e(?=[^aeiou])", "", heard, count=1)
    all_dropped = re.sub(r"(?<=[^aeiou])e(?=[^aeiou])", "", heard)
    return [short for short in (first_dropped, all_dropped) if len(short) >= 3]


@cache
def _known(voice: Voice) -> _KnownWords:
    phrases = sorted(lexicon.entries(voice), key=lambda phrase: " " in phrase)  # whole entries come first
    in_phrases = (word for phrase in phrases for word in phrase.split())
    return _KnownWords([*numerals.WORDS, *in_phrases])
