"""Understanding what staff write, with no database: words, readings, weighing and deciding."""
