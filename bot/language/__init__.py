"""Sentences that are written once, in English, and put into a language only when their reader is known."""

import gettext
import io
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date, datetime, time
from functools import cache, lru_cache
from importlib.resources import files
from typing import Literal

from babel.dates import format_date
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po
from babel.numbers import format_decimal

Language = Literal["es", "en"]
LANGUAGES: tuple[Language, ...] = ("es", "en")


@dataclass(frozen=True)
class Text:
    render: Callable[[Language], str]

    def __str__(self) -> str:
        return self.render("en")


class Refusal(Exception):
    """Bad input. Its text names the cause and the cure, in the chat or on the terminal."""

    def __init__(self, text: Text) -> None:
        super().__init__(text)
        self.text = text


def _(message: str, /, **values: object) -> Text:
    """A sentence with its values filled in, to be put into its reader's language later."""
    return Text(lambda language: _fill(_catalogue(language).gettext(message), values, language))


def ngettext(one: str, many: str, n: int, /, **values: object) -> Text:
    """A sentence that agrees with a count, which is `{n}` in both forms."""
    values["n"] = n
    return Text(lambda language: _fill(_catalogue(language).ngettext(one, many, n), values, language))


def joined(separator: str, parts: Iterable[object]) -> Text:
    """The parts as one text, leaving out any that is None."""
    kept = [part for part in parts if part is not None]
    return Text(lambda language: separator.join(spell(part, language) for part in kept))


def lines(*parts: object) -> Text:
    """The parts on a line each, leaving out any that is None."""
    return joined("\n", parts)


def spell(value: object, language: Language) -> str:
    """A value as that language writes it. Whole numbers stay ungrouped: 1.200 is 1.2 to somebody."""
    match value:
        case Text():
            return value.render(language)
        case float():
            return format_decimal(value, "0.#", locale=language)
        case datetime() | time():
            return f"{value:%H:%M}"
        case date():
            return _spell_date(value, language)
        case _:
            return str(value)


@lru_cache(maxsize=64)
def _spell_date(day: date, language: Language) -> str:
    # In Spanish, "mar" for Tuesday reads as the sea.
    return format_date(day, "EEEE d MMM" if language == "es" else "EEE d MMM", locale=language)


def _fill(template: str, values: dict[str, object], language: Language) -> str:
    return template.format_map({name: spell(value, language) for name, value in values.items()})


@cache
def _catalogue(language: Language) -> gettext.NullTranslations:
    """Compiled on first use, so that no build step can leave a stale `.mo` behind."""
    catalogue = gettext.NullTranslations()
    folder = files(__name__) / language
    for source in sorted(folder.iterdir(), key=str) if folder.is_dir() else ():
        compiled = io.BytesIO()
        write_mo(compiled, read_po(io.BytesIO(source.read_bytes()), locale=language))
        catalogue.add_fallback(gettext.GNUTranslations(io.BytesIO(compiled.getvalue())))
    return catalogue
