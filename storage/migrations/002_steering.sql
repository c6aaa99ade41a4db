-- A retired station or truck leaves every list, and its history stays.
ALTER TABLE stations ADD COLUMN retired FLAG NOT NULL DEFAULT 0;
ALTER TABLE trucks ADD COLUMN retired FLAG NOT NULL DEFAULT 0;
ALTER TABLE trucks ADD COLUMN name TEXT;

-- What the dispatcher has decided for one day. `trucks` lists those available, and is null for all.
-- The last three are by station: its truck, its [trip, stop] on that truck, and its units.
ALTER TABLE days ADD COLUMN fuel_litres REAL CHECK (fuel_litres >= 0);
ALTER TABLE days ADD COLUMN trucks JSON TEXT;
ALTER TABLE days ADD COLUMN moves JSON TEXT NOT NULL DEFAULT '{}';
ALTER TABLE days ADD COLUMN positions JSON TEXT NOT NULL DEFAULT '{}';
ALTER TABLE days ADD COLUMN orders JSON TEXT NOT NULL DEFAULT '{}';

-- Cylinders or litres that have to last from one day to another, both included.
CREATE TABLE reserves (
    supply TEXT PRIMARY KEY CHECK (supply IN ('depot_stock', 'fuel_litres')),
    amount REAL NOT NULL CHECK (amount >= 0),
    since DAY TEXT NOT NULL,
    until DAY TEXT NOT NULL
);

-- Plans that are not issued. A day's last is the kept draft, and those before it are there to undo to.
CREATE TABLE drafts (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    day DAY TEXT NOT NULL,
    document BLOB NOT NULL -- JSON, compressed with zlib
);
