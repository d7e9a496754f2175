"""The tables of lives, and their checks."""
