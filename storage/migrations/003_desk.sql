-- The dispatcher has said that the day's gas is not known yet.
ALTER TABLE days ADD COLUMN gas_unknown FLAG NOT NULL DEFAULT 0;

-- The days that stations have been told to expect gas, and when each was first told.
CREATE TABLE promises (
    day DAY TEXT NOT NULL,
    station TEXT NOT NULL REFERENCES stations,
    made_at INSTANT TEXT NOT NULL,
    PRIMARY KEY (day, station)
);
