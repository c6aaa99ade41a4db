"""A problem from the files named on the command line: one JSON file, or spreadsheets."""

import json
import sys
from pathlib import Path

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from bot.cli.common import spreadsheets
from bot.depot import names
from bot.language import Refusal, lines
from bot.parsing import words
from bot.sheets.files import problem_from_sheets, read_files, remarks
from planner import Problem
from storage.sheets import MOST_BYTES, Known

MOST_FAULTS = 20


def read_problem(paths: list[Path], depot: str | None) -> tuple[Problem, list[str]]:
    """Also returns the stations left out for having no place."""
    point = words.point(depot) if depot else None
    if depot and not point:
        raise Refusal(lines("--depot takes the depot's latitude and longitude, such as 20.0,-75.87"))
    files = spreadsheets(paths)
    if not any(
        name.lower().endswith(".json") or content.lstrip(b"\xef\xbb\xbf \r\n\t")[:1] == b"{"
        for name, content in files
    ):
        sheets = read_files(files, Known(depot=point))
        if ignored := remarks(sheets):
            print(ignored, file=sys.stderr)
        return problem_from_sheets(sheets, point)
    if len(paths) > 1 or depot:
        raise Refusal(
            lines("A JSON problem is complete in itself: give it alone, with no other file and no --depot.")
        )
    return _from_json(paths[0], files[0][1]), []


def _from_json(path: Path, start: bytes) -> Problem:
    content = start if len(start) <= MOST_BYTES else path.read_bytes()  # a large km table is no fault here
    try:
        return Problem.model_validate(json.loads(content))
    except ValidationError as error:
        faults = names.listing(map(_fault, error.errors()), MOST_FAULTS, "\n")
        raise Refusal(lines(f"{path} is not a valid problem:", faults)) from None
    except UnicodeDecodeError:
        raise Refusal(lines(f"{path} is not in UTF-8. Save it again in that encoding.")) from None
    except (ValueError, RecursionError) as error:
        raise Refusal(lines(f"{path} is not valid JSON: {error}")) from None


def _fault(error: ErrorDetails) -> str:
    field = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in error["loc"]).lstrip(".")
    given = f" (found {error['input']!r:.40})" if isinstance(error["input"], str | int | float) else ""
    message = error["msg"].removeprefix("Value error, ").removeprefix("Input ")
    return f"  {field}: {message}{given}" if field else f"  {message}"
