-- INSTANT is ISO 8601 in UTC to the second, so that text order is time order. DAY is a local date.

CREATE TABLE settings (key TEXT PRIMARY KEY, value JSON TEXT NOT NULL);

-- What the program remembers of itself: its first run, the bot's name, the sample's origin.
CREATE TABLE notes (key TEXT PRIMARY KEY, value TEXT NOT NULL);

CREATE TABLE changes (
    id INTEGER PRIMARY KEY,
    at INSTANT TEXT NOT NULL,
    author TEXT NOT NULL,
    kind TEXT NOT NULL,
    subject TEXT NOT NULL,
    value TEXT NOT NULL
);

CREATE TABLE trucks (
    id TEXT PRIMARY KEY,
    capacity INTEGER NOT NULL CHECK (capacity > 0),
    in_service FLAG NOT NULL DEFAULT 1
);

CREATE TABLE stations (
    id TEXT PRIMARY KEY,
    daily_use REAL NOT NULL CHECK (daily_use >= 0),
    name TEXT,
    address TEXT,
    lat REAL,
    lon REAL,
    capacity INTEGER CHECK (capacity > 0),
    opens_minute REAL,
    closes_minute REAL,
    pinned_truck TEXT REFERENCES trucks,
    barred_trucks JSON TEXT NOT NULL DEFAULT '[]',
    fixed_use REAL CHECK (fixed_use >= 0),
    opening_stock INTEGER NOT NULL DEFAULT 0,
    closed FLAG NOT NULL DEFAULT 0
);

CREATE TABLE closures (
    station TEXT NOT NULL REFERENCES stations,
    since INSTANT TEXT NOT NULL,
    until INSTANT TEXT
);
CREATE INDEX closures_by_station ON closures (station);

-- km and minutes are row-major little-endian doubles. `basis` tells which places were fetched.
CREATE TABLE roads (
    source TEXT PRIMARY KEY CHECK (source IN ('table', 'osrm')),
    basis TEXT NOT NULL,
    ids JSON TEXT NOT NULL,
    km BLOB NOT NULL,
    minutes BLOB
);

-- `id` is Telegram's user id, which is also the id of the private chat.
CREATE TABLE people (
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL,
    language TEXT NOT NULL,
    language_chosen FLAG NOT NULL DEFAULT 0,
    blocked FLAG NOT NULL DEFAULT 0
);

-- `subject` is the station or the truck, and empty for a dispatcher.
CREATE TABLE posts (
    person INTEGER NOT NULL REFERENCES people ON DELETE CASCADE,
    role TEXT NOT NULL CHECK (role IN ('dispatcher', 'station', 'driver')),
    subject TEXT NOT NULL,
    PRIMARY KEY (person, role, subject)
);
CREATE INDEX posts_by_subject ON posts (role, subject);

CREATE TABLE invitations (
    digest TEXT PRIMARY KEY,
    role TEXT NOT NULL,
    subject TEXT NOT NULL,
    expires_at INSTANT TEXT NOT NULL,
    inviter INTEGER REFERENCES people ON DELETE CASCADE
);

-- An imported count has no person, chat or message. Reports outlive the person who sent them.
CREATE TABLE reports (
    id INTEGER PRIMARY KEY,
    station TEXT NOT NULL REFERENCES stations,
    stock INTEGER NOT NULL CHECK (stock >= 0),
    at INSTANT TEXT NOT NULL,
    author TEXT NOT NULL,
    person INTEGER,
    chat INTEGER,
    message INTEGER,
    unexplained_rise FLAG NOT NULL DEFAULT 0,
    state TEXT NOT NULL DEFAULT 'current' CHECK (state IN ('current', 'replaced', 'undone'))
);
CREATE INDEX reports_by_station ON reports (station, at) WHERE state = 'current';
CREATE INDEX reports_by_person ON reports (person);
CREATE UNIQUE INDEX one_report_per_message ON reports (chat, message) WHERE state = 'current';

-- `stranded_units` left the depot for stops that a later revision took away.
CREATE TABLE days (
    day DAY TEXT PRIMARY KEY,
    off FLAG NOT NULL DEFAULT 0,
    depot_stock INTEGER,
    stranded_units INTEGER NOT NULL DEFAULT 0
);

-- The day's one-off jobs that have been done, such as each reminder.
CREATE TABLE chores (day DAY TEXT NOT NULL, name TEXT NOT NULL, PRIMARY KEY (day, name));

