"""What the words of a header or a title mean."""
