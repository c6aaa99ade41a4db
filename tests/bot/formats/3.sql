-- Format 3, dumped from the test town on Tuesday at 07:20. Never edit it.
PRAGMA user_version = 3;
PRAGMA application_id = 1380995668;
BEGIN TRANSACTION;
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
CREATE TABLE changes (
    id INTEGER PRIMARY KEY,
    at INSTANT TEXT NOT NULL,
    author TEXT NOT NULL,
    kind TEXT NOT NULL,
    subject TEXT NOT NULL,
    value TEXT NOT NULL
);
INSERT INTO "changes" VALUES(1,'2026-06-01T21:40:00+00:00','test','setting','depot','20.0,-75.87');
INSERT INTO "changes" VALUES(2,'2026-06-01T21:40:00+00:00','test','setting','method','cascade');
INSERT INTO "changes" VALUES(3,'2026-06-01T21:40:00+00:00','test','setting','language','en');
INSERT INTO "changes" VALUES(4,'2026-06-01T21:40:00+00:00','Dispatcher (101)','joined','dispatcher','');
INSERT INTO "changes" VALUES(5,'2026-06-01T21:40:00+00:00','Driver A (102)','joined','driver','A');
INSERT INTO "changes" VALUES(6,'2026-06-01T21:40:00+00:00','Driver B (103)','joined','driver','B');
INSERT INTO "changes" VALUES(7,'2026-06-01T21:40:00+00:00','Clerk 1 (104)','joined','station','1');
INSERT INTO "changes" VALUES(8,'2026-06-01T21:40:00+00:00','Clerk 2 (105)','joined','station','2');
INSERT INTO "changes" VALUES(9,'2026-06-01T21:40:00+00:00','Clerk 3 (106)','joined','station','3');
INSERT INTO "changes" VALUES(10,'2026-06-01T21:40:00+00:00','Dispatcher (101)','import','0','0');
INSERT INTO "changes" VALUES(11,'2026-06-01T21:40:00+00:00','Dispatcher (101)','depot_stock','2026-06-02','900');
INSERT INTO "changes" VALUES(12,'2026-06-01T21:40:00+00:00','Dispatcher (101)','station_closed','4','');
INSERT INTO "changes" VALUES(13,'2026-06-01T21:40:00+00:00','Dispatcher (101)','use','3','22');
INSERT INTO "changes" VALUES(14,'2026-06-01T21:40:00+00:00','Dispatcher (101)','day_off','2026-12-25','');
INSERT INTO "changes" VALUES(15,'2026-06-01T21:40:00+00:00','Dispatcher (101)','truck_off','C','');
CREATE TABLE chores (day DAY TEXT NOT NULL, name TEXT NOT NULL, PRIMARY KEY (day, name));
INSERT INTO "chores" VALUES('2026-06-01','prune');
INSERT INTO "chores" VALUES('2026-06-02','reminder 21:30');
INSERT INTO "chores" VALUES('2026-06-02','cutoff');
INSERT INTO "chores" VALUES('2026-06-02','prune');
CREATE TABLE closures (
    station TEXT NOT NULL REFERENCES stations,
    since INSTANT TEXT NOT NULL,
    until INSTANT TEXT
);
INSERT INTO "closures" VALUES('4','2026-06-01T21:40:00+00:00',NULL);
CREATE TABLE days (
    day DAY TEXT PRIMARY KEY,
    off FLAG NOT NULL DEFAULT 0,
    depot_stock INTEGER, fuel_litres REAL CHECK (fuel_litres >= 0), trucks JSON TEXT, moves JSON TEXT NOT NULL DEFAULT '{}', positions JSON TEXT NOT NULL DEFAULT '{}', orders JSON TEXT NOT NULL DEFAULT '{}', gas_unknown FLAG NOT NULL DEFAULT 0);
