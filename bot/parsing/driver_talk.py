"""What a driver says of the day: stops made or skipped, a delay, what is left aboard."""

import re
from collections.abc import Collection
from typing import Literal, NamedTuple

from bot.parsing import vocabulary as known
from bot.parsing.figures import normalised
from bot.parsing.vocabulary import Words
from bot.parsing.words import whole_number

MOST_STOPS = 200
LONGEST_DELAY_MINUTES = 8 * 60


class Drop(NamedTuple):
    """Where, by one of `stops`, `place` or `everywhere`, and how many."""

    stops: tuple[int, ...] = ()
    place: str = ""  # a station's id or name
    units: int | None = None
    empties: int | None = None
    everywhere: bool = False
    is_bare: bool = False  # the number after "en" may be a stop's or a station's


class Deed(NamedTuple):
    act: Literal["done", "skip", "leftover", "collected", "lost"]
    drops: list[Drop]
    note: str = ""


_DONE = Words(
    """listo lista listos listas hecho hecha hechos hechas hice entregado entregada entregados
    entregadas termine terminado terminada terminadas completada cumplida descargado done finished
    complete completed ok"""
)
_LEFT = Words("deje dejamos entregue entregamos descargue baje puse left delivered dropped unloaded")
_TOOK = Words("cupieron cogieron cogio recibieron recibio aceptaron took")
_PADDING = (
    known.ADDRESS
    | known.GOODS
    | known.FULL
    | Words("ya yo le les esta estan quedo solo i ve is are just only")
)
_ORDINALS = {
    word: str(number)
    for number, words in enumerate(
        (
            "primera primero primer first",
            "segunda segundo second",
            "tercera tercero third",
            "cuarta fourth",
            "quinta fifth",
        ),
        1,
    )
    for word in words.split()
}
_N = r"\d{1,6}(?:\.\d{3})?"
_STOP = r"(?:(?:la|las|the) )?(?:(?:paradas?|stops?|numero|no) )?#?"
_VACIOS = r"(?:[vb]a[cs]i[oa]s?|empties|empty)"
_TAKEN = r"(?:(?:me )?(?:recogi|recogimos|lleve|llevo|traigo|cargue|collected|took|picked up) )"
_EMPTIES = re.compile(
    rf"[ ,;]*(?:(?:y|and|con) )?{_TAKEN}?(?:({_N}) {_VACIOS}\b(?!:? \d)|{_VACIOS}:? ({_N}))"
)
_LEFTOVER = re.compile(
    rf"(?:(?:me|nos) )?(?:sobr\w+|quedan?|quedaron|(?:regreso|vuelvo|viro|coming back) (?:con|with)"
    rf"|have) ({_N})"
    rf"(?: (?:en el camion|arriba|left|left over|aboard))?|({_N}) (?:de sobra|sobrantes?|left over|leftover)"
)
_SKIP = re.compile(
    r"(?:no (?:se )?(?:pude|pudo|pudimos) (?:entregar|hacer|dejar|llegar|ir)|no (?:entregue|hice"
    r"|deje nada)|(?:me )?salt[eo]"
    r"|skip(?:ped)?|could ?n.?o?t (?:deliver|do|make))(?: (?:en|a|at|to))? (.+)"
)
_SHUT = re.compile(r"(.+?),? (?:estaba |was )?(cerrad[oa]|closed|shut)")
_NOT_MADE = re.compile(
    r"cerrad[oa]|no (?:hay|habia) nadie|no (?:voy a|pude|puedo|podre) (?:llegar|ir|entregar|poder)|no llego a"
    r"|closed|nobody there|(?:can ?n?.?o?t|won.?t|could ?n.?o?t) (?:make|reach|get|deliver)"
)
_LATE = re.compile(r"\b(?:atras|retras|demor|tarde\b|tardo|tardar|late\b|delay|behind)")


def drops(text: str) -> list[Drop]:
    """What follows `/done`; none if any of it cannot be read. A leading number is a stop's."""
    text = normalised(text)
    if re.search(r"\d -\d|\d \d+[,.]\d\d?$", text):  # a negative quantity, or a fraction
        return []
    found = [_drop(part) for part in re.split(r"(?:[,;]| y| and) (?=\d+ (?:[a-z]+ )?(?:en|at) )", text)]
    return [drop for drop in found if drop] if None not in found else []


def _drop(text: str) -> Drop | None:
    words = re.findall(r"[\w#.]*\w|[,:;-]", text)
    kept = (_ORDINALS.get(word, word) for word in words if word not in _DONE and word not in _LEFT)
    gist = " ".join(word for word in kept if word not in _PADDING).strip(" ,:;")
    empties = None
    if found := _EMPTIES.search(gist):
        empties, gist = whole_number(found[1] or found[2]), _EMPTIES.sub("", gist, 1).strip(" ,:;")
    if found := re.fullmatch(rf"(?:l[oa]s )?({_N}) (?:en|(?:a|al|to)(?! \d)|at|in) (.+)", gist):
        return (where := _where(found[2])) and where._replace(units=whole_number(found[1]), empties=empties)
    if found := re.fullmatch(rf"(?:en |at )?({_STOP}\d+) (?:: |con |with )?({_N})", gist):
        return (where := _where(found[1])) and where._replace(
            units=whole_number(found[2]), empties=empties, is_bare=False
        )
    where = _where(re.sub(r"^(?:en|at) ", "", gist)) if gist else Drop()
    return where and where._replace(empties=empties, is_bare=False)


