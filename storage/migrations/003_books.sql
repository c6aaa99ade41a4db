-- What people have said. A row's content never changes: `state` only says whether it still stands.
-- storage/ledger/statements.py has the columns that each kind uses. Which words are of one delivery is
-- worked out on reading. `stop` has no foreign key, since a word outlives a stop that a revision removes.
CREATE TABLE statements (
    id INTEGER PRIMARY KEY,
    kind TEXT NOT NULL,
    at INSTANT TEXT NOT NULL,
    told_at INSTANT TEXT NOT NULL,
    author TEXT NOT NULL,
    person INTEGER,
    chat INTEGER,
    message INTEGER,
    replaces INTEGER REFERENCES statements,
    state TEXT NOT NULL DEFAULT 'current' CHECK (state IN ('current', 'replaced', 'undone')),
    units INTEGER NOT NULL CHECK (units >= 0),
    day DAY TEXT,
    station TEXT REFERENCES stations,
    truck TEXT REFERENCES trucks,
    taker TEXT,
    stop INTEGER,
    extra INTEGER,
    trip INTEGER,
    empties INTEGER CHECK (empties >= 0),
    km REAL CHECK (km >= 0),
    litres REAL CHECK (litres >= 0),
    note TEXT,
    unexplained_rise FLAG NOT NULL DEFAULT 0
);

-- Each word names the delivery that format 2 had matched it to, and so stays with it.
INSERT INTO statements (
    id, kind, at, told_at, author, person, chat, message, replaces, state,
    units, day, station, truck, stop, extra, note, unexplained_rise
)
SELECT id, CASE WHEN kind = 'delivered' AND units = 0 THEN 'skipped' ELSE kind END,
    at, told_at, author, person, chat, message, replaces, state,
    units, day, station, truck, stop, extra, note, unexplained_rise
FROM facts ORDER BY id;
CREATE INDEX facts_by_replaced ON facts (replaces); -- or dropping each row would search all the others
DROP TABLE facts;

CREATE INDEX statements_by_station ON statements (station, kind, at, units) WHERE state = 'current';
CREATE INDEX statements_by_station_day ON statements (station, day) WHERE state = 'current' AND day IS NOT NULL;
CREATE INDEX statements_by_taker ON statements (taker, day) WHERE taker IS NOT NULL;
CREATE INDEX statements_by_day ON statements (kind, day, truck) WHERE state = 'current';
CREATE INDEX statements_by_time ON statements (told_at);
CREATE INDEX statements_by_person ON statements (person, told_at);
CREATE INDEX statements_by_message ON statements (chat, message);

-- The last statement stored before a stop was planned. What was said by then cannot be about that stop.
ALTER TABLE stops ADD COLUMN planned_after INTEGER NOT NULL DEFAULT 0;
CREATE TRIGGER stop_planned AFTER INSERT ON stops BEGIN
    UPDATE stops SET planned_after = (SELECT coalesce(max(id), 0) FROM statements) WHERE id = NEW.id;
END;
UPDATE stops SET planned_after = coalesce(
    (SELECT id FROM statements WHERE told_at <= issued_at ORDER BY told_at DESC, id DESC LIMIT 1), 0
)
FROM trips JOIN routes ON routes.id = route JOIN plans USING (day, revision)
WHERE trips.id = trip AND revision > 1;

-- When a trip lost its stops, which tells its place among the truck's trips.
ALTER TABLE stranded ADD COLUMN at INSTANT TEXT;
UPDATE stranded SET at = (SELECT max(issued_at) FROM plans WHERE plans.day = stranded.day);

CREATE INDEX changes_by_kind ON changes (kind, at);
