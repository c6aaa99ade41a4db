"""The depot's standing facts: settings, people, stations, trucks and roads."""
