import pytest

from storage import network
from storage.network import StationRecord
from tests.bot.town import MONDAY, TUESDAY


def unpin(town):
    for station in "123":
        town.change(station, pinned_truck=None, barred_trucks=["C"])


def break_down(town):
    """Truck A fails after its first stop."""
    unpin(town)
    town.go(TUESDAY, "07:15")
    town.say(town.driver(), "/done 1")
    assert "/replan" in town.say(town.boss, "/truck A off")
    town.hush()
    return town.say(town.boss, "/replan")


def test_a_replan_shows_what_would_change_and_waits(morning):
    before = morning.stops()
    preview = break_down(morning)
    assert "Truck A\n− Calle 23 (3): 30\n\n🚚 Truck B\n+ Calle 23 (3): 30" in preview
    morning.say(morning.boss, "/no")
    assert morning.stops() == before
    assert morning.heard(morning.driver("B")) == ""


def test_a_replan_keeps_what_is_done_and_under_way_and_tells_only_those_affected(morning):
    break_down(morning)
    assert "revision 2" in morning.tap(morning.boss, "Yes")
    assert morning.stops() == {"A": [("1", 120)], "B": [("2", 80), ("3", 30)]}
    assert morning.deliveries() == [("1", "A", 120)]
    assert "TRIP 2: load 30, leave at 08:13" in morning.heard(morning.driver("B"))  # home 07:43, then loading
    assert "on truck B" in morning.heard(morning.clerk("3"))
    assert "route has changed" in morning.heard(morning.driver("A"))
    for phone in (morning.driver("C"), *map(morning.clerk, "124")):
        assert morning.heard(phone) == ""
    assert morning.export("plan")["units"] == 230


def test_a_second_replan_delivers_nothing_twice(morning):
    break_down(morning)
    morning.say(morning.boss, "/yes")
    morning.go(TUESDAY, "12:00")
    assert "would change no route" in morning.say(morning.boss, "/replan")


def test_a_truck_that_is_running_late_is_given_work_from_when_it_will_be_back(morning):
    unpin(morning)
    morning.go(TUESDAY, "09:14")
    morning.say(morning.driver("B"), "/done 1")
    morning.say(morning.boss, "/truck A off")
    morning.say(morning.boss, "/replan")
    morning.say(morning.boss, "/yes")
    assert "TRIP 2: load 100, leave at 10:13" in morning.heard(morning.driver("B"))


def test_an_emergency_gets_a_truck_and_ordinary_sales_do_not(morning):
    morning.go(TUESDAY, "12:00")
    morning.say(morning.clerk("1"), "100")
    morning.change("4", daily_use=50, fixed_use=50, pinned_truck="A")
    morning.say(morning.clerk("4"), "0")
    morning.say(morning.boss, "/replan")
    morning.say(morning.boss, "/yes")
    assert morning.stops() == {"A": [("1", 120), ("3", 30), ("4", 150)], "B": [("2", 80)]}


def test_a_skipped_station_is_not_sent_another_truck_until_it_reports(morning):
    morning.say(morning.driver("B"), "/skip 1 closed")
    assert "would change no route" in morning.say(morning.boss, "/replan")
    morning.go(TUESDAY, "09:00")
    morning.say(morning.clerk("2"), "5")
    assert "+ San Germán (2): 85" in morning.say(morning.boss, "/replan")


def test_a_station_closed_in_the_morning_is_taken_off_its_route(morning):
    morning.say(morning.boss, "/station calle 23 close")
    morning.say(morning.boss, "/replan")
    morning.say(morning.boss, "/yes")
    assert morning.stops()["A"] == [("1", 120)]


def test_what_the_depot_lacks_is_taken_off_the_broken_truck(morning):
    morning.say(morning.boss, "/depot 240")
    assert "Truck B takes 30 cylinders off truck A" in break_down(morning)


def test_a_stale_preview_is_worked_out_again_and_not_sent(morning):
    break_down(morning)
    morning.go(TUESDAY, "08:00")
    answer = morning.say(morning.boss, "/yes")
    assert "sent nothing" in answer
    assert "would change this" in answer
    assert morning.export("plan")["revision"] == 1


def test_a_preview_overtaken_by_another_change_is_not_sent(morning):
    break_down(morning)
    morning.say(morning.boss, "/truck B off")
    assert "sent nothing" in morning.say(morning.boss, "/yes")
    assert morning.export("plan")["revision"] == 1


def test_a_preview_overtaken_by_a_corrected_count_is_not_sent(morning):
    morning.say(morning.clerk("4"), "0")
    morning.say(morning.boss, "/replan")
    morning.say(morning.clerk("4"), "/undo")
    assert "would change no route" in morning.say(morning.boss, "/yes")


def test_a_place_awaiting_approval_does_not_take_the_yes_meant_for_a_replan(morning):
    break_down(morning)
    morning.say(morning.clerk(), location={"latitude": 20.1, "longitude": -75.8})
    assert "revision 2" in morning.say(morning.boss, "/yes")