CREATE TABLE plans (
    day DAY TEXT NOT NULL,
    revision INTEGER NOT NULL,
    origin TEXT NOT NULL CHECK (origin IN ('cutoff', 'send', 'replan')),
    issued_at INSTANT TEXT NOT NULL,
    leaves_at INSTANT TEXT NOT NULL,
    ends_at INSTANT TEXT NOT NULL,
    state TEXT NOT NULL DEFAULT 'current' CHECK (state IN ('current', 'revised', 'cancelled')),
    document BLOB NOT NULL, -- JSON, compressed with zlib
    PRIMARY KEY (day, revision)
);
CREATE UNIQUE INDEX one_cutoff_plan_per_day ON plans (day) WHERE origin = 'cutoff';
CREATE UNIQUE INDEX one_plan_in_force_per_day ON plans (day) WHERE state = 'current';

-- Routes, trips and stops are the work in force. Buttons carry their ids, which are never reused.
CREATE TABLE routes (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    day DAY TEXT NOT NULL,
    revision INTEGER NOT NULL,
    truck TEXT NOT NULL REFERENCES trucks,
    confirmed_at INSTANT TEXT,
    FOREIGN KEY (day, revision) REFERENCES plans
);
CREATE INDEX routes_by_day ON routes (day, truck);

CREATE TABLE trips (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    route INTEGER NOT NULL REFERENCES routes ON DELETE CASCADE,
    leaves_at INSTANT TEXT NOT NULL,
    home_at INSTANT TEXT NOT NULL,
    km REAL NOT NULL
);
CREATE INDEX trips_by_route ON trips (route);

-- `delivered` is the driver's word and `received` the station's. A stop lapses when its truck
-- is out of service or its station closed, and then no longer counts as made. One with no units
-- has been cancelled, and only holds its number.
CREATE TABLE stops (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    trip INTEGER NOT NULL REFERENCES trips ON DELETE CASCADE,
    station TEXT NOT NULL REFERENCES stations,
    units INTEGER NOT NULL,
    due_at INSTANT TEXT NOT NULL,
    lapsed_at INSTANT TEXT,
    delivered INTEGER CHECK (delivered >= 0),
    delivered_at INSTANT TEXT,
    note TEXT,
    received INTEGER CHECK (received >= 0),
    received_at INSTANT TEXT
);
CREATE INDEX stops_by_trip ON stops (trip);
CREATE INDEX stops_by_station ON stops (station, due_at);

-- `takes_yes` marks the one question of a person's that a typed "yes" or "no" answers.
CREATE TABLE questions (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    person INTEGER NOT NULL REFERENCES people ON DELETE CASCADE,
    kind TEXT NOT NULL,
    topic TEXT NOT NULL,
    options JSON TEXT NOT NULL,
    asked_at INSTANT TEXT NOT NULL,
    attachment BLOB,
    takes_yes FLAG NOT NULL DEFAULT 0
);
CREATE INDEX questions_by_person ON questions (person);
CREATE INDEX questions_by_topic ON questions (topic);

-- Slow work that somebody asked for, kept until it is done.
CREATE TABLE tasks (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    kind TEXT NOT NULL,
    person INTEGER NOT NULL REFERENCES people ON DELETE CASCADE,
    details JSON TEXT NOT NULL,
    attempts INTEGER NOT NULL DEFAULT 0
);

CREATE TABLE inbox (
    id INTEGER PRIMARY KEY,
    key TEXT NOT NULL UNIQUE,
    sender INTEGER NOT NULL,
    payload JSON TEXT NOT NULL,
    received_at INSTANT TEXT NOT NULL,
    attempts INTEGER NOT NULL DEFAULT 0,
    done FLAG NOT NULL DEFAULT 0
);
CREATE INDEX inbox_waiting ON inbox (id) WHERE NOT done;

-- Calls in one lane go out one at a time. `truck` is set on the messages that carry its route.
CREATE TABLE outbox (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    chat INTEGER NOT NULL,
    lane TEXT NOT NULL,
    method TEXT NOT NULL,
    arguments JSON TEXT NOT NULL,
    priority INTEGER NOT NULL,
    queued_at INSTANT TEXT NOT NULL,
    expires_at INSTANT TEXT,
    truck TEXT,
    state TEXT NOT NULL DEFAULT 'queued' CHECK (state IN ('queued', 'sent', 'failed', 'stale')),
    document BLOB
);
CREATE INDEX outbox_waiting ON outbox (priority, id) WHERE state = 'queued';
CREATE INDEX outbox_by_chat ON outbox (chat) WHERE state = 'queued';
