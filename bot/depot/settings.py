"""The depot's settings: what they are, and how each is typed and shown."""

import difflib
import re
from collections.abc import Callable, Iterable
from datetime import time
from typing import Annotated, Any, NamedTuple

from pydantic import Field, ValidationError

from bot.depot.zones import zone_name
from bot.language import Language, Refusal, Text, _, joined
from bot.parsing import words
from planner.plan import Method, Policy
from planner.problem import Amount, Capacity, Days, Latitude, Longitude, Positive, Terms

Weekdays = Annotated[tuple[Annotated[int, Field(ge=0, le=6)], ...], Field(min_length=1)]
MinutesBefore = Annotated[int, Field(ge=1, le=20 * 60)]


class Settings(Terms):
    shift_minutes: Annotated[Positive, Field(le=24 * 60)] | None = 480
    cutoff: time = time(18)
    departure: time = time(7)
    timezone: str = "America/Havana"
    working_days: Weekdays = tuple(range(7))
    selling_days: Weekdays = tuple(range(7))
    reminders: tuple[MinutesBefore, ...] = (120, 30)
    language: Language = "es"
    method: Method = "search"
    policy: Policy = "top-up"
    seconds: Annotated[float, Field(ge=0, le=600)] = 10
    depot: tuple[Latitude, Longitude] | None = None
    osrm_url: Annotated[str, Field(pattern=r"^https?://\S+$")] | None = None
    approval: bool = False
    weekly_report: bool = True
    dawn_gas: bool = False
    # These are fields of a problem too, where they default to having no effect.
    least_drop: Capacity = 10
    stop_km: Amount = 0.5
    even_work: bool = True
    unit_minutes: Annotated[Amount, Field(le=60)] = 0
    fuel_litres: Amount | None = None
    longest_wait_days: Days = 7


# Each value's spellings. The first is shown in English and the second in Spanish.
_SPELLINGS: dict[str | bool, tuple[str, ...]] = {
    True: ("on", "sí", "yes", "true", "1", "activado", "activada", "activar"),
    False: ("off", "no", "false", "0", "desactivado", "desactivada", "desactivar", *words.NOTHING),
    "es": ("es", "es", "español", "spanish"),
    "en": ("en", "en", "inglés", "english"),
    "search": ("search", "búsqueda"),
    "cascade": ("cascade", "cascada"),
    "top-up": ("top-up", "completar", "top up"),
    "look-ahead": ("look-ahead", "previsión", "look ahead"),
}


def _one_of(*values: str | bool) -> Callable[[str], object]:
    meant = {words.fold(spelling): value for value in values for spelling in _SPELLINGS[value]}
    return lambda typed: meant.get(words.fold(typed))


read_switch = _one_of(True, False)


def _minutes_before(text: str) -> tuple[int, ...] | None:
    if words.fold(text) in words.NOTHING:
        return ()
    parts = re.split(r"[, ]+", text)
    return tuple(sorted(set(map(int, parts)), reverse=True)) if all(map(str.isdecimal, parts)) else None


class Key(NamedTuple):
    spanish: str
    read: Callable[[str], object]  # None when it cannot be read
    meaning: Text
    example: str


def _minutes(text: str) -> float | None:
    amount, _space, unit = words.fold(text).partition(" ")
    per_unit = {"": 1, "min": 1, "minutos": 1, "minutes": 1, "h": 60, "hora": 60, "horas": 60, "hours": 60}
    number = words.decimal(amount)
    if number is None or unit not in per_unit:
        return None
    return number * per_unit[unit]


