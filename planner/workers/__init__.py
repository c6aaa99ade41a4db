"""The child processes that do the search's jobs: `pool` as the parent sees them, and `child` from within."""
