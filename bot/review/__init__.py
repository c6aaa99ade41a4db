"""The look back: what the books say of a period, as facts with no words."""
