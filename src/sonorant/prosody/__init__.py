"""Focus, durations, temporal interpretation and intonation, by rule and then as markup asks."""
