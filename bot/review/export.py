"""The report for spreadsheets and other programs. Its names are the same in every language."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import fields
from datetime import date
from typing import Any

from bot.review import figures
from bot.review.figures import ESTIMATES, Report
from storage.sheets import write_workbook


def as_json(report: Report) -> bytes:
    content = {
        "from": report.period.first,
        "to": report.period.last,
        "made_at": report.made_at,
        "estimates": ESTIMATES,
        "total": _total(report),
        "punctuality": report.punctuality and vars(report.punctuality),
        "expected_days": report.expected_days and vars(report.expected_days),
    }
    for name, (headers, *rows) in _tables(report).items():
        content[name] = [dict(zip(headers, row, strict=True)) for row in rows]
    text = json.dumps(content, ensure_ascii=False, indent=1, default=lambda moment: moment.isoformat())
    return f"{text}\n".encode()


def as_xlsx(report: Report, notes: Iterable[str]) -> bytes:
    """A sheet for each table, between the totals and the `notes` on what is estimated."""
    totals = {"from": report.period.first, "to": report.period.last, **_total(report)}
    for name, group in (("punctuality", report.punctuality), ("expected_days", report.expected_days)):
        totals |= {f"{name}_{field}": value for field, value in vars(group).items()} if group else {}
    sheets: dict[str, list[list[Any]]] = {
        "total": [
            ["figure", "value", "estimate"],
            *([*pair, pair[0] in ESTIMATES] for pair in totals.items()),
        ],
        **_tables(report),
        "notes": [["note"], *([note] for note in notes)],
    }
    return write_workbook({name: [list(map(_cell, row)) for row in rows] for name, rows in sheets.items()})


def _cell(value: object) -> object:
    """A workbook cannot hold control characters."""
    return "".join(c if c.isprintable() else " " for c in value) if isinstance(value, str) else value


def _total(report: Report) -> dict[str, object]:
    spanned = {name: value for name, value in vars(report.total).items() if not isinstance(value, date)}
    return spanned | {"share_supplied": report.share_supplied}


def _tables(report: Report) -> dict[str, list[list[Any]]]:
    days = _table(figures.Span, report.days, lead=["first"], without="last")
    days[0][0] = "day"
    return {
        "days": days,
        "trucks": _table(figures.TruckFigures, report.trucks, lead=["truck", "name"]),
        "stations": _table(figures.StationFigures, report.stations, lead=["station", "name"]),
        "losses": _table(figures.Loss, report.losses),
        "disputes": _table(figures.Dispute, report.disputes),
        "drifts": _table(figures.Drift, report.drifts),
    }


def _table(
    kind: type[Any], rows: Iterable[object], lead: Sequence[str] = (), without: str = ""
) -> list[list[Any]]:
    names = [*lead, *(field.name for field in fields(kind) if field.name not in (*lead, without))]
    return [names, *([getattr(row, name) for name in names] for row in rows)]
