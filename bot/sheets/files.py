"""Spreadsheets as their readers meet them: refusals in words, a problem to plan, a template to fill in."""

from collections.abc import Sequence
from datetime import time

from bot.language import Language, Refusal, Text, _, lines
from bot.sheets.wording import explain, listed, remark
from planner.problem import Place, Problem, Station, Terms, Truck
from storage.records import DEPOT_ID, StationRow
from storage.road_tables import fill_roads
from storage.sheets import Known, SheetError, Sheets, read_sheets, write_workbook
from storage.sheets.reading import NOTHING_KNOWN

Point = tuple[float, float]


def read_files(files: Sequence[tuple[str, bytes]], known: Known = NOTHING_KNOWN) -> Sheets:
    try:
        return read_sheets(files, known)
    except SheetError as error:
        raise Refusal(explain(error.faults)) from error


def remarks(sheets: Sheets) -> Text | None:
    return remark(sheets.notes)


def problem_from_sheets(sheets: Sheets, depot: Point | None = None) -> tuple[Problem, list[str]]:
    """Also the labels of the stations left out for having no place or no road."""
    depot = depot or sheets.depot
    if missing := _missing(sheets, depot):
        raise Refusal(lines(*missing))
    stations, terms = [_station(row) for row in sheets.stations], Terms()
    kept, km, minutes = {station.id for station in stations if station.point}, None, None
    if sheets.roads:
        ids, points = [DEPOT_ID, *(s.id for s in stations)], [depot, *(s.point for s in stations)]
        filled = fill_roads(sheets.roads, ids, points, terms.detour, terms.speed_kmh)
        kept, km, minutes = set(filled.ids[1:]), filled.km, filled.minutes
    if not kept:
        raise Refusal(_("No station has a place. Add the columns “lat” and “lon”, or a table of distances."))
    problem = Problem(
        cover_days=sheets.cover_days or terms.cover_days,
        depot=Place(lat=depot[0], lon=depot[1]) if depot else Place(),
        trucks=tuple(Truck(id=truck.id, capacity=truck.capacity) for truck in sheets.trucks),
        stations=tuple(station for station in stations if station.id in kept),
        km=km,
        minutes=minutes,
    )
    return problem, [station.label for station in stations if station.id not in kept]


def _missing(sheets: Sheets, depot: Point | None) -> list[Text]:
    missing = []
    if not sheets.stations:
        missing.append(_("The stations are missing. Add a file with the columns id, stock and daily_use."))
    if uncounted := [row.id for row in sheets.stations if row.stock is None]:
        missing.append(
            _("The stock is missing for: {ids}. Give it in a column “stock”.", ids=listed(uncounted))
        )
    if not sheets.trucks:
        missing.append(_("The trucks are missing. Add a file with the columns id and capacity."))
    if not depot and not (sheets.roads and DEPOT_ID in sheets.roads.ids):
        missing.append(
            _("The depot's place is missing. Give --depot LAT,LON, or a row “depot” among the stations.")
        )
    return missing


def _station(row: StationRow) -> Station:
    return Station(**{field: value for field, value in vars(row).items() if value is not None})


def template(language: Language) -> bytes:
    headers = [_("Id"), _("Name"), _("Address"), _("Latitude"), _("Longitude"), _("Daily use"), _("Stock")]
    headers += [_("Capacity"), _("Opens"), _("Closes"), _("Pinned truck"), _("Barred trucks")]
    first, second = (_("Example station {n}", n=n) for n in (1, 2))
    stations: list[Sequence[object]] = [
        headers,
        [_("depot"), _("Example depot"), None, 20.0, -75.87, *[None] * 7],
        ["001", first, _("1 Example Street"), 20.0247, -75.8219, 40, 25, 200, time(8), time(17), None, None],
        ["002", second, None, 20.0561, -75.7712, 62.5, 90, None, None, None, None, _("example-2")],
    ]
    trucks: list[Sequence[object]] = [[_("Id"), _("Capacity")], [_("example-1"), 460], [_("example-2"), 342]]
    return write_workbook(
        {
            title.render(language): [[_in(language, cell) for cell in row] for row in rows]
            for title, rows in ((_("Stations"), stations), (_("Trucks"), trucks))
        }
    )


def _in(language: Language, cell: object) -> object:
    return cell.render(language) if isinstance(cell, Text) else cell