INSERT INTO "days" VALUES('2026-06-02',0,900,NULL,NULL,'{}','{}','{}',0);
INSERT INTO "days" VALUES('2026-12-25',1,NULL,NULL,NULL,'{}','{}','{}',0);
INSERT INTO "days" VALUES('2026-06-03',0,NULL,NULL,NULL,'{"1": "B"}','{}','{"1": 77}',0);
CREATE TABLE drafts (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    day DAY TEXT NOT NULL,
    document BLOB NOT NULL -- JSON, compressed with zlib
);
CREATE TABLE habits (
    person INTEGER NOT NULL REFERENCES people ON DELETE CASCADE,
    shape TEXT NOT NULL,
    kinds JSON TEXT NOT NULL,
    message INTEGER,
    PRIMARY KEY (person, shape)
) WITHOUT ROWID;
INSERT INTO "habits" VALUES(104,'# / #','["empties", "count"]',NULL);
CREATE TABLE inbox (
    id INTEGER PRIMARY KEY,
    key TEXT NOT NULL UNIQUE,
    sender INTEGER NOT NULL,
    payload JSON TEXT NOT NULL,
    received_at INSTANT TEXT NOT NULL,
    attempts INTEGER NOT NULL DEFAULT 0,
    done FLAG NOT NULL DEFAULT 0
);
INSERT INTO "inbox" VALUES(1,'a-waiting-report',105,'{"update_id": 25, "message": {"message_id": 26, "date": 1780399200, "chat": {"id": 105, "type": "private"}, "from": {"id": 105, "is_bot": false, "first_name": "Clerk 2", "language_code": "en"}, "text": "/existencia 7"}}','2026-06-02T11:20:00+00:00',0,0);
CREATE TABLE invitations (
    digest TEXT PRIMARY KEY,
    role TEXT NOT NULL,
    subject TEXT NOT NULL,
    expires_at INSTANT TEXT NOT NULL,
    inviter INTEGER REFERENCES people ON DELETE CASCADE
);
INSERT INTO "invitations" VALUES('9109d464fd4d044e86c249845adee50f82cbcbf798b4d0f03c9fedfc93c9d4a2','station','2','2026-06-09T11:20:00+00:00',NULL);
CREATE TABLE known_use (station TEXT PRIMARY KEY REFERENCES stations, imported REAL NOT NULL, daily REAL NOT NULL);
CREATE TABLE messages (
    chat INTEGER NOT NULL,
    message INTEGER NOT NULL,
    text TEXT NOT NULL,
    at INSTANT TEXT NOT NULL,
    PRIMARY KEY (chat, message)
) WITHOUT ROWID;
INSERT INTO "messages" VALUES(101,900,'/llenado 500','2026-06-02T11:20:00+00:00');
INSERT INTO "messages" VALUES(101,901,'/patio 2000 800','2026-06-02T11:20:00+00:00');
INSERT INTO "messages" VALUES(102,902,'/cargue 151','2026-06-02T11:20:00+00:00');
CREATE TABLE notes (key TEXT PRIMARY KEY, value TEXT NOT NULL);
INSERT INTO "notes" VALUES('first_run','2026-06-01T17:40:00-04:00');
INSERT INTO "notes" VALUES('bot_name','reparto_demo_bot');
INSERT INTO "notes" VALUES('invented_map','');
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
, tag TEXT, message_id INTEGER, topic TEXT);
INSERT INTO "outbox" VALUES(39,103,'103','sendMessage','{"text": "\ud83d\ude9a Truck B \u00b7 Tue 2 Jun \u00b7 rev. 1\n\nTRIP 1: load 80, leave at 07:00\n\n1. San Germ\u00e1n (2)\nLeave 80, about 07:14\nhttps://maps.google.com/?q=19.95000,-75.87000\n\nBack at the depot about 07:43.\nWith poor signal, type instead of tapping: /confirm, /done 1, /done 1 80, /skip 1 closed", "link_preview_options": {"is_disabled": true}, "reply_markup": {"inline_keyboard": [[{"text": "\ud83d\udc4d Got it", "callback_data": "confirm:2:0"}], [{"text": "\u2705 1 done", "callback_data": "done:2:1"}, {"text": "\u274c Skip 1", "callback_data": "skip:2:1"}]]}}',1,'2026-06-02T11:20:00+00:00',NULL,'B','queued',NULL,NULL,NULL,NULL);
CREATE TABLE people (
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL,
    language TEXT NOT NULL,
    language_chosen FLAG NOT NULL DEFAULT 0,
    blocked FLAG NOT NULL DEFAULT 0
);
INSERT INTO "people" VALUES(101,'Dispatcher','en',0,0);
INSERT INTO "people" VALUES(102,'Driver A','en',0,0);
INSERT INTO "people" VALUES(103,'Driver B','en',0,0);
INSERT INTO "people" VALUES(104,'Clerk 1','en',0,0);
INSERT INTO "people" VALUES(105,'Clerk 2','es',1,0);
INSERT INTO "people" VALUES(106,'Clerk 3','en',0,0);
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
INSERT INTO "plans" VALUES('2026-06-02',1,'cutoff','2026-06-01T22:00:00+00:00','2026-06-02T11:00:00+00:00','2026-06-02T19:00:00+00:00','current',X'789CC555CD8E9B30107E95C8BD92C886FC72EBEEA197DEDA5B14A10978130B632363A246511EA6CFD217EB8C2181ACB23DAD548944783CF3CDF7CD8CCD85D5CEEEB5AC587A61B93D499715706E589ACC78C40AE96DEB582A6649C49A5ACA222BAB236E72DA6DBCADB34A99D64B0C100BB239A92D1483B5F73CAA373F18E76BDEA1D7D6678892972CDD70F2935A2B73C88E989520835BEB0ED2A09F86BC7C0FDC1AE5B3F2C0D2784024251AFCCDA6AD61E974B598AD57D78879D7E625866F2F4C152C655F59C472A82157FE4C11410214E73E114B11E31AF5CE2F0FCEE2B9F38E0A035E59D3A5B953593C70893A48C1421DA902B85F80D2E7AC6D106A1EC81BA8F09D7D87C9AB547B4067280A271B8466AFA0B59C24932F227EE0655AAD23666B699A3BB1CE966BDBC8F7C65A19837D0D85E90BB207E76E2612819290537602A78230121A23DDDCB6D81838C87E66FA5A05C56233DB3C551C0F8A057F909C8C25FF0033F9265DF5E7B719ABEE857C92D8974F124BED5D3E139B0C629347B1713C12DBB5324EFEA5348CDBFFEA2AFA9678456CB7D4A255FF5BCFF82EDAD21B59C59CFEEEA6B00CF645B0ADBBDDB024FB0E21EF87B9E36CE42F9FE11106E75B77CB2EF0D0D61A0C9DEA4AFAA3A5B2E6D0E4504814555BAD72AC0EC3BB68DAD6ACE3395C0E88102702CFA9ED32E1811CD7C43B559315CDFDA1EDCF641F2BC4E2461317F3EED6C3D2045EE398648849964348224621F175B7A3A8F1F43D25100F606BFE617E04A3169A46BA932CA8A1579A302A46CCE3E594E343484E9E541380B10E5AC20987858676E4F593AF52CEF199F239FE6350A1308FC9A964CC037E20689095C68B1813A1DA5D8072A64B4C34A8496179211A4EE1A7A4192F74986AF255E68438388A15D42C7D03DDC8EB5FCC9E0B1E');
CREATE TABLE posts (
    person INTEGER NOT NULL REFERENCES people ON DELETE CASCADE,
    role TEXT NOT NULL CHECK (role IN ('dispatcher', 'station', 'driver')),
    subject TEXT NOT NULL,
    PRIMARY KEY (person, role, subject)
);
INSERT INTO "posts" VALUES(101,'dispatcher','');
INSERT INTO "posts" VALUES(102,'driver','A');
INSERT INTO "posts" VALUES(103,'driver','B');
INSERT INTO "posts" VALUES(104,'station','1');
INSERT INTO "posts" VALUES(105,'station','2');
INSERT INTO "posts" VALUES(106,'station','3');
CREATE TABLE promises (
    day DAY TEXT NOT NULL,
    station TEXT NOT NULL REFERENCES stations,
    made_at INSTANT TEXT NOT NULL,
    PRIMARY KEY (day, station)
);
CREATE TABLE questions (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    person INTEGER NOT NULL REFERENCES people ON DELETE CASCADE,
    kind TEXT NOT NULL,
    topic TEXT NOT NULL,
    options JSON TEXT NOT NULL,
    asked_at INSTANT TEXT NOT NULL,
    awaited FLAG NOT NULL DEFAULT 0
, words JSON TEXT NOT NULL DEFAULT '[]', figure JSON TEXT, prompted_at INSTANT TEXT, passed_over FLAG NOT NULL DEFAULT 0);
INSERT INTO "questions" VALUES(3,106,'claim','count 106 23','[{"said":[{"kind":"count","units":150,"confirmed":1,"station":"3"}],"source":{"at":"2026-06-02T11:20:00+00:00","author":"Clerk 3 (106)","person":106,"chat":106,"message":23,"replaces":[]}}]','2026-06-02T11:20:00+00:00',1,'[["yes", "ok"]]',NULL,NULL,0);
CREATE TABLE remarks (
    id INTEGER PRIMARY KEY,
    person INTEGER NOT NULL,
    name TEXT NOT NULL,
    posts JSON TEXT NOT NULL,
    text TEXT NOT NULL,
    at INSTANT TEXT NOT NULL,
    attachment INTEGER, -- the id of its message, if that holds more than text
    passed FLAG NOT NULL DEFAULT 0
);
INSERT INTO "remarks" VALUES(1,104,'Clerk 1','[["station", "1"]]','no hay corriente','2026-06-02T11:20:00+00:00',NULL,1);
CREATE TABLE reserves (
    supply TEXT PRIMARY KEY CHECK (supply IN ('depot_stock', 'fuel_litres')),
    amount REAL NOT NULL CHECK (amount >= 0),
    since DAY TEXT NOT NULL,
    until DAY TEXT NOT NULL
);
CREATE TABLE roads (
    source TEXT PRIMARY KEY CHECK (source IN ('table', 'osrm')),
    basis TEXT NOT NULL,
    ids JSON TEXT NOT NULL,
    km BLOB NOT NULL,
    minutes BLOB
);
INSERT INTO "roads" VALUES('table','b6fbf45ee266623b276e085dce509a5d65c6da861576ce642dcea8aec90ceba5','["", "1", "2", "3", "4"]',X'00000000000000000000000000001C400000000000001C40000000000000204000000000000020400000000000001C4000000000000000000000000000002C40000000000000F03F0000000000002E400000000000001C400000000000002C4000000000000000000000000000002E40000000000000F03F0000000000002040000000000000F03F0000000000002E400000000000000000000000000000304000000000000020400000000000002E40000000000000F03F00000000000030400000000000000000',NULL);
CREATE TABLE routes (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    day DAY TEXT NOT NULL,
    revision INTEGER NOT NULL,
    truck TEXT NOT NULL REFERENCES trucks,
    confirmed_at INSTANT TEXT,
    FOREIGN KEY (day, revision) REFERENCES plans
);
INSERT INTO "routes" VALUES(1,'2026-06-02',1,'A','2026-06-02T11:20:00+00:00');
INSERT INTO "routes" VALUES(2,'2026-06-02',1,'B',NULL);
CREATE TABLE settings (key TEXT PRIMARY KEY, value JSON TEXT NOT NULL);
INSERT INTO "settings" VALUES('depot','[20.0, -75.87]');
INSERT INTO "settings" VALUES('method','"cascade"');
INSERT INTO "settings" VALUES('language','"en"');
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
INSERT INTO "statements" VALUES(1,'count','2026-06-01T21:40:00+00:00','2026-06-01T21:40:00+00:00','Clerk 1 (104)',104,104,10,NULL,'current',5,NULL,'1',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0);
INSERT INTO "statements" VALUES(2,'count','2026-06-01T21:40:00+00:00','2026-06-01T21:40:00+00:00','Clerk 2 (105)',105,105,11,NULL,'undone',12,NULL,'2',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0);
INSERT INTO "statements" VALUES(3,'count','2026-06-01T21:40:00+00:00','2026-06-01T21:40:00+00:00','Clerk 2 (105)',105,105,13,NULL,'current',10,NULL,'2',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0);
INSERT INTO "statements" VALUES(4,'delivered','2026-06-02T11:20:00+00:00','2026-06-02T11:20:00+00:00','',NULL,NULL,NULL,NULL,'current',110,'2026-06-02','1','A',NULL,1,NULL,NULL,NULL,NULL,NULL,NULL,0);
INSERT INTO "statements" VALUES(5,'received','2026-06-02T11:20:00+00:00','2026-06-02T11:20:00+00:00','',NULL,NULL,NULL,NULL,'current',108,'2026-06-02','1','A',NULL,1,NULL,NULL,NULL,NULL,NULL,NULL,0);
INSERT INTO "statements" VALUES(6,'lost','2026-06-02T11:20:00+00:00','2026-06-02T11:20:00+00:00','Clerk 1 (104)',104,NULL,NULL,NULL,'current',3,'2026-06-02','1',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,'salidero',0);
INSERT INTO "statements" VALUES(7,'empties','2026-06-02T11:20:00+00:00','2026-06-02T11:20:00+00:00','Clerk 1 (104)',104,NULL,NULL,NULL,'current',60,NULL,'1',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0);
INSERT INTO "statements" VALUES(8,'filled','2026-06-02T11:20:00+00:00','2026-06-02T11:20:00+00:00','Dispatcher (101)',101,101,900,NULL,'current',500,'2026-06-02',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0);
INSERT INTO "statements" VALUES(9,'yard','2026-06-02T11:20:00+00:00','2026-06-02T11:20:00+00:00','Dispatcher (101)',101,101,901,NULL,'current',2000,'2026-06-02',NULL,NULL,NULL,NULL,NULL,NULL,800,NULL,NULL,NULL,0);
INSERT INTO "statements" VALUES(10,'loaded','2026-06-02T11:20:00+00:00','2026-06-02T11:20:00+00:00','Driver A (102)',102,102,902,NULL,'current',151,'2026-06-02',NULL,'A',NULL,NULL,NULL,1,NULL,NULL,NULL,NULL,0);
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
, priority FLAG NOT NULL DEFAULT 0, breaks JSON TEXT NOT NULL DEFAULT '[]', selling_weekdays JSON TEXT, retired FLAG NOT NULL DEFAULT 0, phone TEXT);
INSERT INTO "stations" VALUES('1',40.0,'La Ceiba','Calle 3 #12',20.05,-75.87,NULL,NULL,NULL,'A','[]',NULL,0,0,0,'[]',NULL,0,'5 000 0001');
INSERT INTO "stations" VALUES('2',30.0,'San Germán',NULL,19.95,-75.87,NULL,NULL,NULL,'B','[]',NULL,10,0,0,'[]',NULL,0,NULL);
INSERT INTO "stations" VALUES('3',20.0,'Calle 23',NULL,20.06,-75.87,100,NULL,NULL,'A','[]',22.0,30,0,0,'[]',NULL,0,NULL);
INSERT INTO "stations" VALUES('4',100.0,NULL,NULL,19.94,-75.87,NULL,NULL,NULL,NULL,'[]',NULL,400,1,0,'[]',NULL,0,NULL);
CREATE TABLE stops (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    trip INTEGER NOT NULL REFERENCES trips ON DELETE CASCADE,
    station TEXT NOT NULL REFERENCES stations,
    units INTEGER NOT NULL,
    due_at INSTANT TEXT NOT NULL,
    lapsed_at INSTANT TEXT, planned_at INSTANT TEXT, collect INTEGER, planned_after INTEGER NOT NULL DEFAULT 0);
