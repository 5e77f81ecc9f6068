"""Edits made in the recording itself. The tracks say what is to change, and all else keeps its samples."""
