"""A stand-in for Telegram on loopback, and a day played through the real bot against it."""
