"""Cells to tables: where each table lies on a sheet, which column is which, and which rows are records."""
