from datetime import UTC, date, datetime, time, timedelta

import pytest

from bot.depot import settings
from bot.depot.calendar import Calendar
from bot.depot.settings import Settings
from bot.language import Refusal
from bot.parsing import words
from tests.bot.town import MONDAY, TUESDAY, at


def calendar(**changes):
    return Calendar(Settings(**changes), is_off=lambda _day: False)


@pytest.mark.parametrize("change", [date(2026, 3, 8), date(2027, 11, 7)])
def test_a_cutoff_in_the_hour_that_is_skipped_or_repeated_falls_once_on_its_day(change):
    havana = calendar(cutoff=time(0, 30))
    days = [change + timedelta(step) for step in (-1, 0, 1)]
    assert [havana.date_of(havana.cutoff(day)) for day in days] == days
    assert havana.departure(days[1]) - havana.departure(days[0]) in (timedelta(hours=23), timedelta(hours=25))


def test_the_zone_rules_are_the_packages():
    assert calendar().departure(date(2026, 12, 21)) == datetime(2026, 12, 21, 11, tzinfo=UTC)


def test_mondays_evening_cutoff_is_on_the_last_working_day():
    assert calendar(working_days=(0, 1, 2, 3, 4)).cutoff(MONDAY) == at(MONDAY - timedelta(3), "18:00")


def test_a_night_shift_is_still_running_after_midnight():
    nights = calendar(departure=time(22))
    assert (nights.running(at(TUESDAY, "02:00")), nights.coming(at(TUESDAY, "02:00"))) == (MONDAY, TUESDAY)
    assert nights.running(at(TUESDAY, "06:00")) is None


def test_the_selling_clock_stands_still_at_night():
    moments = [at(MONDAY, "12:00"), at(MONDAY, "17:00"), at(TUESDAY, "06:59"), at(TUESDAY, "09:00")]
    assert [
        calendar().selling_day(m) - calendar().selling_day(at(MONDAY, "00:00")) for m in moments
    ] == pytest.approx([0.5, 1, 1, 1.2])


@pytest.mark.parametrize(
    ("key", "typed", "shown"),
    [
        ("cutoff", "6 p.m.", "18:00"),
        ("cutoff", "12:15am", "00:15"),
        ("timezone", "europe/madrid", "Europe/Madrid"),
        ("timezone", "santo domingo", "America/Santo_Domingo"),
        ("working_days", "sáb-lun, wed", "mon,wed,sat,sun"),
        ("reminders", "15 60", "60,15"),
        ("reminders", "none", "none"),
        ("depot", "20,5 -75,8", "20.5,-75.8"),
        ("depot", "-34.6, -58.4", "-34.6,-58.4"),
        ("cover_days", "2,5", "2.5"),
        ("depot_stock", "2.000", "2000"),
        ("shift_minutes", "null", "none"),
    ],
)
def test_settings_are_read_as_people_type_them(key, typed, shown):
    assert settings.shown(settings.changed(Settings(), key, typed), key) == shown


@pytest.mark.parametrize(
    ("key", "typed"),
    [
        ("cutoff", "none"),
        ("cutoff", "13pm"),
        ("timezone", "../zones"),
        ("cover_days", "0"),
        ("cover_days", "nan"),
        ("depot", "95,10"),
        ("depot", "20,5,75"),
        ("language", "fr"),
        ("working_days", "none"),
        ("osrm_url", "localhost"),
    ],
)
def test_a_setting_that_does_not_fit_is_refused_with_an_example(key, typed):
    with pytest.raises(Refusal, match="For example"):
        settings.changed(Settings(), key, typed)


@pytest.mark.parametrize("language", ["es", "en"])
def test_every_setting_is_listed_and_can_be_typed_back(language):
    assert set(settings.KEYS) == set(Settings.model_fields)
    for key in settings.KEYS:
        assert settings.changed(Settings(), key, settings.shown(Settings(), key, language)) == Settings()


def test_a_date_without_a_year_is_the_next_one():
    assert words.calendar_day("1/1", date(2026, 12, 20)) == date(2027, 1, 1)
    assert words.calendar_day("Miércoles", MONDAY) == date(2026, 6, 3)
