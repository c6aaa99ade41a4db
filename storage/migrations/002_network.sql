-- `breaks` are [from, to] in minutes after the departure. With no `selling_weekdays` (0 is Monday),
-- a station sells on the depot's days.
ALTER TABLE stations ADD COLUMN priority FLAG NOT NULL DEFAULT 0;
ALTER TABLE stations ADD COLUMN breaks JSON TEXT NOT NULL DEFAULT '[]';
ALTER TABLE stations ADD COLUMN selling_weekdays JSON TEXT;

ALTER TABLE trucks ADD COLUMN litres_per_100km REAL CHECK (litres_per_100km > 0);
