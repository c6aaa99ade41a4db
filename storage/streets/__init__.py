"""Streets from an OpenStreetMap file: read once, kept in the database, and routed on with no server."""
