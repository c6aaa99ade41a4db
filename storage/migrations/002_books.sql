-- The one record of what happened. Nothing is deleted: a correction is a new row that `replaces` an old one.
-- `at` is when it happened, as far as is known. An imported count has no person, chat or message.
-- The words on one delivery share its `stop` if it was planned, and otherwise a number in `extra`.
CREATE TABLE facts (
    id INTEGER PRIMARY KEY,
    kind TEXT NOT NULL,
    station TEXT REFERENCES stations,
    units INTEGER NOT NULL CHECK (units >= 0),
    at INSTANT TEXT NOT NULL,
    author TEXT NOT NULL,
    person INTEGER,
    chat INTEGER,
    message INTEGER,
    told_at INSTANT TEXT NOT NULL,
    truck TEXT REFERENCES trucks,
    day DAY TEXT,
    stop INTEGER REFERENCES stops ON DELETE SET NULL,
    extra INTEGER,
    note TEXT,
    unexplained_rise FLAG NOT NULL DEFAULT 0,
    replaces INTEGER REFERENCES facts,
    state TEXT NOT NULL DEFAULT 'current' CHECK (state IN ('current', 'replaced', 'undone'))
);
CREATE INDEX facts_by_station ON facts (station, kind, at, units) WHERE state = 'current';
CREATE INDEX facts_by_day ON facts (day, truck) WHERE day IS NOT NULL;
CREATE INDEX facts_by_stop ON facts (stop) WHERE stop IS NOT NULL;
CREATE INDEX facts_by_person ON facts (person, told_at);
CREATE INDEX facts_by_message ON facts (chat, message);
CREATE INDEX extras_by_station ON facts (station, day) WHERE extra IS NOT NULL;
CREATE INDEX empties_mentioned ON facts (id) WHERE kind IN ('empties', 'collected') AND state = 'current';
CREATE UNIQUE INDEX one_word_per_stop ON facts (stop, kind) WHERE stop IS NOT NULL AND state = 'current';
CREATE UNIQUE INDEX one_word_per_extra ON facts (extra, kind) WHERE extra IS NOT NULL AND state = 'current';

INSERT INTO facts (id, kind, station, units, at, told_at, author, person, chat, message, unexplained_rise, state)
SELECT id, 'count', station, stock, at, at, author, person, chat, message, unexplained_rise, state FROM reports;
DROP TABLE reports;

-- Format 1 did not keep who marked a stop.
INSERT INTO facts (kind, station, units, at, told_at, author, truck, day, stop, note)
SELECT 'delivered', station, delivered, delivered_at, delivered_at, '', truck, day, stops.id, note
FROM stops JOIN trips ON trips.id = trip JOIN routes ON routes.id = route WHERE delivered IS NOT NULL;
INSERT INTO facts (kind, station, units, at, told_at, author, truck, day, stop)
SELECT 'received', station, received, received_at, received_at, '', truck, day, stops.id
FROM stops JOIN trips ON trips.id = trip JOIN routes ON routes.id = route WHERE received IS NOT NULL;
ALTER TABLE stops DROP COLUMN delivered;
ALTER TABLE stops DROP COLUMN delivered_at;
ALTER TABLE stops DROP COLUMN note;
ALTER TABLE stops DROP COLUMN received;
ALTER TABLE stops DROP COLUMN received_at;

-- `due_at` moves with a driver's delay, and `planned_at` does not. `collect` is the empties asked for.
ALTER TABLE stops ADD COLUMN planned_at INSTANT TEXT;
ALTER TABLE stops ADD COLUMN collect INTEGER;
UPDATE stops SET planned_at = due_at;

-- A trip keeps its load whatever becomes of its stops.
ALTER TABLE trips ADD COLUMN load INTEGER NOT NULL DEFAULT 0;
UPDATE trips SET load = (SELECT coalesce(sum(units), 0) FROM stops WHERE trip = trips.id);

-- The loads of trips that had left when a revision took all their stops away. Format 1 kept no truck.
CREATE TABLE stranded (day DAY TEXT NOT NULL, truck TEXT REFERENCES trucks, units INTEGER NOT NULL);
CREATE INDEX stranded_by_day ON stranded (day);
INSERT INTO stranded SELECT day, NULL, stranded_units FROM days WHERE stranded_units;
ALTER TABLE days DROP COLUMN stranded_units;

-- The daily use last learned from well-stocked days, which outlasts a shortage. A new import voids it.
CREATE TABLE known_use (station TEXT PRIMARY KEY REFERENCES stations, imported REAL NOT NULL, daily REAL NOT NULL);
