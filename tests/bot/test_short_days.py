"""What is told, and to whom, as the gas of a short week comes and goes."""

from datetime import date

from bot.parsing.words import calendar_day
from bot.planning import loads
from bot.planning.inputs import prepare
from bot.planning.loads import GasOut, PickUp, SpareLoad
from bot.wording import status
from bot.wording.clock import as_typed
from planner.plan import Departure
from storage import network, promises
from storage.network import StationRecord
from tests.bot.test_revisions import THURSDAY, looking_ahead, tell, with_a_spare_truck
from tests.bot.town import MONDAY, TUESDAY, WEDNESDAY
from tests.planner.problems import cascade, on_a_road


def test_a_day_off_is_gone_from_every_later_message(town, monkeypatch):
    coming = (Departure(days=1, km=9, stations={"1": 40}), Departure(days=2, km=9, stations={"2": 90}))
    looking_ahead(town, monkeypatch, coming=coming, next_visit_days={}, return_days={"2": 2})
    clerk = town.clerk("2")
    town.go(MONDAY, "18:00")
    assert "Expect the next one on Thu 4 Jun" in town.heard(clerk)
    tell(town, "/dayoff thursday")
    assert "No day is known yet" in town.heard(clerk)
    for order in ("/station 2", "/week"):
        assert "Thu 4 Jun" not in tell(town, order)
    tell(town, "/give 2 50", "/yes")
    assert "50 cylinders" in (notice := town.heard(clerk))
    assert "Thu 4 Jun" not in notice
    assert promises.standing(town.db, THURSDAY) == []


def test_gas_that_comes_and_goes_leaves_the_first_promises_as_they_were(town, monkeypatch):
    looking_ahead(town, monkeypatch, next_visit_days={"3": 1}, short_day=0)
    tell(town, "/depot 90")
    town.go(MONDAY, "18:00")
    first = town.stops()
    assert "On no route: 170 cylinders" in tell(town, "/depot 400")
    tell(town, "/yes")
    assert promises.standing(town.db, WEDNESDAY) == []
    tell(town, "/depot 90", "/yes")
    assert town.stops() == first
    assert [promise.station for promise in promises.standing(town.db, WEDNESDAY)] == ["3"]


def test_once_gas_comes_day_by_day_a_day_with_no_figure_is_a_guess(town, monkeypatch):
    looking_ahead(town, monkeypatch, coming=(Departure(days=1, km=9, stations={"1": 40}),))
    tell(town, "/depot 300")
    assert prepare(town.depot, TUESDAY).problem.unknown_supply_days == ()
    tell(town, "/depot 100 thursday")
    problem = prepare(town.depot, TUESDAY).problem
    assert (problem.coming_depot_stock[:3], problem.unknown_supply_days) == ((300, 100, 300), (1, 3, 4, 5, 6))
    town.go(MONDAY, "18:00")
    assert "9 km · a guess" in tell(town, "/week")
    tell(town, "/depot ? wednesday")
    assert prepare(town.depot, WEDNESDAY).problem.unknown_supply_days == (2, 3, 4, 5, 6)


def test_a_breakdown_is_no_news_to_a_driver_who_is_only_late(town):
    network.put_station(
        town.db, StationRecord("5", 30, lat=19.96, lon=-75.87, opening_stock=0, pinned_truck="B")
    )
    late = town.driver("B")
    town.go(MONDAY, "18:00")
    with_a_spare_truck(town)
    town.go(TUESDAY, "07:45")
    town.say(late, "/done 1")
    tell(town, "/truck A off", "/replan")
    assert "The routes of trucks A, D changed." in tell(town, "/yes")
    assert town.heard(late) == ""


def test_new_times_are_not_called_a_new_route(town):
    driver = town.driver()
    town.go(MONDAY, "18:00")
    town.hush()
    tell(town, "/set stop_minutes 40", "/give 2 70", "/yes")
    assert town.heard(driver).startswith("🕒 Your stops are the same.")


def test_a_spare_load_is_fetched_by_a_truck_whose_route_changes_anyway():
    stations = [{"at": 10, "daily_use": 20, "pinned_truck": truck} for truck in "12"]
    plan = cascade(on_a_road(stations, (50, 50)))
    gas = GasOut(spare={"3": SpareLoad(9, frozenset(), None)})
    assert loads.to_pick_up(plan, gas, at_depot=39, undisturbed={"1"}) == [PickUp("2", 0, "3", 9)]


def test_a_station_that_gives_way_to_an_order_hears_so_and_the_details_keep_to_the_change(town):
    clerks = [town.clerk(station) for station in "123"]
    tell(town, "/depot 150")
    town.go(MONDAY, "18:00")
    town.hush()
    tell(town, "/give 4 20")
    details = tell(town, "/details")
    assert (details.count("short:"), details.count("Short already")) == (1, 1)
    tell(town, "/yes")
    heard = "".join(map(town.heard, clerks))
    assert "a delivery with priority has had to go first" in heard
    assert "less gas" not in heard


def test_an_order_when_all_the_gas_has_left_is_told_what_would_work(town):
    tell(town, "/depot 230")
    town.go(MONDAY, "18:00")
    town.go(TUESDAY, "07:10")
    refusal = tell(town, "/dar 4 30 de todas formas")
    assert "/depot 260 2026-06-02" in refusal
    assert "/delivered truck 3 4 30" in refusal
    tell(town, "/depot 260 2026-06-02", "/give 4 30", "/yes")
    assert any(("4", 30) in stops for stops in town.stops().values())


def test_the_status_tells_a_missing_figure_and_a_missing_confirmation_from_a_delay(town):
    for number in range(10, 30):
        network.put_station(town.db, StationRecord(str(number), 2, lat=20.01, lon=-75.87, opening_stock=0))
    tell(town, "/depot ?")
    town.go(MONDAY, "18:00")
    assert "until you say how much gas" in tell(town, "/status")
    assert "not known yet" in tell(town, "/boletin")
    tell(town, "/depot 400")
    assert "have not been sent" in str(status.of_depot(town.depot).summary)
    summary = tell(town, "/yes", "/status")
    assert "Route not confirmed: trucks" in summary
    assert "Late" not in summary


def test_a_date_in_a_hint_is_read_back_as_that_day():
    day = date(2026, 5, 4)
    assert as_typed(day).render("es") == "4/5/2026"
    assert {calendar_day(as_typed(day).render(language), MONDAY) for language in ("es", "en")} == {day}


def test_a_figure_below_what_has_left_is_queried(morning):
    assert "the 230 already loaded. If you meant what is left: /depot 280" in tell(morning, "/depot 50")
    assert "already loaded" not in tell(morning, "/depot 280")


def test_a_pick_up_that_has_been_sent_is_not_shown_as_a_change(morning):
    with_a_spare_truck(morning)
    tell(morning, "/truck A off", "/swap A D", "/yes")
    preview = tell(morning, "/give 3 45")
    assert "30 → 45" in preview
    assert "off truck A" not in preview
