"""Recordings to a table with a row for each phone."""
