"""From the stored depot to a plan in force: inputs, draft, issue."""
