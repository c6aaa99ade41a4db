"""Cutting a message into words, figures and marks, and setting aside the numbers that are no quantity."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, timedelta

from babel.dates import get_month_names

from bot.parsing.words import WEEKDAYS, fold
from bot.reading.senses import Sense, Token

LONGEST_AGO = timedelta(days=31)

_MONTHS = list(get_month_names("wide", locale="es").values())
_DAYS_AGO = {"ayer": 1, "aller": 1, "anoche": 1, "yesterday": 1, "antier": 2, "anteayer": 2, "antiel": 2}
_WEEKDAYS = {name: number for number, names in enumerate(WEEKDAYS) for name in names}

# Folding would make these other words: "si" is "if", and "regreso" is yet to happen.
_TOLD_BY_THE_ACCENT = (
    (re.compile(r"\bsí+\b", re.IGNORECASE), "sip"),
    (re.compile(r"\b(?:regresó|viró) con\b", re.IGNORECASE), "volvio con"),
)
_REWRITES = [
    (re.compile(typed), meant)
    for typed, meant in (
        (r"n['’`´]t\b", "nt"),
        (r"(?<=[a-z])['’`´](?=[a-z]| )", " "),
        (r"(?<=\d)o(?=\d\d\b)(?<=\d\do)", " o "),  # 80o90 is "80 or 90"
        (r"(?<=[a-z]ty)-(?=[a-z])", " "),
        (r"\bn[o°º]\.? ?(?=\d)(?<=[.°º])|\bn\.?[o°º]\. (?=\d)|\bn\.?[°º] ?", " #"),
        (
            r"\b(exist|inic|ini|rec|recib|vend|vac|cil|cils|cant|disp|ent|inv|aprox|ant|tel|telf|pda|uds)\.",
            r"\1 ",
        ),
        (r"\b(\d)(?: ?(?:ra|ro|er|era|da|do|[ªº°])|a|ta|to|ma|va|na|st|nd|rd|th)(?![a-z])", r" \1º "),
        (r"\b(?:media|half a) (?:docena|dozen)\b", "6"),
        (r"\b(?:una|a) (?:docena|docenita|dozen)\b", "12"),
        (r"\bun par de (?=bal|cil|llen|vac)", "2 "),
        (r"\b(?:una )?hora y media\b|\ban hour and a half\b", "90 minutos"),
        (r"\bmedia hora\b|\bhalf an hour\b", "30 minutos"),
        (r"\ban hour\b", "1 hour"),
        (r"\b(?:dos|2) docenas\b", "24"),
        (r"\ba hundred\b", "one hundred"),
        (r"\b(\d{1,3}) (?:mil|thousand)\b", r"\g<1>000"),
        (r"(?<=\bno )ay\b|\bay(?= \d)", "hay"),
        (r"\bsalu2\b", "saludos"),
        (r"\b(?:una|a) decena\b", "10"),
        (r"\b(queda|tengo) la ultima\b", r"\1 1"),
        (r"\b(regrese|volvi|vire) vacio\b", r"\1 con 0"),
        (r"\bsin gas:", "vacios:"),
        (r"(?<=[a-z]) ?\+(?! ?\d)", " mas"),
        (r"\bc/g\b|(?<=\d)ll\b", " llenos"),
        (r"\bs/g\b", "vacios"),
        (r"\bde (?:10|20|45|100|diez|veinte) ?(?:kg|kgs|kilos|libras|lbs?)\b|\b10 ?kg\b", " "),
        (r"\b100 ?%", " "),
    )
]
_LETTER_FOR_DIGIT = re.compile(r"(?<![a-z\d])(?:\d[\dol]*|[li]\d*o\d*(?=\d)[\do]*|[li]\d+o)(?![a-z\d])")
_PIECE = re.compile(
    rf"""
      (?P<date>\d{{4}}-\d\d-\d\d | \b\d{{1,2}}[/.-]\d{{1,2}}[/.-](?:20)?2\d\b(?<!\d\d-\d\d-\d\d)
        | \b(?:0\d/\d\d? | [0-3]?\d/0\d)\b
        | (?:(?<=del\ )|(?<=dia\ )|(?<=fecha\ )|(?<=fecha:\ )|(?<=\bel\ )) [0-3]?\d/[01]?\d\b
        | \b[0-3]?\d\ de\ (?:{"|".join(_MONTHS)})\b)
    | (?P<clock>\b[0-2]?\d[:h][0-5]\d(?!\d)(?:\ ?[ap]\.?\ ?m\b\.?|\ horas|\ hrs)?
        | \b[01]?\d(?:\.[0-5]\d)?\ ?[ap]\.?m\b\.? | (?<=las\ )[01]?\d\.[0-5]\d\b)
    | (?P<phone>\+\d[\d\ -]{{6,}} | \d{{7,}} | \b5\ ?\d{{3}}[\ -]\d{{4}}\b
        | \b\d\d(?:[\ -]\d\d){{3}}\b(?<!\d0))
    | (?P<money>[$€]\ ?\d[\d.,]* | \d[\d.,]*\ ?[$€%])
    | (?P<thousands>\b[1-9](?:\d?[.,']|\d\d\.)\d{{3}}(?:[.,']\d{{3}})*(?:[.,]00?)?(?!\d))
    | (?P<fraction>\d+[.,]\d(?!\d)(?<![.,]0) | \d*[½¼¾] | \d+[.,]\d\d(?=\ ?(?:litro|l\b|km))
        | (?<![\w.,])[.,]\d\b | \b0[.,]\d{{3}})
    | (?P<ordinal>\dº)
    | (?P<figure>\d+)(?:[.,]00?(?!\d))?
    | (?P<word>[^\W\d_]+)
    | (?P<dots>\.{{2,}}(?=\ ?\d) | (?<=\w)\.{{2,}}(?=\w))
    | (?P<mark>\S)
    """,
    re.VERBOSE,
)
_MARKS = {
    **dict.fromkeys(":=→>", Sense.COLON),
    **dict.fromkeys("-–—−/|_*()[]", Sense.DASH),
    **dict.fromkeys(".;!?¿¡…", Sense.PERIOD),
    **dict.fromkeys("👍👌✅✔☑🆗", Sense.OKAY),
    **dict.fromkeys("👎❌✖", Sense.NO),
    **dict.fromkeys("'\"“”«»", Sense.PLAIN),
    **dict.fromkeys("+&", Sense.AND),
    **dict.fromkeys("<~", Sense.HEDGE),
    "#": Sense.PLAIN,
}
_MINUS = re.compile(r"(?<![\w.])[-−]$")
_SPACED_THOUSANDS = re.compile(r"(\D*[1-9])[ \u00a0\u202f](\d{3}\D*)")
_LIST_NUMBER = re.compile(r"^\d[.)-] *(?=[^\W\d])", re.MULTILINE)


def pieces(text: str, today: date) -> Iterator[Token]:
    """Each word, figure and mark in turn. Words are left UNKNOWN, for the lexicon to look up."""
    for accented, meant in _TOLD_BY_THE_ACCENT:
        text = accented.sub(meant, text)
    for number, line in enumerate(text.splitlines()):
        if number:
            yield Token("\n", Sense.LINE)
        for match in _PIECE.finditer(_rewritten(fold(line))):
            yield _piece(match, today)


def as_a_clerk_means_it(text: str) -> str:
    """Without the numbers of a form's lines, and with a lone "1 200" joined. A driver's would be stops."""
    if len(_LIST_NUMBER.findall(text)) > 1:
        return _LIST_NUMBER.sub("", text)
    if spaced := _SPACED_THOUSANDS.fullmatch(text):
        return "".join(spaced.groups())
    return text


def _rewritten(line: str) -> str:
    if " " not in line:  # on some keypads a full stop is easier than a space
        line = re.sub(r"(?<=[a-z])\.+(?=\w)|(?<=\d)\.+(?=[a-z])", " ", line)
    for typed, meant in _REWRITES:
        line = typed.sub(meant, line)
    return _LETTER_FOR_DIGIT.sub(lambda found: found[0].translate(str.maketrans("oli", "011")), line)


def _piece(match: re.Match[str], today: date) -> Token:
    text = match[0]
    match match.lastgroup:
        case "figure":
            is_negative = _MINUS.search(match.string, max(0, match.start() - 2), match.start()) is not None
            return Token(text, Sense.FIGURE, value=int(match["figure"][:9]), is_negative=is_negative)
        case "thousands":
            digits = re.sub(r"\D", "", re.sub(r"[.,]00?$", "", text))
            return Token(text, Sense.FIGURE, value=int(digits[:9]))
        case "fraction":
            return Token(text, Sense.FIGURE, value=_fraction(text))
        case "ordinal":
            return Token(text, Sense.ORDINAL, value=int(text[0]))
        case "date":
            return Token(text, Sense.DAY, day=_date(text, today))
        case "clock":
            return Token(text, Sense.PLAIN)
        case "phone" | "money":
            return Token(text, Sense.MATTER)
        case "dots":
            return Token(text, Sense.DASH)
        case "mark":
            return Token(text, _MARKS.get(text, Sense.COMMA))
    if text in _DAYS_AGO:
        return Token(text, Sense.UNKNOWN, day=today - timedelta(_DAYS_AGO[text]))
    if text in _WEEKDAYS:
        return Token(text, Sense.UNKNOWN, day=today - timedelta((today.weekday() - _WEEKDAYS[text]) % 7))
    return Token(text, Sense.UNKNOWN)


def _fraction(text: str) -> float:
    if not text[-1].isdecimal():
        return int(text[:-1] or 0) + 0.5
    return float(text.replace(",", "."))


def _date(text: str, today: date) -> date | None:
    """None unless it is a day of the last month."""
    for number, month in enumerate(_MONTHS, 1):
        text = text.replace(month, str(number))
    parts = [int(part) for part in re.findall(r"\d+", text)]
    if parts[0] > 31:
        parts.reverse()
    day, month_number = parts[:2]
    for year in (today.year, today.year - 1):
        with suppress(ValueError):
            named = date(year, month_number, day)
            if today - LONGEST_AGO <= named <= today:
                return named
    return None
