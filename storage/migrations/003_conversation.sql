ALTER TABLE questions DROP COLUMN attachment;

-- `prompted_at` is when the message that drew a "how many?" was sent. After an outage that is long before
-- the question was asked, and the answer may have been sent in between.
ALTER TABLE questions ADD COLUMN prompted_at INSTANT TEXT;
ALTER TABLE questions ADD COLUMN passed_over FLAG NOT NULL DEFAULT 0;
UPDATE questions SET passed_over = 1 WHERE kind = 'receipt' AND figure IS NULL;

-- Each option of a claim now names its own station. One that still left it open lapses, as does a prompt.
DELETE FROM questions WHERE kind = 'command' OR (
    kind IN ('count', 'claim')
    AND EXISTS (SELECT 1 FROM json_each(options) WHERE json_array_length(value, '$.stations') > 1)
);
UPDATE questions SET kind = 'claim', options = (
    SELECT json_group_array(json_set(json_remove(claim.value, '$.stations'), '$.said', json((
        SELECT json_group_array(json_set(said.value, '$.station', coalesce(
            json_extract(claim.value, '$.stations[0]'), json_extract(said.value, '$.station')
        ))) FROM json_each(claim.value, '$.said') AS said
    )))) FROM json_each(options) AS claim
) WHERE kind IN ('count', 'claim');

-- A receipt that was denied is a "how many?".
DELETE FROM questions WHERE kind = 'receipt' AND json_array_length(options) = 0 AND figure IS NULL;
UPDATE questions SET kind = 'figure', topic = 'prompt ' || person
WHERE kind = 'receipt' AND json_array_length(options) = 0;
UPDATE questions SET figure = json_extract(options, '$[0]') WHERE kind = 'receipt';

-- A person's latest messages, in whose light the next is read.
CREATE TABLE threads (
    id INTEGER PRIMARY KEY,
    person INTEGER NOT NULL REFERENCES people ON DELETE CASCADE,
    chat INTEGER NOT NULL,
    message INTEGER NOT NULL,
    text TEXT NOT NULL,
    at INSTANT TEXT NOT NULL,
    own_figures INTEGER NOT NULL
);
CREATE INDEX threads_by_person ON threads (person);

-- What each figure means in a form of the person's own, such as "# / #", and the message that showed it.
CREATE TABLE habits (
    person INTEGER NOT NULL REFERENCES people ON DELETE CASCADE,
    shape TEXT NOT NULL,
    kinds JSON TEXT NOT NULL,
    message INTEGER,
    PRIMARY KEY (person, shape)
) WITHOUT ROWID;
