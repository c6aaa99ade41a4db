-- `tag` says what a message is about, in its writer's own terms. `message_id` is Telegram's, once it is sent.
ALTER TABLE outbox ADD COLUMN tag TEXT;
ALTER TABLE outbox ADD COLUMN message_id INTEGER;
CREATE INDEX outbox_by_message ON outbox (chat, message_id) WHERE tag IS NOT NULL;
