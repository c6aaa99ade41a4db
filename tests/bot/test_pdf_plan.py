import io
import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import date, datetime
from zoneinfo import ZoneInfo

import pytest
from pypdf import PdfReader

from bot.depot.sample import sample_problem
from bot.pdf.plan import plan_pdf
from bot.planning.day_plan import DayPlan
from planner import Problem, solve
from planner.plan import Departure, Route, Stop
from planner.timing import trip_times

DAY = date(2026, 3, 9)
HAVANA = ZoneInfo("America/Havana")


def station(number, **fields):
    return {"id": str(number), "stock": 0, "daily_use": 10, "lat": 20 + number / 100, "lon": -75, **fields}


def planned(*stations, **terms):
    given = {"depot": {"lat": 20, "lon": -75}, "trucks": [{"id": "T", "capacity": 60}], "stations": stations}
    problem = Problem(**{**given, **terms})
    return DayPlan(problem, solve(problem, method="cascade"))


def with_plan(day_plan, **changes):
    return replace(day_plan, plan=day_plan.plan.model_copy(update=changes))


def read(pdf):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages]


def pages(day_plan, language="en"):
    return read(plan_pdf(day_plan, language))


@pytest.fixture(scope="module")
def sample():
    problem = sample_problem()
    return plan_pdf(DayPlan(problem, solve(problem, method="cascade"), DAY, 2, invented_map=True), "es")


def test_the_sample_is_an_overview_a_loading_sheet_a_page_per_truck_and_the_cover(sample):
    first, loading, *trucks, cover = read(sample)
    assert "39 0 4260 85,2" in first
    assert "El mapa es inventado" in first
    assert "Hoja de carga" in loading
    assert [re.search(r"Camión (\d+)", page)[1] for page in trucks] == [str(n) for n in range(1, 14)]
    assert "● 16 0 94 282 0,0 3,0" in cover


def test_the_sample_is_light_and_fits_both_a4_and_letter(sample):
    assert len(sample) < 300_000
    for page in PdfReader(io.BytesIO(sample)).pages:
        assert page.mediabox.width < 595.3
        assert page.mediabox.height <= 792
        assert not page.images


def test_every_page_carries_the_date_and_revision(sample):
    assert all("2026-03-09 · revisión 2" in page and "BORRADOR" not in page for page in read(sample))


def test_only_a_dated_plan_without_a_revision_is_a_draft_and_every_page_says_so():
    day_plan = planned(station(1))
    assert ["DRAFT" in page for page in pages(replace(day_plan, day=DAY))] == [True] * 4
    assert "DRAFT" not in "".join(pages(day_plan))


def test_the_loading_sheet_lists_what_is_delivered_not_what_the_truck_holds():
    loading = pages(replace(planned(station(1)), drivers={"T": "Yoel"}))[1]
    assert "T Yoel 1 +0:00 1 2.9 30 Total 1 2.9 30" in loading


def test_the_short_form_is_two_pages_and_an_appendix_follows_on_its_own():
    pdf = plan_pdf(planned(station(1)), "en", short=True, appendix=lambda sheet: [sheet.paragraph("More")])
    first, loading, appendix = read(pdf)
    assert "Needs attention" in first
    assert "Loading sheet" in loading
    assert appendix.endswith("Page 3 More")


def test_stops_are_numbered_through_the_whole_day():
    truck = pages(planned(station(1), station(2), station(3)))[2]
    assert re.findall(r"Trip (\d): load (\d+)", truck) == [("1", "60"), ("2", "30")]
    assert re.findall(r"(\d) Station \d", truck) == ["1", "2", "3"]


@pytest.mark.parametrize(
    ("leaves_at", "shown"),
    [
        (None, "+0:02"),
        (datetime(2026, 3, 9, 7, tzinfo=HAVANA), "07:02"),
        (datetime(2026, 3, 7, 23, 59, tzinfo=HAVANA), "01:01"),  # the clocks go forward at midnight
    ],
)
def test_a_stop_has_its_name_address_time_and_units(leaves_at, shown):
    day_plan = replace(planned(station(1, name="Sueño", address="Calle 4")), leaves_at=leaves_at)
    assert f"1 Sueño · code 1 Calle 4 {shown} 30" in pages(day_plan)[2]


def test_each_trip_leaves_when_the_planner_has_it_leave():
    late = station(3, opens_minute=200)
    day_plan = planned(station(1), station(2), late, unit_minutes=0.5)
    day_plan = replace(day_plan, leaves_at=datetime(2026, 3, 9, 7, tzinfo=HAVANA))
    minutes = [int(trip.leaves_minute) for trip in trip_times(day_plan.problem, day_plan.plan)["T"]]
    expected = [f"{7 + minute // 60:02}:{minute % 60:02}" for minute in minutes]
    _first, loading, truck, _cover = pages(day_plan)
    assert len(expected) == 2
    assert re.findall(r"\d\d:\d\d", loading) == re.findall(r"leaves at (\S+)", truck) == expected


