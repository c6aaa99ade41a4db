"""The link to Telegram: into the inbox, out of the outbox, and nothing lost in between."""
