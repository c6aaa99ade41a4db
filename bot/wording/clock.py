"""A clock's error in words."""

from datetime import timedelta

from babel.dates import format_timedelta

from bot.language import Text, _


def wrong_by(difference: timedelta) -> Text:
    """`difference` is the right time less the clock's."""
    span = Text(lambda language: format_timedelta(abs(difference), threshold=1.5, locale=language))
    return _("{span} slow", span=span) if difference > timedelta(0) else _("{span} fast", span=span)