_number = words.decimal
KEYS = {
    "cutoff": Key("corte", words.clock_time, _("time at which the plan is made"), "18:00"),
    "departure": Key("salida", words.clock_time, _("time at which the trucks leave"), "07:00"),
    "timezone": Key("zona", zone_name, _("time zone"), "America/Havana"),
    "working_days": Key("dias", words.weekdays, _("days on which the trucks go out"), "mon-sat"),
    "selling_days": Key("dias_venta", words.weekdays, _("days on which the stations sell"), "mon-sat"),
    "approval": Key("aprobacion", read_switch, _("the plan waits for a dispatcher's yes, on or off"), "on"),
    "weekly_report": Key("informe", read_switch, _("a report every week, on or off"), "off"),
    "reminders": Key("avisos", _minutes_before, _("reminders, in minutes before the cutoff"), "120,30"),
    "language": Key("idioma", _one_of("es", "en"), _("the depot's language, es or en"), "es"),
    "depot": Key("deposito", words.point, _("the depot's latitude and longitude"), "20.0,-75.87"),
    "cover_days": Key("cobertura", _number, _("days of use that each station should hold"), "3"),
    "method": Key("metodo", _one_of("search", "cascade"), _("search or cascade"), "search"),
    "policy": Key("politica", _one_of("top-up", "look-ahead"), _("top-up or look-ahead"), "top-up"),
    "seconds": Key("segundos", _number, _("seconds of route search, up to 600"), "10"),
    "shift_minutes": Key("jornada", _minutes, _("minutes until every truck is back, or none"), "480"),
    "depot_stock": Key("disponible", words.whole_number, _("cylinders to give each day, or none"), "2000"),
    "dawn_gas": Key(
        "gas_al_amanecer", read_switch, _("each day's gas is unknown until you give it, on or off"), "on"
    ),
    "fuel_litres": Key("combustible", words.litres, _("litres of fuel for each day, or none"), "150"),
    "longest_wait_days": Key(
        "espera", words.whole_number, _("most days that a station waits its turn in a shortage"), "7"
    ),
    "least_drop": Key("entrega_minima", words.whole_number, _("smallest part of a split delivery"), "10"),
    "stop_km": Key("km_parada", _number, _("km worth driving to save one stop"), "0.5"),
    "even_work": Key("parejo", read_switch, _("even out the drivers' days, on or off"), "on"),
    "selling_hours": Key("horas_venta", _number, _("hours of selling a day, up to 24"), "10"),
    "stop_minutes": Key("parada", _number, _("minutes at each stop"), "15"),
    "unit_minutes": Key("descarga", _number, _("further minutes for each cylinder unloaded"), "0.1"),
    "reload_minutes": Key("recarga", _number, _("minutes to reload at the depot"), "30"),
    "speed_kmh": Key("velocidad", _number, _("driving speed in km/h"), "30"),
    "detour": Key("rodeo", _number, _("road km per straight-line km"), "1.3"),
    "urgent_slack_minutes": Key(
        "margen", _number, _("extra minutes an urgent station may wait, or none"), "30"
    ),
    "unit_kg": Key("peso", _number, _("kg of a full cylinder"), "20"),
    "osrm_url": Key("osrm", str, _("address of an OSRM road server, or none"), "http://localhost:5000"),
}


def key_named(typed: str) -> str:
    """The setting that was typed, in either language. Refuses with the nearest names."""
    names = {name: key for key, about in KEYS.items() for name in (key, about.spanish)}
    name = re.sub("[- ]", "_", words.fold(typed))
    if name in names:
        return names[name]
    near = dict.fromkeys(names[close] for close in difflib.get_close_matches(name, names, 3)) or KEYS
    offered = joined(", ", map(name_of, near))
    raise Refusal(_("There is no setting “{typed}”. Try: {names}.", typed=typed, names=offered))


def name_of(key: str) -> Text:
    """A setting's name in the reader's language."""
    return Text(lambda language: KEYS[key].spanish if language == "es" else key)


def changed(settings: Settings, key: str, typed: str) -> Settings:
    """The settings with one value typed anew. Refuses one that does not fit."""
    value = KEYS[key].read(typed.strip())
    if words.fold(typed) in words.NOTHING and value not in ((), False):
        value = None
    elif value is None:
        raise _unfit(key, typed)
    try:
        new = Settings.model_validate(dict(settings) | {key: value})
    except ValidationError:
        raise _unfit(key, typed) from None
    if (new.method, new.policy) == ("cascade", "look-ahead"):
        raise Refusal(_("Policy look-ahead needs method search. Change the other setting first."))
    return new


def _unfit(key: str, typed: str) -> Refusal:
    about = KEYS[key]
    template = _(
        "“{typed}” does not fit {key}: {meaning}. For example: {example}",
        typed=typed,
        key=name_of(key),
        meaning=about.meaning,
        example=retold(key, about.example),
    )
    return Refusal(template)


def retold(key: str, english: str) -> Text:
    """A value that was written in English, as an example is or the change log, in the reader's language."""

    def render(language: Language) -> str:
        value = None if english == "none" else KEYS[key].read(english)
        return english if language == "en" else _spelt(key, value, language)

    return Text(render)


def shown(settings: Settings, key: str, language: Language = "en") -> str:
    """A setting's value, in a form that can be typed back."""
    return _spelt(key, getattr(settings, key), language)


def spelt_weekdays(days: Iterable[int], language: Language) -> str:
    """Such as "mon,wed,fri"."""
    return ",".join(words.WEEKDAYS[day][language == "es"][:3] for day in days)


def _spelt(key: str, value: Any, language: Language) -> str:
    match value:
        case None | ():
            return "ninguno" if language == "es" else "none"
        case tuple() if KEYS[key].read is words.weekdays:
            return spelt_weekdays(value, language)
        case tuple():
            return ",".join(map(str, value))
        case bool() | str() if value in _SPELLINGS:
            return _SPELLINGS[value][language == "es"]
        case time():
            return value.isoformat("seconds" if value.second else "minutes")
        case _:
            return f"{value:.10g}" if isinstance(value, float) else str(value)
