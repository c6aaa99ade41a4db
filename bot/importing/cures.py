"""The cause and the cure of each fault that a spreadsheet can have."""

from bot.importing.wording import clip, source
from bot.language import Text, _
from storage.road_tables import MOST_PLACES
from storage.sheets import MOST_BYTES, SheetFault
from storage.sheets.findings import FaultCode
from storage.sheets.grid import EXCEL_COLUMNS
from storage.sheets.limits import (
    MOST_CELLS,
    MOST_LIST_CELLS,
    MOST_PAIRS,
    MOST_STATIONS,
    MOST_TEXTS,
    MOST_TRUCKS,
)
from storage.sheets.tables.table import MOST_ID_CHARACTERS

Wording = dict[FaultCode, tuple[Text, Text]]


def cause_and_cure(fault: SheetFault) -> tuple[Text, Text]:
    """What is wrong, and what to do about it."""
    value = clip(fault.value)
    general = (
        _of_limits(value) | _of_files(value) | _of_tables(value) | _of_columns(value) | _of_matches(value)
    )
    return (general | _of_rows(value, _rival(fault)) | _of_cells(value) | _of_places(value))[fault.code]


def _rival(fault: SheetFault) -> Text | None:
    if fault.other is None:
        return None
    if fault.other.at() == fault.spot.at():
        return _("row {row}", row=fault.other.row)
    return _("row {row} of {source}", row=fault.other.row, source=source(fault.other))


