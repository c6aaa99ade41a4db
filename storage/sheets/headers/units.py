"""Units and periods, in a header or in a title: each is converted, or else it marks its column as flawed."""

import calendar
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Literal, NamedTuple

from storage.sheets.grid import words
from storage.sheets.headers.vocabulary import (
    AVERAGE,
    CLOSING,
    CYLINDER,
    CYLINDERS,
    DAILY,
    FIELDS,
    FULL,
    OPENING,
    QUANTITIES,
    ColumnMeaning,
    Field,
    says,
)
from storage.sheets.values.dates import MONTHS, split_date

OPENING_RANK = 2  # of a stock column that tells how a period began


class Caption(NamedTuple):
    """Words near a table that may give its unit or its date."""

    text: str
    source: Literal["title", "above", "file", "footnote"] = "title"  # “above” heads an earlier table


def _each(groups: dict[str, float]) -> dict[str, float]:
    return {word: value for group, value in groups.items() for word in group.split()}


_DAYS = _each(
    {
        "dias days d": 1,
        "semana semanas semanal semanales sem week weeks weekly": 7,
        "decena decenal": 10,
        "quincena quincenas quincenal quincenales": 15,
        "mes meses mensual mensuales month months monthly": 30,
        "bimestre bimestral": 60,
        "trimestre trimestral trimestrales quarter quarterly": 90,
        "semestre semestral": 180,
        "ano anos anual anuales year years yearly annual": 365,
    }
)
_SCALES: dict[Field, dict[str, float]] = {
    "km": _each(
        {
            "km kms kilometros kilometro kilometre kilometer kilometres kilometers kilometraje": 1,
            "m mt mts metro metros metre meter metres meters": 0.001,
            "mi milla millas mile miles": 1.609344,
            "ft feet pies": 0.0003048,
            "yd yds yards yardas": 0.0009144,
        }
    ),
    "minutes": _each(
        {
            "min mins minuto minutos minute minutes": 1,
            "h hh hr hrs hs hora horas hour hours": 60,
            "s seg segs segundo segundos sec secs second seconds": 1 / 60,
        }
    ),
    "cover_days": _DAYS | _each({"h horas hours": 1 / 24}),
}
_NOT_CYLINDERS = (
    "kg kgs kilo kilos kilogramos t tn tm ton tons tonelada toneladas tonnes lb lbs libras quintales qq "
    "l lt lts litro litros litres liters gal galones gallons m3 pesos peso cup cuc mlc usd mn mp eur euros "
    "dolares dollars importe valor costo cost porciento percent miles mil cientos docenas thousands "
    "paletas pallets jaulas cajas"
)
_UNITS = {*_NOT_CYLINDERS.split(), *_DAYS, *_SCALES["km"], *_SCALES["minutes"]}
OF_ROADS: tuple[Field, ...] = ("km", "minutes")
_WINDOW = "ultimo ultimos ultima ultimas last cada"
_SUMMED = "total totales acumulado acumulados acumulada acumuladas"
_SIGNS = str.maketrans({"$": " pesos ", "€": " euros ", "%": " porciento ", "#": " no "})
_SIZE = re.compile(rf"\b({CYLINDER.replace(' ', '|')}) (de |of )?\d+ (kg|lb|lbs|libras)\b")
_LITRES = "(l|lt|lts|litros?|litres?|liters?)"
_FUEL = {
    re.compile(rf"\b{_LITRES} ((por|per|x|cada) )*100 kms?\b"): (1, False),
    re.compile(rf"\b(kms?|kilometros) ((por|per|x) )?{_LITRES}\b"): (100, True),
    re.compile(rf"\b{_LITRES} ((por|per|x) )?km\b"): (100, False),
}
_MOVEMENTS = "entregas entregado entregados entradas despachos pedidos deliveries delivered orders plan"


def terms(text: str) -> list[str]:
    """Its words, less those that only look like units or fields: “balitas de 10 kg”, “punto de venta”."""
    said = re.sub(r"(?<=\d)(?=[a-z])", " ", " ".join(words(text.translate(_SIGNS))))
    said = re.sub(r"\b(puntos?) (de )?ventas?\b|\bpoints? of sale\b", "punto", said)
    return _SIZE.sub(r"\1", said).split()


def is_unit(word: str) -> bool:
    """Whether the word tells a unit or a period, of any field."""
    return word in _UNITS or word in MONTHS or says([word], f"{_WINDOW} {_SUMMED}") or word.isdigit()


def is_unit_of(field: Field, word: str) -> bool:
    """Whether the word is a unit that can be converted to the field's own."""
    return word in _SCALES[field]


