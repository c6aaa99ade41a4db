"""Spreadsheets as their readers meet them: refusals in words, a problem to plan, a template to fill in."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, time

from bot.importing.faults import explain
from bot.importing.wording import listed, remark
from bot.language import Language, Refusal, Text, _, joined, lines
from planner.problem import Place, Problem, Station, Terms, Truck
from storage.records import DEPOT_ID, StationRow, StopRow, TruckRow
from storage.road_tables import fill_roads
from storage.sheets import Known, SheetError, Sheets, Told, read_hand_plan, read_sheets, write_workbook

Point = tuple[float, float]

_UNSEEN = ("hidden_rows", "hidden_columns", "merged_down", "merged_count", "merged_across")


class SheetRefusal(Refusal):
    """The faults of some files. Whoever can ask should first put its doubts, whose answers may cure it."""

    def __init__(self, error: SheetError) -> None:
        unseen = [note for note in error.notes if note.code in _UNSEEN]  # these may be why a row is at fault
        super().__init__(joined("\n\n", [explain(error.faults), remark(unseen)]))
        self.doubts = error.doubts
        self.is_between_files = any(
            fault.code == "two_distances" or (fault.other is not None and fault.other.file != fault.spot.file)
            for fault in error.faults
        )


def read_files(
    files: Sequence[tuple[str, bytes]], known: Known | None = None, told: Told | None = None
) -> Sheets:
    """The records in some files, or a SheetRefusal."""
    try:
        return read_sheets(files, known, told)
    except SheetError as error:
        raise SheetRefusal(error) from error


def remarks(sheets: Sheets) -> Text | None:
    """What was skipped or converted, in words."""
    return remark(sheets.notes)


def read_own_plan(name: str, content: bytes, problem: Problem) -> tuple[list[StopRow], Text | None]:
    """A plan made by hand for that problem, and the remarks on its sheet."""
    known = Known(
        [StationRow(station.id, name=station.name) for station in problem.stations],
        [TruckRow(truck.id) for truck in problem.trucks],
    )
    try:
        stops, notes = read_hand_plan(name, content, known)
    except SheetError as error:
        raise SheetRefusal(error) from error
    return stops, remark(notes)


def problem_from_sheets(
    sheets: Sheets, depot: Point | None = None, day: date | None = None
) -> tuple[Problem, list[str]]:
    """The problem, and the stations left out for having no place or road. Selling days count from `day`."""
    depot, sheets = depot or sheets.depot, _at_work(sheets)
    if missing := _missing(sheets, depot):
        raise Refusal(lines(*missing))
    stations, terms = [_station(row, day) for row in sheets.stations], Terms()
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
        trucks=tuple(Truck.model_validate(vars(truck)) for truck in sheets.trucks),
        stations=tuple(station for station in stations if station.id in kept),
        km=km,
        minutes=minutes,
    )
    return problem, [station.label for station in stations if station.id not in kept]


def _at_work(sheets: Sheets) -> Sheets:
    """Without closed stations or trucks out of service. Pinned to one of those, a station admits none."""
    trucks = tuple(truck for truck in sheets.trucks if truck.in_service is not False)
    fleet = tuple(truck.id for truck in trucks)

    def within(row: StationRow) -> StationRow:
        if row.pinned_truck not in (None, *fleet):
            return replace(row, pinned_truck=None, barred_trucks=fleet)
        return replace(row, barred_trucks=tuple(t for t in row.barred_trucks or () if t in fleet))

    return replace(sheets, trucks=trucks, stations=tuple(within(s) for s in sheets.stations if not s.closed))


def _missing(sheets: Sheets, depot: Point | None) -> list[Text]:
    missing = []
    if not sheets.stations:
        missing.append(_("The stations are missing. Add a file with the columns id, stock and daily_use."))
    if uncounted := [row.id for row in sheets.stations if row.latest_stock is None]:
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


def _station(row: StationRow, day: date | None) -> Station:
    said = vars(row) | {"stock": row.latest_stock}
    if day and row.selling_weekdays:
        said["selling_days"] = [(day.weekday() + ahead) % 7 in row.selling_weekdays for ahead in range(7)]
    return Station(
        **{name: value for name, value in said.items() if name in Station.model_fields and value is not None}
    )


def template(language: Language) -> bytes:
    """A workbook with example rows, for a depot to fill in."""
    headers = [_("Id"), _("Name"), _("Address"), _("Latitude"), _("Longitude"), _("Daily use"), _("Stock")]
    headers += [_("Capacity"), _("Opens"), _("Closes"), _("Lunch"), _("Selling days"), _("Priority")]
    headers += [_("Pinned truck"), _("Barred trucks"), _("Phone")]
    first, second = (_("Example station {n}", n=n) for n in (1, 2))
    hours = [time(8), time(17), "12:00-13:00", _("Mon-Sat")]
    stations: list[Sequence[object]] = [
        headers,
        [_("depot"), _("Example depot"), None, 20.0, -75.87, *[None] * 11],
        ["001", first, _("1 Example Street"), 20.0247, -75.8219, 40, 25, 200, *hours, _("yes"), *[None] * 3],
        ["002", second, None, 20.0561, -75.7712, 62.5, 90, *[None] * 7, _("example-2"), "555-0102"],
    ]
    trucks: list[Sequence[object]] = [
        [_("Id"), _("Capacity"), _("Litres per 100 km"), _("Driver's phone")],
        [_("example-1"), 460, 32, "555-0103"],
        [_("example-2"), 342, 25, None],
    ]
    return write_workbook(
        {
            title.render(language): [[_in(language, cell) for cell in row] for row in rows]
            for title, rows in ((_("Stations"), stations), (_("Trucks"), trucks))
        }
    )


def _in(language: Language, cell: object) -> object:
    return cell.render(language) if isinstance(cell, Text) else cell
