"""Where distances come from."""