def is_foreign(text: str) -> bool:
    """Whether it names a unit that is not cylinders."""
    return says(terms(text), _NOT_CYLINDERS)


def fuel(said: Sequence[str]) -> ColumnMeaning | None:
    """A truck's consumption, if the words give a unit of it."""
    for pattern, (scale, inverse) in _FUEL.items():
        if found := pattern.search(" ".join(said)):
            return ColumnMeaning("litres_per_100km", scale=scale, inverse=inverse, words=found[0])
    return None


def measured(field: Field, said: Sequence[str], strange: Sequence[str], day: str) -> ColumnMeaning:
    """The unit or the flaw of a column of figures. `strange` are the words that are not the field's own."""
    understood = _DAYS if field == "daily_use" else _SCALES.get(field, {})
    if foreign := [word for word in strange if word in _UNITS and word not in understood]:
        return ColumnMeaning(field, flaw="unit", words=" ".join(foreign))

    if field == "daily_use":
        found = _per_day(said, day)
        strange = [word for word in strange if not is_unit(word)]
    elif field in _SCALES:
        found = _scaled(field, said)
        strange = [word for word in strange if word not in understood and word != "mm"]  # as in hh:mm
    elif says(said, OPENING):
        found = ColumnMeaning(field, OPENING_RANK, day=day)
    else:
        found = ColumnMeaning(field, 0 if says(said, f"{FULL} {CLOSING}") else 1, day=day)

    has_odd_date = bool(day) and field not in ("stock", "empties", "daily_use")
    if not found.flaw and (strange or has_odd_date):
        return replace(found, flaw="word", words=" ".join(strange) or day)
    return found


def _scaled(field: Field, said: Sequence[str]) -> ColumnMeaning:
    named = [word for word in said if word in _SCALES[field]]
    scales = {_SCALES[field][word] for word in named}
    if len(scales) > 1:
        return ColumnMeaning(field, flaw="unit", words=" ".join(named))
    scale = scales.pop() if scales else 1
    return ColumnMeaning(field, rank=scale != 1, scale=scale, words=" ".join(named))


def _per_day(said: Sequence[str], day: str) -> ColumnMeaning:
    """The period of some sales. “Promedio (30 días)” may be of a day or of all thirty, so it is flawed."""
    spans = _spans(said)
    if says(said, DAILY) and not any(text.endswith((" d", " day", " dia")) for text in spans):
        return ColumnMeaning("daily_use", words="daily")
    in_spans = " ".join(spans).split()
    has_stray_number = any(word.isdigit() and word not in in_spans for word in said)
    if not spans and not day and not has_stray_number:
        if summed := [word for word in said if says([word], f"{_WINDOW} {_SUMMED}")]:
            return ColumnMeaning("daily_use", flaw="period", words=" ".join(summed))
        return ColumnMeaning("daily_use", rank=1)

    period = " ".join(spans) or day or " ".join(filter(str.isdigit, said))
    unclear = ColumnMeaning("daily_use", flaw="period", words=period)
    if len(spans) != 1 or day or spans[period] == 0:
        return unclear
    if has_stray_number and period not in MONTHS:  # beside a month it is the year
        return unclear
    if says(said, AVERAGE) and (period[0].isdigit() or period in MONTHS or says(said, _WINDOW)):
        return unclear
    return ColumnMeaning("daily_use", rank=1 + round(spans[period]), scale=1 / spans[period], words=period)


def selling_days_in(days: int, a_week: int) -> float:
    """How many selling days a period holds. “6 días” or “26 días” counts selling days already."""
    is_of_the_calendar = days in (7, 10, 14, 15, 21) or days >= 28
    if is_of_the_calendar:
        return days * a_week / 7
    return days


def _spans(said: Sequence[str]) -> dict[str, float]:
    """Each length of time that is named, in days."""
    spans: dict[str, float] = {}
    said = [word for word in said if word not in ("mes", "month") or MONTHS.keys().isdisjoint(said)]
    for before, word in pairwise(["", *said]):
        if before.isdecimal() and len(before) < 4 and (word in _DAYS or word in ("day", "dia")):
            spans[f"{before} {word}"] = int(before) * _DAYS.get(word, 1)
        elif word in MONTHS:
            spans[word] = calendar.monthrange(2001, MONTHS[word])[1]
        elif word in _DAYS and word != "d":
            spans[word] = _DAYS[word] if _DAYS[word] > 1 else 0  # “días”, but not how many
    return spans