def _where(text: str) -> Drop | None:
    if re.fullmatch(
        r"tod[oa]s?(?: las)?(?: paradas)?|all(?: (?:the )?stops)?|everything|(?:toda )?la ruta", text
    ):
        return Drop(everywhere=True)
    numbers = re.sub(rf"\b{_STOP}(?=\d)|#", "", text)
    if span := re.fullmatch(r"(?:de |from )?(\d{1,3}) (?:-|a|al|hasta|to) (\d{1,3})", numbers):
        first, last = int(span[1]), int(span[2])
        return Drop(tuple(range(first, last + 1))) if first < last <= MOST_STOPS else None
    if re.fullmatch(r"\d{1,9}(?:(?: ,| y| and| , y)? \d{1,9})*", numbers):
        stops = tuple(dict.fromkeys(map(int, re.findall(r"\d+", numbers))))
        return Drop(stops, is_bare=text.isdigit())
    return Drop(place=re.sub(r"^el (?:punto |(?=\d))", "punto ", text)) if re.search(r"[a-z]", text) else None


def deed(text: str) -> Deed | None:
    """A phrase with no command. Whoever calls must still know the place, if it names one."""
    folded = normalised(text).strip(" .!¡")
    words = re.findall(r"\w+", folded)
    gist = " ".join(word for word in words if word not in _PADDING)
    if "?" in folded:
        return None
    if skipped := _skip(folded):
        return skipped
    if known.DOUBT.among(words):
        return None
    if found := _LEFTOVER.fullmatch(gist):
        return Deed("leftover", [Drop(units=whole_number(found[1] or found[2]))])
    if (_DONE.among(words) or _LEFT.among(words)) and (made := drops(folded)):
        return Deed("done", [_quantity_first(drop, gist) for drop in made] if _LEFT.among(words) else made)
    if _EMPTIES.match(gist) and (taken := drops(folded)):
        return Deed("collected", taken)
    numbers = [word for word in words if word.isdigit()]
    if len(numbers) == 1 and known.LOST.among(words) and known.GOODS.among(words):
        return Deed("lost", [Drop(units=whole_number(numbers[0]))], text)
    return None


def gist(text: str, names: Collection[str]) -> Deed | None:
    """What a sentence about one known station probably says. It is only fit to be offered."""
    text = normalised(text)
    for name in names:
        text = text.replace(name, " ")
    if "?" in text:
        return None
    if _NOT_MADE.search(text):
        return Deed("skip", [Drop()])
    empties = _EMPTIES.search(text)
    words = re.findall(r"\w+", _EMPTIES.sub(" ", text))
    numbers = [int(word) for word in words if word.isdecimal() and len(word) < 7]
    if len(numbers) > 1 or known.NEGATION.among(words) or not (_DONE | _LEFT | _TOOK).among(words):
        return None
    return Deed(
        "done",
        [Drop(units=next(iter(numbers), None), empties=empties and whole_number(empties[1] or empties[2]))],
    )


def _quantity_first(made: Drop, gist: str) -> Drop:
    """In "dejé 2" the number is cylinders, though in "entregué la 2" it is a stop."""
    if made.units is None and len(made.stops) == 1 and not re.search(r"\b(la|parada|stop|the)\b", gist):
        return made._replace(stops=(), units=made.stops[0])
    return made


def _skip(text: str) -> Deed | None:
    if found := _SKIP.fullmatch(text):
        where, *reason = re.split(
            r" ?[,;:] ?| (?:porque|por|because) |(?<=\d) (?!y \d|and \d)", found[1], maxsplit=1
        )
    elif found := _SHUT.fullmatch(text):
        where, reason = re.sub(r" (?:esta|is)$", "", found[1]), [found[2]]
    else:
        return None
    skipped = _drop(where)
    is_clear = skipped and skipped.units is None and (skipped.stops or skipped.place)
    return Deed("skip", [skipped], "".join(reason)) if skipped and is_clear else None


def delay_minutes(text: str) -> int | None:
    text = normalised(text)
    if (
        not _LATE.search(text)
        or "?" in text
        or re.search(r"\bno (?:voy|llevo|tengo|estoy)|\bnot\b|\ba las? \d", text)
    ):
        return None
    text = re.sub(r"\ban hour|(?<!\d )\bhora\b", "1 h", re.sub(r"media hora|half an hour", "30 min", text))
    hours = re.search(r"(\d{1,2}(?:[.,]\d)?) ?(?:h|hrs?|horas?|hours?)\b( y media| and a half)?", text)
    minutes = re.search(r"(\d{1,3}) ?min", text)
    total = int(minutes[1]) if minutes else 0
    if hours:
        total += round(60 * float(hours[1].replace(",", "."))) + 30 * bool(hours[2])
    return total if 0 < total <= LONGEST_DELAY_MINUTES else None
