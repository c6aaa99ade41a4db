"""Reading what people type. Text in, figures and meanings out; no database."""
