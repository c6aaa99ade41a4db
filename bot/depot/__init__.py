"""The depot's standing facts: settings, calendar, people, stations and trucks."""

COMMAND_LINE = "command line"  # the author of a change that came from no chat
BOARD = "board"
