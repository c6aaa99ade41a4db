import pytest

from tests.bot.town import MONDAY, TUESDAY, WEDNESDAY


def next_estimate(town, station="1"):
    town.go(TUESDAY, "18:00")
    return town.planned_stock()[station]


def test_a_stop_is_marked_by_button_or_by_typing_and_repeats_are_harmless(morning):
    driver = morning.driver()
    assert "Next:\n2. Calle 23" in morning.tap(driver, "1 done")
    morning.tap(driver, "1 done")
    morning.say(driver, "/done 1")
    assert "last stop" in morning.say(driver, "/hecho 2 25")
    morning.tap(driver, "2 done")
    assert morning.deliveries() == [("1", "A", 120), ("3", "A", 25)]
    assert morning.heard(morning.clerk()).count("says it left 120") == 1


def test_a_driver_may_forget_the_slash_but_chatter_marks_nothing(morning):
    driver = morning.driver()
    assert "TRIP 1" in morning.say(driver, "Ruta")
    for chatter in ("hecho", "ya he hecho 2 viajes"):
        morning.say(driver, chatter)
    morning.say(driver, "hecho 2", forward_origin={"type": "hidden_user"})
    morning.say(driver, "Hecho 1 100.")
    assert morning.deliveries() == [("1", "A", 100)]


def test_a_mistake_can_be_corrected_or_unmarked(morning):
    driver = morning.driver()
    morning.say(driver, "/done 1 12")
    assert "Corrected: it said 12." in morning.say(driver, "/done 1 112")
    morning.say(driver, "/done 2")
    morning.say(driver, "/undo 2")
    assert morning.deliveries() == [("1", "A", 112)]


@pytest.mark.parametrize(
    ("typed", "answer"),
    [
        ("/done", "Which stop?"),
        ("/done 3", "stops 1 to 2"),
        ("/done 0", "stops 1 to 2"),
        ("/done 1 -5", "only how many"),
        ("/done 1 8,5", "only how many"),
        ("/done 1 2 3", "stops 1 to 2"),
        ("/done 1 900", "carries 200 at most"),
        ("/done truck B 1", "not your truck"),
    ],
)
def test_a_mark_that_makes_no_sense_names_the_cure(morning, typed, answer):
    assert answer in morning.say(morning.driver(), typed)
    assert morning.deliveries() == []


def test_a_skip_reaches_the_dispatcher_and_the_station_and_is_not_counted(morning):
    morning.say(morning.driver(), "/skip 1 closed for lunch")
    assert "skipped La Ceiba (1): 120 not delivered.\n“closed for lunch”" in morning.heard(morning.boss)
    assert "could not deliver" in morning.heard(morning.clerk())
    assert morning.deliveries() == []
    assert next_estimate(morning) == 0


def test_forged_and_foreign_buttons_do_nothing(morning):
    theirs = morning.button(morning.driver(), "1 done")
    for phone, data in [
        (morning.driver("B"), theirs),
        (morning.clerk(), theirs),
        (morning.clerk("2"), "answer:1:0"),
        (morning.driver(), "done:x"),
    ]:
        phone.tap(data)
        assert morning.heard(phone)
    assert morning.deliveries() == []


def test_a_button_from_an_old_revision_says_so(town):
    driver = town.driver()
    town.say(town.boss, "/send")
    old = town.button(driver, "1 done")
    town.say(town.boss, "/stock 1 30")
    town.say(town.boss, "/send")
    town.heard(driver)
    driver.tap(old)
    assert "old revision" in town.heard(driver)
    assert town.deliveries() == []


def test_a_button_from_an_earlier_day_says_so(morning):
    old = morning.button(morning.driver(), "1 done")
    morning.go(WEDNESDAY, "08:00")
    morning.driver().tap(old)
    assert "from the route of Tue 2 Jun" in morning.heard(morning.driver())
    assert morning.deliveries() == []


def test_a_station_confirms_quietly_and_a_dispute_goes_to_the_dispatcher(morning):
    morning.say(morning.driver(), "/done 1")
    assert "120 cylinders received" in morning.tap(morning.clerk(), "Yes")
    assert morning.heard(morning.boss) == ""
    assert "dispatcher has been told" in morning.say(morning.clerk(), "/recibido 100")
    assert "received 100 on Tue 2 Jun, but truck A says 120" in morning.heard(morning.boss)
    assert morning.deliveries() == [("1", "A", 100)]
    morning.say(morning.driver(), "/done 1 100")
    assert "now agree on 100" in morning.heard(morning.boss)


def test_a_typed_yes_confirms_the_receipt_and_never_an_older_question(morning):
    morning.say(morning.clerk(), "1200")
    morning.say(morning.driver(), "/done 1")
    assert "120 cylinders received" in morning.say(morning.clerk(), "sí")
    assert "no question waiting" in morning.say(morning.clerk(), "sí")
    assert morning.counts() == []


def test_an_edited_mark_moves_to_its_new_stop(morning):
    morning.driver().edit(morning.driver().send("/done 2"), "/done 1")
    assert "Calle 23 (3): taken back" in morning.heard(morning.driver())
    assert morning.deliveries() == [("1", "A", 120)]


