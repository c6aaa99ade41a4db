-- At most one row: the streets around the depot, as `storage.streets.network.Network` packs them.
CREATE TABLE streets (
    digest TEXT PRIMARY KEY,
    network BLOB NOT NULL
);

-- The ways between places on those streets. It can always be worked out again.
CREATE TABLE street_surveys (
    streets TEXT PRIMARY KEY REFERENCES streets ON DELETE CASCADE,
    points JSON TEXT NOT NULL,
    gap_km BLOB NOT NULL,
    km BLOB NOT NULL,
    minutes BLOB NOT NULL
);
