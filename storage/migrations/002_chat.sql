-- `awaited` marks the one question of a person's that typed text answers. `words` are each option's typed
-- twins, and `figure` is the option that a bare number completes.
ALTER TABLE questions RENAME COLUMN takes_yes TO awaited;
ALTER TABLE questions ADD COLUMN words JSON TEXT NOT NULL DEFAULT '[]';
ALTER TABLE questions ADD COLUMN figure JSON TEXT;
UPDATE questions SET words = '[["yes", "ok"]]' WHERE awaited;

UPDATE questions SET options = (
    SELECT json_group_array(json_object(
        'stations', json_extract(value, '$.stations'),
        'said', json_array(json_object(
            'kind', 'count', 'units', json_extract(value, '$.stock'), 'confirmed', json_extract(value, '$.confirmed')
        )),
        'source', json_object(
            'at', json_extract(value, '$.at'),
            'author', (SELECT name || ' (' || id || ')' FROM people WHERE id = person),
            'person', person,
            'chat', json_extract(value, '$.chat'),
            'message', json_extract(value, '$.message'),
            'replaces', (
                SELECT json_group_array(id) FROM facts WHERE state = 'current'
                AND chat = json_extract(value, '$.chat') AND message = json_extract(value, '$.message')
            )
        )
    )) FROM json_each(options)
) WHERE kind = 'count';

UPDATE questions SET options = json_array(json_object(
    'kind', 'received',
    'units', json_extract(options, '$[0].units'),
    'stop', json_extract(options, '$[0].stop'),
    'station', (SELECT station FROM stops WHERE id = json_extract(options, '$[0].stop'))
)) WHERE kind = 'receipt';
UPDATE questions SET figure = json_extract(options, '$[0]') WHERE kind = 'receipt';

-- What each recent message said. Telegram reports a reaction as an edit, and only the text tells them apart.
CREATE TABLE messages (
    chat INTEGER NOT NULL,
    message INTEGER NOT NULL,
    text TEXT NOT NULL,
    at INSTANT TEXT NOT NULL,
    PRIMARY KEY (chat, message)
) WITHOUT ROWID;
INSERT OR REPLACE INTO messages
SELECT json_extract(value, '$.chat.id'), json_extract(value, '$.message_id'), json_extract(value, '$.text'), received_at
FROM inbox, json_each(payload)
WHERE done AND json_each.key IN ('message', 'edited_message') AND json_type(value, '$.text') = 'text'
AND json_type(value, '$.chat.id') = 'integer' AND json_type(value, '$.message_id') = 'integer'
ORDER BY inbox.id;

-- What staff sent that the bot could not act on. A flood waits, not yet `passed` to the dispatchers.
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
CREATE INDEX remarks_by_time ON remarks (at);
CREATE INDEX remarks_waiting ON remarks (person) WHERE NOT passed;
