"""The dispatcher's board: pages on this computer, over the same use cases as the chat."""
