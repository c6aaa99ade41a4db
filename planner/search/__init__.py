"""Shorter plans than the cascade's. `rounds` directs the work; `worker` does it, in child processes."""
