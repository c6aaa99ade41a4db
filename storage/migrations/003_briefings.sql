-- A newer message on a topic replaces those that have not gone yet.
ALTER TABLE outbox ADD COLUMN topic TEXT;
CREATE INDEX outbox_by_topic ON outbox (topic) WHERE topic IS NOT NULL;

-- The latest word of a day's plan to each driver and station.
CREATE TABLE briefings (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    day DAY TEXT NOT NULL,
    role TEXT NOT NULL,
    subject TEXT NOT NULL,
    written_at INSTANT TEXT NOT NULL,
    ends_at INSTANT TEXT NOT NULL,
    promised INTEGER NOT NULL,
    due INTEGER NOT NULL,
    is_change FLAG NOT NULL,
    phoned_at INSTANT TEXT,
    phoned_units INTEGER,
    UNIQUE (day, role, subject)
);
CREATE INDEX briefings_by_end ON briefings (ends_at);
