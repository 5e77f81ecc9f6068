"""The Klatt parameters that come closest to each frame of a recording."""
