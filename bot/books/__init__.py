"""The record of what happened, and all that is read from it. Facts in, facts out: no sentences."""
