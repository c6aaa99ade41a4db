from statistics import fmean, median

import pytest

from benchmarks.daily_use import simulated_errors
from planner.daily_use import learn
from planner.stock import Entry


def history(sales, level=500, delivered=None):
    """Counted each evening, and brought back to `level` each morning."""
    entries, stock = [Entry(0, level, counted=True)], level
    for day, sold in enumerate(sales):
        units = level - stock if delivered is None else delivered
        stock += units - sold
        entries += [Entry(day, units, counted=False), Entry(day + 1, stock, counted=True)]
    return entries


def test_the_imported_figure_holds_until_there_is_enough_history():
    assert learn([], imported=80) == (80, 0.25, False)
    assert learn(history([50] * 4), imported=80).daily == 80
    assert learn(history([50] * 5), imported=80)[::2] == (50, True)


def test_recent_weeks_weigh_more():
    assert learn(history([30] * 20 + [60] * 20), imported=30).daily > 52


def test_a_missing_report_only_lengthens_its_interval():
    entries = [e for e in history([40, 60] * 5) if not (e.counted and e.day % 2)]
    assert learn(entries, imported=10).daily == 50


@pytest.mark.parametrize("slip", [5000, -400])
def test_impossible_intervals_are_dropped(slip):
    entries = history([50] * 12)
    entries[12] = entries[12]._replace(units=entries[12].units + slip)
    assert learn(entries, imported=50).daily == 50


def test_a_count_corrected_minutes_later_is_ignored():
    entries = history([50] * 8)
    entries.insert(8, entries[8]._replace(units=420))
    assert learn(entries, imported=50).daily == 50


@pytest.mark.parametrize(("delivered", "expected"), [(20, 80), (100, 100)])
def test_a_station_that_keeps_running_out_is_never_given_less(delivered, expected):
    assert learn(history([delivered] * 14, level=0, delivered=delivered), imported=80).daily == expected


def test_a_shortage_after_normal_weeks_does_not_lower_the_figure():
    normal = history([50] * 10, level=100)
    rationed = [e for day in range(10, 20) for e in (Entry(day, 5, False), Entry(day + 1, 0, True))]
    assert learn(normal + rationed, imported=10).daily >= 50


def test_a_station_that_sells_nothing_learns_so():
    assert learn(history([0] * 10), imported=20).daily == 0


def test_variation_follows_the_sales():
    assert learn(history([50] * 20), 50).variation < 0.25 < learn(history([10, 90] * 10), 50).variation


def test_after_three_weeks_with_gaps_and_stock_outs_the_median_error_is_under_a_tenth():
    errors, sold_out = simulated_errors(missed_trucks=0.5, stations=200)
    assert sold_out > 0.1
    assert median(map(abs, errors)) < 0.1
    assert abs(fmean(errors)) < 0.03


def test_taking_turns_moves_the_figure_neither_up_nor_down():
    """Four days empty, and then the queue takes most of a truck in one."""
    entries = history([50] * 10, level=100)
    for turn in range(10, 34, 6):
        entries += [Entry(turn + day, 0, True) for day in range(1, 5)]
        entries += [Entry(turn + 4, 220, False), Entry(turn + 5, 100, True), Entry(turn + 6, 30, True)]
    assert learn(entries, imported=50).daily == pytest.approx(50, abs=5)


def test_a_loss_is_not_sold():
    entries = history([50] * 8)
    entries[-1:] = [Entry(7.5, -70, False), entries[-1]._replace(units=entries[-1].units - 70)]
    assert learn(entries, imported=10).daily == 50
