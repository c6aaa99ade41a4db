"""The dispatcher's side of the conversation."""
