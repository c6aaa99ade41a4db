"""Finding the stock count in a message as people really type it.

A silent misread is the worst fault, so a figure is sure only when nothing else could be meant.
"""

import re
from typing import Literal, NamedTuple

from bot.parsing.words import fold

Verdict = Literal["sure", "unsure", "fraction", "negative", "too_large", "no_number", "courtesy", "chatter"]


class Reading(NamedTuple):
    verdict: Verdict
    numbers: tuple[int, ...] = ()  # the count, or those to offer


def _any_of(words: str) -> str:
    """Patterns parted by white space; an underscore stands for a space within one."""
    return f"(?:{'|'.join(words.split())})".replace("_", " ")


def _word(words: str) -> re.Pattern[str]:
    return re.compile(rf"\b{_any_of(words)}\b")


_GOODS = "cilindros? balitas? balas? botellones bombonas? cylinders? unidades units? llen[oa]s"
_STOCK_WORDS = f"{_GOODS} stock existencias? inventario tengo tenemos hay quedan? have left remaining"
_STOCK_WORD = _word(_STOCK_WORDS)
_FILLER = _word(
    r"""hola buen[oa]s? dias? tardes? noches? saludos? muchas gracias por_favor ok\w* vale listo perfecto
    de_acuerdo entendido bien hello hi good morning afternoon evening please thanks? you thx great cheers"""
)
# These make a number something other than the full cylinders there now.
_DOUBTFUL_SIGN = re.compile(r"[?¿<>%$€+*~]")
_DOUBTFUL_WORD = _word(
    r"""no not don.?t haven.?t sin menos less fewer under over mas_de more hasta up_to o or
    necesit\w* falta\w* quiero queremos pid\w+ mand\w+ envi\w+ traig\w+
    need\w* wants? send bring order\w* short vend\w+ ventas? sold sell\w* sales?
    recib\w+ lleg\w+ traj\w+ dej\w+ entreg\w+ receiv\w+ deliver\w+ arrived got driver truck chofer camion
    vaci\w+ rot[oa]s? defectuos\w+ salideros? empt\w+ broken leak\w* damaged
    ayer anoche antier manana teni\w+ habia quedaba\w* tendre\w* yesterday tomorrow had will
    caben capacidad capacity room espacio que_\w+r have_to para for
    mil cientos? cien thousand hundred docenas? dozens? medi[oa] half pallets? paletas?"""
)
# Any other word straight after the number may be what is being counted: "hay 3 personas".
_MAY_FOLLOW = _any_of(
    f"""{_GOODS} full gas left remaining in en de_gas de_existencia disponibles? available
    hoy today ahora now aqui here nada_mas solamente only todavia
    gracias muchas thanks thank saludos buen[oa]s please por_favor"""
)
_GAS = _any_of(f"{_GOODS} gas nada existencias? stock")
_NONE_LEFT = re.compile(
    f"(?:{_any_of('ya hoy aqui se nos me esta estamos todo tengo tenemos stock existencia')} "
    f"|{_any_of('we i are re is it s have all')} )*"
    + _any_of(
        f"""no_(?:nos_|me_)?(?:hay|tengo|tenemos|quedan?) agotad[oa]s? agoto agotaron acabo acabaron
        (?:en_)?cero zero sin_{_GAS} sold_out ran_out out_of_{_GAS} none_left nothing_left
        no_{_GAS}(?:_left)?"""
    )
    + f"(?: (?:el|los|las|de|ya|hoy|mas|today|{_GAS}))*"
)

