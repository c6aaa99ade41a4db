"""Facts in words, the same in the chat, on paper and on the terminal."""
