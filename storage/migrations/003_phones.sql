-- As people write them, for the dispatcher to call. A truck's is its driver's.
ALTER TABLE stations ADD COLUMN phone TEXT;
ALTER TABLE trucks ADD COLUMN phone TEXT;

-- As the list of trucks names them, for a driver who has not joined the bot.
ALTER TABLE trucks ADD COLUMN driver TEXT;
