"""What a chat command is, and what answers a question."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from bot.chat.turn import Turn
from bot.language import Language, Text
from storage.people import Role
from storage.questions import Question

Answer = Callable[[Turn, Question, dict[str, Any]], None]  # given the option that was chosen


@dataclass(frozen=True)
class Command:
    """A command's two names, what runs it, and who may send it."""

    english: str
    spanish: str
    handler: Callable[[Turn], None]
    about: dict[Role, Text | None]  # who may use it, and their line of help; None keeps it off the menu
    private: bool = False  # never answered in a group
    in_menu: bool = True  # or only under /help
    acts_at_once: bool = False  # so it is never offered as a guess, where one tap would send it
    tells_a_fact: bool = False  # so an edit of its message corrects that fact

    def name(self, language: Language) -> str:
        """As it is shown to a speaker of that language. Both names always work."""
        return self.spanish if language == "es" else self.english

    def help_for(self, turn: Turn) -> Text | None:
        """Its line of help for the first of the person's roles that has one."""
        return next((about for role, about in self.about.items() if about and turn.has(role)), None)
