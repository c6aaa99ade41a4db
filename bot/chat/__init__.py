"""The conversation: one module per role. A handler parses, calls a use case and queues a reply."""
