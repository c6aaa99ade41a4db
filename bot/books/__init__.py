"""The books: checking what people say, the movements that follow from it, and estimates. No sentences."""
