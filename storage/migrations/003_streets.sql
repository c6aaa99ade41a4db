-- The water and the place names, as `storage.streets.scenery.Scenery` packs them. Format 2 kept none.
ALTER TABLE streets ADD COLUMN scenery BLOB;

-- Format 2 joined places to motorways, so its survey is worked out again.
DELETE FROM street_surveys;
ALTER TABLE street_surveys ADD COLUMN faults JSON TEXT NOT NULL DEFAULT '[]';
