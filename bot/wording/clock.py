"""A clock's error in words, and a date as it is typed."""

from datetime import date, timedelta

from babel.dates import format_timedelta

from bot.language import Text, _


def wrong_by(difference: timedelta) -> Text:
    """`difference` is the right time less the clock's."""
    span = Text(lambda language: format_timedelta(abs(difference), threshold=1.5, locale=language))
    return _("{span} slow", span=span) if difference > timedelta(0) else _("{span} fast", span=span)


def as_typed(day: date) -> Text:
    """A date for a command that the reader is to send."""
    forms = {"en": day.isoformat(), "es": f"{day.day}/{day.month}/{day.year}"}
    return Text(lambda language: forms[language])
