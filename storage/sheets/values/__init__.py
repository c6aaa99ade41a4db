"""What one cell says. A parser here knows what is wrong with a cell, but not where it is."""
