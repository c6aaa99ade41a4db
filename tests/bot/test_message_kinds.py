"""Messages that are more than plain text: rich ones, attachments that cannot be copied, rough locations."""

import pytest

from bot.chat import rich_text
from bot.demo.telegram import ApiError


def paragraph(*text):
    return {"type": "paragraph", "text": list(text)}


def test_a_count_in_a_rich_message_is_stored(town):
    blocks = [paragraph("tengo ", {"type": "bold", "text": ["4", {"type": "italic", "text": "5"}]})]
    town.say(town.clerk(), rich_message={"blocks": blocks})
    assert town.counts() == [("1", 45)]


@pytest.mark.parametrize(
    ("block", "text"),
    [
        (paragraph("hay", {"type": "strikethrough", "text": "120"}, "80"), "hay 80"),
        ({"type": "list", "items": [{"label": "1.", "value": 1, "blocks": [paragraph("hay 80")]}]}, "hay 80"),
        (
            {"type": "table", "cells": [[{"text": "llenos"}, {"text": "8"}], [{}, {"text": "0"}]]},
            "llenos 8\n0",
        ),
        ({"type": "details", "summary": "hoy", "blocks": [paragraph("80"), {"type": "divider"}]}, "hoy\n80"),
        ({"type": "photo", "photo": [], "caption": {"text": "el patio"}}, "el patio"),
    ],
)
def test_a_rich_message_is_read_as_it_shows(block, text):
    assert rich_text.plain({"blocks": [block]}) == text


@pytest.mark.parametrize(
    "fields",
    [
        {"story": {"id": 1, "chat": {"id": 1}}},
        {"checklist": {"title": "hoy", "tasks": [{"id": 1, "text": "recibir 80"}]}},
        {"rich_message": {"blocks": [{"type": "photo", "photo": []}]}},
    ],
    ids=lambda fields: next(iter(fields)),
)
def test_what_cannot_be_read_is_passed_on_and_nothing_is_stored(town, fields):
    boss, clerk = town.boss, town.clerk()
    assert "passed your message on" in town.say(clerk, **fields)
    assert boss.messages[-1].from_chat_id == clerk.id
    assert town.counts() == town.deliveries() == []


def test_both_ends_hear_of_an_attachment_that_telegram_will_not_copy(town):
    def deleted(method, _arguments):
        if method == "copyMessage":
            raise ApiError(400, "Bad Request: message to copy not found")

    boss, clerk = town.boss, town.clerk()
    town.telegram.before = deleted

    assert "would not let me pass your attachment on to Dispatcher" in town.say(clerk, voice={"file_id": "v"})
    told = town.heard(boss)
    assert "the attachment from Clerk 1" in told
    assert "could not be delivered" not in told


def test_a_rough_location_is_offered_to_nobody(town):
    boss, clerk, here = town.boss, town.clerk(), {"latitude": 20.1, "longitude": -75.8}
    town.heard(boss)

    for phone in (clerk, boss):
        assert "within 900 m" in town.say(phone, location=here | {"horizontal_accuracy": 900.0})
    assert not any(message.buttons for message in boss.messages[-2:] if "📍" in message.text)

    town.say(clerk, location=here | {"horizontal_accuracy": 25.0})
    assert "20.1,-75.8" in town.heard(boss)
