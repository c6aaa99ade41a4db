"""A problem from the files named on the command line: one JSON file, or spreadsheets."""

import json
import os
import sys
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path

import numpy as np
from pydantic import ValidationError
from pydantic_core import ErrorDetails

from bot.cli.common import say, spreadsheets
from bot.cli.sheets import read_asking
from bot.depot import names
from bot.importing.files import problem_from_sheets, remarks
from bot.language import Refusal, Text, _, joined, lines
from bot.parsing import words
from planner import Problem
from storage.sheets import MOST_BYTES, Known, Told
from storage.sheets.cells.maps import is_geojson
from storage.sheets.limits import MOST_STATIONS

MOST_FAULTS = 20
MOST_JSON_STATIONS = 25_000  # a table of 5 GB
MOST_JSON_CONTAINERS = 300_000  # a dozen for each station
BYTES_PER_PAIR = 8  # in the table of distances, which no planner can do without


def read_problem(paths: list[Path], depot: str | None, told: Told) -> tuple[Problem, list[str]]:
    """The problem in those files, and the stations left out of it for having no place."""
    point = words.point(depot) if depot else None
    if depot and not point:
        raise Refusal(_("--depot takes the depot's latitude and longitude, such as 20.0,-75.87"))
    files = spreadsheets(paths)
    if not any(_is_problem(name, content) for name, content in files):
        known = Known(depot=point, needs_stock=True)
        sheets, _answers = read_asking(files, known, told)
        if ignored := remarks(sheets):
            say(ignored, err=True)
        return problem_from_sheets(sheets, point, known.today + timedelta(1))
    if len(paths) > 1 or depot:
        raise Refusal(
            _("A JSON problem is complete in itself: give it alone, with no other file and no --depot.")
        )
    return _from_json(paths[0], files[0][1]), []


def _is_problem(name: str, content: bytes) -> bool:
    is_json = name.lower().endswith(".json") or content.lstrip(b"\xef\xbb\xbf \r\n\t")[:1] == b"{"
    return is_json and (b'"trucks"' in content or not is_geojson(content))


def _from_json(path: Path, start: bytes) -> Problem:
    """`start` is the whole file, unless that is over MOST_BYTES: a large km table is no fault here."""
    _measure(path, start)
    given = _parsed(path, start if len(start) <= MOST_BYTES else path.read_bytes())
    if isinstance(given, dict) and isinstance(stations := given.get("stations"), list):
        _require_room(path, len(stations))
    try:
        return Problem.model_validate(given)
    except ValidationError as error:
        faults = names.listing(map(_fault, error.errors()), MOST_FAULTS, "\n")
        raise Refusal(lines(_("{path} is not a valid problem:", path=path), faults)) from None


def _measure(path: Path, start: bytes) -> None:
    """Refuses a file that is past a limit without parsing it, which could take gigabytes."""
    stations = containers = 0
    for block in _blocks(path, start):
        stations += block.count(b'"daily_use"')
        containers += block.count(b"[") + block.count(b"{")
    if stations > MOST_JSON_STATIONS:
        _require_room(path, stations)
    if containers > MOST_JSON_CONTAINERS:
        raise Refusal(
            _(
                "{path} has too many lists and braces: the limit is {most}.",
                path=path,
                most=MOST_JSON_CONTAINERS,
            )
        )


def _blocks(path: Path, start: bytes) -> Iterator[bytes]:
    yield start
    if len(start) > MOST_BYTES:
        with path.open("rb") as file:
            file.seek(len(start))
            while block := file.read(MOST_BYTES):
                yield block


def _parsed(path: Path, content: bytes) -> object:
    try:
        return json.loads(content)
    except UnicodeDecodeError:
        cause = _("{path} is not in UTF-8. Save it again in that encoding.", path=path)
    except json.JSONDecodeError as error:
        cause = _(
            "{path} is not valid JSON: look at line {line}, column {column}.",
            path=path,
            line=error.lineno,
            column=error.colno,
        )
    except RecursionError:
        cause = _(
            "{path} has lists or braces nested too deeply. A problem needs only a few levels.", path=path
        )
    except ValueError:
        cause = _("{path} has a number with too many digits.", path=path)
    raise Refusal(cause)


def _require_room(path: Path, stations: int) -> None:
    """Memory grows with the square of the stations, so a small computer has a lower limit."""
    if stations > MOST_JSON_STATIONS:
        cause = _(
            "{path} has too many stations: {n}. The limit is {most}.",
            path=path,
            n=stations,
            most=MOST_JSON_STATIONS,
        )
    elif stations > MOST_STATIONS and not _can_hold(BYTES_PER_PAIR * stations**2):
        cause = _("{path} has too many stations for this computer's memory: {n}.", path=path, n=stations)
    else:
        return
    raise Refusal(joined(" ", [cause, _("Split it into smaller problems, one for each region.")]))


def _can_hold(size: int) -> bool:
    try:
        np.empty(size, np.uint8)  # reserved and never touched, so it costs nothing
    except MemoryError:
        return False
    return sys.platform == "win32" or size < os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")


def _fault(error: ErrorDetails) -> Text:
    field = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in error["loc"]).lstrip(".")
    is_shown = isinstance(error["input"], str | int | float)
    given = _("(found {value})", value=repr(error["input"])[:40]) if is_shown else None
    return joined(" ", [f"  {field}:" if field else " ", _complaint(error), given])


def _complaint(error: ErrorDetails) -> Text | str:
    """The common ones are translated; the rest are as pydantic or the planner words them."""
    limit = next(iter(error.get("ctx", {}).values()), None)
    whole, number = _("should be a whole number"), _("should be a number")
    return {
        "missing": _("Field required"),
        "int_parsing": whole,
        "int_type": whole,
        "int_from_float": whole,
        "float_parsing": number,
        "float_type": number,
        "model_type": _("should be a set of fields between braces"),
        "tuple_type": _("should be a list"),
        "list_type": _("should be a list"),
        "string_type": _("should be text between quotation marks"),
        "bool_type": _("should be true or false"),
        "bool_parsing": _("should be true or false"),
        "greater_than": _("should be greater than {limit}", limit=limit),
        "greater_than_equal": _("should be greater than or equal to {limit}", limit=limit),
        "less_than_equal": _("should be less than or equal to {limit}", limit=limit),
    }.get(error["type"]) or error["msg"].removeprefix("Value error, ").removeprefix("Input ")
