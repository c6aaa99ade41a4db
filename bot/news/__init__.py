"""Telling drivers, stations and dispatchers what has happened, whichever front end brought it about."""