def test_a_zero_sent_while_the_truck_is_a_little_late_gets_no_second_load(morning):
    morning.go(TUESDAY, "07:20")
    morning.say(morning.clerk(), "0")
    assert "would change no route" in morning.say(morning.boss, "/replan")


@pytest.mark.parametrize("clock", ["07:30", "08:05", "08:20", "10:00"])
def test_replanning_an_emergency_again_changes_nothing(morning, clock):
    morning.change("4", fixed_use=40, pinned_truck="B")
    morning.say(morning.clerk("4"), "0")
    morning.say(morning.boss, "/replan")
    morning.say(morning.boss, "/yes")
    assert morning.stops()["B"] == [("2", 80), ("4", 100), ("4", 20)]
    morning.go(TUESDAY, clock)
    assert "would change no route" in morning.say(morning.boss, "/replan")


def test_a_replan_under_look_ahead_keeps_the_mornings_choice(town):
    town.set(method="search", policy="look-ahead", seconds=0.3)
    town.change("4", capacity=900)
    town.go(MONDAY, "18:00")
    town.go(TUESDAY, "07:10")
    assert "would change no route" in town.say(town.boss, "/replan")


def test_a_broken_trucks_load_is_planned_only_once(morning):
    morning.say(morning.boss, "/depot 240")
    break_down(morning)
    morning.say(morning.boss, "/yes")
    assert "would change no route" in morning.say(morning.boss, "/replan")


def test_a_truck_that_never_left_took_nothing_from_the_depot(town):
    town.say(town.boss, "/depot 230")
    town.go(MONDAY, "18:00")
    town.go(TUESDAY, "06:55")
    town.say(town.boss, "/truck A off")
    unpin(town)
    town.go(TUESDAY, "07:01")
    assert "short" not in town.say(town.boss, "/replan")


def test_a_truck_repaired_in_the_afternoon_has_not_made_its_morning_stops(morning):
    morning.say(morning.boss, "/truck A off")
    morning.go(TUESDAY, "13:00")
    morning.say(morning.boss, "/truck A on")
    morning.say(morning.boss, "/replan")
    morning.say(morning.boss, "/yes")
    assert "TRIP 1: load 150, leave at 13:30" in morning.heard(morning.driver())


def test_a_cancelled_stop_holds_its_number(morning):
    for order in ("/station 1 close", "/replan", "/yes"):
        morning.say(morning.boss, order)
    assert "1. La Ceiba (1)\n❌ cancelled\n\n2. Calle 23" in morning.heard(morning.driver())
    assert "was cancelled" in morning.say(morning.driver(), "/done 1")
    morning.say(morning.driver(), "/done 2")
    assert morning.deliveries() == [("3", "A", 30)]
    assert "would change no route" in morning.say(morning.boss, "/replan")


def test_the_dispatcher_is_told_when_tomorrows_plan_has_been_overtaken(morning):
    morning.say(morning.boss, "/send")
    break_down(morning)
    assert "/replan 2026-06-03" in morning.say(morning.boss, "/yes")


def test_a_broken_trucks_stops_do_not_count_as_made(morning):
    morning.say(morning.boss, "/truck A off")
    morning.go(TUESDAY, "16:00")
    morning.say(morning.boss, "/truck A on")
    morning.go(TUESDAY, "18:00")
    assert morning.planned_stock()["1"] == 0


def test_with_no_plan_there_is_nothing_to_replan(town):
    town.go(MONDAY, "17:45")
    assert "/ send" in town.say(town.boss, "/replan")


def test_a_changed_quantity_is_one_line_and_a_station_served_long_ago_is_not_out_of_stock(morning):
    morning.go(TUESDAY, "11:00")
    morning.say(morning.boss, "/give 4 40")
    summary = morning.say(morning.boss, "/yes")
    assert "revision 2" in summary
    assert "La Ceiba" not in summary
    assert "Station 4: 40 → 60" in morning.say(morning.boss, "/give 4 60")


def test_a_skipped_station_that_gets_no_other_truck_is_named(morning):
    morning.say(morning.driver("B"), "/skip 1 closed")
    named = "San Germán (2) was not delivered, and gets no other truck"
    assert named in morning.say(morning.boss, "/replan")
    assert named in morning.say(morning.boss, "/give 4 40")
    assert named in morning.say(morning.boss, "/yes")


def test_an_urgent_station_that_is_made_to_wait_is_named(morning):
    unpin(morning)
    morning.say(morning.boss, "/truck A off")
    preview = morning.say(morning.boss, "/replan")
    assert "La Ceiba (1) is running out, and its truck comes at 08:28 in place of 07:14" in preview


def test_a_large_replan_is_summed_up(town):
    for number in range(10, 22):
        station = StationRecord(str(number), 3, lat=20.001, lon=-75.87 + number / 1e4, barred_trucks=["A"])
        network.put_station(town.db, station)
    town.set(stop_minutes=1, reload_minutes=1)
    town.say(town.boss, "/trucks A B")
    town.go(MONDAY, "18:00")
    assert "2 routes change: trucks B, C\n➖ 1 station gets 80 fewer: San Germán" in town.say(
        town.boss, "/trucks A C"
    )
