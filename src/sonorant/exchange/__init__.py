"""Files of tracks: our own, and those of Praat and of older Klatt synthesizers. See docs/praat.md."""