def _of_limits(value: str) -> Wording:
    trim, own = _("Copy just the table into a new file."), _("Keep only this depot's rows.")
    return {
        "too_big": (_("The file is larger than {n} MB.", n=MOST_BYTES // 2**20), trim),
        "too_big_unpacked": (
            _("The file is larger than {n} MB once opened.", n=value),
            trim,
        ),
        "too_many_cells": (
            _("The sheet is too large: the limit is {n} million cells.", n=MOST_CELLS // 10**6),
            trim,
        ),
        "too_many_list_cells": (
            _("The list is too large: the limit is {n} cells.", n=MOST_LIST_CELLS),
            _("Delete the columns that are not needed."),
        ),
        "too_many_columns": (_("The sheet is too wide: the limit is {n} columns.", n=EXCEL_COLUMNS), trim),
        "too_many_texts": (
            _("The workbook is too large: the limit is {n} different texts.", n=MOST_TEXTS),
            trim,
        ),
        "too_many_elements": (
            _("The file has too many shapes, formats or empty parts: the limit is {n}.", n=value),
            _("Copy just the table, or just the pins, into a new file."),
        ),
        "too_many_stations": (_("The list is too long: the limit is {n} stations.", n=MOST_STATIONS), own),
        "too_many_trucks": (_("The list is too long: the limit is {n} trucks.", n=MOST_TRUCKS), own),
        "too_many_rows": (
            _("The list is too long: the limit is {n} stations or trucks.", n=MOST_STATIONS),
            own,
        ),
        "too_many_pairs": (
            _("The list of distances is too long: the limit is {n} pairs.", n=MOST_PAIRS),
            _("Give the distances as a square table."),
        ),
        "too_many_places": (
            _("The table has more than {n} stations.", n=MOST_PLACES - 1),
            _("Leave out stations that have coordinates: their distances will be estimated."),
        ),
    }


def _of_files(value: str) -> Wording:
    return {
        "no_pins": (_("The map has no points."), _("Mark each station with a pin, and give it its name.")),
        "unknown_header": (
            _("There is no column “{value}”.", value=value),
            _("Write its header as it is in the file."),
        ),
        "unreadable": (
            _("This is not a spreadsheet, or it is damaged or has a password."),
            _("Save it again as xlsx or CSV, with no password."),
        ),
        "encoding": (
            _("the accents cannot be read in “{value}”: unknown encoding.", value=value),
            _("Save it as xlsx or as “CSV UTF-8”."),
        ),
        "no_rows": (_("The file is empty: it has no rows of data."), _("Fill it in, save it and try again.")),
        "no_table": (
            _("the headers “{value}” are not those of a known table.", value=value),
            _(
                "Stations need id and daily_use; trucks, id and capacity; "
                "distances, from, to and km, or the ids along the top and down the side."
            ),
        ),
    }


def _of_tables(value: str) -> Wording:
    return {
        "no_id_column": (_("The id column is missing."), _("Add a column “id” with each row's own code.")),
        "no_use_column": (
            _("The daily use is missing for new stations: {value}", value=value),
            _("Add a column “daily_use” with the cylinders that each sells in a day."),
        ),
        "no_capacity_column": (
            _("The trucks' capacity is missing."),
            _("Add a column “capacity”, in cylinders."),
        ),
        "half_place_columns": (
            _("There is a column for only one of latitude and longitude."),
            _("Head them “lat” and “lon”."),
        ),
        "twin_columns": (
            _("column “{value}” means the same.", value=value),
            _("Delete or rename the one that should not be read."),
        ),
        "no_stock_column": (
            _("The stock is missing."),
            _("Add a column “stock” with the full cylinders of each."),
        ),
        "no_fuel_unit": (
            _("The unit of the trucks' consumption is not known."),
            _("Head the column with its unit: “l/100 km” or “km/l”."),
        ),
        "no_km_column": (_("The km are missing."), _("Add a column “km”.")),
        "no_plan_columns": (
            _("This is not a list of deliveries."),
            _("Give a row for each stop, with the columns truck, trip, station and units."),
        ),
        "trucks_or_stations": (
            _("this may be a list of stations or of trucks."),
            _("Head its first column “Station” or “Truck”."),
        ),
        "minutes_alone": (_("There are minutes but no km."), _("Import both tables together.")),
        "other_unit": (
            _("“{value}” is not in km or minutes.", value=value),
            _("Convert the table and its title."),
        ),
    }


def _of_columns(value: str) -> Wording:
    return {
        "column_unit": (
            _("the unit does not fit: “{value}”.", value=value),
            _(
                "Count cylinders, not weight, money or days; give roads in km and minutes. "
                "Correct the header too."
            ),
        ),
        "column_period": (
            _("with “{value}”, I cannot tell how many days the figures are for.", value=value),
            _("Head the column “Daily use”, “Monthly use” or “Use (15 days)”."),
        ),
        "column_word": (
            _("I cannot tell what “{value}” means for these figures.", value=value),
            _("If it changes nothing, take it out of the header."),
        ),
        "future_count": (
            _("the count is dated {value}, which is yet to come.", value=value),
            _("Correct the date."),
        ),
        "two_counts": (_("it has two different counts for one day."), _("Keep only one.")),
    }


def _of_matches(value: str) -> Wording:
    return {
        "name_of_another": (
            _("this is the name of {value}, which has another id.", value=value),
            _("Correct the id or the name. If two stations share a name, list both."),
        ),
        "place_of_another": (
            _("this is the place of another station, {value}.", value=value),
            _(
                "Correct the id, the name or the place. "
                "If two stations share a place, list both with their ids."
            ),
        ),
        "number_or_id": (
            _("this number is the id of {value}, but the name differs.", value=value),
            _("If the numbers only count the rows, delete that column. To rename the station, head it “Id”."),
        ),
        "shared_name": (
            _("several stations are called “{value}”.", value=value),
            _("Give the station's id."),
        ),
        "similar_name": (
            _("there is no station of this name, but it is very like {value}.", value=value),
            _("If it is that one, write its name the same. If it is new, give it an id in a column “Id”."),
        ),
    }


def _of_rows(value: str, other: Text | None) -> Wording:
    return {
        "open_quote": (_("a quotation mark opens and is not closed."), _("Close it or delete it.")),
        "extra_cells": (
            _("it has more cells than there are headers."),
            _("Look for a missing header, or for a decimal comma or a name that needs quotation marks."),
        ),
        "duplicate_id": (
            _("duplicate id “{value}”, also in {other}.", value=value, other=other),
            _("Give each its own id, or delete the repeated one."),
        ),
        "second_depot": (_("the depot has another place in {other}.", other=other), _("Keep only one.")),
        "two_distances": (
            _("{value} differs from an earlier figure for the same two places.", value=value),
            _("Keep only one. If the table holds times, write “minutes” in its top left cell."),
        ),
        "closes_early": (
            _("at {value} it closes before it opens.", value=value),
            _("Use the 24-hour clock, such as 17:00."),
        ),
        "never_open": (
            _("at {value} it opens and closes at once.", value=value),
            _("Use the 24-hour clock. If it never closes, leave both cells blank."),
        ),
        "closes_before_departure": (
            _("at {value} it closes before the trucks leave.", value=value),
            _("Use the 24-hour clock, or change the “departure” setting."),
        ),
        "pinned_and_barred": (
            _("truck “{value}” is both pinned and barred.", value=value),
            _("Keep only one."),
        ),
    }


def _of_cells(value: str) -> Wording:
    return {
        "empty": (_("the value is missing."), _("Fill in the cell, or delete the row.")),
        "long_id": (
            _("“{value}” is too long for an id.", value=value),
            _("Use {n} characters at most.", n=MOST_ID_CHARACTERS),
        ),
        "not_number": (
            _("“{value}” is not a number.", value=value),
            _("Write only the figure, such as 120."),
        ),
        "ambiguous_number": (
            _("“{value}” is ambiguous: the mark may be for thousands or for decimals.", value=value),
            _("Write it with no thousands mark (1200), or with one or two decimals (1.2)."),
        ),
        "not_whole": (_("“{value}” is not a whole number.", value=value), _("Count whole cylinders.")),
        "too_small": (
            _("“{value}” is too small.", value=value),
            _("Nothing can be negative, and a capacity or a cover must be above 0."),
        ),
        "too_large": (_("“{value}” is too large.", value=value), _("Look for digits too many.")),
        "not_time": (_("“{value}” is not a time of day.", value=value), _("Write it like 08:30 or 17:00.")),
        "not_date": (_("“{value}” is not a date.", value=value), _("Write it like 25/12/2026.")),
        "not_understood": (_("“{value}” is not understood.", value=value), _("Write yes or no.")),
        "uncomputed": (
            _("the formula was saved without its result."),
            _("Open the file in Excel or LibreOffice and save it again, or type the figure."),
        ),
        "odd_consumption": (
            _("“{value}” is not a likely consumption for a truck.", value=value),
            _("Head the column with its unit: “l/100 km” or “km/l”."),
        ),
        "unknown_truck": (
            _("there is no truck “{value}”.", value=value),
            _("Correct the id, or import the list of trucks first or with this file."),
        ),
    }


def _of_places(value: str) -> Wording:
    degrees = _("Write degrees with one decimal mark, such as 20.0247 and -75.8219.")
    return {
        "unknown_place": (
            _("there is no station “{value}”.", value=value),
            _("Correct the id, or import the stations first or with this file. Call the depot “depot”."),
        ),
        "mangled_coordinate": (_("“{value}” is not a valid coordinate.", value=value), degrees),
        "short_link": (
            _("the link “{value}” has no coordinates in it.", value=value),
            _("Open it in a browser and copy the long address, or the coordinates."),
        ),
        "half_place": (
            _("half of the place is missing."),
            _("Give both latitude and longitude, or neither."),
        ),
        "swapped": (
            _("latitude and longitude look swapped ({value}).", value=value),
            _("Swap them. If they are right, correct the depot's place."),
        ),
        "wrong_sign": (
            _("a sign looks wrong in the coordinates ({value}).", value=value),
            _("West and south take a minus sign. If they are right, correct the depot's place."),
        ),
        "stray_place": (_("the place ({value}) is thousands of km from the others.", value=value), degrees),
    }
