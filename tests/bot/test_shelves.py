"""What a station holds: counts, losses, selling days and empties."""

import pytest

from storage.ledger import journal
from storage.ledger.statements import Counted
from tests.bot.town import MONDAY, TUESDAY


def test_a_loss_comes_off_the_stock_once(town):
    town.say(town.clerk(), "84")
    assert "leaves about 82" in town.say(town.clerk(), "me robaron 2 balitas")
    assert "on record for that day already" in town.say(town.clerk(), "/merma 2")
    assert (town.stock(), town.counts()) == (82, [("1", 84)])


@pytest.mark.parametrize("loss_first", [True, False])
def test_a_loss_is_not_a_sale(town, loss_first):
    town.change("4", daily_use=40)
    for day in range(7):
        town.go(MONDAY + (TUESDAY - MONDAY) * day, "17:41")
        stock = 500 - 40 * day - 70 * (day >= 5)
        for text in ([str(stock), "/lost 70 leaking"] if day == 5 else [str(stock)])[
            :: -1 if loss_first else 1
        ]:
            town.say(town.clerk("4"), text)
            town.stage.now += (TUESDAY - MONDAY) / 1440
        assert town.stock("4") == stock
    assert town.stock("4", "daily_use") == 40


def test_nothing_is_sold_or_asked_for_on_a_day_that_a_station_is_shut(town):
    town.set(selling_days="wed-mon")
    town.change("1", selling_weekdays=list(range(7)), daily_use=10)
    for station, stock in (("1", "100"), ("4", "400")):
        town.say(town.clerk(station), stock)
    town.go(TUESDAY, "17:45")
    assert (town.stock("1"), town.stock("4")) == (90, 400)
    assert "⏰" in town.heard(town.clerk("1"))
    assert "⏰" not in town.heard(town.clerk("4"))


def test_a_closed_station_is_told_so(town):
    town.say(town.boss, "/station 1 close")
    answer = town.say(town.clerk(), "20")
    assert "marked as closed" in answer
    assert "counts for" not in answer


@pytest.mark.parametrize(("stock", "cover"), [(99, "0.9 days"), (4, "under 0.1 days"), (699, "6.9 days")])
def test_cover_is_rounded_down(town, stock, cover):
    assert cover in town.say(town.clerk("4"), str(stock))


def test_empties_follow_sales_and_trucks_and_a_surplus_is_asked_for(town):
    driver = town.driver()
    town.say(town.clerk(), "tengo 20 llenas y 180 vacías")
    town.go(MONDAY, "18:00")
    assert "Leave 100, about 07:14\nCollect 170 empties" in town.heard(
        driver
    )  # the truck has room for 70 more
    town.go(TUESDAY, "07:15")
    town.say(driver, "/done 1")
    assert town.stock(field="empties") == 81
    town.say(driver, "recogí 170 vacíos")
    town.go(TUESDAY, "17:00")
    town.say(town.clerk(), "70")
    assert (town.stock(field="empties"), town.stock("2", "empties")) == (180 - 170 + 50, None)


def test_a_depot_that_never_mentions_empties_is_never_asked_about_them(morning):
    morning.say(morning.driver(), "/done 1")
    morning.say(morning.clerk(), "sí")
    morning.go(TUESDAY, "18:00")
    assert not [m.text for m in morning.telegram.sent if "empties" in m.text and "Welcome" not in m.text]


def test_a_count_of_an_earlier_day_is_asked_about_and_stored_on_that_day(morning):
    assert "on Mon 1 Jun" in morning.say(morning.clerk("4"), "lunes: existencia 5")
    morning.say(morning.clerk("4"), "sí")
    assert [(row["stock"], row["at"][:16]) for row in morning.export("reports")] == [(5, "2026-06-01T17:00")]


@pytest.mark.parametrize(("texts", "stock"), [(["80", "/received 50"], 130), (["/received 50", "80"], 80)])
def test_what_is_told_in_one_second_keeps_its_order(town, texts, stock):
    for text in texts:
        town.say(town.clerk("4"), text)
    assert town.stock("4") == stock


def test_a_count_imported_under_a_fast_clock_does_not_bury_later_ones(idle):
    ahead = idle.stage.now.replace(year=2027)
    journal.add(idle.db, Counted("1", 120, at=ahead, told_at=ahead, author="sheet"))
    with idle.stage.bot_running():
        idle.go(MONDAY, "17:45")
        idle.stage.wait_for(lambda: idle.export("reports")[0]["at"].startswith("2026"))
        idle.go(MONDAY, "17:50")
        idle.say(idle.clerk(), "3")
    assert idle.stock() == 3
