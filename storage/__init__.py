"""All SQL, the migrations, backups, and spreadsheets in and out. Nothing here is public API."""

__all__: list[str] = []
