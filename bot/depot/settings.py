"""The depot's settings: what they are, and how each is typed and shown."""

import difflib
import re
from collections.abc import Callable
from datetime import time
from typing import Annotated, Any, NamedTuple

from pydantic import Field, ValidationError

from bot.depot.zones import zone_name
from bot.language import Language, Refusal, Text, _
from bot.parsing import words
from planner.plan import Method, Policy
from planner.problem import Latitude, Longitude, Positive, Terms

Weekday = Annotated[int, Field(ge=0, le=6)]
MinutesBefore = Annotated[int, Field(ge=1, le=20 * 60)]


class Settings(Terms):
    shift_minutes: Annotated[Positive, Field(le=24 * 60)] | None = 480
    cutoff: time = time(18)
    departure: time = time(7)
    timezone: str = "America/Havana"
    working_days: Annotated[tuple[Weekday, ...], Field(min_length=1)] = tuple(range(7))
    reminders: tuple[MinutesBefore, ...] = (120, 30)
    language: Language = "es"
    method: Method = "search"
    policy: Policy = "top-up"
    seconds: Annotated[float, Field(ge=0, le=600)] = 10
    depot: tuple[Latitude, Longitude] | None = None
    osrm_url: Annotated[str, Field(pattern=r"^https?://\S+$")] | None = None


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


_number = words.decimal
KEYS = {
    "cutoff": Key("corte", words.clock_time, _("time at which the plan is made"), "18:00"),
    "departure": Key("salida", words.clock_time, _("time at which the trucks leave"), "07:00"),
    "timezone": Key("zona", zone_name, _("time zone"), "America/Havana"),
    "working_days": Key("dias", words.weekdays, _("days on which the trucks go out"), "mon-sat"),
    "reminders": Key("avisos", _minutes_before, _("reminders, in minutes before the cutoff"), "120,30"),
    "language": Key("idioma", words.fold, _("the depot's language, es or en"), "es"),
    "depot": Key("deposito", words.point, _("the depot's latitude and longitude"), "20.0,-75.87"),
    "cover_days": Key("cobertura", _number, _("days of use that each station should hold"), "3"),
    "method": Key("metodo", words.fold, _("search or cascade"), "search"),
    "policy": Key("politica", words.fold, _("top-up or look-ahead"), "top-up"),
    "seconds": Key("segundos", _number, _("seconds of route search, up to 600"), "10"),
    "shift_minutes": Key("jornada", _number, _("minutes until every truck is back, or none"), "480"),
    "depot_stock": Key("disponible", words.whole_number, _("cylinders to give each day, or none"), "2000"),
    "selling_hours": Key("horas_venta", _number, _("hours of selling a day, up to 24"), "10"),
    "stop_minutes": Key("parada", _number, _("minutes at each stop"), "15"),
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
    names = {name: key for key, about in KEYS.items() for name in (key, about.spanish)}
    name = words.fold(typed).replace("-", "_")
    if name in names:
        return names[name]
    near = difflib.get_close_matches(name, names, 3) or KEYS
    raise Refusal(_("There is no setting “{typed}”. Try: {names}.", typed=typed, names=", ".join(near)))


def name_of(key: str) -> Text:
    return Text(lambda language: KEYS[key].spanish if language == "es" else key)


def changed(settings: Settings, key: str, typed: str) -> Settings:
    value = KEYS[key].read(typed.strip())
    if words.fold(typed) in words.NOTHING and value != ():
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
    template = _(
        "“{typed}” does not fit {key}: {meaning}. For example: {example}",
        typed=typed,
        key=key,
        meaning=KEYS[key].meaning,
        example=KEYS[key].example,
    )
    return Refusal(template)


def shown(settings: Settings, key: str, language: Language = "en") -> str:
    """In a form that can be typed back."""
    value: Any = getattr(settings, key)
    if key == "working_days":
        return ",".join(words.WEEKDAYS[day][language == "es"][:3] for day in value)
    match value:
        case None | ():
            return "ninguno" if language == "es" else "none"
        case tuple():
            return ",".join(map(str, value))
        case time():
            return value.isoformat("seconds" if value.second else "minutes")
        case _:
            return f"{value:.10g}" if isinstance(value, float) else str(value)
