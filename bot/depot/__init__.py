"""The depot's standing facts: settings, people, stations, trucks and roads."""

COMMAND_LINE = "command line"  # the author of a change that came from no chat
