"""The report as tables, and as JSON for other programs. Its names are the same in every language."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import asdict, fields
from datetime import date
from typing import Any

from bot.review import figures
from bot.review.figures import ESTIMATES, Report


def as_json(report: Report) -> bytes:
    """Every figure and every row."""
    content = {
        "from": report.period.first,
        "to": report.period.last,
        "made_at": report.made_at,
        "estimates": ESTIMATES,
        "customers": asdict(report.customers),
        "total": total(report),
        "depot": asdict(report.depot),
        "punctuality": asdict(report.punctuality) if report.punctuality else None,
        "expected_days": asdict(report.expected_days) if report.expected_days else None,
    }
    for name, (headers, *rows) in tables(report).items():
        content[name] = [dict(zip(headers, row, strict=True)) for row in rows]
    text = json.dumps(content, ensure_ascii=False, indent=1, default=lambda moment: moment.isoformat())
    return f"{text}\n".encode()


def total(report: Report) -> dict[str, object]:
    """The whole period's figures, by name."""
    spanned = {name: value for name, value in vars(report.total).items() if not isinstance(value, date)}
    return spanned | {"share_supplied": report.share_supplied}


def tables(report: Report) -> dict[str, list[list[Any]]]:
    """Each table by its name. The first row has the names of its fields."""
    days = _table(figures.Span, report.days, lead=["first"], without="last")
    days[0][0] = "day"
    return {
        "days": days,
        "trucks": _table(figures.TruckFigures, report.trucks, lead=["truck", "name"]),
        "balance": _table(figures.TruckBalance, report.balances),
        "stations": _table(figures.StationFigures, report.stations, lead=["station", "name"]),
        "losses": _table(figures.Loss, report.losses),
        "disputes": _table(figures.Dispute, report.disputes),
        "unlikely_stops": _table(figures.UnlikelyStop, report.unlikely_stops),
        "drifts": _table(figures.Drift, report.drifts),
    }


def _table(
    kind: type[Any], rows: Iterable[object], lead: Sequence[str] = (), without: str = ""
) -> list[list[Any]]:
    names = [*lead, *(field.name for field in fields(kind) if field.name not in (*lead, without))]
    return [names, *([getattr(row, name) for name in names] for row in rows)]
