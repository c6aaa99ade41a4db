-- As people write them, for the dispatcher to call. A truck's is its driver's.
ALTER TABLE stations ADD COLUMN phone TEXT;
ALTER TABLE trucks ADD COLUMN phone TEXT;