def test_a_repeated_receipt_does_not_confirm_a_trip_still_to_come(town):
    town.change("2", daily_use=70)
    town.go(MONDAY, "18:00")
    town.go(TUESDAY, "07:20")
    for _ in range(2):
        town.say(town.clerk("2"), "/received 100")
    assert town.deliveries() == [("2", "B", 100)]


def test_a_zero_just_before_a_truck_that_is_marked_after_hours_erases_nothing(morning):
    morning.go(TUESDAY, "09:00")
    morning.say(morning.clerk(), "0")
    morning.go(TUESDAY, "15:30")
    morning.say(morning.driver(), "/done 1")
    assert next_estimate(morning) == 120 - 32


def test_a_zero_long_after_an_unmarked_stop_is_believed(morning):
    morning.go(TUESDAY, "12:00")
    morning.say(morning.clerk(), "0")
    assert "has run out" in morning.heard(morning.boss)
    assert next_estimate(morning) == 0


def test_a_station_can_confirm_before_the_driver(morning):
    morning.say(morning.clerk(), "/received 90")
    assert "was to leave 120" in morning.heard(morning.boss)


def test_each_part_of_a_split_delivery_is_confirmed_in_turn(town):
    clerk = town.clerk("2")
    town.change("2", daily_use=50)
    town.go(MONDAY, "18:00")
    town.go(TUESDAY, "10:00")
    assert town.stops()["B"] == [("2", 100), ("2", 40)]
    for units in (100, 100, 35):
        town.say(clerk, f"/received {units}")
    assert town.deliveries() == [("2", "B", 100), ("2", "B", 35)]


@pytest.mark.parametrize(
    ("figures", "parts"),
    [
        ([140], [100, 40]),
        ([140, 140], [100, 40]),
        ([100, 140], [100, 40]),
        ([100, 35, 135], [100, 35]),
    ],
)
def test_the_total_of_a_split_delivery_confirms_every_part_once(town, figures, parts):
    clerk = town.clerk("2")
    town.change("2", daily_use=50)
    town.go(MONDAY, "18:00")
    assert "each load" in town.heard(clerk)
    town.go(TUESDAY, "10:00")
    for units in figures:
        answer = town.say(clerk, f"/received {units}")
    assert f"{sum(parts)} cylinders received" in answer
    assert "on record" not in answer
    assert town.deliveries() == [("2", "B", units) for units in parts]


def test_a_dispatcher_marks_for_a_driver_who_phoned(morning):
    morning.say(morning.boss, "/hecho camión b 1 75")
    assert morning.deliveries() == [("2", "B", 75)]


def test_status_shows_each_trucks_progress(morning):
    morning.say(morning.driver(), "/done 1")
    status = morning.say(morning.boss, "/status")
    assert (
        "Truck A: 1/2 stops, next Calle 23 (3), 07:32 · 30 aboard\nTruck B: 0/1 stop, route not confirmed"
        in status
    )
    assert "1/2 stops" in morning.say(morning.driver(), "/status")
    assert "80 cylinders about" in morning.say(morning.clerk("2"), "/status")


def test_the_day_ends_with_planned_against_delivered(morning):
    morning.say(morning.driver(), "/done 1 100")
    morning.say(morning.driver(), "/skip 2 closed")
    morning.hush()
    morning.go(TUESDAY, "15:00")
    assert morning.heard(morning.boss) == (
        "🏁 End of Tue 2 Jun: 100 confirmed of 230 planned.\n\n"
        "Truck A: 100 of 150; 50 should come back\nTruck B: 0 of 80\n\n"
        "Not as planned:\nLa Ceiba (1): 100 of 120\nCalle 23 (3): 0 of 30 “closed”\n\n"
        "Not confirmed, and counted as delivered:\nSan Germán (2)"
    )


def test_what_really_arrived_feeds_the_next_estimate(morning):
    morning.go(TUESDAY, "07:15")
    morning.say(morning.driver(), "/done 1 60")
    assert next_estimate(morning) == 60 - 39


@pytest.mark.parametrize("marked_at", ["12:30", "17:30"])
def test_a_delivery_marked_after_a_count_that_includes_it_is_counted_once(morning, marked_at):
    morning.go(TUESDAY, "12:00")
    morning.say(morning.clerk(), "100")
    morning.go(TUESDAY, marked_at)
    morning.say(morning.driver(), "/done 1")
    assert next_estimate(morning) == 100 - 20


def test_a_late_truck_is_added_to_the_count_taken_before_it(morning):
    morning.go(TUESDAY, "11:00")
    morning.say(morning.clerk(), "0")
    morning.go(TUESDAY, "12:00")
    morning.say(morning.driver(), "/done 1")
    assert next_estimate(morning) == 120 - 20


def test_a_mark_in_the_evening_is_for_today_though_tomorrows_route_is_out(morning):
    morning.go(TUESDAY, "19:00")
    morning.say(morning.driver(), "/done 1")
    assert [row["date"] for row in morning.export("deliveries")] == ["2026-06-02"]
