"""Spreadsheets into the depot, and what is said of them."""
