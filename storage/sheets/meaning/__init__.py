"""Tables to meaning: the stations, trucks, distances and stops that their rows describe."""
