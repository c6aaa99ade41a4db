import re
from collections import defaultdict
from pathlib import Path

import pytest
from babel.messages.extract import extract_from_dir
from babel.messages.pofile import read_po

import bot
from bot.chat.commands import BY_NAME, COMMANDS

ROOT = Path(bot.__file__).parent


@pytest.fixture(scope="module")
def spanish():
    found = defaultdict(set)
    for path in (ROOT / "language" / "es").glob("*.po"):
        with path.open("rb") as file:
            for message in read_po(file):
                if message.id:
                    found[message.id].add(message.string)
    return found


def pairs(spanish):
    for english, (translated,) in spanish.items():
        yield from (
            zip(english, translated, strict=True) if isinstance(english, tuple) else [(english, translated)]
        )


def test_every_sentence_has_exactly_one_translation_and_none_is_left_over(spanish):
    assert {message for _file, _line, message, *_rest in extract_from_dir(ROOT)} == set(spanish)
    assert {english: texts for english, texts in spanish.items() if len(texts) > 1} == {}


def test_translations_keep_their_placeholders(spanish):
    for english, translated in pairs(spanish):
        assert translated
        assert set(re.findall(r"\{\w+\}", english)) == set(re.findall(r"\{\w+\}", translated)), english


def test_every_command_that_a_message_names_exists_in_its_language(spanish):
    for english, translated in pairs(spanish):
        for language, text in (("en", english), ("es", translated)):
            for name in set(re.findall(r"(?<![\w/:])/([a-z]+)", text)) - {"start", "newbot"}:
                assert BY_NAME[name].name(language) == name, text


def test_no_two_commands_share_a_name():
    assert all(
        BY_NAME[name] is command for command in COMMANDS for name in (command.english, command.spanish)
    )
