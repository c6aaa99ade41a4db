"""Finding the word that was meant, when it is spelt by ear, cut short for texting, or mistyped."""

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cache, lru_cache

from rapidfuzz.distance import OSA

from bot.parsing import numerals
from bot.reading import lexicon
from bot.reading.lexicon import Voice
from bot.reading.senses import CYLINDERS, Sense

SHORTEST_MISTYPED = 5  # a slip in a shorter word too often makes another word

# Only the trade's own words are guessed at. Most words are a letter away from some other word.
_WORTH_GUESSING = CYLINDERS | {Sense.HOLD, Sense.ARRIVE, Sense.SELL, Sense.LEAVE, Sense.TAKE, Sense.COURTESY}

_SOUNDS = [
    (re.compile(spelling), heard)
    for spelling, heard in (
        (r"c(?=[ei])|z", "s"),
        (r"ch", "ç"),
        (r"qu|q|c", "k"),
        (r"gu?(?=[ei])", "j"),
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
    "dsd": "desde",
    "ult": "ultima",
    "bn": "bien",
    "l": "la",
    "compl": "completo",
    "naita": "nada",
    "ce": "se",
    "pro": "pero",
    "tdv": "todavia",
    "tdas": "todas",
    "toitas": "toditas",
    "bltas": "balitas",
    "rcgi": "recogi",
    "disisei": "dieciseis",
    "s": "se",
    "naa": "nada",
    "see": "sip",
    "trenta": "treinta",
    "qdn": "quedan",
    "cn": "con",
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
    "xo": "pero",
    "ma": "mas",
    "llnas": "llenas",
    "llnos": "llenos",
    "lla": "ya",
    "stan": "estan",
    "tre": "tres",
    "do": "dos",
    "sei": "seis",
    "dies": "diez",
    "die": "diez",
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
    word = re.sub(r"(.)\1{2,}", r"\1\1", word)  # "naaaa"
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
    """The trade's word or the number that is one slip away, if only one meaning is.

    The first and last letters must agree: a changed ending is another tense, and no slip.
    """
    heard = sound(word)
    if len(word) < SHORTEST_MISTYPED or len(heard) < 3:
        return None
    swapped = heard[:-3] + heard[-2] + heard[-3] + heard[-1]  # "cilindors"
    candidates = _guessable(voice).get(_ends(heard), []) + _guessable(voice).get(_ends(swapped), [])
    near = [
        known
        for known in candidates
        if min(OSA.distance(word, known), OSA.distance(heard, sound(known))) == 1
    ]
    if len({lexicon.entries(voice).get(known, known) for known in near}) != 1:
        return None
    return near[0]


def _ends(heard: str) -> str:
    return heard[0] + heard.removesuffix("s")[-1]


@cache
def _guessable(voice: Voice) -> dict[str, list[str]]:
    """By their first and last letters."""
    trade = [word for word, entry in lexicon.entries(voice).items() if entry.sense in _WORTH_GUESSING]
    found = defaultdict(list)
    for word in (*trade, *numerals.WORDS):
        if " " not in word and len(word) >= SHORTEST_MISTYPED:
            found[_ends(sound(word))].append(word)
    return found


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