def test_a_trip_added_by_a_revision_leaves_in_time_for_its_first_stop():
    route = Route(truck="T", trips=((Stop(station="1", units=30, minute=183),),))
    assert "T 1 +3:00 1" in pages(with_plan(planned(station(1)), routes=(route,)))[1]


def test_litres_are_given_by_truck_as_estimates_and_only_if_every_truck_has_a_consumption():
    trucks = [{"id": "T", "capacity": 30, "litres_per_100km": 20}, {"id": "U", "capacity": 30}]
    stations = station(1, pinned_truck="T"), station(2, pinned_truck="U")
    km = [[0, 10, 25], [10, 0, 20], [25, 20, 0]]
    assert "stimate" not in "".join(pages(planned(*stations, trucks=trucks, km=km))[1:])
    trucks[1]["litres_per_100km"] = 30
    first, loading, truck, *_rest = pages(planned(*stations, trucks=trucks, km=km))
    assert re.findall(r"(T|U|Total) (\d+\.\d)", loading) == [("T", "4.0"), ("U", "15.0"), ("Total", "19.0")]
    assert "an estimated 19.0 L" in first
    assert "an estimated 4.0 L" in truck


def test_empties_have_a_column_only_where_they_are_tracked():
    day_plan = planned(station(1), station(2), station(3))
    assert "collect" not in pages(day_plan)[2]
    truck = pages(replace(day_plan, collect={"T": [41, 0, 7]}))[2]
    assert re.findall(r"Station \d \S+ 30 (\S+)", truck) == ["41", "–", "7"]


def test_a_trip_that_has_left_shows_the_load_that_it_left_with():
    _first, loading, truck, _cover = pages(replace(planned(*map(station, (1, 2, 3))), loaded={"T": [75]}))
    assert re.findall(r"Trip \d: (\D+\d+)", truck) == ["left with 75", "load 30"]
    assert (loading.count("has left"), "75 has left" in loading, "105 Loader's" in loading) == (1, True, True)


def test_a_revision_marks_what_is_new_wherever_it_is_listed():
    day_plan = planned(*map(station, (1, 2, 3)))
    assert "►" not in "".join(pages(day_plan))
    first, loading, truck, _cover = pages(replace(day_plan, new_stops={"T": [3]}))
    assert "New in this revision: truck T, stop 3." in first
    assert (re.findall(r"►(\d)", loading), re.findall(r"►(\d)", truck)) == (["2"], ["3"])


def test_the_cover_lists_the_most_urgent_first():
    stations = station(1, name="Full", stock=90), station(2, name="Idle", daily_use=0), station(3, name="Dry")
    cover = pages(planned(*stations, station(4, name="Low", stock=5)))[-1]
    assert re.findall("Full|Idle|Dry|Low", cover) == ["Dry", "Full", "Low", "Idle"]  # two to a line


@pytest.mark.parametrize("language", ["en", "es"])
def test_the_week_of_seventy_stations_is_one_page(language):
    trucks = [{"id": "T", "capacity": 5000, "litres_per_100km": 10}]
    today = planned(*(station(n, name="Nombre largo " * 5, stock=90) for n in range(70)), trucks=trucks)
    coming = tuple(Departure(days=n, km=100 + n, litres=10, stations={str(n): 1200}) for n in range(1, 7))
    day_plan = replace(with_plan(today, policy="look-ahead", coming=coming, short_day=2), day=DAY)
    _first, week, cover, *_rest = pages(day_plan, language)
    assert re.search(r"11 [^◄]{3,9}◄ \D+ 1 1200 102 10", week)
    assert "Total 6 7200 621 60" in week
    assert re.findall(r"(\d+) · [^·]+… 1200", week) == ["1", "2", "3", "4", "5", "6"]
    assert "69 · Nombre" in week
    assert re.search("Days of cover|Días de cobertura", cover)


def test_the_cover_marks_estimates_learned_use_and_what_is_short():
    day_plan = planned(station(1, stock=4), depot_stock=20)
    marked = replace(day_plan, silent=frozenset({"1"}), learned=frozenset({"1"}))
    assert pages(marked)[-1].endswith("● 1 * 4 † 10 20 0.4 2.4 6")


def test_a_station_just_short_of_a_day_is_not_rounded_up_to_one():
    assert "● 1 99 100 201 0.9" in pages(planned(station(1, stock=99, daily_use=100)))[-1]


