"""The daily cycle: counts come in, a plan goes out, deliveries are confirmed, the day is closed."""