INSERT INTO "stops" VALUES(1,1,'1',115,'2026-06-02T11:14:00+00:00',NULL,'2026-06-02T11:14:00+00:00',NULL,0);
INSERT INTO "stops" VALUES(2,1,'3',36,'2026-06-02T11:31:00+00:00',NULL,'2026-06-02T11:31:00+00:00',NULL,0);
INSERT INTO "stops" VALUES(3,2,'2',80,'2026-06-02T11:14:00+00:00',NULL,'2026-06-02T11:14:00+00:00',NULL,0);
CREATE TABLE stranded (day DAY TEXT NOT NULL, truck TEXT REFERENCES trucks, units INTEGER NOT NULL, at INSTANT TEXT);
CREATE TABLE street_surveys (
    streets TEXT PRIMARY KEY REFERENCES streets ON DELETE CASCADE,
    points JSON TEXT NOT NULL,
    gap_km BLOB NOT NULL,
    km BLOB NOT NULL,
    minutes BLOB NOT NULL
, faults JSON TEXT NOT NULL DEFAULT '[]');
CREATE TABLE streets (
    digest TEXT PRIMARY KEY,
    network BLOB NOT NULL
, scenery BLOB);
CREATE TABLE tasks (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    kind TEXT NOT NULL,
    person INTEGER NOT NULL REFERENCES people ON DELETE CASCADE,
    details JSON TEXT NOT NULL,
    attempts INTEGER NOT NULL DEFAULT 0
);
INSERT INTO "tasks" VALUES(4,'pdf',101,'{"day": "2026-06-02"}',0);
CREATE TABLE threads (
    id INTEGER PRIMARY KEY,
    person INTEGER NOT NULL REFERENCES people ON DELETE CASCADE,
    chat INTEGER NOT NULL,
    message INTEGER NOT NULL,
    text TEXT NOT NULL,
    at INSTANT TEXT NOT NULL,
    own_figures INTEGER NOT NULL
);
CREATE TABLE trips (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    route INTEGER NOT NULL REFERENCES routes ON DELETE CASCADE,
    leaves_at INSTANT TEXT NOT NULL,
    home_at INSTANT TEXT NOT NULL,
    km REAL NOT NULL
, load INTEGER NOT NULL DEFAULT 0);
INSERT INTO "trips" VALUES(1,1,'2026-06-02T11:00:00+00:00','2026-06-02T12:02:00+00:00',16.0,151);
INSERT INTO "trips" VALUES(2,2,'2026-06-02T11:00:00+00:00','2026-06-02T11:43:00+00:00',14.0,80);
CREATE TABLE trucks (
    id TEXT PRIMARY KEY,
    capacity INTEGER NOT NULL CHECK (capacity > 0),
    in_service FLAG NOT NULL DEFAULT 1
, litres_per_100km REAL CHECK (litres_per_100km > 0), retired FLAG NOT NULL DEFAULT 0, name TEXT, phone TEXT, driver TEXT);
INSERT INTO "trucks" VALUES('A',200,1,NULL,0,NULL,NULL,NULL);
INSERT INTO "trucks" VALUES('B',100,1,NULL,0,NULL,NULL,NULL);
INSERT INTO "trucks" VALUES('C',20,0,NULL,0,NULL,NULL,NULL);
CREATE INDEX closures_by_station ON closures (station);
CREATE INDEX posts_by_subject ON posts (role, subject);
CREATE UNIQUE INDEX one_cutoff_plan_per_day ON plans (day) WHERE origin = 'cutoff';
CREATE UNIQUE INDEX one_plan_in_force_per_day ON plans (day) WHERE state = 'current';
CREATE INDEX routes_by_day ON routes (day, truck);
CREATE INDEX trips_by_route ON trips (route);
CREATE INDEX stops_by_trip ON stops (trip);
CREATE INDEX stops_by_station ON stops (station, due_at);
CREATE INDEX questions_by_person ON questions (person);
CREATE INDEX questions_by_topic ON questions (topic);
CREATE INDEX inbox_waiting ON inbox (id) WHERE NOT done;
CREATE INDEX outbox_waiting ON outbox (priority, id) WHERE state = 'queued';
CREATE INDEX outbox_by_chat ON outbox (chat) WHERE state = 'queued';
CREATE INDEX stranded_by_day ON stranded (day);
CREATE INDEX remarks_by_time ON remarks (at);
CREATE INDEX remarks_waiting ON remarks (person) WHERE NOT passed;
CREATE INDEX outbox_by_message ON outbox (chat, message_id) WHERE tag IS NOT NULL;
CREATE INDEX statements_by_station ON statements (station, kind, at, units) WHERE state = 'current';
CREATE INDEX statements_by_station_day ON statements (station, day) WHERE state = 'current' AND day IS NOT NULL;
CREATE INDEX statements_by_taker ON statements (taker, day) WHERE taker IS NOT NULL;
CREATE INDEX statements_by_day ON statements (kind, day, truck) WHERE state = 'current';
CREATE INDEX statements_by_time ON statements (told_at);
CREATE INDEX statements_by_person ON statements (person, told_at);
CREATE INDEX statements_by_message ON statements (chat, message);
CREATE TRIGGER stop_planned AFTER INSERT ON stops BEGIN
    UPDATE stops SET planned_after = (SELECT coalesce(max(id), 0) FROM statements) WHERE id = NEW.id;
END;
CREATE INDEX changes_by_kind ON changes (kind, at);
CREATE INDEX outbox_by_topic ON outbox (topic) WHERE topic IS NOT NULL;
CREATE INDEX briefings_by_end ON briefings (ends_at);
CREATE INDEX threads_by_person ON threads (person);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('outbox',42);
INSERT INTO "sqlite_sequence" VALUES('tasks',4);
INSERT INTO "sqlite_sequence" VALUES('questions',3);
INSERT INTO "sqlite_sequence" VALUES('routes',2);
INSERT INTO "sqlite_sequence" VALUES('trips',2);
INSERT INTO "sqlite_sequence" VALUES('stops',3);
COMMIT;