def under(found: ColumnMeaning, header: str, captions: Sequence[Caption]) -> ColumnMeaning:
    """A header's meaning in the light of its captions, the nearest of which is first.

    A title speaks for the quantities that it names, or for all if it names none.
    """
    if found.field not in QUANTITIES:
        return found
    for caption in captions:
        if found.flaw:
            break
        said = terms(split_date(caption.text)[0])
        named = [f for f in QUANTITIES if f != "units" and not set(said).isdisjoint(FIELDS[f].keys)]
        is_footnote = caption.source == "footnote"
        is_starred = is_footnote and "*" in header and caption.text.startswith("*")
        if found.field in named or caption.source == "title" or is_starred:
            titled = _titled(found, terms(split_date(header)[0]), caption.text, said, named)
            if is_footnote and not titled.flaw and titled != found:  # it may be a mere comment
                return replace(found, flaw="word", words=caption.text)
            found = titled
    return found


def _titled(
    found: ColumnMeaning, header: list[str], title: str, said: list[str], named: Sequence[Field]
) -> ColumnMeaning:
    if found.field == "stock" and "empties" in named and not says([*said, *header], FULL):
        return replace(found, field="empties")
    if not header and found.field not in named and ("daily_use" in named or says(said, _MOVEMENTS)):
        return replace(found, flaw="word", words=title)  # a column per day, but not of stock
    if named and found.field not in named:
        return found
    if found.field in CYLINDERS and not says(header, CYLINDER) and _gives_foreign_unit(title, bool(named)):
        return replace(found, flaw="unit", words=title)
    if found.words or found.field not in ("daily_use", "km", "minutes"):
        return found
    if found.field != "daily_use":
        return _scaled(found.field, _announced(title))
    return _titled_use(found, title, said, bool(named))


def _titled_use(found: ColumnMeaning, title: str, said: list[str], is_named: bool) -> ColumnMeaning:
    """A column of sales, with the period that its title gives.

    A month may only date the list, and “Informe mensual” need not be of monthly figures.
    """
    unclear = replace(found, flaw="period", words=title)
    is_of_a_year = any(re.fullmatch(r"20\d\d", word) for word in said)
    counted = " ".join(_spans(said)).split()
    said = [word for word in said if word in counted or not word.isdigit()]
    if not is_named:
        said = [word for word in said if word not in MONTHS]

    if _spans(said):
        titled = _per_day(said, "")
        if titled.flaw or not is_named or titled.words in MONTHS:
            return unclear
        return titled
    if says(said, DAILY):
        return found
    without_first_date, _first_date = split_date(title)
    _rest, second_date = split_date(without_first_date)
    if second_date or re.search(r"\d (al|to) \d", " ".join(terms(title))):
        return unclear
    if is_named and (is_of_a_year or says(said, _SUMMED)):
        return unclear
    return found


def _gives_foreign_unit(title: str, is_named: bool) -> bool:
    plain = [word for word in terms(title) if is_named and len(word) > 1]
    return says([*_announced(title), *plain], _NOT_CYLINDERS)


def _announced(title: str) -> list[str]:
    """The words that stand where a unit would: “en kg”, “UM: kg”, “(kg)”."""
    said = terms(title)
    after = [w for before, w in pairwise(said) if before in ("en", "in", "um", "m", "medida")]
    return after + [word for aside in re.findall(r"\((.*?)\)", title) for word in terms(aside)]


def of_square(captions: Sequence[Caption]) -> ColumnMeaning:
    """Whether a square table holds km or minutes, and in what unit. The nearest caption decides."""
    field: Field | None = None
    for number, caption in enumerate(captions):
        is_nearest = number == 0
        said = terms(caption.text)
        unclear = ColumnMeaning("km", flaw="unit", words=caption.text)
        named = [f for f in OF_ROADS if says(said, " ".join(FIELDS[f].keys))]
        unit_words = [*_announced(caption.text), *(word for word in said if len(word) > 2 or is_nearest)]
        given = [_scaled(f, unit_words) for f in OF_ROADS if says(unit_words, " ".join(_SCALES[f]))]

        if given:
            if says(said, "cientos decenas hundreds thousands"):
                return unclear
            if len(given) == 1 and field in (None, given[0].field):
                return replace(given[0], words=caption.text)
        else:
            has_strange_aside = is_nearest and named and re.search(r"\(.+\)", caption.text)
            if has_strange_aside or (field is None and _gives_foreign_unit(caption.text, is_nearest)):
                return unclear
        if field is None and len(named) == 1:
            field = named[0]
    return ColumnMeaning(field or "km")