@pytest.mark.parametrize(("day", "visit"), [(DAY, "Wed 11"), (None, "in 2 days")])
def test_look_ahead_gives_a_skipped_station_its_next_visit_and_raises_no_alarm(day, visit):
    waiting = planned(station(1, stock=25), trucks=[])
    day_plan = with_plan(waiting, policy="look-ahead", unserved=(), next_visit_days={"1": 2})
    first, cover = pages(replace(day_plan, day=day))
    assert "Nothing needs attention" in first
    assert cover.endswith(f"2.5 2.5 {visit}")


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("great_circle", "straight line × 1.30"),
        ("table", "own table"),
        ("osrm", "OSRM"),
        ("streets", "along the streets"),
        ("mixed", "where known"),
    ],
)
def test_the_first_page_says_which_distances_were_used(source, words):
    assert words in pages(replace(planned(station(1)), distances=source))[0]


def test_without_coordinates_the_map_is_a_sketch_with_no_north():
    first = pages(planned(station(1, lat=None), km=[[0, 4], [5, 0]]))[0]
    assert "sketch from the distances" in first
    assert "↑ N" not in first


def test_number_plates_get_a_key_to_the_map():
    first = pages(planned(station(1), trucks=[{"id": "B 123456", "capacity": 60}]))[0]
    assert "Trucks on the map: 1 = B 123456" in first


@pytest.mark.parametrize(
    ("stations", "terms", "count", "words"),
    [
        ([], {}, 1, "No truck goes out"),
        ([station(1, daily_use=0)], {}, 2, "Nothing needs attention"),
        ([station(1)], {"trucks": []}, 2, "no truck is available"),
        ([station(n, lat=20) for n in range(4)], {}, 4, "4 stops"),
        ([station(1, lat=None)], {"km": [[0, 0], [0, 0]]}, 4, "1 stop"),
    ],
    ids=["no stations", "no use", "no trucks", "all at the depot", "no distances"],
)
def test_odd_days_still_print(stations, terms, count, words):
    printed = pages(planned(*stations, **terms))
    assert len(printed) == count
    assert words in printed[0]


@pytest.mark.parametrize(
    "name", ["<b>x", "Casa <norte> & 3", '<img src="x.png"/>', "{n} &amp;", "Łódź Москва"]
)
def test_names_are_printed_as_they_were_typed(name):
    day_plan = replace(planned(station(1, name=name)), drivers={"T": name})
    assert [name in page for page in pages(day_plan)] == [True] * 4


def test_a_letter_that_the_font_lacks_becomes_a_question_mark():
    assert "Sur ?? 2" in pages(planned(station(1, name="Sur\n北😀\x00 2")))[2]


def test_the_first_page_holds_on_the_worst_day_and_the_lists_continue_at_the_end():
    stations = [station(n, name=f"N{n} " + "W" * 900, address="calle " * 900) for n in range(30)]
    trucks = [{"id": f"{n}" + "M" * 300, "capacity": 30} for n in range(3)]
    day_plan = replace(
        with_plan(planned(*stations, trucks=trucks, depot_stock=90), search_failure="<boom> " * 500),
        silent=frozenset(map(str, range(30))),
        unplanned={f"Lost {n}": "no_road" if n % 2 else "no_place" for n in range(50)},
        driverless=frozenset(truck["id"] for truck in trucks),
    )
    first, second, *rest = pages(day_plan)
    assert "The full lists are at the end" in first
    assert "Search failure: <boom>" in first
    assert "Loading sheet" in second
    assert "Lost 49" in " ".join(rest)


def test_a_day_of_many_stops_and_stations_loses_none():
    day_plan = planned(*map(station, range(150)), trucks=[{"id": "T", "capacity": 5000}])
    text = " ".join(pages(day_plan))
    assert re.findall(r"(\d+) Station \d+ \+", text) == [str(number) for number in range(1, 151)]
    assert text.count("30 0.0 3.0") == 150


def test_threads_can_print_at_once():
    names = ["Ñandú", "Москва", "Αθήνα", "Łódź"]
    days = [planned(station(1, name=name)) for name in names]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(pages, days)) == list(map(pages, days))


def test_a_trucks_page_has_the_boxes_of_a_waybill_for_each_trip():
    truck = pages(planned(*map(station, (1, 2, 3))), "es")[2]
    assert re.search("Hoja de ruta Viaje Odómetro a la salida .* Vacíos devueltos 1 2 Después", truck)
    assert "Firma en la puerta" in truck


def test_in_a_shortage_the_first_page_counts_the_empty_and_no_page_is_a_wall_of_names():
    stations = [station(n, name=f"Barrio{n}x", dry_days=n) for n in range(50)]
    first, *rest = pages(planned(*stations, depot_stock=60))
    assert "48 empty stations get nothing, of 50: Barrio49x" in first
    assert max(" ".join([first, *rest]).count(f"Barrio{n}x") for n in range(10, 45)) <= 2
    assert re.search(r"● Barrio49x 49\.0 0 10", " ".join(rest))


def test_a_plan_that_awaits_its_gas_asks_for_it_and_raises_no_alarm():
    first = pages(replace(planned(station(1), depot_stock=0), day=DAY, awaits_gas=True))[0]
    assert ("say how much gas" in first, "short" in first) == (True, False)