_PHONE = re.compile(
    r"(?:\+|\b(?:tel\w*|cel\w*|movil|phone|call|llam\w+)\D{0,8})\d[\d ()-]{3,}\d|\d(?:[ -]?\d){6,}"
)
_CLOCK = re.compile(r"\d{1,2} ?[:h] ?\d\d\b(?: ?[ap]\.? ?m\b)?|\b\d{1,2}/\d{1,2}\b(?:/\d{2,4})?")
_HOUR = re.compile(r"\b(?:las?|at|by|until|since|from) \d|\d ?(?:[ap]\.? ?m|h|hrs?|horas?|hours?|o.?clock)\b")
_GLUED = re.compile(rf"\b{_any_of(_STOCK_WORDS)}(?=\d)|(?<=\d){_any_of(_STOCK_WORDS)}\b")
_MISTYPED = re.compile(r"(?<![a-z\d])(?=[oli]*\d)[\doli]+(?![a-z\d])")
_NUMBER = re.compile(r"(?<![\d.,])\d{1,2} \d{3}(?![\d.,]*\d)|[.,]?\d+(?:[.,']\d+)*")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?:([., '])\d{3})(?:\1\d{3})*")
_MINUS = re.compile(r"(?:^|[^\w\s]|(?<=[^\d\s]) )[-−–—]\d|^[-−–—] \d")
MOST_DIGITS = 6


def read_count(text: str, commanded: bool = False) -> Reading:
    """`commanded` says that the text followed `/stock`."""
    text = fold(_GLUED.sub(r" \g<0> ", fold(text)))
    text = _MISTYPED.sub(lambda token: _repaired(token[0]), text)
    if not any(map(str.isnumeric, text)):
        return _read_words(text, commanded)
    counted = _CLOCK.sub(" ", _PHONE.sub(" ", text))
    tokens = _NUMBER.findall(counted)
    numbers = [_whole(token) for token in tokens]
    if any(c.isnumeric() and not c.isdecimal() for c in text):
        return Reading("fraction")
    if not tokens:
        return Reading("no_number" if commanded or _STOCK_WORD.search(text) else "chatter")
    if len(tokens) > 1 or counted != text:
        return _offer(numbers + _parts(tokens))
    return _read_single(text, tokens[0], numbers[0], commanded)


def _repaired(token: str) -> str:
    """Not in "80o90", where the o is Spanish for "or"."""
    return (
        token.replace("o", " o ")
        if re.fullmatch(r"\d{2,}o\d{2,}", token)
        else token.translate(str.maketrans("oli", "011"))
    )


def _whole(token: str) -> int | None:
    """None for a fraction."""
    token = re.sub(r"[.,]00?$", "", token)
    if not (token.isdigit() or _THOUSANDS.fullmatch(token)):
        return None
    return int(re.sub(r"\D", "", token).lstrip("0")[: MOST_DIGITS + 1] or 0)


def _parts(tokens: list[str]) -> list[int | None]:
    return [int(part) for token in tokens if " " in token for part in token.split()]


def _offer(numbers: list[int | None]) -> Reading:
    fit = tuple(dict.fromkeys(n for n in numbers if n is not None and n < 10**MOST_DIGITS))
    return Reading("unsure", fit[:6]) if fit else Reading("no_number")


def _read_single(text: str, token: str, number: int | None, commanded: bool) -> Reading:
    before, after = text.split(token, 1)
    is_bare = not re.search(r"[a-z]", _FILLER.sub("", before + after))
    is_about_stock = commanded or is_bare or _STOCK_WORD.search(text)
    if _MINUS.search(text) and is_about_stock:
        return Reading("negative")
    if number is None:
        return Reading("fraction" if is_about_stock else "chatter")
    if number >= 10**MOST_DIGITS:
        return Reading("too_large")
    if re.fullmatch(r"\d\d \d{3}", token):  # "80 100" is likelier two counts than eighty thousand
        return _offer([*_parts([token]), number])
    stray_word = re.match(rf"(?! ?{_MAY_FOLLOW}\b) ?[^\W\d]", after)
    glued = re.search(r"[^\W\d]$", before)
    doubtful = stray_word or glued or any(p.search(text) for p in (_DOUBTFUL_SIGN, _DOUBTFUL_WORD, _HOUR))
    return Reading("sure" if is_about_stock and not doubtful else "unsure", (number,))


def _read_words(text: str, commanded: bool) -> Reading:
    gist = " ".join(re.findall(r"\w+", _FILLER.sub(" ", text)))
    if _NONE_LEFT.fullmatch(gist) or (
        commanded and gist in ("nada", "ninguno", "none", "nothing", "empty", "vacio")
    ):
        return Reading("unsure" if "?" in text else "sure", (0,))
    if commanded or re.fullmatch(r"stock|existencias?|(?:tengo|tenemos|quedan) \w+(?: cilindros)?", gist):
        return Reading("no_number")
    return Reading("chatter" if gist else "courtesy")
